package lut

import (
	"fmt"
	"math"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

// Rebalanced returns a copy of the range that reaches the goal, and says what it changed.
// It first tries to correct the frame counts that are there, by a little each and with every
// estimated lightness kept. Failing that it adds a state, as Balanced does, and where
// there is no room for one it corrects the counts by as much as it takes.
func (r *Range) Rebalanced(c *chip.Chip, goal Verdict) (balanced Range, changes []string, err error) {
	balanced, additions, err := r.Balanced(c, goal)
	if !r.fallsShortOf(c, goal) || r.Balance(c).Verdict == BalanceUnknown || !r.Rate.Defined() {
		return balanced, nil, err
	}
	for _, gently := range []bool{true, false} {
		for _, tied := range r.ties(c) {
			if corrected, ok := r.corrected(c, goal, tied, func(*dial) bool { return false }); ok && (!gently || r.isLike(c, &corrected)) {
				return corrected, r.frameChanges(&corrected), nil
			}
		}
		if err == nil {
			return balanced, words.Texts(additions, Addition.String), nil
		}
	}
	return Range{}, nil, fmt.Errorf("no frame counts were found that balance its own phases, and %w", err)
}

// corrected turns the dials that are not held until the range reaches the goal, with its tables still in step.
func (r *Range) corrected(c *chip.Chip, goal Verdict, tied bool, held func(*dial) bool) (corrected Range, ok bool) {
	dials, aims := r.dials(c, tied), r.inStep(c)
	for _, l := range r.loopsFor(goal) {
		aims = append(aims, aim{of: netOf(l), leeway: r.leeway(c, l)})
	}
	var free []*dial
	for _, d := range dials {
		if !held(d) {
			free = append(free, d)
			continue
		}
		for i := range aims {
			aims[i].value -= aims[i].of(d) * float64(d.frames)
		}
	}
	turn(free, aims, c.States.MaxFrames)
	corrected = r.with(dials)
	return corrected, !corrected.fallsShortOf(c, goal) && len(corrected.inStep(c)) >= len(r.inStep(c))
}

// isLike reports a copy of the range in which no phase and no estimated lightness has changed by much.
func (r *Range) isLike(c *chip.Chip, other *Range) bool {
	const littleShare, littleLightness = 0.3, 0.05
	for t, table := range r.Tables {
		for i, n := range livePhases(table.States) {
			was, now := table.States[i].Phases[n].Frames, other.Tables[t].States[i].Phases[n].Frames
			if float64(abs(now-was)) > max(2, littleShare*float64(was)) {
				return false
			}
		}
		end := func(r *Range) float64 { return r.Estimate(c, &r.Tables[t], r.Inks, r.Swing()).End() }
		if t > 0 && !isRed(table.Name) && math.Abs(end(other)-end(r)) > littleLightness {
			return false
		}
	}
	return true
}

// leeway is how near to zero a loop's net should be brought: a red table has its allowance.
func (r *Range) leeway(c *chip.Chip, l loop) float64 {
	k := r.clock()
	return max(float64(r.allowance(c, &r.Tables[l[0]], k))/float64(k)/8, exactly)
}

// frameChanges lists the counts that differ in a copy of the range, once where all tables share the change.
func (r *Range) frameChanges(other *Range) []string {
	lists := make([][]Deviation, len(r.Tables))
	for t, table := range r.Tables {
		for i, was := range table.States {
			var parts words.List
			for n, now := range other.Tables[t].States[i].Phases {
				parts.AddIf(now != was.Phases[n], "%c %d → %d", 'a'+n, was.Phases[n].Frames, now.Frames)
			}
			if parts != nil {
				lists[t] = append(lists[t], Deviation{InRange(None).InState(i), "frames " + strings.Join(parts, ", ")})
			}
		}
	}
	return words.Texts(acrossTables(r.Tables, lists, func(d *Deviation) *Place { return &d.Place }), Deviation.String)
}
