package document

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

var errNoState = errors.New("this table has no state yet: insert one")

// NoVCOMTable says why the vcom table of a chip with a steady VCOM can only rest.
func NoVCOMTable(c *chip.Chip) error {
	return fmt.Errorf("%s has no VCOM table: VCOM stays at its DC level", c.Name)
}

// Linked reports whether timing edits go to every table of the range.
func (d *Document) Linked() bool { return d.linked || d.Chip().States.SharedTiming }

// SetLinked links or parts the tables' timing. Where the chip shares timing they stay linked.
func (d *Document) SetLinked(linked bool) {
	d.linked = linked
	d.notify()
}

// outOfStep reports whether the tables in use differ in the timing of a state.
func outOfStep(r lut.Range) bool {
	var first []lut.State
	for _, t := range r.Tables {
		if len(first) == 0 {
			first = t.States
		}
		if len(t.States) > 0 && !slices.EqualFunc(first, t.States, func(a, b lut.State) bool { return a.Timing() == b.Timing() }) {
			return true
		}
	}
	return false
}

func (dr *draft) selected() *lut.Range { return &dr.Ranges[dr.selection.Range] }

func (dr *draft) table() *lut.Table { return &dr.selected().Tables[dr.selection.Table] }

// timed lists the tables that a timing edit goes to.
func (dr *draft) timed() []int {
	if !dr.linked {
		return []int{dr.selection.Table}
	}
	return dr.withRoom()
}

// withRoom lists the tables that can hold a state.
func (dr *draft) withRoom() (tables []int) {
	for i, shape := range dr.Chip.Tables[dr.selected().Mode] {
		if shape.Capacity > 0 {
			tables = append(tables, i)
		}
	}
	return tables
}

// SetCell reads text into the selected column of the selected state.
func (d *Document) SetCell(text string) error {
	column := Columns(d.Chip(), d.Table().Name)[d.Selection().Column]
	return d.edit("change "+column.Name, func(dr *draft) error { return dr.setCell(dr.selection.State, column, text) })
}

// SetLevel changes the level of a phase of the selected state.
func (d *Document) SetLevel(phase int, level lut.Level) error {
	return d.edit("change "+lut.PhaseField("level", phase), func(dr *draft) error {
		return dr.setCell(dr.selection.State, levelColumn(dr.Chip, dr.table().Name, phase), level.String())
	})
}

func (dr *draft) setCell(state int, column Column, text string) error {
	if state >= len(dr.table().States) {
		return errNoState
	}
	tables := []int{dr.selection.Table}
	switch column.Kind {
	case KindCount:
		tables = dr.timed()
	case KindRate: // no chip has two rates at once
		tables = dr.withRoom()
	case KindLevel, KindFlag:
	}
	for _, t := range tables {
		if states := dr.selected().Tables[t].States; state < len(states) {
			if err := column.set(&states[state], text); err != nil {
				return err
			}
		}
	}
	return nil
}

// row is a state with its mute, so that the two move together.
type row struct {
	lut.State
	muted bool
}

// rearrange changes the list of states in each table that timing edits go to.
func (dr *draft) rearrange(change func([]row) []row) {
	r, muted := dr.selected(), &dr.mutes[dr.selection.Range]
	for _, t := range dr.timed() {
		var rows []row
		for i, s := range r.Tables[t].States {
			rows = append(rows, row{s, muted.has(t, i)})
		}
		r.Tables[t].States, muted[t] = nil, 0
		for i, row := range change(rows) {
			r.Tables[t].States = append(r.Tables[t].States, row.State)
			muted.set(t, i, row.muted)
		}
	}
}

// newStateFrames makes a new state long enough to see and to drag.
const newStateFrames = 10

func (dr *draft) insert(at int, s lut.State) {
	dr.rearrange(func(rows []row) []row {
		if at > len(rows) {
			return rows
		}
		return slices.Insert(rows, at, row{State: s})
	})
}

// InsertState adds a state that drives nothing, after the selection.
func (d *Document) InsertState() error {
	return d.edit("insert state", func(dr *draft) error {
		if !slices.Contains(dr.withRoom(), dr.selection.Table) {
			return NoVCOMTable(dr.Chip)
		}
		_, to := dr.selection.Span()
		at, s := min(to, len(dr.table().States)), lut.NewState(1, lut.Phase{Frames: newStateFrames})
		for _, other := range dr.selected().Tables {
			if !dr.linked && at < len(other.States) { // it shares the rate of the states beside it
				s.Rate = other.States[at].Rate
			}
		}
		dr.insert(at, s)
		dr.selection = dr.selection.OnState(at)
		return nil
	})
}

// editStates runs an edit that needs selected states, given as slice bounds.
func (d *Document) editStates(label string, change func(dr *draft, from, to int)) error {
	return d.edit(label, func(dr *draft) error {
		if len(dr.table().States) == 0 {
			return errNoState
		}
		from, to := dr.selection.Span()
		change(dr, from, to)
		return nil
	})
}

// DuplicateStates repeats the selected states after themselves.
func (d *Document) DuplicateStates() error {
	return d.editStates("duplicate states", func(dr *draft, from, to int) {
		dr.rearrange(func(rows []row) []row {
			if to > len(rows) {
				return rows
			}
			return slices.Concat(rows[:to], rows[from:])
		})
		dr.selection.State += to - from
		dr.selection.Anchor += to - from
	})
}

// DeleteStates removes the selected states.
func (d *Document) DeleteStates() error {
	return d.editStates("remove states", func(dr *draft, from, to int) {
		dr.rearrange(func(rows []row) []row { return slices.Delete(rows, min(from, len(rows)), min(to, len(rows))) })
		dr.selection = dr.selection.OnState(from)
	})
}

// MoveStates moves the selected states one place: -1 is earlier and 1 is later.
func (d *Document) MoveStates(by int) error {
	return d.editStates("move states", func(dr *draft, from, to int) {
		fits := func(length int) bool { return from+by >= 0 && max(to, to+by) <= length }
		if !fits(len(dr.table().States)) {
			return
		}
		dr.rearrange(func(rows []row) []row {
			if !fits(len(rows)) {
				return rows
			}
			moved := slices.Clone(rows[from:to])
			return slices.Insert(slices.Delete(rows, from, to), from+by, moved...)
		})
		dr.selection.State += by
		dr.selection.Anchor += by
	})
}
