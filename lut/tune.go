package lut

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

// Tuned is a range that was made shorter or longer.
type Tuned struct {
	Range    Range
	Duration time.Duration
	// Reached is true within 3 % or one frame of the wanted time. Otherwise the range is
	// the nearest that was found.
	Reached bool
	Changes []string // what each table lost or gained
}

// Tune returns the range at another duration. Every table keeps its order of levels, and
// no net grows: what was balanced stays so exactly. To get shorter, it spends rests and
// shaking before the last drive of any table. It changes the rate only if frame counts
// and repeats cannot get there.
func (r *Range) Tune(c *chip.Chip, wanted time.Duration) (*Tuned, error) {
	length, known := r.Duration(c)
	switch {
	case wanted <= 0 || wanted > time.Hour:
		return nil, fmt.Errorf("%v is no duration for a refresh: give one such as 400ms", wanted)
	case !known || !r.Rate.Defined() || r.Balance(c).Verdict == BalanceUnknown:
		return nil, r.errUndefined(c)
	case length == 0:
		return nil, errors.New("it takes no time, so there is nothing to tune: give its tables some states")
	}
	best := &Tuned{Range: r.Clone(), Duration: length}
	near := func(t *Tuned, share time.Duration) bool {
		return abs(t.Duration-wanted) <= max(wanted*share/100, FrameTime(1, t.Range.Rate))
	}
	for candidate := range r.tunings(c, wanted) {
		d, _ := candidate.Duration(c)
		if abs(d-wanted) < abs(best.Duration-wanted) && candidate.Validate(c) == nil && candidate.driftsNoMoreThan(c, r) {
			best.Range, best.Duration = candidate, d
		}
		if near(best, 3) {
			break
		}
	}
	best.Reached, best.Changes = near(best, 3), r.tableChanges(c, &best.Range)
	return best, nil
}

// tunings yields versions of the range, those most like it first. They need not fit the chip.
func (r *Range) tunings(c *chip.Chip, wanted time.Duration) iter.Seq[Range] {
	length, _ := r.Duration(c)
	factor := float64(wanted) / float64(length)
	rates := slices.DeleteFunc(r.ratesFor(c, factor), func(rate chip.Millihertz) bool { return rate == r.Rate })
	const mostRates = 6
	return func(yield func(Range) bool) {
		if wanted == length {
			return
		}
		for _, rate := range append([]chip.Millihertz{r.Rate}, rates[:min(len(rates), mostRates)]...) {
			base := r.Clone()
			if base.Rate = rate; rate != r.Rate && !yield(base) {
				return
			}
			for _, tied := range r.ties(c) {
				if !yield(base.fitted(c, r, wanted, tied, true)) || !yield(base.fitted(c, r, wanted, tied, false)) {
					return
				}
			}
		}
		if factor > 1 {
			r.stretchings(c, factor)(yield) // which can also add states
		}
	}
}

// fitted gives the range a duration at its own rate, with no net beyond the source's.
// Unless thrifty is set, all phases change alike.
func (r *Range) fitted(c *chip.Chip, source *Range, wanted time.Duration, tied, thrifty bool) Range {
	fitted := r.Clone()
	length, _ := fitted.Duration(c)
	if thrifty && wanted < length {
		fitted.repeatLess(c, length-wanted)
	} else if thrifty {
		fitted.repeatMore(c, float64(wanted)/float64(length))
	}
	dials := fitted.dials(c, tied)
	spare := make([]float64, len(dials))
	if thrifty && wanted < length {
		spare = spareFrames(dials)
	}
	longest := share(dials, spare, len(r.Tables), wanted.Seconds(), c.States.MaxFrames)
	aims := append(fitted.inStep(c), aim{timeOf(longest), wanted.Seconds(), max(0.01*wanted.Seconds(), 0.3/r.Rate.Hertz())})
	balance := source.Balance(c)
	for _, l := range source.loopsFor(PerTransition) {
		if net := balance.Tables[l[0]-1].Net; net.Sign() == 0 {
			aims = append(aims, aim{of: netOf(l), leeway: exactly})
		}
	}
	for _, l := range source.loops() {
		net, ideal := 0.0, 0.0
		for _, t := range l {
			net += balance.Tables[t-1].Net.Float()
		}
		for _, d := range dials {
			ideal += netOf(l)(d) * d.ideal
		}
		switch leeway := fitted.leeway(c, l); {
		case math.Abs(net) < exactly || leeway > exactly && balance.Verdict != Drifting:
			aims = append(aims, aim{of: netOf(l), leeway: leeway})
		case thrifty && math.Abs(ideal) > math.Abs(net)*0.9: // a drift may stay as it is, and no more
			aims = append(aims, aim{netOf(l), net, exactly})
		default:
			aims = append(aims, aim{netOf(l), math.Copysign(min(math.Abs(ideal), math.Abs(net)/2), net), math.Abs(net) / 8})
		}
	}
	turn(dials, aims, c.States.MaxFrames)
	return fitted.with(dials)
}

// driftsNoMoreThan reports whether what netted zero in the source still does, and no loop drifts more.
func (r *Range) driftsNoMoreThan(c *chip.Chip, source *Range) bool {
	was, now := source.Balance(c), r.Balance(c)
	for i, table := range was.Tables {
		if table.Net.Sign() == 0 && now.Tables[i].Net.Sign() != 0 && !isRed(table.Table) {
			return false
		}
	}
	for _, drift := range now.Drifts {
		i := slices.IndexFunc(was.Drifts, func(d Drift) bool { return d.Tables[0] == drift.Tables[0] })
		if i < 0 || new(big.Rat).Abs(drift.Net.exact).Cmp(new(big.Rat).Abs(was.Drifts[i].Net.exact)) > 0 {
			return false
		}
	}
	return len(r.inStep(c)) >= len(source.inStep(c))
}

// tableChanges says for each pixel table how its time was shared out before and after.
func (r *Range) tableChanges(c *chip.Chip, tuned *Range) (changes words.List) {
	changes.AddIf(tuned.Rate != r.Rate, "the frame rate goes from %v to %v", r.Value(c, chip.KeyRate), tuned.Rate)
	for t := 1; t < len(r.Tables); t++ {
		was, now := r.timeShares(c, t), tuned.timeShares(c, t)
		var parts words.List
		for i, what := range []string{"rests", "earlier drive", "last drive"} {
			parts.AddIf(was[i] != now[i], "%s %s → %s ms", what, milliseconds(was[i]), milliseconds(now[i]))
		}
		parts.AddIf(parts != nil && was[2] == now[2] && was[2] > 0, "last drive kept at %s ms", milliseconds(was[2]))
		changes.AddIf(parts != nil, "table %s: %s", r.Tables[t].Name, strings.Join(parts, ", "))
	}
	return changes
}

// timeShares splits a table's time into rests, earlier drive and its last drive.
func (r *Range) timeShares(c *chip.Chip, t int) (shares [3]time.Duration) {
	states, last := r.Played(c, &r.Tables[t]), r.lastDrive(c, t)
	for i, n := range livePhases(states) {
		kind := 1
		if slices.Contains(last, [2]int{i, n}) {
			kind = 2
		} else if r.Voltage(states[i].Phases[n].Level) == 0 {
			kind = 0
		}
		shares[kind] += FrameTime(states[i].Phases[n].Frames*states[i].Runs(n), r.RateOf(states[i]))
	}
	return shares
}
