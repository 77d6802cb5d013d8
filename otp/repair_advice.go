package otp

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// adviseOnConflict says what is left to do, and sets p.Repairs. Spares come before
// the second bank, which is the panel's last.
func (p *Plan) adviseOnConflict() string {
	differing := p.differingRanges()
	if differing == nil {
		return p.wayOut()
	}
	verb, spares, them := "differs", "a free spare", "it"
	if len(differing) > 1 {
		verb, spares, them = "differ", "the free spares", "them"
	}
	advice := fmt.Sprintf("; %s %s", rangesText(differing), verb)
	after, refusal := p.rehearseRepairs(differing)
	switch {
	case refusal != nil && refusal.Cause == CauseNoRepair:
		return advice + ", and no repair can take " + them + p.wayOut()
	case refusal != nil:
		return advice + ", and a repair would be refused too: " + refusal.Error()
	}
	p.Repairs = differing
	advice += fmt.Sprintf(", and %s can take %s: run otpflash repair with the same file and options, and --range %s",
		spares, them, strings.Join(words.Texts(differing, strconv.Itoa), ", then --range "))
	if rest := newPlan(p.Target, after, p.policy); rest.Changes > 0 {
		advice += ". The file also differs in its version, bounds or settings, which a repair leaves as they are" + p.wayOut()
	}
	return advice
}

// differingRanges lists those that the bank in use plays otherwise than the target has
// them, on a chip that has spares.
func (p *Plan) differingRanges() (indices []int) {
	t, c := p.Target, p.Target.Chip
	if c.OTP.MaxSpares == 0 || t.repair != nil || t.Project == nil {
		return nil
	}
	onPanel, _, err := p.Before.Project("", nil)
	if err != nil || onPanel.Bank != t.Project.Bank || len(onPanel.Ranges) != len(t.Project.Ranges) {
		return nil
	}
	for index := range t.Project.Ranges {
		if !bytes.HasPrefix(t.Image[codec.BlockAddress(t.Project, index):], otpmap.Serving(c, p.Before.bank(onPanel.Bank), index)) {
			indices = append(indices, index)
		}
	}
	return indices
}

// rehearseRepairs plans each repair on what the one before it would leave. It passes over
// what the user can accept, and a low supply, which stand in the way of any burn.
func (p *Plan) rehearseRepairs(indices []int) (after *Contents, refusal *Error) {
	after = p.Before.clone()
	after.Identity.SupplyLow = false
	for _, index := range indices {
		plan := newPlan(p.Target.repairing(index), after, Policy{Simulated: true, Accept: []string{string(lut.RuleDrift)}})
		if plan.refusal != nil {
			return nil, plan.refusal
		}
		after = plan.want.Contents
	}
	return after, nil
}

// wayOut offers the second bank, if it is free.
func (p *Plan) wayOut() string {
	c := p.Target.Chip
	if c.OTP.Banks > 1 && !otpmap.Used(c, p.Before.Image, 1) {
		return "; bank 1 is free, and --bank 1 burns the file there"
	}
	return ""
}
