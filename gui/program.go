package gui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

func (e *editor) programPanel() {
	e.settleMutes(func() {
		e.work.tabs.choose(panelTab)
		target, policy, err := e.burnInputs()
		if err != nil {
			e.fail("This cannot be programmed", err)
			return
		}
		e.bench.start("Programming", target.Chip, func(j *job) error { return e.program(j, target, policy) })
	})
}

func (e *editor) burnInputs() (target *otp.Target, policy otp.Policy, err error) {
	page := e.work.panel
	policy.InternalVPP = page.internalVPP.Checked && e.doc.Chip().Family == chip.Solomon
	if path := strings.TrimSpace(page.qualification.Text); path != "" {
		if policy.Qualification, err = otp.LoadQualification(path); err != nil {
			return nil, policy, err
		}
	}
	target, err = otp.ProjectTarget(e.doc.Project())
	return target, policy, err
}

// program is the job. The fixture stays open from the plan to the burn.
func (e *editor) program(j *job, target *otp.Target, policy otp.Policy) error {
	policy.Simulated = j.fixture.Simulated()
	plan, err := j.panel.Plan(j.ctx, target, policy)
	if err != nil {
		return err
	}
	where := j.where()
	if plan.Verdict == otp.Identical {
		j.record("", "The OTP of "+where+" is already identical to the project. Nothing was burnt.")
		return nil
	}
	plan, _ = await(j.ctx, j, func(reply func(*otp.Plan)) *modal { return e.confirmBurn(where, plan, policy, reply) })
	if plan == nil {
		return otp.ErrDeclined
	}
	result, err := j.panel.Burn(j.ctx, plan, func(plan *otp.Plan) error {
		path, err := plan.SaveBackup("")
		if err != nil {
			return fmt.Errorf("the OTP could not be saved first: %w", err)
		}
		j.record(lut.Note, "The OTP as it was is saved in "+path)
		return nil
	})
	if err != nil {
		return err
	}
	for _, note := range result.Notes {
		j.record(lut.Note, note)
	}
	j.record("", fmt.Sprintf("Burnt and verified %s: %v.", where, result.After))
	return nil
}

// confirmBurn shows the plan, and replies with the plan to burn or with nil. Whatever
// otpflash would want accepted by name has a box to tick, and then comes the typed word.
func (e *editor) confirmBurn(where string, plan *otp.Plan, policy otp.Policy, reply func(*otp.Plan)) *modal {
	open := plan.Unaccepted()
	accepting := policy
	accepting.Accept = open
	accepted, err := otp.NewPlan(plan.Target, plan.Before, accepting)
	if err == nil {
		err = accepted.Refusal()
	}
	decline := func() { reply(nil) }
	text := &widget.Label{Text: strings.TrimSpace(plan.String()), Wrapping: fyne.TextWrapWord, TextStyle: fyne.TextStyle{Monospace: true}}
	if err != nil {
		m := e.ask("Refused for "+where, text, answer{label: "Close", do: decline})
		showProblem(m.problem, sentence(err.Error()))
		m.widen(nil)
		return m
	}

	word, ticks, ticked := e.newPrompt(""), container.NewGridWithColumns(4), map[string]bool{}
	for _, name := range open {
		ticks.Add(widget.NewCheck(name, func(on bool) { ticked[name] = on }))
	}
	m := e.ask("Program "+where+"?", text, answer{label: "Cancel", do: decline}, answer{
		label: "Burn", dangerous: true, do: func() { reply(accepted) },
		check: func() error {
			switch {
			case slices.ContainsFunc(open, func(name string) bool { return !ticked[name] }):
				return errors.New("tick each thing that you accept: the burn relies on all of them")
			case strings.TrimSpace(word.Text) != otp.ConfirmationWord:
				return fmt.Errorf("type %s, in capitals, to go on", otp.ConfirmationWord)
			}
			return nil
		},
	})
	footer := container.NewVBox(widget.NewSeparator())
	if len(open) > 0 {
		footer.Add(form(widget.NewFormItem("I accept", ticks)))
	}
	footer.Add(form(widget.NewFormItem("This cannot be undone. Type "+otp.ConfirmationWord+" to go on:", word)))
	m.widen(footer)
	m.focus(word)
	return m
}
