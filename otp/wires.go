package otp

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// WireResponse is what a panel did when its wires were tested.
type WireResponse struct {
	Idle    bool // BUSY said idle after a reset
	Pulsed  bool // then busy as the chip powered up, then idle again
	Replied bool // something that was written could be read back
	Steady  bool // three long reads agreed
	Woke    bool // a reset ended deep sleep
	Mute    bool // the chip cannot be read over SPI, so no reply was asked for
}

// Alive reports whether the chip heard a command.
func (r WireResponse) Alive() bool { return r.Pulsed || r.Replied }

// TestWires has the chip show that it hears and can answer, and goes on whatever it
// does: only a failure of the host is an error. It raises the drive voltages for a
// moment, changes no picture, and leaves the chip reset. If no reply arrives, it calls
// silent with a command that changes nothing, for the caller to look at the data line.
func (d *Device) TestWires(ctx context.Context, silent func(harmless byte) error) (seen WireResponse, err error) {
	w := wireTest{d.session(ctx)}
	e := exercises[d.Chip.Commands]
	respond := func() WireResponse {
		w.reset()
		_, idle := w.idles()
		pulsed, replied := e.powerCycle(w)
		return WireResponse{Idle: idle, Pulsed: idle && pulsed, Replied: replied, Mute: dialectOf(d.Chip).twoRails}
	}
	if seen = respond(); seen.Replied {
		seen.Steady = e.readsSteadily(w)
	} else if w.ok() && (!seen.Mute || !seen.Pulsed) {
		w.check("probing the data line", silent(e.harmless))
	}
	if seen.Alive() {
		e.sleep(w)
		seen.Woke = respond().Alive()
	}
	w.check("reset", d.Bus.Reset()) // after a failure too, to stop the drive voltages
	return seen, w.err.orNil()
}

// exercise is how the chips of one command set are tested.
type exercise struct {
	// powerCycle switches the drive voltages on and off, which holds BUSY for long
	// enough to be seen over USB.
	powerCycle    func(wireTest) (pulsed, replied bool)
	readsSteadily func(wireTest) bool
	sleep         func(wireTest)
	harmless      byte
}

var exercises = map[chip.CommandSet]exercise{
	chip.UltraChipCommands: {wireTest.statusPowerCycle, wireTest.otpReadsSteadily, wireTest.deepSleep, cmdStatus},
	chip.JadardCommands:    {wireTest.jadardPowerCycle, wireTest.otpReadsSteadily, wireTest.jadardSleep, cmdStatus},
	chip.SolomonCommands:   {wireTest.solomonPowerCycle, wireTest.ramReadsSteadily, wireTest.deepSleep, ssdWriteBW}, // with no data: not all list a NOP
}

// wireTest is a session that a BUSY line which stays busy does not stop.
type wireTest struct{ *session }

const (
	powerUpLimit = time.Second // several times what it takes
	steadyReads  = 3
	statusReads  = 256
	longRead     = 2048 // bytes, where no OTP sets the length
)

func (w wireTest) reset() {
	if w.ok() {
		w.check("reset", w.bus.Reset())
	}
}

// idles reports whether BUSY said busy, and whether it ended on idle.
func (w wireTest) idles() (wasBusy, idle bool) {
	if !w.ok() {
		return false, false
	}
	busy, err := w.bus.Wait(powerUpLimit)
	if !errors.Is(err, ErrBusyTimeout) {
		w.check("reading BUSY", err)
	}
	return busy > 0, err == nil
}

// step sends a command that should show on BUSY. If it does not, the chip may be busy
// all the same, so it gets its time.
func (w wireTest) step(command byte) (pulsed bool) {
	w.write(command)
	wasBusy, idle := w.idles()
	if !wasBusy {
		w.sleep(powerUpLimit / 2)
	}
	return wasBusy && idle
}

func (w wireTest) deepSleep() { w.commands.deepSleep(w.session) }

func (w wireTest) statusPowerCycle() (pulsed, replied bool) {
	before := w.read(cmdStatus, 1)[0]
	pulsed = w.step(cmdPowerOn)
	after := w.read(cmdStatus, 1)[0]
	w.step(cmdPowerOff)
	return pulsed, before&statusOn == 0 && after&statusOn != 0
}

func (w wireTest) otpReadsSteadily() bool {
	dummies := dummyBytes(w.chip)
	read := func() (data []byte) {
		if !w.chip.Can.Read { // so its status, over and over, makes the long read
			for range statusReads {
				data = append(data, w.read(cmdStatus, 1)[0])
			}
			return data
		}
		bus, waits := w.bus.(waitingBus)
		if !waits || !w.ok() {
			return w.read(cmdReadOTP, dummies+w.chip.OTP.Size)[dummies:]
		}
		reply := make([]byte, dummies+w.chip.OTP.Size)
		w.check("reading the OTP", bus.ReadWhenReady(cmdReadOTP, func() error { w.idles(); return w.err.orNil() }, reply))
		return reply[dummies:]
	}
	first := read()
	for range steadyReads - 1 {
		if !bytes.Equal(first, read()) {
			return false
		}
	}
	return true
}

// jadardPowerCycle tunes the chip only if BUSY has Jadard's polarity: on a Solomon chip,
// the preamble is a burn command.
func (w wireTest) jadardPowerCycle() (pulsed, replied bool) {
	if w.rests() {
		tune(w.session, gateGrounded)
	}
	return w.statusPowerCycle()
}

// rests is requireRest as a question.
func (w wireTest) rests() bool {
	for range restLooks {
		w.sleep(restPause)
		if wasBusy, idle := w.idles(); wasBusy || !idle {
			return false
		}
	}
	return true
}

// jadardSleep powers on first (User Guide 2.1).
func (w wireTest) jadardSleep() {
	w.step(cmdPowerOn)
	w.write(cmdDeepSleep, key)
}

func (w wireTest) solomonPowerCycle() (pulsed, replied bool) {
	solomon{}.startUp(w.session)
	w.write(ssdSequence, clockOn|analogOn)
	pulsed = w.step(ssdActivate)
	w.write(ssdSequence, analogOff|clockOff)
	w.step(ssdActivate)
	// A few wrong bits are noise, which the long reads report.
	const size = 32
	return pulsed, !dialectOf(w.chip).twoRails && w.ramEchoes(size) > size/2
}

func (w wireTest) ramReadsSteadily() bool {
	size := cmp.Or(w.chip.OTP.Size, longRead)
	for range steadyReads {
		if w.ramEchoes(size) != size {
			return false
		}
	}
	return true
}

// ramEchoes writes a pattern to RAM, and counts the bytes that come back.
func (w wireTest) ramEchoes(size int) (equal int) {
	pattern := make([]byte, size)
	for i := range pattern {
		pattern[i] = byte(0xA5 + 29*i)
	}
	solomon{}.home(w.session)
	w.write(ssdWriteBW, pattern...)
	solomon{}.home(w.session)
	for i, got := range w.read(ssdReadRAM, 1+size)[1:] { // less the dummy byte
		if got == pattern[i] {
			equal++
		}
	}
	return equal
}
