package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/files"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// tokensOf splits a file once.
func (r *reader) tokensOf(file int) ([]syntax.Token, error) {
	tokens, done := r.tokens[file]
	if done {
		return tokens, nil
	}
	f := r.files.List[file]
	tokens, err := syntax.Tokenise(r.lang, uint16(file), f.Text)
	if at, is := errors.AsType[*syntax.LineError](err); is {
		return nil, syntax.ErrorAt(f.Above+at.Line, "%s", at.Text)
	}
	syntax.Renumber(tokens, f.Above)
	r.Allow(len(f.Text))
	r.tokens[file] = tokens
	return tokens, nil
}

func (r *reader) header(wanted syntax.Include) (h syntax.Header, found bool) {
	file, found := r.files.Header(wanted.From, wanted.Name, wanted.Quoted)
	if !found {
		return h, false
	}
	f := &r.files.List[file]
	f.Own = f.Own || wanted.WithinList && r.files.List[wanted.From].Own
	tokens, err := r.tokensOf(file)
	if err != nil {
		r.noteUnread(err)
	}
	return syntax.Header{Tokens: tokens, Varied: f.Own}, err == nil
}

func (r *reader) noteUnread(err error) {
	r.noteOnce("a file is left out, as it fails at " + err.Error())
}

// searches reports whether a file's own sets are wanted. The others only serve it: a
// header may bring in every driver of a library.
func (r *reader) searches(file uint16) bool {
	f := r.files.List[file]
	return f.Own || f.Depth <= r.reach
}

func (r *reader) isOwn(file uint16) bool {
	return r.searches(file) && (r.reach > 0 || !r.files.List[file].Sibling)
}

// isWanted is true of a set that a searched file holds or sends.
func (r *reader) isWanted(d *draft) bool {
	if file, _ := r.files.Locate(d.line); r.isOwn(uint16(file)) {
		return true
	}
	return len(d.from.Writes) > 0 && r.isOwn(d.from.File) || d.anyTable(func(w *bus.Write) bool { return r.isOwn(w.Site.File) || r.isOwn(siteOf(w).File) })
}

// checkOneDriver refuses a header that only gathers drivers: what each says of its chip would be mixed up.
func (r *reader) checkOneDriver(drafts []*draft) error {
	var names []string
	for _, d := range drafts {
		if file, _ := r.files.Locate(d.line); !slices.Contains(names, r.files.List[file].Name) {
			names = append(names, r.files.List[file].Name)
		}
	}
	if len(names) < 2 {
		return nil
	}
	return fmt.Errorf("%w in the file itself, and %d files that it includes have tables: open one of those, such as %s", ErrNone, len(names), names[0])
}

// fileNotes say which files were read, and which were not.
func (r *reader) fileNotes() []string {
	const most = 8
	others := slices.Clone(r.files.List[1:])
	slices.SortStableFunc(others, func(a, b files.File) int { return a.Depth - b.Depth })
	names := words.Texts(others[:min(len(others), most)], func(f files.File) string { return f.Name })
	notes := slices.Clip(r.files.Refused[:min(len(r.files.Refused), most)])
	switch read := "read with " + strings.Join(names, ", "); {
	case len(others) > most:
		return append(notes, fmt.Sprintf("%s and %d more, which lutctl list --json names", read, len(others)-most))
	case len(others) > 0:
		return append(notes, read)
	}
	return notes
}

func (r *reader) noteOnce(note string) {
	if !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}
