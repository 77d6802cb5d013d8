package lutfile

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
)

// takeCodesFromResidue completes a valid project from a file that writes "undefined" and
// keeps the code in the residue. The code may have a voltage by now.
func takeCodesFromResidue(p *lut.Project) {
	c := p.Chip
	for i := range p.Ranges {
		r := &p.Ranges[i]
		for _, value := range r.Values(c) {
			if _, coded := r.Codes[value.Key]; !coded && value.Kind() == lut.OffScale {
				takeCodes(c, r)
				break
			}
		}
	}
	if p.VCOM.Defined() || p.VCOMCode != 0 {
		return
	}
	if options, err := codec.EncodeOptions(p); err == nil { // else a burn will say that the code is lost
		if p.VCOM = c.VCOM.Value(options.VCOM); !p.VCOM.Defined() {
			p.VCOMCode = options.VCOM
		}
		if p.Residue = slices.DeleteFunc(p.Residue, func(patch lut.Patch) bool { return patch.Area == "vcom" }); len(p.Residue) == 0 {
			p.Residue = nil
		}
	}
}

func takeCodes(c *chip.Chip, r *lut.Range) {
	registers, _ := codec.EncodeRegisters(c, r)
	decoded, _, err := codec.DecodeRegisters(c, r.Mode, registers)
	if err != nil {
		return // the encoder still finds the codes where they are
	}
	for _, value := range r.Values(c) {
		if value.Kind() == lut.OffScale {
			value.SetCode(decoded.Value(c, value.Key).Code())
		}
	}
	r.Residue = decoded.Residue
}
