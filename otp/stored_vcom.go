package otp

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// hasOneVCOM reports a chip whose slots hold no VCOM, so that the stored one serves them all.
func hasOneVCOM(c *chip.Chip) bool {
	return c.OTP.OptionBytes > 0 && !c.OTP.Stores(chip.BWR, ssdSetVCOM)
}

// withSharedVCOM gives such a chip's project, if it stores no VCOM, the one that all its
// ranges give. The result is a copy if it differs.
func withSharedVCOM(p *lut.Project) *lut.Project {
	if !hasOneVCOM(p.Chip) || p.VCOM != 0 {
		return p
	}
	var codes []chip.Code
	for i := range p.Ranges {
		r := &p.Ranges[i]
		if r.Above >= r.UpTo {
			continue
		}
		v := r.Value(p.Chip, chip.KeyVCOM)
		if v.Missing() {
			return p
		}
		codes = append(codes, v.Code())
	}
	if len(slices.Compact(codes)) != 1 {
		return p
	}
	p = p.Clone()
	if p.VCOM = p.Chip.VCOM.Value(byte(codes[0])); !p.VCOM.Defined() {
		p.VCOMCode = byte(codes[0])
	}
	return p
}

// withStoredVCOM returns a copy whose unset VCOMs are the one that a Solomon project
// stores apart, if it has one: which of the two a chip obeys is not published. Where
// it is the only one, it replaces every range's.
func withStoredVCOM(p *lut.Project) *lut.Project {
	p = p.Clone()
	if p.VCOM == 0 {
		return p
	}
	code := p.VCOMCode
	if p.VCOM.Defined() {
		code, _ = p.Chip.VCOM.Code(p.VCOM) // the project is valid
	}
	for i := range p.Ranges {
		if v := p.Ranges[i].Value(p.Chip, chip.KeyVCOM); v.Kind() == lut.Unset || hasOneVCOM(p.Chip) {
			v.SetCode(chip.Code(code))
		}
	}
	return p
}

// noteUnburntVCOMs tells of ranges whose VCOM gives way to the stored one.
func (p *Plan) noteUnburntVCOMs() {
	t := p.Target
	if !hasOneVCOM(t.Chip) || t.Project.VCOM == 0 {
		return
	}
	var others []int
	for i, r := range t.burntRanges(t.Project) {
		if !r.Value(t.Chip, chip.KeyVCOM).Missing() && r.VCOM != t.Project.VCOM {
			others = append(others, i)
		}
	}
	if others != nil {
		p.notef("%s has one VCOM for all ranges, so the stored %s replaces that of %s", t.Chip, t.Project.StoredVCOM(), rangesText(others))
	}
}

// takeRangesVCOM makes a comparison fail on any range that gives another VCOM than the
// panel stores. It reports whether a range gives one at all.
func (t *Target) takeRangesVCOM(held byte) (given bool) {
	for _, r := range t.burntRanges(t.Project) {
		v := r.Value(t.Chip, chip.KeyVCOM)
		if given = given || !v.Missing(); !v.Missing() && byte(v.Code()) != held {
			t.options = new(*t.options)
			t.options.VCOM = byte(v.Code())
		}
	}
	return given
}
