package lut

import (
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/whole"
	"github.com/lutstudio/lutstudio/internal/words"
)

// leastCondensed takes the first candidate that stays balanced once it is condensed, or else the first that fits.
func (m *mover) leastCondensed(at Place, r *Range, candidates []Range, goals []goal) (Range, error) {
	var best *mover
	var moved Range
	for i := range candidates[:min(len(candidates), mostNearRates)] {
		trial := &mover{from: m.from, to: m.to}
		trial.listRounding(at, r, &candidates[i])
		condensed, met, ok := trial.condensed(at, &candidates[i], goals)
		if ok && (met || best == nil) {
			if best, moved = trial, condensed; met {
				break
			}
		}
	}
	if best == nil {
		return Range{}, Fault{at, fmt.Sprintf("no way was found to fit its states into %s, even inexactly: simplify it, or give its tables the same timing", m.to)}
	}
	m.Deviations = append(m.Deviations, best.Deviations...)
	return moved, nil
}

// condensed merges neighbouring states of each table that does not fit, keeping the
// time at each level but not its order. Tables that must share their timing cannot be.
func (m *mover) condensed(at Place, source *Range, goals []goal) (moved Range, met, ok bool) {
	if m.to.States.SharedTiming {
		return Range{}, false, false
	}
	r := source.Clone()
	for t := range r.Tables {
		shape, _ := m.to.Table(r.Mode, r.Tables[t].Name)
		r.Tables[t].States = m.condense(at.InTable(shape.Name), r.Tables[t].States, packer{m.to.States, shape.Plays})
	}
	if settled, ok := r.retimed(unlimited(m.to), r.Rate, 1, goals); ok {
		if moved, ok := settled.packed(m.to); ok {
			if !slices.EqualFunc(r.Tables, settled.Tables, func(a, b Table) bool { return slices.Equal(a.States, b.States) }) {
				m.deviatef(at, "after merging, some phases change by a few frames to keep the balance")
			}
			return moved, true, true
		}
	}
	moved, ok = r.packed(m.to)
	return moved, false, ok
}

func (m *mover) condense(at Place, source []State, p packer) []State {
	// A span is source states that become one.
	type span struct {
		from, to int
		merged   bool
	}
	var spans []span
	for i, s := range source {
		if s.Frames() > 0 {
			spans = append(spans, span{from: i, to: i + 1})
		}
	}
	build := func() (states []State) {
		for _, s := range spans {
			if states = append(states, source[s.from]); s.merged {
				states[len(states)-1] = summed(source[s.from:s.to], p.StateLimits)
			}
		}
		return states
	}
	for !p.repack([]Table{{States: build()}}) {
		// First the states that need several of the target's, then the shortest neighbours.
		states := tidy(build())
		i := 0
		for i < len(spans) && (spans[i].merged || p.holds(states[i], i)) {
			i++
		}
		if i == len(spans) {
			if i = shortestPair(states); i == None {
				break
			}
			spans[i].to = spans[i+1].to
			spans = slices.Delete(spans, i+1, i+2)
		}
		spans[i].merged = true
	}
	for _, s := range spans {
		if s.merged {
			m.deviatef(at.InState(s.from), "%s has too few states, so %s from here become one, with no flags: about the same time at each level, in another order",
				m.to, words.Count(framesOf(source[s.from:s.to]), "frame"))
		}
	}
	return build()
}

// shortestPair spares the last state, which decides where a pixel ends, while it can.
func shortestPair(states []State) (first int) {
	if len(states) < 2 {
		return None
	}
	for i := range len(states) - 2 {
		if framesOf(states[i:i+2]) < framesOf(states[first:first+2]) {
			first = i
		}
	}
	return first
}

// summed is one state with about the same time at each level, which ends as the states do.
func summed(states []State, limits chip.StateLimits) State {
	var phases []Phase
	longest := 0
	for i, n := range livePhases(states) {
		phase := Phase{states[i].Phases[n].Level, states[i].Phases[n].Frames * states[i].Runs(n)}
		if earlier := slices.IndexFunc(phases, func(p Phase) bool { return p.Level == phase.Level }); earlier >= 0 {
			phase.Frames += phases[earlier].Frames
			phases = slices.Delete(phases, earlier, earlier+1)
		}
		phases, longest = append(phases, phase), max(longest, phase.Frames)
	}
	s := NewState(min((longest+limits.MaxFrames-1)/limits.MaxFrames, limits.Repeat.Max), phases...)
	// A few more runs may divide every level, and then nothing is rounded.
	common := 0
	for _, phase := range phases {
		common = whole.GCD(common, phase.Frames)
	}
	for runs := s.Repeat; runs <= min(4*s.Repeat, limits.Repeat.Max); runs++ {
		if common%runs == 0 {
			s.Repeat = runs
			break
		}
	}
	for n := range phases {
		s.Phases[n].Frames = max((s.Phases[n].Frames+s.Repeat/2)/s.Repeat, 1)
	}
	return s
}
