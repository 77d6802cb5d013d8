package otp

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// Default is what is burnt for a value that some ranges of a project leave to the panel.
type Default struct {
	Key    chip.Key `json:"key"`
	Ranges []int    `json:"ranges"`
	Burnt  string   `json:"burnt"`  // such as "15 V"
	Source string   `json:"source"` // of that value, for people
}

// burntRanges yields the ranges of p that the target burns and that a chip can choose.
// A raw image has none: it is its maker's word.
func (t *Target) burntRanges(p *lut.Project) iter.Seq2[int, *lut.Range] {
	return func(yield func(int, *lut.Range) bool) {
		if t.Raw {
			return
		}
		for i := range p.Ranges {
			if r := &p.Ranges[i]; r.Above < r.UpTo && (t.repair == nil || *t.repair == i) && !yield(i, r) {
				return
			}
		}
	}
}

// lacksVCOM refuses a project with a range for which it gives no VCOM at all.
func (t *Target) lacksVCOM() *Error {
	var lacking []int
	for i, r := range t.burntRanges(t.Project) {
		if t.Project.VCOM == 0 && r.Value(t.Chip, chip.KeyVCOM).Missing() {
			lacking = append(lacking, i)
		}
	}
	if lacking == nil && !t.Raw && hasOneVCOM(t.Chip) && t.Project.VCOM == 0 {
		return refusef(CauseNoVCOM, "the ranges differ in VCOM, but %s stores one for all: give this panel's own as vcom_v at the top of a project, "+
			"with --vcom, or under [vcom] in a station's job", t.Chip)
	}
	if lacking == nil {
		return nil
	}
	return refusef(CauseNoVCOM, "the file gives no VCOM for %s, and a wrong one is burnt for good: "+
		"give this panel's own as vcom_v in a project, with --vcom, or under [vcom] in a station's job", rangesText(lacking))
}

// lacksGates reports a project whose times nobody can have seen.
func (t *Target) lacksGates() bool {
	for _, r := range t.burntRanges(t.Project) {
		if t.Chip.LineTimed() && r.Gates == 0 {
			return true
		}
	}
	return false
}

// offScale reports a code of unknown meaning that would act on the panel.
func (t *Target) offScale() bool {
	for _, r := range t.burntRanges(t.Project) {
		for _, v := range r.Values(t.Chip) {
			// Beside a stored VCOM, a slot's 0x00 is a code like any other.
			if v.Kind() == lut.OffScale && v.InUse() && (!v.Missing() || t.Project.VCOM != 0) {
				return true
			}
		}
		if _, timed := r.Duration(t.Chip); !timed && r.Frames(t.Chip) > 0 || !t.Project.VCOM.Defined() {
			return true
		}
	}
	return false
}

// defaults lists the unset values that a burn fills in. A VCOM that it cannot is a refusal.
func (t *Target) defaults() (list []Default) {
	for i, r := range t.burntRanges(t.Project) {
		for _, v := range r.Values(t.Chip) {
			if _, _, stored := placeInBlock(t.Chip, r.Mode, v.Key); !stored || v.Kind() != lut.Unset {
				continue
			}
			d := Default{Key: v.Key, Burnt: v.Held(), Source: "the chip's reset value"}
			if v.Key == chip.KeyVCOM {
				if t.Project.VCOM == 0 {
					continue
				}
				d.Burnt, d.Source = t.Project.StoredVCOM(), "the project's stored VCOM"
			}
			at := slices.IndexFunc(list, func(other Default) bool { return other.Key == v.Key })
			if at < 0 {
				at, list = len(list), append(list, d)
			}
			list[at].Ranges = append(list[at].Ranges, i)
		}
	}
	return list
}

// placeInBlock finds the bits of a range's block that hold the register byte of a value.
func placeInBlock(c *chip.Chip, mode chip.Mode, key chip.Key) (offset int, mask byte, found bool) {
	slot, has := c.Slot(key)
	for _, piece := range c.OTP.Layout.Block[mode] {
		if has && piece.Command == slot.Command && piece.From <= slot.Byte && slot.Byte < piece.From+piece.Length {
			if mask = piece.Mask << piece.Shift; piece.Mask == 0 {
				mask = 0xFF
			}
			return piece.Offset + slot.Byte - piece.From, mask, true
		}
	}
	return 0, 0, false
}

// planForGiven plans as if the project had the panel's bits wherever it gives no value.
// It serves a comparison alone: in a burn, those bits may be ones that are still to come.
func planForGiven(t *Target, held *Contents) (*Plan, error) {
	c, p := t.Chip, withStoredVCOM(t.Project)
	given := *t
	given.Image = slices.Clone(t.Image)
	bank := p.Bank
	if t.repair != nil {
		bank, _ = codec.BankInUse(c, held.Image)
	}
	onPanel, _, undecoded := held.Project(p.Ranges[0].Mode, &bank)
	var skipped []string
	for i, r := range t.burntRanges(p) {
		wanted, block := given.Image[codec.BlockAddress(p, i):], otpmap.Block(c, held.bank(bank), i)
		if c.OTP.MaxSpares > 0 {
			block = otpmap.Serving(c, held.bank(bank), i)
		}
		for _, v := range r.Values(c) {
			offset, mask, stored := placeInBlock(c, r.Mode, v.Key)
			if !stored || v.Kind() != lut.Unset {
				continue
			}
			wanted[offset] = wanted[offset]&^mask | block[offset]&mask
			if v.Key == chip.KeyRate && c.LineTimed() { // the dummy lines come just before the line time
				copy(wanted[offset-1:offset], block[offset-1:])
			}
			text := string(v.Key)
			if undecoded == nil && i < len(onPanel.Ranges) {
				text = fmt.Sprintf("%s (the panel has %v)", v.Key, onPanel.Ranges[i].Value(c, v.Key))
			}
			if !slices.Contains(skipped, text) {
				skipped = append(skipped, text)
			}
		}
	}
	if hasOneVCOM(c) && p.VCOM == 0 && !given.takeRangesVCOM(held.Options.VCOM) {
		skipped = append(skipped, fmt.Sprintf("%s (the panel has %v)", chip.KeyVCOM, c.VCOM.Value(held.Options.VCOM)))
	}
	plan, err := NewPlan(&given, held, Policy{})
	if err != nil {
		return nil, err
	}
	if plan.Target = t; skipped != nil {
		plan.notef("not compared, as the file does not give them: %s", strings.Join(skipped, ", "))
	}
	return plan, nil
}
