package otp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// Target is what an OTP should hold. Treat it as read-only: any number of plans
// may share one.
type Target struct {
	Chip     *chip.Chip
	Image    []byte       // the whole OTP, as a .bin file would hold it
	Raw      bool         // its maker's word: burnt as it is, whatever the findings
	Project  *lut.Project // nil for a raw image that does not decode
	Findings lut.Findings
	Notes    []string

	banks   []int          // that it speaks for
	pinned  bool           // InBank has chosen the bank
	options *codec.Options // of a Solomon project
	repair  *int           // the one range to put into a spare
}

// ProjectTarget is a project in its own bank. What its residue holds of another
// bank is never burnt. An unset value is burnt as the chip's reset value, but for VCOM:
// that takes a Solomon project's own, and without one the plan is refused.
func ProjectTarget(p *lut.Project) (*Target, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	p = withGates(withSharedVCOM(p))
	burnt := withStoredVCOM(p)
	image, err := codec.EncodeImage(burnt)
	if err != nil {
		return nil, err
	}
	t := &Target{Chip: p.Chip, Image: image, Project: p.Clone(), Findings: burnt.Check(), banks: []int{p.Bank}}
	if p.Chip.OTP.OptionBytes > 0 {
		options, err := codec.EncodeOptions(p)
		if err != nil {
			return nil, err
		}
		t.options = &options
	}
	return t, nil
}

// ImageTarget is a raw image of the whole OTP, which need not decode. The mode may
// be empty: it serves only to read the image for its findings.
func ImageTarget(c *chip.Chip, image []byte, mode chip.Mode) (*Target, error) {
	if err := c.NoOTP(); err != nil {
		return nil, err
	}
	if len(image) != c.OTP.Size {
		_, _, err := codec.DecodeImage(c, image, codec.ImageHints{})
		return nil, err
	}
	t := &Target{Chip: c, Image: slices.Clone(image), Raw: true}
	for bank := range c.OTP.Banks {
		t.banks = append(t.banks, bank)
	}
	t.decode(codec.ImageHints{Mode: mode})
	return t, nil
}

func (t *Target) decode(hints codec.ImageHints) {
	var err error
	t.Findings = nil
	switch t.Project, t.Notes, err = codec.DecodeImage(t.Chip, t.Image, hints); {
	case errors.Is(err, codec.ErrBlank):
		t.Notes = append(t.Notes, "the image is blank: it holds no waveform")
	case err != nil:
		t.Notes = append(t.Notes, fmt.Sprintf("the image is taken as it is, although it does not decode: %v", err))
	default:
		t.Findings = t.Project.Check()
	}
	if t.Chip.OTP.OptionBytes > 0 {
		t.Notes = append(t.Notes, "an image has no mode bits, version, user ID or VCOM, so these stay as they are: a project carries them")
	}
}

// InBank returns the target for one bank alone. A raw image gives that bank of its
// own if it has one, and otherwise its other bank moves there.
func (t *Target) InBank(bank int) (*Target, error) {
	c := t.Chip
	if bank < 0 || bank >= c.OTP.Banks {
		return nil, fmt.Errorf("%s has no bank %d: its last is bank %d", c, bank, c.OTP.Banks-1)
	}
	moved := *t
	moved.banks, moved.pinned = []int{bank}, true
	if c.OTP.Banks > 1 && (!slices.Contains(t.banks, bank) || !otpmap.Used(c, t.Image, bank)) {
		moved.Image = otpmap.Erased(c, c.OTP.Size)
		data := otpmap.Bank(c, moved.Image, bank)
		copy(data, otpmap.Bank(c, otpmap.Only(c, t.Image, 1-bank), 1-bank))
		if !slices.Equal(moved.Image, otpmap.Only(c, moved.Image, bank)) {
			return nil, fmt.Errorf("bank %d of the file does not fit into bank %d: it reaches into the chip maker's area", 1-bank, bank)
		}
		if c.Commands == chip.JadardCommands && data[otpmap.SelectorOffset] != c.OTP.Erased {
			data[otpmap.SelectorOffset] = otpmap.Selector(bank)
		}
	}
	switch {
	case !t.Raw:
		moved.Project = t.Project.Clone()
		moved.Project.Bank = bank
	case c.OTP.Banks > 1:
		hints := codec.ImageHints{Bank: &bank}
		if t.Project != nil && t.Project.OmitSettings {
			hints.Mode = t.Project.Ranges[0].Mode
		}
		moved.decode(hints)
	}
	return &moved, nil
}

// String describes the target in one line.
func (t *Target) String() string {
	switch {
	case t.repair != nil:
		return fmt.Sprintf("range %d, into a spare block", *t.repair)
	case t.Project == nil:
		return "raw image"
	case t.Raw:
		return "raw image: " + describe(t.Project)
	}
	return "project: " + describe(t.Project)
}

// SetVCOM gives every range of a project one panel's VCOM. On Solomon chips it also
// sets the VCOM that is burnt apart from the ranges.
func SetVCOM(p *lut.Project, vcom chip.Millivolts) {
	for i := range p.Ranges {
		p.Ranges[i].VCOM = vcom
		p.Ranges[i].Value(p.Chip, chip.KeyVCOM).Give()
	}
	if p.Chip.OTP.OptionBytes > 0 {
		p.VCOM, p.VCOMCode = vcom, 0
	}
}
