package gui

import (
	"fmt"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/curveview"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/typed"
	"github.com/lutstudio/lutstudio/lut"
)

func (e *editor) derive() {
	e.settleMutes(func() {
		p, r := e.doc.Project(), e.doc.Range()
		upTo, tuned := e.dialogs.NewPrompt("0, 10, 20, 30, 40"), e.dialogs.NewPrompt(r.Typical().Number())
		curve := e.dialogs.NewPrompt(lut.DefaultCurve(p.Chip, r).String())
		var derived *lut.Project
		var notes []string
		drawing := curveview.New()
		work := func() error {
			o, err := typed.DeriveOptions(typed.Field{Name: "boundaries", Text: upTo.Text},
				typed.Field{Name: "curve", Text: curve.Text}, typed.Field{Name: "tuned at", Text: tuned.Text})
			if o.From = e.doc.Selection().Range; err == nil {
				derived, notes, err = p.Derive(o)
			}
			if err != nil {
				drawing.Refuse(err)
			} else {
				drawing.Draw(r, o, derived)
			}
			return err
		}
		for _, prompt := range []*modal.Prompt{upTo, tuned, curve} {
			prompt.OnChanged = func(string) { _ = work() } // the drawing shows the error
		}
		upTo.OnChanged("")
		e.dialogs.Ask(fmt.Sprintf("Derive ranges from range %d", e.doc.Selection().Range),
			container.NewVBox(
				controls.Form(widget.NewFormItem("Boundaries, °C", upTo), widget.NewFormItem("Tuned at, °C", tuned), widget.NewFormItem("Curve", curve)), drawing,
				controls.Hint("The other ranges are replaced by this one, made longer or shorter along the curve: temperatures with the relative length at each. What is balanced stays so.")),
			modal.Cancel, modal.Answer{Label: "Derive", Check: work, Do: func() { e.replace("derive ranges", derived, notes) }}).Focus(upTo)
	})
}
