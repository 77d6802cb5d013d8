package document

import (
	"slices"

	"github.com/lutstudio/lutstudio/lut"
)

// Selection is the place being worked on. State and Anchor are the two ends of
// a run of states; in an empty table both are 0.
type Selection struct {
	Range, Table  int
	State, Anchor int
	Column        int // an index into Columns
	// Block narrows the run of states to the columns from AnchorColumn to Column.
	Block        bool
	AnchorColumn int
}

// Span gives the selected states as slice bounds.
func (s Selection) Span() (from, to int) { return min(s.State, s.Anchor), max(s.State, s.Anchor) + 1 }

// OnState moves the selection to one state.
func (s Selection) OnState(state int) Selection {
	s.State, s.Anchor, s.Block, s.AnchorColumn = state, state, false, 0
	return s
}

// OnPhase moves the selection to the frame count of phase 0 to 3.
func (s Selection) OnPhase(phase int) Selection {
	s.Column = 2*phase + 1
	return s
}

func (s Selection) within(p *lut.Project) Selection {
	clamp := func(index, length int) int { return max(min(index, length-1), 0) }
	s.Range = clamp(s.Range, len(p.Ranges))
	tables := p.Ranges[s.Range].Tables
	s.Table = clamp(s.Table, len(tables))
	table := tables[s.Table]
	s.State, s.Anchor = clamp(s.State, len(table.States)), clamp(s.Anchor, len(table.States))
	columns := len(Columns(p.Chip, table.Name))
	s.Column, s.AnchorColumn = clamp(s.Column, columns), clamp(s.AnchorColumn, columns)
	return s
}

// Selection returns the place being worked on.
func (d *Document) Selection() Selection { return d.now.selection }

// Range is the selected range. Treat it as read-only.
func (d *Document) Range() *lut.Range { return &d.now.project.Ranges[d.now.selection.Range] }

// PlayedRange is the selected range with its muted states grounded.
func (d *Document) PlayedRange() *lut.Range { return &d.played.Ranges[d.now.selection.Range] }

// Table is the selected table. Treat it as read-only.
func (d *Document) Table() *lut.Table { return &d.Range().Tables[d.now.selection.Table] }

// Select moves the selection, as near to s as the project allows.
func (d *Document) Select(s Selection) {
	if s = s.within(d.now.project); s != d.now.selection && d.gesture == nil {
		d.now.selection = s
		d.notify()
	}
}

// SelectRange moves the selection to another range.
func (d *Document) SelectRange(index int) {
	s := d.now.selection
	s.Range = index
	d.Select(s.OnState(s.State))
}

// SelectTable moves the selection to another table.
func (d *Document) SelectTable(index int) {
	s := d.now.selection
	s.Table = index
	d.Select(s.OnState(s.State))
}

// GoTo selects as much of a place as it names.
func (d *Document) GoTo(at lut.Place) {
	s := d.now.selection
	if at.Range != lut.None {
		s.Range = at.Range
	}
	s = s.within(d.now.project)
	tables := d.now.project.Ranges[s.Range].Tables
	if i := slices.IndexFunc(tables, func(t lut.Table) bool { return t.Name == at.Table }); i >= 0 {
		s.Table = i
	}
	if at.State != lut.None {
		s = s.OnState(at.State)
	}
	if i := columnIndex(Columns(d.Chip(), tables[s.Table].Name), at.Field); i >= 0 {
		s.Column = i
	}
	d.Select(s)
}
