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
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/words"
)

// panelChoice is a list of panels, and a search that narrows it.
type panelChoice struct {
	search *modal.Prompt
	list   *modal.Select
	chip   *chip.Chip // that the panels must take; nil for any
	found  []*chip.Panel
}

func (e *editor) newPanelChoice(c *chip.Chip) *panelChoice {
	choice := &panelChoice{search: e.dialogs.NewPrompt(""), list: e.dialogs.NewSelect(nil, nil)}
	choice.search.PlaceHolder, choice.search.OnChanged = "a name, a size or a chip: 2in13, 7.5 red, 128x296", choice.narrow
	choice.limitTo(c)
	return choice
}

func (c *panelChoice) items() []*widget.FormItem {
	return []*widget.FormItem{widget.NewFormItem("Search", c.search), widget.NewFormItem("Panel", c.list)}
}

func (c *panelChoice) limitTo(only *chip.Chip) {
	c.chip = only
	c.narrow(c.search.Text)
}

// narrow picks a panel only where the search leaves no doubt, as its gates decide every time.
func (c *panelChoice) narrow(query string) {
	c.found = slices.DeleteFunc(chip.SearchPanels(query), func(p *chip.Panel) bool { return c.chip != nil && !p.Takes(c.chip) })
	c.list.Options = words.Texts(c.found, func(p *chip.Panel) string {
		return fmt.Sprintf("%s · %d × %d · %s", p.Name, p.Width, p.Height, p.Chip.Name)
	})
	c.list.PlaceHolder = words.Count(len(c.found), "panel") + " to pick from"
	c.list.ClearSelected()
	named, _ := chip.PanelByID(query) // nil for what is no name
	if i := slices.Index(c.found, named); i >= 0 {
		c.list.SetSelectedIndex(i)
	} else if len(c.found) == 1 && strings.TrimSpace(query) != "" {
		c.list.SetSelectedIndex(0)
	}
}

// panel is the one that is picked, or nil.
func (c *panelChoice) panel() *chip.Panel {
	if i := c.list.SelectedIndex(); i >= 0 {
		return c.found[i]
	}
	return nil
}

func (c *panelChoice) check() error {
	switch {
	case len(c.found) == 0 && c.chip != nil:
		return fmt.Errorf("no panel with %s matches: search for fewer words", c.chip.Name)
	case len(c.found) == 0:
		return errors.New("no panel matches: search for fewer words")
	case c.panel() == nil:
		return errors.New("pick a panel from the list")
	}
	return nil
}

// askPanel is for a waveform that has no times until its gate count is known.
func (e *editor) askPanel() {
	c := e.doc.Chip()
	choice := e.newPanelChoice(c)
	e.dialogs.Ask("Which panel?",
		container.NewVBox(controls.Paragraph("The frame rate of "+c.Name+" follows from the panel's gate count, which this waveform does not give. Until it is known, lengths are in frames."),
			controls.Form(choice.items()...), controls.Hint("For a panel that is not listed, type its count into the Gates field.")),
		modal.Answer{Label: "Not now"}, modal.Answer{
			Label: "Use this panel", Check: choice.check, Do: func() { e.try(e.doc.SetPanel(choice.panel().ID)) },
		}).Focus(choice.search)
}
