package gui

import (
	"context"
	"time"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/gui/internal/ondisk"
	"github.com/lutstudio/lutstudio/lutfile"
)

// watchDisk polls, which also follows a file that is replaced by renaming, or lies on a network drive.
func (e *editor) watchDisk(ctx context.Context) {
	for tick := time.Tick(time.Second); ; {
		select {
		case <-tick:
			e.post(e.checkDisk)
		case <-ctx.Done():
			return
		}
	}
}

// checkDisk follows another program's change to the open file, once the user is in no dialog, drag or job.
func (e *editor) checkDisk() {
	if e.doc == nil || !e.free() || e.runner.Busy() {
		return
	}
	before := e.source.seen
	if e.source.seen = before.Now(); e.source.seen.Equal(before) || e.source.seen.Equal(e.source.disk) {
		return
	}
	if e.typing.Pending == nil && len(e.typing.Refusals) == 0 && !e.doc.Modified() && e.doc.MutedStates() == 0 {
		e.reload("reload", "Reloaded "+e.source.name+", which another program has changed")
		return
	}
	e.dialogs.Ask("The file has changed", controls.Paragraph("Another program has changed "+e.source.name+", and you have changes here that are not saved."),
		modal.Answer{Label: "Keep mine"}, modal.Answer{Label: "Reload", Dangerous: true, Do: func() { e.reload("reload", "Reloaded "+e.source.name) }})
}

func (e *editor) revert() {
	revert := func() { e.reload("revert", "Reverted to "+e.source.name) }
	switch {
	case e.source.path == "":
		e.complain("This came from no file, so there is nothing to revert to.")
	case !e.doc.Modified():
		revert()
	default:
		e.dialogs.Ask("Revert to the file?", controls.Paragraph("Your changes give way to what "+e.source.name+" holds now. Undo brings them back."),
			modal.Cancel, modal.Answer{Label: "Revert", Do: revert})
	}
}

// reload reads the file again as a step of the history, so that the selection and Undo stay.
// It opens no dialog on an error: the other program may be halfway through an edit.
func (e *editor) reload(label, said string) {
	from := e.source
	from.disk = ondisk.Note(from.path)
	d := decoder{editor: e, name: from.name}
	var file *lutfile.File
	var err error
	if d.data, err = lutfile.ReadFile(from.path, from.options); err == nil {
		file, err = lutfile.Decode(d.name, d.data, from.options)
	}
	if err != nil {
		e.complain("Not reloaded: " + err.Error())
		return
	}
	e.typing.Refusals = nil
	if !e.try(e.doc.Replace(label, file.Project)) {
		return
	}
	e.source = opened{file, d, from.options}.origin(from)
	e.doc.MarkSaved(e.doc.Project())
	if e.say(said); e.doc.NeedsGates() {
		e.askPanel()
	}
}
