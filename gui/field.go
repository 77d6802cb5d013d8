package gui

import (
	"image/color"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// value ties a field to the document.
type value struct {
	get     func() string
	set     func(string) error
	choices func() []string // optional: all that the chip can hold, in order
	prose   bool            // the user's own words, which go in as they are typed
}

// field is an entry for one value of the document. What is typed goes in on Enter
// or on leaving; if it is refused it stays in the field, marked.
type field struct {
	widget.Entry
	value
	editor  *editor
	problem *widget.Label // its form's, where the reason for a refusal shows
	outline *canvas.Rectangle
}

func (e *editor) newField(problem *widget.Label, v value) *field {
	f := &field{value: v, editor: e, problem: problem, outline: canvas.NewRectangle(color.Transparent)}
	f.ExtendBaseWidget(f)
	f.outline.StrokeWidth, f.outline.CornerRadius = 2, theme.InputRadiusSize()
	f.outline.Hide()
	f.OnChanged = func(text string) {
		if text != f.get() {
			e.typing = f
		}
	}
	f.OnSubmitted = func(text string) { f.enter(text) }
	if v.choices != nil {
		f.ActionItem = flatButton("", theme.MenuDropDownIcon(), func() {
			e.pick(below(f), v.choices(), f.get(), func(text string) { f.enter(text) })
		})
	}
	return f
}

// marked is the field with its mark, for placing in a form.
func (f *field) marked() fyne.CanvasObject { return container.NewStack(f, f.outline) }

func (f *field) enter(text string) bool {
	if !f.prose { // documents and datasheets have a typographic minus
		text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	}
	if err := f.set(text); err != nil {
		f.outline.StrokeColor = look.Colours().Error
		f.outline.Show()
		f.outline.Refresh()
		showProblem(f.problem, document.Reason(err))
		return false
	}
	f.refresh()
	return true
}

func (f *field) commit() bool {
	if f.Text != f.get() {
		return f.enter(f.Text)
	}
	f.refresh()
	return true
}

// refresh shows the document's value, dropping whatever was typed.
func (f *field) refresh() {
	if text := f.get(); text != f.Text {
		f.SetText(text)
	}
	if f.outline.Visible() {
		f.outline.Hide()
		f.problem.Hide()
	}
	if f.editor.typing == f {
		f.editor.typing = nil
	}
}

func (f *field) FocusLost() {
	f.Entry.FocusLost()
	if f.editor.typing == f {
		f.commit()
	}
}

// AcceptsTab lets Tab leave a field of several lines too.
func (f *field) AcceptsTab() bool { return false }

func (f *field) TypedKey(key *fyne.KeyEvent) {
	switch {
	case key.Name == fyne.KeyEscape:
		f.refresh()
	case key.Name == fyne.KeyUp && f.choices != nil:
		f.enter(neighbour(f.choices(), f.get(), 1))
	case key.Name == fyne.KeyDown && f.choices != nil:
		f.enter(neighbour(f.choices(), f.get(), -1))
	default:
		f.Entry.TypedKey(key)
	}
}

// neighbour is the choice next to the current one, stopping at the ends.
func neighbour(choices []string, current string, by int) string {
	return choices[min(max(slices.Index(choices, current)+by, 0), len(choices)-1)]
}

// pick pops up every choice at once, in as many columns as it takes.
func (e *editor) pick(at fyne.Position, choices []string, current string, picked func(string)) {
	const rows = 9
	grid := container.NewGridWithColumns((len(choices) + rows - 1) / rows)
	popUp := widget.NewPopUp(grid, e.window.Canvas())
	for _, choice := range choices {
		button := flatButton(choice, nil, func() {
			popUp.Hide()
			picked(choice)
		})
		if choice == "" {
			button.Text = "none"
		}
		if choice == current {
			button.Importance = widget.HighImportance
		}
		grid.Add(button)
	}
	popUp.ShowAtPosition(at)
}

// numbers writes a scale's values as choices.
func numbers[Q interface{ Number() string }](values []Q) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.Number()
	}
	return texts
}
