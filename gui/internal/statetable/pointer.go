package statetable

import (
	"fyne.io/fyne/v2"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// header has the titles of the columns, and the switch between one table and all.
type header struct {
	look.Sketch
	table  *Table
	toggle look.Box
}

// Tapped implements fyne.Tappable.
func (h *header) Tapped(event *fyne.PointEvent) {
	if h.table.host.OnPress(); h.toggle.Holds(event.Position) {
		h.table.ToggleAll()
	}
}

// Tapped selects a cell, or acts on one that is selected.
func (t *Table) Tapped(event *fyne.PointEvent) {
	at := event.Position
	t.host.OnPress()
	was, index := t.doc.Selection(), int(at.Y/RowHeight)
	switch {
	case index == len(t.rows):
		t.doc.Select(was.OnState(len(t.doc.Table().States)))
		t.host.Edit((*document.Document).InsertState)()
		return
	case index > len(t.rows):
		return
	}
	g := t.gridAt(t.Size().Width)
	r, column := t.nearest(at)
	to, box := was.OnState(r.state), g.cell(index, column)
	if to.Table = r.table; box.Holds(at) {
		to.Column = column
	}
	if t.shift && to.Table == was.Table {
		to.Anchor = was.Anchor
	}
	t.doc.Select(to)
	switch text, _ := t.text(); {
	case at.X >= g.mute && at.X < g.first:
		t.host.Try(t.doc.ToggleMute())
	case box.Holds(at) && to == was && t.column().Choices != nil:
		controls.Pick(t, fyne.NewPos(box.X, box.Y+box.H), t.column().Choices, "", text, func(choice string) {
			t.setTyped(choice)
			t.Commit()
		})
	}
}

// Dragged selects a block of cells in the table where it began, or whole states from their numbers.
func (t *Table) Dragged(event *fyne.DragEvent) {
	if len(t.rows) == 0 {
		return
	}
	if t.dragFrom == nil {
		t.host.OnPress()
		t.dragFrom = new(event.Position.Subtract(event.Dragged))
	}
	first, firstColumn := t.nearest(*t.dragFrom)
	last, column := t.nearest(event.Position)
	to := document.Selection{Range: t.doc.Selection().Range, Table: first.table, State: last.state, Anchor: first.state, Column: column}
	if t.dragFrom.X >= t.gridAt(t.Size().Width).first && (last.state != first.state || column != firstColumn) {
		to.Block, to.AnchorColumn = true, firstColumn
	}
	t.doc.Select(to)
}

// DragEnd implements fyne.Draggable.
func (t *Table) DragEnd() { t.dragFrom = nil }
