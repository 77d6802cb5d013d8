package gui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/field"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// sharedApp serves every test, since each new one would load the fonts again.
var sharedApp = test.NewApp()

func TestMain(m *testing.M) {
	sharedApp.Settings().SetTheme(look.Light)
	m.Run()
}

// user works an editor as a person would: by the places and labels on screen.
type user struct {
	*editor
	tb     testing.TB
	dir    string
	posted chan func() // from background jobs; the test is the window's goroutine
}

func newUser(tb testing.TB) *user { return newUserIn(tb, tb.TempDir()) }

func newUserIn(tb testing.TB, dir string) *user {
	tb.Setenv("XDG_STATE_HOME", dir)
	for _, key := range []string{recentKey, "device", widthKey, heightKey, themeKey} {
		sharedApp.Preferences().RemoveValue(key)
	}
	u := &user{editor: newEditor(sharedApp, filepath.Join(dir, "recovery")), tb: tb, dir: dir, posted: make(chan func(), 1000)}
	u.post = func(update func()) { u.posted <- update }
	closed := false
	u.window.SetOnClosed(func() { closed = true })
	tb.Cleanup(func() {
		if !closed {
			u.window.Close()
		}
		require.NoError(tb, u.keeper.Close())
	})
	return u
}

// waitFor runs what background jobs post until a condition holds.
func (u *user) waitFor(done func() bool) {
	u.tb.Helper()
	for !done() {
		select {
		case update := <-u.posted:
			update()
		case <-time.After(30 * time.Second):
			require.FailNow(u.tb, "the job hangs", "on screen: %s", u.sees())
		}
	}
}

func (u *user) waitForDialog() { u.waitFor(func() bool { return len(u.dialogs.Open) > 0 }) }
func (u *user) waitForJob()    { u.waitFor(func() bool { return !u.runner.Busy() }) }

// front is what takes input: the topmost dialog or pop-up, or else the window.
func (u *user) front() fyne.CanvasObject {
	if top := u.window.Canvas().Overlays().Top(); top != nil {
		return top
	}
	return u.window.Content()
}

func walk(o fyne.CanvasObject, visit func(fyne.CanvasObject)) {
	if !o.Visible() {
		return
	}
	visit(o)
	var children []fyne.CanvasObject
	switch o := o.(type) {
	case *fyne.Container:
		children = o.Objects
	case fyne.Widget:
		children = test.WidgetRenderer(o).Objects()
	}
	for _, child := range children {
		walk(child, visit)
	}
}

func all[T fyne.CanvasObject](in fyne.CanvasObject) (found []T) {
	walk(in, func(o fyne.CanvasObject) {
		if match, ok := o.(T); ok {
			found = append(found, match)
		}
	})
	return found
}

// sees is all the text in front.
func (u *user) sees() string {
	var words []string
	for _, text := range all[*canvas.Text](u.front()) {
		words = append(words, strings.Fields(text.Text)...)
	}
	return strings.Join(words, " ")
}

// tap clicks on the last text in front that starts with a label.
func (u *user) tap(label string) {
	u.tb.Helper()
	var found *canvas.Text
	for _, text := range all[*canvas.Text](u.front()) {
		if text.Text == label || strings.HasPrefix(text.Text, label) && (found == nil || found.Text != label) {
			found = text
		}
	}
	require.NotNil(u.tb, found, "no %q in: %s", label, u.sees())
	u.tapAt(found, fyne.NewPos(4, found.Size().Height/2))
}

func (u *user) tapAt(o fyne.CanvasObject, at fyne.Position) {
	test.TapCanvas(u.window.Canvas(), controls.Within(o, at))
}

func (u *user) tapCell(state int, column string) {
	u.tb.Helper()
	g := u.views.states
	for i, c := range document.Columns(u.doc.Chip(), u.doc.Table().Name) {
		if c.Name == column {
			u.tapAt(g, g.Cell(state, i).Centre())
			return
		}
	}
	require.FailNow(u.tb, "no column "+column)
}

// drag moves the pointer in several steps, as a hand does.
func drag(o fyne.Draggable, from, to fyne.Position) {
	const steps = 5
	step := fyne.NewDelta((to.X-from.X)/steps, (to.Y-from.Y)/steps)
	for range steps {
		from = from.Add(step)
		o.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: from}, Dragged: step})
	}
	o.DragEnd()
}

func (u *user) press(keys ...fyne.KeyName) {
	for _, key := range keys {
		if focused := u.window.Canvas().Focused(); focused != nil {
			focused.TypedKey(&fyne.KeyEvent{Name: key})
		} else {
			u.window.Canvas().OnTypedKey()(&fyne.KeyEvent{Name: key})
		}
	}
}

func (u *user) write(text string) {
	u.tb.Helper()
	focused := u.window.Canvas().Focused()
	require.NotNil(u.tb, focused, "nothing has the keyboard")
	for _, r := range text {
		focused.TypedRune(r)
	}
}

// enter types text and presses Enter.
func (u *user) enter(text string) {
	u.write(text)
	u.press(fyne.KeyReturn)
}

// retype replaces the text of the entry that has the keyboard.
func (u *user) retype(text string) {
	u.shortcut(&fyne.ShortcutSelectAll{})
	u.press(fyne.KeyBackspace)
	u.write(text)
}

func (u *user) fill(f *field.Field, text string) {
	u.window.Canvas().Focus(f)
	u.retype(text)
	u.press(fyne.KeyReturn)
}

func (u *user) menuItem(wanted string, matches func(*fyne.MenuItem) bool) {
	u.tb.Helper()
	var items []*fyne.MenuItem
	for _, menu := range u.window.MainMenu().Items {
		items = append(items, menu.Items...)
	}
	for i := 0; i < len(items); i++ {
		switch item := items[i]; {
		case item.ChildMenu != nil:
			items = append(items, item.ChildMenu.Items...)
		case matches(item) && item.Action != nil:
			item.Action()
			return
		}
	}
	require.FailNow(u.tb, "no menu has "+wanted)
}

// shortcut goes to the menus, as the desktop driver sends it and the test driver does not.
func (u *user) shortcut(s fyne.Shortcut) {
	u.tb.Helper()
	u.menuItem(s.ShortcutName(), func(item *fyne.MenuItem) bool {
		return item.Shortcut != nil && item.Shortcut.ShortcutName() == s.ShortcutName()
	})
}

func (u *user) control(key fyne.KeyName) { u.shortcut(withControl(key)) }

func (u *user) menu(label string) {
	u.tb.Helper()
	u.menuItem(label, func(item *fyne.MenuItem) bool { return item.Label == label })
}

// choose picks an option of the first drop-down in front that has it.
func (u *user) choose(prefix string) {
	u.tb.Helper()
	for _, list := range all[*modal.Select](u.front()) {
		for _, option := range list.Options {
			if strings.HasPrefix(option, prefix) {
				list.SetSelected(option)
				return
			}
		}
	}
	require.FailNow(u.tb, "no option "+prefix)
}

// file writes a project into the user's folder.
func (u *user) file(name string, p *lut.Project) string {
	u.tb.Helper()
	path := filepath.Join(u.dir, name)
	_, err := lutfile.Save(path, p, lutfile.SaveOptions{})
	require.NoError(u.tb, err)
	return path
}

func (u *user) open(p *lut.Project) (path string) {
	u.tb.Helper()
	path = u.file("project.toml", p)
	u.openFile(path, lutfile.LoadOptions{})
	require.NotNil(u.tb, u.doc, u.sees())
	return path
}

// userEditing returns a new user who has opened p.
func userEditing(tb testing.TB, p *lut.Project) *user {
	tb.Helper()
	u := newUser(tb)
	u.open(p)
	return u
}

func example(tb testing.TB, panel string) *lut.Project {
	tb.Helper()
	p, err := examples.Load(panel)
	require.NoError(tb, err)
	return p
}

// simple is a balanced project of two bwr ranges that meet at 10 °C. In each, at
// 50 Hz, every pixel table is VSH 10, VSL 10, twice; then VSH 20, VSL 20.
func simple(tb testing.TB, chipID string) *lut.Project {
	tb.Helper()
	c, err := chip.ByID(chipID)
	require.NoError(tb, err)
	r := lut.NewRange(c, chip.BWR)
	r.VGH, r.VSH, r.VSL, r.VSHR, r.VCOM = c.VGH.Nearest(20*chip.Volt), 11*chip.Volt, -11*chip.Volt, 5*chip.Volt, -chip.Volt
	for i := range r.Tables {
		up, down := lut.VSH, lut.VSL
		switch r.Tables[i].Name {
		case chip.TableVCOM:
			up, down = lut.Ground, lut.Ground
		case chip.TableBlack:
			up, down = down, up
		}
		r.Tables[i].States = []lut.State{
			lut.NewState(2, lut.Phase{Level: up, Frames: 10}, lut.Phase{Level: down, Frames: 10}),
			lut.NewState(1, lut.Phase{Level: up, Frames: 20}, lut.Phase{Level: down, Frames: 20}),
		}
	}
	p := lut.NewProject(c, nil)
	p.Ranges = []lut.Range{r.Clone(), r}
	p.Ranges[0].UpTo, p.Ranges[1].Above = 10*chip.Degree, 10*chip.Degree
	return p
}

// The range and the table that a simple project opens at.
const warm, white = 1, 2

func load(tb testing.TB, path string) *lut.Project {
	tb.Helper()
	file, err := lutfile.Load(path, lutfile.LoadOptions{})
	require.NoError(tb, err)
	return file.Project
}

func imageOf(tb testing.TB, p *lut.Project) []byte {
	tb.Helper()
	image, err := codec.EncodeImage(p)
	require.NoError(tb, err)
	return image
}

func read(tb testing.TB, path string) string {
	tb.Helper()
	data, err := os.ReadFile(path)
	require.NoError(tb, err)
	return string(data)
}

func (u *user) states() []lut.State { return u.doc.Table().States }

// tapRange clicks on a range in the strip.
func (u *user) tapRange(index int) { u.tapAt(u.views.strip, u.views.strip.Boxes[index].Centre()) }
