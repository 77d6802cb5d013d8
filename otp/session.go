package otp

import (
	"context"
	"fmt"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// No datasheet gives these times, so they are generous.
const (
	resetTime    = 10 * time.Millisecond
	busyLead     = time.Millisecond // BUSY may take a moment to show, and would read as done
	commandLimit = 5 * time.Second
	sensingLimit = 30 * time.Second
	vppSettle    = 10 * time.Millisecond
	burnLimit    = 30 * time.Second
)

// session is one run of commands. It keeps the first failure and skips all that
// follows, so that a sequence reads like its flow chart. What must happen after a
// failure has its own path: dropVPP and park.
type session struct {
	ctx      context.Context
	bus      Bus
	chip     *chip.Chip
	commands commandSet
	report   func(Progress)
	err      *Error

	beforeVPP func() error  // runs once
	powered   bool          // the high-voltage supplies may be on
	fired     bool          // a burn command may have reached the chip
	lastLimit time.Duration // of the command that may still be running

	heard bool // something other than an idle line has been read

	sensed chip.Temperature // when the chip was identified
	rest   time.Duration    // that the glass needs after the next power-off

	// What a burn hands to its read-back.
	inProgramMode bool   // UltraChip
	stagedCRC     uint16 // Solomon
}

// afresh returns a session on the same panel that neither a past failure nor a
// cancellation stops.
func (s *session) afresh() *session {
	return &session{ctx: context.WithoutCancel(s.ctx), bus: s.bus, chip: s.chip, commands: s.commands, report: s.report}
}

func (s *session) ok() bool {
	if err := s.ctx.Err(); err != nil {
		s.fail(interrupted(err))
	}
	return s.err == nil
}

func (s *session) fail(err *Error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *session) check(doing string, err error) {
	if err != nil {
		s.fail(classify(doing, err))
	}
}

func (s *session) reset() {
	s.inProgramMode = false
	if s.ok() {
		s.check("reset", s.bus.Reset())
	}
	s.sleep(resetTime)
	s.wait("after reset", commandLimit)
}

func (s *session) write(command byte, data ...byte) {
	if _, able := s.bus.(imageBus); able && s.chip.Dialect.Bytewise {
		s.writeImage(command, data)
	} else if s.ok() {
		s.check(fmt.Sprintf("command 0x%02X", command), s.bus.Write(command, data...))
	}
}

// read returns n bytes, which mean nothing once the session has failed.
func (s *session) read(command byte, n int) []byte {
	reply := make([]byte, n)
	if s.ok() {
		s.check(fmt.Sprintf("reading 0x%02X", command), s.bus.Read(command, reply))
		s.hear(reply)
	}
	return reply
}

// sleep, like wait, ignores a cancellation: what the chip has begun, it finishes.
func (s *session) sleep(d time.Duration) {
	if s.err == nil {
		s.bus.Sleep(d)
	}
}

func (s *session) wait(after string, limit time.Duration) (busy time.Duration) {
	if s.err == nil {
		var err error
		busy, err = s.bus.Wait(limit)
		s.check(after, err)
	}
	return busy
}

// run sends a command that makes the chip busy, and returns for how long: 0 if
// BUSY never showed.
func (s *session) run(limit time.Duration, command byte, data ...byte) time.Duration {
	if s.err == nil {
		s.lastLimit = limit
	}
	s.write(command, data...)
	return s.await(command, limit)
}

// await is the wait after such a command.
func (s *session) await(command byte, limit time.Duration) time.Duration {
	s.sleep(busyLead)
	if busy := s.wait(fmt.Sprintf("after command 0x%02X", command), limit); busy > 0 {
		return busyLead + busy
	}
	return 0
}

// proveBusy powers the chip on, and refuses a BUSY line that stays idle: a burn would
// lose VPP at its start. A host that stalls can miss the pulse, so it has several tries.
func (s *session) proveBusy() {
	const tries, powerRamp = 5, 200 * time.Millisecond
	for range tries {
		if s.commands.powerOn(s) > 0 || !s.ok() {
			return
		}
		s.sleep(powerRamp)
		s.commands.powerOff(s)
		s.sleep(powerRamp)
	}
	s.fail(faultf(CauseBusy, "BUSY stayed idle while the chip powered on: check the BUSY wire"))
}

// proveReset refuses an open RST wire: only a reset ends program mode, or a burn that
// hangs. A cancellation does not stop it, so that a good chip is not left asleep.
func (s *session) proveReset() {
	if !s.ok() {
		return
	}
	test := s.afresh()
	s.commands.deepSleep(test)
	if test.sleep(busyLead); test.ok() {
		test.reset()
		s.commands.probe(test)
		if test.err != nil && test.err.Cause != CauseBus {
			test.err = faultf(CauseBus, "a reset did not wake the chip from deep sleep: check the RST wire, and cut the panel's power before the next try")
		}
	}
	s.fail(test.err)
}

// noAnswer fails on a reply that the chip cannot have given.
func (s *session) noAnswer(what string, reply byte) {
	why := "another chip, or noise on the data line"
	if reply == 0x00 || reply == 0xFF {
		why = "no panel, a stuck data line, or wiring that only writes"
	}
	s.fail(faultf(CauseNoAnswer, "no %s answers: its %s reads 0x%02X, which suggests %s; otpflash doctor tests each wire", s.chip.Name, what, reply, why))
}

func (s *session) wrongChip(format string, args ...any) {
	s.fail(refusef(CauseWrongChip, "the panel's chip is not %s: %s", s.chip, fmt.Sprintf(format, args...)))
}

func (s *session) progress(stage Stage, done float64) {
	if s.report != nil && s.err == nil {
		s.report(Progress{stage, done})
	}
}

// commit is the last point at which a burn can be stopped for free.
func (s *session) commit() bool {
	if hook := s.beforeVPP; s.ok() && hook != nil {
		s.beforeVPP = nil
		if err := hook(); err != nil {
			s.fail(refusef(CauseHook, "the burn did not start: %w", err))
		}
	}
	return s.ok()
}

// pulse runs a burn command under external VPP.
func (s *session) pulse(lead time.Duration, command byte) {
	if !s.commit() {
		return
	}
	defer s.dropVPP()
	s.check("switching VPP on", s.bus.VPP(true))
	s.sleep(vppSettle)
	s.fire(lead, command)
}

// fire sends a burn command and waits until the chip is done. Nothing but the
// deadline ends the wait: not a cancellation, nor a failed write, which may have
// arrived all the same.
func (s *session) fire(lead time.Duration, command byte, data ...byte) {
	if !s.commit() {
		return
	}
	s.fired = true
	doing := fmt.Sprintf("burn command 0x%02X", command)
	s.check(doing, s.bus.Write(command, data...))
	s.bus.Sleep(lead)
	if _, err := s.bus.Wait(burnLimit); err != nil {
		failure := classify(doing, err)
		if s.fail(failure); failure.Cause != CauseBusy {
			_, _ = s.bus.Wait(burnLimit) // one bad sample of BUSY must not end the pulse
		}
	}
}

func (s *session) dropVPP() {
	var err error
	for range 3 {
		if err = s.bus.VPP(false); err == nil {
			return
		}
	}
	// This outranks any earlier failure: someone has to act.
	s.err = faultf(CauseVPPStuck, "VPP MAY STILL BE ON, so remove it by hand before touching the panel: %w", err)
}

// park leaves the chip powered off and, after a failure, out of program mode.
func (s *session) park() {
	if s.powered {
		if s.err != nil && s.err.Cause != CauseBusy {
			_, _ = s.bus.Wait(s.lastLimit) // a busy chip takes no command; if it stays so, the reset ends it
		}
		off := s.afresh()
		off.rest = s.rest
		s.commands.powerOff(off)
		s.powered = false
		s.fail(off.err)
	}
	if s.err != nil {
		_ = s.bus.Reset() // the first failure is the one to report
	}
}

// guard runs work and parks the chip, whatever happens in it.
func (s *session) guard(work func()) {
	defer s.park()
	defer func() {
		if r := recover(); r != nil {
			s.fail(faultf(CausePanic, "internal error: %v", r))
		}
	}()
	work()
}
