package panelpage

import (
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// Read asks for a device and a chip, and hands what its OTP holds to open.
func (r *Runner) Read(current *chip.Chip, open func(where string, held *otp.Contents)) {
	chips, selected := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return !c.Can.Read }), 0
	for i, c := range chips {
		if current != nil && c.ID == current.ID {
			chips[i], selected = current, i // which may have a layout of the user's
		}
	}
	choice, form := r.Dialogs.NewSelect(words.Texts(chips, look.ChipTitle), nil), r.newDeviceForm()
	choice.SetSelectedIndex(selected)
	form.Add(widget.NewLabel("Chip"))
	form.Add(choice)
	dialog := r.Dialogs.Ask("Read a panel's OTP",
		container.NewVBox(form.Container, controls.Hint("A device is sim, sim:STATE, serial:PORT or a fixture file. What is read opens as a new project.")),
		modal.Cancel, modal.Answer{Label: "Read", Do: func() {
			r.setAddress(form.address())
			r.start("Reading", chips[choice.SelectedIndex()], false, func(j *job) error {
				held, err := j.read()
				if err != nil {
					return err
				}
				return j.whenFree(func() { open(j.where, held) })
			})
		}})
	form.onChanged = dialog.Fit // the board's row comes and goes
}

func (j *job) read() (*otp.Contents, error) {
	held, err := j.panel.Read(j.ctx)
	if err == nil {
		j.record("", fmt.Sprintf("Read %s: %v", j.where, held))
	}
	return held, err
}

func hasFactoryWaveform(c *chip.Chip) bool { return c.Can.Read || otp.CheckReadLoaded(c) == nil }

// ReadFactory hands the panel's own waveform to compare, with a name for it. A Solomon chip
// gives the one that it loads for the selected range, which needs no map of its OTP.
func (p *Page) ReadFactory(compare func(own *lut.Project, name string)) {
	project, like := p.doc.Project(), p.doc.Range()
	p.runner.start("Reading", project.Chip, false, func(j *job) (err error) {
		var own *lut.Project
		name := "factory"
		if otp.CheckReadLoaded(project.Chip) == nil {
			t := like.Typical() / chip.Degree * chip.Degree
			own, err = j.readLoaded(t, like)
			name = fmt.Sprintf("factory at %v", t)
		} else {
			own, err = j.readProject()
		}
		if err != nil {
			return err
		}
		if own.Panel = project.Panel; j.fixture.Simulated() {
			name = "simulated " + name
		}
		return j.whenFree(func() { compare(own, name) })
	})
}

func (j *job) readProject() (*lut.Project, error) {
	held, err := j.read()
	if err != nil {
		return nil, err
	}
	own, notes, err := held.Project("", nil)
	if errors.Is(err, codec.ErrBlank) {
		return nil, fmt.Errorf("the OTP of %s is blank, so there is nothing to compare with", j.where)
	}
	for _, note := range notes {
		j.record(lut.Note, look.Sentence(note))
	}
	return own, err
}

// readLoaded takes the mode from a range, and the gate count, which the chip does not store.
func (j *job) readLoaded(t chip.Temperature, like *lut.Range) (*lut.Project, error) {
	c := j.panel.Chip
	regs, err := j.panel.ReadLoaded(j.ctx, t, like.Mode)
	if err != nil {
		return nil, err
	}
	loaded, _, err := codec.DecodeRegisters(c, like.Mode, regs)
	if err != nil {
		return nil, err
	}
	if c.LineTimed() && like.Gates > 0 {
		loaded.SetGates(c, like.Gates)
	}
	j.record("", fmt.Sprintf("Read the %s waveform that %s loads at %v.", like.Mode, j.where, t))
	own := lut.NewProject(c, nil)
	own.Ranges = []lut.Range{loaded}
	return own, nil
}
