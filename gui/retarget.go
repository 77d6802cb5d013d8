package gui

import (
	"errors"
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
		to := e.dialogs.NewSelect(titles, func(title string) { panels.limitTo(chips[slices.Index(titles, title)]) })
		to.SetSelectedIndex(0)
		selected := e.doc.Selection().Range
		only := e.dialogs.NewCheck(fmt.Sprintf("Move range %d (%s) alone", selected, look.Bounds(e.doc.Range())), nil)
		controls.SetVisible(only, len(e.doc.Project().Ranges) > 1)
		var moved *lut.Retargeted
		e.dialogs.Ask("Retarget from "+e.doc.Chip().Name,
			container.NewVBox(controls.Form(append([]*widget.FormItem{widget.NewFormItem("To", to)}, panels.items()...)...), only,
				controls.Hint("Volts and times carry over, never codes. If the chip cannot hold them exactly, you see every deviation first. "+
					"The panel is optional, unless the chip's frame rate follows from its gates.")),
			modal.Cancel, modal.Answer{
				Label: "Retarget",
				Check: func() (err error) {
					if err := panels.check(); err != nil && panels.search.Text != "" {
						return err
					}
					if only.Checked {
						moved, err = retargetAlone(e.doc.Project(), selected, chips[to.SelectedIndex()], panels.panel())
					} else {
						moved, err = e.doc.Project().Retarget(chips[to.SelectedIndex()], panels.panel())
					}
					return err
				},
				Do: func() { e.acceptRetarget(moved) },
			}).Focus(panels.search)
	})
}

// retargetAlone moves one range, and names it in what it reports by the number that the user sees.
func retargetAlone(p *lut.Project, index int, to *chip.Chip, panel *chip.Panel) (*lut.Retargeted, error) {
	moved, err := alone(p, index).Retarget(to, panel)
	if fault, is := errors.AsType[lut.Fault](err); is && fault.Place.Range != lut.None {
		fault.Place.Range = index
		return nil, fault
	} else if err != nil {
		return nil, err
	}
	for i := range moved.Deviations {
		if at := &moved.Deviations[i].Place; at.Range != lut.None {
			at.Range = index
		}
	}
	return moved, nil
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
