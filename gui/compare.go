package gui

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/gui/internal/rangetable"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// comparison is what the document is compared with. The zero value is nothing.
type comparison struct {
	index *int         // a range of the document
	file  *lut.Project // or another project
	name  string       // of that one
}

// other finds what a range is compared with. Of another project it is the range in the
// same place, or else the one that would serve its temperature.
func (c comparison) other(doc *document.Document, of int) *document.Other {
	switch p, own := doc.Played(), &doc.Project().Ranges[of]; {
	case c.index != nil && *c.index < len(p.Ranges):
		name := fmt.Sprintf("range %d", *c.index)
		return &document.Other{Chip: p.Chip, Panel: p.Panel, Range: &p.Ranges[*c.index], Name: name, Title: name}
	case c.file != nil:
		index, theirs := of, c.file.Ranges
		if of >= len(theirs) || theirs[of].Mode != own.Mode || theirs[of].Above != own.Above || theirs[of].UpTo != own.UpTo {
			index, _ = c.file.RangeAt(own.Typical(), own.Mode) // or else its first
		}
		return &document.Other{Chip: c.file.Chip, Panel: c.file.Panel, Range: &theirs[index], Name: c.name, Title: fmt.Sprintf("%s, range %d", c.name, index)}
	}
	return nil
}

func (e *editor) setComparison(c comparison) {
	v := e.views
	if v.compared = c; c.file != nil { // so that Compare offers it again
		v.keep(c)
	}
	e.changed()
	v.split.Refresh() // the lanes need more height, or less
	e.leaveField()
	if v.other != nil && v.other.Range.Mode != e.doc.Range().Mode {
		e.warn(look.Sentence(v.other.Title) + " has another mode, so only the VCOM tables can be compared.")
	}
}

// keep lists a project among those to compare with, in place of one of the same name.
func (v *views) keep(c comparison) {
	if i := v.keptAs(c.name); i >= 0 {
		v.kept[i] = c
	} else {
		v.kept = append(v.kept, c)
	}
}

func (v *views) keptAs(name string) int {
	return slices.IndexFunc(v.kept, func(c comparison) bool { return c.name == name })
}

func (e *editor) compareWithFile(path string) {
	e.readFile(path, lutfile.LoadOptions{}, func(file opened) {
		e.setComparison(comparison{file: file.Project, name: filepath.Base(path)})
	})
}

func (e *editor) snapshot() {
	prompt := e.dialogs.NewPrompt(fmt.Sprintf("snapshot %d", len(e.views.kept)))
	e.dialogs.Ask("Take a snapshot", container.NewVBox(controls.Form(widget.NewFormItem("Name", prompt)),
		controls.Hint("Compare offers it until this document is closed. It is not saved.")),
		modal.Cancel, modal.Answer{Label: "Take", Do: e.leaveField, Check: func() error {
			name := strings.TrimSpace(prompt.Text)
			if name == "" || e.views.keptAs(name) >= 0 {
				return errors.New("give it a name that no other snapshot has")
			}
			e.views.keep(comparison{file: e.doc.Played(), name: name})
			e.say("Compare now offers " + name)
			return nil
		}}).Focus(prompt)
}

func (e *editor) compare() {
	choices, titles := slices.Clone(e.views.kept), []string{}
	for _, c := range choices {
		titles = append(titles, c.name)
	}
	for i, r := range e.doc.Project().Ranges {
		choices, titles = append(choices, comparison{index: &i}), append(titles, fmt.Sprintf("Range %d: %s, %s", i, look.Bounds(&r), r.Mode))
	}
	with := e.dialogs.NewSelect(titles, nil)
	with.SetSelectedIndex(max(e.views.keptAs(e.views.compared.name), 0))
	table := rangetable.New(e.doc, func(index int) *document.Other { return choices[with.SelectedIndex()].other(e.doc, index) })
	with.OnChanged = func(string) { table.Refresh() }
	e.dialogs.Ask("Compare", container.NewVBox(controls.Form(widget.NewFormItem("With", with)),
		controls.Hint("It gets a lane under each table of the same name, and the cells that differ are marked. Below, its values are in brackets where they differ."), table),
		modal.Cancel,
		modal.Answer{Label: "Take a snapshot…", Do: e.snapshot},
		modal.Answer{Label: "With nothing", Do: func() { e.setComparison(comparison{}) }},
		modal.Answer{Label: "With a file…", Do: func() { e.browse(e.compareWithFile) }},
		modal.Answer{Label: "Compare", Do: func() { e.setComparison(choices[with.SelectedIndex()]) }}).Widen(nil)
}

func (e *editor) showRanges() {
	table := rangetable.New(e.doc, func(index int) *document.Other { return e.views.compared.other(e.doc, index) })
	title := "All ranges"
	if e.views.other != nil {
		title += " (in brackets: " + e.views.other.Name + ")"
	}
	e.dialogs.Ask(title, table, modal.Answer{Label: "OK"}).Widen(nil)
}
