package gui

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

// previewed is the green of the preview at a place, given in per cent: 26 for black, 244 for white.
func (u *user) previewed(x, y int) int {
	_, green, _, _ := all[*canvas.Raster](u.views.preview.Content)[0].Generator(100, 100).At(x, y).RGBA()
	return int(green >> 8)
}

func (u *user) pointAt(table int, at time.Duration) {
	test.MoveMouse(u.window.Canvas(), controls.Within(u.views.timeline, u.views.timeline.PointAt(table, at)))
}

func TestThePreviewFollowsThePointerTheScrubberAndEdits(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	assert.Contains(t, u.sees(), "PREVIEW an estimate after 1.60 s")
	assert.Greater(t, u.previewed(10, 10), 230, "the band that is to be white")
	assert.Less(t, u.previewed(50, 10), 40)
	u.pointAt(white, 1200*ms)
	assert.Less(t, u.previewed(10, 10), 40, "it flashes black first")
	u.control(fyne.KeyEqual)
	assert.Regexp(t, `estimate 1\.0\d s of`, u.sees(), "a zoom puts another time there")

	scrubber := u.views.preview.Scrubber
	drag(scrubber, fyne.NewPos(40, 5), fyne.NewPos(0, 5))
	assert.Contains(t, u.sees(), "0 ms of 1.60 s")
	assert.Less(t, u.previewed(10, 50), 40, "the old picture")
	test.Tap(u.views.preview.Play) // the test driver plays to the end at once
	assert.Contains(t, u.sees(), "after 1.60 s")

	u.tapCell(1, "frames_b")
	u.enter("2")
	assert.Less(t, u.previewed(10, 10), 120, "too short a drive to white")
	u.fill(u.views.sidebar.fields["frame_hz"], "0x00")
	assert.Contains(t, u.sees(), "nothing true to show")

	width := u.views.timeline.Size().Width
	u.menu("Hide or show the preview")
	assert.NotContains(t, u.sees(), "PREVIEW")
	assert.Greater(t, u.views.timeline.Size().Width, width)
}

func TestThePreviewShowsTheUsersPicture(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	img, path := image.NewGray(image.Rect(0, 0, 2, 1)), filepath.Join(u.dir, "own.png")
	img.Pix[1] = 0xFF
	var data bytes.Buffer
	require.NoError(t, png.Encode(&data, img))
	require.NoError(t, os.WriteFile(path, data.Bytes(), 0o600))
	u.views.preview.Open(path)
	assert.Less(t, u.previewed(10, 10), 40)
	assert.Greater(t, u.previewed(60, 10), 230)
	u.tap("Picture")
	u.tap("Test picture")
	assert.Greater(t, u.previewed(10, 10), 230)
	u.views.preview.Open(u.source.path)
	assert.Contains(t, u.sees(), "this is no PNG picture")
}

func TestLanesAndSwatchesFollowTheInksAndTheCold(t *testing.T) {
	panel, err := chip.PanelByID("gdew0154t8")
	require.NoError(t, err)
	p, err := lut.Starter(panel, nil, lut.Gray4)
	require.NoError(t, err)
	p, _, err = p.Derive(lut.DeriveOptions{UpTo: []chip.Temperature{0, 20 * chip.Degree}})
	require.NoError(t, err)
	u := userEditing(t, p)
	u.tapRange(0)
	assert.Regexp(t, `light grey table \w\w`, u.sees())
	var lightness []float64
	for _, box := range all[*canvas.Rectangle](u.views.timeline) {
		if fill, is := box.FillColor.(color.RGBA); is && box.CornerRadius == 4 {
			lightness = append(lightness, float64(fill.R-look.Ink.R)/float64(look.Paper.R-look.Ink.R))
		}
	}
	r := u.doc.Range()
	require.Len(t, lightness, 4)
	for i := range lightness {
		assert.InDelta(t, r.Estimate(p.Chip, &r.Tables[i+1], lut.FourGreys, r.Swing()).End(), lightness[i], 0.005)
	}
	slices.Sort(lightness)
	assert.InDeltaSlice(t, []float64{0, 0.33, 0.67, 1}, lightness, 0.05)

	u.tap("Inks: gray4")
	u.tap("Black, white and red")
	assert.Contains(t, u.sees(), "red needs mode bwr")
	u.tap("Inks: gray4")
	u.tap("Black and white")
	assert.Contains(t, u.sees(), "bw black to white")
	assert.Empty(t, u.doc.Project().Ranges[1].Inks)
	u.tap("Inks: bw")
	u.tap("The same in all")
	assert.Equal(t, lut.BlackWhite, u.doc.Project().Ranges[1].Inks)
}

func TestAnotherModeDropsInksThatItHasNoTablesFor(t *testing.T) {
	p := simple(t, "uc8176")
	p.Ranges[warm].Inks = lut.BlackWhiteRed
	u := userEditing(t, p)
	u.fill(u.views.sidebar.fields["mode"], "bw")
	u.control(fyne.KeyS)
	assert.Equal(t, chip.BW, load(t, u.source.path).Ranges[warm].Mode)
}

func TestALaneShowsSourceMinusVCOM(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	assert.NotContains(t, u.sees(), "minus VCOM")
	u.doc.SelectTable(0)
	u.tapCell(0, "level_b")
	u.enter("h")
	u.pointAt(white, 300*ms)
	u.paint()
	assert.Contains(t, u.sees(), "VSL -11 V for 10 frames, 200 ms, 2 times Source minus VCOM -22 V")
	assert.Contains(t, u.sees(), "source minus VCOM, within ±22 V")
	raster, at := all[*canvas.Raster](u.views.timeline)[0], u.views.timeline.PointAt(white, 300*ms)
	at = at.Subtract(raster.Position()).AddXY(0, 0.3*(at.Y-u.views.timeline.PointAt(white-1, 0).Y))
	assert.Equal(t, look.Colours().Pixel(), raster.Generator(int(raster.Size().Width), int(raster.Size().Height)).At(int(at.X), int(at.Y)), "below the source's bar")
}

func TestTwoCursorsMeasureBetweenEdges(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	line := u.views.timeline
	ruler := func(at time.Duration) fyne.Position { return fyne.NewPos(line.PointAt(0, at).X, 10) }
	drag(line, ruler(203*ms), ruler(797*ms))
	assert.Contains(t, u.sees(), "600 ms apart")
	drag(line, ruler(200*ms), ruler(400*ms))
	assert.Contains(t, u.sees(), "400 ms apart")
	assert.False(t, u.doc.Modified())
	u.tapAt(line, ruler(time.Second))
	assert.NotContains(t, u.sees(), "apart")
}

func TestTypingGoesOnAfterADrag(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	line := u.views.timeline
	for text, dragged := range map[string]fyne.Draggable{"17": line, "18": u.views.strip} {
		dragged.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: line.PointAt(white, 100*ms)}, Dragged: fyne.NewDelta(3, 0)})
		u.window.Canvas().Unfocus() // as the desktop driver does when the button is let go
		dragged.DragEnd()
		u.enter(text)
		assert.Equal(t, text, strconv.Itoa(u.states()[0].Phases[0].Frames))
	}
}
