package modal

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// Fyne gives a key to the input that was last used and to nothing else, so a dialog's inputs hand on Enter and Escape.

// Prompt is an entry in a dialog.
type Prompt struct {
	widget.Entry
	stack *Stack
}

// NewPrompt returns a prompt with the cursor after its text.
func (s *Stack) NewPrompt(text string) *Prompt {
	p := &Prompt{stack: s}
	p.ExtendBaseWidget(p)
	p.Wrapping, p.Text, p.CursorColumn = fyne.TextWrap(fyne.TextTruncateClip), text, len([]rune(text))
	return p
}

// TypedKey implements fyne.Focusable.
func (p *Prompt) TypedKey(key *fyne.KeyEvent) {
	if p.MultiLine && key.Name != fyne.KeyEscape || !p.stack.TypedKey(key) {
		p.Entry.TypedKey(key)
	}
}

// Select is a drop-down in a dialog.
type Select struct {
	widget.Select
	stack *Stack
}

// NewSelect returns a drop-down with nothing selected.
func (s *Stack) NewSelect(options []string, changed func(string)) *Select {
	list := &Select{stack: s}
	list.ExtendBaseWidget(list)
	list.Options, list.OnChanged = options, changed
	return list
}

// TypedKey implements fyne.Focusable.
func (s *Select) TypedKey(key *fyne.KeyEvent) {
	if !s.stack.TypedKey(key) {
		s.Select.TypedKey(key)
	}
}

// Check is a box to tick in a dialog.
type Check struct {
	widget.Check
	stack *Stack
}

// NewCheck returns a box that is not ticked.
func (s *Stack) NewCheck(label string, changed func(bool)) *Check {
	c := &Check{stack: s}
	c.ExtendBaseWidget(c)
	c.Text, c.OnChanged = label, changed
	return c
}

// TypedKey implements fyne.Focusable.
func (c *Check) TypedKey(key *fyne.KeyEvent) { c.stack.TypedKey(key) }

// Button is a button in a dialog, which Tab can reach.
type Button struct {
	widget.Button
	stack *Stack
}

// NewButton returns a button.
func (s *Stack) NewButton(label string, tapped func()) *Button {
	b := &Button{stack: s}
	b.ExtendBaseWidget(b)
	b.Text, b.OnTapped = label, tapped
	return b
}

// TypedKey implements fyne.Focusable. Enter presses this button, and not the main one.
func (b *Button) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeySpace, fyne.KeyReturn, fyne.KeyEnter:
		b.Tapped(nil)
	default:
		b.stack.TypedKey(key)
	}
}

// List is a list in a dialog.
type List struct {
	widget.List
	stack *Stack
}

// NewList takes what widget.NewList takes.
func (s *Stack) NewList(length func() int, create func() fyne.CanvasObject, update func(int, fyne.CanvasObject)) *List {
	l := &List{stack: s}
	l.ExtendBaseWidget(l)
	l.Length, l.CreateItem, l.UpdateItem = length, create, update
	return l
}

// TypedKey implements fyne.Focusable.
func (l *List) TypedKey(key *fyne.KeyEvent) {
	if !l.stack.TypedKey(key) {
		l.List.TypedKey(key)
	}
}
