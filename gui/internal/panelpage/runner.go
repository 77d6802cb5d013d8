package panelpage

import (
	"context"
	"errors"
	"fmt"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"fyne.io/fyne/v2"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

const simulator, deviceKey = "sim", "device"

// Host is what a runner asks of the window.
type Host struct {
	Dialogs     *modal.Stack
	Preferences fyne.Preferences
	Post        func(func()) // crosses from a job to the window's goroutine
	Status      func(lut.Severity, string)
	Browse      func(chosen func(path string))
	IfFree      func(func()) func() // wraps an action to run only outside dialogs and drags, with typed text put in
	Shown       func() *lut.Project // what the window plays, typed text included; nil if some is refused
	OnChange    func()
}

// Runner runs one job at a time on a panel, in the background. It outlives documents.
// Its fields belong to the window's goroutine.
type Runner struct {
	Host
	gone chan struct{} // closed once there is no window to post to

	job        *job
	progress   otp.Progress
	log        []logLine
	turn       int                   // trials so far on this panel
	Simulators map[string]*sim.Panel // by chip, so that what was burnt can be read back
}

type logLine struct {
	at       time.Time
	severity lut.Severity
	text     string
}

// NewRunner returns a runner with no job.
func NewRunner(host Host) *Runner {
	return &Runner{Host: host, gone: make(chan struct{}), Simulators: map[string]*sim.Panel{}}
}

// Busy reports whether a job is running.
func (r *Runner) Busy() bool { return r.job != nil }

// Stop asks the running job to end at its next safe point.
func (r *Runner) Stop() { r.job.stop() }

func (r *Runner) device() string {
	return strings.TrimSpace(r.Preferences.StringWithFallback(deviceKey, simulator))
}

func (r *Runner) setDevice(device string) {
	r.Preferences.SetString(deviceKey, device)
	r.turn = 0
}

// record adds to the log, and to the status bar.
func (r *Runner) record(severity lut.Severity, text string) {
	text = look.InWindow(text)
	r.log = append(r.log, logLine{time.Now(), severity, text})
	r.Status(severity, text)
	r.OnChange()
}

// job is the background half of a runner. It touches the window only through show.
type job struct {
	runner *Runner
	ctx    context.Context
	stop   context.CancelFunc
	done   chan struct{}
	err    error // once done is closed
	device string

	fixture *fixture.Fixture
	panel   *otp.Device
}

// start opens the device for a chip, and runs work on it.
func (r *Runner) start(title string, c *chip.Chip, work func(*job) error) {
	if r.Busy() {
		r.Status(lut.Warning, "The panel is in use: wait for it to finish, or stop it.")
		return
	}
	j := &job{runner: r, done: make(chan struct{}), device: r.device()}
	options := fixture.Options{ManualVPP: func(on bool) error { return j.switchVPP(c, on) }}
	if j.device == simulator {
		if options.Panel = r.Simulators[c.ID]; options.Panel == nil {
			options.Panel, _ = sim.New(c) // if it fails, so does opening the fixture
			r.Simulators[c.ID] = options.Panel
		}
	}
	// A closed terminal must not end the process with VPP on. Fyne sees to the other signals.
	j.ctx, j.stop = signal.NotifyContext(context.Background(), syscall.SIGHUP)
	r.job, r.progress = j, otp.Progress{Stage: otp.StageIdentify}
	r.OnChange()
	go func() {
		defer close(j.done)
		defer j.stop()
		j.err = j.run(c, options, work)
		j.show(func() { r.finish(title, j.err) })
	}()
}

func (j *job) run(c *chip.Chip, options fixture.Options, work func(*job) error) (err error) {
	if j.fixture, err = fixture.Open(j.device, c, options); err != nil {
		return err
	}
	known := len(j.fixture.Breaches())
	defer func() {
		for _, breach := range j.fixture.Breaches()[known:] {
			j.record(lut.Warning, "The simulator saw a breach of the protocol: "+breach)
		}
		if err := j.fixture.Close(); err != nil {
			j.record(lut.Warning, err.Error())
		}
	}()
	j.panel = &otp.Device{Bus: j.fixture, Chip: c, Progress: func(p otp.Progress) {
		j.show(func() {
			j.runner.progress = p
			j.runner.Status("", fmt.Sprintf("Panel: %s, %.0f %%", p.Stage, 100*p.Done))
			j.runner.OnChange()
		})
	}}
	return work(j)
}

func (r *Runner) finish(title string, err error) {
	r.job = nil
	failure, atPanel := errors.AsType[*otp.Error](err)
	switch {
	case err == nil:
		r.OnChange()
	case atPanel && !failure.Unchanged():
		r.record(lut.Error, "Set the panel aside: "+err.Error())
		r.Dialogs.Fail("Set this panel aside", err)
	case errors.Is(err, otp.ErrDeclined), atPanel && failure.Cause == otp.CauseInterrupted:
		r.record(lut.Note, title+" stopped. The OTP is unchanged.")
	case errors.Is(err, errEdited), atPanel && failure.Outcome == otp.Refused:
		r.record(lut.Error, title+" was refused: "+err.Error())
	default:
		r.record(lut.Error, title+" failed: "+err.Error())
		r.Dialogs.Fail(title+" failed", err)
	}
}

// StopAndWait ends the job at its next safe point, and returns its error.
func (r *Runner) StopAndWait() error {
	close(r.gone)
	j := r.job
	if j == nil {
		return nil
	}
	j.stop()
	<-j.done
	return j.err
}

func (j *job) show(update func()) {
	select {
	case <-j.runner.gone:
	default:
		j.runner.Post(update)
	}
}

func (j *job) record(severity lut.Severity, text string) {
	j.show(func() { j.runner.record(severity, text) })
}

// where names the panel, so that a simulated result is never taken for a real one.
func (j *job) where() string {
	if j.fixture.Simulated() {
		return "the simulated panel"
	}
	return "the panel on " + j.device
}

// whenFree waits until the user is in no dialog, menu or drag, and has what was typed
// put in. Then it runs update, which may thus replace or rely on the document.
func (j *job) whenFree(update func()) error {
	const pause = 50 * time.Millisecond
	ran := make(chan bool, 1)
	for {
		j.show(func() {
			free := false
			if j.ctx.Err() == nil {
				j.runner.IfFree(func() { free = true; update() })()
			}
			ran <- free
		})
		select {
		case done := <-ran:
			if done {
				return nil
			}
			time.Sleep(pause)
		case <-j.ctx.Done():
			return otp.ErrDeclined
		}
	}
}

// await opens a dialog and waits for its yes or no. It gives up, and closes the
// dialog, when ctx ends or the window goes.
func (j *job) await(ctx context.Context, open func(reply func(yes bool)) *modal.Dialog) (yes bool) {
	replies := make(chan bool, 1)
	var dialog *modal.Dialog
	j.show(func() { dialog = open(func(yes bool) { replies <- yes }) })
	select {
	case yes = <-replies:
	case <-ctx.Done():
		j.show(func() { dialog.Close() })
	case <-j.runner.gone:
	}
	return yes
}

// switchVPP has the user switch VPP, for a fixture that has no pin for it.
func (j *job) switchVPP(c *chip.Chip, on bool) error {
	const patience = 5 * time.Minute
	dialogs, parent := j.runner.Dialogs, j.ctx
	if !on { // stopping the burn must not skip this question
		parent = context.WithoutCancel(parent)
	}
	ctx, stop := context.WithTimeout(parent, patience)
	defer stop()
	done := j.await(ctx, func(reply func(bool)) *modal.Dialog {
		yes, no := func() { reply(true) }, func() { reply(false) }
		if on {
			return dialogs.Ask("Apply VPP", controls.Paragraph(fmt.Sprintf("This fixture cannot switch VPP. Apply %v to the panel's VPP pin now.", c.OTP.VPP)),
				modal.Answer{Label: "Cancel", Do: no}, modal.Answer{Label: "VPP is on", Dangerous: true, Do: yes})
		}
		return dialogs.Ask("Remove VPP", controls.Paragraph("Take the programming voltage off the panel now."),
			modal.Answer{Label: "I cannot", Do: no}, modal.Answer{Label: "VPP is off", Dangerous: true, Do: yes})
	})
	switch {
	case done:
		return nil
	case on:
		return otp.ErrDeclined
	}
	return errors.New("no one confirmed that VPP is off: remove it now")
}
