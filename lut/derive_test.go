package lut_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

var everyTenDegrees = []chip.Temperature{0, 10 * chip.Degree, 20 * chip.Degree, 30 * chip.Degree, 40 * chip.Degree}

func seconds(c *chip.Chip, r *lut.Range) float64 {
	duration, _ := r.Duration(c)
	return duration.Seconds()
}

func requireBalanceSurvives(t require.TestingT, c *chip.Chip, tuned *lut.Range, derived *lut.Project) {
	was := tuned.Balance(c)
	for _, r := range derived.Ranges {
		now := r.Balance(c)
		if was.Verdict != lut.Drifting {
			require.Contains(t, []lut.Verdict{was.Verdict, lut.PerTransition}, now.Verdict)
		}
		for i, table := range was.Tables {
			if table.Net.Sign() == 0 {
				require.Zero(t, now.Tables[i].Net.Sign(), table.Table)
			}
		}
	}
}

// unlistedVCOM is the note on a chip whose datasheet has no table of VCOM codes.
func unlistedVCOM(c *chip.Chip, f lut.Finding) bool {
	return c.Format == chip.PhaseBlock && f.Rule == "inferred-voltage"
}

func assertClean(t *testing.T, p *lut.Project, kind lut.Kind) {
	t.Helper()
	for _, finding := range p.Check() {
		assert.True(t, kind == lut.Partial && finding.Rule == lut.RuleRoundTrip || unlistedVCOM(p.Chip, finding), finding)
	}
	if p.Chip.Can.Read {
		_, err := codec.EncodeImage(p)
		require.NoError(t, err)
	}
}

func TestStartersAreCleanAndDeriveAlongTheCurve(t *testing.T) {
	for _, panel := range chip.Panels() {
		for _, c := range append([]*chip.Chip{panel.Chip}, panel.OtherChips...) {
			for _, kind := range lut.Kinds(panel) {
				t.Run(panel.ID+"/"+c.ID+"/"+string(kind), func(t *testing.T) {
					p, err := lut.Starter(panel, c, kind)
					require.NoError(t, err)
					derived, notes, err := p.Derive(lut.DeriveOptions{UpTo: everyTenDegrees})
					require.NoError(t, err)
					assert.Empty(t, notes)
					assertClean(t, p, kind)
					assertClean(t, derived, kind)
					tuned := &p.Ranges[0]
					requireBalanceSurvives(t, c, tuned, derived)
					require.Len(t, derived.Ranges, 6)
					assert.Equal(t, tuned.Tables, derived.Ranges[3].Tables)
					curve := lut.DefaultCurve(c, tuned)
					for _, r := range derived.Ranges {
						assert.InEpsilon(t, seconds(c, tuned)*curve.At(r.Typical())/curve.At(25*chip.Degree), seconds(c, &r), 0.06)
					}
				})
			}
		}
	}
}

func TestGreyStarterHasFourLevels(t *testing.T) {
	p := starterOf(t, "gdew0154t8", lut.Gray4)
	r := &p.Ranges[0]
	for i, want := range []float64{1, 0.67, 0.33, 0} {
		assert.InDelta(t, want, r.Timeline(p.Chip, &r.Tables[i+1]).Estimate(lut.DefaultSwing).End(), 0.08)
	}
	_, err := lut.Starter(starterOf(t, "okra0583", lut.Full).Panel, nil, lut.Gray4)
	require.ErrorContains(t, err, "use one of full, fast")
}

func TestDeriveKeepsAnyBalance(t *testing.T) {
	luttest.Check(t, func(t *rapid.T) {
		c := rapid.SampledFrom(chip.All()).Draw(t, "chip")
		r := roomyRange(t, c)
		tuned, _, err := r.Balanced(c, lut.PerRoundTrip)
		require.NoError(t, err)
		if tuned.Frames(c) == 0 {
			t.Skip("nothing to stretch")
		}
		curve := lut.Curve{{At: 0, Length: rapid.Float64Range(0.3, 6).Draw(t, "factor")}, {At: 25 * chip.Degree, Length: 1}}
		derived, _, err := projectOf(c, &tuned).Derive(lut.DeriveOptions{UpTo: everyTenDegrees[:1], Curve: curve})
		require.NoError(t, err)
		requireBalanceSurvives(t, c, &tuned, derived)
	})
}

func TestRealWaveformsDerive(t *testing.T) {
	projects := map[string]*lut.Project{"bw": factoryDump(t, "bw"), "3c": factoryDump(t, "3c")}
	for _, set := range corpus.Sets(t) {
		if set.DurationMS != nil {
			projects[set.Name] = setProject(t, set)
		}
	}
	for name, p := range projects {
		from, _ := p.RangeAt(25*chip.Degree, p.Ranges[0].Mode)
		derived, _, err := p.Derive(lut.DeriveOptions{From: from, UpTo: everyTenDegrees})
		require.NoError(t, err, name)
		tuned := &p.Ranges[from]
		requireBalanceSurvives(t, p.Chip, tuned, derived)
		curve := lut.DefaultCurve(p.Chip, tuned)
		for _, r := range derived.Ranges {
			assert.InEpsilon(t, seconds(p.Chip, tuned)*curve.At(r.Typical())/curve.At(tuned.Typical()), seconds(p.Chip, &r), 0.12, name)
		}
		if len(findingsOf(p, lut.RuleUnequalLength)) == 0 {
			assert.Empty(t, findingsOf(derived, lut.RuleUnequalLength), name)
		}
	}
}

// The fit is ln(duration) = a + slope × max(knee − t, 0), at each range's typical temperature.
func TestDefaultCurvesAreTheFitToTheFactoryDumps(t *testing.T) {
	for _, name := range []string{"bw", "3c"} {
		p := factoryDump(t, name)
		var knee, slope float64
		least, n := math.Inf(1), float64(len(p.Ranges))
		for k := 10.0; k <= 50; k++ {
			var x, y, xx, xy, yy float64
			for _, r := range p.Ranges {
				below, length := max(k-r.Typical().Celsius(), 0), math.Log(seconds(p.Chip, &r))
				x, y, xx, xy, yy = x+below, y+length, xx+below*below, xy+below*length, yy+length*length
			}
			b := (xy - x*y/n) / (xx - x*x/n)
			if squares := yy - y*y/n - b*(xy-x*y/n); squares < least {
				least, knee, slope = squares, k, b
			}
		}
		curve := lut.DefaultCurve(p.Chip, &p.Ranges[0])
		assert.InDelta(t, knee, curve[1].At.Celsius(), 0)
		assert.InDelta(t, math.Exp(slope*(knee-curve[0].At.Celsius())), curve[0].Length, 0.005)
	}
}

func TestDeriveKeepsTheOtherModeAndFalseTemperatures(t *testing.T) {
	p := starterOf(t, "gdey027t91", lut.Full)
	p.Ranges = append(p.Ranges, starterOf(t, "gdey027t91", lut.Fast).Ranges[0], starterOf(t, "gdey027t91", lut.Partial).Ranges[0])
	p.Ranges[1].Above = 90 * chip.Degree
	derived, notes, err := p.Derive(lut.DeriveOptions{UpTo: []chip.Temperature{0, 127 * chip.Degree}})
	require.NoError(t, err)
	assert.Len(t, notes, 2)
	assert.Equal(t, p.Ranges[1:], derived.Ranges[2:])
}

func TestDeriveSaysWhenTheCurveIsOutOfReach(t *testing.T) {
	curve := lut.Curve{{At: 25 * chip.Degree, Length: 1}, {At: 40 * chip.Degree, Length: 0.001}}
	_, notes, err := starterOf(t, "gdew0154t8", lut.Full).Derive(lut.DeriveOptions{UpTo: everyTenDegrees[4:], Curve: curve})
	require.NoError(t, err)
	require.Len(t, notes, 1)
	assert.Contains(t, notes[0], "not 0.001")
}

func TestDeriveRefusesBadOptions(t *testing.T) {
	for want, o := range map[string]lut.DeriveOptions{
		"there is no range 1":     {From: 1, UpTo: everyTenDegrees},
		"no temperature bounds":   {},
		"rising order":            {UpTo: []chip.Temperature{160, 160}},
		"beyond the sensor":       {UpTo: []chip.Temperature{200 * chip.Degree}},
		"nearest are 0 °C and 1":  {UpTo: []chip.Temperature{8}},
		"11 ranges, but uc8151d":  {UpTo: []chip.Temperature{0, 16, 32, 48, 64, 80, 96, 112, 128, 144}},
		"the curve has no points": {UpTo: everyTenDegrees, Curve: lut.Curve{}},
	} {
		_, _, err := starterOf(t, "gdew026m01", lut.Full).Derive(o)
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "\n")
	}
}

func TestCurve(t *testing.T) {
	curve, err := lut.ParseCurve("-10:8, 10:2 30.5:1")
	require.NoError(t, err)
	assert.Equal(t, "-10:8,10:2,30.5:1", curve.String())
	for degrees, want := range map[chip.Temperature]float64{-40: 8, -10: 8, 0: 4, 10: 2, 99: 1} {
		assert.InDelta(t, want, curve.At(degrees*chip.Degree), 1e-12)
	}
	for _, bad := range []string{"", "10", "x:1", "0:0", "0:-1", "0:NaN", "0:Inf", "10:1,0:2", "0:1,5"} {
		_, err := lut.ParseCurve(bad)
		require.Error(t, err, bad)
	}
}

func TestDeriveStretchesAsFarAsItCanWhereTheCurveAsksTooMuch(t *testing.T) {
	p := starterOf(t, "gdew042z15", lut.Full)
	curve := lut.Curve{{At: 0, Length: 1000}, {At: 25 * chip.Degree, Length: 1}}
	derived, notes, err := p.Derive(lut.DeriveOptions{UpTo: everyTenDegrees[:1], Curve: curve})
	require.NoError(t, err)
	require.Len(t, notes, 1)
	assert.Greater(t, seconds(p.Chip, &derived.Ranges[0]), 20*seconds(p.Chip, &p.Ranges[0]))
	requireBalanceSurvives(t, p.Chip, &p.Ranges[0], derived)
}
