// Package codec turns the waveform model into the bytes of LUT registers and OTP
// images, and back. Whatever decodes also encodes to the same bytes: what the
// model has no word for travels as lut.Residue.
//
// Decoders return notes beside their result. A note tells the user of something
// that was assumed or left out, and should be shown.
package codec

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Registers holds the data bytes of commands, by command.
type Registers map[byte][]byte

// registerFormat is one way of laying a range out in registers. Both directions
// work on a whole set: every register of the chip, at its full size.
type registerFormat interface {
	read(c *chip.Chip, regs Registers, r *lut.Range)
	write(c *chip.Chip, r *lut.Range, regs Registers)
	// stateBytes lists the offsets of a state in its table's register.
	stateBytes(shape chip.TableShape, state int) []int
	// adopt deals with what drivers send beside or instead of the plain registers.
	adopt(c *chip.Chip, regs Registers) (notes []string, err error)
}

func formatOf(c *chip.Chip) registerFormat {
	switch {
	case c.Family == chip.UltraChip:
		return ultraChipFormat{}
	case c.Family == chip.Jadard:
		return jadardFormat{}
	case c.States.SharedTiming:
		return block153{}
	default:
		return block227{}
	}
}

// EncodeRegisters returns every waveform register of c, at its full size.
func EncodeRegisters(c *chip.Chip, r *lut.Range) (Registers, error) {
	if err := r.Validate(c); err != nil {
		return nil, err
	}
	return encodeRange(c, r), nil
}

// DecodeRegisters reads one range, open at both ends. A short table is padded with
// zeros and surplus zeros are dropped. A missing rate or voltage register takes its
// reset value, and commands that are no part of a waveform are ignored.
func DecodeRegisters(c *chip.Chip, mode chip.Mode, given Registers) (r lut.Range, notes []string, err error) {
	if c.Tables[mode] == nil {
		return r, nil, fmt.Errorf("unknown mode %q: use bw or bwr", mode)
	}
	given = maps.Clone(given)
	if notes, err = formatOf(c).adopt(c, given); err != nil {
		return r, nil, err
	}
	if !slices.ContainsFunc(c.Tables[mode], func(t chip.TableShape) bool { return len(given[t.Command]) > 0 }) {
		return r, nil, missingTables(c, mode, given)
	}
	regs := resetRegisters(c)
	var missing []string
	for _, register := range c.Registers {
		data := given[register.Command]
		if used := len(bytes.TrimRight(data, "\x00")); used > register.Size {
			return r, nil, fmt.Errorf("register 0x%02X has %d bytes, but %s holds %d and byte %d is not zero: check the chip, or remove the surplus",
				register.Command, len(data), c, register.Size, used-1)
		}
		if isMissing(c, mode, register, data) {
			missing = append(missing, describeMissing(register, len(data)))
		}
		copy(regs[register.Command], data)
	}
	if missing != nil {
		notes = append(notes, "not given, so at the chip's reset value: "+strings.Join(missing, ", "))
	}
	return decodeRange(c, mode, regs), notes, nil
}

// isMissing reports a register whose reset value the user should hear about. Flags
// that reset to off, and tables that the mode does not play, are not among them.
func isMissing(c *chip.Chip, mode chip.Mode, register chip.Register, data []byte) bool {
	if register.Reset == nil {
		return len(data) == 0 && slices.ContainsFunc(c.Tables[mode], func(t chip.TableShape) bool { return t.Command == register.Command })
	}
	return len(data) < register.Size && !slices.Contains([]byte{cmdLUTOption, cmdStateFlags, cmdStateCounts}, register.Command)
}

func describeMissing(register chip.Register, given int) string {
	if given > 0 {
		return fmt.Sprintf("0x%02X %s from byte %d", register.Command, register.Name, given)
	}
	return fmt.Sprintf("0x%02X %s", register.Command, register.Name)
}

func missingTables(c *chip.Chip, mode chip.Mode, given Registers) error {
	var fitting []string
	for _, other := range chip.All() {
		if len(given[other.Tables[mode][0].Command]) > 0 {
			fitting = append(fitting, other.ID)
		}
	}
	problem := fmt.Sprintf("there is no waveform table for %s, which takes its VCOM table in register 0x%02X", c, c.Tables[mode][0].Command)
	if fitting == nil {
		return fmt.Errorf("%s: add the tables", problem)
	}
	return fmt.Errorf("%s: these registers are for one of --chip %s", problem, strings.Join(fitting, ", "))
}

// StateBytes says where one state of a table lies: its register, and the offsets in it.
func StateBytes(c *chip.Chip, mode chip.Mode, table chip.TableName, state int) (command byte, offsets []int) {
	shape, ok := c.Table(mode, table)
	if !ok || state < 0 || state >= shape.Capacity {
		return 0, nil
	}
	return shape.Command, formatOf(c).stateBytes(shape, state)
}

func resetRegisters(c *chip.Chip) Registers {
	regs := make(Registers, len(c.Registers))
	for _, register := range c.Registers {
		regs[register.Command] = make([]byte, register.Size)
		copy(regs[register.Command], register.Reset)
	}
	return regs
}

// readRange decodes what the registers mean, leaving no residue.
func readRange(c *chip.Chip, mode chip.Mode, regs Registers) lut.Range {
	r := lut.NewRange(c, mode)
	formatOf(c).read(c, regs, &r)
	return r
}

// plainRegisters encodes a valid range without its residue.
func plainRegisters(c *chip.Chip, r *lut.Range) Registers {
	regs := resetRegisters(c)
	formatOf(c).write(c, r, regs)
	return regs
}

func decodeRange(c *chip.Chip, mode chip.Mode, regs Registers) lut.Range {
	r := readRange(c, mode, regs)
	plain := plainRegisters(c, &r)
	for _, register := range c.Registers {
		r.Residue = append(r.Residue, residueOf(registerArea(register.Command), plain[register.Command], regs[register.Command])...)
	}
	return r
}

func encodeRange(c *chip.Chip, r *lut.Range) Registers {
	regs := plainRegisters(c, r)
	areas := make(map[string][]byte, len(regs))
	for command, data := range regs {
		areas[registerArea(command)] = data
	}
	restore(r.Residue, areas, func() lut.Range { return readRange(c, r.Mode, regs) })
	return regs
}

func registerArea(command byte) string { return fmt.Sprintf("r%02X", command) }
