package sim

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Fault is something wrong with a panel or its wiring.
type Fault string

// The faults.
const (
	StuckBusy      Fault = "stuck-busy"      // BUSY always says busy
	NoVPP          Fault = "no-vpp"          // no programming voltage reaches the cells
	WeakBit        Fault = "weak-bit"        // one bit of the first burn never takes
	SDAHigh        Fault = "sda-high"        // the data line is shorted to the supply
	SDALow         Fault = "sda-low"         // the data line is shorted to ground
	NoisyRead      Fault = "noisy-read"      // about one byte in 300 is read with a wrong bit
	Unplug         Fault = "unplug"          // the panel comes off halfway through its first burn pulse
	HungBurn       Fault = "hung-burn"       // BUSY does not end after a burn, until a reset
	NoPanel        Fault = "no-panel"        // nothing is plugged in
	WriteOnly      Fault = "write-only"      // the board carries data to the panel but not back
	NoReset        Fault = "no-reset"        // the reset wire is open
	NoClock        Fault = "no-clock"        // the clock wire is open
	IdleBusy       Fault = "idle-busy"       // BUSY always says idle
	SharedSelector Fault = "shared-selector" // JD79686: a burn of bank 1 also clears bank 0's byte 0x048
)

var faults = []Fault{
	StuckBusy, NoVPP, WeakBit, SDAHigh, SDALow, NoisyRead, Unplug,
	HungBurn, NoPanel, WriteOnly, NoReset, NoClock, IdleBusy, SharedSelector,
}

// Faults lists the names of the faults.
func Faults() []string {
	names := make([]string, len(faults))
	for i, fault := range faults {
		names[i] = string(fault)
	}
	return names
}

// ParseFault finds a fault by its name.
func ParseFault(name string) (Fault, error) {
	if !slices.Contains(faults, Fault(name)) {
		return "", fmt.Errorf("unknown simulator fault %q: use one of %s", name, strings.Join(Faults(), ", "))
	}
	return Fault(name), nil
}

// AddFault gives the panel a fault from now on.
func (p *Panel) AddFault(fault Fault) {
	defer p.lock()()
	p.faults[fault] = true
}

// ClearFaults mends every fault and planned failure, and plugs the panel back in.
func (p *Panel) ClearFaults() {
	defer p.lock()()
	if !p.present() {
		p.restart()
	}
	clear(p.faults)
	p.unplugged, p.otp.weak = false, nil
	p.failures = failures{count: p.failures.count}
}

// ErrInjected is the error of an operation that FailAt or FailFrom chose.
var ErrInjected = errors.New("simulated input/output error")

type failures struct {
	count   int // operations so far
	at      int // the count at which one fails, or 0
	lasting bool
}

// Operations counts the host's SPI transfers and pin changes so far. Reading a
// pin is not counted, since periph gives it no error to return.
func (p *Panel) Operations() int {
	defer p.lock()()
	return p.failures.count
}

// FailAt makes the n-th operation from now, counted from 1, fail with no effect.
func (p *Panel) FailAt(n int) { p.planFailure(n, false) }

// FailFrom makes the n-th operation from now and all later ones fail, as when a
// USB adapter is pulled out. The switch's pull-down then turns VPP off.
func (p *Panel) FailFrom(n int) { p.planFailure(n, true) }

func (p *Panel) planFailure(n int, lasting bool) {
	defer p.lock()()
	p.failures.at, p.failures.lasting = p.failures.count+n, lasting
}

func (p *Panel) hostLost() bool { return p.failures.lasting && p.failures.count >= p.failures.at }

func (p *Panel) countOperation() error {
	p.failures.count++
	if p.hostLost() {
		p.drive(VPP, false)
		return ErrInjected
	}
	if p.failures.count == p.failures.at {
		return ErrInjected
	}
	return p.otp.saveErr
}

// present reports whether a powered chip is on the wires.
func (p *Panel) present() bool { return !p.faults[NoPanel] && !p.unplugged && p.wires.high(Power) }

// onDataLine is what the data line carries when someone drives it with b.
func (p *Panel) onDataLine(b byte) byte {
	switch {
	case p.faults[SDAHigh]:
		return 0xFF
	case p.faults[SDALow]:
		return 0x00
	}
	return b
}

func (p *Panel) withNoise(b byte) byte {
	if p.faults[NoisyRead] && p.noise.IntN(300) == 0 {
		b ^= 1 << p.noise.IntN(8)
	}
	return b
}
