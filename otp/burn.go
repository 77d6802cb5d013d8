package otp

import (
	"context"
	"errors"
	"fmt"
)

// Result is a panel that holds its target.
type Result struct {
	After  *Contents
	Pulses int // none when the OTP was identical
	Notes  []string
}

// Burn carries out a plan, and reads every byte back after each pulse.
//
// beforeVPP, which may be nil, runs once when everything is ready for the first
// pulse: it is the place to save Plan.Before and to record the attempt. If it
// fails, nothing is burnt. VPP is off when Burn returns, unless the error has
// CauseVPPStuck. A pulse is never repeated: planning again finishes an interrupted
// burn, as far as the bits allow.
func (d *Device) Burn(ctx context.Context, p *Plan, beforeVPP func(*Plan) error) (*Result, error) {
	if err := d.takes(p.Target.Chip); err != nil {
		return nil, err
	}
	if p.refusal != nil {
		return nil, p.refusal
	}
	if p.Verdict == Identical {
		return &Result{After: p.Before}, nil
	}
	s := d.session(ctx)
	if beforeVPP != nil {
		s.beforeVPP = func() error { return beforeVPP(p) }
	}
	result := &Result{}
	s.guard(func() { s.burn(p, result) })
	if s.err != nil {
		return nil, s.aftermath(p)
	}
	result.After.Identity = p.Before.Identity
	result.Notes = p.observations(result.After)
	return result, nil
}

func (s *session) burn(p *Plan, result *Result) {
	// Time has passed since the plan, perhaps at a prompt, and panels get swapped.
	s.progress(StageIdentify, 0)
	if s.commands.identify(s).SupplyLow {
		s.fail(lowSupply())
	}
	s.proveReset()
	s.progress(StageRead, 0.1)
	held := s.commands.read(s)
	if !held.sameBits(p.Before) {
		s.fail(faultf(CauseSwapped, "the OTP no longer reads as it did for the plan: the panel was swapped, or the link is noisy; start again"))
	}
	share := 0.8 / float64(len(p.steps))
	for i, st := range p.steps {
		if st.lacks(held) == "" || !s.ok() {
			continue
		}
		s.progress(StageBurn, 0.2+share*float64(i))
		if st.burn(s); s.err != nil {
			return
		}
		result.Pulses++
		s.progress(StageVerify, 0.2+share*(float64(i)+0.5))
		held = s.readBack(st)
	}
	if lack := p.want.lacks(held); lack != "" {
		s.fail(faultf(CauseMismatch, "%s", lack))
	}
	result.After = held
	s.progress(StageDone, 1)
}

// readBack verifies a step. A cancellation does not stop it: what was burnt must be known.
func (s *session) readBack(st step) *Contents {
	back := s.afresh()
	back.inProgramMode, back.stagedCRC = s.inProgramMode, s.stagedCRC
	held := back.readTwice()
	if lack := st.lacks(held); lack != "" {
		back.fail(faultf(CauseMismatch, "%s", lack))
	}
	if st.confirm != nil {
		st.confirm(back, held)
	}
	s.fail(back.err)
	return held
}

// aftermath finds out what a failed burn left behind.
func (s *session) aftermath(p *Plan) *Error {
	failure := s.err
	if !s.fired {
		return &Error{failure.Outcome, failure.Cause, fmt.Errorf("%w. The OTP is unchanged", failure.Err)}
	}
	var held *Contents
	look := s.afresh()
	if failure.Cause != CauseVPPStuck {
		look.guard(func() { held = look.readTwice() })
	}
	suspect := func(state string) *Error {
		return &Error{Suspect, failure.Cause, fmt.Errorf("%w. %s", failure.Err, state)}
	}
	switch {
	case held == nil || look.err != nil:
		return suspect("The burn had begun and the OTP cannot be read, so its state is unknown: set the panel aside")
	case held.sameBits(p.Before) && failure.Cause == CauseMismatch:
		return faultf(CauseNotBurnt, "the pulse burnt nothing, and the OTP is unchanged: %s", p.whyNotBurnt())
	case held.sameBits(p.Before):
		return &Error{failure.Outcome, failure.Cause, fmt.Errorf("%w. The OTP reads back unchanged", failure.Err)}
	}
	switch rest, err := NewPlan(p.Target, held, p.policy); {
	case err == nil && rest.Verdict == Identical:
		return suspect("The OTP reads back right, but the burn did not end as it should: set the panel aside")
	case err == nil && rest.Verdict == Addable:
		return suspect("The OTP is partly burnt: set the panel aside, or run the same command again to finish it")
	}
	return suspect("The OTP has wrong bits, which cannot be undone: set the panel aside")
}

func (p *Plan) whyNotBurnt() string {
	why := fmt.Sprintf("check that %v reaches the panel's VPP pin", p.Target.Chip.OTP.VPP)
	if p.policy.InternalVPP {
		why = "the chip's own programming voltage did not work, so supply VPP"
	}
	if p.Verdict == Addable {
		why += "; if VPP is good, the remaining cells do not burn and the panel is lost"
	}
	return why
}

// Verify reads the panel and compares it with a target. A difference is an *Error
// with the outcome Suspect, and comes with the plan, which describes it. What a project
// leaves to the panel is not compared: the plan's notes say what the panel holds there.
func (d *Device) Verify(ctx context.Context, t *Target) (*Plan, error) {
	p, err := d.Plan(ctx, t, Policy{})
	if err != nil {
		return nil, err
	}
	if p.Unset != nil || t.lacksVCOM() != nil {
		if p, err = planForGiven(t, p.Before); err != nil {
			return nil, err
		}
	}
	lack := p.want.lacks(p.asHeld())
	switch {
	case p.Verdict == Conflict && p.Conflict == nil:
		return p, p.refusal
	case lack != "" && p.Before.Blank():
		lack = "the OTP is blank"
	case lack == "":
		return p, nil
	}
	return p, &Error{Suspect, CauseMismatch, errors.New(lack)}
}
