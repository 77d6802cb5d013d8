package panelpage

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

var errEdited = errors.New("the project changed while the panel was being read, so nothing was burnt: program it again")

// Program plans a burn of the project, and burns it if the user confirms. The notes say what
// was assumed in reading its file; toVCOM leads to the field of a VCOM that is missing.
func (p *Page) Program(notes []string, toVCOM func()) {
	r, planned := p.runner, p.doc.Played()
	target, policy, err := p.burnInputs()
	if err != nil {
		r.Dialogs.Fail("This cannot be programmed", err)
		return
	}
	target.Notes = slices.Concat(notes, target.Notes)
	r.start("Programming", target.Chip, false, func(j *job) error { return r.program(j, planned, target, policy, toVCOM) })
}

func (p *Page) burnInputs() (target *otp.Target, policy otp.Policy, err error) {
	policy.InternalVPP = p.internalVPP.Checked && p.doc.Chip().Can.InternalVPP
	if path := strings.TrimSpace(p.qualification.Text); path != "" {
		if policy.Qualification, err = otp.LoadQualification(path); err != nil {
			return nil, policy, err
		}
	}
	target, err = otp.ProjectTarget(p.doc.Project())
	return target, policy, err
}

// program is the job. The fixture stays open from the plan to the burn.
func (r *Runner) program(j *job, planned *lut.Project, target *otp.Target, policy otp.Policy, toVCOM func()) error {
	policy.Simulated = j.fixture.Simulated()
	plan, err := j.panel.Plan(j.ctx, target, policy)
	if err != nil {
		return err
	}
	// The window stayed free during the read, and only what it shows may be burnt.
	edited := func() bool { return r.Shown() != planned }
	where, stale := j.where, false
	if err := j.whenFree(func() { stale = edited() }); err != nil {
		return err
	}
	if stale {
		return errEdited
	}
	if plan.Verdict == otp.Identical {
		j.record("", "The OTP of "+where+" is already identical to the project. Nothing was burnt.")
		return nil
	}
	// The dialog has the user accept by name whatever otpflash would want accepted.
	policy.Accept = plan.Unaccepted()
	accepted, err := otp.NewPlan(target, plan.Before, policy)
	if err != nil {
		return err
	}
	if len(plan.Repairs) > 0 {
		policy.Accept = nil // the repair has its own to accept
		return r.repair(j, planned, plan, policy)
	}
	if refusal := accepted.Refusal(); refusal != nil {
		j.show(func() {
			closing := modal.Answer{Label: "Close"}
			if failure, is := errors.AsType[*otp.Error](refusal); is && failure.Cause == otp.CauseNoVCOM {
				closing.Do = toVCOM
			}
			m := r.Dialogs.Ask("Refused for "+where, planView(plan), closing)
			controls.ShowProblem(m.Problem, look.Sentence(look.InWindow(refusal.Error())))
			m.Widen(nil)
		})
		return refusal
	}
	confirmed := j.await(j.ctx, func(reply func(bool)) *modal.Dialog {
		return confirmBurn(r.Dialogs, where, plan, func(yes bool) { reply(yes && !edited()) })
	})
	if !confirmed {
		return otp.ErrDeclined
	}
	result, err := j.panel.Burn(j.ctx, accepted, func(plan *otp.Plan) error {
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

// repair offers a spare for the first range of a conflict. That is a burn like any other,
// with its own plan and question.
func (r *Runner) repair(j *job, planned *lut.Project, conflict *otp.Plan, policy otp.Policy) error {
	index := conflict.Repairs[0]
	target, err := conflict.Target.Repair(index)
	if err != nil {
		return err
	}
	wanted := j.await(j.ctx, func(reply func(bool)) *modal.Dialog {
		advice := repairCommand.ReplaceAllString(conflict.Refusal().Error(), "")
		return r.Dialogs.Ask("Repair "+j.where+"?", container.NewVBox(controls.Paragraph(look.Sentence(look.InWindow(advice))+"."),
			controls.Hint("A repair uses up one spare block, and leaves the other ranges as they are. You see its plan before anything is burnt.")),
			modal.Answer{Label: "Cancel", Do: func() { reply(false) }},
			modal.Answer{Label: fmt.Sprintf("Repair range %d…", index), Do: func() { reply(true) }})
	})
	if !wanted {
		return otp.ErrDeclined
	}
	if err = r.program(j, planned, target, policy, nil); err == nil && len(conflict.Repairs) > 1 {
		j.record(lut.Warning, fmt.Sprintf("Range %d still differs: program the panel again to repair it too.", conflict.Repairs[1]))
	}
	return err
}

// repairCommand is the part of a conflict's advice for which the window has a button.
var repairCommand = regexp.MustCompile(`: run otpflash repair[^.]*`)

// confirmBurn shows the plan, with a box to tick for each thing that is not yet
// accepted, and asks for the typed word.
func confirmBurn(dialogs *modal.Stack, where string, plan *otp.Plan, reply func(confirmed bool)) *modal.Dialog {
	open := plan.Unaccepted()
	word, ticks, ticked := dialogs.NewPrompt(""), container.NewGridWithColumns(4), map[string]bool{}
	for _, name := range open {
		ticks.Add(dialogs.NewCheck(name, func(on bool) { ticked[name] = on }))
	}
	m := dialogs.Ask("Program "+where+"?", planView(plan), modal.Answer{Label: "Cancel", Do: func() { reply(false) }}, modal.Answer{
		Label: "Burn", Dangerous: true, Do: func() { reply(true) },
		Check: func() error {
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
		footer.Add(controls.Form(widget.NewFormItem("I accept", ticks)))
	}
	footer.Add(controls.Form(widget.NewFormItem("This cannot be undone. Type "+otp.ConfirmationWord+" to go on:", word)))
	m.Widen(footer)
	m.Focus(word)
	return m
}

// planView lays out the very text that otpflash prints. Its columns are set apart by
// runs of spaces, and its sections by empty lines.
func planView(plan *otp.Plan) fyne.CanvasObject {
	const width, height, column = modal.WideWidth - 60, 19, 120
	type run struct {
		box  look.Box
		font look.Font
		text string
	}
	var runs []run
	var y float32
	for line := range strings.Lines(look.InWindow(plan.String())) {
		cells, x := columnGap.Split(strings.TrimSpace(line), -1), float32(5)
		for i, cell := range cells {
			font := look.Body
			if i == 0 && (len(cells) > 1 || line[0] != ' ') {
				font = font.Bold()
			}
			for n, text := range font.Wrap(cell, width-x) {
				if n > 0 {
					y += height
				}
				runs = append(runs, run{look.Box{X: x, Y: y, W: width - x + 2, H: height}, font, text})
			}
			x += max(column, font.Width(cell)+12)
		}
		y += height + 1
	}
	return look.NewSketch(0, y, func(p *look.Pen) {
		for _, r := range runs {
			p.Write(r.box, r.font, p.Text, r.text)
		}
	})
}

var columnGap = regexp.MustCompile(` {2,}`)
