package otpflash

import (
	"errors"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/otp"
)

// Exit codes beyond those of every program.
const (
	exitFault   = 3 // of the fixture or the panel; the OTP is unchanged
	exitRefused = 4 // or declined; the OTP is unchanged
	exitSuspect = 5 // the OTP differs from the file, or its state is unknown
)

var exitCodes = map[otp.Outcome]int{otp.Fault: exitFault, otp.Refused: exitRefused, otp.Suspect: exitSuspect}

// failureOf returns the failure at the panel in err, or nil for bad input and success.
func failureOf(err error) *otp.Error {
	if failure, ok := errors.AsType[*otp.Error](err); ok {
		return failure
	}
	switch {
	case errors.Is(err, otp.ErrDeclined), errors.Is(err, fixture.ErrNoVPP):
		return &otp.Error{Outcome: otp.Refused, Cause: otp.CauseDeclined, Err: err}
	case errors.Is(err, fixture.ErrFault):
		return &otp.Error{Outcome: otp.Fault, Cause: otp.CauseBus, Err: err}
	}
	return nil
}

// exitError gives a failure at the panel its exit code. Other errors pass through.
func exitError(err error) error {
	if failure := failureOf(err); failure != nil {
		return &cli.ExitError{Code: exitCodes[failure.Outcome], Err: err}
	}
	return err
}
