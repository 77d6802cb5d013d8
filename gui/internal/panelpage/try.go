package panelpage

import (
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"reflect"

	"fyne.io/fyne/v2"

	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

const patternName = "Test pattern"

// attempt is a trial that has yet to get its turn.
type attempt struct {
	otp.Trial
	muted   bool
	unasked bool // an edit led to it, so a refusal opens no dialog
}

func (p *Page) attempt() attempt {
	a := attempt{Trial: otp.Trial{Project: p.doc.Played(), Range: p.doc.Selection().Range, Picture: p.picture, Prepare: p.prepare.Checked}}
	for t, table := range p.doc.Range().Tables {
		for state := range table.States {
			a.muted = a.muted || p.doc.Muted(t, state)
		}
	}
	return a
}

// Try refreshes the panel with what the timeline plays, mutes included.
func (p *Page) Try() { p.runner.try(p.attempt()) }

func (r *Runner) try(a attempt) {
	a.Turn = r.turn
	r.start("Trying", a.Project.Chip, r.following != nil, func(j *job) error {
		timing, err := j.panel.Try(j.ctx, a.Trial)
		if _, atPanel := errors.AsType[*otp.Error](err); err != nil && !atPanel && a.unasked {
			j.record(lut.Warning, "Not tried: "+err.Error())
			return nil
		} else if err != nil {
			return err
		}
		var severity lut.Severity
		if !timing.Fits {
			severity = lut.Warning
		}
		how := ""
		if a.muted {
			how = " with muted states"
		}
		j.show(func() {
			// While edits are followed, a note that has not changed would bury the results.
			repeated := a.unasked && timing.Note == r.lastNote
			r.turn, r.lastNote = r.turn+1, timing.Note
			if timing.Note != "" && !repeated {
				defer r.record(lut.Warning, look.Sentence(timing.Note))
			}
			r.record(severity, fmt.Sprintf("Tried%s on %s, %v", how, j.where, timing))
		})
		return nil
	})
}

func (p *Page) pictureChoices() []*fyne.MenuItem {
	return []*fyne.MenuItem{
		{Label: patternName, Checked: p.picture == nil, Action: func() { p.setPicture(nil, patternName) }},
		{Label: "A PNG file…", Checked: p.picture != nil, Action: func() {
			p.runner.Browse(func(path string) {
				if img, err := picture.Load(path); err != nil {
					p.runner.Dialogs.Fail("Cannot show "+filepath.Base(path), err)
				} else {
					p.setPicture(img, filepath.Base(path))
				}
			})
		}},
	}
}

// setPicture starts the turns afresh, since on odd ones a picture gives way to white.
func (p *Page) setPicture(img image.Image, name string) {
	const room = 110
	p.picture, p.runner.turn = img, 0
	p.shows.SetText(look.Body.Fit(name, room))
}

// following is the state of "Try after every edit".
type following struct {
	page    *Page
	seen    *lut.Project
	waiting *attempt // the latest edit, until the panel is free
}

func (p *Page) setFollowing(on bool) {
	if p.runner.unfollow(); on {
		p.runner.following = &following{page: p, seen: p.doc.Played()}
	}
	p.Update()
}

func (r *Runner) unfollow() {
	r.lastNote = ""
	r.release()
	if f := r.following; f != nil {
		r.following = nil
		f.page.showFollowing()
	}
}

// Follow is told of each change to what the window has open, which may be nothing.
func (r *Runner) Follow(doc *document.Document) {
	switch f := r.following; {
	case f == nil:
	case f.page.doc != doc:
		r.unfollow()
	case !doc.InGesture() && !reflect.DeepEqual(doc.Played(), f.seen):
		a := f.page.attempt()
		a.unasked = true
		f.seen, f.waiting = a.Project, &a
		r.tryWaiting()
	}
}

// tryWaiting leaves a range with an error to the button: a slip of the hand should not reach the glass.
func (r *Runner) tryWaiting() {
	if r.following == nil || r.following.waiting == nil || r.Busy() {
		return
	}
	a := *r.following.waiting
	r.following.waiting = nil
	for _, f := range a.Project.Check().Of(lut.Error) {
		if f.Place.Range == a.Range {
			r.record(lut.Warning, fmt.Sprintf("Not tried: %v", f))
			return
		}
	}
	r.try(a)
}
