package gui

import (
	"fmt"
	"image/color"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/timeline"
	"github.com/lutstudio/lutstudio/lut"
)

// roomTemperature picks the range that a document opens at.
const roomTemperature = 23 * chip.Degree

// workbench is the views of an open document.
type workbench struct {
	editor  *editor
	content fyne.CanvasObject

	undo, redo *widget.Button
	sensor     *widget.Entry
	chosen     *look.Sketch // the range that the sensor's temperature picks
	strip      *strip
	legend     *look.Sketch
	linked     *widget.Check
	timeline   *timeline.Timeline
	compared   comparison
	sidebar    *sidebar

	tabs       *tabBar
	stateTools *fyne.Container
	tableName  *look.Sketch
	grid       *grid
	registers  *registerView
	otpMap     *otpMap
	settings   *settingsForm
	panel      *panelPage
}

func newWorkbench(e *editor) *workbench {
	w := &workbench{
		editor: e, strip: newStrip(e), timeline: timeline.New(e.doc), sidebar: newSidebar(e),
		grid: newGrid(e), registers: newRegisterView(e), otpMap: newOTPMap(e), settings: newSettingsForm(e), panel: newPanelPage(e),
	}
	w.timeline.OnPress = e.leaveField
	w.timeline.OnError = func(err error) { e.try(err) }
	w.tabs = newTabBar(w.tabSelected,
		tab{w.grid.content, w.grid.refresh}, tab{w.registers.scroll, w.registers.refresh}, tab{w.otpMap.scroll, w.otpMap.refresh},
		tab{w.settings.content, w.settings.refresh}, tab{w.panel.content, w.panel.refresh})

	split := container.NewVSplit(
		container.New(tight{}, w.timelineBar(), widget.NewSeparator(), w.timeline),
		container.New(tight{}, w.tabLine(), widget.NewSeparator(), sized(0, 120, w.tabs.pages)))
	const tabsAndDivider, spareRows = 40, 2
	states := e.doc.Chip().Tables[chip.BWR][0].Capacity
	pages := float32(tabsAndDivider + gridHeader + (states+spareRows)*gridRow)
	main := container.New(tight{}, w.toolbar(), w.strip, widget.NewSeparator(), container.New(&startingSplit{split, pages, split.Offset}, split))
	side := container.New(layout.NewCustomPaddedHBoxLayout(0), widget.NewSeparator(), w.sidebar.content)
	w.content = container.New(layout.NewBorderLayout(nil, nil, nil, side), side,
		container.New(layout.NewCustomPaddedLayout(0, 0, 0, -theme.Padding()), main))
	return w
}

func (w *workbench) toolbar() fyne.CanvasObject {
	e := w.editor
	w.undo = flatButton("Undo", theme.ContentUndoIcon(), e.undo)
	w.redo = flatButton("Redo", theme.ContentRedoIcon(), e.redo)
	w.chosen = look.NewSketch(120, 0, w.drawChosen)
	w.sensor = &widget.Entry{Text: roomTemperature.Number(), OnChanged: func(string) { w.sensorChanged() }, OnSubmitted: func(string) {
		if index, found := w.sensorRange(); found {
			e.doc.SelectRange(index)
		}
	}}
	w.strip.sensor = new(roomTemperature)
	return padded(3, 5, container.NewHBox(
		flatButton("Open", theme.FolderOpenIcon(), e.command(e.chooseFile)),
		flatButton("Save", theme.DocumentSaveIcon(), e.command(func() { e.save(func() {}) })),
		w.undo, w.redo, padded(4, 4, widget.NewSeparator()), caption("RANGES"),
		flatButton("Add", nil, e.edit((*document.Document).AddRange)),
		flatButton("Split…", nil, e.command(e.splitRange)),
		flatButton("Duplicate", nil, e.edit((*document.Document).DuplicateRange)),
		flatButton("Delete", nil, e.edit((*document.Document).DeleteRange)),
		flatButton("Derive…", nil, e.command(e.derive)),
		layout.NewSpacer(), caption("SENSOR, °C"), sized(56, 0, w.sensor), w.chosen))
}

func (w *workbench) sensorChanged() {
	w.strip.sensor = nil
	if t, err := chip.ParseTemperature(w.sensor.Text); err == nil {
		w.strip.sensor = &t
	}
	w.strip.Refresh()
	w.chosen.Refresh()
}

// sensorRange is the range that the chip would load, in the selected range's mode.
func (w *workbench) sensorRange() (index int, found bool) {
	doc := w.editor.doc
	if w.strip.sensor == nil {
		return 0, false
	}
	return doc.Project().RangeAt(*w.strip.sensor, doc.Range().Mode)
}

func (w *workbench) drawChosen(p *look.Pen) {
	text, ink := "picks no range", p.Warning
	switch index, found := w.sensorRange(); {
	case strings.TrimSpace(w.sensor.Text) == "":
		text, ink = "picks which range?", p.Muted
	case w.strip.sensor == nil:
		text, ink = "is not a temperature", p.Error
	case found:
		text, ink = fmt.Sprintf("picks range %d", index), p.Accent
	}
	if doc := w.editor.doc; w.strip.sensor != nil && !document.Adjoining(doc.Chip()) {
		text += " in " + string(doc.Range().Mode)
	}
	p.Write(look.Box{X: 3, W: p.W - 3, H: p.H}, look.Small, ink, text)
}

func (w *workbench) timelineBar() fyne.CanvasObject {
	e := w.editor
	w.legend = look.NewSketch(0, 0, w.drawLegend)
	w.linked = widget.NewCheck("Link timing", func(linked bool) {
		e.doc.SetLinked(linked)
		e.leaveField()
	})
	tools := container.NewHBox(w.linked,
		flatButton("Compare…", nil, e.command(e.compare)), caption("ZOOM"),
		flatButton("", theme.ZoomOutIcon(), func() { w.timeline.Zoom(0.5) }),
		flatButton("", theme.ZoomInIcon(), func() { w.timeline.Zoom(2) }),
		flatButton("Fit", nil, w.timeline.Fit))
	return padded(1, 5, container.NewBorder(nil, nil, nil, tools, w.legend))
}

func (w *workbench) drawLegend(p *look.Pen) {
	r := w.editor.doc.Range()
	x := float32(5)
	key := func(ink color.RGBA, height float32, text string) {
		if x+40 < p.W {
			p.Round(look.Box{X: x, Y: (p.H - height) / 2, W: 11, H: height}, 2, ink, nil)
			x += p.Write(look.Box{X: x + 16, W: p.W - x - 16, H: p.H}, look.Small, p.Text, text) + 30
		}
	}
	for _, level := range []lut.Level{lut.VSH, lut.VSL, lut.VSHR} {
		key(p.Level(level), 11, look.Level(w.editor.doc.Chip(), r, level))
	}
	key(p.Charge, 2, "running charge")
	if overlay, name := w.compared.overlay(w.editor.doc); overlay != nil {
		if look.Assumes(overlay.Chip, overlay.Range) {
			name += " (assumed)"
		}
		key(p.Text, 2, "dashed: "+name)
	}
}

func (w *workbench) tabLine() fyne.CanvasObject {
	e := w.editor
	w.tableName = look.NewSketch(0, 0, func(p *look.Pen) {
		p.Write(look.Box{W: p.W - 5, H: p.H}, look.Caption.Right(), p.Muted, "TABLE "+strings.ToUpper(string(e.doc.Table().Name)))
	})
	w.stateTools = container.NewBorder(nil, nil, nil, container.NewHBox(
		flatButton("Insert", theme.ContentAddIcon(), e.edit((*document.Document).InsertState)),
		flatButton("Remove", theme.DeleteIcon(), e.edit((*document.Document).DeleteStates)),
		flatButton("Earlier", theme.MoveUpIcon(), e.edit(moveStates(-1))), flatButton("Later", theme.MoveDownIcon(), e.edit(moveStates(1))),
		flatButton("Copy", theme.ContentCopyIcon(), e.command(func() { e.copyStates() })),
		flatButton("Paste", theme.ContentPasteIcon(), e.command(e.pasteStates))), w.tableName)
	return container.NewBorder(nil, nil, w.tabs, nil, padded(1, 5, w.stateTools))
}

func (w *workbench) tabSelected() {
	setVisible(w.stateTools, w.tabs.selected == statesTab)
	w.editor.leaveField()
}

func (w *workbench) refresh() {
	doc := w.editor.doc
	setEnabled(w.undo, doc.CanUndo())
	setEnabled(w.redo, doc.CanRedo())
	setChecked(w.linked, doc.Linked())
	setEnabled(w.linked, !doc.Chip().States.SharedTiming)
	overlay, _ := w.compared.overlay(doc)
	w.timeline.Update(overlay)
	w.strip.refresh()
	w.sidebar.refresh()
	w.tabs.tabs[w.tabs.selected].refresh()
	for _, sketch := range []*look.Sketch{w.chosen, w.legend, w.tableName} {
		sketch.Refresh()
	}
}

// goTo shows the place of a finding, with the keyboard on its field.
func (w *workbench) goTo(at lut.Place) {
	e := w.editor
	e.leaveField()
	e.doc.GoTo(at)
	_, isOption := e.doc.Chip().Option(at.Field)
	switch field := w.sidebar.fields[at.Field]; {
	case at.Table != "":
		w.tabs.choose(statesTab)
	case at.Range != lut.None && field != nil && !field.Disabled():
		e.window.Canvas().Focus(field)
	case at.Range == lut.None && at.Field != "", isOption:
		w.settings.show(at.Field)
	}
}
