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

// stateFormat is one way of laying states out in the registers. It works on a whole
// set: every register of the chip, at its full size.
type stateFormat interface {
	read(c *chip.Chip, regs Registers, shape chip.TableShape, state int) lut.State
	write(c *chip.Chip, regs Registers, shape chip.TableShape, state int, s lut.State)
	// offsets lists those of a state's bytes in its table's register.
	offsets(c *chip.Chip, shape chip.TableShape, state int) []int
}

var formats = map[chip.Format]stateFormat{
	chip.SixByteStates: sixByte{}, chip.SevenByteGroups: sevenByte{},
	chip.SharedTimingBlock: withPairRepeats, chip.FiveTableBlock: withoutPairRepeats,
	chip.PhaseBlock: phaseBlock{}, chip.PhasePairBlock: phasePairBlock{},
}

// adopt deals with what drivers send beside or instead of the plain registers.
func adopt(c *chip.Chip, regs Registers) (notes []string, err error) {
	switch c.Commands {
	case chip.SolomonCommands:
		return adoptBlock(c, regs)
	case chip.JadardCommands:
		return nil, refuseLaterJadard(c, regs)
	}
	return nil, nil
}

// EncodeRegisters returns the registers to send, in the order of c.Registers. One that
// the range leaves to the panel is absent, one that it gives in part is that short, and
// all others have their full size.
func EncodeRegisters(c *chip.Chip, r *lut.Range) (Registers, error) {
	if err := r.Validate(c); err != nil {
		return nil, err
	}
	regs, sent := encodeSent(c, r)
	return sent.cut(regs), nil
}

// DecodeRegisters reads one range, open at both ends. A short table is padded with
// zeros and surplus zeros are dropped. A missing rate or voltage is unset,
// and commands that are no part of a waveform are ignored.
func DecodeRegisters(c *chip.Chip, mode chip.Mode, given Registers) (r lut.Range, notes []string, err error) {
	if err := c.CheckMode(mode); err != nil {
		return r, nil, err
	}
	given = maps.Clone(given)
	if notes, err = adopt(c, given); err != nil {
		return r, nil, err
	}
	if !slices.ContainsFunc(c.Tables[mode], func(t chip.TableShape) bool { return t.Capacity > 0 && len(given[t.Command]) > 0 }) {
		return r, nil, missingTables(c, mode, given)
	}
	regs := resetRegisters(c)
	var missing, unsent []string
	for _, register := range c.Registers {
		data := given[register.Command]
		if used := len(bytes.TrimRight(data, "\x00")); used > register.Size {
			return r, nil, fmt.Errorf("register 0x%02X has %d bytes, but %s holds %d and byte %d is not zero: check the chip, or remove the surplus",
				register.Command, len(data), c, register.Size, used-1)
		}
		switch {
		case !isMissing(c, mode, register, data):
		case register.Reset == nil:
			unsent = append(unsent, describeMissing(register, 0))
		default:
			missing = append(missing, describeMissing(register, len(data)))
		}
		copy(regs[register.Command], data)
	}
	if missing != nil {
		notes = append(notes, "not given, so left to the panel, and analysed at the chip's reset value: "+strings.Join(missing, ", "))
	}
	if unsent != nil {
		notes = append(notes, "not given, so taken as empty: "+strings.Join(unsent, ", "))
	}
	if clearInternalVPP(c, regs) {
		notes = append(notes, "a bit that turns on the chip's own programming voltage is set: it is left out, as it could burn the OTP")
	}
	return decodeSent(c, mode, regs, givenExtents(c, given)), notes, nil
}

// isMissing reports a register whose reset value the user should hear about. Flags
// that reset to off, and tables that the mode does not play, are not among them.
func isMissing(c *chip.Chip, mode chip.Mode, register chip.Register, data []byte) bool {
	if register.Reset == nil {
		return len(data) == 0 && slices.ContainsFunc(c.Tables[mode], func(t chip.TableShape) bool { return t.Command == register.Command })
	}
	return slices.ContainsFunc(c.Slots(), func(slot chip.Slot) bool {
		_, isOption := c.Option(string(slot.Key))
		return slot.Command == register.Command && slot.Byte >= len(data) && (!isOption || slot.Key == chip.OptionEnd)
	})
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
		if other.Tables[mode] != nil && len(given[lastTable(other, mode)]) > 0 {
			fitting = append(fitting, other.ID)
		}
	}
	problem := fmt.Sprintf("there is no waveform table for %s, which takes one in register 0x%02X", c, lastTable(c, mode))
	if fitting == nil {
		return fmt.Errorf("%s: add the tables", problem)
	}
	return fmt.Errorf("%s: these registers are for one of --chip %s", problem, strings.Join(fitting, ", "))
}

// lastTable is the register of a table that every chip has.
func lastTable(c *chip.Chip, mode chip.Mode) byte {
	return c.Tables[mode][len(c.Tables[mode])-1].Command
}

// StateBytes says where one state of a table lies: its register, and the offsets in it.
func StateBytes(c *chip.Chip, mode chip.Mode, table chip.TableName, state int) (command byte, offsets []int) {
	shape, ok := c.Table(mode, table)
	if !ok || state < 0 || state >= shape.Capacity {
		return 0, nil
	}
	return shape.Command, formats[c.Format].offsets(c, shape, state)
}
