package otp

import (
	"context"
	"fmt"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// Device is a panel on a bus. It keeps no state between calls, and serves one
// call at a time. Cancelling a call's context stops it at the next command, but
// never within a burn pulse or a refresh.
type Device struct {
	Bus      Bus
	Chip     *chip.Chip
	Progress func(Progress) // optional; never called while VPP is on

	tried *triedPanel // nil unless the last trial worked, with replies
}

// Stage is what a Device is doing.
type Stage string

// The stages.
const (
	StageIdentify Stage = "identifying"
	StageRead     Stage = "reading"
	StageBurn     Stage = "burning"
	StageVerify   Stage = "verifying"
	StageRefresh  Stage = "refreshing"
	StageDone     Stage = "done"
)

// Progress says how far one call has come.
type Progress struct {
	Stage Stage
	Done  float64 // of the whole call, 0 to 1
}

// Identity is what a chip says of itself.
type Identity struct {
	Evidence    string           // why it is taken for the chip that was asked for
	Temperature chip.Temperature // by its own sensor
	SupplyLow   bool
	NoSensor    bool // Temperature is only a stand-in
	WriteOnly   bool // nothing was read, so neither the chip nor its supply is known
}

// commandSet is the sequences of one chip.CommandSet.
type commandSet interface {
	// identify proves that commands arrive, that replies return and that BUSY moves.
	identify(s *session) Identity
	// probe proves that a chip that is powered off still answers.
	probe(s *session)
	// read reads the OTP once, and then probes: a dead line reads like a blank chip.
	read(s *session) *Contents
	// powerOn returns for how long BUSY was seen.
	powerOn(s *session) time.Duration
	powerOff(s *session)
	// deepSleep puts a chip that has just been identified to sleep. Only RST wakes it.
	deepSleep(s *session)

	// prepare completes p.want with what the chip needs, and adds the steps to it.
	prepare(p *Plan)

	// show refreshes the display, and returns the time that it took.
	show(s *session, sc *scene) time.Duration
	measureVCOM(s *session, sc *scene) chip.Millivolts
	// ownVCOMs returns those that the OTP holds for a scene, as far as the chip can tell.
	ownVCOMs(s *session, sc *scene, t chip.Temperature) []chip.Millivolts
}

func commandsOf(c *chip.Chip) commandSet {
	switch c.Commands {
	case chip.UltraChipCommands:
		return ultraChip{}
	case chip.JadardCommands:
		return jadard{}
	default:
		return solomon{}
	}
}

func (d *Device) session(ctx context.Context) *session {
	return &session{ctx: ctx, bus: d.Bus, chip: d.Chip, commands: commandsOf(d.Chip), report: d.Progress}
}

func (s *session) identify() Identity { return s.commands.identify(s) }

// identified runs work on a chip that has been identified.
func (d *Device) identified(ctx context.Context, work func(*session, Identity)) error {
	return d.identifiedBy(ctx, (*session).identify, work)
}

func (d *Device) identifiedBy(ctx context.Context, identify func(*session) Identity, work func(*session, Identity)) error {
	s := d.session(ctx)
	s.guard(func() {
		s.progress(StageIdentify, 0)
		if id := identify(s); s.ok() {
			work(s, id)
		}
		s.progress(StageDone, 1)
	})
	return s.err.orNil()
}

// Identify proves the link in both directions, refuses another chip, and reads the
// chip's sensors. Of a chip that cannot be read over SPI, it tells only what BUSY shows.
func (d *Device) Identify(ctx context.Context) (id Identity, err error) {
	err = d.identified(ctx, func(_ *session, found Identity) { id = found })
	return id, err
}

// Read identifies the chip and reads its OTP twice. The readings must agree.
func (d *Device) Read(ctx context.Context) (*Contents, error) {
	if err := d.Chip.NoOTP(); err != nil {
		return nil, err
	}
	var held *Contents
	err := d.identified(ctx, func(s *session, id Identity) {
		s.progress(StageRead, 0.2)
		held = s.readTwice()
		held.Identity = id
	})
	if err != nil {
		return nil, err
	}
	return held, nil
}

func (s *session) readTwice() *Contents {
	first, second := s.commands.read(s), s.commands.read(s)
	if !first.equal(second) {
		s.fail(faultf(CauseNoisyRead, "two readings of the OTP differ: shorten the wires, or lower the read clock"))
	}
	return first
}

func (d *Device) takes(c *chip.Chip) error {
	if c.ID != d.Chip.ID {
		return fmt.Errorf("the waveform is for %s, but the device is set up for %s", c, d.Chip)
	}
	return nil
}
