package lut

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// hold is a time in which no output of some tables changes.
type hold struct {
	levels [5]Level
	flags
	frames int
}

type flags struct {
	xon, vcomHigh bool
	rate          chip.Millihertz
}

// mostHolds is more than any chip without nested repeats can play. Giving up there
// keeps the cost off the frames.
const mostHolds = 1 << 14

// holdsOf plays out the repeats of tidy tables, side by side. A table that has ended rests.
func holdsOf(tables []Table) (all []hold, ok bool) {
	for t := range tables {
		var own []hold
		for _, s := range tables[t].States {
			if own, ok = appendState(own, s, t); !ok {
				return nil, false
			}
		}
		if all = beside(all, own, t); len(all) > mostHolds {
			return nil, false
		}
	}
	return all, true
}

func appendState(holds []hold, s State, t int) (_ []hold, ok bool) {
	var run []hold
	for pair := range 2 {
		var phases []hold
		for _, phase := range s.Phases[2*pair:][:2] {
			if phase.Frames > 0 {
				h := hold{flags: flags{s.XON&(PairAB<<pair) != 0, s.VCOMHigh, s.Rate}, frames: phase.Frames}
				h.levels[t] = phase.Level
				phases = append(phases, h)
			}
		}
		run, _ = appendRuns(run, phases, s.pairRuns(pair))
	}
	return appendRuns(holds, run, s.Repeat)
}

func appendRuns(holds, run []hold, times int) (_ []hold, ok bool) {
	if steady := joined(run); len(steady) == 1 && times > 1 {
		steady[0].frames *= times
		return append(holds, steady[0]), true
	}
	if len(holds)+times*len(run) > mostHolds {
		return nil, false
	}
	return append(holds, slices.Repeat(run, times)...), true
}

// beside adds the levels of table t to those of the tables before it, and uses up both lists.
func beside(all, own []hold, t int) (both []hold) {
	for len(all) > 0 && len(own) > 0 {
		h := all[0]
		h.levels[t], h.frames = own[0].levels[t], min(h.frames, own[0].frames)
		both = append(both, h)
		if all[0].frames -= h.frames; all[0].frames == 0 {
			all = all[1:]
		}
		if own[0].frames -= h.frames; own[0].frames == 0 {
			own = own[1:]
		}
	}
	return slices.Concat(both, all, own)
}

func joined(holds []hold) (fewer []hold) {
	for _, h := range holds {
		if last := len(fewer) - 1; last >= 0 && fewer[last].levels == h.levels && fewer[last].flags == h.flags {
			fewer[last].frames += h.frames
		} else {
			fewer = append(fewer, h)
		}
	}
	return fewer
}

// cut splits holds into phases of up to most frames: equal ones if evenly is set and
// that is possible, and otherwise full ones and a rest.
func cut(holds []hold, most int, evenly bool) (phases []hold, ok bool) {
	least := 0
	for _, h := range holds {
		if least += (h.frames + most - 1) / most; least > mostHolds {
			return nil, false
		}
	}
	phases = make([]hold, 0, least)
	for _, h := range holds {
		total := h.frames
		h.frames = min(total, most)
		for size := h.frames; evenly && size > most/8; size-- {
			if total%size == 0 {
				h.frames = size
				break
			}
		}
		if len(phases)+total/h.frames > mostHolds {
			return nil, false
		}
		for range total / h.frames {
			phases = append(phases, h)
		}
		if h.frames = total % h.frames; h.frames > 0 {
			phases = append(phases, h)
		}
	}
	return phases, true
}
