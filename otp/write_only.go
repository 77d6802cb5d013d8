package otp

import (
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// hear notes a reply that no idle or stuck line gives.
func (s *session) hear(reply []byte) {
	s.heard = s.heard || slices.ContainsFunc(reply, func(b byte) bool { return b != 0x00 && b != 0xFF })
}

// identifyOrDoWithout identifies the chip or, if the data line is silent, settles for what
// BUSY can show. A line that carries any answer, even a wrong one, gets no such leave.
func (s *session) identifyOrDoWithout() Identity {
	id := s.identify()
	silence := s.err
	if silence == nil || silence.Cause != CauseNoAnswer || s.heard {
		return id
	}
	s.err = nil
	if id = s.identifyByBusy(); s.err != nil && s.err.Cause == CauseBusy {
		s.err = silence // which lists the likelier faults
	}
	return id
}

// identifyByBusy proves, with no reply, that commands arrive at a chip of the right BUSY
// polarity. One family's refresh or start-up is another's reset or burn, so that comes first.
func (s *session) identifyByBusy() Identity {
	s.reset()
	s.requireRest()
	switch s.chip.Commands {
	case chip.SolomonCommands:
		solomon{}.startUp(s)
	case chip.JadardCommands:
		tune(s, gateGrounded)
	}
	s.proveBusy()
	s.commands.powerOff(s)
	return Identity{Evidence: "BUSY has its polarity and follows the power commands", Temperature: chip.RoomTemperature, NoSensor: true, WriteOnly: true}
}

const restLooks, restPause = 4, 25 * time.Millisecond

// requireRest watches BUSY for longer than any chip takes to start. Until then, one of the
// opposite polarity that is busy would pass for idle.
func (s *session) requireRest() {
	for range restLooks {
		s.sleep(restPause)
		if s.wait("after reset", commandLimit) > 0 {
			s.fail(faultf(CauseBusy, "BUSY moves with no command: check the BUSY wire and the chip"))
		}
	}
}

// likelyTemperature stands in for a sensor: the nearest to room temperature that the range serves.
func (sc *scene) likelyTemperature() chip.Temperature {
	r := &sc.project.Ranges[sc.index]
	if r.Above >= r.UpTo {
		return chip.RoomTemperature
	}
	return max(min(chip.RoomTemperature, r.UpTo), r.Above+sc.project.Chip.OTP.TemperatureStep)
}

// uncheckedNote says what a trial with no replies had to take on trust.
func (sc *scene) uncheckedNote() string {
	c, r := sc.project.Chip, &sc.project.Ranges[sc.index]
	note := "the panel's replies do not arrive, as on wiring that only writes"
	if dialectOf(c).twoRails {
		note = c.Name + " cannot be read over SPI"
	}
	note += ". Not checked: that the chip is " + c.Name + ", that the data arrived whole, the temperature, the supply, and the panel's own VCOM"
	if r.Value(c, chip.KeyVCOM).Kind() == lut.Unset {
		note += ", which the file relies on"
	}
	return note
}
