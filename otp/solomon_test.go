package otp_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

func TestSolomonStagingIsReadBackBeforeEachPulse(t *testing.T) {
	for command, pulsesBefore := range map[byte]int{0x24: 0, 0x37: 1, 0x2C: 2} {
		r, plan := plannedRig(t, "ssd1680a")
		r.bus.before("write", command, func(op operation) { op.data[len(op.data)-1] ^= 0x04 })
		_, err := r.Burn(t.Context(), plan, nil)
		require.ErrorContains(t, err, "did not read back as written")
		assert.Equal(t, pulsesBefore, r.panel.Burns(), "command %02X", command)
	}
}

func TestSolomonDoesNotVerifyItsOwnStaging(t *testing.T) {
	r, plan := plannedRig(t, "ssd1680a")
	r.panel.AddFault(sim.NoVPP)
	r.bus.around = func(op operation, run func() error) error {
		if op.kind == "write" && op.command == 0x31 && r.panel.Burns() > 0 {
			return nil // the load is lost, and the RAM stays as it was
		}
		return run()
	}
	_, err := r.Burn(t.Context(), plan, nil)
	requireFailure(t, err, otp.Suspect, otp.CauseNoAnswer)
}

func TestSolomonComparesTheChipsCRC(t *testing.T) {
	r, plan := plannedRig(t, "ssd1683")
	r.bus.around = func(op operation, run func() error) error {
		err := run()
		if op.kind == "read" && op.command == 0x35 && r.panel.Burns() > 0 {
			op.data[0] ^= 1
		}
		return err
	}
	_, err := r.Burn(t.Context(), plan, nil)
	requireFailure(t, err, otp.Suspect, otp.CauseMismatch)
	require.ErrorContains(t, err, "CRC")
}

func TestSolomonOptions(t *testing.T) {
	c := chipOf(t, "ssd1680a")
	p := projectFor(t, c)
	r := burntRig(t, p)

	general := p.Clone()
	general.UserID, general.VCOM = [10]byte{}, 0
	require.NoError(t, r.verify(targetOf(t, general)), "a project with no user ID or VCOM leaves the panel's own")

	p.VCOM = -1600
	plan := r.plan(targetOf(t, p), simulated)
	assert.Equal(t, &otp.Difference{Area: "VCOM", Held: 0x38, Wanted: 0x40}, plan.Conflict)

	p.Settings = lut.Values{chip.SettingSpareVCOM: 1}
	assert.Equal(t, 2, r.mustProgram(targetOf(t, p), simulated).Pulses)
	assert.Equal(t, []byte{0x38, 0x40}, r.panel.State()[c.OTP.Size+20:], "the default and the spare slot")

	raw, err := otp.ImageTarget(c, r.panel.OTP(), "")
	require.NoError(t, err)
	require.NoError(t, r.verify(raw), "an image says nothing of the options")
}

func TestSSD1680RatesThatItsDatasheetLacksAreAnAssumption(t *testing.T) {
	for rate, assumed := range map[chip.Millihertz]bool{25000: false, 125000: false, 37500: true, 112500: true, 150000: true} {
		p := projectFor(t, chipOf(t, "ssd1680"))
		p.Ranges[0].Rate = rate
		plan, err := otp.NewPlan(targetOf(t, p), otp.Erased(p.Chip), simulated)
		require.NoError(t, err)
		assert.Equal(t, assumed, slices.Contains(assumptionsOf(plan), chip.AssumeFrameRates), rate)
	}
}

func TestSolomonTryHoldsTheBorderAndCalmsASwingingVCOM(t *testing.T) {
	for id, control := range map[string][][]byte{"ssd1680": {{0x04, 0x63}}, "ssd1680a": nil, "ssd1683": nil} {
		p := projectFor(t, chipOf(t, id))
		r := newRig(t, p.Chip)
		sent, _ := r.written(otp.Trial{Project: p})
		assert.Equal(t, [][]byte{{0x80}}, sent[0x3C], id)
		assert.Empty(t, sent[0x2B], id)

		p.Ranges[0].Table(chip.TableVCOM).States[0].Phases[0].Level = lut.VSL
		sent, _ = r.written(otp.Trial{Project: p})
		assert.Equal(t, control, sent[0x2B], id)
	}
}
