package otp

import "fmt"

// waitingBus and imageBus are the optional methods of a Bus.
type (
	waitingBus interface {
		ReadWhenReady(command byte, ready func() error, reply []byte) error
	}
	imageBus interface {
		WriteImage(command byte, data []byte) error
	}
)

// writeImage sends bytes that are about to be burnt.
func (s *session) writeImage(command byte, data []byte) {
	if bus, ok := s.bus.(imageBus); !ok {
		s.write(command, data...)
	} else if s.ok() {
		s.check(fmt.Sprintf("command 0x%02X", command), bus.WriteImage(command, data))
	}
}

// readWhenReady reads the reply to a command that lowers BUSY first (JD79686A User
// Guide 2.6 and 3.1.22; UC8151d and UC8176c, BUSY_N Signal). A bus that cannot pause
// reads at once, and the reply is early if the chip is still busy after all of it.
func (s *session) readWhenReady(command byte, n int) (reply []byte, early bool) {
	bus, ok := s.bus.(waitingBus)
	if !ok {
		reply = s.read(command, n)
		return reply, s.await(command, commandLimit) > 0
	}
	reply = make([]byte, n)
	ready := func() error {
		s.await(command, commandLimit)
		return s.err.orNil()
	}
	if s.ok() {
		s.check(fmt.Sprintf("reading 0x%02X", command), bus.ReadWhenReady(command, ready, reply))
	}
	return reply, false
}

// sample reads a sensor. A bus that cannot pause may get the measurement before
// this one, so it asks twice.
func (s *session) sample(command byte) byte {
	if _, ok := s.bus.(waitingBus); !ok {
		s.readWhenReady(command, 1)
	}
	reply, _ := s.readWhenReady(command, 1)
	return reply[0]
}

// readCells reads OTP bytes that the chip has to fetch first, less their dummy byte.
// An early reply could pass for a blank chip.
func (s *session) readCells(command byte, n int) []byte {
	reply, early := s.readWhenReady(command, 1+n)
	if early {
		s.fail(faultf(CauseBus, "the reply to 0x%02X was clocked while the chip was still busy: give the bus a ReadWhenReady method", command))
	}
	return reply[1:]
}
