package otp_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/otp"
)

var twoPlaneChips = []string{"uc8151c", "uc8151d", "uc8176", "jd79686"}

// plainBus has the methods of Bus and no others.
type plainBus struct{ otp.Bus }

func TestOnlyTheImageGoesThroughWriteImage(t *testing.T) {
	for _, id := range twoPlaneChips {
		c := chipOf(t, id)
		r, p := newRig(t, c), projectFor(t, c)
		var images []byte
		r.bus.around = func(op operation, run func() error) error {
			if op.image {
				images = append(images, op.command)
			}
			return run()
		}
		r.mustProgram(targetOf(t, p), simulated)
		_, err := r.Try(t.Context(), otp.Trial{Project: p})
		require.NoError(t, err)
		assert.Equal(t, []byte{0x10}, images, id)
	}
}

func TestABusWithoutTheOptionalMethodsStillBurns(t *testing.T) {
	for _, id := range twoPlaneChips {
		c := chipOf(t, id)
		r, p := newRig(t, c), projectFor(t, c)
		r.Bus = plainBus{r.bus}
		r.panel.SetTemperature(31 * chip.Degree)
		result, err := r.program(targetOf(t, p), simulated)
		require.NoError(t, err, id)
		assert.Equal(t, 31*chip.Degree, result.After.Identity.Temperature, id)
		assert.Equal(t, burntRig(t, p).panel.State(), r.panel.State(), id)
	}
}

// slowFetch is a chip that is still busy when a whole reply to 0xA2 has been clocked.
type slowFetch struct {
	otp.Bus
	fetching bool
}

func (b *slowFetch) Read(command byte, reply []byte) error {
	b.fetching = command == 0xA2
	return b.Bus.Read(command, reply)
}

func (b *slowFetch) Wait(limit time.Duration) (time.Duration, error) {
	if b.fetching {
		b.fetching = false
		return time.Millisecond, nil
	}
	return b.Bus.Wait(limit)
}

func TestAReplyThatCameTooEarlyIsNoBlankChip(t *testing.T) {
	r := newRig(t, chipOf(t, "jd79686"))
	r.Bus = &slowFetch{Bus: r.bus}
	_, err := r.Read(t.Context())
	requireFailure(t, err, otp.Fault, otp.CauseBus)
	require.ErrorContains(t, err, "ReadWhenReady")
}

func TestJadardTakesTheColdFlowBelowTenDegrees(t *testing.T) {
	c := chipOf(t, "jd79686")
	for celsius, rests := range map[chip.Temperature]int{-5: 2, 9: 2, 10: 0} {
		r := plugIn(t, c, newPanel(t, c), true)
		r.panel.SetTemperature(celsius * chip.Degree)
		_, err := r.Try(t.Context(), otp.Trial{Project: projectFor(t, c), Prepare: true})
		require.NoError(t, err)
		r.requireAtRest()
		assert.Equal(t, rests, strings.Count(r.trace.String(), "write F8 92 00\n"), celsius)
		assert.Equal(t, rests, strings.Count(r.trace.String(), "write 02\nsleep 1ms\nwait\nsleep 5000ms\n"), celsius)
	}
}

func TestAnInterruptedColdRefreshRestsToo(t *testing.T) {
	c := chipOf(t, "jd79686")
	r := plugIn(t, c, newPanel(t, c), true)
	r.panel.SetTemperature(0)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r.bus.before("write", 0x12, func(operation) { cancel() })
	_, err := r.Try(ctx, otp.Trial{Project: projectFor(t, c)})
	require.ErrorIs(t, err, context.Canceled)
	assert.True(t, strings.HasSuffix(r.trace.String(), "sleep 5000ms\nreset\n"))
}
