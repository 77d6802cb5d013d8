package gui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// panelPage has the device, what can be done on it, and the log.
type panelPage struct {
	editor  *editor
	content fyne.CanvasObject

	device, qualification *widget.Entry
	prepare, internalVPP  *widget.Check
	actions               []*widget.Button
	stop                  *widget.Button
	log                   *look.Sketch
}

func newPanelPage(e *editor) *panelPage {
	b := e.bench
	p := &panelPage{
		editor: e, device: widget.NewEntry(), qualification: widget.NewEntry(),
		prepare: widget.NewCheck("Paint the old picture first", nil), internalVPP: widget.NewCheck("The chip makes its own VPP", nil),
	}
	p.device.Text, p.device.OnChanged = b.device(), b.setDevice
	p.qualification.PlaceHolder = "optional: a report of otpflash qualify"
	p.log = look.NewSketch(200, 0, p.drawLog)
	p.stop = widget.NewButtonWithIcon("Stop", theme.MediaStopIcon(), func() { b.job.stop() })
	p.actions = []*widget.Button{
		{Text: "Try this range", Icon: theme.MediaPlayIcon(), Importance: widget.HighImportance, OnTapped: e.command(e.tryRange)},
		widget.NewButtonWithIcon("Read OTP…", theme.DownloadIcon(), e.command(e.readPanel)),
		widget.NewButtonWithIcon("Program OTP…", theme.UploadIcon(), e.command(e.programPanel)),
	}
	controls := container.NewVBox(
		form(widget.NewFormItem("Device", e.deviceChooser(p.device, p.device)),
			widget.NewFormItem("Qualification", container.NewBorder(nil, nil, nil,
				widget.NewButton("Browse…", func() { e.browse(p.qualification.SetText) }), p.qualification))),
		container.NewHBox(p.prepare, p.internalVPP),
		container.NewHBox(p.actions[0], p.actions[1], p.actions[2], p.stop),
		hint("Trying and reading leave the OTP alone. Programming cannot be undone, and has run on a simulator only."))
	p.content = container.NewBorder(nil, nil, container.NewVScroll(sized(500, 0, padded(6, 8, controls))), nil, p.log)
	return p
}

// deviceChooser puts the ways to fill it in beside an entry for a device.
func (e *editor) deviceChooser(shown fyne.CanvasObject, entry *widget.Entry) fyne.CanvasObject {
	return container.NewBorder(nil, nil, nil, container.NewHBox(
		widget.NewButton("New simulator", func() {
			if !e.bench.busy() {
				clear(e.bench.sims)
				entry.SetText(simulator)
				e.bench.setDevice(simulator)
				e.bench.record(lut.Note, "The simulator has a new, blank panel.")
			}
		}),
		widget.NewButton("Fixture…", func() { e.browse(entry.SetText) })), shown)
}

func (p *panelPage) refresh() {
	b := p.editor.bench
	for _, button := range p.actions {
		setEnabled(button, !b.busy())
	}
	setEnabled(p.stop, b.busy())
	setVisible(p.internalVPP, p.editor.doc.Chip().Family == chip.Solomon)
	if device := b.device(); device != strings.TrimSpace(p.device.Text) {
		p.device.SetText(device)
	}
	p.log.Refresh()
}

// drawLog shows the progress, then the log from its newest line.
func (p *panelPage) drawLog(pen *look.Pen) {
	b := p.editor.bench
	pen.Fill(look.Box{W: pen.W, H: pen.H}, pen.Surface)
	line := look.Box{X: 10, Y: 8, W: pen.W - 20, H: findingLine}
	if b.busy() {
		pen.Write(line, look.Small.Bold(), pen.Text, sentence(string(b.progress.Stage))+"…")
		bar := look.Box{X: line.X, Y: line.Y + 19, W: line.W, H: 6}
		pen.Round(bar, 3, pen.Raised, nil)
		bar.W *= float32(b.progress.Done)
		pen.Round(bar, 3, pen.Accent, nil)
		line.Y += 34
	} else if len(b.log) == 0 {
		pen.Write(line, look.Small, pen.Muted, "What happens at the panel is listed here.")
	}
	for _, entry := range slices.Backward(b.log) {
		if line.Y+line.H > pen.H {
			break
		}
		pen.Write(line, look.Small, pen.Muted, entry.at.Format("15:04:05"))
		drawBadge(pen, fyne.NewPos(line.X+52, line.Y+1), entry.severity)
		for _, text := range look.Small.Wrap(entry.text, line.W-74) {
			if line.Y+line.H <= pen.H {
				pen.Write(look.Box{X: line.X + 72, Y: line.Y, W: line.W - 70, H: line.H}, look.Small, pen.Text, text)
			}
			line.Y += line.H
		}
		line.Y += 4
	}
}

// tryRange refreshes the panel with what the timeline plays, mutes included.
func (e *editor) tryRange() {
	b := e.bench
	trial := otp.Trial{Project: e.doc.Played(), Range: e.doc.Selection().Range, Turn: b.turn, Prepare: e.work.panel.prepare.Checked}
	muted := ""
	for t, table := range e.doc.Range().Tables {
		for state := range table.States {
			if e.doc.Muted(t, state) {
				muted = " with muted states"
			}
		}
	}
	b.start("Trying", trial.Project.Chip, func(j *job) error {
		timing, err := j.panel.Try(j.ctx, trial)
		if err != nil {
			return err
		}
		var severity lut.Severity
		if !timing.Fits {
			severity = lut.Warning
		}
		j.show(func() { b.turn++ })
		j.record(severity, fmt.Sprintf("Tried%s on %s, %v", muted, j.where(), timing))
		if timing.Note != "" {
			j.record(lut.Warning, timing.Note)
		}
		return nil
	})
}

func (e *editor) readPanel() {
	chips, selected := chip.All(), 0
	for i, c := range chips {
		if e.doc != nil && c.ID == e.doc.Chip().ID {
			chips[i], selected = e.doc.Chip(), i // which may have a layout of the user's
		}
	}
	choice, device := widget.NewSelect(chipTitles(chips), nil), e.newPrompt(e.bench.device())
	choice.SetSelectedIndex(selected)
	e.ask("Read a panel's OTP",
		container.NewVBox(form(widget.NewFormItem("Device", e.deviceChooser(device, &device.Entry)), widget.NewFormItem("Chip", choice)),
			hint("A device is sim, sim:STATE or a fixture file. What is read opens as a new project.")),
		cancel, answer{label: "Read", do: func() {
			e.bench.setDevice(device.Text)
			e.bench.start("Reading", chips[choice.SelectedIndex()], e.readOTP)
		}})
}

func (e *editor) readOTP(j *job) error {
	held, err := j.panel.Read(j.ctx)
	if err != nil {
		return err
	}
	j.record("", fmt.Sprintf("Read %s: %v", j.where(), held))
	where := j.where()
	return j.whenFree(func() { e.openContents(where, held, "", nil) })
}

// openContents opens what was read from a panel, as work that is not saved yet.
func (e *editor) openContents(where string, held *otp.Contents, mode chip.Mode, bank *int) {
	p, notes, err := held.Project(mode, bank)
	switch {
	case errors.Is(err, codec.ErrBlank) && bank == nil:
		e.tell("The OTP is blank", sentence(where)+" holds no waveform.")
	case err != nil:
		e.fail("Cannot open the OTP", fmt.Errorf("%w; otpflash read saves the bytes as they are", err))
	default:
		e.confirmDiscard(func() {
			e.show(p, source{
				name: p.Chip.ID + " panel", notes: append(notes, held.ChecksumNotes()...),
				reread: func(mode chip.Mode, bank *int) { e.openContents(where, held, mode, bank) },
			})
			e.doc.MarkSaved(nil)
		})
	}
}
