package gui

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

// paint rasterises the timeline and the preview, as the driver does for each frame after a change.
func (u *user) paint() {
	for _, raster := range append(all[*canvas.Raster](u.views.timeline), all[*canvas.Raster](u.views.preview.Content)...) {
		raster.Generator(int(raster.Size().Width), int(raster.Size().Height))
	}
}

func TestNothingIsCutShortOnTheSmallestScreen(t *testing.T) {
	const menuBar = 24
	smallest := fyne.NewSize(1280, 720-menuBar)
	u := newUser(t)
	u.window.Resize(smallest)
	for _, panel := range examples.Panels() {
		u.show(example(t, panel.ID), source{name: panel.ID})
		u.doc.SelectTable(0) // which has the most columns
		labels := map[string]bool{}
		for _, title := range tabTitles {
			u.menu(title)
			assert.Equal(t, smallest, smallest.Max(u.window.Content().MinSize()), "%s, %s", panel, title)
			for _, button := range all[*widget.Button](u.front()) {
				labels[button.Text] = true
			}
			for _, text := range all[*canvas.Text](u.front()) {
				assert.True(t, labels[text.Text] || !strings.HasSuffix(text.Text, "…"), "%s, %s: %s", panel, title, text.Text)
			}
		}
	}
}

func TestAnyProjectCanBeShown(t *testing.T) {
	u := newUser(t)
	for seed, c := range chip.All() {
		p := rapid.Custom(func(t *rapid.T) *lut.Project { return luttest.Project(t, c) }).Example(seed)
		u.show(p, source{})
		for table := range u.doc.Range().Tables {
			u.doc.SelectTable(table)
			u.views.tabs.choose(table)
			test.MoveMouse(u.window.Canvas(), controls.Within(u.views.timeline, u.views.timeline.PointAt(table, 0)).AddXY(90, 0))
			u.views.timeline.Zoom(30)
			u.paint()
		}
		assert.Contains(t, u.sees(), look.Length(c, u.doc.Range()))
		assert.False(t, u.doc.Modified())
	}
}

func TestUndefinedValuesAreNeverShownAsNumbers(t *testing.T) {
	u, p := newUser(t), simple(t, "ssd1680a")
	r := &p.Ranges[warm]
	r.Value(p.Chip, chip.KeyRate).SetCode(0)
	r.Value(p.Chip, chip.KeyVSH).SetCode(0x7F)
	u.open(p)
	line := u.views.timeline
	test.MoveMouse(u.window.Canvas(), controls.Within(line, line.PointAt(white, 100*ms)))
	u.paint()
	for _, text := range []string{"80 frames at code 0x00", "ms, if at 50 Hz", "VSH code 0x7F for 10 frames, 2 times", "10 at ? V", "? unknown"} {
		assert.Contains(t, u.sees(), text)
	}
	assert.NotContains(t, u.sees(), "21474")

	drag(line, line.PointAt(white, 200*ms), line.PointAt(white, 240*ms))
	assert.Equal(t, 12, u.states()[0].Phases[0].Frames)
	u.fill(u.views.sidebar.fields["frame_hz"], "25")
	assert.Contains(t, u.sees(), "3.36 s")
}

func TestThemes(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	for choice, dark := range map[look.Theme]bool{look.Light: false, look.Dark: true} {
		u.menu(string(choice))
		red, _, _, _ := all[*canvas.Raster](u.views.timeline)[0].Generator(100, 100).At(99, 1).RGBA()
		assert.Equal(t, dark, red < 0x8000)
		assert.Equal(t, string(choice), u.app.Preferences().String(themeKey))
	}
}

// largest is 36 ranges of five tables of 12 states, each phase in use.
func largest(tb testing.TB, repeat int) *lut.Project {
	p := simple(tb, "ssd1680")
	r := p.Ranges[0]
	for i := range r.Tables {
		r.Tables[i].States = nil
		for n := range 12 {
			s := lut.NewState(repeat)
			for phase := range s.Phases {
				s.Phases[phase] = lut.Phase{Level: lut.Level(i * (n + phase) % 3), Frames: 3 + (n+phase)%9}
			}
			s.RepeatAB = repeat
			r.Tables[i].States = append(r.Tables[i].States, s)
		}
	}
	p.Ranges = nil
	for n := range chip.Temperature(36) {
		r.Above, r.UpTo = 2*n*chip.Degree, (2*n+2)*chip.Degree
		p.Ranges = append(p.Ranges, r.Clone())
	}
	require.NoError(tb, p.Validate())
	return p
}

// BenchmarkEdit is one step of a drag: the edit, its checks, every view on screen
// and the pixels of the timeline and the preview. It leaves out what the graphics card does.
func BenchmarkEdit(b *testing.B) {
	for _, size := range []fyne.Size{{Width: 1280, Height: 720}, {Width: 1920, Height: 1080}} {
		for _, repeat := range []int{2, 256} {
			b.Run(fmt.Sprintf("%.0fx%.0f/repeat=%d", size.Width, size.Height, repeat), func(b *testing.B) {
				u := newUser(b)
				u.window.Resize(size)
				u.show(largest(b, repeat), source{})
				u.doc.BeginGesture()
				b.ReportAllocs()
				for n := 0; b.Loop(); n++ {
					require.NoError(b, u.doc.SetCell(strconv.Itoa(20+n%200)))
					u.paint()
				}
			})
		}
	}
}

func TestAHiddenStateTableFollowsTheDocument(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.menu("Registers")
	u.menu("Add") // a range with no states
	u.menu("OTP map")
	u.menu("States")
	assert.Contains(t, u.sees(), "0 of 7 states used")
}
