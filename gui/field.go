package gui

import (
	"cmp"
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
	"github.com/lutstudio/lutstudio/lut"
)

// value ties a field to the document.
type value struct {
	get     func() string
	set     func(string) error
	choices func() []string // optional: all that the chip can hold, in order
	empty   func() string   // optional: what an empty field means, or "" if it may not be empty
	ofRange bool            // the selected range's, and not the project's
	prose   bool            // the user's own words, which go in as they are typed
}

// field is an entry for one value of the document. What is typed goes in on Enter
// or on leaving; if it is refused it stays in the field, marked, as a refusal.
type field struct {
	widget.Entry
	value
	editor  *editor
	title   string
	show    func()        // brings the field into view, with the keyboard
	problem *widget.Label // its form's, where the reason for a refusal shows
	outline *canvas.Rectangle
	meaning *look.Sketch // of being empty
}

func (e *editor) newField(title string, problem *widget.Label, v value) *field {
	f := &field{value: v, editor: e, title: title, problem: problem, outline: canvas.NewRectangle(color.Transparent)}
	f.ExtendBaseWidget(f)
	f.outline.StrokeWidth, f.outline.CornerRadius = 2, theme.InputRadiusSize()
	f.outline.Hide()
	f.meaning = look.NewSketch(0, 0, f.drawMeaning)
	f.OnChanged = func(text string) {
		f.meaning.Refresh()
		if text != f.standing() {
			e.typing = f
		}
	}
	f.OnSubmitted = f.enter
	if v.choices != nil {
		f.ActionItem = flatButton("", theme.MenuDropDownIcon(), f.offer)
	}
	return f
}

// marked is the field with its mark, for placing in a form.
func (f *field) marked() fyne.CanvasObject { return container.NewStack(f, f.meaning, f.outline) }

// drawMeaning stands in for the entry's placeholder, which has one line and would be cut short.
func (f *field) drawMeaning(p *look.Pen) {
	const margin, arrow, line = 6, 24, 11
	if f.Text != "" || f.emptyMeans() == "" {
		return
	}
	font, width := look.Font{Size: 10}, p.W-margin-arrow
	lines := font.Wrap(f.emptyMeans(), width)
	for i, text := range lines {
		p.Write(look.Box{X: margin, Y: (p.H-float32(len(lines))*line)/2 + float32(i)*line, W: width, H: line}, font, p.Muted, text)
	}
}

func (f *field) spot() spot {
	at := document.Selection{Range: lut.None}
	if f.ofRange {
		at.Range = f.editor.doc.Selection().Range
	}
	return spot{f, at}
}

func (f *field) reveal(at document.Selection) {
	if f.ofRange {
		f.editor.doc.SelectRange(at.Range)
	}
	f.show()
}

// standing is what the field shows while nothing is being typed.
func (f *field) standing() string {
	if r, refused := f.editor.refusalAt(f.spot()); refused {
		return r.text
	}
	return f.get()
}

func (f *field) emptyMeans() string {
	if f.empty == nil {
		return ""
	}
	return f.empty()
}

func (f *field) offer() { f.editor.pick(below(f), f.choices(), f.emptyMeans(), f.get(), f.enter) }

func (f *field) enter(typed string) {
	text := typed
	if !f.prose { // documents and datasheets have a typographic minus
		text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	}
	f.editor.forget(f.spot())
	if err := f.set(text); err != nil {
		f.editor.refuse(refusal{f.spot(), f.title, typed, document.Reason(err)})
	}
	f.refresh()
}

func (f *field) commit() {
	if f.Text == f.get() {
		f.editor.drop(f.spot())
		f.refresh() // whose tab may be hidden by now
	} else {
		f.enter(f.Text)
	}
}

// refresh shows the document's value or the refused one, dropping whatever was typed since.
func (f *field) refresh() {
	e := f.editor
	if text := f.standing(); text != f.Text {
		f.SetText(text)
	}
	if e.typing == f {
		e.typing = nil
	}
	f.meaning.Refresh()
	_, refused := e.refusalAt(f.spot())
	if refused {
		f.outline.StrokeColor = look.Colours().Error
		f.outline.Refresh()
	}
	setVisible(f.outline, refused)
	var reasons []string
	for _, r := range e.refusals {
		if other, is := r.input.(*field); is && other.problem == f.problem && other.spot() == r.spot {
			reasons = append(reasons, r.title+": "+r.reason)
		}
	}
	if reasons != nil {
		showProblem(f.problem, strings.Join(reasons, "\n"))
	} else {
		setVisible(f.problem, false)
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
		f.editor.drop(f.spot())
	case key.Name == fyne.KeyUp && f.choices != nil:
		f.step(1)
	case key.Name == fyne.KeyDown && f.choices != nil:
		f.step(-1)
	default:
		f.Entry.TypedKey(key)
	}
}

// step takes the next choice, stopping at the ends. A value that is not among the
// choices has no next, so the user picks.
func (f *field) step(by int) {
	choices := f.choices()
	if i := slices.Index(choices, f.get()); i >= 0 {
		f.enter(choices[min(max(i+by, 0), len(choices)-1)])
	} else {
		f.offer()
	}
}

// pick pops up every choice at once, in as many columns as it takes. If empty names
// one, the choice "" stands above them.
func (e *editor) pick(at fyne.Position, choices []string, empty, current string, picked func(string)) {
	const rows = 9
	list, grid := container.NewVBox(), container.NewGridWithColumns((len(choices)+rows-1)/rows)
	popUp := widget.NewPopUp(list, e.window.Canvas())
	button := func(label, choice string) *widget.Button {
		b := flatButton(label, nil, func() {
			popUp.Hide()
			picked(choice)
		})
		if choice == current {
			b.Importance = widget.HighImportance
		}
		return b
	}
	if empty != "" {
		list.Add(button(empty, ""))
	}
	for _, choice := range choices {
		grid.Add(button(cmp.Or(choice, "none"), choice))
	}
	list.Add(grid)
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
