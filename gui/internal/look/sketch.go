package look

import (
	"image/color"
	"math"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/lut"
)

// Sketch is a widget that is drawn afresh, from boxes and text, whenever it is
// resized or refreshed. Embed it to add input.
type Sketch struct {
	widget.BaseWidget
	draw  func(*Pen)
	least func() fyne.Size
}

// Extend readies the sketch that is embedded in w.
func (s *Sketch) Extend(w fyne.Widget, draw func(*Pen), least func() fyne.Size) {
	s.draw, s.least = draw, least
	s.ExtendBaseWidget(w)
}

// NewSketch returns a sketch of at least the given size.
func NewSketch(width, height float32, draw func(*Pen)) *Sketch {
	s := &Sketch{}
	s.Extend(s, draw, Fixed(width, height))
	return s
}

// Fixed is a least size that never changes.
func Fixed(width, height float32) func() fyne.Size {
	return func() fyne.Size { return fyne.NewSize(width, height) }
}

// CreateRenderer implements fyne.Widget.
func (s *Sketch) CreateRenderer() fyne.WidgetRenderer { return &sketchRenderer{sketch: s} }

type sketchRenderer struct {
	sketch *Sketch
	pen    Pen
}

func (r *sketchRenderer) Destroy()                     {}
func (r *sketchRenderer) Layout(fyne.Size)             { r.Refresh() }
func (r *sketchRenderer) Objects() []fyne.CanvasObject { return r.pen.objects }
func (r *sketchRenderer) MinSize() fyne.Size           { return r.sketch.least() }

func (r *sketchRenderer) Refresh() {
	p, size := &r.pen, r.sketch.Size()
	p.Palette, p.W, p.H = Colours(), size.Width, size.Height
	p.objects, p.boxes.used, p.texts.used = nil, 0, 0
	p.Fill(Box{W: p.W, H: p.H}, color.Transparent)
	if p.W > 0 && p.H > 0 {
		r.sketch.draw(p)
	}
	canvas.Refresh(p.objects[0]) // any object of the canvas will do to have it painted
}

// Hover follows the pointer for the widget that embeds it.
type Hover struct {
	Pointer *fyne.Position // nil while it is elsewhere
	OnHover func()         // runs when Pointer changes
}

// MouseIn implements desktop.Hoverable.
func (h *Hover) MouseIn(event *desktop.MouseEvent) { h.MouseMoved(event) }

// MouseMoved implements desktop.Hoverable.
func (h *Hover) MouseMoved(event *desktop.MouseEvent) { h.Pointer = &event.Position; h.OnHover() }

// MouseOut implements desktop.Hoverable.
func (h *Hover) MouseOut() { h.Pointer = nil; h.OnHover() }

// Box is a rectangle in a sketch.
type Box struct{ X, Y, W, H float32 }

// Holds reports whether a point lies in the box.
func (b Box) Holds(at fyne.Position) bool {
	return at.X >= b.X && at.X < b.X+b.W && at.Y >= b.Y && at.Y < b.Y+b.H
}

// Inset shrinks the box on all sides.
func (b Box) Inset(x, y float32) Box { return Box{b.X + x, b.Y + y, b.W - 2*x, b.H - 2*y} }

// Centre is the middle of the box.
func (b Box) Centre() fyne.Position { return fyne.NewPos(b.X+b.W/2, b.Y+b.H/2) }

// Pen draws a sketch of size W by H, back to front.
type Pen struct {
	*Palette
	W, H float32

	objects []fyne.CanvasObject
	boxes   pool[canvas.Rectangle]
	texts   pool[canvas.Text]
}

// pool reuses canvas objects, since Fyne keeps a cache entry for each that it has seen.
type pool[T any] struct {
	items []*T
	used  int
}

func (p *pool[T]) next() *T {
	if p.used == len(p.items) {
		p.items = append(p.items, new(T))
	}
	p.used++
	return p.items[p.used-1]
}

func whole(v float32) float32 { return float32(math.Round(float64(v))) }

// Place adds a canvas object of the caller's.
func (p *Pen) Place(o fyne.CanvasObject, b Box) {
	x, y := whole(b.X), whole(b.Y)
	o.Move(fyne.NewPos(x, y))
	o.Resize(fyne.NewSize(max(whole(b.X+b.W)-x, 1), max(whole(b.Y+b.H)-y, 1)))
	p.objects = append(p.objects, o)
}

// Fill paints a box.
func (p *Pen) Fill(b Box, fill color.Color) { p.Round(b, 0, fill, nil) }

// Round paints a box with round corners, and an outline unless stroke is nil.
func (p *Pen) Round(b Box, radius float32, fill, stroke color.Color) {
	r := p.boxes.next()
	r.FillColor, r.StrokeColor, r.CornerRadius, r.StrokeWidth = fill, stroke, min(radius, b.W/2, b.H/2), 0
	if stroke != nil {
		r.StrokeWidth = 1
	}
	p.Place(r, b)
}

// Frame outlines a box, two units thick.
func (p *Pen) Frame(b Box, radius float32, stroke color.Color) {
	p.Round(b, radius, color.Transparent, stroke)
	p.boxes.items[p.boxes.used-1].StrokeWidth = 2
}

// Differs marks a cell that holds something else in what it is compared with.
func (p *Pen) Differs(cell Box) {
	p.Round(cell.Inset(1, 1), 3, Fade(p.Warning, 0x30), nil)
	p.Round(Box{X: cell.X + 1, Y: cell.Y + 1, W: 3, H: cell.H - 2}, 1, p.Warning, nil)
}

// Write puts one line of text in a box, shortened to fit, and returns its width.
func (p *Pen) Write(b Box, font Font, ink color.Color, text string) float32 {
	if text = font.Fit(strings.ReplaceAll(text, "\n", " "), b.W); text == "" {
		return 0
	}
	t := p.texts.next()
	size := t.Size() // most text is what it was in the last drawing
	if t.Text != text || t.TextSize != font.Size || t.TextStyle != font.Style {
		size = fyne.MeasureText(text, font.Size, font.Style)
	}
	t.Text, t.Color, t.TextSize, t.TextStyle = text, ink, font.Size, font.Style
	switch font.Align {
	case fyne.TextAlignCenter:
		b.X += (b.W - size.Width) / 2
	case fyne.TextAlignTrailing:
		b.X += b.W - size.Width
	}
	t.Move(fyne.NewPos(whole(b.X), whole(b.Y+(b.H-size.Height)/2)))
	t.Resize(size)
	p.objects = append(p.objects, t)
	return size.Width
}

// WriteFirst writes the first of the wordings that fits whole, if any does.
func (p *Pen) WriteFirst(b Box, font Font, ink color.Color, wordings ...string) {
	for _, text := range wordings {
		if font.Width(text) <= b.W {
			p.Write(b, font, ink, text)
			return
		}
	}
}

// Tip draws a box of lines beside a point, inside an area. The first is bold.
func (p *Pen) Tip(area Box, at fyne.Position, lines ...string) {
	const line, margin, offset = 16, 7, 14
	box := Box{H: float32(len(lines))*line + margin}
	for _, text := range lines {
		box.W = max(box.W, Small.Bold().Width(text)+2*margin+1)
	}
	if box.X = at.X + offset; box.X+box.W > area.X+area.W {
		box.X = max(at.X-offset-box.W, 0)
	}
	if box.Y = at.Y + offset; box.Y+box.H > area.Y+area.H {
		box.Y = max(at.Y-offset-box.H, 0)
	}
	p.Round(box, 4, p.Raised, p.Muted)
	font := Small.Bold()
	for i, text := range lines {
		p.Write(Box{box.X + margin, box.Y + margin/2 + float32(i)*line, box.W - 2*margin, line}, font, p.Text, text)
		font = Small
	}
}

// BadgeSize is the width and height of a badge.
const BadgeSize = 13

// Worst is the gravest severity among a range's findings, or "" if there are only notes.
func Worst(findings lut.Findings, index int) (severity lut.Severity) {
	for _, f := range findings {
		if f.Place.Range == index && f.Severity != lut.Note && severity != lut.Error {
			severity = f.Severity
		}
	}
	return severity
}

// Severity is the colour of a severity. That of "" is the colour of a pass.
func (p *Palette) Severity(severity lut.Severity) color.RGBA {
	switch severity {
	case lut.Error:
		return p.Error
	case lut.Warning:
		return p.Warning
	case lut.Note:
		return p.Muted
	}
	return p.Good
}

// Badge shows a severity by shape and sign as well as by colour.
func (p *Pen) Badge(x, y float32, severity lut.Severity) {
	box, ink := Box{X: x, Y: y, W: BadgeSize, H: BadgeSize}, p.Severity(severity)
	switch severity {
	case lut.Error:
		p.Round(box, 2, ink, nil)
		p.Write(box, Caption.Centred(), p.OnAccent, "×")
	case lut.Warning:
		p.Round(box, BadgeSize/2.0, ink, nil)
		p.Write(box, Caption.Centred(), p.OnAccent, "!")
	case lut.Note:
		p.Round(box, BadgeSize/2.0, color.Transparent, ink)
		p.Write(box, Caption.Centred(), ink, "i")
	default:
		p.Write(box.Inset(-2, 0), Caption.Centred(), ink, "ok")
	}
}
