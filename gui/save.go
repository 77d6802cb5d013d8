package gui

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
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
	path, stamp := e.source.path, e.source.stamp
	if !isProjectFile(path) {
		e.saveAs(then)
		return
	}
	e.settleMutes(func() {
		var title, loss string
		switch now, err := os.Stat(path); {
		case err != nil:
		case stamp == nil || !now.ModTime().Equal(stamp.ModTime()) || now.Size() != stamp.Size():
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
	if !isProjectFile(path) {
		return false
	}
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
		e.dialogs.Ask("Save project", container.NewVBox(controls.Form(name.items()...), controls.Hint(about)), modal.Cancel, modal.Answer{
			Label: "Save",
			Check: func() error {
				if err := name.check(); err != nil {
					return err
				}
				if !isProjectFile(name.path()) {
					return errors.New("a project's name ends in .toml: for another format, use Export")
				}
				return nil
			},
			Do: func() { e.confirmReplace(name.path(), func() { e.writeProject(name.path(), then) }) },
		}).Focus(name.name)
	})
}

func (e *editor) writeProject(path string, then func()) {
	p := e.doc.Project()
	notes, err := lutfile.Save(path, p, lutfile.SaveOptions{})
	if err != nil {
		e.dialogs.Fail("Not saved", err)
		return
	}
	stamp, _ := os.Stat(path) // without one, the next save asks first
	e.source = source{name: filepath.Base(path), path: path, stamp: stamp}
	e.remember(path)
	e.window.SetMainMenu(e.menus())
	e.doc.MarkSaved(p)
	e.say(strings.Join(append([]string{"Saved " + path}, notes...), "; "))
	then()
}

func (e *editor) confirmReplace(path string, then func()) {
	existing, err := os.Stat(path)
	if err != nil {
		then()
		return
	}
	text := path + " exists already."
	if opened, err := os.Stat(e.source.path); err == nil && os.SameFile(existing, opened) {
		text = path + " is the file that was opened. Whatever else it holds, such as code or comments, will be lost."
	}
	e.dialogs.Ask("Replace the file?", controls.Paragraph(text), modal.Cancel, modal.Answer{Label: "Replace", Dangerous: true, Do: then})
}

// destination is the inputs for a file to write. Fyne's save dialog is no use here:
// it empties the file before the program has anything to put in it.
type destination struct {
	editor       *editor
	folder, name *modal.Prompt
	extension    string // for a name that has none
}

func (e *editor) newDestination(extension string) *destination {
	stem := strings.ReplaceAll(e.source.name, " ", "-")
	if e.source.path != "" {
		stem = e.source.name
	}
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return &destination{e, e.dialogs.NewPrompt(e.folder()), e.dialogs.NewPrompt(stem + extension), extension}
}

func (d *destination) items() []*widget.FormItem {
	browse := widget.NewButton("Browse…", func() {
		d.editor.showFileDialog(dialog.NewFolderOpen(func(dir fyne.ListableURI, _ error) {
			if dir != nil {
				d.folder.SetText(filepath.FromSlash(dir.Path()))
			}
		}, d.editor.window))
	})
	return []*widget.FormItem{widget.NewFormItem("Name", d.name), widget.NewFormItem("Folder", container.NewBorder(nil, nil, nil, browse, d.folder))}
}

func (d *destination) setExtension(extension string) {
	d.extension = extension
	d.name.SetText(strings.TrimSuffix(d.name.Text, filepath.Ext(d.name.Text)) + extension)
}

func (d *destination) path() string {
	path := strings.TrimSpace(d.name.Text)
	if !slices.Contains(lutfile.Extensions(), strings.ToLower(filepath.Ext(path))) {
		path += d.extension
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(strings.TrimSpace(d.folder.Text), path)
}

func (d *destination) check() error {
	if strings.TrimSpace(d.name.Text) == "" {
		return errors.New("give the file a name")
	}
	if dir, err := os.Stat(filepath.Dir(d.path())); err != nil || !dir.IsDir() {
		return fmt.Errorf("there is no folder %s", filepath.Dir(d.path()))
	}
	return nil
}
