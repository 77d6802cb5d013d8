package gui

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/filepick"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/gui/internal/ondisk"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/otp"
)

const mostRecent = 8

// source is where the open document came from.
type source struct {
	name    string
	path    string              // empty if it came from no file
	options lutfile.LoadOptions // that read it
	disk    ondisk.Files        // that file and what it includes, when last read or saved
	seen    ondisk.Files        // the same, when last looked at
	driver  *driver             // nil unless it came from source code; it outlasts saving a project
	notes   []string            // what the reader had to say
	// annotated marks a project file with comments that saving would not write again.
	annotated bool
	// readAgain opens the same bytes in another mode or bank. It is nil for a project file.
	readAgain func(chip.Mode, *int)
}

// confirmDiscard goes on once no work would be lost, or the user lets it go.
func (e *editor) confirmDiscard(then func()) {
	if e.doc == nil || e.typing.Finish() && !e.doc.Modified() {
		then()
		return
	}
	e.dialogs.Ask("Save your changes?", controls.Paragraph(e.source.name+" has changes that are not saved."),
		modal.Cancel, modal.Answer{Label: "Discard", Do: then}, modal.Answer{Label: "Save", Do: func() { e.save(then) }})
}

// adopt opens a project in place of the one that is open.
func (e *editor) adopt(p *lut.Project, from source) {
	e.confirmDiscard(func() { e.show(p, from) })
}

func (e *editor) remember(path string) {
	recent := slices.DeleteFunc(slices.Clone(e.recent()), func(old string) bool { return old == path })
	e.app.Preferences().SetStringList(recentKey, append([]string{path}, recent[:min(len(recent), mostRecent-1)]...))
}

func (e *editor) recent() []string { return e.app.Preferences().StringList(recentKey) }

// folder is where the user last had a file.
func (e *editor) folder() string {
	for _, path := range append([]string{e.source.path}, e.recent()...) {
		if _, err := os.Stat(path); err == nil {
			return filepath.Dir(path)
		}
	}
	dir, _ := os.Getwd() // if this fails too, the user types a folder
	return dir
}

// browse asks for a file to read.
func (e *editor) browse(chosen func(path string)) { filepick.Ask(e.dialogs, e.folder(), chosen) }

func (e *editor) chooseFile() {
	e.browse(func(path string) { e.openFile(path, lutfile.LoadOptions{}) })
}

func (e *editor) dropped(_ fyne.Position, uris []fyne.URI) {
	e.command(func() {
		if len(uris) != 1 {
			e.complain("Drop one file at a time.")
			return
		}
		e.openFile(filepath.FromSlash(uris[0].Path()), lutfile.LoadOptions{})
	})()
}

func (e *editor) openFile(path string, o lutfile.LoadOptions) {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	// The question comes first: its answer may be to save this very file.
	e.confirmDiscard(func() {
		from := source{name: filepath.Base(path), path: path, disk: ondisk.Note(path)}
		e.readFile(path, o, func(file opened) {
			e.remember(path)
			e.show(file.Project, file.origin(from))
		})
	})
}

func (e *editor) readFile(path string, o lutfile.LoadOptions, done func(opened)) {
	o.Path = path
	decoder{editor: e, name: filepath.Base(path), done: done}.read(o)
}

func (e *editor) pasteSource() {
	text := e.dialogs.NewPrompt("")
	text.MultiLine, text.TextStyle.Monospace = true, true
	text.PlaceHolder = "const unsigned char lut_vcom[] = { … };"
	text.SetMinRowsVisible(16)
	const name = "pasted text"
	e.dialogs.Ask("Paste driver source", container.NewVBox(controls.Hint("C, C++, Python, Rust, Go or devicetree; or a hex dump, a table or a project. Nothing in it is run."), text),
		modal.Cancel, modal.Answer{Label: "Open", Do: func() {
			decoder{e, name, []byte(text.Text), func(file opened) {
				e.adopt(file.Project, file.origin(source{name: name}))
			}}.decode(lutfile.LoadOptions{})
		}}).Focus(text)
}

// importTable puts an edited CSV file or workbook back into the open project.
func (e *editor) importTable(path string) {
	e.readFile(path, lutfile.LoadOptions{Base: e.doc.Project().Clone()}, func(file opened) {
		e.replace("import table", file.Project, file.Notes)
	})
}

// openContents opens what was read from a panel, as work that is not saved yet.
func (e *editor) openContents(where string, held *otp.Contents, mode chip.Mode, bank *int) {
	p, notes, err := held.Project(mode, bank)
	switch {
	case errors.Is(err, codec.ErrBlank) && bank == nil:
		e.dialogs.Tell("The OTP is blank", look.Sentence(where)+" holds no waveform.")
	case err != nil:
		e.dialogs.Fail("Cannot open the OTP", fmt.Errorf("%w; otpflash read saves the bytes as they are", err))
	default:
		e.confirmDiscard(func() {
			e.show(p, source{
				name: p.Chip.ID + " panel", notes: append(notes, held.ChecksumNotes()...),
				readAgain: func(mode chip.Mode, bank *int) { e.openContents(where, held, mode, bank) },
			})
			e.doc.MarkSaved(nil)
		})
	}
}
