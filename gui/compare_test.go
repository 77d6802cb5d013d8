package gui

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"github.com/stretchr/testify/assert"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// marked counts the cells of the state table that are marked as differing.
func (u *user) marked() (count int) {
	for _, box := range all[*canvas.Rectangle](u.views.states) {
		if box.FillColor == look.Colours().Warning {
			count++
		}
	}
	return count
}

func TestCompareWithWhatWasOpenedAndWithASnapshot(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.enter("15")
	u.menu("Take a snapshot…")
	u.retype("as opened")
	u.press(fyne.KeyReturn)
	assert.Contains(t, u.sees(), "no other snapshot has")
	u.retype("longer")
	u.press(fyne.KeyReturn)
	u.tapCell(1, "frames_b")
	u.enter("30")
	u.fill(u.views.sidebar.fields["vsh_v"], "10")
	assert.Zero(t, u.marked())

	u.tap("Compare…")
	assert.Contains(t, u.sees(), "1 above 10 °C bwr 50 -1 16 10 (11) -11 5 2.00 s (1.60 s)")
	u.tap("Compare")
	assert.Equal(t, 2, u.marked())
	line := u.views.timeline
	own, next := line.PointAt(white, 100*ms), line.PointAt(white+1, 100*ms)
	test.MoveMouse(u.window.Canvas(), controls.Within(line, own.AddXY(0, 0.42*(next.Y-own.Y))))
	u.paint()
	assert.Contains(t, u.sees(), "VSH 11 V for 10 frames, 200 ms, 2 times as opened, range 1")

	u.tap("Compare…")
	u.choose("longer")
	u.tap("Compare")
	assert.Equal(t, 1, u.marked())
	u.menu("All ranges…")
	assert.Contains(t, u.sees(), "2.00 s (1.80 s)")
	u.tap("OK")
	u.tap("Compare…")
	u.tap("With nothing")
	assert.Zero(t, u.marked())
}

func TestCompareWithARangeOrAFile(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.tap("Compare…")
	u.choose("Range 0")
	u.tap("Compare")
	assert.Contains(t, u.sees(), "running charge range 0")

	other := simple(t, "ssd1680")
	for i := range other.Ranges[warm].Tables {
		other.Ranges[warm].Tables[i].States[1].Repeat = 10
	}
	u.compareWithFile(u.file("other.toml", other))
	assert.Contains(t, u.sees(), "other.toml, range 1")
	assert.Contains(t, u.sees(), " 8000 ", "the axis grows to hold it")
	assert.Equal(t, 1, u.marked())
}
