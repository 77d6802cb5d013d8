package otp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// ConfirmationWord is what an operator types to allow a burn.
const ConfirmationWord = "BURN"

// Verdict says how an OTP stands to a target.
type Verdict string

// The verdicts.
const (
	Blank     Verdict = "blank"
	Identical Verdict = "identical" // there is nothing to burn
	Addable   Verdict = "addable"   // the target only adds to what is burnt
	Conflict  Verdict = "conflict"
)

// Plan says what burning a target into one panel would do. The same value serves
// the dry run, the question to the operator and the burn. Treat it as read-only.
type Plan struct {
	Target      *Target
	Before      *Contents
	Verdict     Verdict
	Changes     int           // bytes that differ
	Conflict    *Difference   // the first that burning cannot bring about
	Repairs     []int         // of a conflict: all ranges that differ, if Target.Repair can mend each in turn
	Steps       []string      // one for each burn pulse
	Unset       []Default     // what is burnt for the values that the project leaves to the panel
	Options     codec.Options // Solomon chips: what the OTP will hold outside its image
	Findings    lut.Findings
	Assumptions []Reliance
	Notes       []string

	policy  Policy
	want    goal
	steps   []step
	uses    []string // names of assumptions
	refusal *Error
}

// step is one burn pulse. The OTP is read back after each.
type step struct {
	what    string
	burn    func(*session)
	lacks   func(held *Contents) string // what is still to do; "" when it is done
	confirm func(*session, *Contents)   // optional: a further test, once nothing lacks
}

// Plan reads the panel and plans for it. It changes nothing. A plan that is refused
// is no error here: see Plan.Refusal.
func (d *Device) Plan(ctx context.Context, t *Target, policy Policy) (*Plan, error) {
	if err := policy.validate(t); err != nil {
		return nil, err
	}
	if err := d.takes(t.Chip); err != nil {
		return nil, err
	}
	before, err := d.Read(ctx)
	if err != nil {
		return nil, err
	}
	return NewPlan(t, before, policy)
}

// NewPlan plans for contents that are at hand. With Erased, it tells what a blank
// panel would need, and whether its burn would be refused.
func NewPlan(t *Target, before *Contents, policy Policy) (*Plan, error) {
	if err := policy.validate(t); err != nil {
		return nil, err
	}
	if before.Chip.ID != t.Chip.ID || len(before.Image) != len(t.Image) {
		return nil, fmt.Errorf("the target is for %s, but the contents are not that chip's", t.Chip)
	}
	return newPlan(t, before, policy), nil
}

func newPlan(t *Target, before *Contents, policy Policy) *Plan {
	p := &Plan{Target: t, Before: before, Findings: t.Findings, Notes: slices.Clone(t.Notes), policy: policy}
	p.want = goal{Contents: before.clone(), keepVCOM: true}
	if t.repair != nil {
		p.aimRepair(*t.repair)
	} else {
		for _, bank := range t.banks {
			copy(p.want.bank(bank), otpmap.Bank(t.Chip, t.Image, bank))
		}
	}
	if p.refusal == nil {
		commandsOf(t.Chip).prepare(p)
	}
	p.Unset, p.Options = t.defaults(), p.want.Options
	if p.want.keepVCOM {
		p.Options.VCOM = p.asHeld().Options.VCOM
	}
	p.judge()
	p.noteResolution()
	p.noteDoubtfulAreas()
	return p
}

func (p *Plan) judge() {
	c := p.Target.Chip
	differences := p.want.differences(p.asHeld())
	p.Changes = len(differences)
	if i := slices.IndexFunc(differences, func(d Difference) bool { return !burnable(c, d.Held, d.Wanted) }); i >= 0 {
		p.Conflict = &differences[i]
		p.refusal = refusef(CauseConflict, "conflict at %v: a burnt bit cannot be undone%s", p.Conflict, p.adviseOnConflict())
	}
	switch {
	case p.refusal != nil:
		p.Verdict, p.steps = Conflict, nil
		if p.Conflict != nil { // which may be with a VCOM that nobody chose
			p.refusal = cmp.Or(p.Target.lacksVCOM(), p.refusal)
		}
		return
	case len(p.steps) == 0:
		if p.Verdict = Identical; hasOneVCOM(c) { // whose image says nothing of VCOM
			p.refusal = p.Target.lacksVCOM()
		}
		return
	case p.Before.Blank():
		p.Verdict = Blank
	default:
		p.Verdict = Addable
	}
	p.Steps = words.Texts(p.steps, func(st step) string { return st.what })
	p.gate()
}

// Refusal is the reason why the plan cannot be burnt, as an *Error, or nil.
func (p *Plan) Refusal() error { return p.refusal.orNil() }

func (p *Plan) notef(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}

// noteResolution tells of default settings that no panel can use. Where the project
// names its panel, the check has said so.
func (p *Plan) noteResolution() {
	t := p.Target
	sources, stored := t.Chip.Setting(chip.SettingWidth)
	gates, _ := t.Chip.Setting(chip.SettingHeight)
	if !stored || p.Steps == nil || t.Raw || t.repair != nil {
		return
	}
	given := t.Project.Settings
	width, height := given.Get(sources.Field), given.Get(gates.Field)
	if t.Project.Panel == nil && !t.Project.OmitSettings && (given[chip.SettingWidth] == 0 || given[chip.SettingHeight] == 0) {
		p.notef("the default settings are burnt for good with a resolution of %d×%d, so firmware will have to send its own: "+
			"set width and height under [settings] in a .toml project, or give --panel with any other file", width, height)
	}
}

func (p *Plan) noteDoubtfulAreas() {
	for _, area := range p.Target.Chip.OTP.DoubtfulAreas {
		if p.Target.hasDataIn(area) {
			p.notef("the file has data at 0x%03X to 0x%03X, where a sister chip keeps its maker's trim, so it is neither burnt nor compared. "+
				"If it is part of the waveform, give a --layout that says so", area.Min, area.Max)
		}
	}
}

// addImageStep adds a pulse that takes the image to a goal, unless the earlier
// steps have it there. It reports whether it did.
func (p *Plan) addImageStep(what string, from *Contents, to goal, burn func(*session)) bool {
	lacks := func(held *Contents) string { return to.lacks(held, areaImage) }
	if lacks(from) == "" {
		return false
	}
	p.steps = append(p.steps, step{what: what, burn: burn, lacks: lacks})
	p.useIf(!codec.IsBlank(from.Chip, from.Image), chip.AssumeSecondBurn)
	return true
}
