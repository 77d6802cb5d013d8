package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/look"
)

func flatButton(label string, icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, OnTapped: tapped, Importance: widget.LowImportance}
}

func paragraph(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
}

// hint is a paragraph of secondary text.
func hint(text string) *widget.RichText {
	style := widget.RichTextStyle{ColorName: look.ColorNameMuted, SizeName: theme.SizeNameCaptionText}
	return &widget.RichText{Wrapping: fyne.TextWrapWord, Scroll: container.ScrollNone, Segments: []widget.RichTextSegment{&widget.TextSegment{Text: text, Style: style}}}
}

// caption heads a group of controls.
func caption(text string) fyne.CanvasObject {
	const margin = 5
	return look.NewSketch(look.Caption.Width(text)+2*margin, 20, func(p *look.Pen) {
		p.Write(look.Box{X: margin, W: p.W, H: p.H}, look.Caption, p.Muted, text)
	})
}

// newProblem is the hidden place where a form says why it refused something.
func newProblem() *widget.Label {
	label := paragraph("")
	label.Importance = widget.DangerImportance
	label.Hide()
	return label
}

func showProblem(label *widget.Label, reason string) {
	label.SetText(inWindow(reason))
	label.Show()
}

func padded(vertical, horizontal float32, o fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), o)
}

// sized gives an object a least size.
func sized(width, height float32, o fyne.CanvasObject) *fyne.Container {
	return container.NewStack(look.NewSketch(width, height, func(*look.Pen) {}), o)
}

// below is the window position under an object, where its pop-up opens.
func below(o fyne.CanvasObject) fyne.Position { return within(o, fyne.NewPos(0, o.Size().Height)) }

// within turns a position in an object into one in the window.
func within(o fyne.CanvasObject, at fyne.Position) fyne.Position {
	return fyne.CurrentApp().Driver().AbsolutePositionForObject(o).Add(at)
}

func setEnabled(w fyne.Disableable, enabled bool) {
	switch {
	case enabled && w.Disabled():
		w.Enable()
	case !enabled && !w.Disabled():
		w.Disable()
	}
}

func setVisible(o fyne.CanvasObject, visible bool) {
	switch {
	case visible && !o.Visible():
		o.Show()
	case !visible && o.Visible():
		o.Hide()
	}
}

// setChecked changes a check box without calling its handler.
func setChecked(check *widget.Check, checked bool) {
	if check.Checked != checked {
		check.Checked = checked
		check.Refresh()
	}
}
