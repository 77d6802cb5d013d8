// Package controls has the stock buttons, labels and layouts that the window is put together from.
package controls

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// FlatButton is a button without a frame, for toolbars.
func FlatButton(label string, icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, OnTapped: tapped, Importance: widget.LowImportance}
}

// Paragraph is text that wraps.
func Paragraph(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
}

// Hint is a paragraph of secondary text.
func Hint(text string) *widget.RichText {
	style := widget.RichTextStyle{ColorName: look.ColorNameMuted, SizeName: theme.SizeNameCaptionText}
	return &widget.RichText{Wrapping: fyne.TextWrapWord, Scroll: container.ScrollNone, Segments: []widget.RichTextSegment{&widget.TextSegment{Text: text, Style: style}}}
}

// Caption heads a group of controls.
func Caption(text string) fyne.CanvasObject {
	const margin = 5
	return look.NewSketch(look.Caption.Width(text)+2*margin, 20, func(p *look.Pen) {
		p.Write(look.Box{X: margin, W: p.W, H: p.H}, look.Caption, p.Muted, text)
	})
}

// NewProblem is the hidden place where a form says why it refused something.
func NewProblem() *widget.Label {
	label := Paragraph("")
	label.Importance = widget.DangerImportance
	label.Hide()
	return label
}

// ShowProblem shows a reason in a label of NewProblem's.
func ShowProblem(label *widget.Label, reason string) {
	label.SetText(look.InWindow(reason))
	label.Show()
}

// Padded gives an object margins.
func Padded(vertical, horizontal float32, o fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), o)
}

// Sized gives an object a least size.
func Sized(width, height float32, o fyne.CanvasObject) *fyne.Container {
	return container.NewStack(look.NewSketch(width, height, func(*look.Pen) {}), o)
}

// Within turns a position in an object into one in the window.
func Within(o fyne.CanvasObject, at fyne.Position) fyne.Position {
	return fyne.CurrentApp().Driver().AbsolutePositionForObject(o).Add(at)
}

// SetEnabled enables or disables a widget, and redraws it only on a change.
func SetEnabled(w fyne.Disableable, enabled bool) {
	switch {
	case enabled && w.Disabled():
		w.Enable()
	case !enabled && !w.Disabled():
		w.Disable()
	}
}

// SetVisible shows or hides an object, and redraws it only on a change.
func SetVisible(o fyne.CanvasObject, visible bool) {
	switch {
	case visible && !o.Visible():
		o.Show()
	case !visible && o.Visible():
		o.Hide()
	}
}

// SetChecked changes a check box without calling its handler.
func SetChecked(check *widget.Check, checked bool) {
	if check.Checked != checked {
		check.Checked = checked
		check.Refresh()
	}
}

// Form lays out labels and their inputs, given in pairs.
func Form(items ...*widget.FormItem) fyne.CanvasObject {
	grid := container.New(layout.NewFormLayout())
	for _, item := range items {
		grid.Add(widget.NewLabel(item.Text))
		grid.Add(item.Widget)
	}
	return grid
}

// Pick pops up every choice at once, at a place in an object. If empty names
// one, the choice "" stands above them.
func Pick(in fyne.CanvasObject, at fyne.Position, choices []string, empty, current string, picked func(string)) {
	const rows, mostColumns = 9, 15
	list, grid := container.NewVBox(), container.NewGridWithColumns(min(max((len(choices)+rows-1)/rows, 1), mostColumns))
	popUp := widget.NewPopUp(list, fyne.CurrentApp().Driver().CanvasForObject(in))
	button := func(label, choice string) *widget.Button {
		b := FlatButton(label, nil, func() {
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
	popUp.ShowAtPosition(Within(in, at))
}

// Tight stacks objects with no gaps, and gives the last one the spare height.
func Tight(objects ...fyne.CanvasObject) *fyne.Container {
	last := len(objects) - 1
	top := container.New(layout.NewCustomPaddedVBoxLayout(0), objects[:last]...)
	rest := container.New(layout.NewCustomPaddedLayout(-theme.Padding(), 0, 0, 0), objects[last]) // over the border's gap
	return container.New(layout.NewBorderLayout(top, nil, nil, nil), top, rest)
}
