package lutfile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// check refuses options that contradict each other.
func (o LoadOptions) check() error {
	if o.Mode != "" && o.Mode != chip.BW && o.Mode != chip.BWR {
		return fmt.Errorf("unknown mode %q: use bw or bwr", o.Mode)
	}
	if o.Chip != nil && o.Panel != nil && !o.Panel.Takes(o.Chip) {
		return fmt.Errorf("%s is built with %s, not %s: correct --chip or --panel", o.Panel, o.Panel.Chip, o.Chip)
	}
	if o.Base != nil {
		if err := o.Base.Validate(); err != nil {
			return fmt.Errorf("the base project: %w", err)
		}
	}
	return nil
}

// checkUse refuses options that the format would ignore.
func (o LoadOptions) checkUse(f *format) error {
	switch {
	case o.Base != nil && !f.takesBase:
		return errors.New("--base is for tables (.csv, .tsv, .xlsx), and this is none: leave it out")
	case o.Set != "" && !f.Source:
		return errors.New("--set is for driver source and captures, and this is neither: leave it out")
	}
	return nil
}

// chipFor settles the chip of a file that states the given one, or nil.
func (o LoadOptions) chipFor(stated *chip.Chip) (*chip.Chip, error) {
	c := stated
	if o.Chip != nil {
		if c != nil && c.ID != o.Chip.ID {
			return nil, fmt.Errorf("the file is for %s, not %s: leave out --chip, or carry the waveform over with lutctl retarget", c, o.Chip)
		}
		c = o.Chip
	}
	if o.Base != nil {
		if c != nil && c.ID != o.Base.Chip.ID {
			return nil, fmt.Errorf("the table is for %s, but the base project is for %s: give the project that it came from", c, o.Base.Chip)
		}
		c = o.Base.Chip
	}
	switch {
	case c == nil && o.Panel == nil:
		return nil, fmt.Errorf("%w: give --chip or --panel", ErrNeedChip)
	case c == nil:
		return o.Panel.Chip, nil
	case o.Panel != nil && !o.Panel.Takes(c):
		return nil, fmt.Errorf("the file is for %s, but %s is built with %s: correct --panel", c, o.Panel, o.Panel.Chip)
	}
	return c, nil
}

// withLayout gives c the layout that the options name, if any.
func (o LoadOptions) withLayout(c *chip.Chip) (*chip.Chip, error) {
	if o.Layout == "" {
		return c, nil
	}
	return LoadLayout(o.Layout, c)
}

// apply holds a decoded file against the options, and adds what they say beyond it.
func (o LoadOptions) apply(file *File) error {
	p := file.Project
	if _, err := o.chipFor(p.Chip); err != nil {
		return err
	}
	if o.Panel != nil {
		if p.Panel != nil && p.Panel.ID != o.Panel.ID {
			return fmt.Errorf("the project is for %s, not %s: leave out --panel", p.Panel, o.Panel)
		}
		p.Panel = o.Panel
	}
	file.takeGates()
	if o.Mode != "" && !slices.ContainsFunc(p.Ranges, func(r lut.Range) bool { return r.Mode == o.Mode }) {
		return fmt.Errorf("the file is in mode %s, not %s: leave out --mode", p.Ranges[0].Mode, o.Mode)
	}
	if file.Image != nil { // its bank and layout have served to decode it
		return nil
	}
	c, err := o.withLayout(p.Chip)
	if err != nil {
		return err
	}
	if !reflect.DeepEqual(c.OTP.Layout, p.Chip.OTP.Layout) {
		p.Chip = c
		file.dropImageResidue("layout")
	}
	if o.Bank != nil && *o.Bank != p.Bank {
		if err := checkBank(c, *o.Bank); err != nil {
			return err
		}
		p.Bank = *o.Bank
		file.dropImageResidue("bank")
	}
	return p.Validate()
}

// settleInks keeps what an import suggests of each range's inks, where its waveform alone
// would not say so or might stop saying so once it is edited. A project or table has had its say.
func (o LoadOptions) settleInks(name string, file *File) error {
	p := file.Project
	for i := range p.Ranges {
		r := &p.Ranges[i]
		if o.Inks != "" {
			if err := r.CheckInks(p.Chip, o.Inks); err != nil {
				return fmt.Errorf("--inks: range %d: %w", i, err)
			}
			r.Inks = o.Inks
		} else if inks := r.InksOn(p.Chip, p.Panel, cmp.Or(file.setName, filepath.Base(name))); file.origin == nil && inks == lut.FourGreys {
			r.Inks = inks
		}
	}
	return nil
}

// takeGates times by the panel's gate count the ranges that give none.
func (f *File) takeGates() {
	p := f.Project
	for i := range p.Ranges {
		switch r := &p.Ranges[i]; {
		case !p.Chip.LineTimed() || r.Gates > 0:
		case p.Panel != nil:
			r.SetGates(p.Chip, p.Panel.Height)
		default:
			f.Notes = append(f.Notes, fmt.Sprintf("the frame rate of %s follows from the panel's gate count, which the file does not give, so no time is known: --panel gives it", p.Chip))
			return
		}
	}
}

// dropImageResidue is for a project that moves: spare bytes mean nothing at other addresses.
func (f *File) dropImageResidue(moved string) {
	if f.Project.Residue != nil {
		f.Project.Residue = nil
		f.Notes = append(f.Notes, fmt.Sprintf("the %s has changed, so the unused bytes of the image that the project came from are left out", moved))
	}
}

func checkBank(c *chip.Chip, bank int) error {
	if bank < 0 || bank >= c.OTP.Banks {
		return fmt.Errorf("%s has no bank %d: its last is bank %d", c, bank, c.OTP.Banks-1)
	}
	return nil
}

// chipAmong picks the chip of a file that does not state one, from those that its length fits.
func (o LoadOptions) chipAmong(fitting []*chip.Chip, length int) (*chip.Chip, error) {
	if o.Chip != nil {
		return o.Chip, nil
	}
	if o.Panel != nil {
		if i := slices.IndexFunc(fitting, o.Panel.Takes); i >= 0 {
			return fitting[i], nil
		}
		return o.Panel.Chip, nil
	}
	if len(fitting) == 1 {
		return fitting[0], nil
	}
	flags := make([]string, len(fitting))
	for i, c := range fitting {
		flags[i] = "--chip " + c.ID
	}
	return nil, fmt.Errorf("%w: %d bytes fit several; give %s", ErrNeedChip, length, strings.Join(flags, " or "))
}
