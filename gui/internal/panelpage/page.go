// Package panelpage tries, reads and programs a panel in the background, and is the page that shows it.
package panelpage

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// Page has the device, what can be done on it, and the log.
type Page struct {
	runner  *Runner
	doc     *document.Document
	Content fyne.CanvasObject

	device, qualification *widget.Entry
	prepare, internalVPP  *widget.Check
	actions               []*widget.Button
	stop                  *widget.Button
	log                   *look.Sketch
	forOTP                []fyne.CanvasObject // hidden on a chip that has no known one
	noOTP                 *widget.Label
	chip                  *chip.Chip // that the controls suit
}

// NewPage returns the page of a document. Its buttons run the window's commands, which lead to Try, Read and Program.
func (r *Runner) NewPage(doc *document.Document, try, read, program func()) *Page {
	p := &Page{
		runner: r, doc: doc, device: widget.NewEntry(), qualification: widget.NewEntry(),
		prepare: widget.NewCheck("Paint the old picture first", nil), internalVPP: widget.NewCheck("The chip makes its own VPP", nil),
	}
	p.device.Text, p.device.OnChanged = r.device(), r.setDevice
	p.qualification.PlaceHolder = "optional: a report of otpflash qualify"
	p.log = look.NewSketch(200, 0, p.drawLog)
	p.stop = widget.NewButtonWithIcon("Stop", theme.MediaStopIcon(), r.Stop)
	p.actions = []*widget.Button{
		{Text: "Try this range", Icon: theme.MediaPlayIcon(), Importance: widget.HighImportance, OnTapped: try},
		widget.NewButtonWithIcon("Read OTP…", theme.DownloadIcon(), read),
		widget.NewButtonWithIcon("Program OTP…", theme.UploadIcon(), program),
	}
	p.noOTP = controls.Paragraph("")
	title, report := widget.NewLabel("Qualification"), container.NewBorder(nil, nil, nil,
		widget.NewButton("Browse…", func() { r.Browse(p.qualification.SetText) }), p.qualification)
	hint := controls.Hint("Trying and reading leave the OTP alone. Programming cannot be undone, and has run on a simulator only.")
	p.forOTP = []fyne.CanvasObject{title, report, p.actions[1], p.actions[2], hint}
	inputs := container.NewVBox(
		container.New(layout.NewFormLayout(), widget.NewLabel("Device"), r.deviceChooser(p.device, p.device), title, report),
		container.NewHBox(p.prepare, p.internalVPP),
		container.NewHBox(p.actions[0], p.actions[1], p.actions[2], p.stop), hint, p.noOTP)
	p.Content = container.NewBorder(nil, nil, container.NewVScroll(controls.Sized(500, 0, controls.Padded(6, 8, inputs))), nil, p.log)
	return p
}

// deviceChooser puts the ways to fill it in beside an entry for a device.
func (r *Runner) deviceChooser(shown fyne.CanvasObject, entry *widget.Entry) fyne.CanvasObject {
	return container.NewBorder(nil, nil, nil, container.NewHBox(
		widget.NewButton("New simulator", func() {
			if !r.Busy() {
				clear(r.Simulators)
				entry.SetText(simulator)
				r.setDevice(simulator)
				r.record(lut.Note, "The simulator has a new, blank panel.")
			}
		}),
		widget.NewButton("Fixture…", func() { r.Browse(entry.SetText) })), shown)
}

// Update shows the runner's state.
func (p *Page) Update() {
	r := p.runner
	for _, button := range p.actions {
		controls.SetEnabled(button, !r.Busy())
	}
	controls.SetEnabled(p.stop, r.Busy())
	if c := p.doc.Chip(); c != p.chip {
		p.suit(c)
	}
	if device := r.device(); device != strings.TrimSpace(p.device.Text) {
		p.device.SetText(device)
	}
	p.log.Refresh()
}

// suit shows the controls for what a chip can do.
func (p *Page) suit(c *chip.Chip) {
	p.chip = c
	controls.SetVisible(p.internalVPP, c.Can.InternalVPP)
	for _, control := range p.forOTP {
		controls.SetVisible(control, c.Can.Read)
	}
	if controls.SetVisible(p.noOTP, !c.Can.Read); !c.Can.Read {
		p.noOTP.SetText(look.NoOTP(c))
	}
	p.Content.Refresh()
}

// drawLog shows the progress, then the log from its newest line.
func (p *Page) drawLog(pen *look.Pen) {
	r := p.runner
	pen.Fill(look.Box{W: pen.W, H: pen.H}, pen.Surface)
	line := look.Box{X: 10, Y: 8, W: pen.W - 20, H: 15}
	if r.Busy() {
		pen.Write(line, look.Small.Bold(), pen.Text, look.Sentence(string(r.progress.Stage))+"…")
		bar := look.Box{X: line.X, Y: line.Y + 19, W: line.W, H: 6}
		pen.Round(bar, 3, pen.Raised, nil)
		bar.W *= float32(r.progress.Done)
		pen.Round(bar, 3, pen.Accent, nil)
		line.Y += 34
	} else if len(r.log) == 0 {
		pen.Write(line, look.Small, pen.Muted, "What happens at the panel is listed here.")
	}
	for _, entry := range slices.Backward(r.log) {
		if line.Y+line.H > pen.H {
			break
		}
		pen.Write(line, look.Small, pen.Muted, entry.at.Format("15:04:05"))
		pen.Badge(line.X+52, line.Y+1, entry.severity)
		for _, text := range look.Small.Wrap(entry.text, line.W-74) {
			if line.Y+line.H <= pen.H {
				pen.Write(look.Box{X: line.X + 72, Y: line.Y, W: line.W - 70, H: line.H}, look.Small, pen.Text, text)
			}
			line.Y += line.H
		}
		line.Y += 4
	}
}

// Try refreshes the panel with what the timeline plays, mutes included.
func (p *Page) Try() {
	r := p.runner
	trial := otp.Trial{Project: p.doc.Played(), Range: p.doc.Selection().Range, Turn: r.turn, Prepare: p.prepare.Checked}
	muted := ""
	for t, table := range p.doc.Range().Tables {
		for state := range table.States {
			if p.doc.Muted(t, state) {
				muted = " with muted states"
			}
		}
	}
	r.start("Trying", trial.Project.Chip, func(j *job) error {
		timing, err := j.panel.Try(j.ctx, trial)
		if err != nil {
			return err
		}
		var severity lut.Severity
		if !timing.Fits {
			severity = lut.Warning
		}
		j.show(func() { r.turn++ })
		j.record(severity, fmt.Sprintf("Tried%s on %s, %v", muted, j.where(), timing))
		if timing.Note != "" {
			j.record(lut.Warning, timing.Note)
		}
		return nil
	})
}

// Read asks for a device and a chip, and hands what its OTP holds to open.
func (r *Runner) Read(current *chip.Chip, open func(where string, held *otp.Contents)) {
	chips, selected := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return !c.Can.Read }), 0
	for i, c := range chips {
		if current != nil && c.ID == current.ID {
			chips[i], selected = current, i // which may have a layout of the user's
		}
	}
	choice, device := widget.NewSelect(words.Texts(chips, look.ChipTitle), nil), r.Dialogs.NewPrompt(r.device())
	choice.SetSelectedIndex(selected)
	r.Dialogs.Ask("Read a panel's OTP",
		container.NewVBox(controls.Form(widget.NewFormItem("Device", r.deviceChooser(device, &device.Entry)), widget.NewFormItem("Chip", choice)),
			controls.Hint("A device is sim, sim:STATE or a fixture file. What is read opens as a new project.")),
		modal.Cancel, modal.Answer{Label: "Read", Do: func() {
			r.setDevice(device.Text)
			r.start("Reading", chips[choice.SelectedIndex()], func(j *job) error {
				held, err := j.panel.Read(j.ctx)
				if err != nil {
					return err
				}
				where := j.where()
				j.record("", fmt.Sprintf("Read %s: %v", where, held))
				return j.whenFree(func() { open(where, held) })
			})
		}})
}
