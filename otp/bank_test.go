package otp_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

func inBank1(tb testing.TB, target *otp.Target) *otp.Target {
	tb.Helper()
	moved, err := target.InBank(1)
	require.NoError(tb, err)
	return moved
}

func imageTarget(tb testing.TB, c *chip.Chip, image []byte) *otp.Target {
	tb.Helper()
	target, err := otp.ImageTarget(c, image, "")
	require.NoError(tb, err)
	return target
}

// secondLife returns a used panel, and a project that conflicts with it.
func secondLife(t *testing.T, id string) (*rig, *lut.Project) {
	t.Helper()
	p := projectFor(t, chipOf(t, id))
	r := burntRig(t, p)
	p = corrected(p, 1, 1)
	p.Version = 2
	require.ErrorContains(t, r.plan(targetOf(t, p), simulated).Refusal(), "--bank 1")
	return r, p
}

func TestUC8151DBankSwitch(t *testing.T) {
	for name, raw := range map[string]bool{"project": false, "raw image": true} {
		t.Run(name, func(t *testing.T) {
			r, p := secondLife(t, "uc8151d")
			want, target := r.panel.OTP(), targetOf(t, p)
			copy(want[0x800:], target.Image[:0x800])
			want[0] = 0x00
			if raw {
				target = imageTarget(t, p.Chip, target.Image)
			}
			target = inBank1(t, target)
			assert.Contains(t, assumptionsOf(r.plan(target, simulated)), chip.AssumeBankSwitch)
			assert.Equal(t, 2, r.mustProgram(target, simulated).Pulses)
			assert.Equal(t, want, r.panel.OTP())
			r.requirePlays(p, 1, 1)
			assert.Equal(t, otp.Identical, r.plan(target, simulated).Verdict)
		})
	}
}

func TestUC8151DKeepsBank0UntilBank1IsVerified(t *testing.T) {
	r, p := secondLife(t, "uc8151d")
	bank0, target := r.panel.OTP()[:0x800], inBank1(t, targetOf(t, p))
	whole := append([]byte{0x00}, append(bank0[1:len(bank0):len(bank0)], target.Image[0x800:]...)...)
	r.panel.AddFault(sim.WeakBit)
	_, err := r.program(imageTarget(t, p.Chip, whole), simulated)
	requireFailure(t, err, otp.Suspect, otp.CauseMismatch)
	_, err = r.program(target, simulated)
	require.Error(t, err)
	assert.Equal(t, bank0, r.panel.OTP()[:0x800])
}

func TestJadardBankSwitch(t *testing.T) {
	for name, shared := range map[string]bool{"own selector": false, "shared selector": true} {
		t.Run(name, func(t *testing.T) {
			r, p := secondLife(t, "jd79686")
			bank0, target := r.panel.OTP()[:0xC00], inBank1(t, targetOf(t, p))
			if shared {
				r.panel.AddFault(sim.SharedSelector)
				bank0[0x048] = 0x00
			}
			assert.Contains(t, assumptionsOf(r.plan(target, simulated)), chip.AssumeBankSwitch)
			result := r.mustProgram(target, simulated)
			assert.Equal(t, shared, strings.Contains(strings.Join(result.Notes, "\n"), "selector at 0x048"))
			assert.Equal(t, bank0, r.panel.OTP()[:0xC00])
			assert.Equal(t, "version 0x0002, 5 ranges, in bank 1", result.After.String())
			r.requirePlays(p, 1, 1)

			whole, clone := imageTarget(t, p.Chip, r.panel.OTP()), newRig(t, p.Chip)
			assert.Equal(t, 4, clone.mustProgram(whole, simulated).Pulses)
			require.NoError(t, clone.verify(whole))

			fixed := corrected(p, 3, 1)
			r.mustProgram(repairOf(t, fixed, 3), simulated)
			r.requirePlays(fixed, 3, 10)
			assert.Equal(t, bank0, r.panel.OTP()[:0xC00], "a repair goes to the bank in use")
		})
	}
}

func TestAProjectBurnsOnlyItsOwnBank(t *testing.T) {
	for _, id := range []string{"uc8151d", "jd79686"} {
		r, p := secondLife(t, id)
		r.mustProgram(inBank1(t, targetOf(t, p)), simulated)
		read, _, err := r.mustRead().Project("", nil)
		require.NoError(t, err)
		size := p.Chip.OTP.BankSize()
		require.NotEqual(t, filled(0xFF, size), targetOf(t, read).Image[:size], "its residue has the other bank")
		assert.Equal(t, filled(0xFF, size), burntRig(t, read).panel.OTP()[:size])
	}
}

func TestBanksThatDoNotExistOrFit(t *testing.T) {
	_, err := targetOf(t, projectFor(t, chipOf(t, "uc8176"))).InBank(1)
	require.ErrorContains(t, err, "no bank 1")

	c := chipOf(t, "uc8151d")
	image := targetOf(t, projectFor(t, c)).Image
	image[0x7F5] = 0
	_, err = imageTarget(t, c, image).InBank(1)
	require.ErrorContains(t, err, "maker's area")
}
