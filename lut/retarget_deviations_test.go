package lut_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

func TestRetargetSaysWhatItLeavesOutOrFillsIn(t *testing.T) {
	for _, c := range []struct {
		panel, to string
		edit      func(r *lut.Range)
		want      string
	}{
		{"gdew0154t8", "uc8175", func(r *lut.Range) { r.Tables[0].States[1].XON = lut.BothPairs }, "state 1, xon: it is left out"},
		{"gdew075z08", "uc8253", func(r *lut.Range) { r.Options = lut.Values{chip.OptionBWOnly: 1} }, "bw_only: it is left out"},
		{"gdew075t7", "uc8253", func(r *lut.Range) { r.Residue = lut.Residue{{Area: "r25", Kept: "\x80"}} }, "a border table, is left out"},
		{"gdew0154t8", "ssd1608", func(*lut.Range) {}, "uc8151c has no vgl_code, so it is the usual 10"},
		{"gdeh029a1", "uc8176", func(*lut.Range) {}, "its negative gate rail mirrors vgh_v"},
		{"gdeh029a1", "ssd1680", func(*lut.Range) {}, "vshr_v, which drives no pixel, is 2.4 V"},
	} {
		p := starterOf(t, c.panel, lut.Full)
		c.edit(&p.Ranges[0])
		moved := retarget(t, p, c.to)
		assert.Contains(t, fmt.Sprint(moved.Deviations, moved.Notes), c.want)
	}
}

func TestAPanelWithOtherGatesGetsTheSameTimes(t *testing.T) {
	p := starterOf(t, "gdeh0213b72", lut.Full)
	taller, err := chip.PanelByID("depg0290bns75a")
	require.NoError(t, err)
	moved, err := p.Retarget(p.Chip, taller)
	require.NoError(t, err)
	r := &moved.Project.Ranges[0]
	assert.Equal(t, taller.Height, r.Gates)
	assert.InEpsilon(t, seconds(p.Chip, &p.Ranges[0]), seconds(p.Chip, r), 0.005)
}

func TestAStateRateThatTheTargetLacksBecomesFrames(t *testing.T) {
	c, r := plainRange(t, "ssd1680", chip.BW)
	setTables(r, map[chip.TableName][]lut.State{"vcom": once(rest(3)), "ww": once(rest(3)), "bw": once(low(3)), "wb": once(high(3)), "bb": once(rest(3))})
	for i := range r.Tables {
		r.Tables[i].States[0].Rate = 37500
	}
	moved := retarget(t, projectOf(c, r), "ssd1677")
	assert.Empty(t, moved.Deviations)
	requireSameVoltages(t, projectOf(c, r), moved.Project)
}

func TestInexactRetargetListsEveryDeviation(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BW)
	r.Rate, r.VCOM = 48*chip.Hertz, -150
	r.Tables[0].States = once(lut.Phase{Level: lut.Float, Frames: 12})
	r.Tables[1].States = once(rest(12))
	assert.Equal(t, []string{
		"range 0, table vcom, state 0: ssd1680 cannot float VCOM: it stays at its DC level",
		"range 0, vcom_v: -0.15 V becomes -0.2 V on ssd1680",
	}, deviationTexts(retarget(t, projectOf(c, r), "ssd1680")), "12 frames at 48 Hz are 25 at 100 Hz")

	r.VCOM, r.Tables[0].States, r.Tables[1].States = -chip.Volt, nil, once(high(25), low(25))
	assert.Equal(t, []string{"range 0, table ww, state 0: at 50 Hz its phases change: a 520.8 → 520.0, b 520.8 → 520.0 ms"},
		deviationTexts(retarget(t, projectOf(c, r), "ssd1680a")))
}
