package patch

import (
	"bytes"
	"regexp"
	"sort"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// span is a stretch of one of the files.
type span struct{ file, start, end int }

func spanOf(p *place.Place) span { return span{int(p.File), int(p.Start), int(p.End)} }

func (s span) holds(other span) bool {
	return s.file == other.file && s.start <= other.start && other.end <= s.end
}

// code is a file's text with spaces in place of its comments.
type code struct {
	text, commented string
	tokens          []syntax.Token
}

func newCode(lang syntax.Language, text string) *code {
	tokens, _ := syntax.Tokenise(lang, 0, text) // the import has reported what is wrong with it
	bare := bytes.Repeat([]byte{' '}, len(text))
	for i := range len(text) {
		if text[i] == '\n' {
			bare[i] = '\n'
		}
	}
	for _, t := range tokens {
		start, end := t.Span()
		copy(bare[start:end], text[start:end])
	}
	return &code{string(bare), text, tokens}
}

// index is that of the first token that ends after an offset.
func (c *code) index(offset int) int {
	return sort.Search(len(c.tokens), func(i int) bool { _, end := c.tokens[i].Span(); return end > offset })
}

// word is the text of a token, and empty beyond either end.
func (c *code) word(i int) string {
	if i < 0 || i >= len(c.tokens) {
		return ""
	}
	start, end := c.tokens[i].Span()
	return c.text[start:end]
}

func (c *code) lineStart(offset int) int { return strings.LastIndexByte(c.text[:offset], '\n') + 1 }

func (c *code) lineEnd(offset int) int {
	line, _, _ := strings.Cut(c.text[offset:], "\n")
	return offset + len(line)
}

// before and after give the code beside an offset, as far as a declaration may reach.
func (c *code) before(offset int) string { return c.text[max(offset-reach, 0):offset] }
func (c *code) after(offset int) string  { return c.text[offset:min(offset+reach, len(c.text))] }

const reach = 400

func (c *code) hasNumberInComment(from, to int) bool {
	for i := from; i < to; i++ {
		if b := c.commented[i]; c.text[i] == ' ' && '0' <= b && b <= '9' {
			return true
		}
	}
	return false
}

// opener is the index of the innermost bracket that is open at a token, or -1.
func (c *code) opener(i int) int {
	for depth := 0; i > 0; {
		switch i--; c.word(i) {
		case ")", "]", "}":
			depth++
		case "(", "[", "{":
			if depth--; depth < 0 {
				return i
			}
		}
	}
	return -1
}

// closer is the index of the bracket that closes token i, or -1.
func (c *code) closer(i int) int {
	for depth := 0; i >= 0 && i < len(c.tokens); i++ {
		switch c.word(i) {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return -1
}

func isString(word string) bool { return strings.ContainsAny(word[max(len(word)-1, 0):], "\"'`") }

// matches and submatches compile on use, which keeps the work out of every program's start.
func matches(pattern, text string) bool { return regexp.MustCompile(pattern).MatchString(text) }

func submatches(pattern, text string) []string {
	return regexp.MustCompile(pattern).FindStringSubmatch(text)
}

func (d *driver) textOf(s span) string { return d.codes[s.file].text[s.start:s.end] }

// lineOf counts lines as places do.
func (d *driver) lineOf(s span) int {
	return d.target.Files[s.file].Above + strings.Count(d.codes[s.file].text[:s.start], "\n") + 1
}
