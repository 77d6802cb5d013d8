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

// registerFormat is one way of laying a range out in registers, beyond the chip's slots.
// Both directions work on a whole set: every register of the chip, at its full size.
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
	case c.Format == chip.SharedTimingBlock:
		return block153{}
	case c.Format == chip.SevenByteGroups:
		return block227{}
	case c.Commands == chip.JadardCommands:
		return jadardFormat{}
	default:
		return ultraChipFormat{}
	}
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
	return decodeSent(c, mode, regs, givenExtents(c, given)), notes, nil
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
	readSlots(c, regs, &r)
	formatOf(c).read(c, regs, &r)
	return r
}

// plainRegisters encodes a valid range without its residue.
func plainRegisters(c *chip.Chip, r *lut.Range) Registers {
	regs := resetRegisters(c)
	writeSlots(c, r, regs)
	formatOf(c).write(c, r, regs)
	return regs
}

// decodeRange reads a range that gives every register whole, as a block of an OTP does.
func decodeRange(c *chip.Chip, mode chip.Mode, regs Registers) lut.Range {
	return decodeSent(c, mode, regs, givenExtents(c, regs))
}

func decodeSent(c *chip.Chip, mode chip.Mode, regs Registers, sent extents) lut.Range {
	r := readSent(c, mode, regs, &sent)
	plain := plainRegisters(c, &r)
	for _, register := range c.Registers {
		length := sent[register.Command]
		r.Residue = append(r.Residue, residueOf(registerArea(register.Command), plain[register.Command][:length], regs[register.Command])...)
	}
	plainSent := plainExtents(c, &r, plain)
	r.Residue = append(r.Residue, residueOf(areaSent, plainSent[:], sent[:])...)
	return r
}

// encodeRange returns every register whole, with reset values for what is unset.
func encodeRange(c *chip.Chip, r *lut.Range) Registers {
	regs, _ := encodeSent(c, r)
	return regs
}

func encodeSent(c *chip.Chip, r *lut.Range) (regs Registers, sent extents) {
	regs = plainRegisters(c, r)
	sent = plainExtents(c, r, regs)
	if r.Residue == nil {
		return regs, sent
	}
	areas := map[string][]byte{areaSent: sent[:]}
	for command, data := range regs {
		areas[registerArea(command)] = data
	}
	// An undefined value with no code of its own takes the one in the residue, where early files keep it.
	codeless := slices.DeleteFunc(r.Values(c), func(v lut.Value) bool {
		_, coded := r.Codes[v.Key]
		return coded || v.Kind() != lut.OffScale
	})
	restore(r.Residue, areas, func() lut.Range {
		meaning := readSent(c, r.Mode, regs, &sent)
		for _, v := range codeless {
			if other := meaning.Value(c, v.Key); other.Kind() != lut.Unset {
				other.SetCode(v.Code())
			}
		}
		return meaning
	})
	return regs, sent
}

func registerArea(command byte) string { return fmt.Sprintf("r%02X", command) }
