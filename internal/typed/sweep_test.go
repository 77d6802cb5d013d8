package typed_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/typed"
	"github.com/lutstudio/lutstudio/lut"
)

func starter(t *testing.T, id string, kind lut.Kind) *lut.Project {
	t.Helper()
	c, err := chip.ByID(id)
	require.NoError(t, err)
	p, err := lut.Starter(&chip.Panel{ID: "test", Chip: c, Width: 64, Height: 96, Warmest: 40 * chip.Degree}, c, kind)
	require.NoError(t, err)
	return p
}

// swept returns the candidates, which must be as balanced as their source and the same every time.
func swept(t *testing.T, p *lut.Project, text string, steps int) []lut.Candidate {
	t.Helper()
	before := p.Clone()
	candidates, err := typed.Sweep(p, 0, text, steps)
	require.NoError(t, err, "%s, %s", p.Chip, text)
	again, _ := typed.Sweep(p, 0, text, steps)
	assert.Equal(t, candidates, again)
	assert.Equal(t, before, p)
	for i, c := range candidates {
		assert.Equal(t, string(rune('A'+i)), c.Label)
		require.NoError(t, c.Range.Validate(p.Chip))
		assert.Equal(t, p.Ranges[0].Balance(p.Chip).Verdict, c.Range.Balance(p.Chip).Verdict, "%s, %s, %s", p.Chip, text, c.Value)
	}
	return candidates
}

func TestSweepsHaveTheValuesAsked(t *testing.T) {
	for text, want := range map[string]string{
		"duration=400ms..800ms": "400 ms, 600 ms, 800 ms",
		"frames:0a=9..1":        "9 frames, 5 frames, 1 frame",
		"frames:wb:0b=4..5":     "4 frames, 5 frames",
		"Rails = 10 V .. 11 V":  "10 V, 10.6 V, 11 V",
		"vsl=-9..-11":           "-9 V, -10 V, -11 V",
	} {
		var values []string
		for _, c := range swept(t, starter(t, "uc8176", lut.Full), text, 3) {
			values = append(values, c.Value)
		}
		assert.Equal(t, want, strings.Join(values, ", "), text)
	}
}

func TestSweptValuesAreInTheWaveformOnEveryChip(t *testing.T) {
	for _, c := range chip.All() {
		for _, kind := range []lut.Kind{lut.Full, lut.Partial} {
			p := starter(t, c.ID, kind)
			for i, candidate := range swept(t, p, "frames:0a=3..7", 3) {
				assert.Equal(t, 3+2*i, candidate.Range.Tables[2].States[0].Phases[0].Frames, c)
			}
			if len(c.VSH.Values()) == 1 {
				continue
			}
			rails := swept(t, p, "rails=10..11", 2)
			assert.Equal(t, []chip.Millivolts{10000, -10000, 11000}, []chip.Millivolts{rails[0].Range.VSH, rails[0].Range.VSL, rails[1].Range.VSH}, c)
		}
	}
}

func TestAGreyFollowsItsPulse(t *testing.T) {
	for _, id := range []string{"uc8176", "ssd1680", "ssd1683"} {
		p := starter(t, id, lut.Gray4)
		for place, what := range map[int]string{1: "light-gray", 2: "dark-grey"} {
			name := p.Ranges[0].Greys(p.Chip)[place]
			var ends []float64
			for _, c := range swept(t, p, what+"=1..4", 6) {
				ends = append(ends, c.Range.Estimate(p.Chip, c.Range.Table(name), lut.FourGreys, c.Range.Swing()).End())
				assert.True(t, strings.HasPrefix(c.Value, strconv.Itoa(len(ends))+" frame"), c.Value)
			}
			if ends[0] > ends[1] {
				slices.Reverse(ends)
			}
			assert.Len(t, ends, 4)
			assert.IsIncreasing(t, ends, "%s, %s", id, what)
		}
	}
}

func TestSweepsThatAreBadInput(t *testing.T) {
	p := starter(t, "uc8176", lut.Full)
	for text, want := range map[string]string{
		"duration":           "is not WHAT=FROM..TO",
		"speed=1..2":         `no "speed" to vary`,
		"duration=200..800":  "with its unit",
		"duration=1ms..1s":   "the nearest is",
		"duration=1s..9999h": "no durations",
		"duration=1s..1s":    "further apart",
		"frames:0a=0..5":     "1 to 255 frames",
		"frames:0a=1.5..5":   "whole number",
		"frames:6d=1..5":     "does not play",
		"frames:red:0a=1..5": "one of ww, bw, wb, bb",
		"dark-grey=1..5":     "gray4",
		"vcom=-1..-2":        "could not rest",
		"vshr=3..5":          "no phase uses",
		"vsh=10.1..11":       "10.2",
	} {
		_, err := typed.Sweep(p, 0, text, 4)
		require.ErrorContains(t, err, want, text)
	}
	_, err := typed.Sweep(p, 0, "vsh=10..11", 17)
	require.ErrorContains(t, err, "2 to 16")
	_, err = typed.Sweep(p, 1, "vsh=10..11", 2)
	require.ErrorContains(t, err, "no range 1")
	p.Ranges[0].Value(p.Chip, chip.KeyVSH).Leave()
	_, err = typed.Sweep(p, 0, "vsh=10..11", 2)
	require.ErrorContains(t, err, "to the panel")
}
