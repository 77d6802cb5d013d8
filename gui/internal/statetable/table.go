// Package statetable shows and edits the selected table, or all tables together, a state to a row.
package statetable

import (
	"fmt"
	"image/color"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/field"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// The sizes of rows and columns.
const (
	RowHeight    = 22
	HeaderHeight = 32
	numberWidth  = 40 // the widths of the columns that are no field of a state
	nameWidth    = 44
	muteWidth    = 42
	timeWidth    = 84
	bytesWidth   = 184
)

// Host is what the table asks of the window.
type Host struct {
	Try                       func(error) bool                            // reports a refused edit
	Edit                      func(func(*document.Document) error) func() // makes a command of an edit that moves states
	OnPress, OnHelp, OnReveal func()
}

// Table is drawn, since Fyne's own cannot be edited, and keeps what is typed into a cell itself.
type Table struct {
	look.Sketch
	Content fyne.CanvasObject // the table under its header
	Other   *document.Other   // whose differing cells are marked, or nil
	host    Host
	doc     *document.Document
	typing  *field.Typing
	header  *header
	scroll  *container.Scroll

	all            bool // every table is shown
	rows           []row
	columns        []document.Column // of the selected table
	headed         []document.Column // of the widest table that is shown
	pixelColumns   int               // how many of those the tables but vcom have
	dragFrom       *fyne.Position
	typed          *string // the text of the cell being edited
	refused        bool
	focused, shift bool
}

// New returns the table of a document.
func New(doc *document.Document, typing *field.Typing, host Host) *Table {
	t := &Table{host: host, doc: doc, typing: typing}
	// One row more than the states, which invites another.
	t.Extend(t, t.draw, func() fyne.Size { return fyne.NewSize(0, float32(len(t.rows)+1)*RowHeight) })
	t.header = &header{table: t}
	t.header.Extend(t.header, t.drawHeader, look.Fixed(0, HeaderHeight))
	t.scroll = container.NewVScroll(t)
	t.Content = controls.Tight(t.header, t.scroll)
	return t
}

// Update shows the document, dropping whatever is being typed.
func (t *Table) Update() {
	t.dropTyping()
	t.arrange()
	t.header.Refresh()
	top, room := float32(t.rowOf(t.doc.Selection().State))*RowHeight, t.scroll.Size().Height
	if room > 0 {
		t.scroll.Offset.Y = min(max(t.scroll.Offset.Y, top+RowHeight-room), top)
	}
	t.scroll.Refresh() // which draws the grid
}

// group is the heading over a run of columns.
func group(c document.Column, index int) string {
	switch {
	case c.Kind == document.KindRate:
		return "RATE"
	case c.Kind == document.KindFlag:
		return "FLAGS"
	case strings.HasPrefix(c.Name, "repeat"):
		return "REPEAT"
	}
	return "PHASE " + string(rune('A'+index/2))
}

func (t *Table) startsGroup(column int) bool {
	return column == 0 || column == len(t.headed) || group(t.headed[column], column) != group(t.headed[column-1], column-1)
}

func (t *Table) drawHeader(p *look.Pen) {
	p.Fill(look.Box{W: p.W, H: p.H}, look.Mix(p.Surface, p.Window, 0.6))
	p.Fill(look.Box{Y: p.H - 1, W: p.W, H: 1}, p.Line)
	title := func(x, width float32, font look.Font, text string) {
		p.Write(look.Box{X: x, Y: 15, W: width, H: 15}, font, p.Muted, text)
	}
	title(0, numberWidth, look.Small.Centred(), "State")
	g, other := t.gridAt(p.W), "Show all tables"
	if t.all {
		title(numberWidth, nameWidth, look.Small, "Table")
		other = "Show one table"
	}
	title(g.mute, muteWidth, look.Small.Centred(), "Mute")
	var first look.Box
	for i, column := range t.headed {
		box := g.cell(0, i)
		title(box.X, box.W, look.Small.Centred(), column.Title)
		if t.startsGroup(i) {
			first = box
			p.Fill(look.Box{X: box.X, W: 1, H: p.H}, p.Line)
		}
		if t.startsGroup(i + 1) {
			p.Write(look.Box{X: first.X, Y: 2, W: box.X + box.W - first.X, H: 14}, look.Caption.Centred(), p.Text, group(column, i))
		}
	}
	end := g.cell(0, len(t.headed)).X
	t.header.toggle = look.Box{X: end, Y: 1, W: p.W - end, H: 15}
	p.WriteFirst(t.header.toggle.Inset(8, 0), look.Small.Right(), p.Accent, other, look.Sentence(strings.TrimPrefix(other, "Show ")))
	p.Fill(look.Box{X: end, W: 1, H: p.H}, p.Line)
	title(end, timeWidth-10, look.Small.Right(), "Duration")
	if g.bytes {
		title(end+timeWidth+6, bytesWidth, look.Small, "Bytes")
	}
}

func (t *Table) draw(p *look.Pen) {
	table, selection := t.doc.Table(), t.doc.Selection()
	p.Fill(look.Box{W: p.W, H: p.H}, p.Surface)
	g := t.gridAt(p.W)
	t.drawSelection(p, g)
	registers, _ := codec.EncodeRegisters(t.doc.Chip(), t.doc.PlayedRange()) // a document's ranges are valid
	for i := range t.rows {
		t.drawState(p, g, i)
		t.drawBytes(p, g, i, registers)
	}
	bottom := float32(len(t.rows)) * RowHeight
	for i := range len(t.headed) + 1 {
		if t.startsGroup(i) && bottom > 0 {
			p.Fill(look.Box{X: g.cell(0, i).X, W: 1, H: bottom}, p.Line)
		}
	}
	shape, _ := t.doc.Chip().Table(t.doc.Range().Mode, table.Name)
	used := fmt.Sprintf("%d of %d states used", len(table.States), shape.Capacity)
	if table.Name == chip.TableVCOM && t.doc.Chip().States.SteadyVCOM {
		used = document.NoVCOMTable(t.doc.Chip()).Error()
	}
	line := look.Box{X: 12, Y: bottom, W: p.W - 24, H: RowHeight}
	if len(table.States) < shape.Capacity {
		line.X += p.Write(line, look.Small.Bold(), p.Accent, "+ Add a state") + 12
	}
	p.Write(line, look.Small, p.Muted, used)
	if len(table.States) > 0 {
		t.drawCursor(p, t.Cell(selection.State, selection.Column))
	}
}

func (t *Table) drawSelection(p *look.Pen, g grid) {
	selection := t.doc.Selection()
	from, to := selection.Span()
	left, right := selection.ColumnSpan(len(t.columns))
	for state := from; state < min(to, len(t.doc.Table().States)); state++ {
		box := g.cell(t.rowOf(state), left)
		if box.W *= float32(right - left); !selection.Block {
			box.X, box.W = 0, p.W
		}
		p.Fill(box, p.Selected())
	}
}

// drawHeading names a row, and rules it off from the next.
func (t *Table) drawHeading(p *look.Pen, index int) {
	r, y := t.rows[index], float32(index)*RowHeight
	rule := look.Mix(p.Surface, p.Line, 0.5)
	if t.all && (index+1 == len(t.rows) || t.rows[index+1].state != r.state) {
		rule = p.Muted
	}
	p.Fill(look.Box{Y: y + RowHeight - 1, W: p.W, H: 1}, rule)
	if index == 0 || t.rows[index-1].state != r.state {
		p.Write(look.Box{Y: y, W: numberWidth, H: RowHeight}, look.Body.Bold().Centred(), p.Text, strconv.Itoa(r.state))
	}
	if t.all {
		p.Write(look.Box{X: numberWidth, Y: y, W: nameWidth, H: RowHeight}, look.Body, p.Text, string(t.doc.Range().Tables[r.table].Name))
	}
}

func (t *Table) drawState(p *look.Pen, g grid, index int) {
	r, y := t.rows[index], float32(index)*RowHeight
	table := &t.doc.Range().Tables[r.table]
	s, muted, played := table.States[r.state], t.doc.Muted(r.table, r.state), r.state < len(t.doc.Range().Played(t.doc.Chip(), table))
	t.drawHeading(p, index)
	mute := look.Box{X: g.mute + muteWidth/2 - 7, Y: y + 4, W: 14, H: 14}
	if muted {
		p.Round(mute, 3, p.Warning, nil)
		p.Write(mute, look.Caption.Centred(), p.OnAccent, "M")
	} else {
		p.Round(mute, 3, color.Transparent, look.Mix(p.Line, p.Muted, 0.4))
	}
	for i, column := range t.columnsOf(r.table) {
		phase := document.PhaseOf(t.doc.Chip(), i)
		idle := muted || !played || phase != lut.None && s.Phases[phase].Frames == 0
		box, text, ink := g.cell(index, i), column.Get(s), p.Text
		switch {
		case column.Kind == document.KindRate && s.Rate == 0:
			text, idle = look.Number(t.doc.Range().Value(t.doc.Chip(), chip.KeyRate)), true
		case column.Kind == document.KindRate && !s.Rate.Defined():
			text = "?"
		case column.Kind == document.KindFlag && text == "0":
			idle = true
		}
		if idle {
			ink = look.Mix(p.Surface, p.Muted, 0.75)
		}
		if t.Other.Differs(table, r.state, column) {
			p.Differs(box)
		}
		at := t.doc.Selection().OnState(r.state)
		at.Table, at.Column = r.table, i
		if refusal, refused := t.typing.RefusalAt(field.Spot{Input: t, At: at}); refused {
			p.Frame(box.Inset(1, 1), 3, p.Error)
			p.Write(box, look.Body.Centred(), p.Error, refusal.Text)
		} else if column.Kind == document.KindLevel {
			drawLevel(p, box, s.Phases[phase].Level, idle, ink)
		} else {
			p.Write(box, look.Body.Centred(), ink, text)
		}
	}
	length, ink := words.Count(s.Frames(), "frame"), p.Muted
	switch rate := t.doc.Range().RateOf(s); {
	case !played && s.Frames() > 0:
		length, ink = "not played", p.Warning
	case rate.Defined():
		length = look.Time(t.doc.Chip(), t.doc.Range(), lut.FrameTime(s.Frames(), rate))
	}
	p.Write(look.Box{X: g.cell(index, len(t.headed)).X, Y: y, W: timeWidth - 10, H: RowHeight}, look.Body.Right(), ink, length)
}

func drawLevel(p *look.Pen, box look.Box, level lut.Level, idle bool, ink color.RGBA) {
	font := look.Small.Centred()
	if !idle && level != lut.Ground {
		font = font.Bold()
		p.Round(box.Inset(max(box.W/2-23, 2), 3), 4, look.Mix(p.Surface, p.Level(level), 0.3), p.Level(level))
	}
	p.Write(box, font, ink, strings.ToUpper(level.String()))
}

func (t *Table) drawBytes(p *look.Pen, g grid, index int, registers codec.Registers) {
	if !g.bytes {
		return
	}
	r := t.rows[index]
	command, offsets := codec.StateBytes(t.doc.Chip(), t.doc.Range().Mode, t.doc.Range().Tables[r.table].Name, r.state)
	if registers[command] == nil { // a table that the driver never sends
		return
	}
	data := make([]byte, len(offsets))
	for i, offset := range offsets {
		data[i] = registers[command][offset]
	}
	box := g.cell(index, len(t.headed))
	box.X, box.W = box.X+timeWidth+6, bytesWidth
	p.Write(box, look.Mono, p.Muted, fmt.Sprintf("% X", data))
}

func (t *Table) drawCursor(p *look.Pen, box look.Box) {
	ink := p.Accent
	switch {
	case t.refused:
		ink = p.Error
	case !t.focused:
		ink = look.Mix(p.Surface, p.Accent, 0.5)
	}
	if t.typed != nil {
		p.Fill(box, p.Surface)
		width := p.Write(box.Inset(3, 0), look.Body.Centred(), p.Text, *t.typed)
		p.Fill(look.Box{X: box.X + (box.W+width)/2 + 1, Y: box.Y + 4, W: 1, H: box.H - 8}, p.Text)
	}
	p.Frame(box, 3, ink)
}
