package otp

import (
	"errors"
	"time"
)

// ErrBusyTimeout is the error of a Wait that reached its limit.
var ErrBusyTimeout = errors.New("the panel stayed busy past the time limit")

// Bus is the wiring to one panel. It knows the polarity of BUSY and the clock
// rates of its chip, but no commands.
//
// A Bus should also have these two methods, which are used where it has them:
//
//	// ReadWhenReady sends a command, calls ready, and fills reply only once that has
//	// returned nil. Ready calls Sleep and Wait.
//	ReadWhenReady(command byte, ready func() error, reply []byte) error
//	// WriteImage is Write for the bytes that are about to be burnt. UC8151d advises
//	// raising CS after each, against noise.
//	WriteImage(command byte, data []byte) error
//
// Without ReadWhenReady, a sensor is asked twice, and a JD79686's OTP is clocked out
// sooner than its User Guide allows.
type Bus interface {
	// Reset pulses the reset line. It does not wait for BUSY.
	Reset() error
	// Write sends a command and its data.
	Write(command byte, data ...byte) error
	// Read sends a command and fills reply. A dummy byte is part of the reply.
	Read(command byte, reply []byte) error
	// Wait returns once the chip is idle, with the time for which it was seen busy.
	// It fails with ErrBusyTimeout after limit.
	Wait(limit time.Duration) (busy time.Duration, err error)
	// Sleep passes time on the bus's clock.
	Sleep(d time.Duration)
	// VPP switches the programming voltage. Switching it off works, as far as the
	// wiring allows, whatever failed before.
	VPP(on bool) error
}
