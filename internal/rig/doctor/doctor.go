// Package doctor tests a fixture's wires one after another, and names the one at
// fault. It never enters program mode and never switches VPP on.
package doctor

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/otp"
)

// Result is how a check ended.
type Result string

// The results.
const (
	Pass     Result = "pass"
	Fail     Result = "fail"
	Untested Result = "untested"
)

// Check is one test and what it showed.
type Check struct {
	Name   string   `json:"name"`
	Result Result   `json:"result"`
	Detail string   `json:"detail"`
	Wires  []string `json:"wires,omitempty"` // to look at, the likeliest first
}

// Report is the checks in the order in which a burn relies on them.
type Report []Check

// OK reports whether no check failed.
func (r Report) OK() bool {
	return !slices.ContainsFunc(r, func(c Check) bool { return c.Result == Fail })
}

// Unreachable is the report for a fixture that could not be opened or driven.
func Unreachable(err error) Report { return Report{{Name: "host", Result: Fail, Detail: err.Error()}} }

// Run tests a fixture, and leaves its panel reset. That makes the chip raise its
// drive voltages for a moment, but does not change the picture.
func Run(f *fixture.Fixture) Report {
	b := &bench{fixture: f}
	seen := b.observe(exercises[f.Chip().Family])
	if b.err != nil {
		_ = f.Reset() // to stop the drive voltages, if the host can still do that
		return Unreachable(b.err)
	}
	vpp := "its pin was left off: measure the %v with no panel in the socket"
	if !f.HasVPPPin() {
		vpp = "it has no pin, so a burn will ask you to apply and remove %v"
	}
	return Report{
		{Name: "host", Result: Pass, Detail: "the pins and the port are open"},
		seen.resetCheck(), seen.busyCheck(), seen.writeCheck(f.Chip()), seen.readCheck(),
		{Name: "vpp", Result: Untested, Detail: fmt.Sprintf(vpp, f.Chip().OTP.VPP)},
	}
}

// response is what a panel did when it was told to power up.
type response struct {
	idle    bool // BUSY said idle beforehand
	pulsed  bool // then busy, then idle again
	replied bool // something written could be read back
}

func (r response) alive() bool { return r.pulsed || r.replied }

// findings is all that was seen.
type findings struct {
	response
	line   fixture.DataLine
	steady bool // long reads agreed
	woke   bool // a reset ended deep sleep
}

// bench drives a fixture. After the host's first error it does nothing.
type bench struct {
	fixture *fixture.Fixture
	err     error
}

// busyLimit is several times what powering up takes.
const busyLimit = time.Second

func (b *bench) reset() {
	if b.err == nil {
		b.err = b.fixture.Reset()
	}
}

func (b *bench) write(command byte, data ...byte) {
	if b.err == nil {
		b.err = b.fixture.Write(command, data...)
	}
}

func (b *bench) read(command byte, size int) []byte {
	reply := make([]byte, size)
	if b.err == nil {
		b.err = b.fixture.Read(command, reply)
	}
	return reply
}

// readWhenReady is for a command that may lower BUSY before its reply.
func (b *bench) readWhenReady(command byte, size int) []byte {
	reply := make([]byte, size)
	if b.err == nil {
		b.err = b.fixture.ReadWhenReady(command, func() error { b.wait(); return b.err }, reply)
	}
	return reply
}

// wait reports whether BUSY said busy, and whether it ended on idle.
func (b *bench) wait() (wasBusy, idle bool) {
	if b.err != nil {
		return false, false
	}
	busy, err := b.fixture.Wait(busyLimit)
	if !errors.Is(err, otp.ErrBusyTimeout) {
		b.err = err
	}
	return busy > 0, err == nil
}

// settle waits for an operation that should show on BUSY. If it does not, the
// chip may be busy all the same, so it gets its time.
func (b *bench) settle() (pulsed bool) {
	wasBusy, idle := b.wait()
	if !wasBusy && b.err == nil {
		b.fixture.Sleep(busyLimit / 2)
	}
	return wasBusy && idle
}

func (b *bench) observe(e exercise) (seen findings) {
	respond := func() response {
		b.reset()
		_, idle := b.wait()
		pulsed, replied := e.powerCycle(b)
		return response{idle, idle && pulsed, replied}
	}
	if seen.response = respond(); seen.replied {
		seen.steady = e.readsSteadily(b)
	} else if b.err == nil {
		seen.line, b.err = b.fixture.ProbeData(e.harmless)
	}
	if seen.alive() {
		e.sleep(b)
		seen.woke = respond().alive()
	}
	b.reset()
	return seen
}
