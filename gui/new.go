package gui

import (
	"slices"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/lut"
)

func (e *editor) openExample(panel *chip.Panel) {
	p, err := examples.Load(panel.ID)
	if err != nil {
		e.fail("Cannot open the example", err)
		return
	}
	e.adopt(p, source{name: panel.ID + " example", notes: []string{untried}})
}

const untried = "This waveform is a balanced starting point. It has not been tried on glass."

func (e *editor) newProject() {
	panels := chip.Panels()
	var names []string
	for _, panel := range panels {
		names = append(names, panel.Name)
	}
	chips, kinds := widget.NewSelect(nil, nil), widget.NewSelect(nil, nil)
	var panel *chip.Panel
	choice := widget.NewSelect(names, func(name string) {
		panel = panels[slices.Index(names, name)]
		chips.Options, kinds.Options = []string{panel.Chip.Name}, nil
		for _, other := range panel.OtherChips {
			chips.Options = append(chips.Options, other.Name)
		}
		for _, kind := range lut.Kinds(panel) {
			kinds.Options = append(kinds.Options, string(kind))
		}
		chips.SetSelectedIndex(0)
		kinds.SetSelectedIndex(0)
	})
	choice.SetSelectedIndex(0)
	var p *lut.Project
	e.ask("New project",
		container.NewVBox(form(widget.NewFormItem("Panel", choice), widget.NewFormItem("Chip", chips), widget.NewFormItem("Update", kinds)),
			hint("It starts with one balanced range. Tune that, then derive the others.")),
		cancel, answer{
			label: "Create",
			check: func() (err error) {
				c := append([]*chip.Chip{panel.Chip}, panel.OtherChips...)[chips.SelectedIndex()]
				p, err = lut.Starter(panel, c, lut.Kind(kinds.Selected))
				return err
			},
			do: func() { e.adopt(p, source{name: panel.ID + " " + kinds.Selected, notes: []string{untried}}) },
		})
}
