package patch

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// symbol is all that the files say of a name. It goes by the text, so it counts uses that send nothing.
type symbol struct {
	uses     []span
	defined  bool // it is given a value
	constant bool
}

// nameAt is the name in T, A::T or ROW(x).
func (d *driver) nameAt(use span) string {
	text, _, _ := strings.Cut(d.textOf(use), "(")
	text = strings.TrimSpace(text)
	return text[strings.LastIndexFunc(text, func(r rune) bool { return !isNameRune(r) })+1:]
}

func isNameRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func (p *plan) symbol(name string) *symbol {
	s := p.symbols[name]
	if s != nil {
		return s
	}
	s = &symbol{constant: name != "" && unicode.IsUpper([]rune(strings.TrimLeft(name, "_") + "_")[0])}
	p.symbols[name] = s
	for file, c := range p.codes {
		for i, t := range c.tokens {
			if c.word(i) != name {
				continue
			}
			switch start, end := t.Span(); {
			case c.word(i-1) == "define":
				s.defined, s.constant = true, true
			case syntax.OneOf(c.word(i-1), "undef ifdef ifndef defined"), c.word(i-2) == "defined":
			case c.word(i+1) == "=", c.word(i+1) == ":=", c.word(i+3) == "=" && c.word(i+1) == ":", p.lang == syntax.Go && c.word(i+2) == "=" && syntax.TypeNamed(c.word(i+1)).Bits != 0:
				s.defined, s.constant = true, s.constant || strings.Contains(c.text[c.lineStart(start):start], "const")
			default:
				s.uses = append(s.uses, span{file, start, end})
			}
		}
	}
	return s
}

// isReplaceable reports whether a number may stand in place of a use. A parameter or variable
// of the code that sends has to stay: it may have other values at other times.
func (p *plan) isReplaceable(c *cell, use span) bool {
	s := p.symbol(p.nameAt(use))
	return s.defined && (s.constant || c.Array != nil && spanOf(c.Array.Site).holds(use))
}

// isFixedExpression is true of an item of an array, and of an expression of constants.
func (p *plan) isFixedExpression(c *cell, s span) bool {
	if c.Array != nil && spanOf(c.Array.Site).holds(s) && spanOf(c.Array.Site) != s {
		return true
	}
	text := p.codes[s.file]
	for i := text.index(s.start); i <= text.index(s.end-1); i++ {
		word := text.word(i)
		isName := isNameRune(rune(word[0])) && !isNumber(word) && syntax.TypeNamed(word).Bits == 0 && text.word(i+1) != "."
		if isName && !p.symbol(word).constant || word == "=" || word == "[" || len(word) > 1 && word[len(word)-1] == '=' {
			return false
		}
	}
	return true
}

// statesItsValue is true of names such as HZ_100 and VCOM_1V5, which another value would make false.
func statesItsValue(name string) bool { return matches(`(?i)hz_?\d|\d_?(hz|m?v)(\d|_|$)`, name) }

// leadsOthers is true of a constant that the next one follows: an enumerator, or in Go a repeated one.
func (d *driver) leadsOthers(definition span) bool {
	c := d.codes[definition.file]
	first, next := c.index(definition.start), c.index(definition.end)
	switch open := c.opener(first); {
	case c.word(first-1) != "=":
		return false
	case d.lang == syntax.Go:
		return c.word(open-1) == "const" && matches(`^\s*\n\s*\w+ *\n`, c.after(definition.end))
	default:
		return c.word(open) == "{" && c.word(next) == "," && c.word(next+1) != "}" && slices.Contains([]string{",", "}"}, c.word(next+2))
	}
}
