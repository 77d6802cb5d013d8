package lut_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

func setTables(r *lut.Range, tables map[chip.TableName][]lut.State) {
	for name, states := range tables {
		r.Table(name).States = states
	}
}

func once(phases ...lut.Phase) []lut.State { return []lut.State{lut.NewState(1, phases...)} }

func TestVerdicts(t *testing.T) {
	type tables = map[chip.TableName][]lut.State
	for want, tables := range map[string]tables{
		"balanced per transition":          {"ww": once(high(5), low(5))},
		"balanced per round trip only":     {"bw": once(low(5)), "wb": once(high(5))},
		"drifting by -1 V·s per update":    {"ww": once(low(5)), "bb": once(high(1))},
		"drifting by +0.1 V·s per update":  {"bw": once(low(5)), "wb": once(high(6))},
		"drifting by -0.6 V·s per update":  {"vcom": once(high(3), lut.Phase{Level: lut.Float, Frames: 9})},
		"drifting by +0.04 V·s per update": {"ww": once(weak(3), low(1))},
	} {
		c, r := plainRange(t, "uc8176", chip.BW)
		setTables(r, tables)
		assert.Equal(t, want, r.Balance(c).String())
	}
}

func TestHighVCOMCountsAtTheGateRail(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BW)
	r.Tables[0].States = once(low(5))
	r.Tables[0].States[0].VCOMHigh = true
	assert.Equal(t, "+1.6 V·s", r.Balance(c).Table(chip.TableWW).Net.String())
}

func TestBalanceIsExactAtEachStatesOwnRate(t *testing.T) {
	c, r := plainRange(t, "ssd1680", chip.BW)
	build := func(extra int) {
		// 3 frames at 75 Hz cancel 7 at 175 Hz, and the rest is as long as a table can be.
		huge := lut.State{Phases: [4]lut.Phase{high(255), high(255), low(255), low(255)}, Repeat: 256, RepeatAB: 256, RepeatCD: 256}
		states := append(slices.Repeat([]lut.State{huge}, 10), lut.NewState(1, high(3)), lut.NewState(1, low(7+extra)))
		states[10].Rate, states[11].Rate = 75*chip.Hertz, 175*chip.Hertz
		for t := range r.Tables {
			r.Tables[t].States = nil
			for _, s := range states {
				r.Tables[t].States = append(r.Tables[t].States, s.Timing())
			}
		}
		r.Table(chip.TableWW).States = states
	}
	build(0)
	assert.Equal(t, lut.PerTransition, r.Balance(c).Verdict)
	build(1)
	assert.Equal(t, "drifting by -0.0571 V·s per update", r.Balance(c).String())
}

func TestRedMayKeepLessThanOneFrame(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BWR)
	for frames, want := range map[int]lut.Verdict{7: lut.PerTransition, 5: lut.PerTransition, 10: lut.Drifting, 2: lut.Drifting} {
		r.Table(chip.TableRed).States = once(low(2), weak(frames))
		assert.Equal(t, want, r.Balance(c).Verdict, frames)
	}
}

func TestBalancedAddsTheFewestFrames(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BW)
	r.VSL = -6 * chip.Volt
	setTables(r, map[chip.TableName][]lut.State{"ww": once(low(2)), "bw": once(low(20)), "wb": once(high(15))})
	balanced, additions, err := r.Balanced(c, lut.PerRoundTrip)
	require.NoError(t, err)
	require.Len(t, additions, 2)
	assert.Equal(t, "table ww starts with 3 frames of vsh and 3 frames of vsl at 50 Hz, which cancels -0.24 V·s", additions[0].String())
	assert.Equal(t, "table wb starts with 5 frames of vsl at 50 Hz, which cancels +0.6 V·s", additions[1].String())
	assert.Equal(t, append(once(rest(6)), once(low(20))...), balanced.Table(chip.TableBW).States)
	assert.Empty(t, balanced.Table(chip.TableBB).States)

	again, additions, err := balanced.Balanced(c, lut.PerRoundTrip)
	require.NoError(t, err)
	assert.Empty(t, additions)
	assert.Equal(t, balanced, again)
}

func TestBalancedGivesItsReasons(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BW)
	for i := range 7 {
		r.Tables[1].States = append(r.Tables[1].States, lut.NewState(9, high(i+1), low(2*i+3), rest(i+1), high(1)))
	}
	_, _, err := r.Balanced(c, lut.PerRoundTrip)
	require.ErrorContains(t, err, "table ww uses 7 of the 7 states")

	r.Tables[1].States, r.Tables[0].States = nil, once(high(1))
	r.Options = lut.Values{chip.OptionVCOMHV: 1}
	_, _, err = r.Balanced(c, lut.PerRoundTrip)
	require.ErrorContains(t, err, "no whole frames of 10 V and -10 V")

	r.Rate = chip.UndefinedRate
	_, _, err = r.Balanced(c, lut.PerRoundTrip)
	require.ErrorContains(t, err, "undefined rate")
}

// requireBalancedAlike checks the result of Balanced against its source.
func requireBalancedAlike(t require.TestingT, c *chip.Chip, r, balanced *lut.Range, goal lut.Verdict) {
	require.NoError(t, balanced.Validate(c))
	require.Contains(t, []lut.Verdict{lut.PerTransition, goal}, balanced.Balance(c).Verdict)
	for i := 1; i < len(r.Tables); i++ {
		before, after := acrossPixel(c, r, &r.Tables[i]), acrossPixel(c, balanced, &balanced.Tables[i])
		require.True(t, slices.Equal(before, after[len(after)-len(before):]), "table %s does not end with what it was", r.Tables[i].Name)
		if r.Tables[i].Name != chip.TableRed && r.Tables[i].Name != chip.TableRed2 {
			end := func(r *lut.Range) float64 { return r.Timeline(c, &r.Tables[i]).Estimate(lut.DefaultSwing).End() }
			require.InDelta(t, end(r), end(balanced), 1e-6, r.Tables[i].Name)
		}
	}
}

// roomyRange draws a short range at one rate, with states to spare.
func roomyRange(t *rapid.T, c *chip.Chip) lut.Range {
	r := shortRange(t, c)
	for i := range r.Tables {
		table := &r.Tables[i]
		table.States = slices.DeleteFunc(table.States[:min(len(table.States), 2)], func(s lut.State) bool { return s.Frames() == 0 })
		for n := range table.States {
			table.States[n].Rate = 0
		}
	}
	return r
}

func TestBalancedIsBalancedAndEndsTheSame(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		r, goal := roomyRange(t, c), rapid.SampledFrom([]lut.Verdict{lut.PerRoundTrip, lut.PerTransition}).Draw(t, "goal")
		balanced, _, err := r.Balanced(c, goal)
		require.NoError(t, err)
		requireBalancedAlike(t, c, &r, &balanced, goal)
	})
}

func TestTheStrongestRailsCanBeBalanced(t *testing.T) {
	c, r := plainRange(t, "ssd1675a", chip.BW)
	r.Gates, r.VSH, r.VSL = 296, 8300, -18*chip.Volt
	r.Rate = r.Rates(c).Nearest(50 * chip.Hertz)
	for i := range r.Tables {
		r.Tables[i].States = once(rest(1))
	}
	r.Table(chip.TableWW).States = once(low(1))
	_, additions, err := r.Balanced(c, lut.PerRoundTrip)
	require.NoError(t, err)
	assert.Equal(t, []lut.Phase{high(180), low(82)}, additions[0].Phases)
}

func TestDriverSetsCanBeBalanced(t *testing.T) {
	var refused []string
	for _, set := range corpus.Sets(t) {
		r := &setProject(t, set).Ranges[0]
		if balanced, _, err := r.Balanced(set.Chip, lut.PerRoundTrip); err == nil {
			requireBalancedAlike(t, set.Chip, r, &balanced, lut.PerRoundTrip)
		} else if set.DurationMS != nil {
			refused = append(refused, set.Name+": "+err.Error())
		}
	}
	assert.Empty(t, refused)
}
