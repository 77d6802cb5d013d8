package lut

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// rates lists the target's, the nearest to the range's own first.
func (m *mover) rates(r *Range) []chip.Millihertz {
	rates := m.to.Rates.Values()
	slices.SortStableFunc(rates, func(a, b chip.Millihertz) int { return cmp.Compare(r.rateDistance(a, 1), r.rateDistance(b, 1)) })
	return rates
}

// exactTiming looks for a rate at which every phase is whole frames, and the states fit.
func (m *mover) exactTiming(r *Range) (moved Range, ok bool) {
	for _, rate := range m.rates(r) {
		if !r.wholeAt(rate) {
			continue
		}
		if moved, ok = r.retimed(unlimited(m.to), rate, 1, nil); ok {
			if moved, ok = moved.packed(m.to); ok {
				return moved, true
			}
		}
	}
	return Range{}, false
}

func (r *Range) wholeAt(rate chip.Millihertz) bool {
	for t := range r.Tables {
		states := r.Tables[t].States
		for i, n := range livePhases(states) {
			if states[i].Phases[n].Frames*int(rate)%int(r.RateOf(states[i])) != 0 {
				return false
			}
		}
	}
	return true
}

// nearestTiming rounds phases to whole frames and, as a last resort, merges states.
// It meets the goals where it can.
func (m *mover) nearestTiming(at Place, r *Range, goals []goal) (Range, error) {
	const mostRates = 6
	var candidates []Range
	var met []bool
	for i, rate := range m.rates(r) {
		if i >= mostRates && !r.wholeAt(rate) {
			continue
		}
		candidate, ok := r.retimed(unlimited(m.to), rate, 1, goals)
		if !ok {
			if candidate, ok = r.retimed(unlimited(m.to), rate, 1, nil); !ok {
				continue
			}
			met = append(met, false)
		} else {
			met = append(met, true)
		}
		candidates = append(candidates, candidate)
	}
	best, moved, least := None, Range{}, math.Inf(1)
	for i := range candidates {
		// A rate far from the source's changes how pixels are scanned, so it must earn its place.
		penalty := r.timeError(&candidates[i]) + 0.02*r.rateDistance(candidates[i].Rate, 1)
		if !met[i] {
			penalty++
		}
		if penalty >= least {
			continue
		}
		if packed, ok := candidates[i].packed(m.to); ok {
			best, moved, least = i, packed, penalty
		}
	}
	if best != None {
		m.listRounding(at, r, &candidates[best])
		return moved, nil
	}
	if len(candidates) > 0 {
		m.listRounding(at, r, &candidates[0])
		if moved, ok := m.condensed(at, &candidates[0], goals); ok {
			return moved, nil
		}
	}
	return Range{}, Fault{at, fmt.Sprintf("no way was found to fit its states into %s, even inexactly: simplify it, or give its tables the same timing", m.to)}
}

// timeError is the share of the range's time by which its phases moved in rounding.
func (r *Range) timeError(rounded *Range) float64 {
	var moved, total float64
	for t := range r.Tables {
		was, now := r.Tables[t].States, rounded.Tables[t].States
		for i, n := range livePhases(was) {
			runs, before := float64(was[i].Runs(n)), r.phaseTime(was[i], n).Seconds()
			moved, total = moved+runs*math.Abs(rounded.phaseTime(now[i], n).Seconds()-before), total+runs*before
		}
	}
	return moved / max(total, 1e-9)
}

func (r *Range) phaseTime(s State, phase int) time.Duration {
	return FrameTime(s.Phases[phase].Frames, r.RateOf(s))
}

func (m *mover) listRounding(at Place, r, rounded *Range) {
	changes := make([][]Deviation, len(r.Tables))
	for t := range r.Tables {
		was, now := r.Tables[t].States, rounded.Tables[t].States
		for i := range was {
			var parts []string
			for _, n := range livePhases(was[i : i+1]) {
				if before, after := r.phaseTime(was[i], n), rounded.phaseTime(now[i], n); before != after {
					parts = append(parts, fmt.Sprintf("%c %.1f → %.1f", 'a'+n, before.Seconds()*1000, after.Seconds()*1000))
				}
			}
			if parts != nil {
				changes[t] = append(changes[t], Deviation{at.InState(i), fmt.Sprintf("at %v its phases change: %s ms", rounded.RateOf(now[i]), strings.Join(parts, ", "))})
			}
		}
	}
	m.Deviations = append(m.Deviations, acrossTables(r.Tables, changes, func(d *Deviation) *Place { return &d.Place })...)
}

// acrossTables joins the lists of some tables. What all of them have comes once, with
// no table in its place; the rest gets its table.
func acrossTables[E comparable](tables []Table, lists [][]E, place func(*E) *Place) (all []E) {
	for t, list := range lists {
		for _, entry := range list {
			if slices.ContainsFunc(lists, func(other []E) bool { return !slices.Contains(other, entry) }) || len(lists) == 1 {
				place(&entry).Table = tables[t].Name
			} else if t > 0 {
				continue
			}
			all = append(all, entry)
		}
	}
	slices.SortStableFunc(all, func(a, b E) int { return cmp.Compare(place(&a).State, place(&b).State) })
	return all
}

// condensed merges neighbouring states of each table that does not fit, keeping the
// time at each level but not its order. Tables that must share their timing cannot be.
func (m *mover) condensed(at Place, source *Range, goals []goal) (Range, bool) {
	if m.to.States.SharedTiming {
		return Range{}, false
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
			return moved, true
		}
	}
	return r.packed(m.to)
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
				m.to, counted(framesOf(source[s.from:s.to]), "frame"))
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
	for n := range phases {
		s.Phases[n].Frames = max((s.Phases[n].Frames+s.Repeat/2)/s.Repeat, 1)
	}
	return s
}
