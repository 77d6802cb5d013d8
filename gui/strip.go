package gui

import (
	"fmt"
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

	sensor           *chip.Temperature // to mark on the axis
	coldest, warmest float64           // the ends of the axis, which stand still in a drag
	rows             []int             // of each range
	boxes            []look.Box
	held, hovered    *grip
	dragging         bool
}

// grip is a bound that the pointer can move.
type grip struct {
	index int
	side  document.Side
}

func newStrip(e *editor) *strip {
	s := &strip{editor: e}
	s.Draw = s.draw
	s.Least = func() fyne.Size {
		return fyne.NewSize(0, stripAxis+min(max(42, 23*float32(s.rowCount())), 96))
	}
	s.ExtendBaseWidget(s)
	return s
}

func (s *strip) refresh() {
	if p := s.editor.doc.Project(); !s.dragging {
		s.coldest, s.warmest = axisSpan(p)
		s.rows = packRows(p.Ranges)
	}
	s.Refresh()
}

func (s *strip) rowCount() int { return slices.Max(append([]int{0}, s.rows...)) + 1 }

// axisSpan covers every bound and the panel's rating, with room for the open ends.
func axisSpan(p *lut.Project) (coldest, warmest float64) {
	var marks []float64
	for i := range p.Ranges {
		for _, t := range []chip.Temperature{p.Ranges[i].Above, p.Ranges[i].UpTo} {
			if !t.Open() {
				marks = append(marks, t.Celsius())
			}
		}
	}
	if p.Panel != nil {
		marks = append(marks, p.Panel.Coldest.Celsius(), p.Panel.Warmest.Celsius())
	}
	if len(marks) == 0 || slices.Min(marks) == slices.Max(marks) {
		marks = append(marks, 0, 40)
	}
	coldest, warmest = slices.Min(marks), slices.Max(marks)
	room := max((warmest-coldest)/10, 2)
	return coldest - room, warmest + room
}

// packRows puts each range in the first row of its mode that has room for it.
func packRows(ranges []lut.Range) []int {
	rows := make([]int, len(ranges))
	for i := range ranges {
		for j := 0; j < i; j++ {
			a, b := &ranges[i], &ranges[j]
			if rows[j] == rows[i] && (a.Mode != b.Mode || a.Above < b.UpTo && b.Above < a.UpTo) {
				rows[i], j = rows[i]+1, -1
			}
		}
	}
	return rows
}

func (s *strip) x(celsius float64) float32 {
	share := min(max((celsius-s.coldest)/(s.warmest-s.coldest), 0), 1)
	return stripMargin + float32(share)*(s.Size().Width-2*stripMargin)
}

func (s *strip) celsius(x float32) float64 {
	return s.coldest + float64((x-stripMargin)/(s.Size().Width-2*stripMargin))*(s.warmest-s.coldest)
}

func (s *strip) draw(p *look.Pen) {
	project := s.editor.doc.Played()
	axis := p.H - stripAxis
	height := axis / float32(s.rowCount())
	s.boxes = s.boxes[:0]
	for i, row := range s.rows {
		r := &project.Ranges[i]
		left, right := s.x(r.Above.Celsius()), s.x(r.UpTo.Celsius())
		s.boxes = append(s.boxes, look.Box{X: left, Y: float32(row) * height, W: max(right-left, 2*stripGrip), H: height})
		s.drawRange(p, s.boxes[i].Inset(1, 1), i, r)
	}
	if panel := project.Panel; panel != nil {
		left := s.x(panel.Coldest.Celsius())
		p.Fill(look.Box{X: left, Y: axis + 1, W: s.x(panel.Warmest.Celsius()) - left, H: 2}, p.Muted)
	}
	const labelWidth = 44
	step := max(look.Step((s.warmest-s.coldest)*labelWidth/float64(p.W)), 1)
	for t := math.Ceil(s.coldest/step) * step; t <= s.warmest; t += step {
		if x := s.x(t); x > labelWidth/2 && x < p.W-labelWidth/2 {
			p.Fill(look.Box{X: x, Y: axis + 1, W: 1, H: 4}, p.Muted)
			p.Write(look.Box{X: x - labelWidth/2, Y: axis + 5, W: labelWidth, H: 14}, look.Small.Centred(), p.Muted, fmt.Sprintf("%d °C", int(t)))
		}
	}
	if s.sensor != nil {
		p.Round(look.Box{X: s.x(s.sensor.Celsius()) - 4, Y: axis - 4, W: 9, H: 9}, 4.5, p.Accent, p.Window)
	}
}

func (s *strip) drawRange(p *look.Pen, box look.Box, index int, r *lut.Range) {
	doc := s.editor.doc
	if index == doc.Selection().Range {
		p.Round(box, 4, p.Selected(), nil)
		p.Frame(box, 4, p.Accent)
	} else {
		p.Round(box, 4, p.Surface, p.Line)
	}
	name, length := strconv.Itoa(index), look.Length(doc.Chip(), r)
	title := name
	if !document.Adjoining(doc.Chip()) {
		title += " · " + string(r.Mode)
	}
	if r.Backup != 0 {
		title += fmt.Sprintf(" · backup %d", r.Backup)
	}
	line := box.Inset(5, 0)
	const twoLines, narrow = 34, 26
	if box.H >= twoLines {
		line.Y, line.H = box.Y+2, box.H/2-2
		p.WriteFirst(look.Box{X: line.X, Y: line.Y + line.H, W: line.W + 3, H: line.H}, look.Small, p.Muted, length+" · "+r.Rate.String(), length)
		length = ""
	} else {
		length = " · " + length
	}
	severity := worst(s.editor.findings, index)
	switch {
	case box.W >= narrow+badgeSize && box.H > badgeSize:
		line.W -= badgeSize + 1
		drawBadge(p, fyne.NewPos(line.X+line.W+2, line.Y+(line.H-badgeSize)/2), severity)
	case severity != "":
		p.Fill(look.Box{X: box.X + 2, Y: box.Y + box.H - 4, W: box.W - 4, H: 2}, severityColour(p.Palette, severity))
	}
	if box.W < narrow {
		line.X, line.W = box.X+2, box.W-2
	}
	if box.H >= look.SmallSize {
		full := title
		if r.Name != "" {
			full += " · " + r.Name
		}
		p.WriteFirst(line, look.Small.Bold(), p.Text, "Range "+full+length, full+length, title+length, name+length, name)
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
	doc := s.editor.doc
	index := s.rangeAt(at)
	if index == lut.None {
		return nil
	}
	for _, side := range []document.Side{document.Above, document.UpTo} {
		t := *side.Of(&doc.Project().Ranges[index])
		if !t.Open() && doc.Movable(index, side) && math.Abs(float64(s.x(t.Celsius())-at.X)) <= stripGrip {
			return &grip{index, side}
		}
	}
	return nil
}

func (s *strip) Tapped(event *fyne.PointEvent) {
	s.editor.leaveField()
	if index := s.rangeAt(event.Position); index != lut.None {
		s.editor.doc.SelectRange(index)
	}
}

func (s *strip) Dragged(event *fyne.DragEvent) {
	doc := s.editor.doc
	if !s.dragging {
		s.editor.leaveField()
		s.held = s.gripAt(event.Position.Subtract(event.Dragged))
		if s.dragging = true; s.held != nil {
			doc.BeginGesture()
		}
	}
	if s.held == nil {
		return
	}
	t := chip.Temperature(math.Round(s.celsius(event.Position.X))) * chip.Degree
	if s.editor.try(doc.SetBound(s.held.index, s.held.side, t, true)) {
		s.describe(s.held.index)
	}
}

func (s *strip) DragEnd() {
	s.dragging, s.held = false, nil
	s.editor.doc.EndGesture()
	s.refresh()
}

func (s *strip) describe(index int) {
	doc := s.editor.doc
	r := &doc.Played().Ranges[index]
	s.editor.say(fmt.Sprintf("Range %d: %s, mode %s, %s at %v", index, look.Bounds(r), r.Mode, look.Length(doc.Chip(), r), r.Rate))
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
