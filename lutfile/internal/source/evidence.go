package source

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/lutstudio/lutstudio/chip"
)

// evidence is the chips that a file names, in its name, code or comments.
type evidence struct {
	supported []*chip.Chip
	foreign   []string
	unlocks   bool // it sends Jadard's unlock command
}

var partNumber = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:uc8\d{3}|il\d{4,5}|ssd16\d\d|jd79\d{3}|ek79\d{3})[a-z]?`)
})

const maxParts = 32 // that are looked at

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func findEvidence(text string) *evidence {
	e := &evidence{}
	text = strings.ToLower(text)
	seen := map[string]bool{}
	for i := 0; i+3 < len(text); i++ {
		if start := text[i : i+3]; start != "uc8" && start != "ssd" && start != "jd7" && start != "ek7" && (start[:2] != "il" || !isDigit(start[2])) {
			continue
		}
		part := partNumber().FindString(text[i:min(i+10, len(text))])
		if end := i + len(part); part != "" && end < len(text) && !isDigit(part[len(part)-1]) && text[end] >= 'a' && text[end] <= 'z' {
			part = part[:len(part)-1] // the letter starts a word
		}
		if part != "" && !seen[part] && len(seen) < maxParts {
			seen[part] = true
			e.add(part)
		}
	}
	for _, panel := range chip.Panels() {
		if len(seen) == 0 && strings.Contains(text, panel.ID) {
			e.supported = append(append(e.supported, panel.Chip), panel.OtherChips...)
		}
	}
	// UC8151 alone may be either revision, unless the file is more exact elsewhere.
	if seen["uc8151"] && !seen["uc8151c"] && !seen["uc8151d"] && !seen["il0373"] {
		e.add("uc8151c")
		e.add("uc8151d")
	}
	return e
}

func (e *evidence) add(part string) {
	bare := strings.TrimRight(part, "abcdefghijklmnopqrstuvwxyz")
	for _, id := range []string{part, bare} {
		if c, err := chip.ByID(id); err == nil && part != "jd79686b" {
			if !slices.Contains(e.supported, c) {
				e.supported = append(e.supported, c)
			}
			return
		}
	}
	if bare != "uc8151" {
		e.foreign = append(e.foreign, strings.ToUpper(part))
	}
}

// named returns what the file names of one family: Solomon, or the rest.
func (e *evidence) named(block bool) (supported []*chip.Chip, foreign []string) {
	for _, c := range e.supported {
		if takesBlock(c) == block {
			supported = append(supported, c)
		}
	}
	for _, part := range e.foreign {
		if (strings.HasPrefix(part, "SSD") || strings.HasPrefix(part, "IL38")) == block {
			foreign = append(foreign, part)
		}
	}
	return supported, foreign
}
