package otp

import (
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/internal/words"
)

// String is the plan as an operator should see it before the question.
func (p *Plan) String() string {
	var b strings.Builder
	line := func(label, text string) { fmt.Fprintf(&b, "%-10s %s\n", label, text) }
	line("Chip", p.Target.Chip.Name)
	line("File", p.Target.String())
	line("OTP now", p.Before.String())
	line("Verdict", p.verdictText())
	for i, what := range p.Steps {
		line(fmt.Sprintf("Pulse %d", i+1), what)
	}
	if p.policy.InternalVPP && p.Steps != nil {
		line("VPP", "made by the chip")
	} else if p.Steps != nil {
		line("VPP", p.Target.Chip.OTP.VPP.String())
	}
	section := func(title string, lines []string) {
		if len(lines) > 0 {
			fmt.Fprintf(&b, "\n%s\n  %s\n", title, strings.Join(lines, "\n  "))
		}
	}
	var findings, assumptions []string
	for _, f := range p.Findings {
		findings = append(findings, f.String())
	}
	for _, a := range p.Assumptions {
		assumptions = append(assumptions, fmt.Sprintf("%-17s  %-9s  %s", a.Name, a.Standing, a.Claim))
	}
	section("Findings", findings)
	if p.policy.Simulated {
		section("Assumptions (a real fixture needs each confirmed or accepted)", assumptions)
	} else {
		section("Assumptions", assumptions)
	}
	section("Notes", p.Notes)
	return b.String()
}

func (p *Plan) verdictText() string {
	switch {
	case p.Verdict == Identical:
		return "identical: there is nothing to burn"
	case p.Conflict != nil:
		return fmt.Sprintf("conflict at %v", p.Conflict)
	case p.Verdict == Conflict:
		return "conflict: no spare can take the range"
	case p.Verdict == Blank:
		return fmt.Sprintf("blank: %s to burn", words.Count(p.Changes, "byte"))
	case p.Changes == 0:
		return "can be added: only the checksums are missing"
	}
	return fmt.Sprintf("can be added: %s to burn", words.Count(p.Changes, "byte"))
}
