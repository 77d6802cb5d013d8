// Package timeline is the centre of the editor: a lane for each table of the
// selected range, on a time axis, where phases are dragged into shape.
package timeline

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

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
	leastOther  = 18   // what a lane grows by in a comparison
	otherShare  = 0.36 // of a row, for the range that is compared with
	chargeStep  = 2    // the width between samples of the running charge
	// A repeat whose single run is narrower than this is drawn as one band.
	finestRun = 4
)

// Timeline is the widget. Call Update after each change to its document.
type Timeline struct {
	look.Sketch
	look.Hover
	// OnPress runs before a click or a drag acts on the document, and after a drag.
	OnPress func()
	// Try reports a refused edit.
	Try func(error) bool
	// OnTime is told the time that the swatches show, whenever they are drawn.
	OnTime func(time.Duration)

	doc    *document.Document
	raster *canvas.Raster
	brush  brush
	cursor *look.Sketch // what follows the pointer, apart so that the plot is not painted again

	lanes       []lane
	other       *document.Other // or nil
	balance     lut.Balance
	end         time.Duration
	volts       float64 // at the top of a lane
	voltSeconds float64 // of running charge, likewise

	from, span float64 // the seconds in view
	zoomed     bool
	followed   document.Selection

	playhead *time.Duration    // nil at the end
	cursors  *[2]time.Duration // of a measurement, or nil

	drag    *drag
	clicked *document.Selection // by the last click
}

// New returns the timeline of a document.
func New(doc *document.Document) *Timeline {
	t := &Timeline{doc: doc, span: 1}
	t.raster = canvas.NewRaster(t.paint)
	t.raster.ScaleMode = canvas.ImageScalePixels
	t.cursor = look.NewSketch(0, 0, t.drawCursor)
	t.OnHover = t.moved
	t.Extend(t, t.draw, t.least)
	return t
}

func (t *Timeline) least() fyne.Size {
	row := float32(leastLane)
	if t.other != nil {
		row += leastOther
	}
	return fyne.NewSize(leftGutter+rightGutter+200, rulerHeight+5*row)
}

// Update shows the document as it is now, and under each table that of another range unless it is nil.
func (t *Timeline) Update(other *document.Other) {
	c, r, played, inks := t.doc.Chip(), t.doc.Range(), t.doc.PlayedRange(), t.doc.Inks()
	t.lanes, t.other, t.end, t.volts = make([]lane, len(r.Tables)), other, 0, 1
	t.balance = played.Balance(c)
	for i, table := range r.Tables {
		l := &t.lanes[i]
		*l = newLane(newTrace(c, r, played, table.Name, inks), inks)
		if other != nil && other.Range.Table(table.Name) != nil {
			l.other = new(newTrace(other.Chip, other.Range, other.Range, table.Name, other.Range.InksOn(other.Chip, other.Panel)))
		}
		for _, tr := range l.traces() {
			t.end, t.volts = max(t.end, tr.line.End()), max(t.volts, tr.highest())
		}
	}
	if t.playhead != nil && *t.playhead >= t.end {
		t.playhead = nil
	}
	if t.drag == nil { // the axis stands still under the pointer
		t.follow()
		t.view(t.from, t.span)
	}
	t.Refresh()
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

// row is the place of a table: its lane, and in a comparison the other range's under it.
func (t *Timeline) row(index int) look.Box {
	box := t.plot()
	box.H /= float32(len(t.lanes))
	box.Y += float32(index) * box.H
	return box
}

func (t *Timeline) laneBox(index int) look.Box {
	box := t.row(index)
	if t.other != nil {
		box.H *= 1 - otherShare
	}
	return box
}

func (t *Timeline) otherBox(index int) look.Box {
	box := t.row(index)
	box.Y, box.H = box.Y+box.H*(1-otherShare), box.H*otherShare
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
func (t *Timeline) height(r *lut.Range, level lut.Level) float64 {
	switch v := r.Voltage(level); {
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
