package gui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

func (e *editor) retarget() {
	e.settleMutes(func() {
		// A line-timed chip has other rates on another panel, so that is a move too.
		chips := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return c.ID == e.doc.Chip().ID && !c.LineTimed() })
		titles, panels := words.Texts(chips, look.ChipTitle), e.newPanelChoice(nil)
		to := widget.NewSelect(titles, func(title string) { panels.limitTo(chips[slices.Index(titles, title)]) })
		to.SetSelectedIndex(0)
		var moved *lut.Retargeted
		e.dialogs.Ask("Retarget from "+e.doc.Chip().Name,
			container.NewVBox(controls.Form(append([]*widget.FormItem{widget.NewFormItem("To", to)}, panels.items()...)...),
				controls.Hint("Volts and times carry over, never codes. If the chip cannot hold them exactly, you see every deviation first. "+
					"The panel is optional, unless the chip's frame rate follows from its gates.")),
			modal.Cancel, modal.Answer{
				Label: "Retarget",
				Check: func() (err error) {
					if err := panels.check(); err != nil && panels.search.Text != "" {
						return err
					}
					moved, err = e.doc.Project().Retarget(chips[to.SelectedIndex()], panels.panel())
					return err
				},
				Do: func() { e.acceptRetarget(moved) },
			}).Focus(panels.search)
	})
}

func (e *editor) acceptRetarget(moved *lut.Retargeted) {
	accept := func() { e.replace("retarget to "+moved.Project.Chip.Name, moved.Project, moved.Notes) }
	if len(moved.Deviations) == 0 {
		accept()
		return
	}
	lines := words.Texts(moved.Deviations, lut.Deviation.String)
	e.dialogs.Ask(fmt.Sprintf("Not exact on %s: %s", moved.Project.Chip.Name, words.Count(len(lines), "deviation")), controls.Paragraph(strings.Join(lines, "\n")),
		modal.Cancel, modal.Answer{Label: "Retarget anyway", Dangerous: true, Do: accept}).Widen(nil)
}
