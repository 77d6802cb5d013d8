// Package registerview shows the selected range as the registers that a driver writes.
package registerview

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// hexWidth is the room that one byte takes in a line of hex.
func hexWidth() float32 { return look.Mono.Width("00 00 00 00 00 00 00 00 00 00 ") / 10 }

// View shows the selected range as the bytes that a driver sends, with the
// selected states lit up.
type View struct {
	look.Sketch
	doc    *document.Document
	Scroll *container.Scroll
	lines  []registerLine
	height float32
}

// registerLine is a run of one register's bytes, as it was last drawn.
type registerLine struct {
	command byte
	offset  int
	data    []byte
	box     look.Box
}

// New returns the view of a document.
func New(doc *document.Document) *View {
	v := &View{doc: doc}
	v.Extend(v, v.draw, func() fyne.Size { return fyne.NewSize(0, v.height) })
	v.Scroll = container.NewVScroll(v)
	return v
}

// Update shows the document.
func (v *View) Update() { v.Scroll.Refresh() }

// tableFold says how to fold a table register so that it reads as in a driver: a
// state to a line and a table to a block, where the format keeps those together.
func tableFold(c *chip.Chip, mode chip.Mode, register chip.Register) (perLine, perBlock int) {
	shapes := c.Tables[mode]
	if shapes[0].Capacity == 0 {
		shapes = shapes[1:]
	}
	_, offsets := codec.StateBytes(c, mode, shapes[0].Name, 0)
	switch {
	case c.Format == chip.PhaseBlock, c.Format == chip.PhasePairBlock: // each byte of levels has all tables
		return 10, register.Size
	case c.States.SharedTiming:
		return shapes[0].Capacity, shapes[0].Capacity * len(shapes)
	case shapes[0].Command == shapes[1].Command:
		return len(offsets), len(offsets) * shapes[0].Capacity
	}
	return len(offsets), register.Size
}

func (v *View) draw(p *look.Pen) {
	const margin, gap, title = 12, 14, 19
	c, r := v.doc.Chip(), v.doc.PlayedRange()
	registers, _ := codec.EncodeRegisters(c, r) // a document's ranges are valid
	p.Fill(look.Box{W: p.W, H: p.H}, p.Surface)
	v.lines, v.height = v.lines[:0], 0
	at := fyne.NewPos(margin, 6)
	// A block has the bytes from offset to end, as far as they are sent.
	block := func(register chip.Register, name string, offset, end, perLine int) (bottom float32) {
		sent := registers[register.Command]
		data := sent[min(offset, len(sent)):min(end, len(sent))]
		width := float32(perLine) * hexWidth()
		p.Write(look.Box{X: at.X, Y: at.Y, W: max(width+gap, 130), H: title}, look.Small.Bold(), p.Text, name)
		bottom = at.Y + title
		for line := range slices.Chunk(data, perLine) {
			v.lines = append(v.lines, registerLine{register.Command, offset, line, look.Box{X: at.X, Y: bottom, W: width, H: look.HexLine}})
			offset, bottom = offset+len(line), bottom+look.HexLine
		}
		if len(sent) < end {
			text := "not sent"
			if len(data) > 0 {
				text = "the rest is not sent"
			}
			p.Write(look.Box{X: at.X, Y: bottom, W: 130, H: look.HexLine}, look.Small, p.Muted, text)
			bottom += look.HexLine
		}
		v.height = max(v.height, bottom+6)
		return bottom
	}
	firstTable := float32(150)
	for _, register := range c.Registers {
		if register.Reset != nil {
			firstTable = max(firstTable, margin+float32(register.Size)*hexWidth()+gap)
			at.Y = block(register, fmt.Sprintf("0x%02X %s", register.Command, register.Name), 0, register.Size, register.Size)
		}
	}
	at = fyne.NewPos(firstTable, 6)
	var bottom float32 // of the tables so far
	for _, register := range c.Registers {
		if register.Reset != nil {
			continue
		}
		perLine, perBlock := tableFold(c, r.Mode, register)
		for offset := 0; offset < register.Size; offset += perBlock {
			name := fmt.Sprintf("0x%02X %s", register.Command, register.Name)
			if offset > 0 {
				name = fmt.Sprintf("from byte %d", offset)
			}
			width := float32(perLine)*hexWidth() + gap
			if at.X+width > p.W && at.X > firstTable {
				at = fyne.NewPos(firstTable, bottom+6)
			}
			bottom = max(bottom, block(register, name, offset, min(offset+perBlock, register.Size), perLine))
			at.X += width
		}
	}
	v.drawLines(p)
}

func (v *View) drawLines(p *look.Pen) {
	from, to := v.doc.Selection().Span()
	for state := from; state < to; state++ {
		command, offsets := codec.StateBytes(v.doc.Chip(), v.doc.Range().Mode, v.doc.Table().Name, state)
		for _, offset := range offsets {
			p.Fill(v.byteBox(command, offset), look.Mix(p.Surface, p.Accent, 0.35))
		}
	}
	for _, line := range v.lines {
		ink := p.Text
		if slices.Max(line.data) == 0 {
			ink = p.Muted
		}
		p.Write(line.box, look.Mono, ink, fmt.Sprintf("% X", line.data))
	}
}

func (v *View) byteBox(command byte, offset int) look.Box {
	width := hexWidth()
	for _, line := range v.lines {
		if n := offset - line.offset; line.command == command && n >= 0 && n < len(line.data) {
			return look.Box{X: line.box.X + (float32(n)-1.0/6)*width, Y: line.box.Y, W: width, H: look.HexLine}
		}
	}
	return look.Box{}
}

// Tapped selects the state that a byte belongs to.
func (v *View) Tapped(event *fyne.PointEvent) {
	r, selection := v.doc.Range(), v.doc.Selection()
	for n := range r.Tables {
		table := (v.doc.Selection().Table + n) % len(r.Tables) // shared bytes go to the selected table
		for state := range r.Tables[table].States {
			command, offsets := codec.StateBytes(v.doc.Chip(), r.Mode, r.Tables[table].Name, state)
			if slices.ContainsFunc(offsets, func(offset int) bool { return v.byteBox(command, offset).Holds(event.Position) }) {
				selection.Table = table
				v.doc.Select(selection.OnState(state))
				return
			}
		}
	}
}
