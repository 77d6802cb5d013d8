package gui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// replace makes a worked-out project the document's, and shows the notes on it.
func (e *editor) replace(label string, p *lut.Project, notes []string) {
	if e.try(e.doc.Replace(label, p)) && len(notes) > 0 {
		e.tell("Done: "+label, notes...)
	}
}

// balance cancels the selected range's drift. A range that has none is taken on
// from balance per round trip to balance per transition.
func (e *editor) balance() {
	e.settleMutes(func() {
		p, index := e.doc.Project().Clone(), e.doc.Selection().Range
		goal := lut.PerTransition
		if p.Ranges[index].Balance(p.Chip).Verdict == lut.Drifting {
			goal = lut.PerRoundTrip
		}
		balanced, additions, err := p.Ranges[index].Balanced(p.Chip, goal)
		if err != nil {
			e.fail(fmt.Sprintf("Range %d cannot be balanced", index), err)
			return
		}
		p.Ranges[index] = balanced
		said := []string{"Balanced"}
		for _, addition := range additions {
			said = append(said, addition.String())
		}
		if e.try(e.doc.Replace("balance", p)) {
			e.say(strings.Join(said, "; "))
		}
	})
}

func (e *editor) retarget() {
	e.settleMutes(func() {
		const noPanel = "none"
		chips := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return c.ID == e.doc.Chip().ID })
		titles, panels := chipTitles(chips), widget.NewSelect(nil, nil)
		to := widget.NewSelect(titles, func(title string) {
			panels.Options = []string{noPanel}
			for _, panel := range document.PanelsFor(chips[slices.Index(titles, title)]) {
				panels.Options = append(panels.Options, panel.ID)
			}
			panels.SetSelected(noPanel)
		})
		to.SetSelectedIndex(0)
		var moved *lut.Retargeted
		e.ask("Retarget from "+e.doc.Chip().Name,
			container.NewVBox(form(widget.NewFormItem("To", to), widget.NewFormItem("Panel", panels)),
				hint("Volts and times carry over, never codes. If the chip cannot hold them exactly, you see every deviation first.")),
			cancel, answer{
				label: "Retarget",
				check: func() (err error) {
					panel, _ := chip.PanelByID(panels.Selected) // nil for none
					moved, err = e.doc.Project().Retarget(chips[to.SelectedIndex()], panel)
					return err
				},
				do: func() { e.acceptRetarget(moved) },
			})
	})
}

func (e *editor) acceptRetarget(moved *lut.Retargeted) {
	accept := func() { e.replace("retarget to "+moved.Project.Chip.Name, moved.Project, moved.Notes) }
	if len(moved.Deviations) == 0 {
		accept()
		return
	}
	lines := make([]string, len(moved.Deviations))
	for i, deviation := range moved.Deviations {
		lines[i] = deviation.String()
	}
	e.ask(fmt.Sprintf("Not exact on %s: %s", moved.Project.Chip.Name, words.Count(len(lines), "deviation")), paragraph(strings.Join(lines, "\n")),
		cancel, answer{label: "Retarget anyway", dangerous: true, do: accept}).widen(nil)
}

func (e *editor) derive() {
	e.settleMutes(func() {
		p, r := e.doc.Project(), e.doc.Range()
		upTo, tuned := e.newPrompt("0, 10, 20, 30, 40"), e.newPrompt(r.Typical().Number())
		curve := e.newPrompt(lut.DefaultCurve(p.Chip, r).String())
		var derived *lut.Project
		var notes []string
		e.ask(fmt.Sprintf("Derive ranges from range %d", e.doc.Selection().Range),
			container.NewVBox(
				form(widget.NewFormItem("Boundaries, °C", upTo), widget.NewFormItem("Tuned at, °C", tuned), widget.NewFormItem("Curve", curve)),
				hint("The other ranges are replaced by this one, made longer or shorter along the curve: temperatures with the relative length at each. What is balanced stays so.")),
			cancel, answer{
				label: "Derive",
				check: func() error {
					o, err := deriveOptions(upTo.Text, tuned.Text, curve.Text)
					if o.From = e.doc.Selection().Range; err == nil {
						derived, notes, err = p.Derive(o)
					}
					return err
				},
				do: func() { e.replace("derive ranges", derived, notes) },
			}).focus(upTo)
	})
}

func deriveOptions(upTo, tuned, curve string) (o lut.DeriveOptions, err error) {
	for text := range strings.FieldsSeq(strings.ReplaceAll(upTo, ",", " ")) {
		t, err := chip.ParseTemperature(text)
		if err != nil {
			return o, fmt.Errorf("boundaries: %w", err)
		}
		o.UpTo = append(o.UpTo, t)
	}
	at, err := chip.ParseTemperature(tuned)
	if err != nil {
		return o, fmt.Errorf("tuned at: %w", err)
	}
	o.TunedAt = &at
	o.Curve, err = lut.ParseCurve(curve)
	return o, err
}
