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
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/otpview"
	"github.com/lutstudio/lutstudio/gui/internal/panelpage"
	"github.com/lutstudio/lutstudio/gui/internal/previewpane"
	"github.com/lutstudio/lutstudio/gui/internal/rangestrip"
	"github.com/lutstudio/lutstudio/gui/internal/registerview"
	"github.com/lutstudio/lutstudio/gui/internal/statetable"
	"github.com/lutstudio/lutstudio/gui/internal/timeline"
	"github.com/lutstudio/lutstudio/lut"
)

// views is all that shows an open document.
type views struct {
	editor  *editor
	content fyne.CanvasObject

	undo, redo *widget.Button
	sensor     *widget.Entry
	chosen     *look.Sketch // the range that the sensor's temperature picks
	strip      *rangestrip.Strip
	legend     *look.Sketch
	linked     *widget.Check
	timeline   *timeline.Timeline
	preview    *previewpane.Pane
	split      *container.Split
	compared   comparison
	other      *document.Other // what it gives for the selected range
	kept       []comparison    // the document as opened, snapshots and files
	sidebar    *sidebar

	tabs       *tabBar
	stateTools *fyne.Container
	tableName  *look.Sketch
	states     *statetable.Table
	registers  *registerview.View
	otpMap     *otpview.Map
	settings   *settingsForm
	panel      *panelpage.Page
}

func newViews(e *editor) *views {
	v := &views{
		editor: e, strip: rangestrip.New(e.doc), timeline: timeline.New(e.doc), sidebar: newSidebar(e),
		registers: registerview.New(e.doc), otpMap: otpview.New(e.doc), settings: newSettingsForm(e),
		panel: e.newPanelPage(),
	}
	v.states = statetable.New(e.doc, e.typing, statetable.Host{
		Try: e.try, Edit: e.edit, OnPress: e.leaveField, OnHelp: e.showKeys, OnReveal: func() { v.tabs.choose(statesTab) },
	})
	v.strip.OnPress, v.strip.Try, v.strip.Say = e.leaveField, e.try, e.say
	v.preview = previewpane.New(e.doc, previewpane.Host{Seek: v.timeline.Seek, OnPress: e.leaveField, Edit: e.edit, Browse: e.browse, Fail: e.dialogs.Fail})
	v.timeline.OnPress, v.timeline.Try, v.timeline.OnTime = e.leaveField, e.try, v.preview.Show
	v.kept = []comparison{{file: e.doc.Project(), name: "as opened"}}
	v.tabs = newTabBar(v.tabSelected,
		tab{v.states.Content, v.states.Update}, tab{v.registers.Scroll, v.registers.Update}, tab{v.otpMap.Scroll, v.otpMap.Update},
		tab{v.settings.content, v.settings.refresh}, tab{v.panel.Content, v.panel.Update})

	v.split = container.NewVSplit(
		controls.Tight(v.timelineBar(), widget.NewSeparator(), v.preview.Beside(v.timeline)),
		controls.Tight(v.tabLine(), widget.NewSeparator(), controls.Sized(0, 120, v.tabs.pages)))
	const tabsAndDivider, spareRows = 40, 2
	states := 0
	for _, shape := range e.doc.Chip().Tables[e.doc.Range().Mode] {
		states = max(states, shape.Capacity)
	}
	pages := float32(tabsAndDivider + statetable.HeaderHeight + (states+spareRows)*statetable.RowHeight)
	main := controls.Tight(v.toolbar(), v.strip, widget.NewSeparator(), container.New(&startingSplit{v.split, pages, v.split.Offset}, v.split))
	side := container.New(layout.NewCustomPaddedHBoxLayout(0), widget.NewSeparator(), v.sidebar.content)
	v.content = container.New(layout.NewBorderLayout(nil, nil, nil, side), side,
		container.New(layout.NewCustomPaddedLayout(0, 0, 0, -theme.Padding()), main))
	return v
}

func (v *views) toolbar() fyne.CanvasObject {
	e := v.editor
	v.undo = controls.FlatButton("Undo", theme.ContentUndoIcon(), e.undo)
	v.redo = controls.FlatButton("Redo", theme.ContentRedoIcon(), e.redo)
	v.chosen = look.NewSketch(120, 0, v.drawChosen)
	v.sensor = &widget.Entry{Text: chip.RoomTemperature.Number(), OnChanged: func(string) { v.sensorChanged() }, OnSubmitted: func(string) {
		if index, found := v.sensorRange(); found {
			e.doc.SelectRange(index)
		}
	}}
	v.strip.Sensor = new(chip.RoomTemperature)
	return controls.Padded(3, 5, container.NewHBox(
		controls.FlatButton("Open", theme.FolderOpenIcon(), e.command(e.chooseFile)),
		controls.FlatButton("Save", theme.DocumentSaveIcon(), e.command(func() { e.save(func() {}) })),
		v.undo, v.redo, controls.Padded(4, 4, widget.NewSeparator()), controls.Caption("RANGES"),
		controls.FlatButton("Add", nil, e.edit((*document.Document).AddRange)),
		controls.FlatButton("Split…", nil, e.command(e.splitRange)),
		controls.FlatButton("Duplicate", nil, e.edit((*document.Document).DuplicateRange)),
		controls.FlatButton("Delete", nil, e.edit((*document.Document).DeleteRange)),
		controls.FlatButton("Derive…", nil, e.command(e.derive)),
		layout.NewSpacer(), controls.Caption("SENSOR, °C"), controls.Sized(56, 0, v.sensor), v.chosen))
}

func (v *views) sensorChanged() {
	v.strip.Sensor = nil
	if t, err := chip.ParseTemperature(v.sensor.Text); err == nil {
		v.strip.Sensor = &t
	}
	v.strip.Refresh()
	v.chosen.Refresh()
}

// sensorRange is the range that the chip would load, in the selected range's mode.
func (v *views) sensorRange() (index int, found bool) {
	doc := v.editor.doc
	if v.strip.Sensor == nil {
		return 0, false
	}
	return doc.Project().RangeAt(*v.strip.Sensor, doc.Range().Mode)
}

func (v *views) drawChosen(p *look.Pen) {
	text, ink := "picks no range", p.Warning
	switch index, found := v.sensorRange(); {
	case strings.TrimSpace(v.sensor.Text) == "":
		text, ink = "picks which range?", p.Muted
	case v.strip.Sensor == nil:
		text, ink = "is not a temperature", p.Error
	case found:
		text, ink = fmt.Sprintf("picks range %d", index), p.Accent
	}
	if doc := v.editor.doc; v.strip.Sensor != nil && !document.Adjoining(doc.Chip()) && len(doc.Chip().Modes()) > 1 {
		text += " in " + string(doc.Range().Mode)
	}
	p.Write(look.Box{X: 3, W: p.W - 3, H: p.H}, look.Small, ink, text)
}

func (v *views) timelineBar() fyne.CanvasObject {
	e := v.editor
	v.legend = look.NewSketch(0, 0, v.drawLegend)
	v.linked = widget.NewCheck("Link timing", func(linked bool) {
		e.doc.SetLinked(linked)
		e.leaveField()
	})
	tools := container.NewHBox(v.linked,
		controls.FlatButton("Compare…", nil, e.command(e.compare)), controls.Caption("ZOOM"),
		controls.FlatButton("", theme.ZoomOutIcon(), func() { v.timeline.Zoom(0.5) }),
		controls.FlatButton("", theme.ZoomInIcon(), func() { v.timeline.Zoom(2) }),
		controls.FlatButton("Fit", nil, v.timeline.Fit))
	return controls.Padded(1, 5, container.NewBorder(nil, nil, nil, tools, v.legend))
}

func (v *views) drawLegend(p *look.Pen) {
	r := v.editor.doc.Range()
	x := float32(5)
	key := func(ink color.RGBA, height float32, text string) {
		if x+40 < p.W {
			p.Round(look.Box{X: x, Y: (p.H - height) / 2, W: 11, H: height}, 2, ink, nil)
			x += p.Write(look.Box{X: x + 16, W: p.W - x - 16, H: p.H}, look.Small, p.Text, text) + 30
		}
	}
	for _, level := range lut.LevelsOn(v.editor.doc.Chip(), chip.TableWhite) {
		if level != lut.Ground && level != lut.Float {
			key(p.Level(level), 11, look.Level(v.editor.doc.Chip(), r, level))
		}
	}
	key(p.Charge, 2, "running charge")
	if volts, shown := v.timeline.Swing(); shown {
		key(p.Pixel(), 11, fmt.Sprintf("source minus VCOM, within ±%g V", volts))
	}
	if v.other != nil {
		name := v.other.Title
		if look.Assumes(v.other.Chip, v.other.Range) {
			name += " (assumed)"
		}
		key(p.Line, 11, name)
	}
}

func (v *views) togglePreview() {
	controls.SetVisible(v.preview.Content, !v.preview.Content.Visible())
	v.editor.changed()
	v.split.Refresh()
}

func (v *views) tabLine() fyne.CanvasObject {
	e := v.editor
	v.tableName = look.NewSketch(0, 0, func(p *look.Pen) {
		p.Write(look.Box{W: p.W - 5, H: p.H}, look.Caption.Right(), p.Muted, "TABLE "+strings.ToUpper(string(e.doc.Table().Name)))
	})
	v.stateTools = container.NewBorder(nil, nil, nil, container.NewHBox(
		controls.FlatButton("Insert", theme.ContentAddIcon(), e.edit((*document.Document).InsertState)),
		controls.FlatButton("Remove", theme.DeleteIcon(), e.edit((*document.Document).DeleteStates)),
		controls.FlatButton("Earlier", theme.MoveUpIcon(), e.edit(moveStates(-1))), controls.FlatButton("Later", theme.MoveDownIcon(), e.edit(moveStates(1))),
		controls.FlatButton("Copy", theme.ContentCopyIcon(), e.command(func() { e.copyStates() })),
		controls.FlatButton("Paste", theme.ContentPasteIcon(), e.command(e.pasteStates))), v.tableName)
	return container.NewBorder(nil, nil, v.tabs, nil, controls.Padded(1, 5, v.stateTools))
}

func (v *views) tabSelected() {
	controls.SetVisible(v.stateTools, v.tabs.selected == statesTab)
	v.editor.leaveField()
}

func (v *views) refresh() {
	doc := v.editor.doc
	controls.SetEnabled(v.undo, doc.CanUndo())
	controls.SetEnabled(v.redo, doc.CanRedo())
	controls.SetChecked(v.linked, doc.Linked())
	controls.SetEnabled(v.linked, !doc.Chip().States.SharedTiming)
	v.other = v.compared.other(doc, doc.Selection().Range)
	v.states.Other = v.other
	v.preview.Update()
	v.timeline.Update(v.other)
	v.strip.Update(v.editor.findings)
	v.sidebar.refresh()
	v.tabs.tabs[v.tabs.selected].refresh()
	if v.tabs.selected != statesTab { // Fyne draws it even while it is hidden, and its rows must be the document's
		v.states.Update()
	}
	for _, sketch := range []*look.Sketch{v.chosen, v.legend, v.tableName} {
		sketch.Refresh()
	}
}

// goTo shows the place of a finding, with the keyboard on its field.
func (v *views) goTo(at lut.Place) {
	e := v.editor
	e.leaveField()
	e.doc.GoTo(at)
	_, isOption := e.doc.Chip().Option(at.Field)
	switch field := v.sidebar.fields[at.Field]; {
	case at.Table != "":
		v.tabs.choose(statesTab)
	case at.Range != lut.None && field != nil && !field.Disabled():
		e.window.Canvas().Focus(field)
	case at.Range == lut.None && at.Field != "", isOption:
		v.settings.show(at.Field)
	}
}

// startingSplit gives the pages under the timeline the height that they need and the
// timeline the rest, whatever the window's size, until the user moves the divider.
type startingSplit struct {
	split  *container.Split
	wanted float32 // the height of the pages
	offset float64 // as last set here
}

func (l *startingSplit) MinSize([]fyne.CanvasObject) fyne.Size { return l.split.MinSize() }

func (l *startingSplit) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	const least = 244 // for a table of seven states
	if l.split.Offset == l.offset && size.Height > least {
		l.offset = float64(1 - max(min(size.Height*0.38, l.wanted), least)/size.Height)
		l.split.Offset = l.offset
	}
	l.split.Resize(size)
}
