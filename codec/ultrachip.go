package codec

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// ultraChipFormat keeps its flags in ST_XON and ST_CHV at the end of the VCOM
// table (UC8151c: R20h) or, where the chip has it, in LUTOPT (UC8151d).
type ultraChipFormat struct{ sixByte }

const vcomTrailer = 7 * sixByteState

func (f ultraChipFormat) read(c *chip.Chip, regs Registers, r *lut.Range) {
	f.sixByte.read(c, regs, r)
	if lutopt, ok := regs[cmdLUTOption]; ok {
		readFlags(c, r, uint16(lutopt[0]), 0)
	} else {
		trailer := regs[cmdVCOMTable][vcomTrailer:]
		readFlags(c, r, uint16(trailer[0]), uint16(trailer[1]))
	}
	trimTables(c, r)
}

func (f ultraChipFormat) write(c *chip.Chip, r *lut.Range, regs Registers) {
	f.sixByte.write(c, r, regs)
	xon, vcomHigh := flagMasks(r)
	if lutopt, ok := regs[cmdLUTOption]; ok {
		lutopt[0] = byte(xon)
	} else {
		copy(regs[cmdVCOMTable][vcomTrailer:], []byte{byte(xon), byte(vcomHigh)})
	}
}

func (ultraChipFormat) adopt(*chip.Chip, Registers) ([]string, error) { return nil, nil }
