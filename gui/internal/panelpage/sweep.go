package panelpage

import (
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/typed"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// Sweep asks what to vary in the selected range, paints a test strip, and offers its patches.
// No state may be muted.
func (p *Page) Sweep() {
	dialogs := p.runner.Dialogs
	strip := otp.Strip{Project: p.doc.Played(), Range: p.doc.Selection().Range, Prepare: p.prepare.Checked}
	vary, steps := dialogs.NewPrompt(p.vary), dialogs.NewPrompt(strconv.Itoa(typed.SweepSteps))
	found := controls.Paragraph("")
	found.Importance = widget.WarningImportance
	makeCandidates := func() error {
		strip.Candidates = nil
		count, err := strconv.Atoi(strings.TrimSpace(steps.Text))
		if err != nil {
			return fmt.Errorf("%q is no count of patches: give a whole number", steps.Text)
		}
		strip.Candidates, err = typed.Sweep(strip.Project, strip.Range, vary.Text, count)
		return err
	}
	var patches []image.Rectangle
	check := func() (err error) {
		if err = makeCandidates(); err == nil {
			patches, err = strip.Patches()
		}
		return err
	}
	dialog := dialogs.Ask(fmt.Sprintf("Sweep range %d", strip.Range), container.NewVBox(
		controls.Form(widget.NewFormItem("Vary", vary), widget.NewFormItem("Patches", steps)),
		controls.Hint("The panel gets a lettered patch for each version, and you pick the best. Write it like "+typed.SweepExamples+"."), found),
		modal.Cancel, modal.Answer{Label: "Paint", Check: check, Do: func() {
			p.vary = vary.Text
			p.paint(strip, patches)
		}})
	showFindings := func(string) {
		_ = makeCandidates() // what is half typed has none, and Paint says why
		found.SetText(look.InWindow(strings.Join(stripFindings(strip), "\n")))
		controls.SetVisible(found, found.Text != "")
		dialog.Fit()
	}
	vary.OnChanged, steps.OnChanged = showFindings, showFindings
	showFindings("")
	dialog.Focus(vary)
}

// against lists a candidate's errors and warnings, the first of each rule.
func against(strip otp.Strip, candidate lut.Candidate) (findings lut.Findings) {
	project := *strip.Project
	project.Ranges = slices.Clone(project.Ranges)
	project.Ranges[strip.Range] = candidate.Range
	for _, f := range project.Check() {
		listed := slices.ContainsFunc(findings, func(old lut.Finding) bool { return old.Rule == f.Rule })
		if f.Place.Range == strip.Range && f.Severity != lut.Note && !listed {
			findings = append(findings, f)
		}
	}
	return findings
}

// stripFindings has a line for each rule: the patches that break it, and how the first does.
func stripFindings(strip otp.Strip) []string {
	var firsts lut.Findings
	labels := map[lut.Rule][]string{}
	for _, candidate := range strip.Candidates {
		for _, f := range against(strip, candidate) {
			if labels[f.Rule] == nil {
				firsts = append(firsts, f)
			}
			labels[f.Rule] = append(labels[f.Rule], candidate.Label)
		}
	}
	return words.Texts(firsts, func(f lut.Finding) string {
		return fmt.Sprintf("%s, %s in %s. %s: %s", look.Sentence(string(f.Severity)), f.Rule, strings.Join(labels[f.Rule], ", "), labels[f.Rule][0], f.Message)
	})
}

func (p *Page) paint(strip otp.Strip, patches []image.Rectangle) {
	r := p.runner
	r.start("The sweep", strip.Project.Chip, false, func(j *job) error {
		j.show(func() { r.turn = 0 })
		note, err := j.panel.Sweep(j.ctx, strip)
		if err != nil {
			return err
		}
		j.record("", fmt.Sprintf("Painted %d patches on %s.", len(patches), j.where))
		if note != "" {
			j.record(lut.Warning, look.Sentence(note))
		}
		return j.whenFree(func() {
			if r.Shown() == strip.Project {
				p.offer(strip, patches, j.where)
			} else {
				r.record(lut.Warning, "The project changed while the strip was painted, and a pick would undo that: sweep again.")
			}
		})
	})
}

// offer has a button for each patch, in its place on the glass.
func (p *Page) offer(strip otp.Strip, patches []image.Rectangle, where string) {
	r, columns := p.runner, 0
	var dialog *modal.Dialog
	var cells []fyne.CanvasObject
	for i, candidate := range strip.Candidates {
		if patches[i].Min.Y == patches[0].Min.Y {
			columns++
		}
		button := r.Dialogs.NewButton(candidate.Label+": "+candidate.Value, func() {
			dialog.Close()
			p.pick(strip.Range, candidate)
		})
		verdict := candidate.Range.Balance(strip.Project.Chip).String()
		for _, f := range against(strip, candidate) {
			verdict += fmt.Sprintf("\n%s: %s", f.Severity, f.Rule)
		}
		cells = append(cells, container.NewVBox(controls.Sized(0, 44, button), controls.Hint(verdict)))
	}
	about := "They lie as on " + where + ". Afterwards, clear the glass with a full refresh."
	if !strip.Prepare {
		about += " It was taken to be white: with \"Paint the old picture first\", each patch has every transition."
	}
	dialog = r.Dialogs.Ask("Which patch looks best?", container.NewVBox(container.NewGridWithColumns(columns, cells...), controls.Hint(about)),
		modal.Answer{Label: "None of them"})
	if columns > 4 {
		dialog.Widen(nil)
	}
}

func (p *Page) pick(index int, candidate lut.Candidate) {
	err := p.doc.Edit("pick patch "+candidate.Label, func(project *lut.Project) error {
		project.Ranges[index] = candidate.Range.Clone()
		return nil
	})
	if err != nil {
		p.runner.record(lut.Error, document.Reason(err))
		return
	}
	p.runner.record("", fmt.Sprintf("Range %d is now patch %s, %s.", index, candidate.Label, candidate.Value))
}
