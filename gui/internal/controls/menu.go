package controls

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// MenuButton drops a menu, whose items are made at each press.
func MenuButton(label string, items func() []*fyne.MenuItem) *widget.Button {
	return WithMenu(&widget.Button{Text: label, Icon: theme.MenuDropDownIcon(), IconPlacement: widget.ButtonIconTrailingText}, items)
}

// WithMenu makes a button of another look do the same.
func WithMenu(button *widget.Button, items func() []*fyne.MenuItem) *widget.Button {
	button.OnTapped = func() {
		canvas := fyne.CurrentApp().Driver().CanvasForObject(button)
		widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items()...), canvas, Within(button, fyne.NewPos(0, button.Size().Height)))
	}
	return button
}
