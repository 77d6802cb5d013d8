package station

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/otp"
)

// Result is the answer to one scan.
type Result struct {
	records.Attempt
	Spooled bool   `json:"spooled,omitempty"`         // the outcome waits on this machine for the database
	Stopped string `json:"fixture_stopped,omitempty"` // why the fixture takes no more units

	exit       otp.Outcome // "" for a pass
	before     []byte      // what the OTP held, while its record is in the spool
	hostFailed bool        // the adapter or a driver did, which no reseating cures
}

// The causes that a station adds to those of a burn.
const (
	causeFixture     otp.Cause = "fixture"
	causeTemperature otp.Cause = "temperature"
	causeVCOM        otp.Cause = "vcom"
	causeNotBlank    otp.Cause = "not-blank"
	causeRefresh     otp.Cause = "refresh"
	causeHung        otp.Cause = "hung"
)

var (
	// hopeless are the causes that leave the OTP unchanged, but that reseating will not cure.
	hopeless = []otp.Cause{otp.CauseConflict, otp.CauseWrongChip, otp.CauseAssumptions, otp.CauseCheck, causeVCOM, causeNotBlank, causeRefresh}
	// breakdowns stop a fixture at once.
	breakdowns = []otp.Cause{otp.CauseVPPStuck, otp.CausePanic, causeHung}
)

// failf is a failure that the station itself finds.
func (u *unit) failf(cause otp.Cause, format string, args ...any) error {
	outcome := otp.Fault
	if u.VPP {
		outcome = otp.Suspect
	}
	return &otp.Error{Outcome: outcome, Cause: cause, Err: fmt.Errorf(format, args...)}
}

// judge gives an attempt the outcome that err, an *otp.Error or nil, stands for.
func judge(a records.Attempt, err error) Result {
	r := Result{Attempt: a}
	if r.Outcome = records.Pass; err == nil {
		return r
	}
	failure, ok := errors.AsType[*otp.Error](err)
	if !ok { // package otp calls it bad input, and has not touched the bus
		failure = &otp.Error{Outcome: otp.Refused, Cause: otp.CauseCheck}
	}
	r.Outcome, r.Cause, r.exit = records.Fail, records.Cause(failure.Cause), failure.Outcome
	r.hostFailed = failure.Cause == causeFixture || errors.Is(err, fixture.ErrFault)
	r.Message = strings.Replace(err.Error(), "run the same command again", "scan it again", 1)
	if r.Advice = records.Retry; !failure.Unchanged() || slices.Contains(hopeless, failure.Cause) {
		r.Advice = records.SetAside
	}
	if failure.Cause == otp.CauseHook {
		r.Cause = records.CauseRecords
	}
	if slices.Contains(breakdowns, failure.Cause) {
		r.Stopped = "it is out of order"
	}
	return r
}

// Action is what the operator should do, in a few words.
func (r Result) Action() string {
	switch {
	case r.Cause == records.Cause(otp.CauseVPPStuck), r.Cause == records.Cause(causeHung) && r.VPP:
		return "Switch off: VPP on?"
	case r.Advice == records.SetAside:
		return "Set aside"
	case r.Advice == "":
		return ""
	case r.Cause == records.CauseRecords, r.Cause == records.Cause(causeTemperature):
		return "Wait and retry"
	case r.hostFailed:
		return "Check fixture, retry"
	}
	return "Reseat and retry"
}

// Detail is what there is to say beside the outcome and the action.
func (r Result) Detail() string {
	var parts words.List
	passed := r.Outcome == records.Pass
	parts.AddIf(r.Message != "", "%s", r.Message)
	parts.AddIf(passed && r.VCOM != nil, "VCOM %v", r.VCOM)
	parts.AddIf(passed, "%.1f s", r.Cycle().Seconds())
	parts.AddIf(r.Number > 1, "attempt %d", r.Number)
	parts.AddIf(r.Spooled, "record kept here until the database is back")
	return strings.Join(parts, ", ")
}

// String is the result in one line, but for line breaks in the message.
func (r Result) String() string {
	parts := words.List{fmt.Sprintf("%-7s", strings.ToUpper(string(r.Outcome))), r.Serial, r.Fixture, r.Action(), r.Detail()}
	parts.AddIf(r.Stopped != "", "FIXTURE STOPPED: %s", r.Stopped)
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "  ")
}
