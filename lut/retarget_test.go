package lut_test

import (
	"fmt"
	"strings"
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

func retarget(t *testing.T, p *lut.Project, id string) *lut.Retargeted {
	t.Helper()
	to, err := chip.ByID(id)
	require.NoError(t, err)
	moved, err := p.Retarget(to, luttest.PanelFor(to))
	require.NoError(t, err)
	return moved
}

// requireEncodes asks for an image where the chip has one.
func requireEncodes(t require.TestingT, p *lut.Project) {
	_, err := codec.EncodeRegisters(p.Chip, &p.Ranges[0])
	if err == nil && p.Chip.Can.Read {
		_, err = codec.EncodeImage(p)
	}
	require.NoError(t, err)
}

func deviationTexts(moved *lut.Retargeted) (texts []string) {
	for _, d := range moved.Deviations {
		texts = append(texts, d.String())
	}
	return texts
}

// edges lists when an output changes and to what, to the microsecond.
func edges(frames []playedFrame) (changes []string) {
	var now float64
	var voltage chip.Millivolts
	for _, frame := range append(frames, playedFrame{0, chip.Hertz}) {
		if frame.voltage != voltage {
			changes = append(changes, fmt.Sprintf("%.6f s: %v", now+1e-8, frame.voltage))
		}
		now, voltage = now+1/frame.rate.Hertz(), frame.voltage
	}
	return changes
}

func requireSameVoltages(t require.TestingT, p, moved *lut.Project) {
	was, now := &p.Ranges[0], &moved.Ranges[0]
	require.Equal(t, was.Value(p.Chip, chip.KeyVCOM).String(), now.Value(moved.Chip, chip.KeyVCOM).String())
	require.InDelta(t, seconds(p.Chip, was), seconds(moved.Chip, now), 1e-6)
	for i := range was.Tables {
		if table := now.Table(was.Tables[i].Name); table != nil {
			require.Equal(t, edges(playOut(p.Chip, was, &was.Tables[i])), edges(playOut(moved.Chip, now, table)), table.Name)
		}
	}
}

func TestExactRetargetGivesTheSameVoltageAtEveryInstant(t *testing.T) {
	exact := map[string]int{}
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		// Values that most chips hold, and phases that some do not.
		r, stretch := shortRange(t, c), rapid.SampledFrom([]int{1, 2, 9}).Draw(t, "stretch")
		r.VSH, r.VSL, r.VSHR, r.VCOM = 11*chip.Volt, -10*chip.Volt, 4*chip.Volt, -chip.Volt
		for _, rail := range r.Rails(c) {
			*rail.Voltage = rail.Scale.Nearest(*rail.Voltage)
		}
		if r.Value(c, chip.KeyVSH).Mirror(); !c.HasColourRail() {
			r.VSHR = 0
		}
		r.Rate = r.Rates(c).Nearest(rapid.SampledFrom([]chip.Millihertz{25000, 50000, 100000, 200000}).Draw(t, "rate"))
		most := rapid.IntRange(1, 5).Draw(t, "states")
		for i := range r.Tables {
			table := &r.Tables[i]
			table.States = table.States[:min(len(table.States), most)]
			for n := range table.States {
				s := &table.States[n]
				s.Rate = min(s.Rate, 100*chip.Hertz)
				for phase := range s.Phases {
					s.Phases[phase].Frames = min(s.Phases[phase].Frames*stretch, c.States.MaxFrames)
				}
			}
		}
		p, to := projectOf(c, &r), rapid.SampledFrom(chip.All()).Draw(t, "chip")
		require.NoError(t, p.Validate())
		moved, err := p.Retarget(to, luttest.PanelFor(to))
		if err != nil {
			require.True(t, to.States.SharedTiming, err)
			require.ErrorContains(t, err, "no way was found")
			return
		}
		requireEncodes(t, moved.Project)
		if len(moved.Deviations) == 0 {
			requireSameVoltages(t, p, moved.Project)
			if to.Family != c.Family {
				exact[to.ID]++
			}
		}
	})
	for _, c := range chip.All()[:7] { // the later ones have few rates or rails in common with others
		assert.Positive(t, exact[c.ID], "%s should have been an exact target from another family", c)
	}
}

func TestDriverSetsMoveToEveryChip(t *testing.T) {
	for _, set := range corpus.Sets(t) {
		p := setProject(t, set)
		for _, to := range chip.All() {
			moved, err := p.Retarget(to, luttest.PanelFor(to))
			if err != nil && to.States.SharedTiming && !to.States.XONPairs { // the smaller blocks
				require.ErrorContains(t, err, "no way was found", "%s to %s", set.Name, to)
				continue
			}
			require.NoError(t, err, "%s to %s", set.Name, to)
			if len(moved.Deviations) == 0 && set.DurationMS != nil {
				requireSameVoltages(t, p, moved.Project)
			}
			if was := p.Ranges[0].Balance(p.Chip).Verdict; was == lut.PerTransition || was == lut.PerRoundTrip {
				told := to.States.SteadyVCOM && strings.Contains(fmt.Sprint(moved.Deviations), "and is now")
				assert.True(t, told || was == moved.Project.Ranges[0].Balance(to).Verdict, "%s to %s: %v", set.Name, to, moved.Deviations)
			}
		}
	}
}

func TestFactoryDumpsMoveToEveryChipBalanced(t *testing.T) {
	for _, name := range []string{"bw", "3c"} {
		for _, to := range chip.All() {
			moved, err := factoryDump(t, name).Retarget(to, luttest.PanelFor(to))
			if err != nil {
				require.True(t, to.States.SharedTiming && !to.States.XONPairs, "%s to %s: %v", name, to, err)
				require.Regexp(t, "ranges do not fit|no way was found", err.Error())
				continue
			}
			if to.HasColourRail() || name == "bw" {
				assert.Empty(t, findingsOf(moved.Project, lut.RuleDrift), "%s to %s", name, to)
			}
			if _, err := to.Rates.Code(50 * chip.Hertz); name == "bw" && err == nil && !to.States.SteadyVCOM {
				assert.Empty(t, moved.Deviations, to)
			}
			requireEncodes(t, moved.Project)
		}
	}
}

func TestVoltsCarryOverNotCodes(t *testing.T) {
	moved := retarget(t, starterOf(t, "gdew0154t8", lut.Full), "uc8151d")
	assert.Empty(t, moved.Deviations)
	assert.Contains(t, moved.Notes, "vgh_v drives no pixel, and goes from 16 V to 17 V on uc8151d")
	registers, err := codec.EncodeRegisters(moved.Project.Chip, &moved.Project.Ranges[0])
	require.NoError(t, err)
	assert.Equal(t, []byte{0x17, 0x17}, registers[0x01][2:4], "11 V is 0x2B on UC8151C")

	assert.Equal(t, []string{"range 0, vsh_v: 15 V becomes 11 V on uc8151c", "range 0, vsl_v: -15 V becomes -11 V on uc8151c"},
		deviationTexts(retarget(t, starterOf(t, "gdew026m01", lut.Full), "uc8151c")))
}

func TestEqualRailsStayEqual(t *testing.T) {
	p := starterOf(t, "gdew0154t8", lut.Full)
	p.Ranges[0].VSH, p.Ranges[0].VSL = 10400, -10400
	r := retarget(t, p, "ssd1680a").Project.Ranges[0]
	assert.Equal(t, []chip.Millivolts{10000, -10000}, []chip.Millivolts{r.VSH, r.VSL})
}

func TestRepacking(t *testing.T) {
	pairs := lut.State{Phases: [4]lut.Phase{high(2), low(2), high(9), rest(1)}, Repeat: 1, RepeatAB: 200, RepeatCD: 3}
	for _, c := range []struct {
		from, to string
		ww, bb   []lut.State
		states   int
	}{
		{"uc8176", "ssd1680a", []lut.State{lut.NewState(200, high(250), low(250))}, nil, 1},
		{"uc8176", "ssd1680a", once(high(251), low(251)), nil, 2},
		{"ssd1680a", "uc8176", []lut.State{pairs}, nil, 2},
		{"ssd1680a", "uc8151d", []lut.State{lut.NewState(1, high(1)), {}, lut.NewState(1, low(1))}, nil, 2},
		{"uc8176", "ssd1680", []lut.State{lut.NewState(30, high(4), low(4))}, []lut.State{lut.NewState(60, low(2), high(2))}, 1},
	} {
		from, r := plainRange(t, c.from, chip.BW)
		setTables(r, map[chip.TableName][]lut.State{"ww": c.ww, "bb": c.bb})
		moved := retarget(t, projectOf(from, r), c.to)
		assert.Empty(t, moved.Deviations)
		assert.Len(t, moved.Project.Ranges[0].Tables[1].States, c.states, c)
		requireSameVoltages(t, projectOf(from, r), moved.Project)
	}
}

func TestXONKeepsItsTime(t *testing.T) {
	c, r := plainRange(t, "ssd1680a", chip.BW)
	r.Tables[0].States = once(rest(1), rest(2), rest(3), rest(4))
	r.Tables[0].States[0].XON = lut.PairCD
	states := retarget(t, projectOf(c, r), "uc8176").Project.Ranges[0].Tables[0].States
	require.Len(t, states, 2)
	assert.Equal(t, []lut.Pairs{lut.NoPairs, lut.BothPairs}, []lut.Pairs{states[0].XON, states[1].XON})
	assert.Equal(t, []int{3, 7}, []int{states[0].Frames(), states[1].Frames()})
}

func TestTooManyStatesAreMergedWithTheirBalance(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BW)
	for i := range 7 {
		r.Tables[1].States = append(r.Tables[1].States, lut.NewState(3, high(10*i+10), rest(1), low(10*i+10), rest(2)))
	}
	moved := retarget(t, projectOf(c, r), "uc8151d")
	require.Len(t, moved.Deviations, 1)
	assert.Contains(t, moved.Deviations[0].String(), "range 0, table ww, state 0: uc8151d has too few states, so 198 frames")
	assert.Equal(t, r.Tables[1].States[2:], moved.Project.Ranges[0].Tables[1].States[1:])
	assert.Equal(t, lut.PerTransition, moved.Project.Ranges[0].Balance(moved.Project.Chip).Verdict)
}

func TestOverlappingRangesBecomeAdjoiningOnes(t *testing.T) {
	p := starterOf(t, "gdey027t91", lut.Full)
	split(p, [][2]chip.Temperature{{0, 30}, {10, 20}, {0, 0}, {35, 50}}...)
	p.Ranges[1].Name = "inner"
	p.Ranges = append(p.Ranges, starterOf(t, "gdey027t91", lut.Partial).Ranges...)
	moved := retarget(t, p, "jd79686")
	var ranges []string
	for _, r := range moved.Project.Ranges {
		ranges = append(ranges, r.Name+" "+r.Bounds())
	}
	assert.Equal(t, []string{"full t ≤ 10 °C", "inner 10 < t ≤ 20 °C", "full 20 < t ≤ 35 °C", "full t > 35 °C"}, ranges)
	require.Len(t, moved.Deviations, 2)
	assert.Contains(t, moved.Deviations[0].String(), "range 0: it also serves 30 < t ≤ 35 °C")
	assert.Contains(t, moved.Deviations[1].String(), "range 4: it is left out")
}

func TestAnyProjectMovesIntoAnImageOrIsRefused(t *testing.T) {
	luttest.Check(t, func(t *rapid.T) {
		p := luttest.Project(t, rapid.SampledFrom(chip.All()).Draw(t, "source"))
		for i := range p.Ranges {
			delete(p.Ranges[i].Options, chip.OptionVCOMHV) // JD79686 has it in its registers only
			// Long repeats in many states would be slow to repack.
			for n := range p.Ranges[i].Tables {
				table := &p.Ranges[i].Tables[n]
				table.States = table.States[:min(len(table.States), 1-min(i, 1))]
				for s := range table.States {
					table.States[s].RepeatCD, table.States[s].Repeat = min(table.States[s].RepeatCD, 2), min(table.States[s].Repeat, 3)
				}
			}
		}
		to := rapid.SampledFrom(chip.All()).Draw(t, "chip")
		moved, err := p.Retarget(to, luttest.PanelFor(to))
		if err != nil {
			require.Regexp(t, "ranges do not fit|no way was found|no range holds", err.Error())
			return
		}
		requireEncodes(t, moved.Project)
	})
}
