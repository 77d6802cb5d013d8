package syntax

import (
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
)

// between is the place from one token to another. Where both are from the body of one
// macro, it is that macro's use, with the part of the body as its definition.
func between(a, b *Token, form place.Form) place.Place {
	line := int(a.line)
	for a.use != b.use {
		if a.uses < b.uses {
			a, b = b, a
		}
		a = a.use
	}
	if a.file != b.file { // no stretch of one text gives it
		b, form = a, place.Computed
	}
	p := place.Place{File: a.file, Form: form, Start: min(a.start, b.start), End: max(a.end, b.end), Line: line}
	for use := a.use; use != nil; use = use.use {
		p = place.Place{File: use.file, Form: form, Start: use.start, End: use.end, Line: line, Def: new(p)}
	}
	return p
}

// cover stretches an expression's place from a token to the last one read. Its line stays.
func (p *parser) cover(n *Node, from int) *Node {
	if n != nil && n.Kind > NodeName && from < p.at && p.at <= len(p.tokens) {
		line := n.Line
		n.Place = between(&p.tokens[from], &p.tokens[p.at-1], place.Computed)
		n.Line = line
	}
	return n
}

// Chars returns the places of the first bytes of a string, no more than limit. With hex,
// the bytes are those that its pairs of hexadecimal digits stand for.
func (n *Node) Chars(hex bool, limit int) (places []place.Place) {
	var first Token
	half := false
	for _, t := range *n.parts {
		for i := 0; i < min(len(t.text), len(*t.chars)) && len(places) < limit; i++ {
			if hex && strings.IndexByte(hexDigits, t.text[i]) < 0 {
				continue
			}
			if t.start, t.end = (*t.chars)[i][0], (*t.chars)[i][1]; !half {
				first = t
			}
			if half = hex && !half; !half {
				places = append(places, between(&first, &t, place.Literal))
			}
		}
	}
	return places
}
