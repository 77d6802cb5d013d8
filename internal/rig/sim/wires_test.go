package sim_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"

	"github.com/lutstudio/lutstudio/internal/rig/sim"
)

// bare is a panel with no fixture, for hosts that do what a fixture would not.
func bare(t *testing.T, id string) host {
	t.Helper()
	panel, err := sim.New(chipOf(t, id))
	require.NoError(t, err)
	return host{Panel: panel, t: t}
}

func (h host) set(wire sim.Wire, level gpio.Level) {
	h.t.Helper()
	require.NoError(h.t, h.Pin(wire).Out(level))
}

// clock makes one cycle for each character: 0 and 1 are driven, and r is read.
func (h host) clock(bits string, period time.Duration) (read string) {
	h.t.Helper()
	for i, b := range bits {
		if b != 'r' {
			h.set(sim.SDA, b == '1')
		}
		h.set(sim.SCK, gpio.High)
		if b == 'r' {
			read += map[gpio.Level]string{gpio.Low: "0", gpio.High: "1"}[h.Pin(sim.SDA).Read()]
		} else if i+1 < len(bits) && bits[i+1] == 'r' {
			require.NoError(h.t, h.Pin(sim.SDA).In(gpio.PullUp, gpio.NoEdge))
		}
		h.Sleep(period)
		h.set(sim.SCK, gpio.Low)
	}
	return read
}

func TestNineBitWords(t *testing.T) {
	h := bare(t, "uc8151d")
	h.SetThreeWire(true)
	h.set(sim.CS, gpio.Low)
	h.clock("0111", time.Microsecond)
	h.set(sim.CS, gpio.High) // drops the broken word
	h.set(sim.CS, gpio.Low)
	h.clock("0"+"01010000"+"1"+"10010111", time.Microsecond)
	assert.Equal(t, []byte{0x97}, h.Register(0x50))
	assert.Equal(t, "11111111"+"00001101", h.clock("0"+"01110000"+"1rrrrrrrr"+"1rrrrrrrr", time.Microsecond))
	h.clean()
}

func TestBreachesOnThePins(t *testing.T) {
	for words, act := range map[string]func(h host){
		"too fast: its period": func(h host) { h.clock("00000011", 99*time.Nanosecond) },
		"still drove SDA":      func(h host) { h.clock("01110001", time.Microsecond) },
		"against the reply":    func(h host) { h.clock("01110001", time.Microsecond); h.set(sim.DC, gpio.High); h.clock("1", 0) },
		"takes 1 data bytes": func(h host) {
			h.clock("01010000", time.Microsecond)
			h.set(sim.DC, gpio.High)
			h.clock("0000000000000000", time.Microsecond)
		},
		"has no command 2F":   func(h host) { h.clock("00101111", time.Microsecond) },
		"it must idle low":    func(h host) { h.set(sim.CS, gpio.High); h.set(sim.SCK, gpio.High); h.set(sim.CS, gpio.Low) },
		"the host drove BUSY": func(h host) { h.set(sim.BUSY, gpio.Low) },
		"within 1ms of a reset": func(h host) {
			h.set(sim.RST, gpio.Low)
			h.set(sim.RST, gpio.High)
			h.clock("00000100", time.Microsecond)
		},
	} {
		h := bare(t, "uc8176")
		h.set(sim.CS, gpio.Low)
		act(h)
		h.breached(words)
	}
}

func TestReadingTheVPPPinSwitchesItOn(t *testing.T) {
	h := bare(t, "uc8176")
	h.set(sim.VPP, gpio.Low)
	h.Pin(sim.VPP).Read()
	assert.True(t, h.VPPOn())
	h.breached("read its output VPP")
}

func TestBusyHasTheChipsPolarity(t *testing.T) {
	for id, idle := range map[string]gpio.Level{"uc8176": gpio.High, "jd79686": gpio.High, "ssd1680": gpio.Low} {
		h := bare(t, id)
		assert.Equal(t, idle, h.Pin(sim.BUSY).Read(), id)
		h.AddFault(sim.StuckBusy)
		assert.Equal(t, !idle, h.Pin(sim.BUSY).Read(), id)
	}
}

func TestSolomonReadRules(t *testing.T) {
	for words, keep := range map[string]bool{"CS rose between": false, "too fast for reading": true} {
		h := bare(t, "ssd1683")
		conn, err := h.Spidev(true).Connect(3*physic.MegaHertz, spi.Mode0|spi.HalfDuplex, 8)
		require.NoError(t, err)
		require.NoError(t, conn.TxPackets([]spi.Packet{{W: []byte{0x2D}, KeepCS: keep}}))
		h.set(sim.DC, gpio.High)
		require.NoError(t, conn.Tx(nil, make([]byte, 1)))
		h.breached(words)
	}
}

func TestPortsHavePeriphsLimits(t *testing.T) {
	h := bare(t, "ssd1683")
	port := h.Spidev(true)
	_, err := port.Connect(physic.MegaHertz, spi.Mode0, 9)
	require.Error(t, err)
	conn, err := port.Connect(physic.MegaHertz, spi.Mode0, 8)
	require.NoError(t, err)
	require.ErrorContains(t, conn.Tx(make([]byte, 4097), nil), "1 to 4096 bytes")
	_, err = port.Connect(physic.MegaHertz, spi.Mode0, 8)
	require.ErrorContains(t, err, "only once")

	port = h.FT232H()
	_, err = port.Connect(physic.MegaHertz, spi.HalfDuplex, 8)
	require.ErrorContains(t, err, "no half duplex")
	conn, err = port.Connect(20*physic.MegaHertz, spi.Mode0, 8)
	require.NoError(t, err)
	require.ErrorContains(t, conn.TxPackets([]spi.Packet{{W: []byte{0x7F}, KeepCS: true}}), "cannot keep CS")
	require.NoError(t, conn.Tx([]byte{0x7F}, nil))
	h.breached("too fast") // 20 MHz became 30
}

func TestTheFloorIsWireTimeSleepsAndBusy(t *testing.T) {
	h := connect(t, "uc8151c")
	h.do("A0 A5")
	h.send(0x10, make([]byte, 4096))
	h.do("vpp on, sleep 10ms, A1, sleep 20ms, wait, vpp off")
	wire, pulse := (2+4097+1)*4*time.Microsecond, 4096*100*time.Microsecond
	assert.Equal(t, wire+10*time.Millisecond+pulse, h.Floor())
	assert.Greater(t, h.Now(), h.Floor())
	assert.InDelta(t, h.Floor(), h.Now(), pollError)
}
