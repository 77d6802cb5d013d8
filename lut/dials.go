package lut

import (
	"cmp"
	"math"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// dial is the frame count of one phase, in the tables that share it.
type dial struct {
	tables       []int
	state, phase int
	frames       int
	ideal        float64
	final        bool      // it is part of some table's last drive, which decides where a pixel ends
	volts        []float64 // what one more frame adds to each table's net, in volt-seconds
	seconds      float64   // and to the time of each of its tables
}

// dials lists the phases that play. With tied set, tables that have a state's timing in
// common share its dials, and so stay in step.
func (r *Range) dials(c *chip.Chip, tied bool) (dials []*dial) {
	type slot struct {
		table, state, phase int
		timing              State
	}
	shared := map[slot]*dial{}
	for t := range r.Tables {
		states := r.Played(c, &r.Tables[t])
		final := r.lastDrive(c, t)
		for i, n := range livePhases(states) {
			s, at := &states[i], slot{t, i, n, states[i].Timing()}
			if tied {
				at.table = None
			}
			d := shared[at]
			if d == nil {
				d = &dial{state: i, phase: n, frames: s.Phases[n].Frames, ideal: float64(s.Phases[n].Frames), volts: make([]float64, len(r.Tables))}
				d.seconds = float64(s.Runs(n)) / r.RateOf(*s).Hertz()
				shared[at], dials = d, append(dials, d)
			}
			d.tables, d.final = append(d.tables, t), d.final || slices.Contains(final, [2]int{i, n})
			impulse := r.drive(r.Tables[t].Name, s, s.Phases[n].Level).Volts() * d.seconds
			for pixel := 1; pixel < len(r.Tables); pixel++ {
				switch t {
				case 0:
					d.volts[pixel] -= impulse
				case pixel:
					d.volts[pixel] += impulse
				}
			}
		}
	}
	return dials
}

// lastDrive lists the state and phase of each part of the last run of drive in one direction
// across a table's pixels. Rests do not end a run, and the end of an earlier state that drives
// both ways is no part of it.
func (r *Range) lastDrive(c *chip.Chip, t int) (run [][2]int) {
	states, vcom := r.Played(c, &r.Tables[t]), r.Played(c, &r.Tables[0])
	var last chip.Millivolts
	lastState, shaking := None, None
	for i, n := range livePhases(states) {
		voltage := r.drive(r.Tables[t].Name, &states[i], states[i].Phases[n].Level)
		if i < len(vcom) && vcom[i].Timing() == states[i].Timing() {
			voltage -= r.drive(chip.TableVCOM, &vcom[i], vcom[i].Phases[n].Level)
		}
		if voltage == 0 {
			continue
		}
		if voltage < 0 != (last < 0) {
			if run = nil; last != 0 && lastState == i {
				shaking = i
			}
		}
		run, last, lastState = append(run, [2]int{i, n}), voltage, i
	}
	return slices.DeleteFunc(run, func(at [2]int) bool { return at[0] == shaking && shaking != lastState })
}

// aim is a sum over the dials that should come to a value, give or take a tolerance.
type aim struct {
	of            func(*dial) float64
	value, leeway float64
}

// exactly is far less than any frame adds to a net, in volt-seconds.
const exactly = 1e-6

func netOf(l loop) func(*dial) float64 {
	return func(d *dial) (sum float64) {
		for _, t := range l {
			sum += d.volts[t]
		}
		return sum
	}
}

func timeOf(table int) func(*dial) float64 {
	return func(d *dial) float64 {
		if slices.Contains(d.tables, table) {
			return d.seconds
		}
		return 0
	}
}

// inStep keeps as long as a switching VCOM table those that are.
func (r *Range) inStep(c *chip.Chip) (aims []aim) {
	for _, g := range r.goals(c) {
		if g.sameLength {
			own, vcom := timeOf(g.loop[0]), timeOf(0)
			aims = append(aims, aim{of: func(d *dial) float64 { return own(d) - vcom(d) }, leeway: exactly})
		}
	}
	return aims
}

// mostDials keeps the search quick. Those with the fewest frames are only rounded.
const mostDials = 28

// turn sets the dials to whole frames, from 1 to most, that lie near their ideals and
// meet the aims if it can. The caller checks whether they do.
func turn(dials []*dial, aims []aim, most int) {
	for _, d := range dials {
		d.frames = min(max(int(math.Round(d.ideal)), 1), most)
	}
	free := slices.Clone(dials)
	slices.SortStableFunc(free, func(a, b *dial) int { return cmp.Compare(b.ideal, a.ideal) })
	for free = free[:min(len(free), mostDials)]; len(free) > 0; {
		rows, target := make([][]float64, len(free)), make([]float64, len(free)+len(aims))
		for i, d := range free {
			rows[i] = make([]float64, len(target))
			// Straying costs by its share of the phase, and more in a last drive.
			if rows[i][i] = 1 / math.Sqrt(max(d.ideal, 1)); d.final {
				rows[i][i] *= 3
			}
			target[i] = (d.ideal - float64(d.frames)) * rows[i][i]
		}
		for n, a := range aims {
			miss := a.value
			for _, d := range dials {
				miss -= a.of(d) * float64(d.frames)
			}
			target[len(free)+n] = miss / a.leeway
			for i, d := range free {
				rows[i][len(free)+n] = a.of(d) / a.leeway
			}
		}
		worst, beyond := None, 0
		changes := closestCombination(rows, target)
		for i, d := range free {
			if over := max(1-d.frames-changes[i], d.frames+changes[i]-most); over > beyond {
				worst, beyond = i, over
			}
		}
		if worst == None {
			for i, d := range free {
				d.frames += changes[i]
			}
			return
		}
		// It stays at its limit, and the others try again.
		free[worst].frames = min(max(free[worst].frames+changes[worst], 1), most)
		free = slices.Delete(free, worst, worst+1)
	}
}

// with returns a copy of the range with the dials' frames.
func (r *Range) with(dials []*dial) Range {
	set := r.Clone()
	for _, d := range dials {
		for _, t := range d.tables {
			set.Tables[t].States[d.state].Phases[d.phase].Frames = d.frames
		}
	}
	return set
}

// ties lists the ways to share dials: tables need not stay in step while VCOM rests.
func (r *Range) ties(c *chip.Chip) []bool {
	if c.States.SharedTiming || c.States.OwnRate || levelsOf(r.Played(c, &r.Tables[0])).drives() {
		return []bool{true}
	}
	return []bool{true, false}
}
