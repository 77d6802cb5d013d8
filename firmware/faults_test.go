//go:build bridge && linux

package firmware_test

import (
	"bytes"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/lutstudio/lutstudio/internal/rig/sim"
)

// burnCommand is how the request starts that makes a UC8151D burn.
const burnCommand = "W\x03\xA1"

const small, itsChip = "gdew026m01", "uc8151d"

var mishaps = []func(line []byte) []byte{
	func([]byte) []byte { return nil },
	func(line []byte) []byte { return line[:len(line)-1] },
	func(line []byte) []byte { return slices.Delete(line, len(line)/2, len(line)/2+1) },
	func(line []byte) []byte { return slices.Insert(line, len(line)/2, line[len(line)/2]) },
	func(line []byte) []byte { line[len(line)/2] ^= 0x01; return line },
	func(line []byte) []byte { line[len(line)/2] = 0xE2; return line }, // it begins a longer character
	func(line []byte) []byte { line[len(line)/2] = 0x03; return line }, // Ctrl-C
	func(line []byte) []byte { return bytes.Repeat(line, 3) },
}

func TestABurnOverABadLineHappensOnce(t *testing.T) {
	eachAgent(t, func(t *testing.T, k kind) {
		b := newBoard(t, k, itsChip)
		var setUp atomic.Bool
		var requests, replies, burnSent, spoilt int
		var burn []byte
		b.tamper(func(line []byte) []byte {
			setUp.Store(setUp.Load() || isRequest(line, "P"))
			switch {
			case !setUp.Load() || line[0] != '#':
				return line
			case isRequest(line, burnCommand): // damaged, and then sent three times
				burn, burnSent = slices.Clone(line), burnSent+1
				return mishaps[min(1+3*burnSent, 7)](line)
			case burn != nil && isRequest(line, "B"): // and again after later requests
				return slices.Concat(line, burn)
			}
			if requests++; requests%11 == 0 && burn == nil {
				spoilt++
				return mishaps[spoilt%len(mishaps)](line)
			}
			return line
		}, func(data []byte) []byte {
			if !setUp.Load() || data[len(data)-1] != '\n' {
				return data
			}
			if replies++; replies%23 == 0 {
				return mishaps[replies/23%len(mishaps)](data)
			}
			return data
		})
		expect(t, 0, b.program(small))
		assert.GreaterOrEqual(t, spoilt, len(mishaps))
		assert.GreaterOrEqual(t, burnSent, 2)
		assert.Equal(t, 1, b.panel.Burns())
		assert.Equal(t, b.burnt(small), b.panel.State())
		assert.False(t, b.panel.VPPOn())
		assert.Empty(t, b.panel.Breaches())
	})
}

func TestADamagedAgentIsNotRun(t *testing.T) {
	b := newBoard(t, microPython, itsChip)
	var uploads atomic.Int32
	b.tamper(func(line []byte) []byte {
		if bytes.Contains(line, []byte("lambda")) {
			uploads.Add(1)
		}
		if uploads.Load() == 1 { // still good Python
			return bytes.ReplaceAll(line, []byte("000"), []byte("900"))
		}
		return line
	}, nil)
	require.NoError(t, b.open("").Reset())
	assert.EqualValues(t, 2, uploads.Load())
}

func TestABoardThatIsResetInMidCommand(t *testing.T) {
	eachAgent(t, func(t *testing.T, k kind) {
		b := newBoard(t, k, itsChip)
		blank := b.panel.State()
		resetAt := func(request string) {
			b.at(request, func(line []byte) []byte {
				b.stop()
				b.boot()
				return line
			})
		}
		resetAt("R\x00") // a middle piece of the OTP
		assert.Contains(t, expect(t, 3, b.program(small)), "the board was reset")
		assert.False(t, b.panel.VPPWasOn())

		resetAt(burnCommand)
		assert.Contains(t, expect(t, 5, b.program(small)), "the board was reset")
		assert.False(t, b.panel.VPPOn())
		assert.Equal(t, blank, b.panel.State())
	})
}

// awaitVPPOff requires that the agent drops VPP, 2 s by its own clock after the last request.
func (b *board) awaitVPPOff() {
	var edges []edge
	require.Eventually(b.t, func() bool {
		edges = append(edges, b.edgesOf(sim.VPP)...)
		return slices.ContainsFunc(edges, func(e edge) bool { return e.high }) && !edges[len(edges)-1].high
	}, time.Minute, 10*time.Millisecond)
	assert.False(b.t, b.panel.VPPOn())
	assert.InDelta(b.t, 2.5, (edges[len(edges)-1].at - edges[len(edges)-2].at).Seconds(), 0.5)
}

func TestAHostThatIsKilledInMidLineUnderVPP(t *testing.T) {
	eachAgent(t, func(t *testing.T, k kind) {
		b := newBoard(t, k, itsChip)
		host := child(t, b.program(small))
		started := make(chan struct{})
		b.at(burnCommand, func(line []byte) []byte {
			<-started
			_ = host.Process.Kill() // Wait tells
			return append(line[:len(line)/2], 0xE2)
		})
		require.NoError(t, host.Start())
		close(started)
		require.EqualError(t, host.Wait(), "signal: killed")
		b.awaitVPPOff()
		assert.Zero(t, b.panel.Burns())

		// The last close of a real port ends its exclusive use, but the test holds this one open.
		require.NoError(t, unix.IoctlSetInt(int(b.port.Fd()), unix.TIOCNXCL, 0))
		assert.NoError(t, b.open("").Reset(), "the next host takes over")
	})
}

func TestACablePulledUnderVPP(t *testing.T) {
	eachAgent(t, func(t *testing.T, k kind) {
		b := newBoard(t, k, itsChip)
		b.panel.AddFault(sim.HungBurn)
		b.at(burnCommand, func(line []byte) []byte {
			b.at("B", func(wait []byte) []byte {
				assert.NoError(t, b.cable.Close())
				return wait
			})
			return line
		})
		assert.Contains(t, expect(t, 5, b.program(small)), "check the USB cable")
		b.awaitVPPOff()
	})
}

func TestAHostThatStallsUnderVPPBurnsNothing(t *testing.T) {
	eachAgent(t, func(t *testing.T, k kind) {
		b := newBoard(t, k, itsChip)
		f := b.open("")
		require.NoError(t, f.VPP(true))
		f.Sleep(2200 * time.Millisecond)
		require.NoError(t, f.Write(0x50, 0x97), "a long pulse is no silence")
		require.True(t, b.panel.VPPOn())
		require.Eventually(t, func() bool { return !b.panel.VPPOn() }, time.Minute, 10*time.Millisecond)

		require.ErrorContains(t, f.Write(0xA1), "switched VPP off by itself")
		require.Error(t, f.VPP(true))
		assert.False(t, b.panel.VPPOn())
		require.NoError(t, f.VPP(false))
		require.NoError(t, f.Reset())
		assert.Empty(t, b.panel.Breaches())
	})
}
