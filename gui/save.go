package gui

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2/container"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/filepick"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/gui/internal/ondisk"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

const projectExtension = ".toml"

func isProjectFile(path string) bool { return strings.EqualFold(filepath.Ext(path), projectExtension) }

// settleMutes goes on once no state is muted. A mute is an experiment that no file
// or panel can hold, so the user says which waveform is meant.
func (e *editor) settleMutes(then func()) {
	muted := e.doc.MutedStates()
	if muted == 0 {
		then()
		return
	}
	after := func(settle func() error) func() {
		return func() {
			if e.try(settle()) {
				then()
			}
		}
	}
	e.dialogs.Ask(words.Count(muted, "state")+" muted",
		controls.Paragraph("A mute lasts only while you experiment. Unmute to go on with the states as they are written, or ground them to go on with what the timeline plays now."),
		modal.Cancel, modal.Answer{Label: "Ground them", Do: after(e.doc.GroundMuted)}, modal.Answer{Label: "Unmute", Do: after(e.doc.UnmuteAll)})
}

// save writes the project file, then goes on. Only a project file is ever written
// without asking: any other format may lose something, or be someone's driver.
func (e *editor) save(then func()) {
	if !e.settled() { // "Save your changes?" comes here too
		return
	}
	path := e.source.path
	switch {
	case isProjectFile(path):
	case e.source.driver != nil:
		e.writeBack(then)
		return
	default:
		e.saveAs(then)
		return
	}
	e.settleMutes(func() {
		var title, loss string
		switch _, err := os.Stat(path); {
		case err != nil:
		case e.source.disk.Changed():
			title, loss = "The file has changed", "Another program has changed "+path+" since it was opened here."
		case e.source.annotated:
			title, loss = "The file has comments", "Saving writes "+path+" afresh, without the comments that were added to it."
		}
		if loss == "" {
			e.writeProject(path, then)
			return
		}
		e.dialogs.Ask(title, controls.Paragraph(loss), modal.Cancel, modal.Answer{Label: "Save as…", Do: func() { e.saveAs(then) }},
			modal.Answer{Label: "Overwrite", Dangerous: true, Do: func() { e.writeProject(path, then) }})
	})
}

// hasOwnComments reports whether a project file has a comment that writing p would lose.
func hasOwnComments(path string, p *lut.Project) bool {
	text, readErr := textfile.Read(path)
	written, _, writeErr := lutfile.Encode(path, p, lutfile.SaveOptions{})
	if readErr != nil || writeErr != nil {
		return true
	}
	for line := range strings.Lines(string(text)) {
		if _, comment, _ := strings.Cut(line, "#"); !strings.Contains(string(written), strings.TrimSpace(comment)) {
			return true
		}
	}
	return false
}

func (e *editor) saveAs(then func()) {
	e.settleMutes(func() {
		name := e.newDestination(projectExtension)
		about := "A project file holds everything. For the other formats, use Export."
		if e.source.path != "" && !isProjectFile(e.source.path) {
			about = e.source.name + " stays as it is. " + about
		}
		e.dialogs.Ask("Save project", container.NewVBox(controls.Form(name.Items()...), controls.Hint(about)), modal.Cancel, modal.Answer{
			Label: "Save",
			Check: func() error {
				if err := name.Check(); err != nil {
					return err
				}
				if !isProjectFile(name.Path()) {
					return errors.New("a project's name ends in .toml: for another format, use Export")
				}
				return nil
			},
			Do: func() { e.confirmReplace(name.Path(), func() { e.writeProject(name.Path(), then) }) },
		}).Focus(name.Name)
	})
}

func (e *editor) writeProject(path string, then func()) {
	p := e.doc.Project()
	notes, err := lutfile.Save(path, p, lutfile.SaveOptions{})
	if err != nil {
		e.dialogs.Fail("Not saved", err)
		return
	}
	disk := ondisk.Note(path)
	e.source = source{name: filepath.Base(path), path: path, disk: disk, seen: disk, driver: e.source.driver}
	e.remember(path)
	e.window.SetMainMenu(e.menus())
	e.doc.MarkSaved(p)
	e.say(strings.Join(append([]string{"Saved " + path}, notes...), "; "))
	then()
}

func (e *editor) confirmReplace(path string, then func()) {
	if _, err := os.Stat(path); err != nil {
		then()
		return
	}
	text := path + " exists already."
	if e.source.disk.Has(path) {
		text = path + " is the file that was opened. Whatever else it holds, such as comments, will be lost."
	}
	e.dialogs.Ask("Replace the file?", controls.Paragraph(text), modal.Cancel, modal.Answer{Label: "Replace", Dangerous: true, Do: then})
}

func (e *editor) newDestination(extension string) *filepick.Destination {
	stem := strings.ReplaceAll(e.source.name, " ", "-")
	if e.source.path != "" {
		stem = e.source.name
	}
	return filepick.NewDestination(e.window, e.dialogs, e.folder(), strings.TrimSuffix(stem, filepath.Ext(stem))+extension)
}
