package gui

import (
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/lut"
)

func TestDeleteClearsCellsAndKeepsTheirStates(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.press(fyne.KeyDelete)
	require.Len(t, u.states(), 2)
	assert.Equal(t, lut.NewState(2, lut.Phase{Level: lut.VSH}, lut.Phase{Level: lut.VSL, Frames: 10}), u.states()[0])
	u.tap("Undo")

	grid := u.views.states
	drag(grid, grid.Cell(0, 2).Centre(), grid.Cell(1, 3).Centre())
	u.shortcut(&fyne.ShortcutCopy{})
	u.press(fyne.KeyDelete)
	assert.Equal(t, lut.NewState(1, lut.Phase{Level: lut.VSH, Frames: 20}), u.states()[1])
	u.tapCell(0, "level_c")
	u.shortcut(&fyne.ShortcutPaste{})
	assert.Equal(t, lut.NewState(1, lut.Phase{Level: lut.VSH, Frames: 20}, lut.Phase{}, lut.Phase{Level: lut.VSL, Frames: 20}), u.states()[1])
}

func TestACountMayBeHexOrASum(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	for text, want := range map[string]int{"0x20": 32, "62*2": 124, "2 + 3*4 - 1": 13, "10*1.5": 15, "=7/2*4": 14, "010+1": 11, "0x1e+1": 31} {
		u.enter(text)
		assert.Equal(t, want, u.firstFrames(), text)
	}
	for text, reason := range map[string]string{"5/2": "5/2 is 2.5", "1/0": "has no value", "1-2": "is -1", "2*": "is not a count", "0x100": "256"} {
		u.enter(text)
		assert.Contains(t, u.sees(), reason)
		u.press(fyne.KeyEscape)
	}
}

func TestAllTablesInOneGrid(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.tap("Show all tables")
	u.press(fyne.KeyDown, fyne.KeyLeft)
	u.enter("r")
	assert.Equal(t, lut.VSHR, u.doc.Range().Table(chip.TableBlack).States[0].Phases[0].Level)
	u.press(fyne.KeyDown)
	assert.Equal(t, chip.TableVCOM, u.doc.Table().Name)
	assert.Equal(t, 1, u.doc.Selection().State)
	u.tapAt(u.views.states, u.views.states.Cell(0, 1).Centre().AddXY(0, u.views.states.Cell(0, 1).H))
	assert.Equal(t, chip.TableRed, u.doc.Table().Name)
	u.control(fyne.KeyG)
	assert.Contains(t, u.sees(), "Show all tables")
}

func TestTheHeaderFollowsAResize(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	grid := u.views.states
	for _, size := range []fyne.Size{{Width: 1920, Height: 1080}, {Width: 1280, Height: 720}} {
		u.window.Resize(size)
		texts := all[*canvas.Text](grid.Content)
		title := texts[slices.IndexFunc(texts, func(text *canvas.Text) bool { return text.Text == "REPEAT" })]
		assert.InDelta(t, controls.Within(grid, grid.Cell(0, 8).Centre()).X, controls.Within(title, fyne.NewPos(title.Size().Width/2, 0)).X, 1)
	}
}

func TestDeriveDrawsWhatItWouldMake(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.tap("Derive…")
	u.retype("10")
	prompts := all[*modal.Prompt](u.front())
	u.window.Canvas().Focus(prompts[2])
	u.retype("5:2")
	u.write(",15")
	assert.Contains(t, u.sees(), "has no length")
	u.write(":1")
	assert.Contains(t, u.sees(), "3.20 s 10 °C 1.60 s")
}

func TestTheOTPMapNamesItsBytes(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.tap("OTP map")
	assert.Regexp(t, `60 0A 0A 00 00 02 60 14 14 00 00 01[0 ]*0x2\d`, u.sees())
	u.tap("header")
	assert.Contains(t, u.sees(), "A5 check code")
	assert.Regexp(t, `0A 7F[0-9A-F ]*temperature boundaries`, u.sees())

	u = userEditing(t, simple(t, "ssd1680"))
	u.tap("OTP map")
	assert.Contains(t, u.sees(), ": shared by the tables")
}
