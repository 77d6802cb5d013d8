package gui

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	stripMargin = 8
	stripAxis   = 20 // the height of the °C axis
	stripGrip   = 5  // how near to a boundary the pointer takes hold of it
)

// strip shows the ranges over a °C axis. Ranges that overlap go in rows.
type strip struct {
	look.Sketch
	editor *editor
	doc    *document.Document

	sensor        *chip.Temperature // to mark on the axis
	axis          temperatureAxis   // which stands still in a drag
	rows          []int             // of each range
	boxes         []look.Box
	held, hovered *grip
	dragging      bool
}

// grip is a bound that the pointer can move.
type grip struct {
	index int
	side  document.Side
}

func newStrip(e *editor) *strip {
	s := &strip{editor: e, doc: e.doc}
	s.Draw = s.draw
	s.Least = func() fyne.Size {
		return fyne.NewSize(0, stripAxis+min(max(42, 23*float32(s.rowCount())), 96))
	}
	s.ExtendBaseWidget(s)
	return s
}

func (s *strip) refresh() {
	if p := s.doc.Project(); !s.dragging {
		s.axis = newTemperatureAxis(p)
		s.rows = packRows(p.Ranges)
	}
	s.Refresh()
}

func (s *strip) rowCount() int { return slices.Max(append([]int{0}, s.rows...)) + 1 }

// span is where the axis lies. Chips with a mode per range have it named on the left.
func (s *strip) span() (left, width float32) {
	const modeWidth = 26
	if left = stripMargin; !document.Adjoining(s.doc.Chip()) {
		left += modeWidth
	}
	return left, s.Size().Width - left - stripMargin
}

func (s *strip) x(t chip.Temperature) float32 {
	left, width := s.span()
	return left + float32(s.axis.share(t))*width
}

// degreeAt is the whole degree nearest to a place.
func (s *strip) degreeAt(x float32) chip.Temperature {
	left, width := s.span()
	return chip.Temperature(math.Round(s.axis.celsiusAt(float64((x-left)/width)))) * chip.Degree
}

func (s *strip) draw(p *look.Pen) {
	project := s.doc.Played()
	axis := p.H - stripAxis
	height := axis / float32(s.rowCount())
	s.boxes = s.boxes[:0]
	for i, row := range s.rows {
		r := &project.Ranges[i]
		left, right := s.x(r.Above), s.x(r.UpTo)
		s.boxes = append(s.boxes, look.Box{X: left, Y: float32(row) * height, W: max(right-left, 2*stripGrip), H: height})
		s.drawRange(p, s.boxes[i].Inset(1, 1), i, r)
		if slices.Index(s.rows, row) == i && height >= look.SmallSize && !document.Adjoining(project.Chip) {
			p.Write(look.Box{X: stripMargin, Y: s.boxes[i].Y, W: 26, H: height}, look.Small, p.Muted, string(r.Mode))
		}
	}
	s.drawAxis(p, project)
	if s.sensor != nil {
		p.Round(look.Box{X: s.x(*s.sensor) - 4, Y: axis - 4, W: 9, H: 9}, 4.5, p.Accent, p.Window)
	}
}

// drawAxis labels the selected range's bounds, then the other bounds and round
// temperatures as far as there is room. A line marks the panel's rated span.
func (s *strip) drawAxis(p *look.Pen, project *lut.Project) {
	top, selected := p.H-stripAxis+1, s.doc.Range()
	var taken []look.Box
	label := func(t chip.Temperature, font look.Font, ink color.RGBA) {
		x, width := s.x(t), font.Width(t.String())+8
		box := look.Box{X: x - width/2, Y: top + 4, W: width, H: 14}
		overlaps := func(other look.Box) bool { return box.X < other.X+other.W && other.X < box.X+box.W }
		if !t.Open() && box.X >= 0 && box.X+box.W <= p.W && !slices.ContainsFunc(taken, overlaps) {
			taken = append(taken, box)
			p.Fill(look.Box{X: x - 0.5, Y: top, W: 1, H: 4}, ink)
			p.Write(box, font.Centred(), ink, t.String())
		}
	}
	label(selected.Above, look.Small.Bold(), p.Accent)
	label(selected.UpTo, look.Small.Bold(), p.Accent)
	for i := range project.Ranges {
		label(project.Ranges[i].Above, look.Small, p.Muted)
		label(project.Ranges[i].UpTo, look.Small, p.Muted)
	}
	coldest, warmest := s.axis.celsiusAt(0), s.axis.celsiusAt(1)
	step := max(look.Step((warmest-coldest)/12), 1)
	for t := math.Ceil(coldest/step) * step; t <= warmest; t += step {
		label(chip.Temperature(t)*chip.Degree, look.Small, p.Muted)
	}
	if panel := project.Panel; panel != nil {
		left := s.x(panel.Coldest)
		p.Fill(look.Box{X: left, Y: top, W: s.x(panel.Warmest) - left, H: 1}, p.Muted)
	}
}

func (s *strip) drawRange(p *look.Pen, box look.Box, index int, r *lut.Range) {
	doc := s.doc
	if index == doc.Selection().Range {
		p.Round(box, 4, p.Selected(), nil)
		p.Frame(box, 4, p.Accent)
	} else {
		p.Round(box, 4, p.Surface, p.Line)
	}
	name, length, severity := strconv.Itoa(index), look.Length(doc.Chip(), r), worst(s.editor.findings, index)
	about := ""
	if r.Name != "" {
		about += " · " + r.Name
	}
	if r.Backup != 0 {
		about += fmt.Sprintf(" · backup %d", r.Backup)
	}
	const twoLines, roomy = 34, 44
	line := box.Inset(min(max((box.W-14)/2, 0), 5), 0)
	if box.H >= twoLines {
		line.Y, line.H = box.Y+2, box.H/2-2
		p.WriteFirst(look.Box{X: line.X, Y: line.Y + line.H, W: line.W + 3, H: line.H}, look.Small, p.Muted, length+" · "+look.Value(r.Value(doc.Chip(), chip.KeyRate)), length)
		length = ""
	} else {
		length = " · " + length
	}
	// A range that passes gives up its badge before its length.
	switch {
	case box.W >= roomy && box.H > badgeSize && (severity != "" || look.Small.Bold().Width(name+length)+badgeSize+2 <= line.W):
		line.W -= badgeSize + 2
		drawBadge(p, fyne.NewPos(line.X+line.W+2, line.Y+(line.H-badgeSize)/2), severity)
	case severity != "":
		p.Fill(look.Box{X: box.X + 2, Y: box.Y + box.H - 4, W: box.W - 4, H: 2}, severityColour(p.Palette, severity))
	}
	if box.H >= look.SmallSize {
		p.WriteFirst(line, look.Small.Bold(), p.Text, "Range "+name+about+length, name+about+length, name+length, name)
	}
}

func (s *strip) rangeAt(at fyne.Position) int {
	for i, box := range slices.Backward(s.boxes) {
		if box.Holds(at) {
			return i
		}
	}
	return lut.None
}

func (s *strip) gripAt(at fyne.Position) *grip {
	doc := s.doc
	index := s.rangeAt(at)
	if index == lut.None {
		return nil
	}
	for _, side := range []document.Side{document.Above, document.UpTo} {
		t := *side.Of(&doc.Project().Ranges[index])
		if !t.Open() && doc.Movable(index, side) && math.Abs(float64(s.x(t)-at.X)) <= stripGrip {
			return &grip{index, side}
		}
	}
	return nil
}

func (s *strip) Tapped(event *fyne.PointEvent) {
	s.editor.leaveField()
	if index := s.rangeAt(event.Position); index != lut.None {
		s.doc.SelectRange(index)
	}
}

func (s *strip) Dragged(event *fyne.DragEvent) {
	doc := s.doc
	if !s.dragging {
		s.editor.leaveField()
		s.held = s.gripAt(event.Position.Subtract(event.Dragged))
		s.dragging = true
		doc.BeginGesture()
	}
	if s.held == nil {
		return
	}
	if s.editor.try(doc.SetBound(s.held.index, s.held.side, s.degreeAt(event.Position.X), true)) {
		s.describe(s.held.index)
	}
}

func (s *strip) DragEnd() {
	s.dragging, s.held = false, nil
	s.doc.EndGesture()
	s.refresh()
}

func (s *strip) describe(index int) {
	doc := s.doc
	r := &doc.Played().Ranges[index]
	s.editor.say(fmt.Sprintf("Range %d: %s, mode %s, %s at %s",
		index, look.Bounds(r), r.Mode, look.Length(doc.Chip(), r), look.Value(r.Value(doc.Chip(), chip.KeyRate))))
}

func (s *strip) MouseIn(event *desktop.MouseEvent) { s.MouseMoved(event) }
func (s *strip) MouseOut()                         { s.hovered = nil }

func (s *strip) MouseMoved(event *desktop.MouseEvent) {
	s.hovered = s.gripAt(event.Position)
	if index := s.rangeAt(event.Position); index != lut.None {
		s.describe(index)
	}
}

func (s *strip) Cursor() desktop.Cursor {
	if s.hovered != nil || s.held != nil {
		return desktop.HResizeCursor
	}
	return desktop.DefaultCursor
}
