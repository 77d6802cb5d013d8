package statetable

import (
	"slices"

	"fyne.io/fyne/v2"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// row is one state of one table.
type row struct{ table, state int }

// ToggleAll changes between the selected table alone, and all tables state by state.
func (t *Table) ToggleAll() {
	t.typing.Finish()
	t.all = !t.all
	t.Update()
}

// arrange lists the rows and the columns.
func (t *Table) arrange() {
	c, tables, selected := t.doc.Chip(), t.doc.Range().Tables, t.doc.Selection().Table
	t.columns = document.Columns(c, tables[selected].Name)
	t.headed, t.pixelColumns, t.rows = t.columns, len(t.columns), nil
	if t.all {
		t.headed, t.pixelColumns = document.Columns(c, chip.TableVCOM), len(document.Columns(c, chip.TableWhite))
	}
	for table := range tables {
		for state := range tables[table].States {
			if t.all || table == selected {
				t.rows = append(t.rows, row{table, state})
			}
		}
	}
	slices.SortStableFunc(t.rows, func(a, b row) int { return a.state - b.state })
}

// columnsOf lists the cells that a table's rows have. Only vcom has flags.
func (t *Table) columnsOf(table int) []document.Column {
	if t.doc.Range().Tables[table].Name == chip.TableVCOM {
		return t.headed
	}
	return t.headed[:t.pixelColumns]
}

// rowOf finds a state of the selected table. One that it lacks lies after the last row.
func (t *Table) rowOf(state int) int {
	if i := slices.Index(t.rows, row{t.doc.Selection().Table, state}); i >= 0 {
		return i
	}
	return len(t.rows)
}

// grid is where the columns lie at one width. The header makes its own, as it is resized before the rows.
type grid struct {
	mute, first float32 // where the mutes and the cells start
	width       float32 // of a cell
	bytes       bool    // enough is left to show them
}

func (t *Table) gridAt(width float32) grid {
	const narrowest, widest = 54, 84
	g := grid{mute: numberWidth}
	if t.all {
		g.mute += nameWidth
	}
	g.first = g.mute + muteWidth
	room, count := width-g.first-timeWidth, float32(len(t.headed))
	if g.bytes = (room-bytesWidth)/count >= narrowest; g.bytes {
		room -= bytesWidth
	}
	g.width = min(room/count, widest)
	return g
}

func (g grid) cell(row, column int) look.Box {
	return look.Box{X: g.first + float32(column)*g.width, Y: float32(row) * RowHeight, W: g.width, H: RowHeight}
}

// Cell is the box of a field of the selected table. The column after the last is the state's time.
func (t *Table) Cell(state, column int) look.Box {
	return t.gridAt(t.Size().Width).cell(t.rowOf(state), column)
}

// nearest is the cell closest to a point, in a table that has rows.
func (t *Table) nearest(at fyne.Position) (r row, column int) {
	g := t.gridAt(t.Size().Width)
	r = t.rows[min(max(int(at.Y/RowHeight), 0), len(t.rows)-1)]
	return r, min(max(int((at.X-g.first)/g.width), 0), len(t.columnsOf(r.table))-1)
}
