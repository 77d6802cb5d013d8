package gui

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

const mostRecent = 8

// source is where the open document came from.
type source struct {
	name  string
	path  string      // empty if it came from no file
	stamp os.FileInfo // of that file when it was read or last saved
	notes []string    // what the reader had to say
}

// confirmDiscard goes on once no work would be lost, or the user lets it go.
func (e *editor) confirmDiscard(then func()) {
	if e.doc == nil || !e.doc.Modified() {
		then()
		return
	}
	e.ask("Save your changes?", paragraph(e.source.name+" has changes that are not saved."),
		cancel, answer{label: "Discard", do: then}, answer{label: "Save", do: func() { e.save(then) }})
}

// adopt opens a project in place of the one that is open.
func (e *editor) adopt(p *lut.Project, from source) {
	e.confirmDiscard(func() {
		if from.path != "" {
			e.remember(from.path)
		}
		e.show(p, from)
	})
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

func (e *editor) showFileDialog(d *dialog.FileDialog) {
	if dir, err := storage.ListerForURI(storage.NewFileURI(e.folder())); err == nil {
		d.SetLocation(dir)
	}
	d.SetView(dialog.ListView)
	d.Show()
	d.Resize(fyne.NewSize(820, 560))
}

// browse asks for a file to read.
func (e *editor) browse(chosen func(path string)) {
	e.showFileDialog(dialog.NewFileOpen(func(file fyne.URIReadCloser, err error) {
		if file != nil {
			err = errors.Join(err, file.Close())
		}
		if err != nil {
			e.fail("Cannot open the file", err)
		} else if file != nil {
			chosen(filepath.FromSlash(file.URI().Path()))
		}
	}, e.window))
}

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
		stamp, _ := os.Stat(path) // reading reports what is wrong
		e.readFile(path, o, func(file *lutfile.File) {
			e.remember(path)
			e.show(file.Project, source{filepath.Base(path), path, stamp, file.Notes})
		})
	})
}

func (e *editor) readFile(path string, o lutfile.LoadOptions, done func(*lutfile.File)) {
	data, err := textfile.ReadBytes(path)
	if err != nil {
		e.fail("Cannot open "+filepath.Base(path), err)
		return
	}
	reading{e, filepath.Base(path), data, done}.decode(o)
}

// reading is a file on its way in. It asks the user for whatever the file does not say.
type reading struct {
	editor *editor
	name   string
	data   []byte
	done   func(*lutfile.File)
}

func (r reading) decode(o lutfile.LoadOptions) {
	file, err := lutfile.Decode(r.name, r.data, o)
	switch {
	case err == nil:
		r.done(file)
	case errors.Is(err, lutfile.ErrNeedSet) && o.Set == "":
		r.askSet(o)
	case errors.Is(err, lutfile.ErrNeedChip) && o.Chip == nil:
		r.askChip(o, err)
	case errors.Is(err, lutfile.ErrNeedMode) && o.Mode == "":
		modes := []chip.Mode{chip.BW, chip.BWR}
		r.editor.choose("Which mode?", r.name+" does not say how a pixel chooses its table.",
			[]string{"bw: by its old and new colour (Solomon display mode 2)", "bwr: by its new colour alone (Solomon display mode 1)"},
			func(i int) { o.Mode = modes[i]; r.decode(o) })
	default:
		r.editor.fail("Cannot open "+r.name, err)
	}
}

func (r reading) askSet(o lutfile.LoadOptions) {
	sets, err := lutfile.ListSets(r.name, r.data, o)
	if err != nil {
		r.editor.fail("Cannot open "+r.name, err)
		return
	}
	options := make([]string, len(sets))
	for i, set := range sets {
		options[i] = fmt.Sprintf("%s, line %d", set.Name, set.Line)
		if p := set.Project; p != nil {
			options[i] += fmt.Sprintf(": %s on %s, %s", look.Length(p.Chip, &p.Ranges[0]), p.Chip.Name, p.Ranges[0].Balance(p.Chip).Verdict)
		}
		if set.Disabled {
			options[i] += " (left out by #if)"
		}
	}
	r.editor.choose("Which waveform?", r.name+" holds several.", options, func(i int) { o.Set = sets[i].Name; r.decode(o) })
}

// askChip offers the chips that can read the file.
func (r reading) askChip(o lutfile.LoadOptions, cause error) {
	var chips []*chip.Chip
	var options []string
	for _, c := range chip.All() {
		trial := o
		trial.Chip = c
		switch file, err := lutfile.Decode(r.name, r.data, trial); {
		case err == nil: // the wrong chip tends to give itself away in the findings
			p := file.Project
			summary := look.Count(len(p.Ranges), "range") + ", " + cmp.Or(tally(p.Check()), "no findings")
			chips, options = append(chips, c), append(options, chipTitle(c)+": "+summary)
		case errors.Is(err, lutfile.ErrNeedMode), errors.Is(err, lutfile.ErrNeedSet):
			chips, options = append(chips, c), append(options, chipTitle(c))
		}
	}
	if chips == nil {
		r.editor.fail("Cannot open "+r.name, cause)
		return
	}
	r.editor.choose("Which chip?", r.name+" does not name its chip, and the same bytes can mean other voltages on another one. These can read it:",
		options, func(i int) { o.Chip = chips[i]; r.decode(o) })
}

// chipTitle names a chip with its other names and the panels that have it.
func chipTitle(c *chip.Chip) string {
	title := c.Name
	if len(c.Aliases) > 0 {
		title += " (" + strings.ToUpper(strings.Join(c.Aliases, ", ")) + ")"
	}
	for _, panel := range chip.Panels() {
		if panel.Chip.ID == c.ID {
			title += ", as in " + strings.ToUpper(panel.ID)
		}
	}
	return title
}

func (e *editor) pasteSource() {
	text := e.newPrompt("")
	text.MultiLine, text.TextStyle.Monospace = true, true
	text.PlaceHolder = "const unsigned char lut_vcom[] = { … };"
	text.SetMinRowsVisible(16)
	const name = "pasted text"
	e.ask("Paste driver source", container.NewVBox(hint("C, C++, Python, Rust, Go or devicetree; or a hex dump, a table or a project. Nothing in it is run."), text),
		cancel, answer{label: "Open", do: func() {
			reading{e, name, []byte(text.Text), func(file *lutfile.File) {
				e.adopt(file.Project, source{name: name, notes: file.Notes})
			}}.decode(lutfile.LoadOptions{})
		}}).focus(text)
}

// importTable puts an edited CSV file or workbook back into the open project.
func (e *editor) importTable(path string) {
	e.readFile(path, lutfile.LoadOptions{Base: e.doc.Project().Clone()}, func(file *lutfile.File) {
		e.replace("import table", file.Project, file.Notes)
	})
}

func (e *editor) openExample(panel *chip.Panel) {
	p, err := examples.Load(panel.ID)
	if err != nil {
		e.fail("Cannot open the example", err)
		return
	}
	e.adopt(p, source{name: panel.ID + " example", notes: []string{untried}})
}

const untried = "This waveform is a balanced starting point. It has not been tried on glass."

func (e *editor) newProject() {
	panels := chip.Panels()
	var names []string
	for _, panel := range panels {
		names = append(names, panel.Name)
	}
	chips, kinds := widget.NewSelect(nil, nil), widget.NewSelect(nil, nil)
	var panel *chip.Panel
	choice := widget.NewSelect(names, func(name string) {
		panel = panels[slices.Index(names, name)]
		chips.Options, kinds.Options = []string{panel.Chip.Name}, nil
		for _, other := range panel.OtherChips {
			chips.Options = append(chips.Options, other.Name)
		}
		for _, kind := range lut.Kinds(panel) {
			kinds.Options = append(kinds.Options, string(kind))
		}
		chips.SetSelectedIndex(0)
		kinds.SetSelectedIndex(0)
	})
	choice.SetSelectedIndex(0)
	var p *lut.Project
	e.ask("New project",
		container.NewVBox(form(widget.NewFormItem("Panel", choice), widget.NewFormItem("Chip", chips), widget.NewFormItem("Update", kinds)),
			hint("It starts with one balanced range. Tune that, then derive the others.")),
		cancel, answer{
			label: "Create",
			check: func() (err error) {
				c := append([]*chip.Chip{panel.Chip}, panel.OtherChips...)[chips.SelectedIndex()]
				p, err = lut.Starter(panel, c, lut.Kind(kinds.Selected))
				return err
			},
			do: func() { e.adopt(p, source{name: panel.ID + " " + kinds.Selected, notes: []string{untried}}) },
		})
}
