package gui

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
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
	s := e.doc.Selection().OnState(0)
	s.Anchor = len(e.doc.Table().States)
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
	remove := e.doc.DeleteStates
	if e.doc.Selection().Block {
		remove = e.doc.ClearCells
	}
	if e.copyStates() {
		e.try(remove())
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
