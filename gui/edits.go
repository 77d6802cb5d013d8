package gui

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
)

// undo takes back what is being typed, or else what was last refused, or else the last step.
func (e *editor) undo() {
	if e.typing != nil {
		e.changed()
	} else if n := len(e.refusals); n > 0 {
		last := e.refusals[n-1]
		e.drop(last.spot)
		e.say(fmt.Sprintf("Undone: %q in %s", last.text, last.label()))
	} else if label := e.doc.Undo(); label != "" {
		e.say("Undone: " + label)
	}
}

func (e *editor) redo() {
	if len(e.refusals) > 0 && !e.settled() {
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
	at := e.newPrompt(document.Middle(e.doc.Range()).Number())
	e.ask(fmt.Sprintf("Split range %d (%s)", e.doc.Selection().Range, look.Bounds(e.doc.Range())),
		container.NewVBox(form(widget.NewFormItem("At, °C", at)), hint("Both parts start with this range's waveform.")),
		cancel, answer{label: "Split", check: func() error {
			t, err := chip.ParseTemperature(at.Text)
			if err != nil {
				return err
			}
			return e.doc.SplitRange(t)
		}}).focus(at)
}
