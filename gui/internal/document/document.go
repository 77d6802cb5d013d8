// Package document is the project that the editor has open: its edits, its undo
// history and the selection. It knows nothing of widgets.
//
// A project is never changed once the document holds it. Each edit makes a new
// one, so a project can be handed to a background task as it is.
package document

import (
	"errors"
	"maps"
	"reflect"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Document is a valid project with its history.
type Document struct {
	// OnChange runs after each change to the project, the mutes or the selection.
	OnChange func()

	now        version
	played     *lut.Project // now.project with its muted states grounded
	saved      *lut.Project
	undo, redo []step
	gesture    *step // what stood before the drag in progress
	linked     bool
	checked    checked
}

// version is all that undo brings back.
type version struct {
	project   *lut.Project
	mutes     []mutes // one for each range
	selection Selection
}

type step struct {
	version
	label string
}

// New opens a valid project, unmodified.
func New(p *lut.Project) *Document {
	d := &Document{saved: p}
	d.show(version{project: p, mutes: make([]mutes, len(p.Ranges))})
	d.linked = !slices.ContainsFunc(p.Ranges, outOfStep)
	return d
}

// Project is what would be saved. Treat it as read-only.
func (d *Document) Project() *lut.Project { return d.now.project }

// Played is the project with its muted states grounded. Treat it as read-only.
func (d *Document) Played() *lut.Project { return d.played }

// Chip is the project's controller.
func (d *Document) Chip() *chip.Chip { return d.now.project.Chip }

// Modified reports whether the project differs from what was last saved.
func (d *Document) Modified() bool { return d.now.project != d.saved }

// MarkSaved records which project is on disk: nil for none.
func (d *Document) MarkSaved(p *lut.Project) {
	d.saved = p
	d.notify()
}

// draft is the private copy that an edit works on.
type draft struct {
	*lut.Project
	mutes     []mutes
	selection Selection
	linked    bool
}

// Edit changes a copy of the project, as one step of the history. If change
// fails, or the chip cannot hold the result, the document stays as it was.
// It is for values: ranges and states are added and removed by their own methods.
func (d *Document) Edit(label string, change func(*lut.Project) error) error {
	return d.edit(label, func(dr *draft) error { return change(dr.Project) })
}

// Replace swaps the whole project, as one step of the history. Mutes are dropped.
func (d *Document) Replace(label string, p *lut.Project) error {
	return d.edit(label, func(dr *draft) error {
		dr.Project, dr.mutes = p.Clone(), make([]mutes, len(p.Ranges))
		return nil
	})
}

func (d *Document) edit(label string, change func(*draft) error) error {
	base := d.now
	if d.gesture != nil {
		base = d.gesture.version
	}
	dr := draft{base.project.Clone(), slices.Clone(base.mutes), base.selection, d.Linked()}
	if err := change(&dr); err != nil {
		return err
	}
	next := version{share(dr.Project, base.project), dr.mutes, dr.selection}
	validate := next.project.Validate
	if d.gesture != nil && onlyReshaped(base.project, next.project, dr.selection.Range) {
		validate = func() error { return dr.selected().Validate(dr.Chip) }
	}
	if err := validate(); err != nil {
		return err
	}
	if d.gesture != nil {
		d.gesture.label = label
	} else if next.differs(base) {
		d.undo, d.redo = append(d.undo, step{base, label}), nil
	}
	d.show(next)
	return nil
}

func (v version) differs(other version) bool {
	return v.project != other.project || !slices.Equal(v.mutes, other.mutes)
}

// share lets next use the memory of the ranges that it has in common with
// before, which keeps a long history small. If all is equal it returns before.
func share(next, before *lut.Project) *lut.Project {
	same := len(next.Ranges) == len(before.Ranges)
	for i := range min(len(next.Ranges), len(before.Ranges)) {
		if equalRanges(next.Ranges[i], before.Ranges[i]) {
			next.Ranges[i] = before.Ranges[i]
		} else {
			same = false
		}
	}
	a, b := *next, *before
	a.Ranges, b.Ranges = nil, nil
	if same && reflect.DeepEqual(a, b) {
		return before
	}
	return next
}

func equalRanges(a, b lut.Range) bool {
	equalTables := func(a, b lut.Table) bool { return a.Name == b.Name && slices.Equal(a.States, b.States) }
	if !slices.EqualFunc(a.Tables, b.Tables, equalTables) || !maps.Equal(a.Options, b.Options) {
		return false
	}
	a.Tables, b.Tables, a.Options, b.Options = nil, nil, nil, nil
	return reflect.DeepEqual(a, b)
}

func (d *Document) show(v version) {
	v.selection = v.selection.within(v.project)
	d.now, d.played = v, grounded(v.project, v.mutes)
	d.notify()
}

func (d *Document) notify() {
	if d.OnChange != nil {
		d.OnChange()
	}
}

// BeginGesture starts a drag. Until EndGesture each edit replaces the one before
// it, and together they are one step of the history.
func (d *Document) BeginGesture() {
	d.EndGesture()
	d.gesture = &step{version: d.now}
}

// InGesture reports whether a drag is in progress.
func (d *Document) InGesture() bool { return d.gesture != nil }

// EndGesture ends a drag, if there is one.
func (d *Document) EndGesture() {
	before := d.gesture
	if before == nil {
		return
	}
	if d.gesture = nil; d.now.differs(before.version) {
		d.undo, d.redo = append(d.undo, *before), nil
	}
	d.notify()
}

// Undo takes back the last step, and names it. With none left it returns "".
func (d *Document) Undo() string { return d.travel(&d.undo, &d.redo) }

// Redo repeats the last step that was undone, and names it.
func (d *Document) Redo() string { return d.travel(&d.redo, &d.undo) }

// CanUndo reports whether there is a step to undo.
func (d *Document) CanUndo() bool { return len(d.undo) > 0 }

// CanRedo reports whether there is a step to redo.
func (d *Document) CanRedo() bool { return len(d.redo) > 0 }

func (d *Document) travel(from, to *[]step) string {
	if d.gesture != nil || len(*from) == 0 {
		return ""
	}
	last := (*from)[len(*from)-1]
	*from, *to = (*from)[:len(*from)-1], append(*to, step{d.now, last.label})
	d.show(last.version)
	return last.label
}

// Reason is the text of an edit's error for showing at its field: the first
// fault alone, without its place.
func Reason(err error) string {
	if faults, ok := errors.AsType[lut.Faults](err); ok {
		return faults[0].Message
	}
	return err.Error()
}
