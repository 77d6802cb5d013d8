package lut

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// nominalRate stands in for an undefined rate where something must be drawn.
const nominalRate = 50 * chip.Hertz

// trace is a voltage over time, with its repeats left folded.
type trace []stretch

// stretch is a state that takes time, with its voltages and its place in time.
type stretch struct {
	State
	index      int // in its table
	rate       chip.Millihertz
	volts      [4]float64 // the mean of each phase
	low, high  [4]chip.Millivolts
	firstFrame int
	start, end time.Duration
	before     float64 // volt-seconds up to its start
}

// trace returns a table's own output. It is not exact if it needed stand-ins:
// 0 V for an undefined rail, nominalRate for an undefined rate.
func (r *Range) trace(c *chip.Chip, t *Table, reuse trace) (tr trace, exact bool) {
	states := r.Played(c, t)
	tr, exact = slices.Grow(reuse[:0], len(states)), true
	for i := range states {
		if states[i].frames() == 0 {
			continue
		}
		tr = append(tr, stretch{State: states[i], index: i, rate: cmp.Or(states[i].Rate, r.Rate)})
		s := &tr[len(tr)-1]
		if !s.rate.Defined() {
			s.rate, exact = nominalRate, false
		}
		for _, n := range livePhases(states[i : i+1]) {
			voltage := r.drive(t.Name, &states[i], s.Phases[n].Level)
			if !voltage.Defined() {
				voltage, exact = 0, false
			}
			s.volts[n], s.low[n], s.high[n] = voltage.Volts(), voltage, voltage
		}
	}
	return tr.placed(), exact
}

// placed puts the stretches one after another.
func (tr trace) placed() trace {
	frame, now, charge := 0, time.Duration(0), 0.0
	for i := range tr {
		s := &tr[i]
		s.firstFrame, s.start, s.before = frame, now, charge
		frame, now, charge = frame+s.frames(), now+FrameTime(s.frames(), s.rate), charge+s.charge(position{runs: s.Repeat})
		s.end = now
	}
	return tr
}

func (tr trace) end() time.Duration {
	if len(tr) == 0 {
		return 0
	}
	return tr[len(tr)-1].end
}

// position is how far a state has got: whole runs, then whole runs of each pair,
// then frames of each phase.
type position struct {
	runs     int
	pairRuns [2]int
	frames   [4]float64
}

// find returns the stretch that plays at a time, and how far it has got. Past the
// end, that is all of the last one. The trace is not empty.
func (tr trace) find(at time.Duration) (i int, p position) {
	i = sort.Search(len(tr), func(i int) bool { return tr[i].end > at })
	if i == len(tr) {
		return i - 1, position{runs: tr[i-1].Repeat}
	}
	s := &tr[i]
	left := max(at-s.start, 0).Seconds() * s.rate.Hertz()
	take := func(length, most int) (runs int) {
		if length > 0 {
			runs = min(int(left/float64(length)), most)
			left -= float64(runs * length)
		}
		return runs
	}
	p.runs = take(s.frames()/s.Repeat, s.Repeat)
	for pair := range p.pairRuns {
		runs := s.pairRuns(pair)
		if p.pairRuns[pair] = take(s.pairFrames(pair), runs); p.pairRuns[pair] < runs && s.pairFrames(pair) > 0 {
			p.frames[2*pair] = min(left, float64(s.Phases[2*pair].Frames))
			p.frames[2*pair+1] = left - p.frames[2*pair]
			break
		}
	}
	return i, p
}

func (s *stretch) charge(p position) float64 {
	voltFrames := 0.0
	for n := range s.Phases {
		whole := s.Phases[n].Frames * (p.runs*s.pairRuns(n/2) + p.pairRuns[n/2])
		voltFrames += s.volts[n] * (float64(whole) + p.frames[n])
	}
	return voltFrames / s.rate.Hertz()
}

func (tr trace) charge(at time.Duration) float64 {
	if len(tr) == 0 {
		return 0
	}
	i, p := tr.find(at)
	return tr[i].before + tr[i].charge(p)
}

// piece is frames from..to of a stretch, in which the phases first..last alternate.
type piece struct{ from, to, first, last int }

// pieces yields, in order, what plays in the frames from..to of the stretch. A repeat
// whose single run is shorter than fold frames comes as one piece.
func (s *stretch) pieces(from, to, fold int, yield func(piece)) {
	length := s.frames() / s.Repeat
	if s.Repeat > 1 && length < fold {
		yield(piece{0, s.frames(), 0, 3})
		return
	}
	for at := max(from, 0) / length * length; at < min(to, s.frames()); {
		for pair := range 2 {
			s.pairPieces(pair, at, from, to, fold, yield)
			at += s.pairFrames(pair) * s.pairRuns(pair)
		}
	}
}

func (s *stretch) pairPieces(pair, start, from, to, fold int, yield func(piece)) {
	length, runs := s.pairFrames(pair), s.pairRuns(pair)
	end := start + length*runs
	switch {
	case end == start, end <= from, start >= to:
	case runs > 1 && length < fold:
		yield(piece{start, end, 2 * pair, 2*pair + 1})
	default:
		for at := start + max(from-start, 0)/length*length; at < min(to, end); {
			for n := 2 * pair; n < 2*pair+2; n++ {
				if frames := s.Phases[n].Frames; frames > 0 {
					yield(piece{at, at + frames, n, n})
					at += frames
				}
			}
		}
	}
}

// summary returns the voltages of a piece, and its phase if only one plays in it.
func (s *stretch) summary(p piece) (mean float64, low, high chip.Millivolts, phase int) {
	low, high = math.MaxInt32, math.MinInt32
	frames, playing := 0, 0
	for n := p.first; n <= p.last; n++ {
		if weight := s.Phases[n].Frames * s.Runs(n); weight > 0 {
			mean, frames = mean+s.volts[n]*float64(weight), frames+weight
			low, high, phase, playing = min(low, s.low[n]), max(high, s.high[n]), n, playing+1
		}
	}
	if playing > 1 {
		phase = None
	}
	return mean / float64(frames), low, high, phase
}
