package codec

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// jadardFormat keeps XON and VCOM_H in 0x25, and in 0x26 how many states the two
// long tables play in mode BWR (JD79686A User Guide 3.1.19, 3.1.20).
type jadardFormat struct{ sixByte }

const (
	fewestStates  = 7
	allStatesCode = 3
)

// stateCounts are the two fields of 0x26.
var stateCounts = []struct {
	table  chip.TableName
	option string
	shift  int
}{{chip.TableVCOM, chip.OptionVCOMStates, 2}, {chip.TableRed, chip.OptionRedStates, 0}}

func (f jadardFormat) read(c *chip.Chip, regs Registers, r *lut.Range) {
	f.sixByte.read(c, regs, r)
	flags := regs[cmdStateFlags]
	readFlags(c, r, binary.BigEndian.Uint16(flags), binary.BigEndian.Uint16(flags[2:]))
	trimTables(c, r)
	// A count enters the model only where it cuts a table short, so that a table can grow.
	for _, field := range stateCounts {
		count := fewestStates + regs[cmdStateCounts][0]>>field.shift&3
		if r.Mode == chip.BWR && int(count) < len(r.Table(field.table).States) {
			setOption(c, r, field.option, count)
		}
	}
}

func (f jadardFormat) write(c *chip.Chip, r *lut.Range, regs Registers) {
	f.sixByte.write(c, r, regs)
	xon, vcomHigh := flagMasks(r)
	binary.BigEndian.PutUint16(regs[cmdStateFlags], xon)
	binary.BigEndian.PutUint16(regs[cmdStateFlags][2:], vcomHigh)
	regs[cmdStateCounts][0] = stateCountsByte(c, *r)
}

// stateCountsByte plays as many states as every one of the ranges allows.
func stateCountsByte(c *chip.Chip, ranges ...lut.Range) (counts byte) {
	for _, field := range stateCounts {
		most := byte(allStatesCode)
		for i := range ranges {
			if limit := option(c, &ranges[i], field.option); limit != 0 {
				most = min(most, limit-fewestStates)
			}
		}
		counts |= most << field.shift
	}
	return counts
}

// adopt refuses the later silicon that is sold under the same name. Its tables have
// a length that fits ours, so only the registers around them give it away.
func (jadardFormat) adopt(c *chip.Chip, regs Registers) ([]string, error) {
	sign := ""
	for _, command := range []byte{0x2A, 0x31, 0x32} {
		if regs[command] != nil && regs[cmdVCOMTable] != nil {
			sign = fmt.Sprintf("%s has no register 0x%02X", c, command)
		}
	}
	if len(regs[cmdPanelSetting]) > 1 {
		sign = "the panel setting has two bytes"
	}
	if table := regs[cmdVCOMTable]; len(bytes.TrimRight(table, "\x00")) > len(table)/sixByteState*sixByteState {
		sign = fmt.Sprintf("register 0x20 has %d bytes and ends within a state", len(table))
	}
	if sign != "" {
		return nil, fmt.Errorf("%s: this looks like the other chip sold as JD79686, with 7-byte states, which is not supported; check the chip", sign)
	}
	return nil, nil
}
