package otp_test

import (
	"testing"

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
