package timeline

import (
	"image"
	"image/color"
	"math"

	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

// paint rasterises the traces. They are one image because Fyne would spend a draw
// call on each of their thousands of lines.
func (t *Timeline) paint(width, height int) image.Image {
	if t.image == nil || t.image.Rect.Size() != image.Pt(width, height) {
		t.image = image.NewRGBA(image.Rect(0, 0, width, height))
	}
	plot := t.plot()
	b := brush{look.Colours(), t.image, plot, float32(width) / plot.W, float32(height) / plot.H}
	b.fill(plot, b.Surface)
	for i := range t.lanes {
		t.paintBackground(b, i)
		for _, s := range t.lanes[i].segments {
			t.paintSegment(b, i, s)
		}
		t.paintOverlay(b, i)
		t.paintCharge(b, i)
	}
	return t.image
}

func (t *Timeline) paintBackground(b brush, index int) {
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

func (t *Timeline) paintSegment(b brush, index int, s lut.Segment) {
	lane, selection := t.laneBox(index), t.doc.Selection()
	left, right, base := t.x(s.Start), t.x(s.End), y(lane, 0)
	muted := t.doc.Muted(index, s.State)
	selected := index == selection.Table && s.State == selection.State && s.Phase == document.PhaseOf(t.doc.Chip(), selection.Column) && s.Phase != lut.None
	bar := func(level lut.Level) look.Box {
		ink, top, strength := b.Level(level), y(lane, t.height(level)), 0.32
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
		t.paintFolded(b, index, s, bar)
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
func (t *Timeline) paintFolded(b brush, index int, s lut.Segment, bar func(lut.Level) look.Box) {
	r := t.doc.Range()
	state := r.Tables[index].States[s.State]
	for _, level := range []lut.Level{lut.Ground, lut.VSL, lut.VSH, lut.VSHR} {
		used := false
		for n, phase := range state.Phases {
			used = used || phase.Level == level && phase.Frames*state.Runs(n) > 0
		}
		if v := r.Voltage(level); !used || v.Defined() && (v < s.Low || v > s.High) {
			continue
		}
		box := bar(level)
		for x := max(box.X, b.plot.X); x < box.X+box.W && !t.doc.Muted(index, s.State); x += 3 {
			b.fill(look.Box{X: x, Y: box.Y, W: 1, H: box.H}, look.Mix(b.Surface, b.Level(level), 0.7))
		}
	}
}

// paintOverlay traces the other range with a dashed line.
func (t *Timeline) paintOverlay(b brush, index int) {
	overlay, lane := t.lanes[index].overlay, t.laneBox(index)
	if overlay == nil {
		return
	}
	last := y(lane, 0)
	for _, s := range t.visible(overlay) {
		left, right := t.x(s.Start), t.x(s.End)
		low, high := y(lane, s.Low.Volts()/t.volts), y(lane, s.High.Volts()/t.volts)
		b.dashes(left, right, low-0.5, b.Text)
		b.dashes(left, right, high-0.5, b.Text)
		for at := min(last, high); at < max(last, low); at += 4 {
			b.fill(look.Box{X: left, Y: at, W: 1, H: 2}, b.Text)
		}
		last = low
	}
}

func (t *Timeline) paintCharge(b brush, index int) {
	charges, lane := t.lanes[index].charges, t.laneBox(index)
	if charges == nil {
		return
	}
	at := func(column int) float32 {
		x := min(float64(column)/float64(b.scaleX), float64(len(charges)-2))
		n, part := math.Modf(x)
		charge := charges[int(n)]*(1-part) + charges[int(n)+1]*part
		return (y(lane, charge/t.voltSeconds) + 0.5 - b.plot.Y) * b.scaleY
	}
	half := 0.7 * b.scaleY
	for column, from := 0, at(0); column < b.image.Rect.Dx(); column++ {
		to := at(column + 1)
		b.column(column, min(from, to)-half, max(from, to)+half, b.Charge)
		from = to
	}
}

// brush paints the plot's image, in the widget's units.
type brush struct {
	*look.Palette
	image          *image.RGBA
	plot           look.Box
	scaleX, scaleY float32
}

func (b brush) fill(box look.Box, c color.RGBA) {
	if box.W < 0 {
		return
	}
	pixel := func(v, origin, scale float32) int { return int(math.Round(float64((v - origin) * scale))) }
	left, top := pixel(box.X, b.plot.X, b.scaleX), pixel(box.Y, b.plot.Y, b.scaleY)
	right, bottom := pixel(box.X+box.W, b.plot.X, b.scaleX), pixel(box.Y+box.H, b.plot.Y, b.scaleY)
	r := image.Rect(left, top, max(right, left+1), max(bottom, top+1)).Intersect(b.image.Rect)
	if r.Empty() {
		return
	}
	if r.Dx() == 1 { // most are the sides of bars
		for at, end := b.image.PixOffset(r.Min.X, r.Min.Y), b.image.PixOffset(r.Min.X, r.Max.Y); at < end; at += b.image.Stride {
			*(*[4]byte)(b.image.Pix[at:]) = [4]byte{c.R, c.G, c.B, c.A}
		}
		return
	}
	first := b.image.Pix[b.image.PixOffset(r.Min.X, r.Min.Y):][:4*r.Dx()]
	for done := copy(first, []byte{c.R, c.G, c.B, c.A}); done < len(first); {
		done += copy(first[done:], first[:done])
	}
	for row := r.Min.Y + 1; row < r.Max.Y; row++ {
		copy(b.image.Pix[b.image.PixOffset(r.Min.X, row):], first)
	}
}

func (b brush) dashes(left, right, top float32, c color.RGBA) {
	const period, dash = 7, 4
	for x := max(left, b.plot.X); x < right; x += period {
		b.fill(look.Box{X: x, Y: top, W: min(dash, right-x), H: 1.5}, c)
	}
}

// column paints a run of one pixel column, with soft ends. It is in pixels.
func (b brush) column(x int, top, bottom float32, c color.RGBA) {
	for row := max(int(top), 0); float32(row) < bottom && row < b.image.Rect.Dy(); row++ {
		cover := min(float32(row+1), bottom) - max(float32(row), top)
		b.image.SetRGBA(x, row, look.Mix(b.image.RGBAAt(x, row), c, float64(cover)))
	}
}
