package gui

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/exports"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile"
)

func (e *editor) export() {
	e.settleMutes(func() {
		x := exports.Export{Project: e.doc.Project(), Title: e.source.name, Range: e.doc.Selection().Range}
		groups := exports.Groups(e.doc.Chip())
		name, preview := e.newDestination(groups[0].Formats[0].Extension), container.NewVScroll(container.NewStack())
		kinds, formats := e.dialogs.NewSelect(words.Texts(groups, func(g exports.Group) string { return g.Title }), nil), e.dialogs.NewSelect(nil, nil)
		var shown exports.Format
		showPreview := func() {
			preview.Content, preview.Offset.Y = x.Preview(name.Path(), modal.WideBody, e.post), 0
			preview.Refresh()
		}
		name.Name.OnChanged = func(string) { // the extension decides, so the lists follow it
			if g, f, found := exports.Find(groups, name.Path()); found && groups[g].Formats[f] != shown {
				shown = groups[g].Formats[f]
				kinds.Selected, formats.Selected, formats.Options = groups[g].Title, shown.String(), words.Texts(groups[g].Formats, exports.Format.String)
				kinds.Refresh()
				formats.Refresh()
				showPreview()
			}
		}
		propose := func(group, format int) {
			name.Propose(groups[group].Formats[format].Extension, func(path string) bool { return e.source.disk.Has(path) || e.isCode(path) })
			name.Name.OnChanged("")
		}
		kinds.OnChanged = func(string) { propose(kinds.SelectedIndex(), 0) }
		formats.OnChanged = func(string) { propose(kinds.SelectedIndex(), formats.SelectedIndex()) }
		propose(0, 0)
		only := e.dialogs.NewCheck(fmt.Sprintf("Only range %d (%s)", x.Range, look.Bounds(e.doc.Range())), func(on bool) { x.Only = on; showPreview() })
		items := slices.Concat([]*widget.FormItem{widget.NewFormItem("As", container.NewGridWithRows(1, kinds, formats, only))}, name.Items())
		var data []byte
		var notes []string
		m := e.dialogs.Ask("Export", container.NewVBox(controls.Form(items...), controls.Caption("PREVIEW"), controls.Sized(0, 320, preview)), modal.Cancel, modal.Answer{
			Label: "Export",
			Check: func() (err error) {
				if err := name.Check(); err != nil {
					return err
				}
				if e.isCode(name.Path()) {
					return fmt.Errorf("an export would destroy the code in %s: give another name. File > Write back changes only the waveform of the opened driver", filepath.Base(name.Path()))
				}
				data, notes, err = x.Encode(name.Path())
				return err
			},
			Do: func() { e.confirmReplace(name.Path(), func() { e.writeExport(name.Path(), data, notes) }) },
		})
		m.Widen(nil)
		m.Focus(name.Name)
	})
}

// isCode reports whether a file is part of the opened driver, or is any other that we did not write.
func (e *editor) isCode(path string) bool {
	return e.source.driver != nil && e.source.driver.files.Has(path) || lutfile.IsDriver(path)
}

func (e *editor) writeExport(path string, data []byte, notes []string) {
	if err := atomicfile.WriteBytes(path, data); err != nil {
		e.dialogs.Fail("Not exported", err)
		return
	}
	if e.source.disk.Has(path) { // which is no other program's change
		e.source.seen = e.source.seen.Now()
	}
	e.say("Exported " + path)
	if len(notes) > 0 {
		e.dialogs.Tell("Exported "+filepath.Base(path), notes...)
	}
}

func (e *editor) copyAsC() {
	e.settleMutes(func() {
		selected := e.doc.Selection().Range
		text, notes, err := lutfile.Encode("waveform.h", e.doc.Project(), lutfile.SaveOptions{Range: &selected})
		if err != nil {
			e.dialogs.Fail("Not copied", err)
			return
		}
		e.app.Clipboard().SetContent(string(text))
		e.say(strings.Join(append([]string{fmt.Sprintf("Copied range %d as C", selected)}, notes...), "; "))
	})
}
