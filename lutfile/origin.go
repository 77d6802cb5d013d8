package lutfile

import (
	"errors"
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// origin knows the line that each part of a project came from, and keeps each
// mistake to one message.
type origin struct {
	*textfile.Problems
	label  func(lut.Place) string // how the format's messages name a place
	lines  map[lut.Place]int
	failed map[lut.Place]bool
}

func newOrigin(problems *textfile.Problems, label func(lut.Place) string) *origin {
	return &origin{problems, label, map[lut.Place]int{}, map[lut.Place]bool{}}
}

// fresh returns the same lines with no mistakes.
func (o *origin) fresh() *origin {
	return &origin{&textfile.Problems{File: o.File}, o.label, o.lines, map[lut.Place]bool{}}
}

// lineOf finds the line of a place, or of the nearest thing that holds it.
func (o *origin) lineOf(at lut.Place) int {
	whole := at.InField("")
	for _, place := range []lut.Place{at, whole, whole.InState(lut.None), lut.InRange(at.Range)} {
		if line, ok := o.lines[place]; ok {
			return line
		}
	}
	return 0
}

// fail records err, if it is not nil and is the first at its place.
func (o *origin) fail(at lut.Place, err error) {
	if err == nil || o.failed[at] {
		return
	}
	o.silence(at)
	if at == lut.InProject("") {
		o.Addf(0, "%w", err)
	} else {
		o.Addf(o.lineOf(at), "%s: %w", o.label(at), err)
	}
}

// silence keeps further messages from a place. Tables that share their timing are
// bound to differ in length after a mistake in one, so its range's tables go with it.
func (o *origin) silence(at lut.Place) {
	o.failed[at] = true
	if at.Field == "" {
		o.failed[anyTable(at.Range)] = true
	}
}

func anyTable(index int) lut.Place { return lut.InRange(index).InTable("*") }

func (o *origin) addFaults(faults lut.Faults) {
	for _, fault := range faults {
		at := fault.Place
		wholeTable := at.Table != "" && at.State == lut.None
		if !wholeTable || !o.failed[anyTable(at.Range)] {
			o.fail(at, errors.New(fault.Message))
		}
	}
}

// checkUnset refuses to send a reset value where the file says "unset".
func (o *origin) checkUnset(c *chip.Chip, at lut.Place, r *lut.Range) {
	for _, key := range r.Unset {
		if value := r.Value(c, key); value.Kind() != lut.Unset {
			slot, _ := c.Slot(key)
			o.fail(at.InField(string(key)), fmt.Errorf("it cannot be left to the panel, as register 0x%02X sends it before or with a value that is given: "+
				"give it too (the chip's reset value is %s), or make that one unset", slot.Command, value.Held()))
		}
	}
}

// finish adds what the chip cannot hold to the mistakes of reading.
func (o *origin) finish(p *lut.Project, notes []string) (*File, error) {
	if faults, ok := errors.AsType[lut.Faults](p.Validate()); ok {
		o.addFaults(faults)
	}
	for i := range p.Ranges {
		r := &p.Ranges[i]
		if o.checkUnset(p.Chip, lut.InRange(i), r); r.Inks != "" && r.Tables != nil {
			o.fail(lut.InRange(i).InField(keyInks), r.CheckInks(p.Chip, r.Inks))
		}
	}
	if err := o.Err(); err != nil {
		return nil, err
	}
	takeCodesFromResidue(p)
	return &File{Project: p, Notes: notes, origin: o}, nil
}
