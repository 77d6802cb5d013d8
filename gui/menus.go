package gui

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/version"
	"github.com/lutstudio/lutstudio/lutfile"
)

func withControl(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

func withControlShift(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift}
}

func withAlt(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierAlt}
}

func (e *editor) item(label string, shortcut fyne.Shortcut, action func()) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: e.command(action)}
}

// documentItem is an item that needs an open document.
func (e *editor) documentItem(label string, shortcut fyne.Shortcut, action func()) *fyne.MenuItem {
	if e.doc == nil {
		return &fyne.MenuItem{Label: label, Shortcut: shortcut, Disabled: true}
	}
	return e.item(label, shortcut, action)
}

// needingOTP disables an item while the open chip has no known OTP. The Panel tab says why.
func (e *editor) needingOTP(item *fyne.MenuItem) *fyne.MenuItem {
	if e.doc != nil && !e.doc.Chip().Can.Read {
		item.Disabled, item.Action = true, nil
	}
	return item
}

// viewItem is a documentItem that only changes what is in view.
func (e *editor) viewItem(label string, shortcut fyne.Shortcut, action func()) *fyne.MenuItem {
	item := e.documentItem(label, shortcut, action)
	if !item.Disabled {
		item.Action = e.looking(action)
	}
	return item
}

func (e *editor) editItem(label string, shortcut fyne.Shortcut, change func(*document.Document) error) *fyne.MenuItem {
	return e.documentItem(label, shortcut, e.edit(change))
}

// textItem is an item whose shortcut belongs to the entry that has the keyboard, if one
// has. Fyne offers a shortcut to the menus first, so it has to be handed back.
func (e *editor) textItem(label string, shortcut fyne.Shortcut, action func()) *fyne.MenuItem {
	item := e.documentItem(label, shortcut, action)
	forDocument := item.Action
	item.Action = func() {
		if entry, ok := e.window.Canvas().Focused().(fyne.Shortcutable); ok {
			entry.TypedShortcut(shortcut)
		} else if forDocument != nil {
			forDocument()
		}
	}
	return item
}

// historyItem is undo or redo. In a dialog they are its entry's.
func (e *editor) historyItem(label string, shortcut fyne.Shortcut, action func()) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Disabled: e.doc == nil, Action: func() {
		if canvas := e.window.Canvas(); e.doc != nil && canvas.Overlays().Top() == nil {
			action()
		} else if entry, ok := canvas.Focused().(fyne.Shortcutable); ok {
			entry.TypedShortcut(shortcut)
		}
	}}
}

func submenu(label string, items ...*fyne.MenuItem) *fyne.MenuItem {
	if len(items) == 0 {
		return &fyne.MenuItem{Label: label, Disabled: true}
	}
	return &fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu(label, items...)}
}

func (e *editor) menus() *fyne.MainMenu {
	return fyne.NewMainMenu(e.fileMenu(), e.editMenu(), e.rangeMenu(), e.viewMenu(),
		fyne.NewMenu("Panel",
			e.needingOTP(e.item("Read OTP…", nil, e.readPanel)),
			e.documentItem("Try this range", withControl(fyne.KeyT), e.tryRange),
			e.documentItem("Sweep this range…", nil, e.sweepRange),
			e.needingOTP(e.documentItem("Program OTP…", nil, e.programPanel))),
		fyne.NewMenu("Help", fyne.NewMenuItem("Keys", e.looking(e.showKeys)), fyne.NewMenuItem("About", e.looking(e.showAbout))))
}

func (e *editor) fileMenu() *fyne.Menu {
	var recent, starters []*fyne.MenuItem
	for _, path := range e.recent() {
		recent = append(recent, e.item(path, nil, func() { e.openFile(path, lutfile.LoadOptions{}) }))
	}
	for _, panel := range examples.Panels() {
		starters = append(starters, e.item(panel.Name, nil, func() { e.openExample(panel) }))
	}
	return fyne.NewMenu("File",
		e.item("New…", withControl(fyne.KeyN), e.newProject),
		e.item("Open…", withControl(fyne.KeyO), e.chooseFile),
		submenu("Open recent", recent...), submenu("Open example", starters...),
		e.documentItem("Read again in another mode or bank…", nil, e.readAgain),
		e.item("Paste driver source…", withControlShift(fyne.KeyV), e.pasteSource),
		fyne.NewMenuItemSeparator(),
		e.documentItem("Save", withControl(fyne.KeyS), func() { e.save(func() {}) }),
		e.documentItem("Save as…", withControlShift(fyne.KeyS), func() { e.saveAs(func() {}) }),
		e.documentItem("Write back to the driver…", nil, func() { e.writeBack(func() {}) }),
		e.documentItem("Revert…", nil, e.revert),
		e.documentItem("Export…", withControl(fyne.KeyE), e.export),
		e.documentItem("Import an edited table…", nil, func() { e.settleMutes(func() { e.browse(e.importTable) }) }),
		e.documentItem("Retarget to another chip…", nil, e.retarget),
		fyne.NewMenuItemSeparator(),
		e.documentItem("Close", withControl(fyne.KeyW), func() { e.confirmDiscard(func() { e.show(nil, source{}) }) }),
		&fyne.MenuItem{Label: "Quit", Shortcut: withControl(fyne.KeyQ), Action: e.quit, IsQuit: true})
}

func (e *editor) editMenu() *fyne.Menu {
	clipboard := e.app.Clipboard()
	return fyne.NewMenu("Edit",
		e.historyItem("Undo", &fyne.ShortcutUndo{}, e.undo),
		e.historyItem("Redo", &fyne.ShortcutRedo{}, e.redo),
		fyne.NewMenuItemSeparator(),
		e.textItem("Cut", &fyne.ShortcutCut{Clipboard: clipboard}, e.cutStates),
		e.textItem("Copy", &fyne.ShortcutCopy{Clipboard: clipboard}, func() { e.copyStates() }),
		e.textItem("Paste", &fyne.ShortcutPaste{Clipboard: clipboard}, e.pasteStates),
		e.textItem("Select all", &fyne.ShortcutSelectAll{}, e.selectAllStates),
		e.documentItem("Copy range as C", withControlShift(fyne.KeyC), e.copyAsC),
		fyne.NewMenuItemSeparator(),
		e.editItem("Insert state", withControl(fyne.KeyI), (*document.Document).InsertState),
		e.editItem("Duplicate states", withControl(fyne.KeyD), (*document.Document).DuplicateStates),
		e.editItem("Remove states", withControl(fyne.KeyR), (*document.Document).DeleteStates),
		e.editItem("Move states earlier", withAlt(fyne.KeyUp), moveStates(-1)),
		e.editItem("Move states later", withAlt(fyne.KeyDown), moveStates(1)),
		e.editItem("Mute or unmute states", withControl(fyne.KeyM), (*document.Document).ToggleMute),
		e.editItem("Unmute all", nil, (*document.Document).UnmuteAll),
		e.documentItem("Link or unlink timing", withControl(fyne.KeyL), func() { e.doc.SetLinked(!e.doc.Linked()) }))
}

func (e *editor) rangeMenu() *fyne.Menu {
	step := func(by int) func() { return func() { e.doc.SelectRange(e.doc.Selection().Range + by) } }
	move := func(by int) func(*document.Document) error {
		return func(d *document.Document) error { return d.MoveRange(by) }
	}
	return fyne.NewMenu("Range",
		e.viewItem("Previous", withControl(fyne.KeyPageUp), step(-1)),
		e.viewItem("Next", withControl(fyne.KeyPageDown), step(1)),
		e.viewItem("All ranges…", nil, e.showRanges),
		fyne.NewMenuItemSeparator(),
		e.editItem("Add", nil, (*document.Document).AddRange),
		e.documentItem("Split…", nil, e.splitRange),
		e.editItem("Duplicate", nil, (*document.Document).DuplicateRange),
		e.editItem("Delete", nil, (*document.Document).DeleteRange),
		e.editItem("Move to an earlier slot", nil, move(-1)),
		e.editItem("Move to a later slot", nil, move(1)),
		fyne.NewMenuItemSeparator(),
		e.documentItem("Balance", withControl(fyne.KeyB), e.balance),
		e.documentItem("Balance all ranges", withControlShift(fyne.KeyB), e.balanceAll),
		e.documentItem("Derive the others from this one…", nil, e.derive))
}

func (e *editor) viewMenu() *fyne.Menu {
	menu := fyne.NewMenu("View")
	for i, title := range tabTitles {
		menu.Items = append(menu.Items, e.viewItem(title, withControl(fyne.KeyName(strconv.Itoa(i+1))), func() { e.views.tabs.choose(i) }))
	}
	var themes []*fyne.MenuItem
	for _, choice := range []look.Theme{look.System, look.Light, look.Dark} {
		item := fyne.NewMenuItem(string(choice), e.looking(func() {
			e.app.Preferences().SetString(themeKey, string(choice))
			e.app.Settings().SetTheme(choice)
			e.window.SetMainMenu(e.menus())
		}))
		item.Checked = e.app.Settings().Theme() == choice
		themes = append(themes, item)
	}
	menu.Items = append(menu.Items, fyne.NewMenuItemSeparator(),
		e.viewItem("Zoom in", withControl(fyne.KeyEqual), func() { e.views.timeline.Zoom(2) }),
		e.viewItem("Zoom out", withControl(fyne.KeyMinus), func() { e.views.timeline.Zoom(0.5) }),
		e.viewItem("Zoom to fit", withControl(fyne.Key0), func() { e.views.timeline.Fit() }),
		e.viewItem("All tables or one", withControl(fyne.KeyG), func() { e.views.states.ToggleAll() }),
		e.documentItem("Compare…", withControl(fyne.KeyK), e.compare),
		e.documentItem("Take a snapshot…", withControlShift(fyne.KeyK), e.snapshot),
		fyne.NewMenuItemSeparator(),
		e.viewItem("Play or pause the preview", withControl(fyne.KeyP), func() { e.views.preview.Toggle() }),
		e.viewItem("Hide or show the preview", nil, func() { e.views.togglePreview() }),
		fyne.NewMenuItemSeparator(), submenu("Theme", themes...))
	return menu
}

// keys has those that the menus do not show.
var keys = [][2]string{
	{"Arrows, Tab, Home, End", "Move in the state table; with Shift, or by dragging, select several cells"},
	{"Page Up, Page Down", "The table before or after this one"},
	{"A number, then Enter", "Set the cell, also as 0x20 or 62*2; Escape drops what was typed"},
	{"h, l, r, g or f, then Enter", "Set a level: VSH, VSL, VSHR, ground or float"},
	{"+, -, Space", "Step a count, a level or a flag"},
	{"Insert, Delete", "Add a state after the selection; clear the selected cells"},
	{"Up, Down in a voltage or rate", "The next value that the chip can hold"},
	{"An empty voltage or rate", "Leave it to the panel"},
	{"Drag an edge", "Change a frame count, or a boundary between ranges"},
	{"Drag a phase up or down", "Change its level; a second click lists the levels"},
	{"Scroll; drag sideways", "Zoom and pan the timeline"},
	{"Drag along the ruler", "Measure a time; a click there takes the cursors away"},
}

func (e *editor) showKeys() {
	const line, column = 24, 204
	table := look.NewSketch(0, float32(len(keys))*line, func(p *look.Pen) {
		for i, key := range keys {
			p.Write(look.Box{X: 5, Y: float32(i) * line, W: column, H: line}, look.Body.Bold(), p.Text, key[0])
			p.Write(look.Box{X: 5 + column, Y: float32(i) * line, W: p.W - column, H: line}, look.Body, p.Text, key[1])
		}
	})
	e.dialogs.Ask("Keys and mouse", container.NewVBox(table, controls.Hint("The menus show the other shortcuts.")), modal.Answer{Label: "OK"})
}

func (e *editor) showAbout() {
	e.dialogs.Tell(appName+" "+version.String(), "An editor for e-paper waveforms.", "",
		"Its burn sequences follow the datasheets and have run on a simulator only. The swatches and the preview are an estimate, not a measurement.")
}
