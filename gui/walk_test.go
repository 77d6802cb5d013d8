package gui

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/field"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

// wanderer is a user who acts at random, but stays with one document.
type wanderer struct {
	*user
	random *rand.Rand
}

func oneOf[T any](w wanderer, choices ...T) T { return choices[w.random.IntN(len(choices))] }

func (w wanderer) pointIn(o fyne.CanvasObject) fyne.Position {
	return fyne.NewPos(w.random.Float32()*o.Size().Width, w.random.Float32()*o.Size().Height)
}

func (w wanderer) text() string {
	return oneOf(w, strconv.Itoa(w.random.IntN(40)), "0", "255", "256", "-1", "", "h", "f", "bw", "bwr", "?", "0x7F")
}

func (w wanderer) act() {
	work := w.views
	switch w.random.IntN(8) {
	case 0, 1:
		w.menu(oneOf(w, "Undo", "Redo", "Cut", "Copy", "Paste", "Select all", "Insert state", "Duplicate states", "Remove states",
			"Move states earlier", "Move states later", "Mute or unmute states", "Link or unlink timing", "Previous", "Next", "Add", "Split…",
			"Duplicate", "Delete", "Move to a later slot", "Balance", "Derive the others from this one…", "Retarget to another chip…",
			"Balance all ranges", "Hide or show the preview", "Play or pause the preview", "Compare…", "Zoom in", "Save"))
	case 2:
		w.menu(oneOf(w, tabTitles[:panelTab]...))
	case 3:
		views := []fyne.CanvasObject{work.timeline, work.strip, work.sidebar.scroll, work.sidebar.overview}
		view := oneOf(w, append(views, work.tabs.pages)...)
		at := w.pointIn(view)
		test.MoveMouse(w.window.Canvas(), controls.Within(view, at))
		w.tapAt(view, at)
	case 4:
		view := oneOf[fyne.CanvasObject](w, work.timeline, work.timeline, work.strip)
		drag(view.(fyne.Draggable), w.pointIn(view), w.pointIn(view))
	case 5:
		w.press(oneOf(w, fyne.KeyUp, fyne.KeyDown, fyne.KeyRight, fyne.KeyEnd, fyne.KeyPageUp, fyne.KeyPageDown, fyne.KeyDelete, fyne.KeyEscape))
	case 6:
		if w.window.Canvas().Focused() != nil {
			w.write(w.text())
		}
	case 7:
		if f := oneOf(w, all[*field.Field](w.front())...); !f.Disabled() {
			w.fill(f, w.text())
		}
	}
	if len(w.typing.Refusals) > 0 && w.free() && w.random.IntN(2) == 0 { // or else most commands would be stopped
		w.settled()
		w.press(fyne.KeyEscape)
	}
}

// answer presses the main button of each dialog, or cancels it, and closes any pop-up.
func (w wanderer) answer() {
	for tries := 0; len(w.dialogs.Open) > 0; tries++ {
		if tries > 2 {
			w.typedKey(&fyne.KeyEvent{Name: fyne.KeyEscape})
		} else {
			buttons := all[*modal.Button](w.front())
			buttons[len(buttons)-1].OnTapped()
		}
	}
	if top := w.window.Canvas().Overlays().Top(); top != nil {
		w.window.Canvas().Overlays().Remove(top)
	}
}

// extremes are legal projects that no example is like.
func extremes(t *testing.T) map[string]*lut.Project {
	longest, empty, dump := largest(t, 256), simple(t, "jd79686"), simple(t, "ssd1680a")
	longest.Ranges = longest.Ranges[:2]
	for _, table := range longest.Ranges[0].Tables {
		for i := range table.States {
			table.States[i].RepeatCD = 256
			for n := range table.States[i].Phases {
				table.States[i].Phases[n].Frames = 255
			}
		}
	}
	for i := range empty.Ranges[warm].Tables {
		empty.Ranges[warm].Tables[i].States = nil
	}
	for i := range dump.Ranges {
		r := &dump.Ranges[i]
		r.Above, r.UpTo, r.Rate, r.VSH = chip.Temperature(i)*chip.Degree, 0, chip.UndefinedRate, chip.UndefinedVoltage
	}
	return map[string]*lut.Project{"longest": longest, "empty": empty, "never chosen": dump}
}

func TestWhateverAUserDoesCanBeUndone(t *testing.T) {
	const steps = 40
	projects := extremes(t)
	for seed, id := range []string{"uc8151d", "jd79686", "ssd1680a"} {
		c, err := chip.ByID(id)
		require.NoError(t, err)
		projects[id] = rapid.Custom(func(t *rapid.T) *lut.Project { return luttest.Project(t, c) }).Example(seed)
	}
	for name, p := range projects {
		t.Run(name, func(t *testing.T) {
			var seed [32]byte
			copy(seed[:], name)
			w := wanderer{newUser(t), rand.New(rand.NewChaCha8(seed))}
			w.app.Clipboard().SetContent("")
			path := w.open(p)
			original := read(t, path)
			for step := range steps {
				w.act()
				w.answer()
				w.paint()
				require.NoError(t, w.doc.Played().Validate(), "step %d", step)
			}
			w.leaveField()
			for range len(w.typing.Refusals) {
				w.control(fyne.KeyS) // which goes to one
				w.press(fyne.KeyEscape)
			}
			require.Empty(t, w.typing.Refusals)
			require.True(t, w.doc.CanUndo(), "the walk changed nothing")
			for w.doc.CanUndo() {
				w.tap("Undo")
			}
			w.control(fyne.KeyS)
			require.Empty(t, w.dialogs.Open, w.sees())
			require.Equal(t, original, read(t, path))
		})
	}
}
