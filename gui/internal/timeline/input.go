package timeline

import (
	"math"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	edgeReach = 4  // how near to an edge the pointer takes hold of it
	levelStep = 12 // how far a phase is dragged for each level
	// standInHertz is the rate at which lut.Timeline lays out an undefined one.
	standInHertz = 50
)

// hit is the run of a phase that the pointer is on.
type hit struct {
	lut.Segment
	table int
	edge  bool // the pointer is at its end
}

func (t *Timeline) laneAt(at fyne.Position) (index int, found bool) {
	plot := t.plot()
	index = int(math.Floor(float64((at.Y - plot.Y) / plot.H * float32(len(t.lanes)))))
	return index, index >= 0 && index < len(t.lanes)
}

// hit is the nearest edge within reach of the pointer, or else what is drawn under it.
func (t *Timeline) hit(at fyne.Position) (h hit, found bool) {
	table, inLane := t.laneAt(at)
	if !inLane || !t.laneBox(table).Holds(at) {
		return h, false
	}
	nearest := float32(edgeReach)
	for _, s := range t.lanes[table].segments {
		left, right := t.x(s.Start), t.x(s.End)
		switch distance := max(at.X-right, right-at.X); {
		case s.Phase != lut.None && distance <= nearest:
			h, found, nearest = hit{s, table, true}, true, distance
		case !found && at.X >= left && at.X < right:
			h, found = hit{s, table, false}, true
		}
	}
	return h, found
}

// under is the phase that the pointer is over, whatever edge is near.
func (t *Timeline) under(at fyne.Position) (h hit, found bool) {
	table, inLane := t.laneAt(at)
	if !inLane || !t.laneBox(table).Holds(at) {
		return h, false
	}
	s, playing := t.lanes[table].line.At(t.timeAt(at.X))
	return hit{Segment: s, table: table}, playing
}

// choose selects a phase.
func (t *Timeline) choose(h hit) {
	to := t.doc.Selection().OnState(h.State)
	if to.Table = h.table; h.Phase != lut.None {
		to = to.OnPhase(h.Phase)
	}
	t.doc.Select(to)
}

// Tapped selects a phase. A second click offers the levels. On the ruler it takes the cursors away.
func (t *Timeline) Tapped(event *fyne.PointEvent) {
	t.OnPress()
	if h, found := t.under(event.Position); found {
		was := t.doc.Selection()
		t.choose(h)
		if t.doc.Selection() == was && t.clicked != nil && *t.clicked == was {
			t.offerLevels(h, event.AbsolutePosition)
		}
		t.clicked = new(t.doc.Selection())
	} else if table, inLane := t.laneAt(event.Position); inLane {
		t.doc.SelectTable(table)
	} else {
		t.cursors = nil
		t.moved()
	}
}

// TappedSecondary offers the levels of a phase.
func (t *Timeline) TappedSecondary(event *fyne.PointEvent) {
	t.OnPress()
	if h, found := t.under(event.Position); found {
		t.choose(h)
		t.offerLevels(h, event.AbsolutePosition)
	}
}

// ladder lists the levels of the selected table from the lowest up.
func (t *Timeline) ladder() []lut.Level {
	levels := document.Levels(t.doc.Chip(), t.doc.Table().Name)
	return slices.DeleteFunc([]lut.Level{lut.VSL, lut.Ground, lut.Float, lut.VSHR, lut.VSH}, func(l lut.Level) bool {
		return !slices.Contains(levels, l)
	})
}

func (t *Timeline) offerLevels(h hit, at fyne.Position) {
	if h.Phase == lut.None {
		return
	}
	menu := fyne.NewMenu("")
	for _, level := range slices.Backward(t.ladder()) {
		item := fyne.NewMenuItem(look.Level(t.doc.Chip(), t.doc.Range(), level), func() { t.Try(t.doc.SetLevel(h.Phase, level)) })
		item.Checked = level == h.Level
		menu.Items = append(menu.Items, item)
	}
	widget.ShowPopUpMenuAtPosition(menu, fyne.CurrentApp().Driver().CanvasForObject(t), at)
}

type dragKind int

const (
	pan dragKind = iota
	resize
	relevel
	measure
)

// drag is a drag in progress, with what stood when it began.
type drag struct {
	hit
	kind   dragKind
	origin fyne.Position
	from   float64
	frames int
	// perFrame is how many seconds the edge moves for one frame: each earlier run
	// of the phase grows too.
	perFrame float64
}

func (t *Timeline) startDrag(origin fyne.Position, by fyne.Delta) {
	t.OnPress()
	d := &drag{origin: origin, from: t.from}
	vertical := math.Abs(float64(by.DY)) > math.Abs(float64(by.DX))
	if origin.Y < rulerHeight {
		d.kind = measure
		t.grabCursor(origin.X)
	} else if h, found := t.hit(origin); found && h.edge {
		d.hit, d.kind = h, resize
		d.frames, d.perFrame = t.leverage(h)
	} else if h, found := t.under(origin); found && vertical && h.Phase != lut.None {
		d.hit, d.kind = h, relevel
	}
	if t.drag = d; d.kind == resize || d.kind == relevel {
		t.choose(d.hit)
	}
	t.doc.BeginGesture()
}

func (t *Timeline) leverage(h hit) (frames int, perFrame float64) {
	r := t.doc.Range()
	s := r.Tables[h.table].States[h.State]
	hertz := float64(standInHertz)
	if rate := r.RateOf(s); rate.Defined() {
		hertz = rate.Hertz()
	}
	spans := t.lanes[h.table].line.States
	start := spans[slices.IndexFunc(spans, func(span lut.StateSpan) bool { return span.State == h.State })].Start
	before := int(math.Round((h.Start - start).Seconds() * hertz))
	oneRun := s.Frames() / s.Repeat
	runs, inRun := before/oneRun*s.Runs(h.Phase)/s.Repeat, before%oneRun
	pair := s.Phases[0].Frames + s.Phases[1].Frames
	if h.Phase >= 2 {
		inRun, pair = inRun-pair*s.RepeatAB, s.Phases[2].Frames+s.Phases[3].Frames
	}
	return s.Phases[h.Phase].Frames, float64(runs+inRun/pair+1) / hertz
}

// Dragged moves an edge, a cursor, or a phase up or down, or pans.
func (t *Timeline) Dragged(event *fyne.DragEvent) {
	if t.drag == nil {
		t.startDrag(event.Position.Subtract(event.Dragged), event.Dragged)
	}
	d := t.drag
	t.Pointer = &event.Position
	moved := float64((event.Position.X-d.origin.X)/t.plot().W) * t.span
	switch d.kind {
	case resize:
		frames := min(max(float64(d.frames)+math.Round(moved/d.perFrame), 0), float64(t.doc.Chip().States.MaxFrames))
		t.Try(t.doc.SetCell(strconv.Itoa(int(frames))))
	case relevel:
		ladder := t.ladder()
		if steps := int(math.Round(float64(d.origin.Y-event.Position.Y) / levelStep)); steps != 0 {
			rung := slices.Index(ladder, d.Level)
			if rung < 0 {
				rung = slices.Index(ladder, lut.Ground)
			}
			t.Try(t.doc.SetLevel(d.Phase, ladder[min(max(rung+steps, 0), len(ladder)-1)]))
		} else {
			t.Try(t.doc.SetLevel(d.Phase, d.Level))
		}
	case measure:
		t.cursors[1] = t.snapped(event.Position.X)
		t.moved()
	default:
		t.view(d.from-moved, t.span)
		t.Refresh()
	}
}

// DragEnd makes the drag one step of the history.
func (t *Timeline) DragEnd() {
	t.drag, t.Pointer = nil, nil
	t.doc.EndGesture()
	t.moved()
	t.OnPress() // Fyne takes the keyboard away as the button is let go
}

// Scrolled zooms about the pointer, or pans when the scroll is sideways.
func (t *Timeline) Scrolled(event *fyne.ScrollEvent) {
	const perDoubling = 60
	if t.drag != nil {
		return
	}
	if by := event.Scrolled; math.Abs(float64(by.DX)) > math.Abs(float64(by.DY)) {
		t.view(t.from-float64(by.DX/t.plot().W)*t.span, t.span)
		t.Refresh()
		return
	}
	t.zoomAbout(t.timeAt(event.Position.X).Seconds(), math.Exp2(float64(min(max(event.Scrolled.DY/perDoubling, -1), 1))))
}

// Cursor shows where an edge can be dragged.
func (t *Timeline) Cursor() desktop.Cursor {
	kind := pan
	if t.drag != nil {
		kind = t.drag.kind
	} else if t.Pointer != nil {
		if h, _ := t.hit(*t.Pointer); h.edge {
			kind = resize
		}
	}
	return map[dragKind]desktop.Cursor{pan: desktop.DefaultCursor, measure: desktop.HResizeCursor, resize: desktop.HResizeCursor, relevel: desktop.VResizeCursor}[kind]
}
