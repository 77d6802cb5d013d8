package otp_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/otp"
)

// surplus says where byte n of a LUT goes in a register of some size. No datasheet does.
type surplus func(n, size int) int

var surpluses = map[string]surplus{
	"is dropped":          func(n, _ int) int { return n },
	"wraps round":         func(n, size int) int { return n % size },
	"stays at the ending": func(n, size int) int { return min(n, size-1) },
}

// withLUTRegister answers 0x33 from a register of another size than the simulator's.
func (r *rig) withLUTRegister(size int, place surplus) {
	register := make([]byte, size)
	r.bus.around = func(op operation, run func() error) error {
		err := run()
		switch op.command {
		case 0x32:
			for n, b := range op.data {
				if at := place(n, size); at < size {
					register[at] = b
				}
			}
		case 0x33:
			clear(op.data)
			copy(op.data, register)
		}
		return err
	}
}

func TestSSD1680IsKnownWhereverSurplusBytesGo(t *testing.T) {
	for name, place := range surpluses {
		r := newRig(t, chipOf(t, "ssd1680"))
		r.withLUTRegister(153, place)
		id, err := r.Identify(t.Context())
		require.NoError(t, err, name)
		assert.Equal(t, "its LUT register holds 153 bytes, but no register tells it from an SSD1681", id.Evidence)
		r.requireAtRest()

		r.Chip = chipOf(t, "ssd1683")
		_, err = r.Identify(t.Context())
		require.ErrorContains(t, err, "taken for ssd1680 ", name)
	}
}

func TestSolomonRelativesAreRefusedByName(t *testing.T) {
	for size, want := range map[int]string{70: "ssd1619a", 100: "ssd1675b", 105: "ssd1677"} {
		for name, place := range surpluses {
			for _, id := range []string{"ssd1680", "ssd1680a", "ssd1683"} {
				r := newRig(t, chipOf(t, id))
				r.withLUTRegister(size, place)
				_, err := r.program(targetOf(t, projectFor(t, r.Chip)), simulated)
				requireFailure(t, err, otp.Refused, otp.CauseWrongChip)
				require.Regexp(t, `--chip (\w+ or )?`+want, err.Error(), "the surplus %s", name)
				assert.NotContains(t, err.Error(), "wires")
				assert.False(t, r.panel.VPPWasOn())
			}
		}
	}
}

func TestSSD1675BIsKnownIfItsEchoRunsOn(t *testing.T) {
	r := newRig(t, chipOf(t, "ssd1675b"))
	r.withLUTRegister(107, surpluses["is dropped"])
	id, err := r.Identify(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "its LUT register holds 105 bytes, and its RAM is 160 pixels wide", id.Evidence)
}

func TestAChipThatAnswersIsNoneThatCannot(t *testing.T) {
	for _, id := range []string{"ssd1608", "il3895"} {
		found, err := newRig(t, chipOf(t, id)).Identify(t.Context())
		require.NoError(t, err)
		assert.True(t, found.WriteOnly)
		for _, other := range []string{"ssd1675a", "ssd1681"} {
			r := plugIn(t, chipOf(t, id), newPanel(t, chipOf(t, other)), false)
			_, err := r.Try(t.Context(), otp.Trial{Project: projectFor(t, r.Chip)})
			requireFailure(t, err, otp.Refused, otp.CauseWrongChip)
			require.ErrorContains(t, err, other)
		}
	}
}

func TestASolomonChipWithNoEchoMayBeAnIL3895(t *testing.T) {
	r := newRig(t, chipOf(t, "ssd1680"))
	r.withLUTRegister(0, surpluses["is dropped"])
	_, err := r.Identify(t.Context())
	requireFailure(t, err, otp.Fault, otp.CauseNoisyRead)
	require.ErrorContains(t, err, "IL3895")
}

func TestOneBadEchoIsNoiseAndNoOtherChip(t *testing.T) {
	for _, spoilt := range []int{153, 227} {
		r, done := newRig(t, chipOf(t, "ssd1683")), false
		r.bus.before("write", 0x32, func(op operation) {
			if len(op.data) == spoilt && !done {
				op.data[spoilt-20], done = 0, true
			}
		})
		_, err := r.Identify(t.Context())
		requireFailure(t, err, otp.Fault, otp.CauseNoisyRead)
	}
}

func TestTooLittleRAMPointsToSSD1681(t *testing.T) {
	r, plan := plannedRig(t, "ssd1680")
	r.bus.around = func(op operation, run func() error) error {
		err := run()
		if op.kind == "read" && op.command == 0x27 {
			clear(op.data[1+22*200:])
		}
		return err
	}
	_, err := r.Burn(t.Context(), plan, nil)
	require.ErrorContains(t, err, "SSD1681")
	assert.False(t, r.panel.VPPWasOn())
}
