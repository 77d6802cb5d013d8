package gui

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/otp"
)

// plugIn puts a simulated panel behind every device, and lists each device and board that is opened.
func (u *user) plugIn(faults ...string) (opened *[]string) {
	opened = new([]string)
	u.runner.Ports = func() ([]string, error) { return []string{"PORT7"}, nil }
	u.runner.Open = func(device string, c *chip.Chip, o fixture.Options) (*fixture.Fixture, error) {
		*opened = append(*opened, strings.TrimSpace(device+" "+o.Board))
		return fixture.Open("sim", c, fixture.Options{Panel: o.Panel, Faults: faults})
	}
	u.tb.Cleanup(func() { sharedApp.Preferences().RemoveValue("board") })
	u.window.Resize(fyne.NewSize(1920, 1080)) // for the whole log
	u.tap("Panel")
	return opened
}

func (u *user) try() {
	u.tap("Try this range")
	u.waitForJob()
}

func TestTryOverAUSBBoard(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	opened := u.plugIn(string(sim.WriteOnly))
	assert.NotContains(t, u.sees(), "Board")
	u.tap("Choose")
	u.tap("USB: PORT7")
	u.try()
	assert.Contains(t, u.sees(), "choose one under Board")
	assert.Empty(t, *opened)
	u.tap("OK")

	all[*modal.Select](u.views.panel.Content)[0].SetSelected("Waveshare Pico-ePaper")
	u.try()
	assert.Contains(t, u.sees(), "Not checked: that the chip is UC8176")
	u.tap("Choose")
	u.tap("New simulator")
	u.try()
	assert.Equal(t, []string{"serial:PORT7 waveshare-pico", "sim"}, *opened)
}

// choosePicture gives the page a black picture.
func (u *user) choosePicture(width, height int) {
	var data bytes.Buffer
	require.NoError(u.tb, png.Encode(&data, image.NewGray(image.Rect(0, 0, width, height))))
	path := filepath.Join(u.dir, "night.png")
	require.NoError(u.tb, os.WriteFile(path, data.Bytes(), 0o644))
	u.runner.Browse = func(chosen func(string)) { chosen(path) }
	u.tap("Test pattern")
	u.tap("A PNG file…")
}

func TestTryShowsAPicture(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.plugIn()
	u.try()
	u.simulated().WatchGlass()
	width, height := otp.Resolution(u.doc.Project())
	kinds := func() (left, right int) {
		u.try()
		drives := u.simulated().Drives()
		last := drives[len(drives)-1]
		return last.Kind(0, 0), last.Kind(width/2, 0)
	}
	u.choosePicture(width, height)
	left, right := kinds()
	assert.Equal(t, left, right, "one ink all over")

	u.tap("night.png")
	u.tap("Test pattern")
	left, right = kinds()
	assert.NotEqual(t, left, right)
}

func TestTryAfterEveryEdit(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	opened, rate := u.plugIn(), u.views.sidebar.fields["frame_hz"]
	u.fill(rate, "200")
	require.False(t, u.runner.Busy(), "it is off at first")
	u.tap("Try after every edit")
	u.tapRange(0)
	require.False(t, u.runner.Busy(), "looking is no edit")
	u.tapRange(warm)

	u.tap("States")
	for _, frames := range []string{"11", "12", "13"} {
		u.tapCell(0, "frames_a")
		u.enter(frames)
	}
	u.tapRange(0)
	u.waitForJob()
	assert.EqualValues(t, 13, u.simulated().Register(0x23)[1])
	u.tap("Panel")
	assert.Equal(t, 2, strings.Count(strings.TrimSuffix(u.sees(), u.status.text), "Tried on"), "the first edit and the last")
	assert.Len(t, *opened, 1)

	u.choosePicture(3, 3)
	u.fill(rate, "100")
	u.waitForJob()
	assert.Empty(t, u.dialogs.Open)
	assert.Contains(t, u.sees(), "Not tried: the picture is 3×3")

	u.tap("Try after every edit")
	u.fill(rate, "50")
	assert.False(t, u.runner.Busy())
	require.NoError(t, u.runner.StopAndWait())
}

func TestAFaultEndsTheTriesAfterEdits(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.plugIn(string(sim.NoPanel))
	u.tap("Try after every edit")
	u.fill(u.views.sidebar.fields["frame_hz"], "100")
	u.waitForJob()
	assert.Contains(t, u.sees(), "Trying failed")
	u.tap("OK")
	u.fill(u.views.sidebar.fields["frame_hz"], "50")
	assert.False(t, u.runner.Busy())
}

func TestCompareWithTheFactoryWaveform(t *testing.T) {
	for _, id := range []string{"uc8176", "ssd1680a"} {
		t.Run(id, func(t *testing.T) {
			p := simple(t, id)
			u := userEditing(t, p)
			u.plan()
			u.enter("BURN")
			u.waitForJob()
			u.tap("States")
			u.enter("11")
			u.tap("Panel")
			u.tap("Compare with factory")
			u.waitForJob()
			assert.Contains(t, u.sees(), "simulated factory")
			own := u.views.compared.file.Ranges
			assert.Equal(t, p.Ranges[warm].Tables, own[len(own)-1].Tables)
		})
	}
}

func TestASweepIsPickedWithAClick(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	before := u.doc.Project()
	u.tap("Panel")
	u.tap("Sweep…")
	u.retype("speed=1..2")
	u.tap("Paint")
	assert.Contains(t, u.sees(), `has no "speed" to vary`)
	u.retype("rails=6..11")
	u.tap("Paint")
	u.waitForJob()
	require.Contains(t, u.sees(), "Which patch looks best?")
	_, refreshed := u.simulated().LastRefresh()
	assert.True(t, refreshed)
	u.tap("D: 9")
	assert.Empty(t, u.dialogs.Open)
	assert.Equal(t, 9*chip.Volt, u.doc.Range().VSH)
	assert.Equal(t, before.Ranges[0], u.doc.Project().Ranges[0])
	u.menu("Undo")
	assert.Same(t, before, u.doc.Project())
}

func TestASweepShowsTheFindingsOfItsPatches(t *testing.T) {
	u, _, _ := userWithDriver(t)
	u.menu("Sweep this range…")
	assert.NotContains(t, u.sees(), "under-drive")
	u.retype("duration=40ms..1200ms")
	assert.Contains(t, u.sees(), "Warning, under-drive in A", "before the glass is driven")
	u.tap("Paint")
	u.waitForJob()
	assert.Regexp(t, `A: 40 ms [^:]* warning: under-drive B: `, u.sees())
}
