package codec

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// extents holds how many bytes of each register are sent, by command. The range's unset
// values decide most of them. The rest, such as a table that a driver never sends, is
// residue in areaSent.
type extents [256]byte

const areaSent = "sent"

// givenExtents counts a short table as whole, since its sender pads it.
func givenExtents(c *chip.Chip, given Registers) (sent extents) {
	for _, register := range c.Registers {
		length := min(len(given[register.Command]), register.Size)
		if register.Reset == nil && length > 0 {
			length = register.Size
		}
		sent[register.Command] = byte(length)
	}
	return sent
}

// plainExtents sends a register that has slots, or is optional, as far as something in it
// is given, and any other whole.
func plainExtents(c *chip.Chip, r *lut.Range, plain Registers) extents {
	sent := givenExtents(c, plain)
	for _, register := range c.Registers {
		if isOptional(c, register.Command) {
			sent[register.Command] = changedExtent(c, register, plain[register.Command])
		}
	}
	for _, slot := range c.Slots() {
		if r.Value(c, slot.Key).Kind() != lut.Unset {
			sent[slot.Command] = max(sent[slot.Command], byte(slot.Byte+1))
		}
	}
	if r.Gates > 0 {
		sent[c.Places.Gates[0].Command] = byte(len(c.Places.Gates))
	}
	return sent
}

func isOptional(c *chip.Chip, command byte) bool {
	return slices.Contains(c.Places.Optional, command) || c.LineTimed() && command == c.Places.Gates[0].Command ||
		slices.ContainsFunc(c.Slots(), func(slot chip.Slot) bool { return slot.Command == command })
}

// changedExtent reaches to the last byte that is not as after a reset, or covers all of an optional register that has one.
func changedExtent(c *chip.Chip, register chip.Register, data []byte) byte {
	length := len(data)
	for length > 0 && (register.Reset == nil && data[length-1] == 0 || register.Reset != nil && data[length-1] == register.Reset[length-1]) {
		length--
	}
	if length > 0 && slices.Contains(c.Places.Optional, register.Command) {
		length = len(data)
	}
	return byte(length)
}

// storedExtents leaves out what an OTP does not hold for a range, such as its gate count.
func storedExtents(c *chip.Chip, mode chip.Mode, regs Registers) extents {
	sent := givenExtents(c, regs)
	for _, register := range c.Registers {
		command := register.Command
		if slices.Contains(c.Places.Optional, command) || isOptional(c, command) && !c.OTP.Stores(mode, command) {
			sent[command] = changedExtent(c, register, regs[command])
		}
	}
	return sent
}

// cut returns what is sent of whole registers.
func (sent *extents) cut(regs Registers) Registers {
	cut := make(Registers, len(regs))
	for command, data := range regs {
		if length := min(int(sent[command]), len(data)); length > 0 {
			cut[command] = data[:length]
		}
	}
	return cut
}

// readSent decodes what a chip that has just been reset makes of the bytes that are sent.
func readSent(c *chip.Chip, mode chip.Mode, regs Registers, sent *extents) lut.Range {
	held := resetRegisters(c)
	for command, data := range held {
		copy(data[:min(int(sent[command]), len(data))], regs[command])
	}
	gates := readGates(c, held)
	if places := c.Places.Gates; places != nil && int(sent[places[0].Command]) < len(places) {
		gates = 0 // the reset value is the chip's most, not the panel's
	}
	r := readWithGates(c, mode, held, gates)
	for _, slot := range c.Slots() {
		if !slices.ContainsFunc(c.Slots(), func(part chip.Slot) bool { return part.Key == slot.Key && part.Byte < int(sent[part.Command]) }) {
			r.Value(c, slot.Key).Leave()
		}
	}
	return r
}
