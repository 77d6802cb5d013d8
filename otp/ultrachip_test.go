package otp_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// revising is a chip that gives these bytes to 0x70, and then leaves the line alone.
func revising(t *testing.T, wanted, present string, reply []byte) *rig {
	t.Helper()
	r := plugIn(t, chipOf(t, wanted), newPanel(t, chipOf(t, present)), false)
	r.bus.around = func(op operation, run func() error) error {
		err := run()
		if op.kind == "read" && op.command == 0x70 {
			copy(op.data, slices.Concat(reply, filled(0xFF, len(op.data))))
		}
		return err
	}
	return r
}

func TestUltraChipsRelativesAreRefusedByName(t *testing.T) {
	for name, replies := range map[string][][]byte{
		"UC8171":   {{0xFF, 0x0C}, {0x0C, 0x0C}, {0xFF, 0x0C, 0xFF, 0x0C, 0xFF, 0x0C, 0xFF}},
		"UC8179":   {{0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x0C}, {0x01, 0x0D, 0x0E, 0, 0, 0, 0x0C}},
		"UC8253":   {{0x00, 0x09, 0xFF, 0xFF, 0xFF}},
		"UC8276":   {{0xFF, 0x07, 0x01, 0x02, 0x03}},
		"UC8175":   {{0xFF, 0xFF, 0x0E}, {0x01, 0x0D, 0x0E}},
		"JD79653A": {{0xFF, 0xFF, 0xF1}},
	} {
		for _, reply := range replies {
			for _, id := range twoPlaneChips {
				r := revising(t, id, "uc8176", reply)
				_, err := r.program(targetOf(t, projectFor(t, r.Chip)), simulated)
				requireFailure(t, err, otp.Refused, otp.CauseWrongChip)
				require.ErrorContains(t, err, name)
				assert.False(t, r.panel.VPPWasOn())
			}
		}
	}
}

func TestAVersionThatRepeatsIsNoRelativesCode(t *testing.T) {
	for _, version := range []byte{0xCC, 0x0C, 0x0E, 0x09, 0x07, 0xF1, 0x00} {
		for id, reply := range map[string][]byte{"uc8176": {version}, "uc8151d": {version, 0x0D}} {
			for _, times := range []int{1, 7} {
				_, err := revising(t, id, id, slices.Repeat(reply, times)).Identify(t.Context())
				require.NoError(t, err, "%s, version %02X, %d times", id, version, times)
			}
		}
	}
}

func TestUC8151CKeepsItsTrim(t *testing.T) {
	c := chipOf(t, "uc8151c")
	project := targetOf(t, projectFor(t, c))
	withTrim := func(image []byte, trim byte) []byte {
		return slices.Concat(image[:0x0F0], filled(trim, 16), image[0x100:])
	}
	donor := imageTarget(t, c, withTrim(project.Image, 0x50))
	for _, target := range []*otp.Target{project, donor} {
		r := holding(t, c, withTrim(filled(0xFF, 4096), 0xF5))
		plan := r.plan(target, simulated)
		assert.Equal(t, otp.Blank, plan.Verdict)
		assert.Equal(t, target == donor, slices.Contains(assumptionsOf(plan), chip.AssumeMakerArea))
		r.mustProgram(target, simulated)
		assert.Equal(t, withTrim(project.Image, 0xF5), r.panel.OTP())
		require.NoError(t, r.verify(target))
	}
}

func TestALayoutThatUsesUC8151CsTrimAreaFreesIt(t *testing.T) {
	c := chipOf(t, "uc8151c")
	for firstBlock, spared := range map[int]bool{0x080: false, 0x100: true} {
		layout := c.OTP.Layout
		layout.FirstBlock = firstBlock
		supplied, err := c.WithLayout(layout)
		require.NoError(t, err)
		assert.Equal(t, spared, supplied.OTP.IsVendor(0x0F0))
	}
	assert.True(t, c.OTP.IsVendor(0x0F0))
}

func TestQualifyVouchesForNoSettings(t *testing.T) {
	c := chipOf(t, "uc8151c")
	p := projectFor(t, c)
	bare := p.Clone()
	bare.OmitSettings, bare.Settings = true, nil
	q, err := holding(t, c, targetOf(t, bare).Image).Qualify(t.Context(), otp.QualifyOptions{Mode: chip.BW})
	require.NoError(t, err)
	assert.Contains(t, q.Confirmed, chip.AssumeLayout)
	assert.Regexp(t, `note +otp-settings +not confirmed`, q.String())

	rest := []string{"vpp-pulse", "image-transfer", "chip-identity"}
	qualified := otp.Policy{Qualification: q, Accept: rest}
	assert.Equal(t, []string{"otp-settings"}, blankPlan(t, targetOf(t, p), qualified).Unaccepted())
	assert.Empty(t, blankPlan(t, targetOf(t, bare), qualified).Unaccepted())
	for _, name := range []string{"otp-settings", "otp-layout"} {
		qualified.Accept = append(slices.Clone(rest), name)
		require.NoError(t, blankPlan(t, targetOf(t, p), qualified).Refusal())
	}
}

func TestRangesOfOneLengthShowNoStride(t *testing.T) {
	c := chipOf(t, "uc8151d")
	p := projectFor(t, c)
	for i := range p.Ranges {
		p.Ranges[i].Tables, p.Ranges[i].Rate = p.Ranges[0].Tables, p.Ranges[0].Rate
	}
	r := holding(t, c, targetOf(t, p).Image)
	r.panel.SetLayout(0x020, 0) // the chip plays block 0 for every range
	q, err := r.qualify()
	require.NoError(t, err)
	assert.NotContains(t, q.Confirmed, chip.AssumeLayout)
}

// redStates is balanced only if all of an even number of red states play.
func redStates(t *testing.T, states, extra int) *lut.Project {
	t.Helper()
	p := projectFor(t, chipOf(t, "uc8151d"))
	r := lut.NewRange(p.Chip, chip.BWR)
	r.VGH, r.VSH, r.VSL, r.VSHR, r.VCOM = 20000, 15000, -15000, 5000, -1200
	r.Options = lut.Values{chip.OptionExtraStates: extra}
	for n := range states {
		level := []lut.Level{lut.VSL, lut.VSH}[2*n/states]
		r.Table(chip.TableRed).States = append(r.Table(chip.TableRed).States, lut.NewState(1, lut.Phase{Level: level, Frames: 20}))
	}
	p.Ranges = []lut.Range{r}
	return p
}

func TestStatesPastTheSixthRestOnAnAssumption(t *testing.T) {
	for _, tc := range []struct {
		states, extra, played int
		warning               string
	}{
		{6, 0, 6, ""},
		{8, 2, 8, "past 6 play with extra_states = 2: keep to 6 states"},
		{10, 0, 6, "If it plays 6, an update runs 120 frames, and in table red its pixels drift by -24 V·s (80 frames towards white)"},
		{10, 3, 9, "If it plays 9, an update runs 180 frames"},
	} {
		p := redStates(t, tc.states, tc.extra)
		r := newRig(t, p.Chip)
		plan := r.plan(targetOf(t, p), otp.Policy{})
		assert.Equal(t, tc.warning != "", slices.Contains(plan.Unaccepted(), chip.AssumeExtraStates))
		assert.Equal(t, tc.warning != "", slices.ContainsFunc(plan.Findings.Of(lut.Warning), func(f lut.Finding) bool { return f.Rule == "extra-states" }))
		assert.Contains(t, plan.String(), tc.warning)

		timing, err := r.Try(t.Context(), otp.Trial{Project: p})
		require.NoError(t, err)
		played, _ := r.panel.LastRefresh()
		assert.Equal(t, 20*tc.played, played.Frames)
		assert.Equal(t, tc.played == tc.states, timing.Fits)
	}
}

func TestUC8151CsLastSettingsAreSafeOnlyAsZeros(t *testing.T) {
	p := projectFor(t, chipOf(t, "uc8151c"))
	r := burntRig(t, p)
	assert.Equal(t, make([]byte, 6), r.panel.OTP()[0x02C:0x032])
	assert.Equal(t, [][]byte{nil, {0}}, [][]byte{r.panel.Register(0x65), r.panel.Register(0xE0)})
	for _, name := range []string{"first_source", "first_gate", "power_saving", "forced_temperature"} {
		for id, warned := range map[string]bool{"uc8151c": true, "uc8176": false} {
			p := projectFor(t, chipOf(t, id))
			p.Settings[name] = 8
			assert.Equal(t, warned, slices.ContainsFunc(p.Check(), func(f lut.Finding) bool { return f.Place.Field == name }), "%s, %s", id, name)
		}
	}
}

func TestTryLeavesWhatAFileDoesNotGiveToThePanel(t *testing.T) {
	for _, id := range twoPlaneChips {
		c := chipOf(t, id)
		own := projectFor(t, c)
		own.Settings["booster_a"], own.Settings["gate_source_gap"] = 0xD7, 0x33
		r := burntRig(t, own)
		before := map[byte][]byte{}
		for _, command := range []byte{0x01, 0x06, 0x30, 0x60, 0x82} {
			before[command] = r.panel.Register(command)
		}
		require.Equal(t, byte(0xD7), before[0x06][0])

		tables := codec.Registers{}
		for command := byte(0x20); command <= 0x24; command++ {
			tables[command] = []byte{0x00, 5, 0, 0, 0, 1}
		}
		waveform, _, err := codec.DecodeRegisters(c, chip.BW, tables)
		require.NoError(t, err)
		p := lut.NewProject(c, nil)
		p.Ranges = []lut.Range{waveform}
		sent, _ := r.written(otp.Trial{Project: p})
		for command, data := range before {
			assert.NotContains(t, sent, command, id)
			assert.Equal(t, data, r.panel.Register(command), "%s, register %02X", id, command)
		}
	}
}
