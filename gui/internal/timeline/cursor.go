package timeline

import (
	"fmt"
	"image/color"
	"math"
	"time"

	"fyne.io/fyne/v2"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// pointing reports whether the pointer is over the time axis.
func (t *Timeline) pointing() bool {
	plot := t.plot()
	return t.Pointer != nil && t.Pointer.X >= plot.X && t.Pointer.X < plot.X+plot.W
}

// now is the time that the swatches show: under the pointer, or else at the playhead, or else
// the end. A drag does not move it, so that its effect can be watched.
func (t *Timeline) now() (at time.Duration, atEnd bool) {
	switch {
	case t.pointing() && t.drag == nil:
		return t.timeAt(t.Pointer.X), false
	case t.playhead != nil:
		return *t.playhead, false
	}
	return t.end, true
}

// Seek puts the playhead at a time. At the range's end it stays there, however that moves.
func (t *Timeline) Seek(at time.Duration) {
	t.playhead, t.Pointer = &at, nil // a resting pointer would hide the play
	if length, _ := t.doc.Range().Duration(t.doc.Chip()); at >= length {
		t.playhead = nil
	}
	t.moved()
}

func (t *Timeline) moved() {
	t.cursor.Refresh()
	at, _ := t.now()
	t.OnTime(at)
}

// snapped is the time at a place, or that of a phase's edge within reach.
func (t *Timeline) snapped(x float32) time.Duration {
	at, nearest := max(t.timeAt(x), 0), float32(edgeReach)
	for i := range t.lanes {
		for _, tr := range t.lanes[i].traces() {
			for _, s := range tr.segments {
				for _, edge := range []time.Duration{s.Start, s.End} {
					if distance := max(t.x(edge)-x, x-t.x(edge)); distance <= nearest {
						at, nearest = edge, distance
					}
				}
			}
		}
	}
	return at
}

// grabCursor starts a measurement, or takes hold of a cursor of the one that stands.
// The second cursor is the one that moves.
func (t *Timeline) grabCursor(x float32) {
	near := func(n int) bool { return t.cursors != nil && math.Abs(float64(t.x(t.cursors[n])-x)) <= 2*edgeReach }
	switch {
	case near(1):
	case near(0):
		t.cursors[0], t.cursors[1] = t.cursors[1], t.cursors[0]
	default:
		t.cursors = &[2]time.Duration{t.snapped(x), t.snapped(x)}
	}
}

// length words a time on the axis, in frames where the range has no rate to tell it by.
func (t *Timeline) length(d time.Duration) string {
	if _, known := t.doc.Range().Duration(t.doc.Chip()); !known {
		return words.Count(int(math.Round(d.Seconds()*standInHertz)), "frame")
	}
	return look.Time(t.doc.Chip(), t.doc.Range(), d)
}

func (t *Timeline) drawMeasure(p *look.Pen) {
	plot, from, to := t.plot(), min(t.cursors[0], t.cursors[1]), max(t.cursors[0], t.cursors[1])
	band := clip(look.Box{X: plot.X, W: plot.W, H: rulerHeight}, t.x(from), t.x(to))
	if band.W < 0 {
		return
	}
	p.Fill(band, look.Fade(p.Accent, 0x30))
	t.drawLine(p, from, 0, p.Accent)
	t.drawLine(p, to, 0, p.Accent)
	text := t.length(to-from) + " apart"
	pill := look.Box{Y: 4, W: look.Small.Bold().Width(text) + 14, H: rulerHeight - 7}
	pill.X = band.X + (band.W-pill.W)/2
	p.Round(pill, 8, p.Accent, nil)
	p.Write(pill, look.Small.Bold().Centred(), p.OnAccent, text)
}

func (t *Timeline) drawLine(p *look.Pen, at time.Duration, top float32, ink color.Color) {
	if plot, x := t.plot(), t.x(at); x >= plot.X && x <= plot.X+plot.W {
		p.Fill(look.Box{X: x, Y: top, W: 1, H: p.H - top}, ink)
	}
}

// drawCursor draws the cursors, the values at the pointer, and the swatches.
func (t *Timeline) drawCursor(p *look.Pen) {
	at, atEnd := t.now()
	when := "at end"
	if !atEnd {
		when = t.length(at)
		t.drawLine(p, at, rulerHeight, look.Fade(p.Text, 0x90))
	}
	if t.cursors != nil {
		t.drawMeasure(p)
	}
	for i, l := range t.lanes {
		if l.table.Name == chip.TableVCOM {
			p.Write(swatchBox(t.laneBox(i)), look.Small.Centred(), p.Muted, when)
			continue
		}
		drawSwatch(p, swatchBox(t.laneBox(i)).Inset(0, 6), l.estimate, at)
		if l.other != nil {
			drawSwatch(p, swatchBox(t.otherBox(i)).Inset(0, 2), l.other.estimate, at)
		}
	}
	if t.pointing() {
		if lines := t.values(*t.Pointer); lines != nil {
			p.Tip(t.plot(), *t.Pointer, lines...)
		}
	}
}

func swatchBox(lane look.Box) look.Box {
	return look.Box{X: lane.X + lane.W + netWidth, Y: lane.Y, W: rightGutter - netWidth, H: lane.H}
}

func drawSwatch(p *look.Pen, box look.Box, estimate *lut.Estimate, at time.Duration) {
	const side = 40
	if estimate == nil {
		p.Write(box, tiny.Centred(), p.Muted, "none")
		return
	}
	p.Round(box.Inset((box.W-side)/2, max(box.H-side, 0)/2), 4, look.Mix(look.Ink, look.Paper, estimate.At(at)), p.Muted)
}

// values describes the phase under the pointer, or the one being dragged.
func (t *Timeline) values(pointer fyne.Position) []string {
	at := t.timeAt(pointer.X)
	h, found := t.hit(pointer)
	switch index, inLane := t.laneAt(pointer); {
	case t.drag != nil:
		h, found = t.drag.hit, t.drag.kind == resize || t.drag.kind == relevel
	case pointer.Y < rulerHeight && t.cursors == nil:
		return []string{"Drag here to measure a time"}
	case inLane && t.lanes[index].other != nil && t.otherBox(index).Holds(pointer):
		if s, playing := t.lanes[index].other.line.At(at); playing {
			return append(t.lanes[index].other.describe(s, at), t.other.Title)
		}
	}
	if !found {
		return nil
	}
	l := &t.lanes[h.table]
	within := at
	if h.edge { // the pointer may be just past the phase
		within = h.Start
	}
	lines := l.describe(h.Segment, within)
	if l.charges != nil {
		lines = append(lines, fmt.Sprintf("Charge so far %s%+.2f V·s", t.mark(), l.played.Charge(at)))
	}
	return lines
}

func (tr *trace) describe(run lut.Segment, at time.Duration) []string {
	s := tr.table.States[run.State]
	lines := []string{fmt.Sprintf("%s · state %d", tr.table.Name, run.State), "Zoom in to see its phases"}
	if run.Phase == lut.None {
		return lines
	}
	phase := s.Phases[run.Phase]
	lines[0] += fmt.Sprintf(" · phase %c", 'A'+run.Phase)
	lines[1] = look.Level(tr.chip, tr.of, phase.Level) + " for " + words.Count(phase.Frames, "frame")
	if rate := tr.of.RateOf(s); rate.Defined() {
		lines[1] += ", " + look.Time(tr.chip, tr.of, lut.FrameTime(phase.Frames, rate))
	}
	if runs := s.Runs(run.Phase); runs > 1 {
		lines[1] += fmt.Sprintf(", %d times", runs)
	}
	if pixel := tr.played.PixelSegments(at, at+1, 0); tr.vcom != nil && len(pixel) > 0 {
		volts := pixel[0].Low.String()
		if pixel[0].High != pixel[0].Low {
			volts += " to " + pixel[0].High.String()
		}
		lines = append(lines, "Source minus VCOM "+volts)
	}
	return lines
}
