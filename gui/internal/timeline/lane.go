package timeline

import (
	"math"
	"slices"
	"sort"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

// trace is one table of a range, the document's or the one that it is compared with.
type trace struct {
	chip     *chip.Chip
	of       *lut.Range
	table    *lut.Table
	line     *lut.Timeline // as written, muted states too
	played   *lut.Timeline
	estimate *lut.Estimate // nil where there is none to show
	vcom     *lut.Timeline // nil unless VCOM drives, so that a pixel sees other than its source

	segments, pixel []lut.Segment // in view; the second only where VCOM drives
}

// lane is one table of the document.
type lane struct {
	trace
	label, meaning string
	other          *trace    // or nil
	charges        []float64 // in view, one for each chargeStep of width
}

func newTrace(c *chip.Chip, r, played *lut.Range, name chip.TableName, inks lut.Inks) trace {
	tr := trace{chip: c, of: r, table: r.Table(name)}
	tr.line = r.Timeline(c, tr.table)
	if tr.played = tr.line; played != r {
		tr.played = played.Timeline(c, played.Table(name))
	}
	if name == chip.TableVCOM || !tr.played.Exact {
		return tr
	}
	drives := slices.ContainsFunc(played.Played(c, &played.Tables[0]), func(s lut.State) bool {
		return s.Frames() > 0 && slices.ContainsFunc(s.Phases[:], func(p lut.Phase) bool { return p.Frames > 0 && played.Voltage(p.Level) != 0 })
	})
	if drives {
		tr.vcom = played.Timeline(c, &played.Tables[0])
	}
	if !inks.IsRed(name) {
		tr.estimate = new(played.Estimate(c, played.Table(name), inks, played.Swing()))
	}
	return tr
}

// newLane names a table by what it does with the range's inks.
func newLane(tr trace, inks lut.Inks) lane {
	name := tr.table.Name
	l := lane{trace: tr, label: tr.of.Label(tr.chip, inks, name), meaning: look.Meaning(name)}
	if l.label != string(name) {
		l.meaning = "table " + string(name)
	}
	return l
}

// highest is the voltage that the trace needs room for, of either sign.
func (tr *trace) highest() (volts float64) {
	reach := []chip.Millivolts{tr.of.VSH, tr.of.VSL, tr.of.VSHR}
	if tr.vcom != nil {
		const always = math.MaxInt64 / 2 // fold every repeat
		for _, s := range tr.played.PixelSegments(0, always, always) {
			reach = append(reach, s.Low, s.High)
		}
	}
	for _, v := range reach {
		if v.Defined() {
			volts = max(volts, math.Abs(v.Volts()))
		}
	}
	return volts
}

// traces lists the lane's own trace, and the other's if it has one.
func (l *lane) traces() []*trace {
	if l.other == nil {
		return []*trace{&l.trace}
	}
	return []*trace{&l.trace, l.other}
}

// Swing is the voltage at the top of a lane, and reports whether any shows source minus VCOM beside its source.
func (t *Timeline) Swing() (volts float64, shown bool) {
	return t.volts, slices.ContainsFunc(t.lanes, func(l lane) bool { return l.vcom != nil || l.other != nil && l.other.vcom != nil })
}

func (tr *trace) sample(from, to, finest time.Duration) {
	if tr.segments = tr.line.Segments(from, to, finest); tr.vcom == nil {
		return
	}
	driven := slices.DeleteFunc(tr.vcom.Segments(from, to, finest), func(s lut.Segment) bool { return s.Low == 0 && s.High == 0 })
	tr.pixel = slices.DeleteFunc(tr.played.PixelSegments(from, to, finest), func(s lut.Segment) bool {
		next := sort.Search(len(driven), func(i int) bool { return driven[i].End > s.Start })
		return next == len(driven) || driven[next].Start >= s.End
	})
}

// sample works out what is in view.
func (t *Timeline) sample() {
	plot := t.plot()
	from, to, finest := seconds(t.from), seconds(t.from+t.span), seconds(t.span*finestRun/float64(plot.W))
	t.voltSeconds = 0.01
	for i := range t.lanes {
		l := &t.lanes[i]
		for _, tr := range l.traces() {
			tr.sample(from, to, finest)
		}
		if l.charges = nil; !t.balance.Table(l.table.Name).Known {
			continue
		}
		l.charges = make([]float64, int(plot.W)/chargeStep+2)
		for n := range l.charges {
			l.charges[n] = l.played.Charge(seconds(t.from + t.span*float64(n*chargeStep)/float64(plot.W)))
			t.voltSeconds = max(t.voltSeconds, math.Abs(l.charges[n]))
		}
	}
}
