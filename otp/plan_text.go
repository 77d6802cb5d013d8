package otp

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// String is the plan as an operator should see it before the question.
func (p *Plan) String() string {
	var b strings.Builder
	line := func(label, text string) { fmt.Fprintf(&b, "%-10s %s\n", label, text) }
	line("Chip", p.Target.Chip.Name)
	line("File", p.Target.String())
	if !p.Target.Raw {
		line("VCOM", p.Target.vcomText())
	}
	if p.Target.Chip.OTP.OptionBytes > 0 {
		line("Stored", p.storedVCOMText())
	}
	if p.Target.Chip.OTP.UserIDBytes > 0 {
		line("User ID", p.userIDText())
	}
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
	var defaults, assumptions []string
	for _, d := range p.Unset {
		defaults = append(defaults, fmt.Sprintf("%-17s  %-9s  %s in %s", d.Key, d.Burnt, d.Source, rangesText(d.Ranges)))
	}
	for _, a := range p.Assumptions {
		assumptions = append(assumptions, fmt.Sprintf("%-17s  %-9s  %s", a.Name, a.Standing, a.Claim))
	}
	section("Not given in the file, and so burnt as", defaults)
	section("Findings", words.Texts(p.Findings, lut.Finding.String))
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

func rangesText(indices []int) string {
	texts := words.Texts(indices, strconv.Itoa)
	if len(texts) == 1 {
		return "range " + texts[0]
	}
	return "ranges " + strings.Join(texts, ", ")
}

// vcomText lists the VCOMs that a project's ranges are burnt with, each once.
func (t *Target) vcomText() string {
	var texts []string
	for _, r := range t.burntRanges(withStoredVCOM(t.Project)) {
		text := "none"
		if v := r.Value(t.Chip, chip.KeyVCOM); !v.Missing() {
			text = v.String()
		}
		if !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, ", ")
}

func (p *Plan) storedVCOMText() string {
	code := p.Options.VCOM
	stored := lut.Project{VCOMCode: code}
	if code == 0 {
		return "no VCOM apart from the ranges"
	}
	stored.VCOM = p.Target.Chip.VCOM.Value(code)
	return "VCOM " + stored.StoredVCOM() + ", apart from the ranges" + alreadyHeld(code == p.asHeld().Options.VCOM)
}

func (p *Plan) userIDText() string {
	id := p.Options.UserID
	if id == [10]byte{} {
		return "none"
	}
	text := fmt.Sprintf("% X", id)
	if letters := strings.TrimRight(string(id[:]), "\x00"); !strings.ContainsFunc(letters, func(r rune) bool { return r < ' ' || r > '~' }) {
		text += fmt.Sprintf(" (%q)", letters)
	}
	return text + alreadyHeld(id == p.Before.Options.UserID)
}

func alreadyHeld(held bool) string {
	if held {
		return ", as the panel has it"
	}
	return ""
}
