package syntax

import (
	"slices"
	"strings"
)

// Header is a file that an #include brings in.
type Header struct {
	Tokens []Token
	Varied bool // the branches that its #if leave out are listed too
}

// Include is the directive.
type Include struct {
	From       int // the file that it stands in
	Name       string
	Quoted     bool
	WithinList bool // it gives the items of an initialiser
}

// Renumber adds to the number of each token's line.
func Renumber(tokens []Token, above int) {
	for i := range tokens {
		tokens[i].line += int32(above)
	}
}

func (p *preprocessor) include(directive Token, rest []Token) {
	wanted := Include{From: int(directive.file), WithinList: endsWithinList(p.out)}
	if len(rest) > 0 && rest[0].kind == tokenName {
		rest = p.expand(nil, rest, 0)
	}
	switch last := len(rest) - 1; {
	case last == 0 && rest[0].kind == tokenString:
		wanted.Name, wanted.Quoted = rest[0].text, true
	case last > 1 && rest[0].is("<") && rest[last].is(">"):
		var name strings.Builder
		for _, t := range rest[1:last] {
			name.WriteString(t.text)
		}
		wanted.Name = name.String()
	}
	if wanted.Name != "" && directive.text != "embed" && p.headers != nil {
		if h, found := p.headers(wanted); found && p.enterHeader(h, directive) {
			return
		}
	}
	if wanted.WithinList { // its items must not go missing unseen
		p.out = append(p.out, Token{kind: tokenName, text: "#" + directive.text, line: directive.line}, punct(",", directive.line))
	}
}

// enterHeader reports whether the header has given all that it has to give.
func (p *preprocessor) enterHeader(h Header, directive Token) bool {
	if len(h.Tokens) == 0 || p.once[h.Tokens[0].file] {
		return true
	}
	if slices.Contains(p.within, h.Tokens[0].file) {
		return false
	}
	if p.included += len(h.Tokens); p.included > maxIncluded {
		p.err = ErrorAt(int(directive.line), "included files give more than %d tokens", maxIncluded)
		return true
	}
	open, varied := p.open, p.varied
	p.open, p.varied = slices.Clone(open), h.Varied // an #if that it leaves open ends with it
	p.out = slices.Grow(p.out, len(h.Tokens))
	p.file(h.Tokens)
	p.open, p.varied = open, varied
	return true
}
