package panelpage

import (
	"context"
	"errors"
	"fmt"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"fyne.io/fyne/v2"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/rig/bridge"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

const stageWaiting otp.Stage = "waiting for your answer"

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
	Ports func() ([]string, error) // tests replace these two, which reach the hardware
	Open  func(device string, c *chip.Chip, o fixture.Options) (*fixture.Fixture, error)
	gone  chan struct{} // closed once there is no window to post to

	following *following // nil unless each edit is tried
	lastNote  string     // of the last trial
	idle      *link      // open between the trials of edits
	closing   sync.WaitGroup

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
	return &Runner{Host: host, Ports: bridge.Ports, Open: fixture.Open, gone: make(chan struct{}), Simulators: map[string]*sim.Panel{}}
}

// Busy reports whether a job is running.
func (r *Runner) Busy() bool { return r.job != nil }

// Stop asks the running job to end at its next safe point, and lets no edit start another.
func (r *Runner) Stop() {
	r.unfollow()
	r.job.stop()
}

// record adds to the log, and to the status bar.
func (r *Runner) record(severity lut.Severity, text string) {
	text = look.InWindow(text)
	r.log = append(r.log, logLine{time.Now(), severity, text})
	r.Status(severity, text)
	r.OnChange()
}

// start runs work on the device, opened for a chip. With keep, the device stays open
// for the next such job, since opening a serial port restarts its board.
func (r *Runner) start(title string, c *chip.Chip, keep bool, work func(*job) error) {
	if r.Busy() {
		r.Status(lut.Warning, "The panel is in use: wait for it to finish, or stop it.")
		return
	}
	j := &job{runner: r, done: make(chan struct{}), at: r.address(), keep: keep}
	if keep && r.idle != nil && r.idle.panel.Chip == c {
		j.link, r.idle = r.idle, nil
	}
	r.release()
	options := fixture.Options{ManualVPP: func(on bool) error { return j.switchVPP(c, on) }}
	if j.at.device == simulator {
		if options.Panel = r.Simulators[c.ID]; options.Panel == nil {
			options.Panel, _ = sim.New(c) // if it fails, so does opening the fixture
			r.Simulators[c.ID] = options.Panel
		}
	}
	// A closed terminal must not end the process with VPP on. Fyne sees to the other signals.
	j.ctx, j.stop = signal.NotifyContext(context.Background(), syscall.SIGHUP)
	r.job, r.progress = j, otp.Progress{Stage: otp.StageIdentify}
	r.OnChange()
	following := r.following
	go func() {
		defer close(j.done)
		defer j.stop()
		r.closing.Wait()
		j.err = j.run(c, options, work)
		j.show(func() {
			if r.idle = j.link; r.following != following { // the device may be another by now
				r.release()
			}
			r.finish(title, j.err)
		})
	}()
}

// release closes the device that was kept open, if one was, without holding up the window.
func (r *Runner) release() {
	if idle := r.idle; idle != nil {
		r.idle = nil
		r.closing.Go(func() { r.close(idle) })
	}
}

// close is for the background.
func (r *Runner) close(l *link) {
	if err := l.fixture.Close(); err != nil {
		r.show(func() { r.record(lut.Warning, err.Error()) })
	}
}

func (r *Runner) show(update func()) {
	select {
	case <-r.gone:
	default:
		r.Post(update)
	}
}

func (r *Runner) setProgress(p otp.Progress) {
	r.progress = p
	text := "Panel: " + string(p.Stage)
	if p.Stage != stageWaiting {
		text += fmt.Sprintf(", %.0f %%", 100*p.Done)
	}
	r.Status("", text)
	r.OnChange()
}

func (r *Runner) finish(title string, err error) {
	r.job = nil
	if err != nil {
		r.unfollow()
	}
	failure, atPanel := errors.AsType[*otp.Error](err)
	switch {
	case err == nil:
		r.OnChange()
		r.tryWaiting()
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
	r.release()
	defer r.closing.Wait()
	j := r.job
	if j == nil {
		return nil
	}
	j.stop()
	if <-j.done; j.link != nil {
		r.close(j.link)
	}
	return j.err
}
