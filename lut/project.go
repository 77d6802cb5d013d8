// Package lut is the model of an e-paper waveform, with its edits and its
// analysis. It speaks physics: voltages, frame rates, and repeats that mean
// runs. It does no I/O and knows no byte layouts.
//
// Ranges and states are numbered from 0 everywhere. The cost of every operation
// follows the number of states, never the number of frames.
package lut

import (
	"maps"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// Project is everything that one panel's OTP holds.
type Project struct {
	Chip  *chip.Chip
	Panel *chip.Panel // optional
	Name  string
	Notes string

	Version      uint32 // of the waveform, as the chip reports it
	Bank         int    // the OTP bank that it goes into
	Spares       int    // range blocks held back for repairs (JD79686)
	Settings     Values // the OTP's default settings, named by the chip's layout
	OmitSettings bool   // the OTP holds no default settings, so the chip keeps its reset values

	UserID [10]byte        // Solomon chips
	VCOM   chip.Millivolts // Solomon chips: the VCOM burnt apart from the ranges; 0 burns none
	// VCOMCode is the code of that VCOM, where it is undefined.
	VCOMCode byte

	Ranges  []Range
	Residue Residue
}

// NewProject returns a project with no ranges. Given a panel, it starts from
// that panel's default settings.
func NewProject(c *chip.Chip, panel *chip.Panel) *Project {
	p := &Project{Chip: c, Panel: panel}
	if panel != nil && panel.Chip.ID == c.ID {
		p.Settings = maps.Clone(panel.Settings)
	}
	return p
}

// Clone returns a copy that shares nothing that can be edited.
func (p *Project) Clone() *Project {
	clone := *p
	clone.Settings = maps.Clone(p.Settings)
	clone.Residue = slices.Clone(p.Residue)
	clone.Ranges = slices.Clone(p.Ranges)
	for i := range clone.Ranges {
		clone.Ranges[i] = p.Ranges[i].Clone()
	}
	return &clone
}

// MaxRanges is the number of ranges that the OTP has room for beside the spares.
func (p *Project) MaxRanges() int { return p.Chip.OTP.Layout.Ranges - p.Spares }

// RangeAt returns the range that the chip would load at temperature t, by the
// chip's own rule. Only chips that keep a mode per range look at mode.
func (p *Project) RangeAt(t chip.Temperature, mode chip.Mode) (index int, found bool) {
	if p.Chip.OTP.Selection == chip.FirstBoundary {
		index = slices.IndexFunc(p.Ranges, func(r Range) bool { return r.Holds(t) })
		return max(index, 0), index >= 0
	}
	for i := range slices.Backward(p.Ranges) {
		if r := &p.Ranges[i]; r.Mode == mode && r.Holds(t) {
			return i, true
		}
	}
	return 0, false
}

// Values holds named fields. A field that is absent has its default.
type Values map[string]int

// Get returns the value of f.
func (v Values) Get(f chip.Field) int {
	if value, ok := v[f.Name]; ok {
		return value
	}
	return f.Default
}

// Set stores the value of f. Defaults are left out, so that equal values make equal maps.
func (v *Values) Set(f chip.Field, value int) {
	if value == f.Default {
		if delete(*v, f.Name); len(*v) == 0 {
			*v = nil
		}
		return
	}
	if *v == nil {
		*v = Values{}
	}
	(*v)[f.Name] = value
}
