package lut_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lut"
)

func findingsOf(p *lut.Project, rule lut.Rule) lut.Findings {
	return slices.DeleteFunc(p.Check(), func(f lut.Finding) bool { return f.Rule != rule })
}

func firstTable(p *lut.Project, name chip.TableName) *lut.Table { return p.Ranges[0].Table(name) }

// split gives a project a range for each pair of bounds in degrees.
func split(p *lut.Project, bounds ...[2]chip.Temperature) {
	first := p.Ranges[0]
	p.Ranges = nil
	for _, b := range bounds {
		r := first.Clone()
		r.Above, r.UpTo = b[0]*chip.Degree, b[1]*chip.Degree
		p.Ranges = append(p.Ranges, r)
	}
}

func TestEachRuleFindsItsSlipAndNothingElse(t *testing.T) {
	type bounds = [2]chip.Temperature
	for _, c := range []struct {
		panel string
		slip  func(p *lut.Project)
		want  []string // how each finding starts, then "…" and how it ends
	}{
		{"gdew0154t8", func(p *lut.Project) { firstTable(p, "ww").States[2].Phases[0].Frames += 2 },
			[]string{"warning: range 0, table ww: unchanged pixels drift by -0.44 V·s (2 frames towards white) per update…[dc-drift]"}},
		{"gdew0154t8", func(p *lut.Project) { firstTable(p, "wb").States[2].Phases[0].Frames++ },
			[]string{"warning: range 0, table bw: a round trip through bw and wb nets +0.22 V·s (1 frame towards black), so changing pixels drift by +0.11 V·s…[dc-drift]"}},
		{"gdew0154t8", func(p *lut.Project) {
			firstTable(p, "vcom").States[1] = lut.NewState(2, low(20), high(20))
			firstTable(p, "bb").States[1].Repeat++
		}, []string{"warning: range 0, table bb: unequal lengths while VCOM switches: this table runs 184 frames and the vcom table 144…[unequal-length]"}},
		{"gdew0154t8", func(p *lut.Project) { firstTable(p, "bb").States[1].Repeat++ }, nil},
		{"gdew0154t8", func(p *lut.Project) { firstTable(p, "bb").States[1].Repeat = 0 },
			[]string{"warning: range 0, table bb, state 2: it follows state 1…[live-after-empty]"}},
		{"gdey027t91", func(p *lut.Project) { firstTable(p, "white").States[1].Repeat = 0 }, nil},
		{"gdew026m01", func(p *lut.Project) { firstTable(p, "vcom").States[1].Repeat = 0 }, []string{
			"warning: range 0, table vcom, state 2: it follows state 1, which takes no time, and on uc8151d the table ends there…[live-after-empty]",
			"warning: range 0, table vcom, state 2: uc8151d plays only 1 state of this table in mode bw, so 23 frames never run…[ignored-state]",
		}},
		{"gdew026m01", func(p *lut.Project) {
			table := firstTable(p, "bw")
			table.States = append(table.States, slices.Repeat([]lut.State{lut.NewState(1, rest(5))}, 4)...)
		}, []string{"warning: range 0, table bw, state 6: uc8151d plays only 6 states…[ignored-state]"}},
		{"gdew0102t4", func(p *lut.Project) {
			firstTable(p, "white").States = append(firstTable(p, "white").States, floating(0))
		}, nil},
		{"gdew0102t4", func(p *lut.Project) {
			firstTable(p, "white").States = append(firstTable(p, "white").States, floating(0))
			firstTable(p, "black").States[1].Repeat++
		}, []string{"warning: range 0, table white, state 3: its four levels float, so uc8175 stops after 144 frames, but time and balance count all 184…[ignored-state]"}},
		{"gdew075z08", func(p *lut.Project) { p.Ranges[0].Options, p.Settings["skip_red"] = lut.Values{"bw_only": 2}, 1 }, []string{
			"warning: skip_red: 1 lets a burnt panel play only…[default-settings]", "warning: range 0, bw_only: 2 lets uc8179 play only…[ignored-state]",
		}},
		{"gdew075t7", func(p *lut.Project) { p.Ranges[0].Options, p.Settings["skip_red"] = lut.Values{"bw_only": 2}, 1 }, nil},
		{"gdew0154t8", func(p *lut.Project) { p.Ranges[0].Rate = chip.UndefinedRate },
			[]string{"error: range 0, frame_hz: 144 frames have no valid frame rate…[undefined-rate]"}},
		{"gdey027t91", func(p *lut.Project) { p.Ranges[0].VSHR = chip.UndefinedVoltage }, []string{"note: range 0, vshr_v: …[undefined-voltage]"}},
		{"gdey027t91", func(p *lut.Project) { p.Ranges[0].VSL = chip.UndefinedVoltage }, []string{"warning: range 0, vsl_v: …[undefined-voltage]"}},
		{"gdey027t91", func(p *lut.Project) { p.Ranges[0].VSHR = 16 * chip.Volt },
			[]string{"warning: range 0, vshr_v: the colour rail, 16 V, is above the main rail, 15 V…[colour-rail-high]"}},
		{"gdew042z15", func(p *lut.Project) { p.Ranges[0].VSH, p.Ranges[0].VSL, p.Ranges[0].VSHR = 4400, -4400, 10*chip.Volt },
			[]string{"error: range 0, vshr_v: …[colour-rail-high]", "warning: range 0, table red: its pixels drift…[dc-drift]"}},
		{"gdew042z15", func(p *lut.Project) { firstTable(p, "red").States = firstTable(p, "black").States },
			[]string{"warning: range 0: 0 frames use the colour rail…[colour-rail-unused]"}},
		{"gdew042z15", func(p *lut.Project) { firstTable(p, "red").States[5] = lut.NewState(1, weak(177)) },
			[]string{"note: range 0, table red: nets +0.1 V·s…[red-remainder]"}},
		{"gdew0154t8", func(p *lut.Project) { firstTable(p, "bw").States = firstTable(p, "wb").States },
			[]string{"warning: range 0, table bw: it should end white, but its last drive is +11 V…[wrong-direction]"}},
		{"gdew0154t8", func(p *lut.Project) {
			for t := range p.Ranges[0].Tables {
				p.Ranges[0].Tables[t].States = nil
			}
		}, []string{"warning: range 0: 0 frames drive a pixel…[no-drive]"}},
		{"gdey027t91", func(p *lut.Project) { split(p, bounds{0, 20}, bounds{25, 50}) }, []string{
			"error: project: no range serves 0 °C, …[temperature-gap]", "error: project: no range serves 21 to 25 °C, …[temperature-gap]",
		}},
		{"gdey027t91", func(p *lut.Project) { split(p, bounds{-5, 30}); p.Panel = nil },
			[]string{"warning: project: no range serves 31 to 40 °C…[temperature-gap]"}},
		{"gdey027t91", func(p *lut.Project) {
			p.Ranges = append(p.Ranges, starterOf(t, "gdey027t91", lut.Partial).Ranges...)
			p.Ranges[1].Above = 10 * chip.Degree
		}, []string{"warning: project: no range of mode bw serves 0 to 10 °C…[temperature-gap]", "note: range 1: …[round-trip-only]"}},
		{"gdey027t91", func(p *lut.Project) {
			split(p, bounds{10, 20}, bounds{0, 0}, bounds{-5, 15}, bounds{15, 50})
			p.Ranges[0].Rate, p.Ranges[1].Rate = chip.UndefinedRate, chip.UndefinedRate
		}, []string{"warning: range 0: never chosen…[unreachable-range]", "note: range 1: an unused slot…[unreachable-range]"}},
		{"gdew0154t8", func(p *lut.Project) { split(p, bounds{-5, 50}, bounds{10, 20}) },
			[]string{"warning: range 1: never chosen…[unreachable-range]"}},
		{"gdew0154t8", func(p *lut.Project) { split(p, bounds{-5, 10}, bounds{10, 50}); p.Ranges[0].Rate = 100 * chip.Hertz },
			[]string{"warning: range 0: it takes 1440 ms, but the warmer range 1 takes 2880 ms…[cold-too-short]"}},
		{"gdey027t91", func(p *lut.Project) { split(p, bounds{-5, 50}, bounds{90, 100}); p.Ranges[1].Rate = 25 * chip.Hertz }, nil},
		{"okra0583", func(p *lut.Project) { p.Settings["vshr_code"], p.Settings["vcom_code"] = 0x57, 0x3B }, []string{
			"warning: vshr_code: 0x57 is not in the datasheet…[default-settings]", "warning: vcom_code: 0x3B is not in the datasheet…[default-settings]",
		}},
		{"gdew0154t8", func(p *lut.Project) { p.Settings["lut_from_register"], p.Settings["height"] = 1, 296 }, []string{
			"warning: lut_from_register: …[default-settings]", "warning: height: 296, but gdew0154t8 has 152…[default-settings]",
		}},
	} {
		p := starterOf(t, c.panel, lut.Full)
		c.slip(p)
		require.NoError(t, p.Validate())
		findings := p.Check()
		require.Len(t, findings, len(c.want), "want %q", c.want)
		for i, want := range c.want {
			start, end, _ := strings.Cut(want, "…")
			got := findings[i].String()
			assert.True(t, strings.HasPrefix(got, start) && strings.HasSuffix(got, end), "want %s\n got %s", want, got)
		}
	}
}

func floating(frames int) lut.State {
	return lut.NewState(1, slices.Repeat([]lut.Phase{{Level: lut.Float, Frames: frames}}, 4)...)
}

func TestUC8175StopsAtAStateThatOnlyFloats(t *testing.T) {
	c, r := plainRange(t, "uc8175", chip.BW)
	r.Table(chip.TableWhite).States = []lut.State{lut.NewState(1, low(9)), floating(255), lut.NewState(1, high(9))}
	assert.Equal(t, 9, r.Frames(c))
	assert.Equal(t, lut.Drifting, r.Balance(c).Verdict)
	r.Table(chip.TableWhite).States[1].Phases[3] = lut.Phase{}
	assert.Equal(t, 9+3*255+9, r.Frames(c))
}

func TestOnlyALiveStateNeedsARate(t *testing.T) {
	c, r := plainRange(t, "ssd1680", chip.BW)
	for i := range r.Tables {
		r.Tables[i].States = []lut.State{lut.NewState(1, rest(4)), lut.NewState(1)}
		r.Tables[i].States[1].Rate = chip.UndefinedRate
	}
	assert.Empty(t, findingsOf(projectOf(c, r), lut.RuleUndefinedRate))
	for i := range r.Tables {
		r.Tables[i].States[1].Phases[0] = rest(3)
	}
	findings := projectOf(c, r).Check().Of(lut.Error)
	require.Len(t, findings, 1)
	assert.Equal(t, lut.InRange(0).InState(1).InField("state_hz"), findings[0].Place)
}

func TestAStateNeedsARateThoughTheVCOMTableHasEnded(t *testing.T) {
	c, r := plainRange(t, "jd79653", chip.BW)
	r.Table(chip.TableBW).States = once(low(9))
	r.Table(chip.TableBW).States[0].Rate = chip.UndefinedRate
	assert.Len(t, projectOf(c, r).Check().Of(lut.Error), 1)
}

func TestTheAdvisedRateIsOneThatTheChipHas(t *testing.T) {
	p := starterOf(t, "gde0213b1", lut.Full)
	p.Ranges[0].Rate = chip.UndefinedRate
	assert.Contains(t, findingsOf(p, lut.RuleUndefinedRate)[0].Message, "such as 50.08 Hz")
}

func TestAPartialUpdateInModeBWRIsPointedOut(t *testing.T) {
	p := starterOf(t, "gdeh0213b72", lut.Partial)
	registers, err := codec.EncodeRegisters(p.Chip, &p.Ranges[0])
	require.NoError(t, err)
	p.Ranges[0], _, err = codec.DecodeRegisters(p.Chip, chip.BWR, registers)
	require.NoError(t, err)
	assert.Contains(t, findingsOf(p, lut.RuleDrift)[0].Message, "--mode bw")
	firstTable(p, "black").States[0].Phases[0].Level = lut.VSH
	assert.NotContains(t, findingsOf(p, lut.RuleDrift)[0].Message, "--mode bw")
}

func TestANegativeColourRailCanBeTooHigh(t *testing.T) {
	c, r := plainRange(t, "il91874", chip.BWR)
	r.VSHR = -11 * chip.Volt
	assert.Len(t, findingsOf(projectOf(c, r), lut.RuleColourRailHigh), 1)
}

func TestEveryEditAsksForAMissingGateCount(t *testing.T) {
	p := starterOf(t, "gdeh0213b72", lut.Full)
	p.Ranges[0].SetGates(p.Chip, 0)
	_, _, err := p.Ranges[0].Rebalanced(p.Chip, lut.PerRoundTrip)
	require.ErrorContains(t, err, "name the panel")
	_, _, err = p.Derive(lut.DeriveOptions{UpTo: []chip.Temperature{0}})
	require.ErrorContains(t, err, "name the panel")
}

func TestOnlyTheDriftOfModeBWNeedsAccepting(t *testing.T) {
	for mode, want := range map[chip.Mode]bool{chip.BW: true, chip.BWR: false} {
		c, r := plainRange(t, "uc8176", mode)
		r.Tables[len(r.Tables)-1].States = []lut.State{lut.NewState(1, high(3))}
		findings := findingsOf(projectOf(c, r), lut.RuleDrift)
		require.Len(t, findings, 1)
		assert.Equal(t, want, findings[0].NeedsAccept)
	}
}

func TestFindingJSON(t *testing.T) {
	data, err := json.Marshal(lut.Finding{Rule: lut.RuleDrift, Severity: lut.Warning, Place: lut.InRange(0).InTable("ww"), Message: "m"})
	require.NoError(t, err)
	assert.JSONEq(t, `{"rule":"dc-drift","severity":"warning","range":0,"table":"ww","state":null,"field":null,"message":"m","needs_accept":false}`, string(data))
}

func TestFactoryDumpsAreBalancedAndClean(t *testing.T) {
	for _, name := range []string{"bw", "3c"} {
		p := factoryDump(t, name)
		for _, finding := range p.Check() {
			assert.Equal(t, lut.RuleRedRemainder, finding.Rule, finding)
		}
		for _, r := range p.Ranges {
			balance := r.Balance(p.Chip)
			assert.Equal(t, lut.PerTransition, balance.Verdict)
			for _, table := range balance.Tables {
				if table.Table == chip.TableRed {
					assert.InDelta(t, 0, table.Net.Float(), r.VSH.Volts()/r.Rate.Hertz())
				} else {
					assert.Zero(t, table.Net.Sign())
				}
			}
		}
	}
}

func TestRealSlipsAreFound(t *testing.T) {
	for _, set := range corpus.Sets(t) {
		assert.Equal(t, set.DurationMS == nil, len(setProject(t, set).Check().Of(lut.Error)) > 0, set.Name)
	}
	tables := func(name string, rule lut.Rule) (names []chip.TableName) {
		for _, finding := range findingsOf(driverSet(t, name), rule) {
			names = append(names, finding.Place.Table)
		}
		return names
	}
	assert.Empty(t, tables("waveshare_c_2in9_v2_full", lut.RuleDrift))
	assert.Len(t, tables("waveshare_py_2in9_v2_full", lut.RuleDrift), 4)
	assert.Equal(t, []chip.TableName{"bw"}, tables("waveshare_c_2in13d_full", lut.RuleUnequalLength))
	assert.Len(t, tables("adafruit_213mfgn_gray4", lut.RuleUndefinedRate), 1)
	assert.Equal(t, []chip.TableName{"ww", "bb"}, tables("pimoroni_uc8151_turbo", lut.RuleDrift))
}

func BenchmarkCheck(b *testing.B) {
	busy := lut.NewState(3, high(20), low(20), high(7), low(6))
	longest := lut.State{Phases: [4]lut.Phase{high(255), low(255), high(255), low(254)}, Repeat: 256, RepeatAB: 256, RepeatCD: 256}
	for name, p := range map[string]*lut.Project{"36x12": fullest(b, 36, busy), "ordinary": fullest(b, 1, busy), "longest": fullest(b, 1, longest)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				p.Check()
			}
		})
	}
}

// fullest has twelve states in every table of every range, and drifts in all of them.
func fullest(tb testing.TB, ranges int, s lut.State) *lut.Project {
	c, r := plainRange(tb, "ssd1680", chip.BW)
	r.Tables[0].States = slices.Repeat([]lut.State{s.Timing()}, 12)
	for t := range r.Tables[1:] {
		r.Tables[t+1].States = slices.Repeat([]lut.State{s}, 12)
	}
	p := projectOf(c, r)
	var bounds [][2]chip.Temperature
	for i := range chip.Temperature(ranges) {
		bounds = append(bounds, [2]chip.Temperature{2*i - 10, 2*i - 8})
	}
	split(p, bounds...)
	require.NoError(tb, p.Validate())
	return p
}

func TestANegativeGateRailPastTheScaleIsFound(t *testing.T) {
	panel, err := chip.PanelByID("gdeh029a1")
	require.NoError(t, err)
	p, err := lut.Starter(panel, panel.Chip, lut.Full)
	require.NoError(t, err)
	for code, want := range map[int]int{0: 0, 10: 0, 11: 1, 15: 1} {
		p.Ranges[0].Options = lut.Values{chip.OptionVGL: code}
		assert.Len(t, findingsOf(p, lut.RuleUndefinedVoltage), want, code)
	}
}
