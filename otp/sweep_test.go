package otp_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/otp"
)

// scenario is one burn, with the state of the panel before and after it.
type scenario struct {
	name        string
	target      *otp.Target
	policy      otp.Policy
	start, done []byte
	operations  int
	finished    map[string]bool // states from which a rerun has been seen to finish
}

func newScenario(t *testing.T, name string, r *rig, target *otp.Target, policy otp.Policy) scenario {
	t.Helper()
	s := scenario{name: name, target: target, policy: policy, start: r.panel.State(), finished: map[string]bool{}}
	r.bus.count = 0
	r.mustProgram(target, policy)
	s.done, s.operations = r.panel.State(), r.bus.count
	require.NotEqual(t, s.start, s.done)
	return s
}

// scenarios are a first burn of each chip, and each other way to burn.
func scenarios(t *testing.T) (list []scenario) {
	t.Helper()
	for _, c := range luttest.WithOTP() {
		list = append(list, newScenario(t, c.ID, newRig(t, c), targetOf(t, projectFor(t, c)), simulated))
	}
	for _, id := range []string{"uc8151d", "uc8179", "jd79686"} {
		p := projectFor(t, chipOf(t, id))
		r := burntRig(t, p)
		p.Bank, p.Version = 1, 2
		list = append(list, newScenario(t, id+" bank 1", r, targetOf(t, p), simulated))
	}
	p := projectFor(t, chipOf(t, "jd79686"))
	list = append(list, newScenario(t, "jd79686 repair", burntRig(t, p), repairOf(t, corrected(p, 2, 1), 2), simulated))
	c := chipOf(t, "ssd1680a")
	return append(list, newScenario(t, "ssd1680a internal VPP", newRig(t, c), targetOf(t, projectFor(t, c)), otp.Policy{Simulated: true, InternalVPP: true}))
}

// run burns with a disturbance, and holds the result against the promises of a burn.
func (s *scenario) run(t *testing.T, label string, disturb func(r *rig, cancel func())) error {
	t.Helper()
	r := newRig(t, s.target.Chip)
	require.NoError(t, r.panel.SetOTP(s.start))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	disturb(r, cancel)
	plan, err := r.Plan(ctx, s.target, s.policy)
	if err == nil {
		_, err = r.Burn(ctx, plan, nil)
	}
	require.False(t, r.panel.VPPOn(), "%s: VPP is on", label)
	state := r.panel.State()
	failure, atPanel := errors.AsType[*otp.Error](err)
	switch {
	case err == nil:
		require.True(t, slices.Equal(s.done, state), "%s: success, but the OTP is wrong", label)
		return nil
	case !atPanel || failure.Cause == otp.CausePanic:
		require.NoError(t, err, label)
	case failure.Unchanged():
		require.True(t, slices.Equal(s.start, state), "%s: the OTP has changed: %v", label, err)
		return err
	case s.finished[string(state)]:
		return err
	}
	s.finished[string(state)] = true
	r.bus.around = nil
	r.panel.ClearFaults()
	_, again := r.program(s.target, s.policy)
	require.NoError(t, again, "%s: the rerun, after: %v", label, err)
	require.True(t, slices.Equal(s.done, r.panel.State()), "%s: the rerun left the OTP wrong", label)
	return err
}

func fullSweep() bool { return os.Getenv("LUT_SWEEP") == "full" }

// disturbances are the ways in which operation n goes wrong.
var disturbances = map[string]func(r *rig, n int, cancel func()){
	"fails": func(r *rig, n int, _ func()) {
		r.bus.around = func(op operation, run func() error) error {
			if op.number == n {
				return errInjected
			}
			return run()
		}
	},
	"takes effect but fails": func(r *rig, n int, _ func()) {
		r.bus.around = func(op operation, run func() error) error {
			if err := run(); op.number != n {
				return err
			}
			return errInjected
		}
	},
	"fails with all after it": func(r *rig, n int, _ func()) {
		r.bus.around = func(op operation, run func() error) error {
			if op.number < n || op.kind == "vpp off" {
				return run()
			}
			return errInjected
		}
	},
	"is interrupted": func(r *rig, n int, cancel func()) {
		r.bus.around = func(op operation, run func() error) error {
			if op.number == n {
				cancel()
			}
			return run()
		}
	},
}

// Each operation meets one of the three failures, in rotation, and some an interruption
// too. LUT_SWEEP=full gives each operation all four.
func TestAFailureAtEveryBusOperation(t *testing.T) {
	t.Parallel()
	failures := []string{"fails", "takes effect but fails", "fails with all after it"}
	full, total, stride := fullSweep(), 0, sweepStride
	if testing.Short() {
		stride = max(stride, 4) // which shares no factor with the rotation
	}
	for _, s := range scenarios(t) {
		total += s.operations
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			for n := 1; n <= s.operations; n++ {
				for i, name := range failures {
					if full || n%stride == 0 && i == n%len(failures) {
						s.sweepOne(t, name, n)
					}
				}
				if full || n%(5*stride) == 0 {
					s.sweepOne(t, "is interrupted", n)
				}
			}
		})
		t.Logf("%s: %d operations", s.name, s.operations)
	}
	manual, err := os.ReadFile("../docs/testing.md")
	require.NoError(t, err)
	stated := regexp.MustCompile(`\d+ bus operations and \d+ runs`).Find(manual)
	assert.Equal(t, fmt.Sprintf("%d bus operations and %d runs", total, total*len(disturbances)), string(stated), "docs/testing.md")
}

func (s *scenario) sweepOne(t *testing.T, name string, n int) {
	t.Helper()
	label := fmt.Sprintf("operation %d %s", n, name)
	var panel *sim.Panel
	_ = s.run(t, label, func(r *rig, cancel func()) {
		panel = r.panel
		disturbances[name](r, n, cancel)
	})
	if name == "is interrupted" {
		require.Empty(t, panel.Breaches(), label) // such as a pulse cut short
		require.False(t, panel.DriveOn(), label)
	}
}

// One level down: each SPI transfer and pin change, as when an adapter glitches or is pulled out.
func TestAFailureAtEveryTransfer(t *testing.T) {
	t.Parallel()
	c := chipOf(t, "uc8176")
	clean := newRig(t, c)
	opening := clean.panel.Operations()
	var image chip.Span // its transfers, which are thousands and all alike where CS rises after each byte
	clean.bus.around = func(op operation, run func() error) error {
		from := clean.panel.Operations() - opening
		err := run()
		if op.image {
			image = chip.Span{Min: from + 12, Max: clean.panel.Operations() - opening - 12}
		}
		return err
	}
	s := newScenario(t, c.ID, clean, targetOf(t, projectFor(t, c)), simulated)
	for n := 1; n <= clean.panel.Operations()-opening; n += sweepStride {
		if image.Contains(n) && n%499 != 0 {
			continue
		}
		_ = s.run(t, fmt.Sprintf("transfer %d fails", n), func(r *rig, _ func()) { r.panel.FailAt(n) })
		err := s.run(t, fmt.Sprintf("transfer %d and all after it fail", n), func(r *rig, _ func()) { r.panel.FailFrom(n) })
		require.Error(t, err)
	}
}

func TestEverySimulatedFault(t *testing.T) {
	t.Parallel()
	type want struct {
		outcome otp.Outcome // none for success
		vpp     bool
	}
	wants := map[sim.Fault]want{
		sim.StuckBusy: {otp.Fault, false}, sim.IdleBusy: {otp.Fault, false}, sim.NoPanel: {otp.Fault, false},
		sim.SDAHigh: {otp.Fault, false}, sim.SDALow: {otp.Fault, false}, sim.NoisyRead: {otp.Fault, false},
		sim.WriteOnly: {otp.Fault, false}, sim.NoClock: {otp.Fault, false}, sim.NoReset: {otp.Fault, false},
		sim.NoVPP:   {otp.Fault, true},
		sim.WeakBit: {otp.Suspect, true}, sim.Unplug: {otp.Suspect, true}, sim.HungBurn: {otp.Suspect, true},
		sim.SharedSelector: {"", true},
	}
	for i, s := range scenarios(t) {
		for j, name := range sim.Faults() {
			fault := sim.Fault(name)
			if !fullSweep() && (i+j)%min(sweepStride, 4) != 0 {
				continue
			}
			if fault == sim.SharedSelector && s.name == "jd79686 bank 1" {
				continue // it leaves another OTP, rightly: see TestJadardBankSwitch
			}
			t.Run(s.name+"/"+name, func(t *testing.T) {
				w, known := wants[fault]
				require.True(t, known, "say what this fault should lead to")
				var panel *sim.Panel
				err := s.run(t, name, func(r *rig, _ func()) {
					panel = r.panel
					panel.AddFault(fault)
				})
				var outcome otp.Outcome
				if failure, ok := errors.AsType[*otp.Error](err); ok {
					outcome = failure.Outcome
				}
				assert.Equal(t, w.outcome, outcome, "%v", err)
				assert.Equal(t, w.vpp && !s.policy.InternalVPP, panel.VPPWasOn())
			})
		}
	}
}
