package lut_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

func diffTexts(a, b *lut.Project) (texts []string) {
	for _, d := range lut.Diff(a, b) {
		texts = append(texts, d.String())
	}
	return texts
}

func TestDiffNamesEachEditOnce(t *testing.T) {
	for want, edit := range map[string]func(*lut.Project){
		"version: 0x01 → 0x02":            func(p *lut.Project) { p.Version++ },
		"vcom_data_interval: 0x97 → 0xD7": func(p *lut.Project) { delete(p.Settings, chip.SettingDataInterval) },
		"range 0, vsh_v: 11 V → 10.8 V":   func(p *lut.Project) { p.Ranges[0].VSH -= 200 },
		"range 0, up_to_c: open → 20 °C":  func(p *lut.Project) { p.Ranges[0].UpTo = 20 * chip.Degree },
		"range 0, vcom_hv: 0 → 1":         func(p *lut.Project) { p.Ranges[0].Options = lut.Values{chip.OptionVCOMHV: 1} },
		"range 0: none → mode bw, t ≤ 0 °C": func(p *lut.Project) {
			p.Ranges = append(p.Ranges, p.Ranges[0].Clone())
			p.Ranges[0].UpTo = 0
		},
		"range 0, table wb, state 1, frames_b: 20 frames (400 ms) → 21 frames (420 ms)": func(p *lut.Project) {
			firstTable(p, "wb").States[1].Phases[1].Frames++
		},
		"range 0, table bb, state 2, level_a: vsh (11 V) → vshr (5 V)": func(p *lut.Project) {
			firstTable(p, "bb").States[2].Phases[0].Level = lut.VSHR
		},
		"range 0, table ww, state 1: none → vsh for 3 frames × 2": func(p *lut.Project) {
			firstTable(p, "ww").States = slices.Insert(firstTable(p, "ww").States, 1, lut.NewState(2, high(3)))
		},
		"range 0, state 1, repeat: 2 runs → 1 run": func(p *lut.Project) {
			for _, table := range p.Ranges[0].Tables {
				table.States[1].Repeat--
			}
		},
	} {
		a := starterOf(t, "gdew0154t8", lut.Full)
		b := a.Clone()
		edit(b)
		assert.Equal(t, []string{want}, diffTexts(a, b))
	}
}

func TestDiffIsEmptyOnlyForEqualProjects(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		mode := luttest.Mode(t, c)
		first, second := luttest.Range(t, c, mode), luttest.Range(t, c, mode)
		require.Empty(t, lut.Diff(projectOf(c, &first), projectOf(c, &first).Clone()))
		require.Equal(t, assert.ObjectsAreEqual(first, second), len(lut.Diff(projectOf(c, &first), projectOf(c, &second))) == 0)
	})
}

func TestDiffAcrossChipsGoesByTheCurve(t *testing.T) {
	c, r := plainRange(t, "jd79686", chip.BW)
	r.Tables[1].States = once(high(200), low(200))
	p := projectOf(c, r)
	moved := retarget(t, p, "ssd1683").Project
	require.NotEqual(t, r.Tables[1], moved.Ranges[0].Tables[1])
	assert.Empty(t, lut.Diff(p, moved))
	moved.Ranges[0].Tables[1].States[0].Phases[0].Frames--
	assert.NotEmpty(t, lut.Diff(p, moved))
}

func TestDiffPointsAtTheOneRepeat(t *testing.T) {
	assert.Equal(t, []string{"range 0, state 0, repeat: 2 runs → 3 runs"},
		diffTexts(driverSet(t, "waveshare_c_2in9_v2_full"), driverSet(t, "waveshare_py_2in9_v2_full")))
}
