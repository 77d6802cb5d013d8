package otp_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/otp"
)

func TestTryNeedsNoReplies(t *testing.T) {
	eachOf(t, chip.All(), func(t *testing.T, c *chip.Chip) {
		p, r := projectFor(t, c), newRig(t, c)
		r.panel.AddFault(sim.WriteOnly)
		timing, err := r.Try(t.Context(), otp.Trial{Project: p})
		require.NoError(t, err)
		assert.True(t, timing.WriteOnly && timing.Fits, timing)
		assert.Contains(t, timing.Note, "Not checked: that the chip is "+c.Name)
		played, _ := r.panel.LastRefresh()
		assert.Equal(t, p.Ranges[0].Frames(c), played.Frames)
		r.requireAtRest()
		if c.Can.Read {
			_, err = r.Read(t.Context())
			requireFailure(t, err, otp.Fault, otp.CauseNoAnswer)
			_, err = r.Refresh(t.Context(), p, chip.RoomTemperature)
			requireFailure(t, err, otp.Fault, otp.CauseNoAnswer)
		}
	})
}

func TestATrialWithNoRepliesStillNeedsBUSY(t *testing.T) {
	for _, id := range []string{"uc8176", "jd79686", "ssd1619a", "ssd1608"} {
		for _, fault := range []sim.Fault{sim.IdleBusy, sim.StuckBusy, sim.NoPanel, sim.NoClock, sim.SDALow, sim.SDAHigh} {
			r := newRig(t, chipOf(t, id))
			r.panel.AddFault(sim.WriteOnly)
			r.panel.AddFault(fault)
			_, err := r.Try(t.Context(), otp.Trial{Project: projectFor(t, r.Chip)})
			require.Error(t, err, "%s, %s", id, fault)
			_, refreshed := r.panel.LastRefresh()
			assert.False(t, refreshed || r.panel.DriveOn(), "%s, %s", id, fault)
		}
	}
}

// A chip of the other polarity is busy for a moment after a reset, which looks like idle.
func TestTheOtherPolarityGetsNoSequence(t *testing.T) {
	for _, pair := range [][2]string{{"ssd1608", "uc8176"}, {"ssd1680", "uc8151d"}, {"uc8176", "ssd1608"}, {"jd79686", "ssd1683"}} {
		r := plugIn(t, chipOf(t, pair[0]), newPanel(t, chipOf(t, pair[1])), false)
		r.panel.AddFault(sim.WriteOnly)
		var resetAt time.Duration
		forbidden := func(byte) bool { return true }
		r.bus.around = func(op operation, run func() error) error {
			switch {
			case op.kind == "reset":
				resetAt = r.panel.Now()
			case op.kind == "wait" && r.panel.Now() < resetAt+80*time.Millisecond:
				return nil
			case op.kind == "write" && forbidden(op.command):
				t.Errorf("%v: command %02X was sent", pair, op.command)
			}
			return run()
		}
		_, err := r.Try(t.Context(), otp.Trial{Project: projectFor(t, r.Chip)})
		require.Error(t, err, pair)
		if r.Chip.Commands == chip.JadardCommands {
			_, err = r.Read(t.Context())
			require.Error(t, err, pair)
			forbidden = func(command byte) bool { return command == 0x08 } // a test of the wires goes on, but for that
			_, err = r.TestWires(t.Context(), func(byte) error { return nil })
			require.NoError(t, err)
		}
	}
}

func TestAWrongAnswerIsNoLeaveToDoWithout(t *testing.T) {
	r := newRig(t, chipOf(t, "ssd1680"))
	r.bus.around = func(op operation, run func() error) error {
		err := run()
		if op.kind == "read" {
			op.data[0] = 0x42
		}
		return err
	}
	_, err := r.Try(t.Context(), otp.Trial{Project: projectFor(t, r.Chip)})
	requireFailure(t, err, otp.Fault, otp.CauseNoAnswer)
}
