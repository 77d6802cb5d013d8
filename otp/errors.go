package otp

import (
	"context"
	"errors"
	"fmt"
)

// ErrDeclined is the error of an operator who says no, or who cannot be asked.
var ErrDeclined = errors.New("declined")

// Outcome says what a failure means for the panel.
type Outcome string

// The outcomes.
const (
	Fault   Outcome = "fault"   // of the fixture or the panel; the OTP is unchanged
	Refused Outcome = "refused" // or declined, or interrupted; the OTP is unchanged
	Suspect Outcome = "suspect" // the OTP differs from the target, or is unknown: set the panel aside
)

// Cause names the reason for a failure, for scripts and statistics.
type Cause string

// The causes.
const (
	CauseBus         Cause = "bus"         // a transfer or a pin failed
	CauseBusy        Cause = "busy"        // BUSY is stuck
	CauseNoAnswer    Cause = "no-answer"   // no panel, or a stuck data line
	CauseNoisyRead   Cause = "noisy-read"  // two reads of the same bytes differ
	CauseWrongChip   Cause = "wrong-chip"  // another chip answers
	CauseLowSupply   Cause = "low-supply"  // by the chip's own detector
	CauseVPPStuck    Cause = "vpp-stuck"   // VPP could not be switched off
	CauseNotBurnt    Cause = "not-burnt"   // a pulse changed nothing
	CauseMismatch    Cause = "mismatch"    // the OTP differs from the target
	CauseConflict    Cause = "conflict"    // the target needs a burnt bit undone
	CauseNoRepair    Cause = "no-repair"   // no spare can take the range
	CauseCheck       Cause = "check"       // the waveform has a check error, or drifts
	CauseNoVCOM      Cause = "no-vcom"     // the project gives none
	CauseAssumptions Cause = "assumptions" // neither confirmed nor accepted
	CauseSwapped     Cause = "swapped"     // the panel is not the one that was planned for
	CauseHook        Cause = "hook"        // what had to precede VPP failed
	CauseDeclined    Cause = "declined"
	CauseInterrupted Cause = "interrupted"
	CauseUnqualified Cause = "unqualified" // the panel does not behave as its OTP predicts
	CausePanic       Cause = "panic"
)

// Error is a failure at the panel. Any other error of this package is bad input,
// found before the bus was touched.
type Error struct {
	Outcome Outcome
	Cause   Cause
	Err     error
}

func (e *Error) Error() string { return e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// Unchanged reports whether the OTP is known to be as it was.
func (e *Error) Unchanged() bool { return e.Outcome != Suspect }

func faultf(cause Cause, format string, args ...any) *Error {
	return &Error{Fault, cause, fmt.Errorf(format, args...)}
}

func refusef(cause Cause, format string, args ...any) *Error {
	return &Error{Refused, cause, fmt.Errorf(format, args...)}
}

// classify names an error that came from outside this package while doing something.
func classify(doing string, err error) *Error {
	switch {
	case errors.Is(err, ErrDeclined):
		return refusef(CauseDeclined, "%s: %w", doing, err)
	case errors.Is(err, context.Canceled):
		return interrupted(err)
	case errors.Is(err, ErrBusyTimeout):
		return faultf(CauseBusy, "%s: %w: check the panel's cable, the BUSY wire and the chip", doing, err)
	}
	return faultf(CauseBus, "%s: %w", doing, err)
}

// interrupted wraps a context's error without its words, which mean nothing to an operator.
func interrupted(err error) *Error { return refusef(CauseInterrupted, "interrupted%.0w", err) }

// orNil keeps a nil *Error from becoming an error that is not nil.
func (e *Error) orNil() error {
	if e == nil {
		return nil
	}
	return e
}
