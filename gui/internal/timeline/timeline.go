// Package timeline is the centre of the editor: a lane for each table of the
// selected range, on a time axis, where phases are dragged into shape.
package timeline

import (
	"image"
	"math"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	leftGutter  = 116
	rightGutter = 132
	rulerHeight = 24
	laneTitle   = 14 // the band at the top of a lane that names its states
	leastLane   = 44
	// A repeat whose single run is narrower than this is drawn as one band.
	finestRun = 4
)

// Overlay is another range to draw over the selected one.
type Overlay struct {
	Chip  *chip.Chip
	Range *lut.Range
}

// Timeline is the widget. Call Update after each change to its document.
type Timeline struct {
	look.Sketch
	look.Hover
	// OnPress runs before a click or a drag acts on the document.
	OnPress func()
	// Try reports a refused edit.
	Try func(error) bool

	doc    *document.Document
	raster *canvas.Raster
	image  *image.RGBA
	cursor *look.Sketch // what follows the pointer, apart so that the plot is not painted again

	lanes       []lane
	balance     lut.Balance
	end         time.Duration
	volts       float64 // at the top of a lane
	voltSeconds float64 // of running charge, likewise

	from, span float64 // the seconds in view
	zoomed     bool
	followed   document.Selection

	drag    *drag
	clicked *document.Selection // by the last click
}

// lane is one table.
type lane struct {
	line     *lut.Timeline // as written, muted states too
	played   *lut.Timeline
	overlay  *lut.Timeline // or nil
	estimate lut.Estimate

	// What is in view.
	segments []lut.Segment
	charges  []float64 // one for each unit of width
}

// New returns the timeline of a document.
func New(doc *document.Document) *Timeline {
	t := &Timeline{doc: doc, span: 1}
	t.raster = canvas.NewRaster(t.paint)
	t.raster.ScaleMode = canvas.ImageScalePixels
	t.cursor = look.NewSketch(0, 0, t.drawCursor)
	t.OnHover = t.cursor.Refresh
	t.Extend(t, t.draw, look.Fixed(leftGutter+rightGutter+200, rulerHeight+5*leastLane))
	return t
}

// Update shows the document as it is now, with an overlay unless that is nil.
func (t *Timeline) Update(overlay *Overlay) {
	c, r, played := t.doc.Chip(), t.doc.Range(), t.doc.PlayedRange()
	t.lanes, t.end = make([]lane, len(r.Tables)), 0
	t.balance, t.volts = played.Balance(c), highestRail(r)
	for i := range t.lanes {
		l := &t.lanes[i]
		l.line = r.Timeline(c, &r.Tables[i])
		if l.played = l.line; played != r {
			l.played = played.Timeline(c, &played.Tables[i])
		}
		l.estimate = l.played.Estimate(lut.DefaultSwing)
		t.end = max(t.end, l.line.End())
		if overlay == nil {
			continue
		}
		if table := overlay.Range.Table(r.Tables[i].Name); table != nil {
			l.overlay = overlay.Range.Timeline(overlay.Chip, table)
			t.end, t.volts = max(t.end, l.overlay.End()), max(t.volts, highestRail(overlay.Range))
		}
	}
	if t.drag == nil { // the axis stands still under the pointer
		t.follow()
		t.view(t.from, t.span)
	}
	t.Refresh()
}

func highestRail(r *lut.Range) (volts float64) {
	for _, v := range []chip.Millivolts{r.VSH, r.VSL, r.VSHR} {
		if v.Defined() {
			volts = max(volts, math.Abs(v.Volts()))
		}
	}
	return max(volts, 1)
}

// follow brings a newly selected state into view.
func (t *Timeline) follow() {
	selection := t.doc.Selection()
	if selection == t.followed {
		return
	}
	t.followed = selection
	for _, s := range t.lanes[selection.Table].line.States {
		if s.State == selection.State && (s.End.Seconds() <= t.from || s.Start.Seconds() >= t.from+t.span) {
			t.from = s.Start.Seconds() - t.span/10
		}
	}
}

// whole is the span that shows everything, with room to drag the last edge into.
func (t *Timeline) whole() float64 { return max(t.end.Seconds()*1.04, 0.1) }

func (t *Timeline) view(from, span float64) {
	if !t.zoomed || span >= t.whole() {
		t.from, t.span, t.zoomed = 0, t.whole(), false
		return
	}
	t.from, t.span = min(max(from, 0), t.whole()-span), span
}

// Zoom magnifies the view by a factor, about its middle.
func (t *Timeline) Zoom(factor float64) { t.zoomAbout(t.from+t.span/2, factor) }

func (t *Timeline) zoomAbout(seconds, factor float64) {
	const narrowest = 0.02
	span := max(t.span/factor, narrowest)
	t.zoomed = true
	t.view(seconds-(seconds-t.from)*span/t.span, span)
	t.Refresh()
}

// Fit shows the whole waveform.
func (t *Timeline) Fit() {
	t.zoomed = false
	t.view(0, 0)
	t.Refresh()
}

func (t *Timeline) plot() look.Box {
	size := t.Size()
	return look.Box{X: leftGutter, Y: rulerHeight, W: max(size.Width-leftGutter-rightGutter, 1), H: max(size.Height-rulerHeight, 1)}
}

func (t *Timeline) laneBox(index int) look.Box {
	box := t.plot()
	box.H /= float32(len(t.lanes))
	box.Y += float32(index) * box.H
	return box
}

// x places a time, no further outside the plot than a little.
func (t *Timeline) x(at time.Duration) float32 {
	plot := t.plot()
	return plot.X + float32(min(max((at.Seconds()-t.from)/t.span, -0.1), 1.1))*plot.W
}

func (t *Timeline) timeAt(x float32) time.Duration {
	plot := t.plot()
	return seconds(t.from + float64((x-plot.X)/plot.W)*t.span)
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// y places a share, from -1 to 1, of a lane's height.
func y(lane look.Box, share float64) float32 {
	half := (lane.H - laneTitle - 4) / 2
	return lane.Y + laneTitle + half - float32(share)*half
}

// height is the share of a lane that a level reaches. An undefined rail has no
// height of its own, so it is given a half.
func (t *Timeline) height(level lut.Level) float64 {
	switch v := t.doc.Range().Voltage(level); {
	case v.Defined():
		return v.Volts() / t.volts
	case level == lut.VSL:
		return -0.5
	}
	return 0.5
}

// PointAt is where a time lies on the baseline of a table's lane.
func (t *Timeline) PointAt(table int, at time.Duration) fyne.Position {
	return fyne.NewPos(t.x(at), y(t.laneBox(table), 0))
}

func (t *Timeline) visible(line *lut.Timeline) []lut.Segment {
	return line.Segments(seconds(t.from), seconds(t.from+t.span), seconds(t.span*finestRun/float64(t.plot().W)))
}

// sample works out what is in view.
func (t *Timeline) sample() {
	plot := t.plot()
	t.voltSeconds = 0
	for i := range t.lanes {
		l := &t.lanes[i]
		l.segments, l.charges = t.visible(l.line), nil
		if !t.balance.Table(l.line.Table).Known {
			continue
		}
		l.charges = make([]float64, int(plot.W)+2)
		for n := range l.charges {
			l.charges[n] = l.played.Charge(t.timeAt(plot.X + float32(n)))
			t.voltSeconds = max(t.voltSeconds, math.Abs(l.charges[n]))
		}
	}
	t.voltSeconds = max(t.voltSeconds, 0.01)
}
