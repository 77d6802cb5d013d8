package gui

import (
	"fmt"
	"image/color"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	gridRow    = 22
	gridHeader = 32
	gridNumber = 40 // the widths of the columns that are no field of a state
	gridMute   = 42
	gridTime   = 84
	gridBytes  = 184
)

// grid is the state table: the selected table, a state to a row. Fyne's own table
// cannot be edited, so this one is drawn, and keeps what is typed into a cell itself.
type grid struct {
	look.Sketch
	editor  *editor
	content fyne.CanvasObject
	header  *look.Sketch
	scroll  *container.Scroll

	columns        []document.Column
	typed          *string // the text of the cell being edited
	refused        bool
	focused, shift bool
}

func newGrid(e *editor) *grid {
	g := &grid{editor: e}
	g.Draw = g.draw
	// One row more than the states, which invites another.
	g.Least = func() fyne.Size { return fyne.NewSize(0, float32(len(e.doc.Table().States)+1)*gridRow) }
	g.ExtendBaseWidget(g)
	g.header = look.NewSketch(0, gridHeader, g.drawHeader)
	g.scroll = container.NewVScroll(g)
	g.content = container.New(tight{}, g.header, g.scroll)
	return g
}

func (g *grid) refresh() {
	doc := g.editor.doc
	g.dropTyping()
	g.columns = document.Columns(doc.Chip(), doc.Table().Name)
	g.header.Refresh()
	top, room := float32(doc.Selection().State)*gridRow, g.scroll.Size().Height
	if room > 0 {
		g.scroll.Offset.Y = min(max(g.scroll.Offset.Y, top+gridRow-room), top)
	}
	g.scroll.Refresh() // which draws the grid
}

// columnWidth shares out the room. The bytes show only where enough is left.
func (g *grid) columnWidth() (width float32, bytes bool) {
	const narrowest, widest = 54, 84
	room, count := g.Size().Width-gridNumber-gridMute-gridTime, float32(len(g.columns))
	if bytes = (room-gridBytes)/count >= narrowest; bytes {
		room -= gridBytes
	}
	return min(room/count, widest), bytes
}

// cell is the box of a field. The column after the last is the state's time.
func (g *grid) cell(state, column int) look.Box {
	width, _ := g.columnWidth()
	return look.Box{X: gridNumber + gridMute + float32(column)*width, Y: float32(state) * gridRow, W: width, H: gridRow}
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

func (g *grid) startsGroup(column int) bool {
	return column == 0 || column == len(g.columns) || group(g.columns[column], column) != group(g.columns[column-1], column-1)
}

func (g *grid) drawHeader(p *look.Pen) {
	p.Fill(look.Box{W: p.W, H: p.H}, look.Mix(p.Surface, p.Window, 0.6))
	p.Fill(look.Box{Y: p.H - 1, W: p.W, H: 1}, p.Line)
	title := func(x, width float32, font look.Font, text string) {
		p.Write(look.Box{X: x, Y: 15, W: width, H: 15}, font, p.Muted, text)
	}
	title(0, gridNumber, look.Small.Centred(), "State")
	title(gridNumber, gridMute, look.Small.Centred(), "Mute")
	var first look.Box
	for i, column := range g.columns {
		box := g.cell(0, i)
		title(box.X, box.W, look.Small.Centred(), column.Title)
		if g.startsGroup(i) {
			first = box
			p.Fill(look.Box{X: box.X, W: 1, H: p.H}, p.Line)
		}
		if g.startsGroup(i + 1) {
			p.Write(look.Box{X: first.X, Y: 2, W: box.X + box.W - first.X, H: 14}, look.Caption.Centred(), p.Text, group(column, i))
		}
	}
	end := g.cell(0, len(g.columns)).X
	p.Fill(look.Box{X: end, W: 1, H: p.H}, p.Line)
	title(end, gridTime-10, look.Small.Right(), "Duration")
	if _, bytes := g.columnWidth(); bytes {
		title(end+gridTime+6, gridBytes, look.Small, "Bytes")
	}
}

func (g *grid) draw(p *look.Pen) {
	doc := g.editor.doc
	table, selection := doc.Table(), doc.Selection()
	p.Fill(look.Box{W: p.W, H: p.H}, p.Surface)
	if from, to := selection.Span(); len(table.States) > 0 {
		p.Fill(look.Box{Y: float32(from) * gridRow, W: p.W, H: float32(to-from) * gridRow}, p.Selected())
	}
	registers, _ := codec.EncodeRegisters(doc.Chip(), doc.PlayedRange()) // a document's ranges are valid
	played := len(doc.Range().Played(doc.Chip(), table))
	for i := range table.States {
		g.drawState(p, i, i < played)
		g.drawBytes(p, i, registers)
	}
	bottom := float32(len(table.States)) * gridRow
	for i := range len(g.columns) + 1 {
		if g.startsGroup(i) && bottom > 0 {
			p.Fill(look.Box{X: g.cell(0, i).X, W: 1, H: bottom}, p.Line)
		}
	}
	shape, _ := doc.Chip().Table(doc.Range().Mode, table.Name)
	used := fmt.Sprintf("%d of %d states used", len(table.States), shape.Capacity)
	line := look.Box{X: 12, Y: bottom, W: p.W - 24, H: gridRow}
	if len(table.States) < shape.Capacity {
		line.X += p.Write(line, look.Small.Bold(), p.Accent, "+ Add a state") + 12
	}
	p.Write(line, look.Small, p.Muted, used)
	if len(table.States) > 0 {
		g.drawCursor(p, g.cell(selection.State, selection.Column))
	}
}

func (g *grid) drawState(p *look.Pen, index int, played bool) {
	doc := g.editor.doc
	s, muted, y := doc.Table().States[index], doc.Muted(doc.Selection().Table, index), float32(index)*gridRow
	p.Fill(look.Box{Y: y + gridRow - 1, W: p.W, H: 1}, look.Mix(p.Surface, p.Line, 0.5))
	p.Write(look.Box{Y: y, W: gridNumber, H: gridRow}, look.Body.Bold().Centred(), p.Text, strconv.Itoa(index))
	mute := look.Box{X: gridNumber + gridMute/2 - 7, Y: y + 4, W: 14, H: 14}
	if muted {
		p.Round(mute, 3, p.Warning, nil)
		p.Write(mute, look.Caption.Centred(), p.OnAccent, "M")
	} else {
		p.Round(mute, 3, color.Transparent, look.Mix(p.Line, p.Muted, 0.4))
	}
	for i, column := range g.columns {
		phase := document.Selection{Column: i}.Phase()
		idle := muted || !played || phase != lut.None && s.Phases[phase].Frames == 0
		box, text, ink := g.cell(index, i), column.Get(s), p.Text
		switch {
		case column.Kind == document.KindRate:
			if text = shown(s.Rate); s.Rate == 0 {
				text, idle = look.Number(doc.Range().Value(doc.Chip(), chip.KeyRate)), true
			}
		case column.Kind == document.KindFlag && text == "0":
			idle = true
		}
		if idle {
			ink = look.Mix(p.Surface, p.Muted, 0.75)
		}
		at := doc.Selection()
		at.State, at.Anchor, at.Column = index, index, i
		if r, refused := g.editor.refusalAt(spot{g, at}); refused {
			p.Frame(box.Inset(1, 1), 3, p.Error)
			p.Write(box, look.Body.Centred(), p.Error, r.text)
		} else if column.Kind == document.KindLevel {
			drawLevel(p, box, s.Phases[phase].Level, idle, ink)
		} else {
			p.Write(box, look.Body.Centred(), ink, text)
		}
	}
	length, ink := words.Count(s.Frames(), "frame"), p.Muted
	switch rate := doc.Range().RateOf(s); {
	case !played && s.Frames() > 0:
		length, ink = "not played", p.Warning
	case rate.Defined():
		length = look.Time(doc.Chip(), doc.Range(), lut.FrameTime(s.Frames(), rate))
	}
	p.Write(look.Box{X: g.cell(index, len(g.columns)).X, Y: y, W: gridTime - 10, H: gridRow}, look.Body.Right(), ink, length)
}

func drawLevel(p *look.Pen, box look.Box, level lut.Level, idle bool, ink color.RGBA) {
	font := look.Small.Centred()
	if !idle && level != lut.Ground {
		font = font.Bold()
		p.Round(box.Inset(max(box.W/2-23, 2), 3), 4, look.Mix(p.Surface, p.Level(level), 0.3), p.Level(level))
	}
	p.Write(box, font, ink, strings.ToUpper(level.String()))
}

func (g *grid) drawBytes(p *look.Pen, state int, registers codec.Registers) {
	if _, bytes := g.columnWidth(); !bytes {
		return
	}
	doc := g.editor.doc
	command, offsets := codec.StateBytes(doc.Chip(), doc.Range().Mode, doc.Table().Name, state)
	if registers[command] == nil { // a table that the driver never sends
		return
	}
	data := make([]byte, len(offsets))
	for i, offset := range offsets {
		data[i] = registers[command][offset]
	}
	box := g.cell(state, len(g.columns))
	box.X, box.W = box.X+gridTime+6, gridBytes
	p.Write(box, look.Mono, p.Muted, fmt.Sprintf("% X", data))
}

func (g *grid) drawCursor(p *look.Pen, box look.Box) {
	ink := p.Accent
	switch {
	case g.refused:
		ink = p.Error
	case !g.focused:
		ink = look.Mix(p.Surface, p.Accent, 0.5)
	}
	if g.typed != nil {
		p.Fill(box, p.Surface)
		width := p.Write(box.Inset(3, 0), look.Body.Centred(), p.Text, *g.typed)
		p.Fill(look.Box{X: box.X + (box.W+width)/2 + 1, Y: box.Y + 4, W: 1, H: box.H - 8}, p.Text)
	}
	p.Frame(box, 3, ink)
}

// shown is a state's own rate, where a question mark stands for an undefined code.
func shown(rate chip.Millihertz) string {
	if !rate.Defined() {
		return "?"
	}
	return rate.Number()
}
