package gui

import (
	"fmt"
	"path/filepath"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/gui/internal/timeline"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// comparison is what is drawn over the timeline. The zero value draws nothing.
type comparison struct {
	index *int         // a range of the document
	file  *lut.Project // or another project
	name  string       // of that one
}

// overlay finds the range to draw, and names it. Of another project it is the range
// that would serve the selected one's temperature.
func (c comparison) overlay(doc *document.Document) (*timeline.Overlay, string) {
	switch p := doc.Played(); {
	case c.index != nil && *c.index < len(p.Ranges):
		return &timeline.Overlay{Chip: p.Chip, Range: &p.Ranges[*c.index]}, fmt.Sprintf("range %d", *c.index)
	case c.file != nil:
		index, _ := c.file.RangeAt(doc.Range().Typical(), doc.Range().Mode) // or else its first
		return &timeline.Overlay{Chip: c.file.Chip, Range: &c.file.Ranges[index]}, fmt.Sprintf("range %d of %s", index, c.name)
	}
	return nil, ""
}

func (e *editor) setComparison(c comparison) {
	e.views.compared = c
	e.changed()
	if overlay, name := c.overlay(e.doc); overlay != nil && overlay.Range.Mode != e.doc.Range().Mode {
		e.warn(look.Sentence(name) + " has another mode, so only the VCOM tables can be compared.")
	}
}

func (e *editor) compareWithFile(path string) {
	e.readFile(path, lutfile.LoadOptions{}, func(file opened) {
		e.setComparison(comparison{file: file.Project, name: filepath.Base(path)})
	})
}

func (e *editor) compare() {
	var titles []string
	for i, r := range e.doc.Project().Ranges {
		titles = append(titles, fmt.Sprintf("Range %d: %s, %s", i, look.Bounds(&r), r.Mode))
	}
	ranges := widget.NewSelect(titles, nil)
	ranges.SetSelectedIndex(min(max(e.doc.Selection().Range-1, 1-e.doc.Selection().Range), len(titles)-1)) // a neighbour
	e.dialogs.Ask("Compare", container.NewVBox(controls.Form(widget.NewFormItem("Overlay", ranges)),
		controls.Hint("It is drawn dashed over each table of the same name. Of a file, the range for the same temperature is drawn.")),
		modal.Cancel,
		modal.Answer{Label: "No overlay", Do: func() { e.setComparison(comparison{}) }},
		modal.Answer{Label: "A file…", Do: func() { e.browse(e.compareWithFile) }},
		modal.Answer{Label: "Overlay", Do: func() { e.setComparison(comparison{index: new(ranges.SelectedIndex())}) }})
}
