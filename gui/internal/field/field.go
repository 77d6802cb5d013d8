// Package field takes typed text into the document, and keeps what is refused where it was typed.
package field

import (
	"image/color"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

// Value ties a field to the document.
type Value struct {
	Get     func() string
	Set     func(string) error
	Choices func() []string // optional: all that the chip can hold, in order
	Empty   func() string   // optional: what an empty field means, or "" if it may not be empty
	OfRange bool            // the selected range's, and not the project's
	Prose   bool            // the user's own words, which go in as they are typed
}

// Field is an entry for one value of the document. What is typed goes in on Enter
// or on leaving; if it is refused it stays in the field, marked, as a refusal.
type Field struct {
	widget.Entry
	Value
	typing  *Typing
	title   string
	Reach   func()        // brings the field into view, with the keyboard
	problem *widget.Label // its form's, where the reason for a refusal shows
	outline *canvas.Rectangle
	meaning *look.Sketch // of being empty
}

// NewField returns a field. The fields of a form share a problem label.
func (t *Typing) NewField(title string, problem *widget.Label, v Value) *Field {
	if v.Empty == nil {
		v.Empty = func() string { return "" }
	}
	f := &Field{Value: v, typing: t, title: title, problem: problem, outline: canvas.NewRectangle(color.Transparent)}
	f.ExtendBaseWidget(f)
	f.outline.StrokeWidth, f.outline.CornerRadius = 2, theme.InputRadiusSize()
	f.outline.Hide()
	f.meaning = look.NewSketch(0, 0, f.drawMeaning)
	f.OnChanged = func(text string) {
		f.meaning.Refresh()
		if text != f.standing() {
			t.Pending = f
		}
	}
	f.OnSubmitted = f.enter
	if v.Choices != nil {
		f.ActionItem = controls.FlatButton("", theme.MenuDropDownIcon(), f.offer)
	}
	return f
}

// Marked is the field with its mark, for placing in a form.
func (f *Field) Marked() fyne.CanvasObject { return container.NewStack(f, f.meaning, f.outline) }

// drawMeaning stands in for the entry's placeholder, which has one line and would be cut short.
func (f *Field) drawMeaning(p *look.Pen) {
	const margin, arrow, line = 6, 24, 11
	if f.Text != "" || f.Empty() == "" {
		return
	}
	font, width := look.Font{Size: 10}, p.W-margin-arrow
	lines := font.Wrap(f.Empty(), width)
	for i, text := range lines {
		p.Write(look.Box{X: margin, Y: (p.H-float32(len(lines))*line)/2 + float32(i)*line, W: width, H: line}, font, p.Muted, text)
	}
}

func (f *Field) spot() Spot {
	at := document.Selection{Range: lut.None}
	if f.OfRange {
		at.Range = f.typing.Doc.Selection().Range
	}
	return Spot{f, at}
}

// Reveal implements Input.
func (f *Field) Reveal(at document.Selection) {
	if f.OfRange {
		f.typing.Doc.SelectRange(at.Range)
	}
	f.Reach()
}

// standing is what the field shows while nothing is being typed.
func (f *Field) standing() string {
	if r, refused := f.typing.RefusalAt(f.spot()); refused {
		return r.Text
	}
	return f.Get()
}

func (f *Field) offer() {
	controls.Pick(f, fyne.NewPos(0, f.Size().Height), f.Choices(), f.Empty(), f.Get(), f.enter)
}

func (f *Field) enter(typed string) {
	text := typed
	if !f.Prose { // documents and datasheets have a typographic minus
		text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	}
	f.typing.Forget(f.spot())
	if err := f.Set(text); err != nil {
		f.typing.Refuse(Refusal{f.spot(), f.title, typed, document.Reason(err)})
	}
	f.Update()
}

// Commit implements Input.
func (f *Field) Commit() {
	if f.Text == f.Get() {
		f.typing.Drop(f.spot())
		f.Update() // whose tab may be hidden by now
	} else {
		f.enter(f.Text)
	}
}

// Update shows the document's value or the refused one, dropping whatever was typed since.
func (f *Field) Update() {
	if text := f.standing(); text != f.Text {
		f.SetText(text)
	}
	if f.typing.Pending == f {
		f.typing.Pending = nil
	}
	f.meaning.Refresh()
	_, refused := f.typing.RefusalAt(f.spot())
	if refused {
		f.outline.StrokeColor = look.Colours().Error
		f.outline.Refresh()
	}
	controls.SetVisible(f.outline, refused)
	var reasons []string
	for _, r := range f.typing.Refusals {
		if other, is := r.Input.(*Field); is && other.problem == f.problem && other.spot() == r.Spot {
			reasons = append(reasons, r.Title+": "+r.Reason)
		}
	}
	if reasons != nil {
		controls.ShowProblem(f.problem, strings.Join(reasons, "\n"))
	} else {
		controls.SetVisible(f.problem, false)
	}
}

// FocusLost implements fyne.Focusable.
func (f *Field) FocusLost() {
	f.Entry.FocusLost()
	if f.typing.Pending == f {
		f.Commit()
	}
}

// AcceptsTab lets Tab leave a field of several lines too.
func (f *Field) AcceptsTab() bool { return false }

// TypedKey implements fyne.Focusable.
func (f *Field) TypedKey(key *fyne.KeyEvent) {
	switch {
	case key.Name == fyne.KeyEscape:
		f.typing.Drop(f.spot())
	case key.Name == fyne.KeyUp && f.Choices != nil:
		f.step(1)
	case key.Name == fyne.KeyDown && f.Choices != nil:
		f.step(-1)
	default:
		f.Entry.TypedKey(key)
	}
}

// step takes the next choice, stopping at the ends. A value that is not among the
// choices has no next, so the user picks.
func (f *Field) step(by int) {
	choices := f.Choices()
	if i := slices.Index(choices, f.Get()); i >= 0 {
		f.enter(choices[min(max(i+by, 0), len(choices)-1)])
	} else {
		f.offer()
	}
}

// Refused reports whether the field shows text that was refused.
func (f *Field) Refused() bool { return f.outline.Visible() }
