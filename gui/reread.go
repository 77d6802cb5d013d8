package gui

import (
	"strconv"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
)

// readAgain is the window's --mode and --bank, for an image, a panel or a driver whose
// bytes leave them open. The Mode field is no substitute: it moves tables about.
func (e *editor) readAgain() {
	const unsaid = "as found"
	from := e.source
	if from.reread == nil {
		e.complain("Only what was read from a panel, or from a file that is no project, can be read again.")
		return
	}
	modes, banks := widget.NewSelect([]string{unsaid, string(chip.BW), string(chip.BWR)}, nil), widget.NewSelect([]string{unsaid}, nil)
	items := []*widget.FormItem{widget.NewFormItem("Mode", modes)}
	if count := e.doc.Chip().OTP.Banks; count > 1 {
		for bank := range count {
			banks.Options = append(banks.Options, strconv.Itoa(bank))
		}
		items = append(items, widget.NewFormItem("Bank", banks))
	}
	modes.SetSelected(unsaid)
	banks.SetSelected(unsaid)
	e.ask("Read "+from.name+" again",
		container.NewVBox(form(items...), hint("The same bytes open as a new project. On Solomon chips, bw is display mode 2 and bwr is display mode 1.")),
		cancel, answer{label: "Read", do: func() {
			var mode chip.Mode
			var bank *int
			if modes.Selected != unsaid {
				mode = chip.Mode(modes.Selected)
			}
			if banks.Selected != unsaid {
				bank = new(banks.SelectedIndex() - 1)
			}
			from.reread(mode, bank)
		}})
}
