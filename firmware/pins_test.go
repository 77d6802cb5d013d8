//go:build bridge && linux

package firmware_test

import (
	"bufio"
	"encoding/binary"
	"io"
	"time"

	"periph.io/x/conn/v3/gpio"

	"github.com/lutstudio/lutstudio/internal/rig/sim"
)

// An emulated board reports each event as its time in nanoseconds (8 bytes), its kind and its pin.
const (
	driveLow = iota
	driveHigh
	float
	pullUp
	pullDown
	readPin // answered with one byte
	spiByte // with the byte in place of the pin
)

// shield is the preset waveshare-uno, with VPP on pin 5 and an active-low power switch on pin 4.
var shield = map[byte]sim.Wire{10: sim.CS, 9: sim.DC, 8: sim.RST, 7: sim.BUSY, 13: sim.SCK, 11: sim.SDA, 6: sim.Power, 5: sim.VPP, activeLowPower: sim.Power}

const activeLowPower, sckPin = 4, 13

// wire plays a board's events on the panel, by the board's clock, until the board stops.
func (b *board) wire(events io.Reader, levels io.Writer) {
	panel, began := b.panel, b.panel.Now()
	out := func(wire sim.Wire, high bool) { _ = panel.Pin(wire).Out(gpio.Level(high)) } // no failure is planned
	defer out(sim.VPP, false)                                                           // the switch's pull-down
	level := func(wire sim.Wire) byte { return map[gpio.Level]byte{gpio.High: 1}[panel.Pin(wire).Read()] }
	var event [10]byte
	var foreseen [][2]byte
	for reader := bufio.NewReader(events); ; {
		if _, err := io.ReadFull(reader, event[:]); err != nil {
			return
		}
		if len(foreseen) > 0 {
			if [2]byte(event[8:]) != foreseen[0] {
				b.t.Errorf("in mid-read, the board's event and pin are %v instead of %v", event[8:], foreseen[0])
			}
			foreseen = foreseen[1:]
			continue
		}
		panel.Pause(began + time.Duration(binary.LittleEndian.Uint64(event[:])) - panel.Now())
		kind, pin := event[8], event[9]
		switch wire, wired := shield[pin]; {
		case kind == spiByte:
			for mask := byte(0x80); mask != 0; mask >>= 1 {
				out(sim.SDA, pin&mask != 0)
				panel.Pause(time.Microsecond)
				out(sim.SCK, true)
				panel.Pause(time.Microsecond)
				out(sim.SCK, false)
			}
		case kind == readPin:
			found := []byte{level(wire)}
			// A round trip for each bit takes a busy machine minutes. So the panel is clocked
			// through the rest of the piece now, and the board must then do just the same.
			for bits := 8 * int(b.pieceSize.Load()); wire == sim.SDA && !b.isHigh(sim.CS) && len(found) < bits; {
				out(sim.SCK, false)
				panel.Pause(time.Microsecond)
				out(sim.SCK, true)
				found, foreseen = append(found, level(wire)), append(foreseen, [2]byte{driveLow, sckPin}, [2]byte{driveHigh, sckPin}, [2]byte{readPin, pin})
			}
			_, _ = levels.Write(found) // the board may have been stopped
		case !wired:
		case kind <= driveHigh:
			high := (kind == driveHigh) != (pin == activeLowPower)
			out(wire, high)
			b.log(wire, high)
		case wire == sim.SDA, wire == sim.BUSY:
			_ = panel.Pin(wire).In([]gpio.Pull{gpio.Float, gpio.PullUp, gpio.PullDown}[kind-float], gpio.NoEdge)
		}
	}
}

// edge is a change of an output, on the board's clock.
type edge struct {
	at   time.Duration
	high bool
}

func (b *board) log(wire sim.Wire, high bool) {
	if wire == sim.SCK || wire == sim.SDA {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.high[wire] != high {
		b.high[wire], b.edges[wire] = high, append(b.edges[wire], edge{b.panel.Now(), high})
	}
}

func (b *board) isHigh(wire sim.Wire) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.high[wire]
}

// edgesOf returns a wire's edges since the last call.
func (b *board) edgesOf(wire sim.Wire) []edge {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer delete(b.edges, wire)
	return b.edges[wire]
}
