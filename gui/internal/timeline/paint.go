package timeline

import (
	"image"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

// paint rasterises the traces. They are one image because Fyne would spend a draw
// call on each of their thousands of lines.
func (t *Timeline) paint(width, height int) image.Image {
	b := &t.brush
	b.begin(t.plot(), width, height)
	selection := t.doc.Selection()
	phase := document.PhaseOf(t.doc.Chip(), selection.Column)
	for i := range t.lanes {
		l, box := &t.lanes[i], t.laneBox(i)
		b.fill(t.row(i), b.Surface)
		t.paintBackground(b, i)
		t.paintPixel(b, box, &l.trace)
		for _, s := range l.segments {
			selected := i == selection.Table && s.State == selection.State && s.Phase == phase && phase != lut.None
			t.paintSegment(b, box, &l.trace, s, t.doc.Muted(i, s.State), selected)
		}
		t.edgePixel(b, box, &l.trace)
		if t.other != nil {
			t.paintOther(b, i)
		}
		b.flush(t.row(i))
		t.paintCharge(b, i)
	}
	return b.image
}

func (t *Timeline) paintBackground(b *brush, index int) {
	lane, selection := t.laneBox(index), t.doc.Selection()
	from, to := selection.Span()
	states := t.lanes[index].line.States
	for _, s := range states {
		switch box := clip(lane, t.x(s.Start), t.x(s.End)); {
		case index == selection.Table && s.State >= from && s.State < to:
			b.fill(box, b.Selected())
		case s.State%2 == 1:
			b.fill(box, look.Mix(b.Surface, b.Line, 0.2))
		}
	}
	for _, s := range states {
		b.fill(look.Box{X: t.x(s.End), Y: lane.Y, W: 1, H: lane.H}, b.Line)
	}
	b.fill(look.Box{X: lane.X, Y: lane.Y, W: 1, H: lane.H}, b.Line)
	b.fill(look.Box{X: lane.X, Y: y(lane, 0), W: lane.W, H: 1}, b.Line)
}

func (t *Timeline) paintSegment(b *brush, lane look.Box, tr *trace, s lut.Segment, muted, selected bool) {
	left, right, base := t.x(s.Start), t.x(s.End), y(lane, 0)
	bar := func(level lut.Level) look.Box {
		ink, top, strength := b.Level(level), y(lane, t.height(tr.of, level)), 0.32
		if muted {
			ink, strength = look.Mix(b.Surface, b.Muted, 0.5), 0.15
		}
		if selected {
			strength += 0.38
		}
		if right-left < finestRun { // too narrow for an outline
			strength += 0.3
		}
		box := look.Box{X: left, Y: min(top, base), W: right - left, H: max(top, base) - min(top, base) + 1}
		b.fill(box, look.Mix(b.Surface, ink, strength))
		b.fill(look.Box{X: left, Y: top - 0.5, W: box.W, H: 2}, ink)
		if box.W >= finestRun {
			b.fill(look.Box{X: left, Y: box.Y, W: 1, H: box.H}, ink)
			b.fill(look.Box{X: right - 1, Y: box.Y, W: 1, H: box.H}, ink)
		}
		return box
	}
	switch {
	case s.Phase == lut.None:
		paintFolded(b, tr, s, muted, bar)
	case s.Level == lut.Ground || s.Level == lut.Float:
		ink, thickness := b.Muted, float32(2)
		if selected {
			ink, thickness = b.Accent, 4
		}
		if s.Level == lut.Ground {
			b.fill(look.Box{X: left, Y: base + 0.5 - thickness/2, W: right - left, H: thickness}, ink)
		} else {
			b.dashes(left, right, base-0.5, ink)
		}
		if right-left >= 2*finestRun {
			b.fill(look.Box{X: right - 1, Y: base - 3, W: 1, H: 7}, ink)
		}
	default:
		bar(s.Level)
	}
}

// paintFolded shows a repeat that is too fine to draw as a hatched band of its levels.
func paintFolded(b *brush, tr *trace, s lut.Segment, muted bool, bar func(lut.Level) look.Box) {
	r, state := tr.of, tr.table.States[s.State]
	for _, level := range []lut.Level{lut.Ground, lut.VSL, lut.VSH, lut.VSHR} {
		used := false
		for n, phase := range state.Phases {
			used = used || phase.Level == level && phase.Frames*state.Runs(n) > 0
		}
		if v := r.Voltage(level); !used || v.Defined() && (v < s.Low || v > s.High) {
			continue
		}
		box := bar(level)
		for x := max(box.X, b.plot.X); x < box.X+box.W && !muted; x += 3 {
			b.fill(look.Box{X: x, Y: box.Y, W: 1, H: box.H}, look.Mix(b.Surface, b.Level(level), 0.7))
		}
	}
}

// paintOther draws the range that is compared with, on a shaded strip.
func (t *Timeline) paintOther(b *brush, index int) {
	tr, lane := t.lanes[index].other, t.otherBox(index)
	b.fill(lane, b.Window)
	if tr == nil {
		return
	}
	for _, s := range tr.line.States {
		b.fill(look.Box{X: t.x(s.End), Y: lane.Y, W: 1, H: lane.H}, b.Line)
	}
	lane.Y, lane.H = lane.Y-laneTitle+2, lane.H+laneTitle-1 // it has no band of titles
	t.paintPixel(b, lane, tr)
	for _, s := range tr.segments {
		t.paintSegment(b, lane, tr, s, false, false)
	}
	t.edgePixel(b, lane, tr)
}

// paintPixel draws source minus VCOM as grey bars, to go behind those of the source.
func (t *Timeline) paintPixel(b *brush, lane look.Box, tr *trace) {
	for _, s := range tr.pixel {
		box := clip(lane, t.x(s.Start), t.x(s.End))
		box.Y = y(lane, max(s.High, 0).Volts()/t.volts)
		box.H = y(lane, min(s.Low, 0).Volts()/t.volts) - box.Y
		b.fill(box, b.Pixel())
	}
}

// edgePixel marks the ends of those bars, which the source's may cover.
func (t *Timeline) edgePixel(b *brush, lane look.Box, tr *trace) {
	for _, s := range tr.pixel {
		for _, volts := range []chip.Millivolts{s.Low, s.High} {
			b.fill(look.Box{X: t.x(s.Start), Y: y(lane, volts.Volts()/t.volts), W: t.x(s.End) - t.x(s.Start), H: 1}, b.Text)
		}
	}
}

func (t *Timeline) paintCharge(b *brush, index int) {
	charges, lane := t.lanes[index].charges, t.laneBox(index)
	if charges == nil {
		return
	}
	base := (y(lane, 0) + 0.5 - b.plot.Y) * b.scaleY
	perCharge, perColumn := (y(lane, 1)-y(lane, 0))*b.scaleY/float32(t.voltSeconds), 1/(b.scaleX*chargeStep)
	at := func(column int) float32 {
		x := float32(column) * perColumn
		n := min(int(x), len(charges)-2)
		return base + perCharge*(float32(charges[n])+float32(charges[n+1]-charges[n])*(x-float32(n)))
	}
	half := 0.7 * b.scaleY
	for column, from := 0, at(0); column < b.image.Rect.Dx(); column++ {
		to := at(column + 1)
		b.column(column, min(from, to)-half, max(from, to)+half, b.Charge)
		from = to
	}
}
