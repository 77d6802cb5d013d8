// Package modal has the editor's dialogs. Fyne's own ignore the keyboard and cannot refuse an answer.
package modal

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// The widths of a dialog, as it opens and once it is widened.
const (
	usualWidth = 600
	WideWidth  = 920
	WideBody   = WideWidth - 48 // what is left of it for the body
)

// Stack is the dialogs of one window.
type Stack struct {
	Canvas fyne.Canvas
	Open   []*Dialog // the topmost last
}

// Answer is a button of a dialog. The first one cancels, and Escape presses it.
// The last is the main one, and Enter presses it unless it is dangerous and unchecked.
type Answer struct {
	Label string
	// Check, if set, can refuse the answer: the dialog stays and shows why.
	Check     func() error
	Do        func() // runs once the dialog has gone; may be nil
	Dangerous bool
}

// Cancel is the answer that does nothing.
var Cancel = Answer{Label: "Cancel"}

// Dialog is a question on screen.
type Dialog struct {
	stack   *Stack
	popUp   *widget.PopUp
	body    fyne.CanvasObject
	scroll  *container.Scroll
	footer  *fyne.Container // stays in view while the body scrolls
	width   float32
	Problem *widget.Label
	input   fyne.Focusable // has the keyboard at first, and again after a refusal
	answers []Answer
	buttons []*Button
}

// Ask opens a dialog.
func (s *Stack) Ask(title string, body fyne.CanvasObject, answers ...Answer) *Dialog {
	m := &Dialog{stack: s, body: body, scroll: container.NewVScroll(body), Problem: controls.NewProblem(), answers: answers, width: usualWidth}
	m.footer = container.NewVBox(m.Problem)
	buttons := container.NewHBox(layout.NewSpacer())
	for _, a := range answers {
		button := s.NewButton(a.Label, func() { m.press(a) })
		m.buttons = append(m.buttons, button)
		buttons.Add(controls.Sized(button.MinSize().Width+24, 30, button))
	}
	main := m.buttons[len(answers)-1]
	if main.Importance = widget.HighImportance; answers[len(answers)-1].Dangerous {
		main.Importance = widget.DangerImportance
	}
	heading := &widget.Label{Text: title, TextStyle: fyne.TextStyle{Bold: true}, SizeName: theme.SizeNameSubHeadingText, Truncation: fyne.TextTruncateEllipsis}
	content := container.NewBorder(heading, container.NewVBox(m.footer, controls.Padded(6, 4, buttons)), nil, nil, m.scroll)
	m.popUp = widget.NewModalPopUp(controls.Padded(8, 12, content), s.Canvas)
	s.Open = append(s.Open, m)
	m.popUp.Show()
	m.Fit()
	return m
}

// Fit sizes the dialog to its content. Text knows its height only once it has a width.
func (m *Dialog) Fit() {
	const chrome = 150
	m.popUp.Resize(fyne.NewSize(m.width, 0))
	m.popUp.Refresh()
	room := m.stack.Canvas.Size().Height - chrome - m.footer.MinSize().Height
	m.scroll.SetMinSize(fyne.NewSize(0, min(m.body.MinSize().Height, room)))
	m.popUp.Resize(fyne.NewSize(m.width, m.popUp.MinSize().Height))
	m.popUp.Refresh()
}

// Widen makes room for a report, with a footer under it unless that is nil.
func (m *Dialog) Widen(footer fyne.CanvasObject) {
	if m.width = WideWidth; footer != nil {
		m.footer.Objects = []fyne.CanvasObject{footer, m.Problem}
	}
	m.Fit()
}

func (m *Dialog) press(a Answer) {
	if a.Check != nil {
		if err := a.Check(); err != nil {
			first, _, _ := strings.Cut(err.Error(), "\n")
			controls.ShowProblem(m.Problem, look.Sentence(look.InWindow(first)))
			m.Fit()
			m.Focus(m.input)
			return
		}
	}
	m.Close()
	if a.Do != nil {
		a.Do()
	}
}

// Close takes the dialog away unanswered.
func (m *Dialog) Close() {
	m.popUp.Hide()
	m.stack.Open = slices.DeleteFunc(m.stack.Open, func(open *Dialog) bool { return open == m })
}

// TypedKey lets Enter and Escape answer the dialog in front, if one is.
func (s *Stack) TypedKey(key *fyne.KeyEvent) (used bool) {
	if len(s.Open) == 0 || s.Canvas.Overlays().Top() != s.Open[len(s.Open)-1].popUp {
		return false
	}
	m := s.Open[len(s.Open)-1]
	switch last := len(m.answers) - 1; key.Name {
	case fyne.KeyEscape:
		m.press(m.answers[0])
	case fyne.KeyReturn, fyne.KeyEnter:
		if main := m.answers[last]; (!main.Dangerous || main.Check != nil) && !m.buttons[last].Disabled() {
			m.press(m.answers[last])
		}
	default:
		return false
	}
	return true
}

// Focus names the input that has the keyboard.
func (m *Dialog) Focus(input fyne.Focusable) {
	if m.input = input; input != nil && m.stack.Canvas.Focused() == nil {
		m.stack.Canvas.Focus(input)
	}
}

// Tell shows lines of text until they are dismissed.
func (s *Stack) Tell(title string, lines ...string) {
	s.Ask(title, controls.Paragraph(look.InWindow(strings.Join(lines, "\n"))), Answer{Label: "OK"})
}

// Fail tells of an error.
func (s *Stack) Fail(title string, err error) {
	const most = 40
	lines := strings.Split(err.Error(), "\n")
	if len(lines) > most {
		lines = append(lines[:most], "…")
	}
	s.Tell(title, lines...)
}

// Choose asks for one of several things. None is chosen beforehand, since these
// are questions that must not be guessed. The options are buttons, as Fyne's radio items keep every key.
func (s *Stack) Choose(title, about string, options []string, chosen func(index int)) {
	var m *Dialog
	var picked int
	body, buttons := container.NewVBox(controls.Paragraph(about)), make([]*Button, len(options))
	for i, option := range options {
		b := s.NewButton(option, func() {
			buttons[picked].SetIcon(theme.RadioButtonIcon())
			picked = i
			buttons[picked].SetIcon(theme.RadioButtonCheckedIcon())
			m.buttons[1].Enable()
			s.Canvas.Focus(m.buttons[1])
		})
		b.Icon, b.Alignment, b.Importance = theme.RadioButtonIcon(), widget.ButtonAlignLeading, widget.LowImportance
		buttons[i] = b
		body.Add(b)
	}
	m = s.Ask(title, body, Cancel, Answer{Label: "Open", Do: func() { chosen(picked) }})
	m.buttons[1].Disable()
}
