package document

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// ParseNumber reads a whole number of up to 32 bits: decimal, or hexadecimal after 0x.
func ParseNumber(text string) (uint32, error) {
	digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x")
	base := 10
	if isHex {
		base = 16
	}
	n, err := strconv.ParseUint(digits, base, 32)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number of 32 bits: write it as 23 or 0x17", text)
	}
	return uint32(n), nil
}

// ValueName is the rate, a rail or an option as the window labels it.
func ValueName(key chip.Key) string {
	if rail, is := strings.CutSuffix(string(key), "_v"); is {
		return strings.ToUpper(rail)
	}
	if key == chip.KeyRate {
		return "frame rate"
	}
	return string(key)
}

// SetValue sets the rate, a rail or an option of the selected range, or of every range,
// from text as files hold it. No text leaves it to the panel. A register is sent from its
// first byte, so other values may have to follow: those are returned, as they now are.
func (d *Document) SetValue(key chip.Key, text string, all bool) (carried []lut.Value, err error) {
	err = d.edit("change "+ValueName(key), func(dr *draft) error {
		for i := range dr.Ranges {
			if !all && i != dr.selection.Range {
				continue
			}
			r, before := &dr.Ranges[i], dr.Ranges[i].Clone()
			if err := setValue(dr.Chip, r, key, text); err != nil {
				return err
			}
			for _, v := range r.Values(dr.Chip) {
				if v.Key != key && v.Text() != before.Value(dr.Chip, v.Key).Text() {
					carried = append(carried, v)
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return carried, nil
}

func setValue(c *chip.Chip, r *lut.Range, key chip.Key, text string) error {
	const unset = "unset"
	// A value that is sent only for another's sake would be unset again along with that one.
	pin := func() {
		for _, v := range r.Values(c) {
			if v.Kind() != lut.Unset {
				v.Give()
			}
		}
	}
	pin()
	defer pin()
	v := r.Value(c, key)
	if text == "" || strings.EqualFold(text, unset) {
		v.Leave()
		text = unset // which is refused if the chip is always sent the value
	}
	err := v.Parse(text)
	v.Mirror()
	return err
}

// SetUserID reads up to ten bytes in hexadecimal. The rest are zero.
func (d *Document) SetUserID(text string) error {
	return d.Edit("change user ID", func(p *lut.Project) error {
		data, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
		if err != nil || len(data) > len(p.UserID) {
			return fmt.Errorf("%q is not a user ID: write up to %d bytes in hex, such as 01 A0 FF", text, len(p.UserID))
		}
		clear(p.UserID[:])
		copy(p.UserID[:], data)
		return nil
	})
}

// SetPanel names the project's panel by its id, or none by "". Its gate count goes to
// the ranges that had none, or had the old panel's.
func (d *Document) SetPanel(id string) error {
	return d.Edit("change panel", func(p *lut.Project) (err error) {
		old := p.Panel
		if p.Panel = nil; id == "" {
			return nil
		}
		if p.Panel, err = chip.PanelByID(id); err != nil || !p.Chip.LineTimed() {
			return err
		}
		for i := range p.Ranges {
			if r := &p.Ranges[i]; r.Gates == 0 || old != nil && r.Gates == old.Height {
				r.SetGates(p.Chip, p.Panel.Height)
			}
		}
		return nil
	})
}

// SetGates gives every range of a line-timed chip a gate count. No text is the panel's, or none.
func (d *Document) SetGates(text string) error {
	return d.Edit("change gates", func(p *lut.Project) (err error) {
		gates := 0
		if text != "" {
			if gates, err = ParseCount(text); err != nil || gates < 1 || gates > p.Chip.MaxHeight {
				return fmt.Errorf("%q is no gate count: %s drives 1 to %d", text, p.Chip.Name, p.Chip.MaxHeight)
			}
		} else if p.Panel != nil {
			gates = p.Panel.Height
		}
		for i := range p.Ranges {
			p.Ranges[i].SetGates(p.Chip, gates)
		}
		return nil
	})
}

// NeedsGates reports whether a range has no times for want of a gate count.
func (d *Document) NeedsGates() bool {
	return d.Chip().LineTimed() && slices.ContainsFunc(d.Project().Ranges, func(r lut.Range) bool { return r.Gates == 0 })
}
