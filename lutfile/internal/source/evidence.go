package source

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/lutstudio/lutstudio/chip"
)

// mention is a part number or the name of a panel.
type mention struct {
	word    string       // as it is shown
	chips   []*chip.Chip // that it may stand for
	foreign string       // or the part that is not supported
	isPanel bool
	panel   *chip.Panel // if it is a known one
	line    int
	above   int // the first line of the set that it is the caption of, or 0
}

// evidence is what a driver's path, code and comments name.
type evidence struct {
	folders, name, text []mention
	included            []mention // in the files that the driver includes itself, and that are not its own
	unlocks             bool      // it sends Jadard's unlock command
}

const (
	maxMentions   = 2000 // in the text of one file
	maxFolders    = 4    // above the driver; those further up say little of it
	captionHeight = 3    // lines above a set that speak of that set
)

func findEvidence(text string) *evidence { return &evidence{text: mentionsIn(text, 1)} }

// evidenceFor reads the path of the driver and the text of its own files.
func (r *reader) evidenceFor(drafts []*draft, o Options) *evidence {
	e := &evidence{name: mentionsIn(r.files.List[0].Name, 0)}
	for i, f := range r.files.List {
		if r.searches(uint16(i)) {
			e.text = slices.Concat(e.text, mentionsIn(f.Name, 0), mentionsIn(f.Text, f.Above+1))
		} else if f.Depth == 1 {
			e.included = slices.Concat(e.included, mentionsIn(f.Name+"\n"+f.Text, 0))
		}
	}
	if path, err := filepath.Abs(o.Path); err == nil && o.Path != "" {
		folders := strings.Split(filepath.ToSlash(filepath.Dir(path)), "/")
		e.folders = mentionsIn(strings.Join(folders[max(len(folders)-maxFolders, 0):], " "), 0)
	}
	starts := map[int]bool{}
	for _, d := range drafts {
		starts[d.line] = true
	}
	for i, m := range e.text {
		for line := m.line + captionHeight; m.line > 0 && line >= m.line; line-- {
			if starts[line] {
				e.text[i].above = line
			}
		}
	}
	return e
}

// witnesses are the mentions that bear on one set, the nearest to it first.
type witnesses struct{ own, name, text, folders, included []mention }

// about leaves out, for a set with a caption of its own, the captions of the others.
func (e *evidence) about(d *draft) witnesses {
	names := slices.Concat(d.arrays, d.hints)
	if d.from != nil {
		names = append(names, d.from.Owner)
	}
	w := witnesses{mentionsIn(strings.Join(names, " "), 0), e.name, e.text, e.folders, e.included}
	for _, isPanel := range []bool{false, true} {
		if slices.ContainsFunc(e.text, func(m mention) bool { return m.isPanel == isPanel && m.above == d.line && m.above != 0 }) {
			w.text = slices.DeleteFunc(slices.Clone(w.text), func(m mention) bool { return m.isPanel == isPanel && m.above != 0 && m.above != d.line })
		}
	}
	return w
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isLetter(b byte) bool { return 'a' <= b|0x20 && b|0x20 <= 'z' }

// mentionsIn finds those of a text whose first line has this number.
func mentionsIn(text string, line int) (found []mention) {
	known := map[string][]mention{}
	for start, end := 0, 0; start < len(text) && len(found) < maxMentions; start = end + 1 {
		end = start
		for end < len(text) && (isLetter(text[end]) || isDigit(text[end]) || text[end] == '_' || text[end] == '-') {
			end++
		}
		if word := text[start:end]; mayName(word) {
			if _, done := known[word]; !done {
				known[word] = append(partsIn(strings.ToLower(word)), panelsIn(word)...)
			}
			for _, m := range known[word] {
				if m.line = line; len(found) == 0 || found[len(found)-1].word != m.word || found[len(found)-1].line != line {
					found = append(found, m)
				}
			}
		}
		if end < len(text) && text[end] == '\n' && line > 0 {
			line++
		}
	}
	return found
}

// mayName passes over numbers and plain words, which are most of a driver.
func mayName(word string) bool {
	return len(word) > 3 && !strings.EqualFold(word[:2], "0x") && strings.ContainsAny(word, "0123456789") && strings.Trim(word, "0123456789") != ""
}

var partNumber = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(uc8\d{3}|il\d{4,5}|ssd16\d\d|jd79\d{3}|ek79\d{3}|gd79\d\d)([a-z]{0,2})`)
})

func partsIn(word string) (found []mention) {
	for _, match := range partNumber().FindAllStringSubmatch(word, maxMentions) {
		bare, revision := match[1], match[2]
		if len(revision) > 1 { // the letters start a word
			revision = ""
		}
		found = append(found, partMention(bare, revision))
	}
	return found
}

func partMention(bare, revision string) mention {
	part := bare + revision
	m := mention{word: strings.ToUpper(part)}
	ids := []string{part, bare}
	if bare == "uc8151" && revision != "c" && revision != "d" {
		ids = []string{"uc8151c", "uc8151d"}
	}
	for _, id := range ids {
		if c, err := chip.ByID(id); err == nil && part != "jd79686b" && (m.chips == nil || id != bare) {
			m.chips = append(m.chips, c)
		}
	}
	if m.chips == nil {
		m.foreign = foreignName(m.word)
	}
	return m
}
