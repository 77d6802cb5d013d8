package codec

import (
	"bytes"
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// JD79686 keeps in 0x26 how many states the two long tables play in mode BWR (JD79686A
// User Guide 3.1.20).
const (
	cmdVCOMTable   = 0x20
	cmdStateCounts = 0x26

	fewestStates  = 7
	allStatesCode = 3
)

// stateCounts are the two fields of 0x26.
var stateCounts = []struct {
	table  chip.TableName
	option string
	shift  int
}{{chip.TableVCOM, chip.OptionVCOMStates, 2}, {chip.TableRed, chip.OptionRedStates, 0}}

// readStateCounts lets a count into the model only where it cuts a table short, so that a table can grow.
func readStateCounts(c *chip.Chip, regs Registers, r *lut.Range) {
	if c.Commands != chip.JadardCommands || r.Mode != chip.BWR {
		return
	}
	for _, field := range stateCounts {
		if count := fewestStates + regs[cmdStateCounts][0]>>field.shift&3; int(count) < len(r.Table(field.table).States) {
			setOption(c, r, field.option, count)
		}
	}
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

// refuseLaterJadard refuses the later silicon that is sold under the same name. Its tables have
// a length that fits ours, so only the registers around them give it away.
func refuseLaterJadard(c *chip.Chip, regs Registers) error {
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
		return fmt.Errorf("%s: this looks like the other chip sold as JD79686, with 7-byte states, which is not supported; check the chip", sign)
	}
	return nil
}
