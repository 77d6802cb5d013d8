package otp_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/otp"
)

func TestAMeasurementThatDidNotRunIsNoResult(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		sense := byte(0x80)
		if c.Family == chip.Solomon {
			sense = 0x28
		}
		r := newRig(t, c)
		r.bus.around = func(op operation, run func() error) error {
			if op.kind == "write" && op.command == sense {
				return nil
			}
			return run()
		}
		_, err := r.MeasureVCOM(t.Context(), projectFor(t, c))
		requireFailure(t, err, otp.Fault, otp.CauseBusy)
		require.ErrorContains(t, err, "did not measure VCOM")
		r.requireAtRest()
	})
}

func TestTheFilesVCOMCannotPassForAMeasurement(t *testing.T) {
	c := chipOf(t, "ssd1680a")
	r := newRig(t, c)
	var before []byte
	r.bus.before("write", 0x28, func(operation) { before = r.panel.Register(0x2C) })
	_, err := r.MeasureVCOM(t.Context(), projectFor(t, c))
	require.NoError(t, err)
	require.Equal(t, []byte{0x00}, before)
}

func TestSolomonMeasuresInStepsOf25mV(t *testing.T) {
	c := chipOf(t, "ssd1680")
	p, r := leaving(projectFor(t, c), chip.KeyVCOM), newRig(t, c)
	r.panel.SetVCOM(-1350)
	vcom, err := r.MeasureVCOM(t.Context(), p)
	require.NoError(t, err)
	assert.Equal(t, chip.Millivolts(-1350), vcom)
	otp.SetVCOM(p, vcom)
	assert.Equal(t, byte(0x36), r.mustProgram(targetOf(t, p), simulated).After.Options.VCOM)
}

func TestTryTellsOfAVCOMFarFromThePanels(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		p := projectFor(t, c)
		otp.SetVCOM(p, -500)
		r := burntRig(t, p)
		for vcom, want := range map[chip.Millivolts]string{
			-300: "", -700: "", -750: "VCOM: the file has -0.75 V, the panel -0.5 V", -2800: "VCOM: the file has -2.8 V, the panel -0.5 V",
		} {
			if otp.SetVCOM(p, vcom); c.OTP.Layout.Assumed {
				want = ""
			}
			_, timing := r.written(otp.Trial{Project: p})
			assert.Equal(t, want, timing.Note)
		}
		_, timing := newRig(t, c).written(otp.Trial{Project: p})
		assert.Empty(t, timing.Note, "a blank panel has none to compare")
	})
}

func TestTryTellsOfAVCOMThatNobodyGives(t *testing.T) {
	p := projectFor(t, chipOf(t, "ssd1683"))
	_, timing := newRig(t, p.Chip).written(otp.Trial{Project: leaving(p, chip.KeyVCOM)})
	assert.Contains(t, timing.Note, "neither the file nor the panel")

	p = projectFor(t, chipOf(t, "uc8176"))
	otp.SetVCOM(p, -1000)
	_, timing = burntRig(t, p).written(otp.Trial{Project: leaving(p, chip.KeyVCOM)})
	assert.Contains(t, timing.Note, "may not load the panel's -1 V")

	for _, id := range []string{"uc8176", "uc8151d", "uc8175", "uc8253"} { // blank, of an assumed layout, and with no OTP to read
		p = projectFor(t, chipOf(t, id))
		_, timing = newRig(t, p.Chip).written(otp.Trial{Project: leaving(p, chip.KeyVCOM)})
		assert.Contains(t, timing.Note, "keeps what a reset leaves, which may be -0.1 V", id)
	}
}
