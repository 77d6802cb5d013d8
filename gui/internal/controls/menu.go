package controls

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// MenuButton drops a menu, whose items are made at each press.
func MenuButton(label string, items func() []*fyne.MenuItem) *widget.Button {
	button := &widget.Button{Text: label, Icon: theme.MenuDropDownIcon(), IconPlacement: widget.ButtonIconTrailingText}
	button.OnTapped = func() { DropMenu(button, items()) }
	return button
}

// DropMenu shows a menu under an object.
func DropMenu(under fyne.CanvasObject, items []*fyne.MenuItem) {
	canvas := fyne.CurrentApp().Driver().CanvasForObject(under)
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items...), canvas, Within(under, fyne.NewPos(0, under.Size().Height)))
}
