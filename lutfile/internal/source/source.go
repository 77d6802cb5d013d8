// Package source recognises waveforms in what an e-paper driver sends. Package syntax
// makes a tree of the text, and package eval bus writes of the tree. Then come:
//
//  1. Sets of tables with their settings: from the writes (sighting.go, group.go),
//     and from the names and lengths of arrays that nothing sends (unsent.go).
//  2. The chip and the mode (identify.go, mode.go), and the project (resolve.go).
//
// What cannot be known ends as a refusal, a question or a note.
package source

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/eval"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/files"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// Options say what a file does not.
type Options struct {
	Chip  *chip.Chip
	Panel *chip.Panel
	Mode  chip.Mode

	Path   string            // of the driver on the disk. Without it, no included file is read
	Edited map[string]string // texts that stand in for included files, by their files.File.Path
}

// Set is one waveform of a file.
type Set struct {
	Name     string       // unique in the file
	File     int          // the index in Files of the one with its first table
	Line     int          // within that file
	Arrays   []string     // the names of its tables
	Disabled int          // the line of the #if branch that leaves it out, or 0
	Foreign  bool         // it is for a chip that is not supported
	Chips    []*chip.Chip // the likeliest first
	Mode     chip.Mode
	Selects  chip.Mode    // the mode that the code selects, if it shows one; an option may overrule it
	Project  *lut.Project // for Chips[0] and Mode; only a guess if Err is a Question
	Notes    []string
	Err      error

	Played bool          // a capture shows a refresh with it
	Busy   time.Duration // that this took, if it was measured

	// Writes are those that it is read from, by command, with the place of each byte.
	// An exported file has one list for each range.
	Writes [][]*bus.Write
	// Files are the driver and all that was read with it. The File of a place is an index in them.
	Files files.List
}

// Read returns the sets of a file, in its order. A file with none gives an error that says why.
func Read(name, text string, o Options) ([]Set, error) {
	if len(text) > files.MaxSize {
		return nil, fmt.Errorf("driver source may have %d MiB, and this has more: %s", files.MaxSize>>20, syntax.TrimAdvice)
	}
	r, drafts, err := search(name, text, o)
	if at, is := errors.AsType[*syntax.LineError](err); is && o.Path != "" && len(r.files.List) > 1 {
		// What it includes may need a compiler's own definitions to make sense.
		note := r.files.Spell(fmt.Sprintf("it is read without the files that it includes, which fail at line %d: %s", at.Line, at.Text))
		o.Path = ""
		r, drafts, err = search(name, text, o)
		r.notes = append(r.notes, note)
	}
	if err != nil {
		return nil, err
	}
	if len(drafts) == 0 {
		return nil, r.located(r.whyNone())
	}
	return r.sets(drafts, o), nil
}

// search finds the drafts of a driver. One that has none of its own has those of the files that it includes itself.
func search(name, text string, o Options) (r *reader, drafts []*draft, err error) {
	code, lang := syntax.Code(name, text)
	r = &reader{lang: lang, Evaluator: eval.New(protocol, len(text)), tokens: map[int][]syntax.Token{}}
	r.files, r.Searches = files.New(name, o.Path, text, o.Edited), r.searches
	if r.headers, err = findHeaders(text); err != nil {
		return r, nil, err
	}
	if r.tokens[0], err = syntax.Tokenise(lang, 0, code); err != nil {
		return r, nil, err
	}
	r.notes = syntax.Unfollowed(lang, r.tokens[0])
	drafts, err = r.allDrafts()
	if err == nil && len(drafts) == 0 && slices.ContainsFunc(r.files.List, func(f files.File) bool { return !f.Own }) {
		own := r.Result
		r.reach = 1
		if drafts, err = r.allDrafts(); len(drafts) == 0 {
			r.Result = own
		}
		err = cmp.Or(err, r.checkOneDriver(drafts))
	}
	return r, drafts, err
}

func (r *reader) sets(drafts []*draft, o Options) []Set {
	e := r.evidenceFor(drafts, o)
	e.unlocks = r.find(func(w *bus.Write) bool { return w.Command == cmdUnlock }) != nil
	slices.SortStableFunc(drafts, func(a, b *draft) int { return cmp.Compare(a.line, b.line) })
	r.makeNamesUnique(drafts)
	sets, shared := make([]Set, len(drafts)), slices.Concat(r.notes, r.fileNotes())
	for i, d := range drafts {
		set := d.resolve(e, o)
		set.Name, set.Arrays, set.Disabled = d.name, d.arrays, d.disabled
		set.File, set.Line = r.files.Locate(d.line)
		set.Notes, set.Err = words.Texts(append(set.Notes, shared...), r.files.Spell), r.files.SpellError(set.Err)
		set.Writes, set.Files = d.writes(), r.files.List
		sets[i] = set
	}
	return sets
}

// located keeps a LineError to the lines of the driver.
func (r *reader) located(err error) error {
	at, is := errors.AsType[*syntax.LineError](err)
	if !is {
		return r.files.SpellError(err)
	}
	if file, _ := r.files.Locate(at.Line); file > 0 {
		return errors.New(r.files.Spell(at.Error()))
	}
	return syntax.ErrorAt(at.Line, "%s", r.files.Spell(at.Text))
}

type reader struct {
	eval.Evaluator
	eval.Result
	lang    syntax.Language
	files   *files.Table
	tokens  map[int][]syntax.Token // by file
	reach   int                    // the depth to which included files are searched for sets
	headers []header
	notes   []string
}

// allDrafts reads the file as a compiler would, and then once for each branch that
// #if leaves out, for the sets that this adds.
func (r *reader) allDrafts() ([]*draft, error) {
	drafts, skipped, err := r.drafts(nil)
	if err != nil {
		return nil, err
	}
	traces, tables, named := r.Traces, map[string]bool{}, map[string]bool{}
	isNew := func(d *draft) bool {
		sameTables, sameSettings := d.fingerprint()
		isNew := !tables[sameTables] || len(d.from.Writes) > 0 && named[d.name] && !tables[sameTables+sameSettings]
		tables[sameTables], tables[sameTables+sameSettings] = true, true
		return isNew
	}
	for _, d := range drafts {
		named[d.name] = len(d.ranges) == 0 && isNew(d)
	}
	for i, b := range skipped {
		if i == syntax.MaxVariants || r.Err != nil || len(drafts) > maxSets {
			r.noteOnce(fmt.Sprintf("branches that #if leaves out are not searched from line %d on", b.Line))
			break
		}
		more, _, _ := r.drafts(b.Choice) // such text need not even compile
		for _, d := range more {
			if d.fault == nil && d.ranges == nil && isNew(d) {
				d.disabled = b.Line
				d.notef("the branch at line %d is read as if #if did not leave it out", b.Line)
				drafts = append(drafts, d)
				r.noteDoubt(b)
			}
		}
	}
	r.Traces = traces
	return drafts, nil
}

func (r *reader) noteDoubt(b syntax.Branch) {
	if b.Doubt != 0 {
		r.noteOnce(fmt.Sprintf("the condition at line %d hangs on the compiler or cannot be worked out: check which branch is built", b.Doubt))
	}
}

func (r *reader) drafts(choice map[int32]int32) (drafts []*draft, skipped []syntax.Branch, err error) {
	tokens := r.tokens[0]
	if r.lang == syntax.C || r.lang == syntax.Devicetree {
		if tokens, skipped, err = syntax.Preprocess(tokens, choice, r, r.header); err != nil {
			r.Steps -= syntax.MaxExpansion
			r.Spend(0, 0)
			return nil, nil, err
		}
	}
	r.Spend(len(tokens), 1)
	p, err := syntax.Parse(r.lang, tokens)
	if err != nil {
		return nil, nil, err
	}
	if r.lang == syntax.Devicetree {
		tree := &treeReader{reader: r}
		tree.treeNode("lut", p.Top, nil)
		return tree.drafts, skipped, cmp.Or(checkCount(tree.drafts), tree.err)
	}
	if err = r.link(p); err != nil {
		return nil, nil, err
	}
	if r.Result, err = r.Follow(p); err != nil {
		return nil, nil, err
	}
	r.dropOtherDrivers()
	drafts, err = r.findDrafts()
	return slices.DeleteFunc(drafts, func(d *draft) bool { return !r.isWanted(d) }), skipped, err
}

func (d *draft) writes() (lists [][]*bus.Write) {
	for _, r := range d.ranges {
		lists = append(lists, r.writes()...)
	}
	if lists != nil {
		return lists
	}
	all := slices.AppendSeq(slices.Collect(maps.Values(d.tables)), maps.Values(d.settings))
	slices.SortStableFunc(all, func(a, b *bus.Write) int { return cmp.Compare(a.Command, b.Command) })
	return [][]*bus.Write{all}
}

// makeNamesUnique adds the line to a name that is taken. A set that is built keeps its name
// against those that are not.
func (r *reader) makeNamesUnique(drafts []*draft) {
	at := func(name string, line int) string {
		_, line = r.files.Locate(line)
		return fmt.Sprintf("%s@%d", name, line)
	}
	built, taken := map[string]int{}, map[string]int{}
	for _, d := range drafts {
		if d.disabled == 0 {
			built[d.name]++
		}
	}
	for _, d := range drafts {
		switch {
		case d.disabled != 0 && built[d.name]+taken[d.name] > 0:
			d.name = at(d.name, d.disabled)
		case built[d.name] > 1:
			d.name = at(d.name, d.line)
		}
		if taken[d.name]++; taken[d.name] > 1 {
			d.name = fmt.Sprintf("%s.%d", d.name, taken[d.name])
		}
	}
}

func (r *reader) find(wanted func(*bus.Write) bool) *bus.Write {
	for _, t := range r.Traces {
		if i := slices.IndexFunc(t.Writes, wanted); i >= 0 {
			return t.Writes[i]
		}
	}
	return nil
}

// ErrNone is wrapped in the error for a file that sends and holds no tables.
var ErrNone = errors.New("no waveform was found")

// whyNone explains a file without a set.
func (r *reader) whyNone() error {
	var open *bus.Write
	for i := range r.Traces {
		for _, s := range sightingsOf(&r.Traces[i]) {
			if w := s.tables[s.commands()[0]]; open == nil || w.Data[0].Is(bus.Undefined) {
				open = w
			}
		}
	}
	if open != nil {
		return syntax.ErrorAt(open.Site.Line, "the table for register 0x%02X %s: its bytes are not in this file; read the file that has them, or join the two",
			open.Command, open.Data[0].Explain())
	}
	otp := r.find(func(w *bus.Write) bool {
		b, known := firstByte(w)
		return known && (w.Command == cmdPanelSetting && b&psrFromRegisters == 0 || w.Command == cmdUpdateControl && len(w.Data) == 1 && b&controlLoadsOTP != 0)
	})
	if otp == nil && r.lang != syntax.Devicetree {
		return fmt.Errorf("%w: the file sends no tables, and no array has the name or length of one; "+
			"only C, Python, Rust, Go and devicetree are read, and a driver without tables uses the waveform in the panel's OTP, which otpflash read saves", ErrNone)
	}
	text := "the driver has no tables, because it uses the waveform in the panel's OTP"
	if forced := r.find(func(w *bus.Write) bool { return w.Command == cmdTemperature }); forced != nil {
		text += fmt.Sprintf(" (for a fast refresh, line %d writes a false temperature to pick a shorter one)", forced.Site.Line)
	}
	return fmt.Errorf("%w: %s: otpflash read saves it from a panel", ErrNone, text)
}
