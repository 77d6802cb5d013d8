package lut

import (
	"math"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// repetition is the dials of a state, or of one of its pairs, with the count that repeats them.
type repetition struct {
	dials  []*dial
	repeat func(*State) *int
}

// repeats lists each state and pair of the range, as the tables share them.
func (r *Range) repeats(c *chip.Chip) (loops []repetition) {
	dials := r.dials(c, true)
	for i, d := range dials {
		alike := func(other *dial) bool { return other.state == d.state && slices.Equal(other.tables, d.tables) }
		if slices.IndexFunc(dials, alike) < i {
			continue
		}
		state := slices.DeleteFunc(slices.Clone(dials), func(other *dial) bool { return !alike(other) })
		pair := func(n int) []*dial {
			return slices.DeleteFunc(slices.Clone(state), func(d *dial) bool { return d.phase/2 != n })
		}
		loops = append(loops, repetition{state, func(s *State) *int { return &s.Repeat }},
			repetition{pair(0), func(s *State) *int { return &s.RepeatAB }}, repetition{pair(1), func(s *State) *int { return &s.RepeatCD }})
	}
	return slices.DeleteFunc(loops, func(l repetition) bool { return len(l.dials) == 0 })
}

func (l repetition) runs(r *Range) int {
	return *l.repeat(&r.Tables[l.dials[0].tables[0]].States[l.dials[0].state])
}

func (l repetition) setRuns(r *Range, runs int) {
	for _, t := range l.dials[0].tables {
		*l.repeat(&r.Tables[t].States[l.dials[0].state]) = runs
	}
}

// shakes reports a loop that nets nothing in any table, so that its runs can go.
func (l repetition) shakes() bool {
	for t := range l.dials[0].volts {
		net := 0.0
		for _, d := range l.dials {
			net += d.volts[t] * float64(d.frames)
		}
		if math.Abs(net) > exactly {
			return false
		}
	}
	return true
}

// repeatLess drops whole runs of shaking, the longest loop's first, until about the surplus is spent.
// The last run of a loop stays, so a last drive within it does too.
func (r *Range) repeatLess(c *chip.Chip, surplus time.Duration) {
	start, _ := r.Duration(c)
	for {
		length, _ := r.Duration(c)
		left := (surplus - (start - length)).Seconds()
		var best repetition
		var bestTime float64
		for _, l := range r.repeats(c) {
			seconds := 0.0
			for _, d := range l.dials {
				seconds += d.seconds * float64(d.frames)
			}
			if runs := l.runs(r); runs > 1 && l.shakes() && seconds/float64(runs) <= left+1e-9 && seconds > bestTime {
				best, bestTime = l, seconds
			}
		}
		if best.dials == nil {
			return
		}
		runs := best.runs(r)
		best.setRuns(r, runs-min(max(int(left/(bestTime/float64(runs))+1e-9)/2, 1), runs/2))
	}
}

// repeatMore lets a state run more often where its longest phase could not be factor times as long.
// The dials that follow make up for the rounding.
func (r *Range) repeatMore(c *chip.Chip, factor float64) {
	for _, l := range r.repeats(c) {
		longest := slices.MaxFunc(l.dials, func(a, b *dial) int { return a.frames - b.frames })
		if runs := l.runs(r); runs > 1 && l.shakes() && float64(longest.frames)*factor > float64(c.States.MaxFrames) {
			l.setRuns(r, min(int(math.Round(float64(runs)*factor)), c.States.Repeat.Max))
		}
	}
}

// spareFrames returns for each dial the frames that can go with no net changed and no last
// drive touched: those of rests, and of pulses that cancel each other. One frame always stays.
func spareFrames(dials []*dial) []float64 {
	spare := make([]float64, len(dials))
	room := func(i int) float64 { return float64(dials[i].frames-1) - spare[i] }
	for i, d := range dials {
		if d.final {
			continue
		}
		if dot(d.volts, d.volts) < exactly*exactly {
			spare[i] = room(i)
			continue
		}
		for j, other := range slices.Backward(dials[:i]) {
			// other cancels d if its effect is the opposite, whatever its size.
			size := -dot(d.volts, other.volts) / dot(d.volts, d.volts)
			if !other.final && size > 0 && math.Abs(size*size*dot(d.volts, d.volts)/dot(other.volts, other.volts)-1) < 1e-9 {
				taken := min(room(j), room(i)/size)
				spare[j], spare[i] = spare[j]+taken, spare[i]+taken*size
			}
		}
	}
	return spare
}

// share sets the dials' ideals so that the longest table, which it returns, takes the
// wanted seconds: first at the cost of the spare frames, and then of all others alike.
func share(dials []*dial, spare []float64, tables int, wanted float64, most int) (longest int) {
	// From 2 down to 1 the spare frames go, below that the rest; above 2 all grow.
	set := func(x float64) (seconds float64) {
		for i, d := range dials {
			kept := float64(d.frames) - spare[i]
			d.ideal = min(max(min(x, 1)*kept+min(max(x-1, 0), 1)*spare[i]+max(x-2, 0)*float64(d.frames), 1), float64(most))
		}
		for t := range tables {
			own := 0.0
			for _, d := range dials {
				own += timeOf(t)(d) * d.ideal
			}
			if own > seconds+1e-9 {
				longest, seconds = t, own
			}
		}
		return seconds
	}
	low, high := 0.0, float64(2+most)
	for range 32 {
		if middle := (low + high) / 2; set(middle) < wanted {
			low = middle
		} else {
			high = middle
		}
	}
	set(high)
	return longest
}
