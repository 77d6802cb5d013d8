package otp_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/otp"
)

func TestAProjectComesBackFromThePanel(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		p := projectFor(t, c)
		r, target := newRig(t, c), targetOf(t, p)
		assert.Equal(t, otp.Blank, r.plan(target, simulated).Verdict)
		requireFailure(t, r.verify(target), otp.Suspect, otp.CauseMismatch)
		require.False(t, r.panel.VPPWasOn())

		r.mustProgram(target, simulated)
		require.NoError(t, r.verify(target))
		got, _, err := r.mustRead().Project("", nil)
		require.NoError(t, err)
		// No chip stores names, and a JD79686 adds its checksums.
		got.Panel, got.Name, got.Notes, got.Residue = p.Panel, p.Name, p.Notes, nil
		for i := range got.Ranges {
			got.Ranges[i].Name = p.Ranges[i].Name
			if c.LineTimed() { // nor do these store the gate count, or a VCOM for each range
				got.Ranges[i].SetGates(c, p.Panel.Height)
				p.Ranges[i].Value(c, chip.KeyVCOM).Leave()
			}
		}
		assert.Equal(t, p, got)

		r.bus.before("vpp on", 0, func(operation) { t.Error("VPP rose for an identical OTP") })
		plan := r.plan(target, otp.Policy{}) // nothing to burn needs nothing accepted
		assert.Equal(t, otp.Identical, plan.Verdict)
		result, err := r.Burn(t.Context(), plan, func(*otp.Plan) error { return errInjected })
		require.NoError(t, err)
		assert.Zero(t, result.Pulses)
	})
}

func TestAnotherChipIsRefusedBeforeVPP(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		target := targetOf(t, projectFor(t, c))
		for _, other := range chip.All() {
			if other == c {
				continue
			}
			r := plugIn(t, c, newPanel(t, other), false)
			if codeless := []string{"uc8151c", "uc8176", "il91874"}; slices.Contains(codeless, c.ID) && slices.Contains(codeless, other.ID) {
				assert.Contains(t, r.plan(target, otp.Policy{}).Unaccepted(), chip.AssumeChipIdentity, "which only the user can tell apart")
				continue
			}
			_, err := r.program(target, simulated)
			switch {
			case (c.Family == chip.Solomon) != (other.Family == chip.Solomon): // their BUSY lines have opposite senses
				requireFailure(t, err, otp.Fault, otp.CauseBusy)
			case other.Format == chip.PhaseBlock:
				requireFailure(t, err, otp.Fault, otp.CauseNoAnswer)
			case other.Format == chip.PhasePairBlock, c.Family == chip.Solomon && other.Mimics == c.ID:
				requireFailure(t, err, otp.Fault, otp.CauseNoisyRead)
				require.ErrorContains(t, err, other.Name)
			case c.Family == chip.Solomon:
				requireFailure(t, err, otp.Refused, otp.CauseWrongChip)
				require.Regexp(t, `--chip (\w+ or )?`+other.ID+`\b`, err.Error())
			default:
				requireFailure(t, err, otp.Refused, otp.CauseWrongChip)
			}
			assert.False(t, r.panel.VPPWasOn(), other.ID)
			assert.False(t, r.panel.DriveOn(), other.ID)
		}
	})
}

func TestALineThatDiesIsNotReadAsBlank(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		r := burntRig(t, projectFor(t, c))
		fault, command := sim.SDAHigh, byte(0xA2)
		if c.Family == chip.Solomon {
			fault, command = sim.SDALow, 0x27
		}
		r.bus.before("read", command, func(operation) { r.panel.AddFault(fault) })
		_, err := r.Read(t.Context())
		requireFailure(t, err, otp.Fault, otp.CauseNoAnswer)
	})
}

func TestOneMisreadBitStopsARead(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		r, once := newRig(t, c), true
		r.bus.around = func(op operation, run func() error) error {
			err := run()
			if op.kind == "read" && len(op.data) > 1900 && once {
				op.data[1000], once = op.data[1000]^1, false
			}
			return err
		}
		_, err := r.Read(t.Context())
		requireFailure(t, err, otp.Fault, otp.CauseNoisyRead)
	})
}

func TestTheHookRunsOnceBeforeAnythingBurns(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		r := newRig(t, c)
		plan := r.plan(targetOf(t, projectFor(t, c)), otp.Policy{Simulated: true, InternalVPP: c.ID == "ssd1683"})
		_, err := r.Burn(t.Context(), plan, func(*otp.Plan) error { return errInjected })
		requireFailure(t, err, otp.Refused, otp.CauseHook)
		require.ErrorIs(t, err, errInjected)

		calls := 0
		_, err = r.Burn(t.Context(), plan, func(given *otp.Plan) error {
			calls++
			assert.Same(t, plan, given)
			assert.False(t, r.panel.VPPWasOn())
			assert.Zero(t, r.panel.Burns())
			return nil
		})
		require.NoError(t, err)
		assert.Equal(t, 1, calls)
	})
}

func TestProgressRisesAndNeverHoldsVPP(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		r := newRig(t, c)
		plan := r.plan(targetOf(t, projectFor(t, c)), simulated)
		var done []float64
		r.Progress = func(p otp.Progress) {
			assert.False(t, r.panel.VPPOn())
			done = append(done, p.Done)
		}
		_, err := r.Burn(t.Context(), plan, nil)
		require.NoError(t, err)
		assert.IsIncreasing(t, done)
		assert.InDelta(t, 1, done[len(done)-1], 0)
	})
}

func plannedRig(t *testing.T, id string) (*rig, *otp.Plan) {
	t.Helper()
	c := chipOf(t, id)
	r := newRig(t, c)
	return r, r.plan(targetOf(t, projectFor(t, c)), simulated)
}

func TestAPanelSwappedAfterThePlanIsNotBurnt(t *testing.T) {
	r, plan := plannedRig(t, "uc8176")
	r.panel.Corrupt(0x123, 0x01)
	_, err := r.Burn(t.Context(), plan, nil)
	requireFailure(t, err, otp.Fault, otp.CauseSwapped)
	assert.False(t, r.panel.VPPWasOn())
}

func TestALowSupplyStopsABurnButNotARead(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		r, plan := plannedRig(t, c.ID)
		r.panel.SetSupply(2000)
		r.panel.SetTemperature(-7 * chip.Degree)
		id := r.mustRead().Identity
		assert.True(t, id.SupplyLow)
		assert.Equal(t, c.ID == "ssd1675a", id.NoSensor)
		assert.Equal(t, !id.NoSensor, id.Temperature == -7*chip.Degree)
		requireFailure(t, r.plan(plan.Target, simulated).Refusal(), otp.Fault, otp.CauseLowSupply)
		_, err := r.Burn(t.Context(), plan, nil)
		requireFailure(t, err, otp.Fault, otp.CauseLowSupply)
		assert.False(t, r.panel.VPPWasOn())
	})
}

func TestAPanicDropsVPP(t *testing.T) {
	r, plan := plannedRig(t, "uc8176")
	r.bus.before("write", 0xA1, func(operation) { panic("a driver's bug") })
	_, err := r.Burn(t.Context(), plan, nil)
	requireFailure(t, err, otp.Fault, otp.CausePanic)
	assert.True(t, r.panel.VPPWasOn())
	assert.False(t, r.panel.VPPOn())
}

func TestVPPThatStaysOnIsTheError(t *testing.T) {
	r, plan := plannedRig(t, "uc8176")
	r.bus.around = func(op operation, run func() error) error {
		if op.kind == "vpp off" {
			return errInjected
		}
		return run()
	}
	_, err := r.Burn(t.Context(), plan, nil)
	requireFailure(t, err, otp.Suspect, otp.CauseVPPStuck)
	require.ErrorContains(t, err, "VPP MAY STILL BE ON")
}

func TestDecliningVPPIsARefusal(t *testing.T) {
	r, plan := plannedRig(t, "uc8176")
	r.bus.around = func(op operation, run func() error) error {
		if op.kind == "vpp on" {
			return otp.ErrDeclined
		}
		return run()
	}
	_, err := r.Burn(t.Context(), plan, nil)
	requireFailure(t, err, otp.Refused, otp.CauseDeclined)
	assert.Zero(t, r.panel.Burns())
}

func TestCancellingFinishesThePulseAndStartsNoOther(t *testing.T) {
	interruptAPG := func(id string) (*rig, error) {
		r, plan := plannedRig(t, id)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		r.bus.before("write", 0xA1, func(operation) { cancel() })
		_, err := r.Burn(ctx, plan, nil)
		r.requireAtRest()
		assert.Equal(t, 1, r.panel.Burns())
		require.NoError(t, r.verify(plan.Target))
		return r, err
	}
	_, err := interruptAPG("uc8176")
	require.NoError(t, err)

	r, err := interruptAPG("jd79686")
	requireFailure(t, err, otp.Suspect, otp.CauseInterrupted)
	require.ErrorIs(t, err, context.Canceled)
	plan := r.plan(targetOf(t, projectFor(t, r.Chip)), simulated)
	assert.Equal(t, []string{"store the checksums of bank 0"}, plan.Steps)
	assert.Equal(t, otp.Addable, plan.Verdict)
}

func TestAWriteThatIsGarbledCannotPass(t *testing.T) {
	r, plan := plannedRig(t, "uc8176")
	r.bus.before("write", 0x10, func(op operation) { op.data[0xF00] = 0x7F })
	_, err := r.Burn(t.Context(), plan, nil)
	requireFailure(t, err, otp.Suspect, otp.CauseMismatch)
	require.ErrorContains(t, err, "0xF00")
	require.ErrorContains(t, err, "cannot be undone")
}

func TestADeviceRefusesAnotherChipsTarget(t *testing.T) {
	r := newRig(t, chipOf(t, "uc8176"))
	_, err := r.program(targetOf(t, projectFor(t, chipOf(t, "uc8151c"))), simulated)
	require.ErrorContains(t, err, "is for uc8151c")
	_, atPanel := errors.AsType[*otp.Error](err)
	assert.False(t, atPanel)
	assert.Zero(t, r.bus.count)
}

func BenchmarkProgram(b *testing.B) {
	for _, c := range luttest.WithOTP() {
		b.Run(c.ID, func(b *testing.B) {
			target := targetOf(b, projectFor(b, c))
			for b.Loop() {
				newRig(b, c).mustProgram(target, simulated)
			}
		})
	}
}

func TestCancellingAHungPulseWaitsForTheDeadline(t *testing.T) {
	r, plan := plannedRig(t, "uc8176")
	r.panel.AddFault(sim.HungBurn)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r.bus.before("write", 0xA1, func(operation) { cancel() })
	_, err := r.Burn(ctx, plan, nil)
	requireFailure(t, err, otp.Suspect, otp.CauseBusy)
	assert.Equal(t, 30*time.Second, r.panel.Now().Truncate(10*time.Second))
	assert.False(t, r.panel.VPPOn())
}

func TestAHostThatStallsPastBusyLooksAgain(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		r, stalls := newRig(t, c), 3
		r.bus.around = func(op operation, run func() error) error {
			if op.kind == "wait" && r.panel.DriveOn() && stalls > 0 {
				stalls--
				r.bus.Sleep(time.Second)
			}
			return run()
		}
		_, err := r.Identify(t.Context())
		require.NoError(t, err)
		assert.Zero(t, stalls)
		r.requireAtRest()
	})
}
