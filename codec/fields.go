package codec

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// code encodes a value that validation has already found on the scale.
func code[Q chip.Quantity](scale chip.Scale[Q], value Q) byte {
	encoded, _ := scale.Code(value)
	return encoded
}

// readSlots decodes the values that have a register byte to themselves.
func readSlots(c *chip.Chip, regs Registers, r *lut.Range) {
	for _, slot := range c.Slots() {
		r.Value(c, slot.Key).SetCode(regs[slot.Command][slot.Byte] >> slot.Shift)
	}
}

func writeSlots(c *chip.Chip, r *lut.Range, regs Registers) {
	for _, slot := range c.Slots() {
		regs[slot.Command][slot.Byte] = 0
	}
	for _, slot := range c.Slots() {
		regs[slot.Command][slot.Byte] |= r.Value(c, slot.Key).Code() << slot.Shift
	}
}

func option(c *chip.Chip, r *lut.Range, name string) byte {
	field, _ := c.Option(name)
	return byte(r.Options.Get(field))
}

func setOption(c *chip.Chip, r *lut.Range, name string, value byte) {
	field, _ := c.Option(name)
	r.Options.Set(field, int(value))
}

// Every format codes a level in two bits, and gives code 3 two meanings.
func readLevel(table chip.TableName, bits byte) lut.Level { return lut.Levels(table)[bits&3] }

func levelBits(level lut.Level) byte { return byte(min(level, lut.VSHR)) }

// readLevels unpacks a byte that holds phase A in its top bits.
func readLevels(table chip.TableName, packed byte, s *lut.State) {
	for i := range s.Phases {
		s.Phases[i].Level = readLevel(table, packed>>(6-2*i))
	}
}

func packLevels(s lut.State) (packed byte) {
	for i, phase := range s.Phases {
		packed |= levelBits(phase.Level) << (6 - 2*i)
	}
	return packed
}

// trimTables drops the padding at the end of each table.
func trimTables(c *chip.Chip, r *lut.Range) {
	for i := range r.Tables {
		states := r.Tables[i].States
		for len(states) > 0 && states[len(states)-1] == lut.EmptyState(c) {
			states = states[:len(states)-1]
		}
		if len(states) == 0 {
			states = nil
		}
		r.Tables[i].States = states
	}
}

func consecutive(first, count int) []int {
	offsets := make([]int, count)
	for i := range offsets {
		offsets[i] = first + i
	}
	return offsets
}
