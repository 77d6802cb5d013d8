package codec

import (
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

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
	return readWithGates(c, mode, regs, readGates(c, regs))
}

func readWithGates(c *chip.Chip, mode chip.Mode, regs Registers, gates int) lut.Range {
	r := lut.NewRange(c, mode)
	r.Gates = gates
	readSlots(c, regs, &r)
	for t, shape := range c.Tables[mode] {
		r.Tables[t].States = make([]lut.State, shape.Capacity)
		for i := range shape.Capacity {
			r.Tables[t].States[i] = formats[c.Format].read(c, regs, shape, i)
		}
	}
	readFlags(c, regs, &r)
	trimTables(c, &r)
	readRates(c, regs, &r)
	readStateCounts(c, regs, &r)
	return r
}

// plainRegisters encodes a valid range without its residue.
func plainRegisters(c *chip.Chip, r *lut.Range) Registers {
	regs := resetRegisters(c)
	writeSlots(c, r, regs)
	for t, shape := range c.Tables[r.Mode] {
		for i, s := range r.Tables[t].States {
			formats[c.Format].write(c, regs, shape, i, s)
		}
	}
	writeGates(c, r, regs)
	writeFlags(c, r, regs)
	writeRates(c, r, regs)
	if c.Commands == chip.JadardCommands {
		regs[cmdStateCounts][0] = stateCountsByte(c, *r)
	}
	return regs
}

// decodeRange reads the registers that a block of an OTP loads.
func decodeRange(c *chip.Chip, mode chip.Mode, regs Registers) lut.Range {
	return decodeSent(c, mode, regs, storedExtents(c, mode, regs))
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
	clearInternalVPP(c, regs)
	return regs, sent
}

func registerArea(command byte) string { return fmt.Sprintf("r%02X", command) }
