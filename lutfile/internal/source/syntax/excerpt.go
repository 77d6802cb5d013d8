package syntax

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
)

// Code blanks what is not code in a post with fenced blocks or in a unified diff, of which the new side
// stays. Offsets and lines stay too. It gives the language as LanguageOf does.
func Code(name, text string) (code string, lang Language) {
	if lang, known := extensions[strings.ToLower(filepath.Ext(name))]; known {
		return text, lang
	}
	e := excerpt{name: name, fenced: hasLine(text, "```") || hasLine(text, "~~~")}
	if !e.fenced && !hasLine(text, "@@ -") {
		return text, LanguageOf(name, text)
	}
	for line := range strings.Lines(text) {
		e.take(line)
	}
	code = string(e.out) + "\n" + e.closers()
	return code, LanguageOf(e.name, code)
}

func hasLine(text, start string) bool {
	return strings.HasPrefix(text, start) || strings.Contains(text, "\n"+start)
}

type excerpt struct {
	name            string // of the file that a diff changes
	fenced, inFence bool
	inCode, inHunk  bool
	out             []byte
	piece           int // where the block or hunk at hand begins
}

func (e *excerpt) take(line string) {
	switch bare := strings.TrimSpace(line); {
	case strings.HasPrefix(bare, "```") || strings.HasPrefix(bare, "~~~"):
		e.inFence, e.inHunk = !e.inFence, false
		e.inCode = e.inFence && !OneOf(strings.ToLower(strings.Trim(bare, "`~ ")), "sh bash shell console log ini yaml toml json diff patch")
		e.gap(line)
	case strings.HasPrefix(line, "@@ -") && e.inFence == e.fenced:
		e.inCode, e.inHunk = false, true
		e.gap(line)
	case strings.HasPrefix(line, "+++ "):
		if path, _, _ := strings.Cut(bare, "\t"); extensions[filepath.Ext(path)] != C {
			e.name = path
		}
		e.blank(line, "")
	case e.inHunk && (line[0] == '+' || line[0] == ' '):
		e.out = append(append(e.out, ' '), line[1:]...)
	case e.inCode:
		e.out = append(e.out, line...)
	default:
		e.blank(line, "")
	}
}

// gap ends a piece of code at a line that is none.
func (e *excerpt) gap(line string) {
	e.blank(line, e.closers())
	e.piece = len(e.out)
}

// blank puts spaces in place of a line, after a start if that fits.
func (e *excerpt) blank(line, start string) {
	content := strings.TrimSuffix(line, "\n")
	if len(start) > len(content) {
		start = ""
	}
	e.out = append(append(append(e.out, start...), bytes.Repeat([]byte{' '}, len(content)-len(start))...), line[len(content):]...)
}

// closers end the brackets that the piece leaves open, after something that cannot be
// read. So a table that is cut short is refused, and does not run on into the next piece.
func (e *excerpt) closers() (text string) {
	tokens, _ := Tokenise(C, 0, string(e.out[e.piece:])) // reading the whole reports any fault
	var open []byte
	for _, t := range tokens {
		if opens(t) {
			open = append(open, map[string]byte{"(": ')', "[": ']', "{": '}'}[t.text])
		} else if closes(t) && len(open) > 0 {
			open = open[:len(open)-1]
		}
	}
	if len(open) == 0 {
		return ""
	}
	slices.Reverse(open)
	return "@" + string(open) + ";"
}
