package gui

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/lutfile"
)

func (e *editor) export() {
	e.settleMutes(func() {
		var titles, extensions []string
		for _, format := range lutfile.Formats()[1:] {
			if format.Image && !e.doc.Chip().Can.Read {
				continue
			}
			for _, extension := range format.Extensions {
				titles, extensions = append(titles, format.Name+" ("+extension+")"), append(extensions, extension)
			}
		}
		name := e.newDestination(extensions[0])
		formats := widget.NewSelect(titles, func(title string) { name.setExtension(extensions[slices.Index(titles, title)]) })
		formats.SetSelectedIndex(0)
		name.name.OnChanged = func(string) { // a typed extension decides, so the list follows it
			if i := slices.Index(extensions, strings.ToLower(filepath.Ext(name.path()))); i >= 0 {
				formats.Selected = titles[i]
				formats.Refresh()
			}
		}
		selected := e.doc.Selection().Range
		only := widget.NewCheck(fmt.Sprintf("Only range %d (%s)", selected, look.Bounds(e.doc.Range())), nil)
		options := func() (o lutfile.SaveOptions) {
			if only.Checked {
				o.Range = &selected
			}
			return o
		}
		items := slices.Concat([]*widget.FormItem{widget.NewFormItem("Format", formats)}, name.items(), []*widget.FormItem{widget.NewFormItem("", only)})
		e.dialogs.Ask("Export", controls.Form(items...), modal.Cancel, modal.Answer{
			Label: "Export",
			Check: func() error {
				_, _, err := lutfile.Encode(filepath.Base(name.path()), e.doc.Project(), options())
				if errors.Is(err, lutfile.ErrNeedRange) {
					err = fmt.Errorf("this format holds one range: tick \"Only range %d\"", selected)
				}
				return errors.Join(name.check(), err)
			},
			Do: func() { e.confirmReplace(name.path(), func() { e.writeExport(name.path(), options()) }) },
		}).Focus(name.name)
	})
}

func (e *editor) writeExport(path string, o lutfile.SaveOptions) {
	notes, err := lutfile.Save(path, e.doc.Project(), o)
	if err != nil {
		e.dialogs.Fail("Not exported", err)
		return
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
