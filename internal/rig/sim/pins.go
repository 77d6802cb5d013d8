package sim

import (
	"errors"
	"time"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"
)

// Wire is one connection between the host and the panel.
type Wire int

// The wires. VPP and Power work the fixture's switches, and are on when high.
const (
	SCK Wire = iota
	SDA
	CS
	DC
	RST
	BUSY
	VPP
	Power
	wireCount
)

func (w Wire) String() string {
	return [...]string{"SCK", "SDA", "CS", "DC", "RST", "BUSY", "VPP", "POWER"}[w]
}

// wires is the host's side of each wire.
type wires struct {
	level     [wireCount]bool
	output    [wireCount]bool
	threeWire bool
	awakeAt   time.Duration // commands count from here on, after a reset
}

func idleWires() wires {
	return wires{level: [wireCount]bool{SDA: true, CS: true, RST: true, BUSY: true, Power: true}}
}

func (w *wires) high(wire Wire) bool { return w.level[wire] }

// SetThreeWire straps the BS pin: true for 9-bit words, false for a DC wire.
func (p *Panel) SetThreeWire(on bool) {
	defer p.lock()()
	p.wires.threeWire = on
}

// ApplyVPP connects or removes the programming voltage by hand.
func (p *Panel) ApplyVPP(on bool) {
	defer p.lock()()
	p.drive(VPP, on)
}

// resetRecovery is how long a chip ignores commands after a reset (UC8151d).
const resetRecovery = time.Millisecond

func (p *Panel) drive(wire Wire, high bool) {
	if p.wires.level[wire] == high || wire == RST && p.faults[NoReset] {
		return
	}
	p.wires.level[wire] = high
	switch wire {
	case SCK:
		p.clockEdge(high)
	case CS:
		p.selectEdge()
	case VPP:
		p.switchVPP(high)
	case RST, Power:
		p.abortBurn(wire.String() + " went low")
		p.restart()
		p.wires.awakeAt = p.Now() + resetRecovery
	}
}

// sense is the level at the host's input.
func (p *Panel) sense(wire Wire) bool {
	pulled := p.wires.high(wire)
	switch {
	case p.hostLost():
		return false
	case wire == SDA && p.faults[WriteOnly]:
		return pulled
	case wire == SDA:
		if level, drives := p.chipOutput(); drives {
			pulled = level
		}
		return p.onDataLine(bit(pulled)) != 0
	case wire == BUSY && p.present():
		busy := p.showsBusy() || p.asleep && p.model.busyHigh || p.faults[StuckBusy]
		return (busy && !p.faults[IdleBusy]) == p.model.busyHigh
	}
	return pulled
}

func bit(high bool) byte {
	if high {
		return 1
	}
	return 0
}

// Pin returns the host's end of a wire. Like a Linux GPIO line under periph, it
// turns into a pulled-up input when it is read while an output.
func (p *Panel) Pin(wire Wire) gpio.PinIO { return &pin{p, wire} }

type pin struct {
	panel *Panel
	wire  Wire
}

func (l *pin) String() string                 { return l.wire.String() }
func (l *pin) Name() string                   { return l.wire.String() }
func (l *pin) Number() int                    { return int(l.wire) }
func (l *pin) Function() string               { return "" }
func (l *pin) Halt() error                    { return nil }
func (l *pin) Pull() gpio.Pull                { return gpio.PullNoChange }
func (l *pin) DefaultPull() gpio.Pull         { return gpio.PullUp }
func (l *pin) WaitForEdge(time.Duration) bool { return false }

func (l *pin) PWM(gpio.Duty, physic.Frequency) error { return errors.ErrUnsupported }

func (l *pin) Out(level gpio.Level) error {
	p := l.panel
	p.mu.Lock()
	defer p.mu.Unlock()
	p.advanceBurn()
	if err := p.countOperation(); err != nil && (l.wire != VPP || level == gpio.High || errors.Is(err, ErrInjected)) {
		return err
	}
	if l.wire == BUSY {
		p.breach("the host drove BUSY, which is the chip's output")
	}
	p.wires.output[l.wire] = true
	p.drive(l.wire, bool(level))
	return nil
}

func (l *pin) In(pull gpio.Pull, _ gpio.Edge) error {
	p := l.panel
	defer p.lock()()
	if err := p.countOperation(); err != nil {
		return err
	}
	p.wires.output[l.wire] = false
	p.drive(l.wire, pull != gpio.PullDown)
	return nil
}

func (l *pin) Read() gpio.Level {
	p := l.panel
	p.mu.Lock()
	defer p.mu.Unlock()
	p.advanceBurn()
	if p.wires.output[l.wire] {
		p.breach("the host read its output %v, which lets it float high", l.wire)
		p.wires.output[l.wire] = false
		p.drive(l.wire, true)
	}
	return gpio.Level(p.sense(l.wire))
}
