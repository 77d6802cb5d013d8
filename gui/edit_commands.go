package gui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/typed"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// undo takes back what is being typed, or else what was last refused, or else the last step.
func (e *editor) undo() {
	if e.typing.Pending != nil {
		e.changed()
	} else if n := len(e.typing.Refusals); n > 0 {
		last := e.typing.Refusals[n-1]
		e.typing.Drop(last.Spot)
		e.say(fmt.Sprintf("Undone: %q in %s", last.Text, last.Label()))
	} else if label := e.doc.Undo(); label != "" {
		e.say("Undone: " + label)
	}
}

func (e *editor) redo() {
	if len(e.typing.Refusals) > 0 && !e.settled() {
		return
	}
	if label := e.doc.Redo(); label != "" {
		e.say("Redone: " + label)
	}
}

func moveStates(by int) func(*document.Document) error {
	return func(d *document.Document) error { return d.MoveStates(by) }
}

func (e *editor) selectAllStates() {
	s := e.doc.Selection()
	s.State, s.Anchor = 0, len(e.doc.Table().States)
	e.doc.Select(s)
}

func (e *editor) copyStates() (ok bool) {
	text, err := e.doc.CopyStates()
	if ok = e.try(err); ok {
		e.app.Clipboard().SetContent(text)
		from, to := e.doc.Selection().Span()
		e.say("Copied " + words.Count(to-from, "state") + ": paste them here or in a spreadsheet")
	}
	return ok
}

func (e *editor) cutStates() {
	if e.copyStates() {
		e.try(e.doc.DeleteStates())
	}
}

func (e *editor) pasteStates() {
	if ignored, err := e.doc.Paste(e.app.Clipboard().Content()); e.try(err) && len(ignored) > 0 {
		e.warn("Pasted, but for the columns that are no part of a state here: " + strings.Join(ignored, ", "))
	}
}

func (e *editor) splitRange() {
	at := e.dialogs.NewPrompt(document.Middle(e.doc.Range()).Number())
	e.dialogs.Ask(fmt.Sprintf("Split range %d (%s)", e.doc.Selection().Range, look.Bounds(e.doc.Range())),
		container.NewVBox(controls.Form(widget.NewFormItem("At, °C", at)), controls.Hint("Both parts start with this range's waveform.")),
		modal.Cancel, modal.Answer{Label: "Split", Check: func() error {
			t, err := chip.ParseTemperature(at.Text)
			if err != nil {
				return err
			}
			return e.doc.SplitRange(t)
		}}).Focus(at)
}

// replace makes a worked-out project the document's, and shows the notes on it.
func (e *editor) replace(label string, p *lut.Project, notes []string) {
	if e.try(e.doc.Replace(label, p)) && len(notes) > 0 {
		e.dialogs.Tell("Done: "+label, notes...)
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
			e.dialogs.Fail(fmt.Sprintf("Range %d cannot be balanced", index), err)
			return
		}
		p.Ranges[index] = balanced
		said := append([]string{"Balanced"}, words.Texts(additions, lut.Addition.String)...)
		if e.try(e.doc.Replace("balance", p)) {
			e.say(strings.Join(said, "; "))
		}
	})
}

func (e *editor) retarget() {
	e.settleMutes(func() {
		// A line-timed chip has other rates on another panel, so that is a move too.
		chips := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return c.ID == e.doc.Chip().ID && !c.LineTimed() })
		titles, panels := words.Texts(chips, look.ChipTitle), e.newPanelChoice(nil)
		to := widget.NewSelect(titles, func(title string) { panels.limitTo(chips[slices.Index(titles, title)]) })
		to.SetSelectedIndex(0)
		var moved *lut.Retargeted
		e.dialogs.Ask("Retarget from "+e.doc.Chip().Name,
			container.NewVBox(controls.Form(append([]*widget.FormItem{widget.NewFormItem("To", to)}, panels.items()...)...),
				controls.Hint("Volts and times carry over, never codes. If the chip cannot hold them exactly, you see every deviation first. "+
					"The panel is optional, unless the chip's frame rate follows from its gates.")),
			modal.Cancel, modal.Answer{
				Label: "Retarget",
				Check: func() (err error) {
					if err := panels.check(); err != nil && panels.search.Text != "" {
						return err
					}
					moved, err = e.doc.Project().Retarget(chips[to.SelectedIndex()], panels.panel())
					return err
				},
				Do: func() { e.acceptRetarget(moved) },
			}).Focus(panels.search)
	})
}

func (e *editor) acceptRetarget(moved *lut.Retargeted) {
	accept := func() { e.replace("retarget to "+moved.Project.Chip.Name, moved.Project, moved.Notes) }
	if len(moved.Deviations) == 0 {
		accept()
		return
	}
	lines := words.Texts(moved.Deviations, lut.Deviation.String)
	e.dialogs.Ask(fmt.Sprintf("Not exact on %s: %s", moved.Project.Chip.Name, words.Count(len(lines), "deviation")), controls.Paragraph(strings.Join(lines, "\n")),
		modal.Cancel, modal.Answer{Label: "Retarget anyway", Dangerous: true, Do: accept}).Widen(nil)
}

func (e *editor) derive() {
	e.settleMutes(func() {
		p, r := e.doc.Project(), e.doc.Range()
		upTo, tuned := e.dialogs.NewPrompt("0, 10, 20, 30, 40"), e.dialogs.NewPrompt(r.Typical().Number())
		curve := e.dialogs.NewPrompt(lut.DefaultCurve(p.Chip, r).String())
		var derived *lut.Project
		var notes []string
		e.dialogs.Ask(fmt.Sprintf("Derive ranges from range %d", e.doc.Selection().Range),
			container.NewVBox(
				controls.Form(widget.NewFormItem("Boundaries, °C", upTo), widget.NewFormItem("Tuned at, °C", tuned), widget.NewFormItem("Curve", curve)),
				controls.Hint("The other ranges are replaced by this one, made longer or shorter along the curve: temperatures with the relative length at each. What is balanced stays so.")),
			modal.Cancel, modal.Answer{
				Label: "Derive",
				Check: func() error {
					o, err := typed.DeriveOptions(typed.Field{Name: "boundaries", Text: upTo.Text},
						typed.Field{Name: "curve", Text: curve.Text}, typed.Field{Name: "tuned at", Text: tuned.Text})
					if o.From = e.doc.Selection().Range; err == nil {
						derived, notes, err = p.Derive(o)
					}
					return err
				},
				Do: func() { e.replace("derive ranges", derived, notes) },
			}).Focus(upTo)
	})
}
