package panelpage

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// job is the background half of a runner. It touches the window only through show.
type job struct {
	*link  // nil while the device is closed
	runner *Runner
	ctx    context.Context
	stop   context.CancelFunc
	done   chan struct{}
	err    error // once done is closed
	at     address
	keep   bool   // the device stays open, unless the job fails
	where  string // names the panel, so that a simulated result is never taken for a real one
}

func (j *job) run(c *chip.Chip, options fixture.Options, work func(*job) error) (err error) {
	if j.link == nil {
		if j.link, err = j.runner.connect(j.at, c, options); err != nil {
			return err
		}
	}
	if j.where = "the panel on " + j.at.device; j.fixture.Simulated() {
		j.where = "the simulated panel"
	}
	known := len(j.fixture.Breaches())
	defer func() {
		for _, breach := range j.fixture.Breaches()[known:] {
			j.record(lut.Warning, "The simulator saw a breach of the protocol: "+breach)
		}
		if !j.keep || err != nil {
			j.runner.close(j.link)
			j.link = nil
		}
	}()
	j.panel.Progress = func(p otp.Progress) {
		if p.Stage != otp.StageDone { // of one call, where a job may make several
			j.show(func() { j.runner.setProgress(p) })
		}
	}
	return work(j)
}

func (j *job) show(update func()) { j.runner.show(update) }

func (j *job) record(severity lut.Severity, text string) {
	j.show(func() { j.runner.record(severity, text) })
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
	j.show(func() {
		r, before := j.runner, j.runner.progress
		r.setProgress(otp.Progress{Stage: stageWaiting})
		dialog = open(func(yes bool) {
			r.setProgress(before)
			replies <- yes
		})
	})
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
