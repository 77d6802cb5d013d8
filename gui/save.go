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

	"github.com/lutstudio/lutstudio/gui/internal/look"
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
	e.ask(look.Count(muted, "state")+" muted",
		paragraph("A mute lasts only while you experiment. Unmute to go on with the states as they are written, or ground them to go on with what the timeline plays now."),
		cancel, answer{label: "Ground them", do: after(e.doc.GroundMuted)}, answer{label: "Unmute", do: after(e.doc.UnmuteAll)})
}

// save writes the project file, then goes on. Only a project file is ever written
// without asking: any other format may lose something, or be someone's driver.
func (e *editor) save(then func()) {
	path, stamp := e.source.path, e.source.stamp
	if !isProjectFile(path) {
		e.saveAs(then)
		return
	}
	e.settleMutes(func() {
		now, err := os.Stat(path)
		if err != nil || stamp != nil && now.ModTime().Equal(stamp.ModTime()) && now.Size() == stamp.Size() {
			e.writeProject(path, then)
			return
		}
		e.ask("The file has changed", paragraph("Another program has changed "+path+" since it was opened here."),
			cancel, answer{label: "Save as…", do: func() { e.saveAs(then) }},
			answer{label: "Overwrite", dangerous: true, do: func() { e.writeProject(path, then) }})
	})
}

func (e *editor) saveAs(then func()) {
	e.settleMutes(func() {
		name := e.newDestination(projectExtension)
		about := "A project file holds everything. For the other formats, use Export."
		if e.source.path != "" && !isProjectFile(e.source.path) {
			about = e.source.name + " stays as it is. " + about
		}
		e.ask("Save project", container.NewVBox(form(name.items()...), hint(about)), cancel, answer{
			label: "Save",
			check: func() error {
				if err := name.check(); err != nil {
					return err
				}
				if !isProjectFile(name.path()) {
					return errors.New("a project's name ends in .toml: for another format, use Export")
				}
				return nil
			},
			do: func() { e.confirmReplace(name.path(), func() { e.writeProject(name.path(), then) }) },
		}).focus(name.name)
	})
}

func (e *editor) writeProject(path string, then func()) {
	p := e.doc.Project()
	notes, err := lutfile.Save(path, p, lutfile.SaveOptions{})
	if err != nil {
		e.fail("Not saved", err)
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
	e.ask("Replace the file?", paragraph(text), cancel, answer{label: "Replace", dangerous: true, do: then})
}

// destination is the inputs for a file to write. Fyne's save dialog is no use here:
// it empties the file before the program has anything to put in it.
type destination struct {
	editor       *editor
	folder, name *prompt
	extension    string // for a name that has none
}

func (e *editor) newDestination(extension string) *destination {
	stem := strings.ReplaceAll(e.source.name, " ", "-")
	if e.source.path != "" {
		stem = e.source.name
	}
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return &destination{e, e.newPrompt(e.folder()), e.newPrompt(stem + extension), extension}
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

func (e *editor) export() {
	e.settleMutes(func() {
		var titles, extensions []string
		for _, format := range lutfile.Formats()[1:] {
			for _, extension := range format.Extensions {
				titles, extensions = append(titles, format.Name+" ("+extension+")"), append(extensions, extension)
			}
		}
		name := e.newDestination(extensions[0])
		formats := widget.NewSelect(titles, func(title string) { name.setExtension(extensions[slices.Index(titles, title)]) })
		formats.SetSelectedIndex(0)
		selected := e.doc.Selection().Range
		only := widget.NewCheck(fmt.Sprintf("Only range %d (%s)", selected, look.Bounds(e.doc.Range())), nil)
		options := func() (o lutfile.SaveOptions) {
			if only.Checked {
				o.Range = &selected
			}
			return o
		}
		items := slices.Concat([]*widget.FormItem{widget.NewFormItem("Format", formats)}, name.items(), []*widget.FormItem{widget.NewFormItem("", only)})
		e.ask("Export", form(items...), cancel, answer{
			label: "Export",
			check: func() error {
				_, _, err := lutfile.Encode(filepath.Base(name.path()), e.doc.Project(), options())
				if errors.Is(err, lutfile.ErrNeedRange) {
					err = fmt.Errorf("this format holds one range: tick \"Only range %d\"", selected)
				}
				return errors.Join(name.check(), err)
			},
			do: func() { e.confirmReplace(name.path(), func() { e.writeExport(name.path(), options()) }) },
		}).focus(name.name)
	})
}

func (e *editor) writeExport(path string, o lutfile.SaveOptions) {
	notes, err := lutfile.Save(path, e.doc.Project(), o)
	if err != nil {
		e.fail("Not exported", err)
		return
	}
	e.say("Exported " + path)
	if len(notes) > 0 {
		e.tell("Exported "+filepath.Base(path), notes...)
	}
}

func (e *editor) copyAsC() {
	e.settleMutes(func() {
		selected := e.doc.Selection().Range
		text, notes, err := lutfile.Encode("waveform.h", e.doc.Project(), lutfile.SaveOptions{Range: &selected})
		if err != nil {
			e.fail("Not copied", err)
			return
		}
		e.app.Clipboard().SetContent(string(text))
		e.say(strings.Join(append([]string{fmt.Sprintf("Copied range %d as C", selected)}, notes...), "; "))
	})
}
