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
	rates := r.UsualRates(m.to)
	if nearest := r.Rates(m.to).Nearest(r.Rate); !slices.Contains(rates, nearest) {
		rates = append(rates, nearest)
	}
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

// mostNearRates is how many rates are tried at which phases must be rounded.
const mostNearRates = 4

// nearestTiming rounds phases to whole frames and, as a last resort, merges states.
// It meets the goals where it can.
func (m *mover) nearestTiming(at Place, r *Range, goals []goal) (Range, error) {
	var candidates []Range
	var met []bool
	for i, rate := range m.rates(r) {
		if i >= mostNearRates && !r.wholeAt(rate) {
			continue
		}
		candidate, settled := r.retimed(unlimited(m.to), rate, 1, goals)
		ok := settled
		if !ok {
			candidate, ok = r.retimed(unlimited(m.to), rate, 1, nil)
		}
		if ok {
			candidates, met = append(candidates, candidate), append(met, settled)
		}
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
	return m.leastCondensed(at, r, candidates, goals)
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
					decimals := 1
					if abs(before-after) < time.Millisecond/10 {
						decimals = 3
					}
					parts = append(parts, fmt.Sprintf("%c %.*f → %.*f", 'a'+n, decimals, before.Seconds()*1000, decimals, after.Seconds()*1000))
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
