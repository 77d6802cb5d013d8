package document

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	// newRangeWidth is how far a new boundary lies from the last one.
	newRangeWidth = 10 * chip.Degree
	firstBoundary = 20 * chip.Degree // of a range that is open at both ends
	// The sensor's warmest ends a boundary table, and nothing is colder than its coldest.
	coldestBound, warmestBound = chip.Coldest + chip.Degree, chip.Warmest - chip.Degree
)

// Adjoining reports whether each range of c starts where the one before it ends.
func Adjoining(c *chip.Chip) bool { return c.OTP.Selection == chip.FirstBoundary }

// EditRange changes the selected range. Its rate, rails and options are for SetValue.
func (d *Document) EditRange(label string, change func(*lut.Range)) error {
	return d.edit(label, func(dr *draft) error {
		change(dr.selected())
		return nil
	})
}

// Side is one of a range's two bounds.
type Side int

// The sides.
const (
	Above Side = iota
	UpTo
)

// Of points at this bound of r.
func (s Side) Of(r *lut.Range) *chip.Temperature {
	if s == Above {
		return &r.Above
	}
	return &r.UpTo
}

// Movable reports whether a bound of a range can be changed. Where ranges adjoin,
// the two outer ends are always open.
func (d *Document) Movable(index int, side Side) bool {
	outer := index == 0 && side == Above || index == len(d.Project().Ranges)-1 && side == UpTo
	return !outer || !Adjoining(d.Chip())
}

// SetBound moves a bound of a range. The range that it meets there follows if
// together is set, and always where ranges must adjoin.
func (d *Document) SetBound(index int, side Side, t chip.Temperature, together bool) error {
	c := d.Chip()
	switch {
	case !d.Movable(index, side):
		return fmt.Errorf("%s uses its outer ranges for every temperature beyond them, so this end stays open", c)
	case Adjoining(c) && (t < coldestBound || t > warmestBound):
		return fmt.Errorf("a boundary on %s lies between %v and %v", c, coldestBound, warmestBound)
	}
	return d.edit("move boundary", func(dr *draft) error {
		moved, other := &dr.Ranges[index], 1-side
		was := *side.Of(moved)
		for i := range dr.Ranges {
			r := &dr.Ranges[i]
			switch {
			case i == index:
				*side.Of(r) = t
			case (together || Adjoining(c)) && r.Mode == moved.Mode && *other.Of(r) == was:
				*other.Of(r) = t
			default:
				continue
			}
			if r.Above >= r.UpTo {
				return fmt.Errorf("range %d would hold no temperature: %s", i, r.Bounds())
			}
		}
		return nil
	})
}

// Middle is a whole degree at which r could be split.
func Middle(r *lut.Range) chip.Temperature {
	t := firstBoundary
	switch {
	case !r.Above.Open() && !r.UpTo.Open():
		t = (r.Above + r.UpTo) / 2
	case !r.Above.Open():
		t = min(r.Above+newRangeWidth, warmestBound)
	case !r.UpTo.Open():
		t = max(r.UpTo-newRangeWidth, coldestBound)
	}
	return t / chip.Degree * chip.Degree
}

// SplitRange parts the selected range in two at t, with the same waveform in both.
func (d *Document) SplitRange(t chip.Temperature) error {
	return d.edit("split range", func(dr *draft) error { return dr.split(dr.selection.Range, t, dr.selected().Clone()) })
}

// split gives the part of a range above t to the waveform of upper.
func (dr *draft) split(index int, t chip.Temperature, upper lut.Range) error {
	lower := &dr.Ranges[index]
	if t <= lower.Above || t >= lower.UpTo || t < coldestBound || t > warmestBound {
		return fmt.Errorf("%v does not lie inside range %d (%s)", t, index, lower.Bounds())
	}
	upper.Above, upper.UpTo, lower.UpTo = t, lower.UpTo, t
	dr.insertRange(index+1, upper)
	return nil
}

func (dr *draft) insertRange(index int, r lut.Range) {
	r.Backup = 0 // a backup serves one range
	dr.Ranges, dr.mutes = slices.Insert(dr.Ranges, index, r), slices.Insert(dr.mutes, index, mutes{})
	dr.selection.Range = index
}

// AddRange adds a warmest range with the selected one's mode and voltages, and no states.
func (d *Document) AddRange() error {
	return d.edit("add range", func(dr *draft) error {
		r := dr.selected().Clone()
		r.Name, r.Residue = "", withoutTables(dr.Chip, r.Residue)
		for i := range r.Tables {
			r.Tables[i].States = nil
		}
		return dr.addWarmest(r)
	})
}

// DuplicateRange copies the selected range: as the warmest where ranges adjoin,
// and elsewhere beside it with the same bounds.
func (d *Document) DuplicateRange() error {
	return d.edit("duplicate range", func(dr *draft) error {
		if Adjoining(dr.Chip) {
			return dr.addWarmest(dr.selected().Clone())
		}
		dr.insertRange(dr.selection.Range+1, dr.selected().Clone())
		return nil
	})
}

func (dr *draft) addWarmest(r lut.Range) error {
	warmest := dr.selection.Range
	for i := range dr.Ranges {
		if dr.Ranges[i].Mode == r.Mode && dr.Ranges[i].UpTo >= dr.Ranges[warmest].UpTo {
			warmest = i
		}
	}
	if last := &dr.Ranges[warmest]; last.UpTo > warmestBound {
		open := lut.Range{Above: last.Above, UpTo: chip.OpenTop}
		return dr.split(warmest, Middle(&open), r)
	}
	r.Above, r.UpTo = dr.Ranges[warmest].UpTo, chip.OpenTop
	dr.insertRange(warmest+1, r)
	return nil
}

// DeleteRange removes the selected range. Where ranges adjoin, the colder
// neighbour takes over its temperatures, or else the warmer one.
func (d *Document) DeleteRange() error {
	return d.edit("delete range", func(dr *draft) error {
		i := dr.selection.Range
		switch {
		case len(dr.Ranges) == 1:
			return errors.New("a project needs one range at least")
		case !Adjoining(dr.Chip):
		case i == 0:
			dr.Ranges[1].Above = dr.Ranges[0].Above
		default:
			dr.Ranges[i-1].UpTo = dr.Ranges[i].UpTo
		}
		dr.Ranges, dr.mutes = slices.Delete(dr.Ranges, i, i+1), slices.Delete(dr.mutes, i, i+1)
		dr.selection.Range = i - 1
		return nil
	})
}

// MoveRange swaps the selected range with the slot before (-1) or after (1) it.
// Of two ranges that overlap, the chip takes the later.
func (d *Document) MoveRange(by int) error {
	return d.edit("move range", func(dr *draft) error {
		if Adjoining(dr.Chip) {
			return fmt.Errorf("the ranges of %s are always in order of temperature", dr.Chip)
		}
		if i, j := dr.selection.Range, dr.selection.Range+by; j >= 0 && j < len(dr.Ranges) {
			dr.Ranges[i], dr.Ranges[j] = dr.Ranges[j], dr.Ranges[i]
			dr.mutes[i], dr.mutes[j] = dr.mutes[j], dr.mutes[i]
			dr.selection.Range = j
		}
		return nil
	})
}

// modeSources names the table of the other mode that ends on the same colour.
var modeSources = map[chip.TableName]chip.TableName{
	chip.TableVCOM: chip.TableVCOM,
	chip.TableWW:   chip.TableWhite, chip.TableBW: chip.TableWhite,
	chip.TableWB: chip.TableBlack, chip.TableBB: chip.TableBlack,
	chip.TableWhite: chip.TableBW, chip.TableBlack: chip.TableWB,
}

// SetMode changes the mode of the selected range, or of all where the chip has
// one mode. Tables carry over by the colour that they end on; the others rest.
func (d *Document) SetMode(mode chip.Mode) error {
	return d.edit("change mode", func(dr *draft) error {
		for i := range dr.Ranges {
			if r := &dr.Ranges[i]; r.Mode != mode && (i == dr.selection.Range || Adjoining(dr.Chip)) {
				r.Tables, r.Mode, r.Residue, dr.mutes[i] = tablesFor(dr.Chip, mode, r), mode, withoutTables(dr.Chip, r.Residue), mutes{}
				if r.CheckInks(dr.Chip, r.Inks) != nil {
					r.Inks = ""
				}
			}
		}
		return nil
	})
}

// withoutTables keeps the residue of the rate, rail and option registers: which of a value's
// two codes is sent, and how much of the register. The areas are named as in files.
func withoutTables(c *chip.Chip, residue lut.Residue) (kept lut.Residue) {
	for _, patch := range residue {
		if slices.ContainsFunc(c.Slots(), func(s chip.Slot) bool {
			return patch.Area == fmt.Sprintf("r%02X", s.Command) || patch.Area == "sent" && patch.Offset == int(s.Command)
		}) {
			kept = append(kept, patch)
		}
	}
	return kept
}

func tablesFor(c *chip.Chip, mode chip.Mode, from *lut.Range) []lut.Table {
	tables := lut.NewRange(c, mode).Tables
	for i := range tables {
		if source := from.Table(modeSources[tables[i].Name]); source != nil {
			tables[i].States = slices.Clone(source.States)
			continue
		}
		for _, s := range from.Table(chip.TableVCOM).States {
			tables[i].States = append(tables[i].States, s.Timing())
		}
	}
	return tables
}
