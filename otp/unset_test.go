package otp_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// leaving returns a copy that has no stored VCOM, and leaves values to the panel in every range.
func leaving(p *lut.Project, keys ...chip.Key) *lut.Project {
	p = p.Clone()
	p.VCOM = 0
	for i := range p.Ranges {
		for _, key := range keys {
			p.Ranges[i].Value(p.Chip, key).Leave()
		}
	}
	return p
}

func TestTryLeavesASolomonPanelItsOwnValues(t *testing.T) {
	for _, id := range []string{"ssd1680", "ssd1680a", "ssd1683"} {
		own := projectFor(t, chipOf(t, id))
		own.Ranges = slices.DeleteFunc(own.Ranges, func(r lut.Range) bool { return r.Mode == chip.BW })
		for i := range own.Ranges {
			own.Ranges[i].VGH, own.Ranges[i].VSHR = 19000, 3000
		}
		otp.SetVCOM(own, -1350)
		r := burntRig(t, own)
		p := leaving(projectFor(t, own.Chip), chip.KeyVCOM, chip.KeyVGH, chip.KeyVSHR, chip.OptionEnd)
		for index := range p.Ranges { // of both modes
			p.Ranges[index].VSH = 14000
			sent, timing := r.written(otp.Trial{Project: p, Range: index})
			assert.Empty(t, slices.Concat(sent[0x2C], sent[0x03], sent[0x3F]), id)
			assert.Equal(t, [][]byte{{0x3C}}, sent[0x04], id)
			assert.Equal(t, []byte{0x36, 0x15, 0x3C, 0x94, 0x32}, slices.Concat(r.panel.Register(0x2C), r.panel.Register(0x03), r.panel.Register(0x04)), id)
			assert.Empty(t, timing.Note, id)
		}
	}
}

func TestTrySendsAnUltraChipOnlyWhatIsGiven(t *testing.T) {
	p := leaving(projectFor(t, chipOf(t, "uc8176")), chip.KeyVCOM, chip.KeyRate, chip.KeyVSHR)
	sent, _ := newRig(t, p.Chip).written(otp.Trial{Project: p})
	assert.Empty(t, slices.Concat(sent[0x82], sent[0x30]))
	assert.Len(t, sent[0x01][0], 4)
}

func TestABurnNeedsAVCOM(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		p, r := leaving(projectFor(t, c), chip.KeyVCOM), newRig(t, c)
		unset, reset := targetOf(t, p), p.Ranges[0].VCOM
		_, err := r.program(unset, simulated)
		requireFailure(t, err, otp.Refused, otp.CauseNoVCOM)
		assert.False(t, r.panel.VPPWasOn())
		assert.Contains(t, r.plan(unset, simulated).String(), "VCOM       none\n")

		raw, err := otp.ImageTarget(c, unset.Image, "")
		require.NoError(t, err)
		require.NoError(t, blankPlan(t, raw, simulated).Refusal(), "an image is its maker's word")
		if reset.Defined() {
			otp.SetVCOM(p, reset)
			require.NoError(t, blankPlan(t, targetOf(t, p), simulated).Refusal(), "the reset value can be given too")
		}

		otp.SetVCOM(p, -1500)
		r.mustProgram(targetOf(t, p), simulated)
		requireFailure(t, r.plan(unset, simulated).Refusal(), otp.Refused, otp.CauseNoVCOM)
	})
}

func TestSolomonsCodeZeroIsNoVCOM(t *testing.T) {
	p := leaving(projectFor(t, chipOf(t, "ssd1683")))
	p.Ranges[1].Value(p.Chip, chip.KeyVCOM).SetCode(0)
	refusal := blankPlan(t, targetOf(t, p), simulated).Refusal()
	requireFailure(t, refusal, otp.Refused, otp.CauseNoVCOM)
	require.ErrorContains(t, refusal, "for range 1,")

	p.VCOM = -1400
	plan := blankPlan(t, targetOf(t, p), simulated)
	require.NoError(t, plan.Refusal())
	assert.Zero(t, plan.Target.Image[233+232], "a maker's slot is copied as it is")
	assert.Contains(t, assumptionsOf(plan), chip.AssumeOffScale)

	p.VCOM, p.Ranges[1].Above, p.Ranges[1].UpTo = 0, 0, 0
	require.NoError(t, blankPlan(t, targetOf(t, p), simulated).Refusal(), "an unused slot needs none")
}

func TestARepairNeedsOnlyItsOwnRangesVCOM(t *testing.T) {
	p := projectFor(t, chipOf(t, "jd79686"))
	r := burntRig(t, p)
	for unset, refused := range map[int]bool{1: true, 2: false} {
		changed := corrected(p, 1, 1)
		changed.Ranges[unset].Value(p.Chip, chip.KeyVCOM).Leave()
		repair, err := targetOf(t, changed).Repair(1)
		require.NoError(t, err)
		if refusal := r.plan(repair, simulated).Refusal(); refused {
			requireFailure(t, refusal, otp.Refused, otp.CauseNoVCOM)
		} else {
			require.NoError(t, refusal)
		}
	}
}

func TestThePlanNamesWhatItFillsIn(t *testing.T) {
	p := leaving(projectFor(t, chipOf(t, "ssd1680")), chip.KeyVCOM)
	p.Ranges[1].Value(p.Chip, chip.KeyVGH).Leave()
	p.VCOM, p.UserID = -1350, [10]byte{'S', 'N', '7'}
	r := newRig(t, p.Chip)
	plan := r.plan(targetOf(t, p), simulated)
	assert.Equal(t, []otp.Default{
		{Key: chip.KeyVCOM, Ranges: []int{0, 1}, Burnt: "-1.35 V", Source: "the project's stored VCOM"},
		{Key: chip.KeyVGH, Ranges: []int{1}, Burnt: "20 V", Source: "the chip's reset value"},
	}, plan.Unset)
	for _, line := range []string{
		"VCOM       -1.35 V\n", "Stored     VCOM -1.35 V, apart from the ranges\n", "User ID    53 4E 37 00 00 00 00 00 00 00 (\"SN7\")\n",
		"vgh_v              20 V       the chip's reset value in range 1\n",
	} {
		assert.Contains(t, plan.String(), line)
	}
	after := r.mustProgram(plan.Target, simulated).After
	assert.Equal(t, []byte{0x36, 0x36, 0x36}, []byte{after.Image[158], after.Image[159+158], after.Options.VCOM})

	otp.SetVCOM(p, -1350)
	p.VCOM, p.UserID = 0, [10]byte{}
	plan = r.plan(targetOf(t, p), simulated)
	assert.Equal(t, after.Options, plan.Options)
	assert.Contains(t, plan.String(), `("SN7"), as the panel has it`)
}

func TestAnOffScaleCodeInUseIsAnAssumption(t *testing.T) {
	relies := func(id string, change func(p *lut.Project, r *lut.Range)) bool {
		p := projectFor(t, chipOf(t, id))
		change(p, &p.Ranges[0])
		return slices.Contains(blankPlan(t, targetOf(t, p), otp.Policy{}).Unaccepted(), chip.AssumeOffScale)
	}
	for key, code := range map[chip.Key]byte{chip.KeyVGH: 0x1F, chip.KeyVSH: 0x7F, chip.KeyVSL: 0x7E, chip.KeyVCOM: 0xFF, chip.KeyRate: 0} {
		assert.True(t, relies("ssd1683", func(p *lut.Project, r *lut.Range) { r.Value(p.Chip, key).SetCode(chip.Code(code)) }), key)
	}
	assert.True(t, relies("uc8176", func(p *lut.Project, r *lut.Range) { r.Value(p.Chip, chip.KeyVCOM).SetCode(0x3F) }))
	assert.True(t, relies("ssd1683", func(p *lut.Project, _ *lut.Range) { p.VCOM, p.VCOMCode = chip.UndefinedVoltage, 0xFF }))
	assert.True(t, relies("ssd1680", func(_ *lut.Project, r *lut.Range) {
		for i := range r.Tables {
			r.Tables[i].States[1].Rate = chip.UndefinedRate
		}
	}))
	assert.False(t, relies("ssd1683", func(p *lut.Project, r *lut.Range) { r.Value(p.Chip, chip.KeyVSHR).SetCode(0) }), "no table uses it")
	assert.False(t, relies("ssd1683", func(p *lut.Project, _ *lut.Range) { otp.SetVCOM(p, -1350) }))
}

func TestVerifyComparesOnlyWhatIsGiven(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		burnt := projectFor(t, c)
		otp.SetVCOM(burnt, -1500)
		for i := range burnt.Ranges {
			burnt.Ranges[i].VGH = c.VGH.Values()[1]
		}
		r := burntRig(t, burnt)
		p := leaving(burnt, chip.KeyVCOM, chip.KeyVGH, chip.KeyRate)
		plan, err := r.Verify(t.Context(), targetOf(t, p))
		require.NoError(t, err)
		assert.Equal(t, otp.Identical, plan.Verdict)
		assert.Contains(t, plan.Notes[len(plan.Notes)-1], "vcom_v (the panel has -1.5 V)")

		p.Ranges[0].VCOM = -1600
		requireFailure(t, r.verify(targetOf(t, p)), otp.Suspect, otp.CauseMismatch)
		requireFailure(t, newRig(t, c).verify(targetOf(t, leaving(burnt, chip.KeyVCOM))), otp.Suspect, otp.CauseMismatch)
	})
}
