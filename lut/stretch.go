package lut

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// stretched returns the range made about factor times as long, and the factor that it got.
// Where the chip has no room for that, it aims for less, down to the range's own length.
func (r *Range) stretched(c *chip.Chip, factor float64) (best Range, got float64) {
	const closeEnough, retreat = 0.05, 0.8
	best, got = r.Clone(), 1
	length, _ := r.Duration(c)
	miss := func(got float64) float64 { return math.Abs(math.Log(got / factor)) }
	for aim := factor; aim != 1; aim *= retreat {
		for candidate := range r.stretchings(c, aim) {
			if d, _ := candidate.Duration(c); miss(float64(d)/float64(length)) < miss(got) && candidate.Validate(c) == nil {
				best, got = candidate, float64(d)/float64(length)
			}
			if miss(got) < closeEnough {
				return best, got
			}
		}
		if aim*retreat <= got || factor < 1 {
			break
		}
	}
	return best, got
}

// stretchings yields versions of the range that keep its balance, those most like it
// first. They need not fit the chip.
func (r *Range) stretchings(c *chip.Chip, factor float64) iter.Seq[Range] {
	return func(yield func(Range) bool) {
		goals := r.goals(c)
		for _, way := range r.waysToStretch(c, factor) {
			if way.repack && r.numberingOption() != "" {
				continue
			}
			base := r.Clone()
			for _, table := range base.Tables {
				for i := range r.Played(c, &table) {
					table.States[i].Repeat *= way.runs
				}
			}
			candidate, ok := base.retimed(c, way.rate, way.factor, goals)
			if ok && way.repack {
				for t := range candidate.Tables {
					candidate.Tables[t].States = candidate.Played(c, &candidate.Tables[t])
				}
				candidate, ok = candidate.packed(c)
			}
			if ok && !yield(candidate) {
				return
			}
		}
	}
}

// way runs every state runs times as often, at a rate, with phases factor times as long.
type way struct {
	runs   int
	rate   chip.Millihertz
	factor float64
	repack bool
}

// waysToStretch lists, in this order: other frame counts, another rate as well, repacked
// states, more repeats, and a whole multiple of every count, which needs no rounding.
func (r *Range) waysToStretch(c *chip.Chip, factor float64) (ways []way) {
	const mostRates, mostRuns = 4, 8
	rates := r.ratesFor(c, factor)
	if r.Value(c, chip.KeyRate).Kind() == Unset { // it stays the panel's own
		rates = []chip.Millihertz{r.Rate}
	}
	for _, repack := range []bool{false, true} {
		for _, rate := range append([]chip.Millihertz{r.Rate}, rates[:min(mostRates, len(rates))]...) {
			ways = append(ways, way{1, rate, factor, repack})
		}
	}
	for runs := 2; runs <= mostRuns && float64(runs-1) < factor; runs++ {
		ways = append(ways, way{runs, rates[0], factor / float64(runs), false})
	}
	for _, rate := range rates {
		speed := float64(rate) / float64(r.Rate)
		ways = append(ways, way{1, rate, max(math.Round(factor*speed), 1) / speed, true})
	}
	return ways
}

// ratesFor lists the rates at which to make the range factor times as long, the most fitting first.
func (r *Range) ratesFor(c *chip.Chip, factor float64) []chip.Millihertz {
	// No factory waveform that we know scans more slowly than 25 Hz.
	rates := slices.DeleteFunc(r.UsualRates(c), func(rate chip.Millihertz) bool { return rate < min(r.Rate, 25*chip.Hertz) })
	slices.SortStableFunc(rates, func(a, b chip.Millihertz) int {
		return cmp.Compare(r.rateDistance(a, factor), r.rateDistance(b, factor))
	})
	return rates
}

// rateDistance is least for the rate at which the frame counts could stay as they are.
func (r *Range) rateDistance(rate chip.Millihertz, factor float64) float64 {
	return math.Abs(math.Log(factor * float64(rate) / float64(r.Rate)))
}
