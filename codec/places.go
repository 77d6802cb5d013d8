package codec

import (
	"math/bits"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// What follows reads and writes all that the chip's slots and places describe, alike in every format.

func (regs Registers) field(at chip.Place, mask byte) byte {
	return regs[at.Command][at.Byte] >> at.Shift & mask
}

func (regs Registers) setField(at chip.Place, mask, value byte) {
	b := &regs[at.Command][at.Byte]
	*b = *b&^(mask<<at.Shift) | value&mask<<at.Shift
}

func (regs Registers) setFlag(at chip.Place, on bool) {
	if regs.setField(at, 1, 0); on {
		regs.setField(at, 1, 1)
	}
}

// slotPlace returns where a slot lies, and where its rider does.
func slotPlace(c *chip.Chip, slot chip.Slot) (at chip.Place, mask byte, rider chip.Place) {
	at = chip.Place{Command: slot.Command, Byte: slot.Byte, Shift: slot.Shift}
	if mask = byte(1<<slot.Bits - 1); slot.Bits == 0 {
		mask = byte(new(lut.Range).Value(c, slot.Key).LastCode())
	}
	rider = at
	rider.Shift += bits.Len8(mask)
	return at, mask, rider
}

func readSlots(c *chip.Chip, regs Registers, r *lut.Range) {
	var code chip.Code
	below := 0
	for _, slot := range c.Slots() {
		at, mask, rider := slotPlace(c, slot)
		if slot.Bits == 0 {
			code, below = 0, 0
		}
		code |= chip.Code(regs.field(at, mask)) << below
		below += slot.Bits
		r.Value(c, slot.Key).SetCode(code)
		if slot.Rider != "" {
			setOption(c, r, slot.Rider, regs.field(rider, 1))
		}
	}
}

func writeSlots(c *chip.Chip, r *lut.Range, regs Registers) {
	below := 0
	for _, slot := range c.Slots() {
		at, mask, rider := slotPlace(c, slot)
		if slot.Bits == 0 {
			below = 0
		}
		regs.setField(at, mask, byte(r.Value(c, slot.Key).Code()>>below))
		below += slot.Bits
		if slot.Rider != "" {
			regs.setField(rider, 1, option(c, r, slot.Rider))
		}
	}
}

// gateMasks cover the nine bits of the gate count.
var gateMasks = [...]byte{0xFF, 0x01}

func readGates(c *chip.Chip, regs Registers) (gates int) {
	for i, at := range c.Places.Gates {
		gates += int(regs.field(at, gateMasks[i])) << (8 * i)
	}
	return gates + min(len(c.Places.Gates), 1)
}

func writeGates(c *chip.Chip, r *lut.Range, regs Registers) {
	for i, at := range c.Places.Gates {
		if r.Gates > 0 {
			regs.setField(at, gateMasks[i], byte((r.Gates-1)>>(8*i)))
		}
	}
}

// xonBits is how many of the chip's XON places one state has, and the selection that each stands for.
func xonBits(c *chip.Chip) []lut.Pairs {
	if c.States.XONPairs {
		return []lut.Pairs{lut.PairAB, lut.PairCD}
	}
	return []lut.Pairs{lut.BothPairs}
}

// readFlags is for a VCOM table that is filled to its capacity, so that flags find their states.
func readFlags(c *chip.Chip, regs Registers, r *lut.Range) {
	states, pairs := r.Tables[0].States, xonBits(c)
	for i, at := range c.Places.XON {
		if state := i / len(pairs); state < len(states) && regs.field(at, 1) != 0 {
			states[state].XON |= pairs[i%len(pairs)]
		}
	}
	for i, at := range c.Places.VCOMHigh {
		states[i].VCOMHigh = regs.field(at, 1) != 0
	}
	for _, at := range c.Places.BWOnly {
		setOption(c, r, chip.OptionBWOnly, regs.field(at, 3))
	}
}

func writeFlags(c *chip.Chip, r *lut.Range, regs Registers) {
	states, pairs := r.Tables[0].States, xonBits(c)
	for i, at := range c.Places.XON {
		state := i / len(pairs)
		regs.setFlag(at, state < len(states) && states[state].XON&pairs[i%len(pairs)] != 0)
	}
	for i, at := range c.Places.VCOMHigh {
		regs.setFlag(at, i < len(states) && states[i].VCOMHigh)
	}
	for _, at := range c.Places.BWOnly {
		regs.setField(at, 3, option(c, r, chip.OptionBWOnly))
	}
}

// readRates is for trimmed tables. Where the range's rate has no slot, it is that of the
// first state that takes time.
func readRates(c *chip.Chip, regs Registers, r *lut.Range) {
	places := c.Places.Rates
	if places == nil || c.Places.OneRate != nil && regs.field(c.Places.OneRate[0], 1) != 0 {
		return
	}
	if c.Places.OneRate == nil {
		first := slices.IndexFunc(r.Tables[0].States, func(s lut.State) bool { return s.Frames() > 0 })
		r.Value(c, chip.KeyRate).SetCode(chip.Code(regs.field(places[min(max(first, 0), len(places)-1)], 0xFF)))
	}
	for t := 0; c.States.OwnRate && t < len(r.Tables); t++ {
		for i := range r.Tables[t].States {
			if rate := c.Rates.Value(regs.field(places[i], 0xFF)); rate != r.Rate {
				r.Tables[t].States[i].Rate = rate
			}
		}
	}
}

func writeRates(c *chip.Chip, r *lut.Range, regs Registers) {
	if c.Places.Rates == nil {
		return
	}
	states := slices.MaxFunc(r.Tables, func(a, b lut.Table) int { return len(a.States) - len(b.States) }).States
	if c.Places.OneRate != nil {
		if !slices.ContainsFunc(states, func(s lut.State) bool { return r.RateOf(s) != r.Rate }) {
			return
		}
		regs.setFlag(c.Places.OneRate[0], false)
	}
	for i, at := range c.Places.Rates {
		code := byte(r.Value(c, chip.KeyRate).Code())
		if i < len(states) && r.RateOf(states[i]) != r.Rate {
			code, _ = c.Rates.Code(states[i].Rate) // the range is valid
		}
		regs.setField(at, c.Rates.Mask(), code)
	}
}

// clearInternalVPP reports whether it had to.
func clearInternalVPP(c *chip.Chip, regs Registers) (wasSet bool) {
	for _, at := range c.Places.InternalVPP {
		wasSet = wasSet || regs.field(at, 1) != 0
		regs.setFlag(at, false)
	}
	return wasSet
}
