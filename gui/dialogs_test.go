package gui

import (
	"testing"

	"fyne.io/fyne/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEscapeClosesADialogWhereverTabHasLed(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	dump, canvas := u.file("dump.bin", u.doc.Project()), u.window.Canvas()
	for name, open := range map[string]func(){
		"export": u.export, "open": u.chooseFile, "which chip": func() { u.drop(dump) },
		"read": func() { u.readPanel(); canvas.FocusNext(); u.retype("serial:PORT7") },
	} {
		for tabs, wrapped := 1, false; !wrapped; tabs++ {
			open()
			canvas.Unfocus()
			canvas.FocusNext()
			first := canvas.Focused()
			for range tabs {
				canvas.FocusNext()
			}
			focused := canvas.Focused()
			u.press(fyne.KeyEscape)
			require.Empty(t, u.dialogs.Open, "%s, on a %T", name, focused)
			wrapped = focused == first
		}
	}
}

func TestEnterPressesTheButtonThatTabHasReached(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.menu("Split…")
	u.window.Canvas().FocusNext() // Cancel
	u.press(fyne.KeyReturn)
	assert.Empty(t, u.dialogs.Open)
	assert.False(t, u.doc.Modified())
}
