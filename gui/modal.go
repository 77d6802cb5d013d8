package gui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const modalWidth, wideModalWidth = 600, 920

// answer is a button of a dialog. The first one cancels, and Escape presses it.
// The last is the main one, and Enter presses it unless it is dangerous and unchecked.
type answer struct {
	label string
	// check, if set, can refuse the answer: the dialog stays and shows why.
	check     func() error
	do        func() // runs once the dialog has gone; may be nil
	dangerous bool
}

var cancel = answer{label: "Cancel"}

// modal is a dialog. Fyne's own ignore the keyboard and cannot refuse an answer.
type modal struct {
	editor  *editor
	popUp   *widget.PopUp
	body    fyne.CanvasObject
	scroll  *container.Scroll
	footer  *fyne.Container // stays in view while the body scrolls
	width   float32
	problem *widget.Label
	input   fyne.Focusable // has the keyboard at first, and again after a refusal
	answers []answer
	buttons []*widget.Button
}

func (e *editor) ask(title string, body fyne.CanvasObject, answers ...answer) *modal {
	m := &modal{editor: e, body: body, scroll: container.NewVScroll(body), problem: newProblem(), answers: answers, width: modalWidth}
	m.footer = container.NewVBox(m.problem)
	buttons := container.NewHBox(layout.NewSpacer())
	for _, a := range answers {
		button := widget.NewButton(a.label, func() { m.press(a) })
		m.buttons = append(m.buttons, button)
		buttons.Add(sized(button.MinSize().Width+24, 30, button))
	}
	main := m.buttons[len(answers)-1]
	if main.Importance = widget.HighImportance; answers[len(answers)-1].dangerous {
		main.Importance = widget.DangerImportance
	}
	heading := &widget.Label{Text: title, TextStyle: fyne.TextStyle{Bold: true}, SizeName: theme.SizeNameSubHeadingText, Truncation: fyne.TextTruncateEllipsis}
	content := container.NewBorder(heading, container.NewVBox(m.footer, padded(6, 4, buttons)), nil, nil, m.scroll)
	m.popUp = widget.NewModalPopUp(padded(8, 12, content), e.window.Canvas())
	e.dialogs = append(e.dialogs, m)
	m.popUp.Show()
	m.fit()
	return m
}

// fit sizes the dialog to its content. Text knows its height only once it has a width.
func (m *modal) fit() {
	const chrome = 150
	m.popUp.Resize(fyne.NewSize(m.width, 0))
	m.popUp.Refresh()
	room := m.editor.window.Canvas().Size().Height - chrome - m.footer.MinSize().Height
	m.scroll.SetMinSize(fyne.NewSize(0, min(m.body.MinSize().Height, room)))
	m.popUp.Resize(fyne.NewSize(m.width, m.popUp.MinSize().Height))
	m.popUp.Refresh()
}

// widen makes room for a report, with a footer under it unless that is nil.
func (m *modal) widen(footer fyne.CanvasObject) {
	if m.width = wideModalWidth; footer != nil {
		m.footer.Objects = []fyne.CanvasObject{footer, m.problem}
	}
	m.fit()
}

func (m *modal) press(a answer) {
	if a.check != nil {
		if err := a.check(); err != nil {
			first, _, _ := strings.Cut(err.Error(), "\n")
			showProblem(m.problem, sentence(first))
			m.fit()
			m.focus(m.input)
			return
		}
	}
	m.close()
	if a.do != nil {
		a.do()
	}
}

func (m *modal) close() {
	m.popUp.Hide()
	m.editor.dialogs = slices.DeleteFunc(m.editor.dialogs, func(open *modal) bool { return open == m })
}

func (m *modal) typedKey(key *fyne.KeyEvent) (used bool) {
	switch last := len(m.answers) - 1; key.Name {
	case fyne.KeyEscape:
		m.press(m.answers[0])
	case fyne.KeyReturn, fyne.KeyEnter:
		if main := m.answers[last]; (!main.dangerous || main.check != nil) && !m.buttons[last].Disabled() {
			m.press(m.answers[last])
		}
	default:
		return false
	}
	return true
}

func (m *modal) focus(input fyne.Focusable) {
	if m.input = input; input != nil && m.editor.window.Canvas().Focused() == nil {
		m.editor.window.Canvas().Focus(input)
	}
}

// prompt is an entry in a dialog, which lets Enter and Escape answer it.
type prompt struct {
	widget.Entry
	editor *editor
}

func (e *editor) newPrompt(text string) *prompt {
	p := &prompt{editor: e}
	p.ExtendBaseWidget(p)
	p.Wrapping, p.Text, p.CursorColumn = fyne.TextWrap(fyne.TextTruncateClip), text, len([]rune(text))
	return p
}

func (p *prompt) TypedKey(key *fyne.KeyEvent) {
	dialogs := p.editor.dialogs
	if p.MultiLine && key.Name != fyne.KeyEscape || len(dialogs) == 0 || !dialogs[len(dialogs)-1].typedKey(key) {
		p.Entry.TypedKey(key)
	}
}

// form lays out labels and their inputs, given in pairs.
func form(items ...*widget.FormItem) fyne.CanvasObject {
	grid := container.New(layout.NewFormLayout())
	for _, item := range items {
		grid.Add(widget.NewLabel(item.Text))
		grid.Add(item.Widget)
	}
	return grid
}

// tell shows lines of text until they are dismissed.
func (e *editor) tell(title string, lines ...string) {
	e.ask(title, paragraph(inWindow(strings.Join(lines, "\n"))), answer{label: "OK"})
}

func (e *editor) fail(title string, err error) {
	const most = 40
	lines := strings.Split(err.Error(), "\n")
	if len(lines) > most {
		lines = append(lines[:most], "…")
	}
	e.tell(title, lines...)
}

// choose asks for one of several things. None is chosen beforehand, since these
// are questions that must not be guessed.
func (e *editor) choose(title, about string, options []string, chosen func(index int)) {
	group := widget.NewRadioGroup(options, nil)
	m := e.ask(title, container.NewVBox(paragraph(about), group), cancel,
		answer{label: "Open", do: func() { chosen(slices.Index(options, group.Selected)) }})
	m.buttons[1].Disable()
	group.OnChanged = func(selected string) { setEnabled(m.buttons[1], selected != "") }
}
