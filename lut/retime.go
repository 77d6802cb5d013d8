package lut

import (
	"container/heap"
	"math"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// goal is something that held before frame counts were rounded, and must hold after.
type goal struct {
	loop       loop
	remainder  bool // it may keep what a red table is allowed; otherwise it nets zero
	sameLength bool // instead, its table is as long as the switching VCOM table
}

// mostGoals is a net and a length for each pixel table.
const mostGoals = 8

func (r *Range) goals(c *chip.Chip) (goals []goal) {
	k := r.clock()
	nets := r.nets(c, k)
	for _, l := range r.loops() {
		switch sum := l.sum(nets); {
		case sum == nil || !r.settles(c, l, sum, k):
		case nets[l[0]].Sign() == 0:
			for _, t := range l {
				goals = append(goals, goal{loop: loop{t}})
			}
		default:
			goals = append(goals, goal{loop: l, remainder: sum.Sign() != 0})
		}
	}
	if levelsOf(r.Played(c, &r.Tables[0])).drives() {
		for t := 1; t < len(r.Tables); t++ {
			if r.TableFrames(c, &r.Tables[t]) == r.TableFrames(c, &r.Tables[0]) {
				goals = append(goals, goal{loop: loop{t}, sameLength: true})
			}
		}
	}
	return goals
}

// retimed returns the range at another rate, with every phase that plays made factor
// times as long, in whole frames that may be more than the chip holds. It is not ok if
// no rounding was found that meets the goals. States keep rates of their own only where
// c has those rates.
func (r *Range) retimed(c *chip.Chip, rate chip.Millihertz, factor float64, goals []goal) (retimed Range, ok bool) {
	retimed = r.Clone()
	retimed.Rate = rate
	var counts []*count
	// Tables that were in step in a state are rounded together, and so stay in step.
	type slot struct {
		state, phase int
		timing       State
	}
	tied := map[slot]*count{}
	for t := range retimed.Tables {
		old, states := r.Played(c, &r.Tables[t]), retimed.Tables[t].States
		for i := range states {
			if own := &states[i].Rate; !c.States.OwnRate || *own == rate || own.Defined() && c.Rates.Nearest(*own) != *own {
				*own = 0
			}
		}
		for i, n := range livePhases(old) {
			at := slot{i, n, old[i].Timing()}
			if tied[at] == nil {
				ideal := float64(old[i].Phases[n].Frames) * factor * float64(retimed.RateOf(states[i])) / float64(r.RateOf(old[i]))
				const mostFrames = 1 << 20
				if ideal > mostFrames || ideal*float64(old[i].Runs(n)) > math.MaxInt32/64 {
					return retimed, false
				}
				tied[at] = &count{ideal: ideal, frames: max(int(math.Round(ideal)), 1), state: i, phase: n}
				counts = append(counts, tied[at])
			}
			tied[at].tables = append(tied[at].tables, t)
		}
	}
	ok = retimed.settle(c, counts, goals)
	for _, count := range counts {
		for _, t := range count.tables {
			retimed.Tables[t].States[count.state].Phases[count.phase].Frames = count.frames
		}
	}
	return retimed, ok
}

// count is the frames of one phase, in the tables that share it.
type count struct {
	ideal        float64
	frames       int
	tables       []int
	state, phase int
	effect       residual // of one more frame
}

// residual is how far each goal is missed, in millivolt-ticks.
type residual [mostGoals]int64

func (a residual) plus(b residual, times int) residual {
	for i := range a {
		a[i] += b[i] * int64(times)
	}
	return a
}

// settle moves counts by single frames until the goals hold.
func (r *Range) settle(c *chip.Chip, counts []*count, goals []goal) bool {
	k := r.clock()
	search := rounding{counts: counts, most: c.States.MaxFrames, unit: int64(10*chip.Volt) * k.ticks(r.Rate)}
	for i, g := range goals {
		if g.remainder {
			search.allowed[i] = max(r.allowance(c, &r.Tables[g.loop[0]], k)-1, 0)
		}
	}
	var start residual
	for _, count := range counts {
		for _, t := range count.tables {
			s := &r.Tables[t].States[count.state]
			voltage, runs := r.drive(r.Tables[t].Name, s, s.Phases[count.phase].Level), int64(s.Runs(count.phase))
			for i, g := range goals {
				weight, per := int64(0), int64(voltage)*k.ticks(r.RateOf(*s))
				if t == 0 {
					weight = -int64(len(g.loop))
				} else if slices.Contains(g.loop, t) {
					weight = 1
				}
				if g.sameLength {
					per = search.unit
				}
				count.effect[i] += weight * runs * per
			}
		}
		start = start.plus(count.effect, count.frames) // a sum may wrap on the way, but it ends small
	}
	return search.run(start)
}

// rounding is a best-first search for a few changes of one frame that clear a residual.
type rounding struct {
	counts  []*count
	most    int   // frames that a count should not be pushed past
	unit    int64 // about one frame of a main rail
	allowed residual
}

type change struct {
	before     *change
	count, by  int
	left       residual
	cost, rank float64
}

// excess is about the number of frames by which the goals are missed.
func (s *rounding) excess(left residual) (frames float64) {
	for i := range left {
		frames += float64(max(abs(left[i])-s.allowed[i], 0)) / float64(s.unit)
	}
	return frames
}

func (s *rounding) run(start residual) bool {
	const mostSteps = 150
	open, seen := &changes{{left: start}}, map[residual]bool{}
	frames := make([]int, len(s.counts))
	for open.Len() > 0 && len(seen) < mostSteps {
		last := heap.Pop(open).(*change)
		if seen[last.left] {
			continue
		}
		seen[last.left] = true
		for i, count := range s.counts {
			frames[i] = count.frames
		}
		for c := last; c.before != nil; c = c.before {
			frames[c.count] += c.by
		}
		if s.excess(last.left) == 0 {
			for i, count := range s.counts {
				count.frames = frames[i]
			}
			return true
		}
		s.branch(last, frames, open)
	}
	return false
}

func (s *rounding) branch(last *change, frames []int, open *changes) {
	for i, count := range s.counts {
		for _, by := range []int{-1, 1} {
			was, now := float64(frames[i])-count.ideal, float64(frames[i]+by)-count.ideal
			// No phase vanishes, outgrows the chip, or strays far from its length.
			if count.effect == (residual{}) || frames[i]+by < 1 || frames[i] == s.most && by > 0 || math.Abs(now) > max(1.5, count.ideal/5) {
				continue
			}
			next := &change{before: last, count: i, by: by, left: last.left.plus(count.effect, by)}
			next.cost = last.cost + (now*now-was*was)/count.ideal
			next.rank = next.cost + math.Log1p(s.excess(next.left))
			heap.Push(open, next)
		}
	}
}

type changes []*change

func (c changes) Len() int           { return len(c) }
func (c changes) Less(i, j int) bool { return c[i].rank < c[j].rank }
func (c changes) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *changes) Push(next any)     { *c = append(*c, next.(*change)) }

func (c *changes) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
