// Package source finds waveforms in the source of e-paper drivers: C, C++, Python,
// Rust, Go and devicetree. Nothing is ever run. A file passes these stages:
//
//  1. Tokens (token.go), and for C the preprocessor (preprocess.go).
//  2. One tree for all languages (parse.go).
//  3. Constant evaluation along the paths of each function (evaluate.go, flow.go),
//     which gives traces of commands and data (trace.go, commandlist.go).
//  4. Sets of tables with their settings: from the traces (sighting.go, group.go),
//     and from the names and lengths of arrays that nothing sends (unsent.go).
//  5. The chip and the mode (identify.go, mode.go), and the project (resolve.go).
//
// What cannot be known stays unknown through all of them, and ends as a refusal, a
// question or a note. Package export writes source.
package source

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Options say what a file does not.
type Options struct {
	Chip  *chip.Chip
	Panel *chip.Panel
	Mode  chip.Mode
}

// Set is one waveform of a file.
type Set struct {
	Name     string // unique in the file
	Line     int
	Arrays   []string     // the names of its tables
	Disabled int          // the line of the #if branch that leaves it out, or 0
	Foreign  bool         // it is for a chip that is not supported
	Chips    []*chip.Chip // the likeliest first
	Mode     chip.Mode
	Project  *lut.Project // for Chips[0] and Mode; only a guess if Err is a Question
	Notes    []string
	Err      error
}

// Read returns the sets of a file, in its order. A file with none gives an error that says why.
func Read(name, text string, o Options) ([]Set, error) {
	if len(text) > maxSize {
		return nil, fmt.Errorf("driver source may have %d MiB, and this has more: %s", maxSize>>20, trimAdvice)
	}
	r := &reader{lang: languageOf(name, text), budget: &budget{steps: baseSteps + stepsPerByte*len(text)}}
	var err error
	if r.headers, err = findHeaders(text); err != nil {
		return nil, err
	}
	if r.tokens, err = tokenise(r.lang, text); err != nil {
		return nil, err
	}
	r.notes = unfollowed(r.lang, r.tokens)
	drafts, err := r.allDrafts()
	if err != nil {
		return nil, err
	}
	if len(drafts) == 0 {
		return nil, r.whyNone()
	}
	e := findEvidence(filepath.Base(name) + " " + text)
	e.unlocks = r.sends(cmdUnlock)
	slices.SortStableFunc(drafts, func(a, b *draft) int { return cmp.Compare(a.line, b.line) })
	makeNamesUnique(drafts)
	sets := make([]Set, len(drafts))
	for i, d := range drafts {
		set := d.resolve(e, o)
		set.Name, set.Line, set.Arrays, set.Disabled = d.name, d.line, d.arrays, d.disabled
		set.Notes = append(set.Notes, r.notes...)
		sets[i] = set
	}
	return sets, nil
}

type reader struct {
	*budget
	lang    Language
	tokens  []token
	headers []header
	traces  []trace
	notes   []string
}

// allDrafts reads the file as a compiler would, and then once for each branch that
// #if leaves out, for the sets that this adds.
func (r *reader) allDrafts() ([]*draft, error) {
	drafts, skipped, err := r.drafts(nil)
	if err != nil {
		return nil, err
	}
	traces, tables, named := r.traces, map[string]bool{}, map[string]bool{}
	isNew := func(d *draft) bool {
		sameTables, sameSettings := d.fingerprint()
		isNew := !tables[sameTables] || len(d.from.writes) > 0 && named[d.name] && !tables[sameTables+sameSettings]
		tables[sameTables], tables[sameTables+sameSettings] = true, true
		return isNew
	}
	for _, d := range drafts {
		named[d.name] = len(d.ranges) == 0 && isNew(d)
	}
	for i, b := range skipped {
		if i == maxVariants || r.err != nil || len(drafts) > maxSets {
			r.notes = append(r.notes, fmt.Sprintf("branches that #if leaves out are not searched from line %d on", b.line))
			break
		}
		more, _, _ := r.drafts(b.choice) // such text need not even compile
		for _, d := range more {
			if d.fault == nil && d.ranges == nil && isNew(d) {
				d.disabled = b.line
				d.notef("the branch at line %d is read as if #if did not leave it out", b.line)
				drafts = append(drafts, d)
				r.noteDoubt(b)
			}
		}
	}
	r.traces = traces
	return drafts, nil
}

func (r *reader) noteDoubt(b branch) {
	note := fmt.Sprintf("the condition at line %d hangs on the compiler or cannot be worked out: check which branch is built", b.doubt)
	if b.doubt != 0 && !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

func (r *reader) drafts(choice map[int32]int32) (drafts []*draft, skipped []branch, err error) {
	tokens := r.tokens
	if r.lang == C || r.lang == Devicetree {
		if tokens, skipped, err = preprocess(tokens, choice); err != nil {
			r.steps -= maxExpansion
			r.spend(0, 0)
			return nil, nil, err
		}
	}
	r.spend(len(tokens), 1)
	if r.lang == Devicetree {
		drafts, err = treeDrafts(tokens, r.headers)
		return drafts, skipped, err
	}
	p, err := parse(r.lang, tokens)
	if err != nil {
		return nil, nil, err
	}
	m := follow(p, r.budget)
	if m.err != nil {
		return nil, nil, m.err
	}
	drafts, err = findDrafts(m, r.headers)
	r.traces = m.traces
	return drafts, skipped, err
}

// makeNamesUnique adds the line to a name that is taken. A set that is built keeps its name
// against those that are not.
func makeNamesUnique(drafts []*draft) {
	built, taken := map[string]int{}, map[string]int{}
	for _, d := range drafts {
		if d.disabled == 0 {
			built[d.name]++
		}
	}
	for _, d := range drafts {
		switch {
		case d.disabled != 0 && built[d.name]+taken[d.name] > 0:
			d.name = fmt.Sprintf("%s@%d", d.name, d.disabled)
		case built[d.name] > 1:
			d.name = fmt.Sprintf("%s@%d", d.name, d.line)
		}
		if taken[d.name]++; taken[d.name] > 1 {
			d.name = fmt.Sprintf("%s.%d", d.name, taken[d.name])
		}
	}
}

func (r *reader) find(wanted func(*write) bool) *write {
	for _, t := range r.traces {
		if i := slices.IndexFunc(t.writes, wanted); i >= 0 {
			return t.writes[i]
		}
	}
	return nil
}

func (r *reader) sends(command int) bool {
	return r.find(func(w *write) bool { return w.command == command }) != nil
}

// whyNone explains a file without a set.
func (r *reader) whyNone() error {
	var open *write
	for i := range r.traces {
		for _, s := range sightingsOf(&r.traces[i]) {
			if w := s.tables[s.commands()[0]]; open == nil || w.data[0].why == undefined {
				open = w
			}
		}
	}
	if open != nil {
		return errorAt(open.site.line, "the table for register 0x%02X %s: its bytes are not in this file; read the file that has them, or join the two",
			open.command, open.data[0].explain())
	}
	otp := r.find(func(w *write) bool {
		b, known := firstByte(w)
		return known && (w.command == cmdPanelSetting && b&psrFromRegisters == 0 || w.command == cmdUpdateControl && len(w.data) == 1 && b&controlLoadsOTP != 0)
	})
	if otp == nil && r.lang != Devicetree {
		return errors.New("no waveform was found: the file sends no tables, and no array has the name or length of one; " +
			"a driver without tables uses the waveform in the panel's OTP, which otpflash read saves")
	}
	text := "the driver has no tables, because it uses the waveform in the panel's OTP"
	if forced := r.find(func(w *write) bool { return w.command == cmdTemperature }); forced != nil {
		text += fmt.Sprintf(" (for a fast refresh, line %d writes a false temperature to pick a shorter one)", forced.site.line)
	}
	return errors.New(text + ": otpflash read saves it from a panel")
}
