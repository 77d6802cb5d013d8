package sim_test

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
)

// host drives a panel through a fixture, and fails the test on any error.
type host struct {
	*sim.Panel
	t   *testing.T
	bus *fixture.Fixture
}

func chipOf(t *testing.T, id string) *chip.Chip {
	t.Helper()
	c, err := chip.ByID(id)
	require.NoError(t, err)
	return c
}

func connect(t *testing.T, id string, faults ...string) host {
	t.Helper()
	return connectTo(t, "sim", chipOf(t, id), faults...)
}

func connectTo(t *testing.T, device string, c *chip.Chip, faults ...string) host {
	t.Helper()
	bus, err := fixture.Open(device, c, fixture.Options{Faults: faults})
	require.NoError(t, err)
	t.Cleanup(func() { _ = bus.Close() })
	return host{bus.Panel(), t, bus}
}

func unhex(t *testing.T, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	require.NoError(t, err)
	return data
}

// do runs steps such as "A0 A5, vpp on, sleep 10ms, A1, wait, vpp off, reset", and
// returns the time spent waiting.
func (h host) do(steps string) (busy time.Duration) {
	h.t.Helper()
	for step := range strings.SplitSeq(steps, ", ") {
		var err error
		switch verb, rest, _ := strings.Cut(step, " "); verb {
		case "reset":
			err = h.bus.Reset()
		case "vpp":
			err = h.bus.VPP(rest == "on")
		case "sleep", "wait":
			var d time.Duration
			if verb == "wait" {
				d, err = h.bus.Wait(2 * time.Minute)
				busy += d
			} else if d, err = time.ParseDuration(rest); err == nil {
				h.bus.Sleep(d)
			}
		default:
			data := unhex(h.t, step)
			err = h.bus.Write(data[0], data[1:]...)
		}
		require.NoError(h.t, err, step)
	}
	return busy
}

func (h host) send(command byte, data []byte) {
	h.t.Helper()
	require.NoError(h.t, h.bus.Write(command, data...))
}

func (h host) read(command byte, size int) []byte {
	h.t.Helper()
	reply := make([]byte, size)
	require.NoError(h.t, h.bus.Read(command, reply))
	return reply
}

func (h host) expect(command byte, reply string) {
	h.t.Helper()
	want := unhex(h.t, reply)
	assert.Equal(h.t, want, h.read(command, len(want)), "reply to %02X", command)
}

// readWhenReady lets BUSY clear between the command and its reply.
func (h host) readWhenReady(command byte, size int) []byte {
	h.t.Helper()
	reply := make([]byte, size)
	require.NoError(h.t, h.bus.ReadWhenReady(command, func() error { h.do("wait"); return nil }, reply))
	return reply
}

func (h host) expectWhenReady(command byte, reply string) {
	h.t.Helper()
	want := unhex(h.t, reply)
	assert.Equal(h.t, want, h.readWhenReady(command, len(want)), "reply to %02X", command)
}

func (h host) clean() {
	h.t.Helper()
	assert.Empty(h.t, h.Breaches())
}

// breached expects a breach with some words, or none if there are none.
func (h host) breached(words string) {
	h.t.Helper()
	if words == "" {
		h.clean()
	}
	assert.Contains(h.t, strings.Join(h.Breaches(), "\n"), words)
}

func (h host) refreshed() sim.Refresh {
	h.t.Helper()
	refresh, ok := h.LastRefresh()
	require.True(h.t, ok, "no refresh")
	return refresh
}

// imageOf is an image of one byte, with hex text at some addresses.
func imageOf(t *testing.T, size int, fill byte, at map[int]string) []byte {
	t.Helper()
	image := bytes.Repeat([]byte{fill}, size)
	for address, text := range at {
		copy(image[address:], unhex(t, text))
	}
	return image
}

// pollError is how far BUSY's measured time can be off.
const pollError = float64(1100 * time.Microsecond)
