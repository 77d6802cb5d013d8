// Package gui is the desktop editor, LUT Studio.
package gui

import (
	"context"
	_ "embed" // for the icon
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/field"
	_ "github.com/lutstudio/lutstudio/gui/internal/locale" // before Fyne reads the locale
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/gui/internal/panelpage"
	"github.com/lutstudio/lutstudio/gui/internal/recovery"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

const appName = "LUT Studio"

//go:embed icon.svg
var iconSVG []byte

var icon = fyne.NewStaticResource("lutstudio.svg", iconSVG)

// The keys of the preferences.
const (
	themeKey  = "theme"
	recentKey = "recent"
	widthKey  = "width"
	heightKey = "height"
)

// Run shows the editor and returns when it is closed. It opens the file at path,
// unless path is empty; options say what that file does not.
func Run(app fyne.App, path string, options lutfile.LoadOptions) (err error) {
	app.SetIcon(icon)
	app.Settings().SetTheme(look.Theme(app.Preferences().StringWithFallback(themeKey, string(look.System))))
	e := newEditor(app, filepath.Join(app.Storage().RootURI().Path(), "recovery"))
	running, stop := context.WithCancel(context.Background())
	defer stop()
	app.Lifecycle().SetOnStopped(stop)
	// Dialogs are placed by the window's size, which is known once it is on screen.
	app.Lifecycle().SetOnStarted(func() {
		go e.watchDisk(running)
		e.offerRecovery(func() {
			if path != "" {
				e.openFile(path, options)
			}
		})
	})
	defer func() { err = e.shutDown() }() // also after a panic
	e.window.ShowAndRun()
	return nil
}

// editor is the window, and what it has open.
type editor struct {
	app    fyne.App
	window fyne.Window
	page   *fyne.Container // holds the start page or the views
	status *statusBar
	post   func(func()) // crosses from the background to the window's goroutine

	doc      *document.Document // nil on the start page
	source   source
	views    *views
	findings lut.Findings
	menusFor *chip.Chip // whose abilities the menus show

	typing  *field.Typing
	notice  notice
	dialogs *modal.Stack

	recoveryDir string
	keeper      *recovery.Keeper
	kept        *lut.Project
	runner      *panelpage.Runner
}

func newEditor(app fyne.App, recoveryDir string) *editor {
	prefs := app.Preferences()
	e := &editor{app: app, window: app.NewWindow(appName), page: container.NewStack(), post: fyne.Do, recoveryDir: recoveryDir}
	e.keeper = recovery.NewKeeper(recoveryDir, func(err error) {
		e.post(func() { e.warn("Unsaved work would not survive a crash: " + err.Error()) })
	})
	e.status, e.dialogs = newStatusBar(e), &modal.Stack{Canvas: e.window.Canvas()}
	e.runner = e.newRunner()
	e.window.SetPadded(false)
	e.window.SetContent(container.NewBorder(nil, e.status, nil, nil, e.page))
	e.window.SetCloseIntercept(e.quit)
	e.window.SetOnDropped(e.dropped)
	e.window.Canvas().SetOnTypedKey(e.typedKey)
	e.show(nil, source{})
	e.window.Resize(fyne.NewSize(float32(prefs.IntWithFallback(widthKey, 1280)), float32(prefs.IntWithFallback(heightKey, 720))))
	return e
}

// show replaces what is open. A nil project gives the start page.
func (e *editor) show(p *lut.Project, from source) {
	e.window.Canvas().Unfocus()
	if e.views != nil {
		e.views.preview.Stop()
	}
	e.doc, e.views, e.source, e.findings, e.menusFor = nil, nil, from, nil, nil
	e.typing, e.notice = &field.Typing{OnRefusals: e.status.Refresh, Reset: e.changed}, notice{}
	content := e.startPage
	if p != nil {
		e.doc = document.New(p)
		e.typing.Doc = e.doc
		index, _ := p.RangeAt(chip.RoomTemperature, p.Ranges[0].Mode)
		toWhite := slices.IndexFunc(p.Ranges[index].Tables, func(t lut.Table) bool { return t.Name == chip.TableBW || t.Name == chip.TableWhite })
		e.doc.Select(document.Selection{Range: index, Table: toWhite}.OnPhase(0))
		e.views = newViews(e)
		e.doc.OnChange = e.changed
		content = func() fyne.CanvasObject { return e.views.content }
	}
	e.changed()
	e.page.Objects = []fyne.CanvasObject{content()}
	e.page.Refresh()
	e.window.SetMainMenu(e.menus())
	if p != nil {
		e.leaveField()
		if e.doc.NeedsGates() {
			e.askPanel()
		}
	}
}

// changed brings the window up to date with the document.
func (e *editor) changed() {
	title := appName
	var unsaved *lut.Project
	if e.doc != nil {
		if e.menusFor != nil && e.menusFor != e.doc.Chip() {
			e.window.SetMainMenu(e.menus())
		}
		e.menusFor, e.findings = e.doc.Chip(), e.doc.Findings()
		e.views.refresh()
		title = e.source.name + " - " + appName
		if e.doc.Modified() {
			title, unsaved = "*"+title, e.doc.Project()
		}
	}
	e.say("")
	if title != e.window.Title() {
		e.window.SetTitle(title)
	}
	if unsaved != e.kept && !e.dragging() {
		e.kept = unsaved
		e.keeper.Keep(e.source.name, unsaved)
	}
	e.runner.Follow(e.doc)
}

// leaveField hands the keyboard to the state table, or to nothing if that is hidden.
func (e *editor) leaveField() {
	e.typing.Finish()
	canvas := e.window.Canvas()
	if e.views.tabs.selected != statesTab {
		canvas.Unfocus()
	} else if canvas.Focused() != e.views.states {
		canvas.Focus(e.views.states)
	}
}

// typedKey takes the keys that no widget has.
func (e *editor) typedKey(key *fyne.KeyEvent) {
	overlay := e.window.Canvas().Overlays().Top()
	switch {
	case overlay == nil && key.Name == fyne.KeyF1:
		e.showKeys()
	case e.dialogs.TypedKey(key):
	case overlay != nil && key.Name == fyne.KeyEscape:
		overlay.Hide()
	}
}

// command wraps an action for a menu or a button. It runs only outside dialogs
// and drags, since Fyne fires a menu's shortcuts even then, and after what was typed
// has gone in, so that it never acts on less than the user sees.
func (e *editor) command(action func()) func() {
	return func() {
		if e.free() && e.settled() {
			action()
		}
	}
}

// looking is command for an action that only changes what is in view, which no refusal stops.
func (e *editor) looking(action func()) func() {
	return func() {
		if e.free() {
			e.typing.Finish()
			action()
		}
	}
}

// settled is Typing.Finish for an action that the user asked for: it names the field that
// stops the action, and goes to it.
func (e *editor) settled() bool {
	if e.typing.Finish() {
		return true
	}
	r := e.typing.Refusals[0]
	r.Input.Reveal(r.At)
	e.complain(fmt.Sprintf("%s stops this. Mend it, or drop it with Escape: %s", r.Label(), r.Reason))
	return false
}

// free reports whether the user is in no dialog, menu or drag.
func (e *editor) free() bool { return e.window.Canvas().Overlays().Top() == nil && !e.dragging() }

func (e *editor) dragging() bool { return e.doc != nil && e.doc.InGesture() }

// edit is command for one of the document's edits.
func (e *editor) edit(change func(*document.Document) error) func() {
	return e.command(func() {
		e.try(change(e.doc))
		e.leaveField()
	})
}

// try reports a refused edit in the status bar.
func (e *editor) try(err error) (ok bool) {
	if err != nil {
		e.complain(document.Reason(err))
	}
	return err == nil
}

func (e *editor) say(text string)      { e.status.set("", text) }
func (e *editor) warn(text string)     { e.status.set(lut.Warning, text) }
func (e *editor) complain(text string) { e.status.set(lut.Error, text) }

func (e *editor) quit() {
	if e.runner.Busy() {
		e.warn("The panel is in use: wait for it to finish, or stop it, before you quit.")
		return
	}
	if len(e.dialogs.Open) > 0 || e.dragging() {
		return
	}
	e.confirmDiscard(func() {
		size := e.window.Canvas().Size()
		e.app.Preferences().SetInt(widthKey, int(size.Width))
		e.app.Preferences().SetInt(heightKey, int(size.Height))
		e.keeper.Keep("", nil)
		e.window.Close()
	})
}

// shutDown runs after the window has gone, which a signal can cause at any time.
// It leaves VPP off, and unsaved work where the next start will find it.
func (e *editor) shutDown() error {
	return errors.Join(e.runner.StopAndWait(), e.keeper.Close())
}

// offerRecovery asks about work that a crashed editor left, and calls otherwise
// unless some is recovered.
func (e *editor) offerRecovery(otherwise func()) {
	orphan, err := recovery.Find(e.recoveryDir)
	if err != nil {
		e.warn("Some unsaved work cannot be recovered: " + err.Error())
	}
	if orphan == nil {
		otherwise()
		return
	}
	e.dialogs.Ask("Recover unsaved work?",
		controls.Paragraph(appName+" ended with unsaved changes to "+orphan.Name+", last made on "+orphan.Time.Local().Format("2 January at 15:04")+"."),
		modal.Answer{Label: "Later", Do: func() { e.try(orphan.Release()); otherwise() }},
		modal.Answer{Label: "Discard", Do: func() { e.try(orphan.Discard()); e.offerRecovery(otherwise) }},
		modal.Answer{Label: "Recover", Do: func() {
			e.show(orphan.Project, source{name: orphan.Name})
			e.doc.MarkSaved(nil)
			if e.keeper.Wait() { // so that there is a copy at every moment
				e.try(orphan.Discard())
			} else {
				e.try(orphan.Release())
			}
		}})
}
