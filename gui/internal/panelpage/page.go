// Package panelpage tries, reads and programs a panel in the background, and is the page that shows it.
package panelpage

import (
	"image"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// Page has the device, what can be done on it, and the log.
type Page struct {
	runner  *Runner
	doc     *document.Document
	Content fyne.CanvasObject

	device                       *deviceForm
	qualification                *widget.Entry
	follow, prepare, internalVPP *widget.Check
	shows, factory, stop         *widget.Button
	actions                      []*widget.Button // disabled during a job
	log                          *look.Sketch
	forOTP                       fyne.CanvasObject // hidden on a chip that has no known one
	noOTP                        *widget.Label
	chip                         *chip.Chip // that the controls suit

	picture image.Image // nil for the test pattern
	vary    string      // as in the last sweep
}

// Commands are the window's, and lead to the page's methods of the same names.
type Commands struct{ Try, Sweep, ReadFactory, Read, Program func() }

// NewPage returns the page of a document.
func (r *Runner) NewPage(doc *document.Document, run Commands) *Page {
	p := &Page{
		runner: r, doc: doc, qualification: widget.NewEntry(), noOTP: controls.Paragraph(""), vary: "duration=50%..100%",
		prepare: widget.NewCheck("Paint the old picture first", nil), internalVPP: widget.NewCheck("The chip makes its own VPP", nil),
		factory: widget.NewButton("Compare with factory", run.ReadFactory), stop: widget.NewButtonWithIcon("Stop", theme.MediaStopIcon(), r.Stop),
	}
	p.device = r.newDeviceForm()
	p.device.onChanged = func() {
		r.setAddress(p.device.address())
		p.Content.Refresh()
	}
	p.follow, p.shows = widget.NewCheck("Try after every edit", p.setFollowing), controls.MenuButton(patternName, p.pictureChoices)
	p.qualification.PlaceHolder = "optional: a report of otpflash qualify"
	p.log = look.NewSketch(200, 0, p.drawLog)
	try := &widget.Button{Text: "Try this range", Icon: theme.MediaPlayIcon(), Importance: widget.HighImportance, OnTapped: run.Try}
	sweep := widget.NewButton("Sweep…", run.Sweep)
	read, program := widget.NewButtonWithIcon("Read OTP…", theme.DownloadIcon(), run.Read), widget.NewButtonWithIcon("Program OTP…", theme.UploadIcon(), run.Program)
	p.actions = []*widget.Button{try, sweep, p.factory, p.shows, read, program}
	p.forOTP = container.NewVBox(widget.NewSeparator(), container.NewHBox(read, program, p.internalVPP),
		container.NewBorder(nil, nil, widget.NewLabel("Qualification"), widget.NewButton("Browse…", func() { r.Browse(p.qualification.SetText) }), p.qualification),
		controls.Hint("Only programming changes the OTP. It cannot be undone, and has run on a simulator only."))
	inputs := container.NewVBox(p.device.Container,
		container.NewHBox(try, sweep, p.factory, p.stop), container.NewHBox(p.shows, p.follow, p.prepare), p.forOTP, p.noOTP)
	p.Content = container.NewBorder(nil, nil, container.NewVScroll(controls.Sized(500, 0, controls.Padded(6, 8, inputs))), nil, p.log)
	return p
}

// Update shows the runner's state.
func (p *Page) Update() {
	r := p.runner
	for _, button := range p.actions {
		controls.SetEnabled(button, !r.Busy())
	}
	controls.SetEnabled(p.stop, r.Busy())
	p.showFollowing()
	if c := p.doc.Chip(); c != p.chip {
		p.suit(c)
	}
	if at := r.address(); at != p.device.address() {
		p.device.show(at)
		p.Content.Refresh()
	}
	p.log.Refresh()
}

func (p *Page) showFollowing() { controls.SetChecked(p.follow, p.runner.following != nil) }

// suit shows the controls for what a chip can do.
func (p *Page) suit(c *chip.Chip) {
	p.chip = c
	controls.SetVisible(p.internalVPP, c.Can.InternalVPP)
	controls.SetVisible(p.factory, hasFactoryWaveform(c))
	controls.SetVisible(p.forOTP, c.Can.Read)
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
