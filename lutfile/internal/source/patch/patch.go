// Package patch makes a driver send a tuned waveform, by changing the text of the bytes that differ.
//
// It finds those bytes (cells.go), picks the text to change for each (plan.go, names.go), makes room
// where a byte has no text of its own (grow.go), and imports the result (check.go). The edits are only
// proposals: the import decides.
package patch

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/files"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// Change is what becomes of one file.
type Change struct {
	files.File
	Edits []Edit // in the order of the text
}

// driver is a file with all that it includes, and the set that is to change.
type driver struct {
	name    string
	options source.Options
	lang    syntax.Language
	sets    []source.Set
	target  *source.Set
	tuned   *lut.Project
	codes   []*code  // by file
	echoes  []string // notes on other writes that change with a table
}

// Make returns the changes that turn sets[target] into the tuned waveform, which is for the same chip,
// modes and bounds. The sets are what source.Read gave for this name and these options.
func Make(name string, o source.Options, sets []source.Set, target int, tuned *lut.Project) (changes []Change, notes []string, err error) {
	d := &driver{name: name, options: o, sets: sets, target: &sets[target], tuned: tuned}
	d.lang = syntax.LanguageOf(name, d.target.Files[0].Text)
	for _, f := range d.target.Files {
		d.codes = append(d.codes, newCode(d.lang, f.Text))
	}
	changes, notes, err = d.patch()
	return changes, words.Texts(notes, d.target.Files.Spell), d.target.Files.SpellError(err)
}

func (d *driver) patch() (changes []Change, notes []string, err error) {
	cells, err := d.cells()
	if err != nil || !slices.ContainsFunc(cells, (*cell).differs) {
		return nil, nil, err
	}
	// Expressions such as T1 - 5 may come right by themselves once T1 changes. Only the import can tell.
	for _, hopeful := range []bool{true, false} {
		p := newPlan(d, cells, hopeful)
		if changes, err = p.changes(); err == nil {
			notes, err = d.check(changes)
		}
		if err == nil {
			return changes, slices.Concat(p.notes, d.echoes, notes, d.changeNotes(changes)), nil
		}
		if !p.hoped {
			break
		}
	}
	return nil, nil, err
}

// read imports the driver as the changes would leave it.
func (d *driver) read(changes []Change) ([]source.Set, error) {
	o, text := d.options, d.target.Files[0].Text
	o.Edited = map[string]string{}
	for _, c := range changes {
		if c.Depth == 0 {
			text = c.Result()
		} else {
			o.Edited[c.Path] = c.Result()
		}
	}
	sets, err := source.Read(d.name, text, o)
	if err != nil {
		return nil, fmt.Errorf("the patched text would not import (%w): make the change by hand", err)
	}
	return sets, nil
}

// changeNotes tell what the diff does not.
func (d *driver) changeNotes(changes []Change) (notes words.List) {
	stale := 0
	for _, c := range changes {
		notes.AddIf(c.Depth > 0, "%s changes too, for every file that includes it", c.Name)
		text, last := d.codes[d.indexOf(c)], -1
		for _, e := range c.Edits {
			if end := text.lineEnd(e.End); end != last && text.hasNumberInComment(e.End, end) {
				stale, last = stale+1, end
			}
		}
	}
	notes.AddIf(stale > 0, "comments are left as they are: check the figures in those on %s", words.Count(stale, "changed line"))
	return notes
}

func (d *driver) indexOf(c Change) int {
	return slices.IndexFunc(d.target.Files, func(f files.File) bool { return f.Above == c.Above })
}

// Result is the decoded text after the edits.
func (c Change) Result() string {
	var text strings.Builder
	at := 0
	for _, e := range c.Edits {
		fmt.Fprint(&text, c.Text[at:e.Start], e.Text)
		at = e.End
	}
	return text.String() + c.Text[at:]
}
