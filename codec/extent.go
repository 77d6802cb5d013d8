package codec

import (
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

// plainExtents sends a register that has slots as far as something in it is given, and any other whole.
func plainExtents(c *chip.Chip, r *lut.Range, plain Registers) extents {
	sent := givenExtents(c, plain)
	for _, slot := range c.Slots() {
		register, _ := c.Register(slot.Command)
		length := register.Size
		for length > 0 && plain[slot.Command][length-1] == register.Reset[length-1] {
			length--
		}
		sent[slot.Command] = byte(length)
	}
	for _, slot := range c.Slots() {
		if r.Value(c, slot.Key).Kind() != lut.Unset {
			sent[slot.Command] = max(sent[slot.Command], byte(slot.Byte+1))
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
	r := readRange(c, mode, held)
	for _, slot := range c.Slots() {
		if slot.Byte >= int(sent[slot.Command]) {
			r.Value(c, slot.Key).Leave()
		}
	}
	return r
}
