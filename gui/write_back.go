package gui

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/listing"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/gui/internal/ondisk"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// driver is the source code that a document came from.
type driver struct {
	options lutfile.LoadOptions // with its path, and the answers that opening it took
	files   ondisk.Files        // it and what it includes, as last read or written
	read    *lut.Project
}

// driverOf returns nil for a file that is no source code. Disk has the file as it was read.
func driverOf(file opened, disk ondisk.Files) *driver {
	d, extension := file.decoder, strings.ToLower(filepath.Ext(file.options.Path))
	isData := func(f lutfile.Format) bool { return !f.Source && slices.Contains(f.Extensions, extension) }
	if file.Image != nil || slices.ContainsFunc(lutfile.Formats(), isData) || !disk.Held(d.data) { // a capture is read as a digest
		return nil
	}
	sets, err := lutfile.ListSets(d.name, d.data, file.options)
	if err != nil {
		return nil
	}
	files := slices.Clone(disk[:1])
	for _, name := range sets[0].Included {
		files = append(files, ondisk.Note(filepath.Join(filepath.Dir(file.options.Path), name))...)
	}
	return &driver{file.options, files, file.Project}
}

// patch works out the change for a project, or for its selected range if the driver holds only one.
func (d *driver) patch(p *lut.Project, selected int) (*lutfile.Patch, error) {
	patch, err := lutfile.NewPatch(d.options.Path, p, d.options)
	if !errors.Is(err, lutfile.ErrNeedRange) {
		return patch, err
	}
	if patch, err = lutfile.NewPatch(d.options.Path, alone(p, selected), d.options); err == nil {
		patch.Notes = slices.Insert(patch.Notes, 0, fmt.Sprintf("the driver holds one range, so only range %d is written", selected))
	}
	return patch, err
}

// alone is a copy of a project with only one of its ranges.
func alone(p *lut.Project, index int) *lut.Project {
	p = p.Clone()
	p.Ranges, p.Residue = p.Ranges[index:index+1], nil
	p.Ranges[0].Backup = 0
	return p
}

// holds reports whether a patch leaves none of the user's work out. It changes only bytes that are sent.
func (d *driver) holds(p *lut.Project) bool {
	a, b := *p, *d.read
	a.Ranges, a.Panel, a.Residue = b.Ranges, b.Panel, b.Residue
	return reflect.DeepEqual(a, b) && slices.EqualFunc(p.Ranges, b.Ranges, func(a, b lut.Range) bool {
		return a.Name == b.Name && a.Above == b.Above && a.UpTo == b.UpTo && a.Backup == b.Backup
	})
}

// writeBack shows how the driver would change, and changes it on the user's word.
// It goes on only if that saves the document.
func (e *editor) writeBack(then func()) {
	d := e.source.driver
	if d == nil {
		e.complain("Only what was opened from a driver's source file can be written back. Export writes new source.")
		return
	}
	e.settleMutes(func() {
		p, name := e.doc.Project(), filepath.Base(d.options.Path)
		asProject := modal.Answer{Label: "Save as a project…", Do: func() { e.saveAs(then) }}
		patch, err := d.patch(p, e.doc.Selection().Range)
		if err != nil {
			e.dialogs.Ask("Cannot write back to "+name, container.NewVBox(controls.Paragraph(look.InWindow(err.Error())), controls.Hint("The driver stays as it is.")),
				modal.Cancel, asProject)
			return
		}
		about := container.NewVBox()
		if d.files.Changed() {
			about.Add(controls.Paragraph("Another program has changed the driver since it was opened here. This diff is from the driver as it is now."))
		}
		if len(patch.Notes) > 0 {
			about.Add(patchNotes(patch.Notes))
		}
		done := func() { e.wroteBack(p, then) }
		if patch.Diff == "" {
			about.Add(controls.Paragraph(name + " sends this waveform already."))
			e.dialogs.Ask("Nothing to write back", about, modal.Cancel, asProject, modal.Answer{Label: "OK", Do: done})
			return
		}
		about.Add(controls.Hint("Only these bytes change. The result has been read back, and gives this waveform."))
		e.dialogs.Ask("Write back to "+name, listing.Diff(patch.Diff, modal.WideBody), modal.Cancel, asProject,
			modal.Answer{Label: "Write back", Do: func() {
				if err := patch.Apply(); err != nil {
					e.dialogs.Fail("Not written back", err)
				} else {
					done()
				}
			}}).Widen(about)
	})
}

// patchNotes scroll, as there can be one for each byte.
func patchNotes(notes []string) fyne.CanvasObject {
	const line, mostLines = 20, 5
	text := look.InWindow("Note: " + strings.Join(notes, ".\nNote: ") + ".")
	return controls.Sized(0, line*float32(min(len(notes)+1, mostLines)), container.NewVScroll(controls.Paragraph(text)))
}

func (e *editor) wroteBack(p *lut.Project, then func()) {
	d := e.source.driver
	d.files = d.files.Now()
	said := d.options.Path + " now sends this waveform"
	if e.source.path != d.options.Path { // the document has become a project
		e.say(said)
		return
	}
	if e.source.disk, e.source.seen = d.files, d.files; !d.holds(p) {
		e.warn(said + ", but cannot hold your other changes: Save as keeps them in a project.")
		return
	}
	e.doc.MarkSaved(p)
	e.say(said)
	then()
}
