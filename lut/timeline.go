package lut

import (
	"math"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// Timeline is one table laid out in time, for drawing. It is a snapshot: later edits
// do not reach it.
type Timeline struct {
	Table  chip.TableName
	States []StateSpan // those that take time
	// Exact is false if stand-ins were needed: 0 V for an undefined rail, and
	// 50 Hz for an undefined rate.
	Exact bool

	output, vcom, pixel trace
}

// StateSpan is the time that a state takes, with all its repeats.
type StateSpan struct {
	State      int
	Start, End time.Duration
	Repeat     int
}

// Segment is one run of a phase, or a repeat that is too fine to draw run by run.
type Segment struct {
	Start, End time.Duration
	Low, High  chip.Millivolts // they differ only where a repeat is folded
	State      int             // None in PixelSegments of tables that are out of step with VCOM
	Phase      int             // None where several phases are folded together
	Level      Level           // of Phase
}

// Timeline lays out one of the range's tables.
func (r *Range) Timeline(c *chip.Chip, t *Table) *Timeline {
	line := &Timeline{Table: t.Name}
	line.output, line.Exact = r.trace(c, t, nil)
	if t.Name != chip.TableVCOM {
		vcom, exact := r.trace(c, &r.Tables[0], nil)
		line.vcom, line.Exact = vcom, line.Exact && exact
	}
	line.pixel = line.output.minus(line.vcom)
	line.States = make([]StateSpan, len(line.output))
	for i := range line.output {
		s := &line.output[i]
		line.States[i] = StateSpan{s.index, s.start, s.end, s.Repeat}
	}
	return line
}

// End is the time at which the table has played.
func (t *Timeline) End() time.Duration { return t.output.end() }

// Segments returns what the table puts out between two times; the first and the last
// segment may reach beyond them. A repeat whose single run is shorter than resolution
// is folded into one segment. Give the time of a few pixels, and the cost follows
// states and pixels.
func (t *Timeline) Segments(from, to, resolution time.Duration) []Segment {
	return t.output.segments(from, to, resolution)
}

// PixelSegments is Segments for the voltage across the pixel: source minus VCOM drive.
func (t *Timeline) PixelSegments(from, to, resolution time.Duration) []Segment {
	return t.pixel.segments(from, to, resolution)
}

// At returns the run of a phase that plays at a time, if the table is playing then.
func (t *Timeline) At(at time.Duration) (s Segment, playing bool) {
	if segments := t.Segments(at, at+1, 0); len(segments) > 0 {
		return segments[0], true
	}
	return Segment{}, false
}

// Charge is source minus VCOM drive summed up to a time, in volt-seconds. For the
// VCOM table it is that table's own drive. Range.Balance has the exact totals.
func (t *Timeline) Charge(at time.Duration) float64 { return t.output.charge(at) - t.vcom.charge(at) }

func (tr trace) segments(from, to, resolution time.Duration) (segments []Segment) {
	for i := range tr {
		s := &tr[i]
		if s.end <= from || s.start >= to {
			continue
		}
		frames := func(d time.Duration) float64 {
			return min(max(d.Seconds()*s.rate.Hertz(), 0), float64(s.Frames()))
		}
		// A frame of margin, as times are rounded to the nanosecond.
		first, last := int(frames(max(from, s.start)-s.start))-1, int(frames(to-s.start))+2
		s.pieces(first, last, int(math.Ceil(frames(resolution))), func(p piece) {
			segment := Segment{Start: s.start + FrameTime(p.from, s.rate), End: s.start + FrameTime(p.to, s.rate), State: s.index}
			if _, segment.Low, segment.High, segment.Phase = s.summary(p); segment.Phase != None {
				segment.Level = s.Phases[segment.Phase].Level
			}
			if segment.End > from && segment.Start < to {
				segments = append(segments, segment)
			}
		})
	}
	return segments
}
