package gui

import (
	"testing"

	"fyne.io/fyne/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
)

func TestARefusedValueStopsWhatWouldUseIt(t *testing.T) {
	for _, c := range []struct{ name, text, label string }{
		{"user_id", "SN00001234", "User ID"}, {"vcom_v", "-1.53", "Panel VCOM"}, {"end_option", "0x100", "end_option of range 1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			u := userEditing(t, simple(t, "ssd1680"))
			u.tap("Settings")
			f := u.views.settings.fields[c.name]
			u.window.Canvas().Focus(f)
			u.retype(c.text) // and no Enter
			u.tap("States")
			assert.Contains(t, u.sees(), "Refused: "+c.label)
			for _, action := range []string{"Save", "Save as…", "Export…", "Copy range as C", "Try this range", "Program OTP…", "Delete"} {
				u.menu("Panel")
				u.tapRange(0)
				u.menu(action)
				assert.Contains(t, u.sees(), c.label+" stops this", action)
				require.True(t, u.free() && !u.runner.Busy(), action)
				assert.Equal(t, settingsTab, u.views.tabs.selected)
				assert.Same(t, f, u.window.Canvas().Focused())
				assert.Equal(t, c.text, f.Text)
				assert.True(t, f.Refused())
			}
			u.press(fyne.KeyEscape)
			assert.False(t, f.Refused())
			assert.False(t, u.doc.Modified())
			u.menu("Save")
			assert.Contains(t, u.sees(), "Saved")
		})
	}
}

func TestRefusalsStayWithTheirRangesAndCells(t *testing.T) {
	u := newUser(t)
	path := u.open(simple(t, "uc8176"))
	vsh := u.views.sidebar.fields["vsh_v"]
	u.enter("300")
	u.fill(vsh, "10.1")
	u.tapRange(0)
	assert.Equal(t, "11", vsh.Text)
	u.fill(vsh, "9")
	u.tapCell(1, "repeat")
	u.control(fyne.KeyR) // which would move the refused cell
	assert.Contains(t, u.sees(), "frames_a in white state 0 of range 1 stops this")
	u.press(fyne.KeyBackspace, fyne.KeyReturn)
	u.control(fyne.KeyS)
	assert.Contains(t, u.sees(), "VSH of range 1 stops this")
	u.retype("10.2")
	u.control(fyne.KeyS)
	saved := load(t, path)
	assert.Equal(t, 9*chip.Volt, saved.Ranges[0].VSH)
	assert.Equal(t, chip.Millivolts(10200), saved.Ranges[warm].VSH)
	assert.Equal(t, 30, saved.Ranges[warm].Tables[white].States[0].Phases[0].Frames)
}

func TestARefusedValueIsUnsavedWork(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.fill(u.views.sidebar.fields["vsh_v"], "10.1")
	u.menu("Quit")
	u.tap("Save")
	assert.Contains(t, u.sees(), "VSH of range 1 stops this")
	u.shortcut(&fyne.ShortcutUndo{})
	assert.Contains(t, u.sees(), `Undone: "10.1" in VSH of range 1`)
	assert.Equal(t, "11", u.views.sidebar.fields["vsh_v"].Text)
}

func TestAValueRefusedWhileThePanelIsReadStopsTheBurn(t *testing.T) {
	u := userEditing(t, simple(t, "ssd1680"))
	u.menu("Program OTP…")
	u.tap("Settings")
	u.fill(u.views.settings.fields["user_id"], "SN00001234")
	u.tap("Panel")
	u.waitFor(func() bool { return !u.runner.Busy() || len(u.dialogs.Open) > 0 })
	assert.Contains(t, u.sees(), "nothing was burnt")
	assert.False(t, u.simulated().VPPWasOn())
}
