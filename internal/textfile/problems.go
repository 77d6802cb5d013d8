package textfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// maxProblems is as many as are worth reading at once.
const maxProblems = 200

// Problems gathers the mistakes in one file, to report them all at once.
type Problems struct {
	File  string
	found []problem
	count int
}

type problem struct {
	line int
	err  error
}

// Addf records a mistake. Line 0 stands for the file as a whole. The format may use %w.
func (p *Problems) Addf(line int, format string, args ...any) {
	if p.count++; p.count <= maxProblems {
		p.found = append(p.found, problem{line, fmt.Errorf(format, args...)})
	}
}

// Count is the number of mistakes so far.
func (p *Problems) Count() int { return p.count }

// Err returns nil, or an error with one "file:line: message" a line, in the file's order.
func (p *Problems) Err() error {
	slices.SortStableFunc(p.found, func(a, b problem) int { return cmp.Compare(a.line, b.line) })
	var errs []error
	for _, found := range p.found {
		errs = append(errs, At(p.File, found.line, found.err))
	}
	if more := p.count - len(p.found); more > 0 {
		errs = append(errs, fmt.Errorf("%s: and %d more", p.File, more))
	}
	return errors.Join(errs...)
}

// At puts a file and a line, unless that is 0, before an error.
func At(file string, line int, err error) error {
	if line == 0 {
		return fmt.Errorf("%s: %w", file, err)
	}
	return fmt.Errorf("%s:%d: %w", file, line, err)
}

// Brief shortens a user's text to what a message can quote.
func Brief(text string) string {
	const most = 60
	if utf8.RuneCountInString(text) <= most {
		return text
	}
	return fmt.Sprintf("%.*s…", most, text)
}

// Near returns the known word that word is most likely a slip for.
func Near(word string, known []string) (nearest string, found bool) {
	word = strings.ToLower(Brief(word))
	best := len(word)/3 + 1
	for _, candidate := range known {
		distance := levenshtein.ComputeDistance(word, candidate)
		if strings.HasPrefix(candidate, word+"_") { // its unit is missing
			distance = min(distance, 1)
		}
		if distance < best || distance == best && !found {
			nearest, best, found = candidate, distance, true
		}
	}
	return nearest, found
}

// Unknown is the error for a word that is none of the known ones, such as a key.
func Unknown(what, word string, known []string) error {
	if nearest, ok := Near(word, known); ok {
		return fmt.Errorf("unknown %s %q: did you mean %q?", what, Brief(word), nearest)
	}
	return fmt.Errorf("unknown %s %q: use one of %s", what, Brief(word), strings.Join(known, ", "))
}

// CheckFormat refuses a format version that this release cannot read. A file that
// states none has version 0.
func CheckFormat(version, newest int) error {
	switch {
	case version > newest:
		return fmt.Errorf("the file has format %d, but this release reads up to format %d: update LUT Studio", version, newest)
	case version < 0:
		return fmt.Errorf("there is no format %d: write %d", version, newest)
	}
	return nil
}
