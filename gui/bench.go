package gui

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
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

const simulator = "sim"

// bench runs one job at a time on a panel, in the background. It outlives documents.
// Its fields belong to the window's goroutine.
type bench struct {
	editor *editor
	// post crosses from a job to the window's goroutine.
	post func(func())
	gone chan struct{} // closed once there is no window to post to

	job      *job
	progress otp.Progress
	log      []logLine
	turn     int                   // trials so far on this panel
	sims     map[string]*sim.Panel // by chip, so that what was burnt can be read back
}

type logLine struct {
	at       time.Time
	severity lut.Severity
	text     string
}

func newBench(e *editor) *bench {
	return &bench{editor: e, post: fyne.Do, gone: make(chan struct{}), sims: map[string]*sim.Panel{}}
}

func (b *bench) busy() bool { return b.job != nil }

func (b *bench) device() string {
	return strings.TrimSpace(b.editor.app.Preferences().StringWithFallback(deviceKey, simulator))
}

func (b *bench) setDevice(device string) {
	b.editor.app.Preferences().SetString(deviceKey, device)
	b.turn = 0
}

// record adds to the log, and to the status bar.
func (b *bench) record(severity lut.Severity, text string) {
	text = inWindow(text)
	b.log = append(b.log, logLine{time.Now(), severity, text})
	b.editor.status.set(severity, text)
	b.refresh()
}

func (b *bench) refresh() {
	if work := b.editor.work; work != nil {
		work.panel.refresh()
	}
}

// job is the background half of a bench. It touches the window only through show.
type job struct {
	bench  *bench
	ctx    context.Context
	stop   context.CancelFunc
	done   chan struct{}
	err    error // once done is closed
	device string

	fixture *fixture.Fixture
	panel   *otp.Device
}

// start opens the device for a chip, and runs work on it.
func (b *bench) start(title string, c *chip.Chip, work func(*job) error) {
	e := b.editor
	if b.busy() {
		e.warn("The panel is in use: wait for it to finish, or stop it.")
		return
	}
	j := &job{bench: b, done: make(chan struct{}), device: b.device()}
	options := fixture.Options{ManualVPP: func(on bool) error { return j.switchVPP(c, on) }}
	if j.device == simulator {
		if options.Panel = b.sims[c.ID]; options.Panel == nil {
			options.Panel, _ = sim.New(c) // if it fails, so does opening the fixture
			b.sims[c.ID] = options.Panel
		}
	}
	// A closed terminal must not end the process with VPP on. Fyne sees to the other signals.
	j.ctx, j.stop = signal.NotifyContext(context.Background(), syscall.SIGHUP)
	b.job, b.progress = j, otp.Progress{Stage: otp.StageIdentify}
	b.refresh()
	go func() {
		defer close(j.done)
		defer j.stop()
		j.err = j.run(c, options, work)
		j.show(func() { b.finish(title, j.err) })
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
			j.bench.progress = p
			j.bench.editor.say(fmt.Sprintf("Panel: %s, %.0f %%", p.Stage, 100*p.Done))
			j.bench.refresh()
		})
	}}
	return work(j)
}

func (b *bench) finish(title string, err error) {
	b.job = nil
	failure, atPanel := errors.AsType[*otp.Error](err)
	switch {
	case err == nil:
		b.refresh()
	case atPanel && !failure.Unchanged():
		b.record(lut.Error, "Set the panel aside: "+err.Error())
		b.editor.fail("Set this panel aside", err)
	case errors.Is(err, otp.ErrDeclined), atPanel && failure.Cause == otp.CauseInterrupted:
		b.record(lut.Note, title+" stopped. The OTP is unchanged.")
	case errors.Is(err, errEdited), atPanel && failure.Outcome == otp.Refused:
		b.record(lut.Error, title+" was refused: "+err.Error())
	default:
		b.record(lut.Error, title+" failed: "+err.Error())
		b.editor.fail(title+" failed", err)
	}
}

// stopAndWait ends the job at its next safe point, and returns its error.
func (b *bench) stopAndWait() error {
	close(b.gone)
	j := b.job
	if j == nil {
		return nil
	}
	j.stop()
	<-j.done
	return j.err
}

func (j *job) show(update func()) {
	select {
	case <-j.bench.gone:
	default:
		j.bench.post(update)
	}
}

func (j *job) record(severity lut.Severity, text string) {
	j.show(func() { j.bench.record(severity, text) })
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
	e, ran := j.bench.editor, make(chan bool, 1)
	for {
		j.show(func() {
			free := j.ctx.Err() == nil && e.free()
			if free {
				e.finishTyping()
				update()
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
func (j *job) await(ctx context.Context, open func(reply func(yes bool)) *modal) (yes bool) {
	replies := make(chan bool, 1)
	var dialog *modal
	j.show(func() { dialog = open(func(yes bool) { replies <- yes }) })
	select {
	case yes = <-replies:
	case <-ctx.Done():
		j.show(func() { dialog.close() })
	case <-j.bench.gone:
	}
	return yes
}

// switchVPP has the user switch VPP, for a fixture that has no pin for it.
func (j *job) switchVPP(c *chip.Chip, on bool) error {
	const patience = 5 * time.Minute
	e, parent := j.bench.editor, j.ctx
	if !on { // stopping the burn must not skip this question
		parent = context.WithoutCancel(parent)
	}
	ctx, stop := context.WithTimeout(parent, patience)
	defer stop()
	done := j.await(ctx, func(reply func(bool)) *modal {
		yes, no := func() { reply(true) }, func() { reply(false) }
		if on {
			return e.ask("Apply VPP", paragraph(fmt.Sprintf("This fixture cannot switch VPP. Apply %v to the panel's VPP pin now.", c.OTP.VPP)),
				answer{label: "Cancel", do: no}, answer{label: "VPP is on", dangerous: true, do: yes})
		}
		return e.ask("Remove VPP", paragraph("Take the programming voltage off the panel now."),
			answer{label: "I cannot", do: no}, answer{label: "VPP is off", dangerous: true, do: yes})
	})
	switch {
	case done:
		return nil
	case on:
		return otp.ErrDeclined
	}
	return errors.New("no one confirmed that VPP is off: remove it now")
}
