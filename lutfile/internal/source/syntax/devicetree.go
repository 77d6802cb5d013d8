package syntax

import (
	"cmp"
	"encoding/hex"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
)

// treeNode reads the inside of a devicetree node as a NodeGroup with its name. A property
// is a NodeDeclare of a NodeList of cells, whose text is all of the value run together.
func (p *parser) treeNode(name string, from, to int) *Node {
	group := p.node(NodeGroup, from, name)
	p.split(from, to, ";", func(from, to int) {
		end := p.find(from, to, "= {")
		if end == to {
			return
		}
		for label := p.find(from, end, ":"); label < end; label = p.find(from, end, ":") {
			from = label + 1
		}
		if name := p.text(from, end); p.tokens[end].is("{") {
			group.Kids = append(group.Kids, p.treeNode(strings.TrimPrefix(name, "&"), end+1, p.after(end)-1))
		} else {
			group.Kids = append(group.Kids, p.node(NodeDeclare, from, name, p.node(NodeList, end+1, p.text(end+1, to), p.cells(end+1, to)...)))
		}
	})
	return group
}

func (p *parser) text(from, to int) string {
	var text strings.Builder
	for _, t := range p.tokens[from:to] {
		text.WriteString(t.text)
	}
	return text.String()
}

// cells reads values such as [03 00 2b2b], <0x3c> and /bits/ 8 <1 (A + 1)>. Any other
// token, such as a string, is opaque and keeps its text.
func (p *parser) cells(from, to int) (cells []*Node) {
	for i := from; i < to; i = p.after(i) {
		switch t := p.tokens[i]; {
		case t.is("["):
			for pair := i + 1; pair < p.after(i)-1; pair++ {
				cells = append(cells, p.hexCells(pair)...)
			}
		case t.is("<"):
			end := p.find(i, to, ">")
			for j := i + 1; j < end; j = p.after(j) {
				n, err := parseExpression(joinShifts(p.tokens[j:p.after(j)]))
				cells, p.err = append(cells, n), cmp.Or(p.err, err)
			}
			if end == to {
				return append(cells, p.node(NodeOpaque, i, ""))
			}
			i = end
		case t.is("/") && p.token(i+1).is("bits"):
			i = min(i+3, to-1)
		case !t.is(","):
			cells = append(cells, p.node(NodeOpaque, i, t.text))
		}
	}
	return cells
}

func (p *parser) hexCells(at int) (cells []*Node) {
	t := p.tokens[at]
	data, err := hex.DecodeString(t.text)
	if err != nil || t.kind == tokenString {
		return []*Node{p.node(NodeOpaque, at, "")}
	}
	for _, b := range data {
		n := p.number(at, int64(b), NumberType{})
		if !t.pasted {
			t.end = t.start + 2
			n.Place, t.start = between(&t, &t, place.Literal), t.end
		}
		cells = append(cells, n)
	}
	return cells
}

// joinShifts mends << and >>, which a devicetree's angle brackets keep apart.
func joinShifts(tokens []Token) (joined []Token) {
	for _, t := range tokens {
		if last := len(joined) - 1; last >= 0 && (t.is("<") || t.is(">")) && joined[last].is(t.text) {
			joined[last].text += t.text
		} else {
			joined = append(joined, t)
		}
	}
	return joined
}
