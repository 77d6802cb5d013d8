package otp

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// Policy says how to burn, and what the user answers for. The zero value is a real
// fixture on which nothing has been accepted.
type Policy struct {
	Simulated     bool           // assumptions are listed, but stop nothing
	Accept        []string       // names of assumptions, and lut.RuleDrift
	Qualification *Qualification // optional

	InternalVPP    bool // Solomon chips: the chip makes its own programming voltage
	BackupCommands bool // JD79686: a repair burns the spare with 0xEB or 0xED
}

// Standing says why an assumption may be relied on.
type Standing string

// The standings.
const (
	Open      Standing = "open"
	Accepted  Standing = "accepted"
	Confirmed Standing = "confirmed"
)

// Reliance is an assumption that a plan uses.
type Reliance struct {
	chip.Assumption
	Standing Standing `json:"standing"`
}

func (policy *Policy) validate(t *Target) error {
	// Another chip's names are let through, so that one list can serve several panels.
	known := []string{string(lut.RuleDrift)}
	for _, c := range chip.All() {
		for _, a := range c.Assumptions() {
			if !slices.Contains(known, a.Name) {
				known = append(known, a.Name)
			}
		}
	}
	for _, name := range policy.Accept {
		if !slices.Contains(known, name) {
			return textfile.Unknown("assumption", name, known)
		}
	}
	switch q := policy.Qualification; {
	case policy.InternalVPP && !t.Chip.Can.InternalVPP:
		return fmt.Errorf("%s cannot make its own programming voltage: supply VPP", t.Chip)
	case policy.BackupCommands && t.repair == nil:
		return errors.New("the backup commands serve only to repair a range")
	case q != nil && q.Chip != t.Chip.ID:
		return fmt.Errorf("the qualification is of a %q, but the file is for %s: qualify a panel with that chip", textfile.Brief(q.Chip), t.Chip)
	}
	return nil
}

func (p *Plan) use(names ...string) { p.uses = append(p.uses, names...) }

func (p *Plan) useIf(relied bool, name string) {
	if relied {
		p.use(name)
	}
}

// gate lists the assumptions of a plan that has something to burn, and refuses it
// for the first thing that stands in its way.
func (p *Plan) gate() {
	p.use(chip.AssumeErasedValue, chip.AssumeChipIdentity)
	p.useIf(!p.policy.InternalVPP, chip.AssumeVPPPulse)
	p.useIf(p.Target.offScale(), chip.AssumeOffScale)
	confirmed := p.confirmed()
	for _, a := range p.Target.Chip.Assumptions() {
		standing := Open
		switch {
		case !slices.Contains(p.uses, a.Name):
			continue
		case a.Qualifiable && slices.Contains(confirmed, a.Name):
			standing = Confirmed
		case slices.Contains(p.policy.Accept, a.Name):
			standing = Accepted
		}
		p.Assumptions = append(p.Assumptions, Reliance{a, standing})
	}
	errs, open, noVCOM := p.Findings.Of(lut.Error), p.Unaccepted(), p.Target.lacksVCOM()
	switch {
	case noVCOM != nil:
		p.refusal = noVCOM
	case p.Target.lacksGates():
		p.refusal = refusef(CauseCheck, "%w", errNoGates(p.Target.Chip))
	case len(errs) > 0 && !p.Target.Raw:
		p.refusal = refusef(CauseCheck, "the project fails its check: %v", errs[0])
	case slices.Contains(open, string(lut.RuleDrift)):
		p.refusal = refusef(CauseCheck, "the waveform is not DC balanced, and a burn is for good: mend it with lutctl balance, or pass --accept %s", lut.RuleDrift)
	case p.losesVCOM():
		p.refusal = refusef(CauseCheck, "%s = 1 gives up this panel's VCOM for good, and the project has none for the spare slot: give one with --vcom, or set it to 0", chip.SettingSpareVCOM)
	case open != nil:
		p.refusal = refusef(CauseAssumptions, "this burn relies on what no datasheet states: confirm what otpflash qualify can, "+
			"and accept the rest by name (--accept %s)", strings.Join(open, ","))
	case p.Before.Identity.SupplyLow:
		p.refusal = lowSupply()
	}
}

// Unaccepted lists the names that Policy.Accept lacks for the plan to be burnt.
func (p *Plan) Unaccepted() (names []string) {
	for _, f := range p.Findings {
		name := string(f.Rule)
		if f.NeedsAccept && !p.Target.Raw && p.Steps != nil && !slices.Contains(p.policy.Accept, name) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	for _, a := range p.Assumptions {
		if a.Standing == Open && !p.policy.Simulated {
			names = append(names, a.Name)
		}
	}
	return names
}

func lowSupply() *Error {
	return faultf(CauseLowSupply, "the chip reports a low supply: check the panel's power")
}

// confirmed lists what the qualification, if any, vouches for in this plan.
func (p *Plan) confirmed() []string {
	q, t := p.policy.Qualification, p.Target
	switch {
	case q == nil:
		return nil
	case !q.Passed:
		p.notef("the qualification failed, so it confirms nothing")
		return nil
	case q.Simulated && !p.policy.Simulated:
		p.notef("the qualification was made on the simulator, so it confirms nothing of a real panel")
		return nil
	case q.Layout != fingerprint(t.Chip):
		p.notef("the qualification was made with another OTP layout, so it confirms nothing here")
		return nil
	case slices.Contains(p.uses, chip.AssumeLayout) && t.Chip.OTP.Layout.Assumed && !slices.Contains(q.Modes, t.Project.Ranges[0].Mode):
		p.notef("the qualified panel has no range of mode %s, so it does not confirm that mode's layout", t.Project.Ranges[0].Mode)
		return slices.DeleteFunc(slices.Clone(q.Confirmed), func(name string) bool { return name == chip.AssumeLayout })
	}
	return q.Confirmed
}
