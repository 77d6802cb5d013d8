// Package rangestrip shows the ranges by temperature, and lets their bounds be dragged.
package rangestrip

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
	margin     = 8
	axisHeight = 20 // the height of the °C axis
	gripReach  = 5  // how near to a boundary the pointer takes hold of it
)

// Strip shows the ranges over a °C axis. Ranges that overlap go in rows.
type Strip struct {
	look.Sketch
	look.Hover
	OnPress func()
	Try     func(error) bool // reports a refused edit
	Say     func(string)     // describes the range under the pointer

	doc      *document.Document
	findings lut.Findings
	Sensor   *chip.Temperature // to mark on the axis
	axis     temperatureAxis   // which stands still in a drag
	rows     []int             // of each range
	Boxes    []look.Box        // of each range, as last drawn
	held     *grip
	dragging bool
}

// grip is a bound that the pointer can move.
type grip struct {
	index int
	side  document.Side
}

// New returns the strip of a document.
func New(doc *document.Document) *Strip {
	s := &Strip{doc: doc}
	s.OnHover = func() {
		if s.Pointer != nil && s.rangeAt(*s.Pointer) != lut.None {
			s.describe(s.rangeAt(*s.Pointer))
		}
	}
	s.Extend(s, s.draw, func() fyne.Size {
		return fyne.NewSize(0, axisHeight+min(max(42, 23*float32(s.rowCount())), 96))
	})
	return s
}

// Update shows the document, with a badge on each range for its findings.
func (s *Strip) Update(findings lut.Findings) {
	s.findings = findings
	if p := s.doc.Project(); !s.dragging {
		s.axis = newTemperatureAxis(p)
		s.rows = packRows(p.Ranges)
	}
	s.Refresh()
}

func (s *Strip) rowCount() int { return slices.Max(append([]int{0}, s.rows...)) + 1 }

// span is where the axis lies. Chips with a mode per range have it named on the left.
func (s *Strip) span() (left, width float32) {
	const modeWidth = 26
	if left = margin; !document.Adjoining(s.doc.Chip()) {
		left += modeWidth
	}
	return left, s.Size().Width - left - margin
}

// X is where a temperature lies.
func (s *Strip) X(t chip.Temperature) float32 {
	left, width := s.span()
	return left + float32(s.axis.share(t))*width
}

// degreeAt is the whole degree nearest to a place.
func (s *Strip) degreeAt(x float32) chip.Temperature {
	left, width := s.span()
	return chip.Temperature(math.Round(s.axis.celsiusAt(float64((x-left)/width)))) * chip.Degree
}

func (s *Strip) draw(p *look.Pen) {
	project := s.doc.Played()
	axis := p.H - axisHeight
	height := axis / float32(s.rowCount())
	s.Boxes = s.Boxes[:0]
	for i, row := range s.rows {
		r := &project.Ranges[i]
		left, right := s.X(r.Above), s.X(r.UpTo)
		s.Boxes = append(s.Boxes, look.Box{X: left, Y: float32(row) * height, W: max(right-left, 2*gripReach), H: height})
		s.drawRange(p, s.Boxes[i].Inset(1, 1), i, r)
		if slices.Index(s.rows, row) == i && height >= look.SmallSize && !document.Adjoining(project.Chip) {
			p.Write(look.Box{X: margin, Y: s.Boxes[i].Y, W: 26, H: height}, look.Small, p.Muted, string(r.Mode))
		}
	}
	s.drawAxis(p, project)
	if s.Sensor != nil {
		p.Round(look.Box{X: s.X(*s.Sensor) - 4, Y: axis - 4, W: 9, H: 9}, 4.5, p.Accent, p.Window)
	}
}

// drawAxis labels the selected range's bounds, then the other bounds and round
// temperatures as far as there is room. A line marks the panel's rated span.
func (s *Strip) drawAxis(p *look.Pen, project *lut.Project) {
	top, selected := p.H-axisHeight+1, s.doc.Range()
	var taken []look.Box
	label := func(t chip.Temperature, font look.Font, ink color.RGBA) {
		x, width := s.X(t), font.Width(t.String())+8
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
	if panel := project.Panel; panel.Rated() {
		left := s.X(panel.Coldest)
		p.Fill(look.Box{X: left, Y: top, W: s.X(panel.Warmest) - left, H: 1}, p.Muted)
	}
}

func (s *Strip) drawRange(p *look.Pen, box look.Box, index int, r *lut.Range) {
	if index == s.doc.Selection().Range {
		p.Round(box, 4, p.Selected(), nil)
		p.Frame(box, 4, p.Accent)
	} else {
		p.Round(box, 4, p.Surface, p.Line)
	}
	name, length, severity := strconv.Itoa(index), look.Length(s.doc.Chip(), r), look.Worst(s.findings, index)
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
		p.WriteFirst(look.Box{X: line.X, Y: line.Y + line.H, W: line.W + 3, H: line.H}, look.Small, p.Muted, length+" · "+look.Value(r.Value(s.doc.Chip(), chip.KeyRate)), length)
		length = ""
	} else {
		length = " · " + length
	}
	// A range that passes gives up its badge before its length.
	switch {
	case box.W >= roomy && box.H > look.BadgeSize && (severity != "" || look.Small.Bold().Width(name+length)+look.BadgeSize+2 <= line.W):
		line.W -= look.BadgeSize + 2
		p.Badge(line.X+line.W+2, line.Y+(line.H-look.BadgeSize)/2, severity)
	case severity != "":
		p.Fill(look.Box{X: box.X + 2, Y: box.Y + box.H - 4, W: box.W - 4, H: 2}, p.Severity(severity))
	}
	if box.H >= look.SmallSize {
		p.WriteFirst(line, look.Small.Bold(), p.Text, "Range "+name+about+length, name+about+length, name+length, name)
	}
}

func (s *Strip) rangeAt(at fyne.Position) int {
	for i, box := range slices.Backward(s.Boxes) {
		if box.Holds(at) {
			return i
		}
	}
	return lut.None
}

func (s *Strip) gripAt(at fyne.Position) *grip {
	index := s.rangeAt(at)
	if index == lut.None {
		return nil
	}
	for _, side := range []document.Side{document.Above, document.UpTo} {
		t := *side.Of(&s.doc.Project().Ranges[index])
		if !t.Open() && s.doc.Movable(index, side) && math.Abs(float64(s.X(t)-at.X)) <= gripReach {
			return &grip{index, side}
		}
	}
	return nil
}

// Tapped selects a range.
func (s *Strip) Tapped(event *fyne.PointEvent) {
	s.OnPress()
	if index := s.rangeAt(event.Position); index != lut.None {
		s.doc.SelectRange(index)
	}
}

// Dragged moves a bound.
func (s *Strip) Dragged(event *fyne.DragEvent) {
	if !s.dragging {
		s.OnPress()
		s.held = s.gripAt(event.Position.Subtract(event.Dragged))
		s.dragging = true
		s.doc.BeginGesture()
	}
	if s.held == nil {
		return
	}
	if s.Try(s.doc.SetBound(s.held.index, s.held.side, s.degreeAt(event.Position.X), true)) {
		s.describe(s.held.index)
	}
}

// DragEnd implements fyne.Draggable.
func (s *Strip) DragEnd() {
	s.dragging, s.held = false, nil
	s.doc.EndGesture()
	s.Update(s.findings)
	s.OnPress() // Fyne takes the keyboard away as the button is let go
}

func (s *Strip) describe(index int) {
	r := &s.doc.Played().Ranges[index]
	s.Say(fmt.Sprintf("Range %d: %s, mode %s, %s at %s",
		index, look.Bounds(r), r.Mode, look.Length(s.doc.Chip(), r), look.Value(r.Value(s.doc.Chip(), chip.KeyRate))))
}

// Cursor implements desktop.Cursorable.
func (s *Strip) Cursor() desktop.Cursor {
	if s.held != nil || s.Pointer != nil && s.gripAt(*s.Pointer) != nil {
		return desktop.HResizeCursor
	}
	return desktop.DefaultCursor
}
