package codec

import (
	"reflect"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// blockRegisters gathers the registers that the chip would load from a range's block.
func blockRegisters(c *chip.Chip, mode chip.Mode, block []byte) Registers {
	regs := resetRegisters(c)
	for _, piece := range c.OTP.Layout.Block[mode] {
		to, from := regs[piece.Command][piece.From:], block[piece.Offset:][:piece.Length]
		if piece.Mask == 0 {
			copy(to, from)
		} else {
			to[0] = to[0]&^piece.Mask | from[0]>>piece.Shift&piece.Mask
		}
	}
	return regs
}

// fillBlock is the reverse of blockRegisters. Bytes that no piece covers stay as they are.
func fillBlock(c *chip.Chip, mode chip.Mode, regs Registers, block []byte) {
	pieces := c.OTP.Layout.Block[mode]
	for _, piece := range pieces {
		clear(block[piece.Offset:][:piece.Length])
	}
	for _, piece := range pieces {
		to, from := block[piece.Offset:], regs[piece.Command][piece.From:][:piece.Length]
		if piece.Mask == 0 {
			copy(to, from)
		} else {
			to[0] |= from[0] & piece.Mask << piece.Shift
		}
	}
}

// checkStored reports what is lost when the chip loads stored in place of r's own registers.
func checkStored(c *chip.Chip, at lut.Place, r *lut.Range, stored Registers, faults *lut.Faults) {
	wanted, got := readRange(c, r.Mode, plainRegisters(c, r)), readRange(c, r.Mode, stored)
	for t := range wanted.Tables {
		if !reflect.DeepEqual(wanted.Tables[t], got.Tables[t]) {
			faults.Addf(at.InTable(wanted.Tables[t].Name), "the OTP of %s has no room for all of this table in mode %s: remove the states or flags that do not play", c, r.Mode)
			return
		}
	}
	for _, field := range c.Options {
		if want, have := wanted.Options.Get(field), got.Options.Get(field); want != have {
			faults.Addf(at.InField(field.Name), "the OTP of %s does not store this for each range, so it would be %s, not %s: set that, or use the range from registers",
				c, field.Format(have), field.Format(want))
			return
		}
	}
	if !reflect.DeepEqual(wanted, got) {
		faults.Addf(at, "the OTP layout has no place for this range's rate or voltages: correct the layout")
	}
}
