package lut_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

// levelOrder lists the levels of the phases that play, with repeats left folded.
func levelOrder(c *chip.Chip, r *lut.Range) (order [][]lut.Level) {
	for t := range r.Tables {
		var levels []lut.Level
		for _, s := range r.Played(c, &r.Tables[t]) {
			for n, phase := range s.Phases {
				if phase.Frames*s.Runs(n) > 0 {
					levels = append(levels, phase.Level)
				}
			}
		}
		order = append(order, slices.Compact(levels))
	}
	return order
}

func isBalanced(c *chip.Chip, r *lut.Range) bool {
	verdict := r.Balance(c).Verdict
	return verdict == lut.PerTransition || verdict == lut.PerRoundTrip
}

// requireTunes checks one result against its source, and reports whether it landed.
func requireTunes(t require.TestingT, c *chip.Chip, r *lut.Range, percent int, name string) bool {
	length, _ := r.Duration(c)
	wanted := length * time.Duration(percent) / 100
	tuned, err := r.Tune(c, wanted)
	require.NoError(t, err, name)
	require.NoError(t, tuned.Range.Validate(c), name)
	got, _ := tuned.Range.Duration(c)
	require.Equal(t, got, tuned.Duration)
	require.Equal(t, (got-wanted).Abs() <= max(wanted*3/100, lut.FrameTime(1, tuned.Range.Rate)), tuned.Reached, name)
	if percent < 100 { // a longer one may need its phases cut into more states
		require.Equal(t, levelOrder(c, r), levelOrder(c, &tuned.Range), name)
	}
	was, now := r.Balance(c), tuned.Range.Balance(c)
	if isBalanced(c, r) {
		require.Contains(t, []lut.Verdict{lut.PerTransition, was.Verdict}, now.Verdict, name)
	}
	for _, drift := range now.Drifts {
		before := was.Drifts[slices.IndexFunc(was.Drifts, func(d lut.Drift) bool { return d.Tables[0] == drift.Tables[0] })]
		require.LessOrEqual(t, drift.Net.Float()*drift.Net.Float(), before.Net.Float()*before.Net.Float(), name)
	}
	return tuned.Reached
}

func TestDriverSetsTuneTo70PercentAndStayBalanced(t *testing.T) {
	var missed []string
	for _, set := range corpus.Sets(t) {
		r := &setProject(t, set).Ranges[0]
		if set.DurationMS == nil || r.Balance(set.Chip).Verdict == lut.BalanceUnknown {
			continue
		}
		for _, percent := range []int{70, 150} {
			if !requireTunes(t, set.Chip, r, percent, set.Name) && set.Frames >= 25 && isBalanced(set.Chip, r) {
				missed = append(missed, fmt.Sprint(set.Name, " ", percent))
			}
		}
	}
	for _, name := range []string{"bw", "3c"} {
		p := factoryDump(t, name)
		for i := range p.Ranges {
			assert.True(t, requireTunes(t, p.Chip, &p.Ranges[i], 70, name), "%s, range %d", name, i)
		}
	}
	assert.Empty(t, missed)
}

// balancedRange draws up to three states of 8 to 14 frames a phase, each table with its own
// levels, and then their mirror image.
func balancedRange(t *rapid.T, c *chip.Chip) lut.Range {
	r := luttest.Range(t, c, luttest.Mode(t, c))
	r.Options, r.Rate = nil, r.Rates(c).Nearest(50*chip.Hertz)
	r.VSH, r.VSL = c.VSH.Nearest(10*chip.Volt), c.VSL.Nearest(-10*chip.Volt)
	for i := range r.Tables {
		r.Tables[i].States = nil
	}
	count := rapid.IntRange(1, 2).Draw(t, "states")
	for range count {
		s := lut.NewState(rapid.IntRange(1, min(c.States.Repeat.Max, 4)).Draw(t, "repeat"))
		frames := rapid.SliceOfN(rapid.IntRange(7, 14), 2, 2).Draw(t, "frames")
		for i, shape := range c.Tables[r.Mode] {
			for n := range frames {
				s.Phases[n] = lut.Phase{Level: lut.Level(rapid.IntRange(0, min(len(lut.LevelsOn(c, shape.Name))-1, 2)).Draw(t, "level")), Frames: frames[n]}
			}
			if shape.Capacity > 0 {
				r.Tables[i].States = append(r.Tables[i].States, s)
			}
		}
	}
	for i := range r.Tables {
		for _, s := range r.Tables[i].States {
			for n := range s.Phases {
				s.Phases[n].Level = []lut.Level{lut.Ground, lut.VSL, lut.VSH}[s.Phases[n].Level]
			}
			r.Tables[i].States = append(r.Tables[i].States, s)
		}
	}
	return r
}

func TestAnyBalancedRangeTunesTo70Percent(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		r := balancedRange(t, c)
		require.Equal(t, lut.PerTransition, r.Balance(c).Verdict)
		require.True(t, requireTunes(t, c, &r, 70, ""))
	})
}

func TestAnyRangeTunesWithNoMoreDrift(t *testing.T) {
	luttest.Check(t, func(t *rapid.T) {
		c := rapid.SampledFrom(chip.All()).Draw(t, "chip")
		if r := roomyRange(t, c); r.Frames(c) > 0 {
			requireTunes(t, c, &r, rapid.IntRange(20, 300).Draw(t, "percent"), "")
		}
	})
}

func TestShakingAndRestsGoBeforeTheLastDrive(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BW)
	r.Table(chip.TableBW).States = []lut.State{lut.NewState(1, high(20), rest(10)), lut.NewState(4, high(10), low(10)), lut.NewState(1, rest(10), low(20))}
	tuned, err := r.Tune(c, 1200*time.Millisecond)
	require.NoError(t, err)
	states := tuned.Range.Table(chip.TableBW).States
	assert.Equal(t, []int{20, 1, 20}, []int{states[0].Phases[0].Frames, states[1].Repeat, states[2].Phases[1].Frames})
	assert.Equal(t, 1200*time.Millisecond, tuned.Duration)
	assert.Equal(t, r.Rate, tuned.Range.Rate)
	require.Len(t, tuned.Changes, 1)
	assert.Regexp(t, `^table bw: rests 400 → \d+ ms, earlier drive \d+ → \d+ ms`, tuned.Changes[0])
}

func TestTuneSaysTheNearestThatItCanReach(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BW)
	r.Table(chip.TableWW).States = once(high(5), low(5), high(5), low(5))
	tuned, err := r.Tune(c, 5*time.Millisecond)
	require.NoError(t, err)
	assert.False(t, tuned.Reached)
	assert.Equal(t, 20*time.Millisecond, tuned.Duration, "four frames at 200 Hz")
	assert.Contains(t, tuned.Changes[0], "from 50 Hz to 200 Hz")

	r.Rate = chip.UndefinedRate
	_, err = r.Tune(c, time.Second)
	require.ErrorContains(t, err, "undefined rate")
}

func TestAFullTableIsBalancedByItsOwnPhases(t *testing.T) {
	p := factoryDump(t, "3c")
	for i := range p.Ranges {
		r := &p.Ranges[i]
		r.VSH = 10 * chip.Volt
		balanced, changes, err := r.Rebalanced(p.Chip, lut.PerRoundTrip)
		require.NoError(t, err, i)
		assert.Equal(t, lut.PerTransition, balanced.Balance(p.Chip).Verdict)
		assert.Equal(t, levelOrder(p.Chip, r), levelOrder(p.Chip, &balanced))
		assert.InEpsilon(t, seconds(p.Chip, r), seconds(p.Chip, &balanced), 0.15)
		assert.NotEmpty(t, changes)
		*r = balanced
	}
	assert.Empty(t, findingsOf(p, lut.RuleUnequalLength))
}

func TestRebalancedCorrectsCountsBeforeItAddsAState(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BW)
	r.Table(chip.TableWW).States = slices.Repeat(once(high(30), low(31)), 7)
	balanced, changes, err := r.Rebalanced(c, lut.PerRoundTrip)
	require.NoError(t, err)
	assert.Equal(t, lut.PerTransition, balanced.Balance(c).Verdict)
	assert.Len(t, balanced.Table(chip.TableWW).States, 7)
	assert.Regexp(t, `^table ww, state \d: frames [ab] 3\d → 3\d`, changes[0])

	r.Table(chip.TableWW).States = once(low(1))
	_, changes, err = r.Rebalanced(c, lut.PerRoundTrip)
	require.NoError(t, err)
	assert.Equal(t, []string{"table ww starts with 1 frame of vsh at 50 Hz, which cancels -0.2 V·s"}, changes)
}

func TestStatesThatAnOptionPicksByNumberDoNotMove(t *testing.T) {
	c, r := plainRange(t, "uc8175", chip.BW)
	r.Options, r.Table(chip.TableWhite).States = lut.Values{chip.OptionXONStates: 1}, once(low(9))
	_, _, err := r.Rebalanced(c, lut.PerRoundTrip)
	require.ErrorContains(t, err, "xon_states picks states by their number")
}

func TestAnyRangeThatCanBeBalancedIsRebalanced(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		r, goal := roomyRange(t, c), rapid.SampledFrom([]lut.Verdict{lut.PerRoundTrip, lut.PerTransition}).Draw(t, "goal")
		balanced, _, err := r.Rebalanced(c, goal)
		require.NoError(t, err)
		require.NoError(t, balanced.Validate(c))
		require.Contains(t, []lut.Verdict{lut.PerTransition, goal}, balanced.Balance(c).Verdict)
	})
}

// BenchmarkTune reports the slowest of the corpus's sets.
func BenchmarkTune(b *testing.B) {
	var slowest time.Duration
	for _, set := range corpus.Sets(b) {
		if r := &setProject(b, set).Ranges[0]; set.DurationMS != nil && isBalanced(set.Chip, r) {
			length, _ := r.Duration(set.Chip)
			start := time.Now()
			for range b.N {
				_, err := r.Tune(set.Chip, length*7/10)
				require.NoError(b, err)
			}
			slowest = max(slowest, time.Since(start)/time.Duration(b.N))
		}
	}
	b.ReportMetric(slowest.Seconds()*1000, "ms/slowest")
}
