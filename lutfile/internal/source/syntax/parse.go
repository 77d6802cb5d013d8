package syntax

import (
	"cmp"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
)

// parser reads statements and expressions from ranges of tokens. It is tolerant:
// what it does not understand becomes an opaque node, and no more than the
// statement or list item at hand.
type parser struct {
	Program
	tokens     []Token
	partner    []int32
	at, end    int
	owner      string
	typedefs   map[string]NumberType
	iota       int64 // in a group of Go constants
	inFunction bool
	depth      int
	scanned    int  // tokens, in looking ahead
	failed     bool // in the expression at hand
	err        error
}

func newParser(lang Language, tokens []Token) (*parser, error) {
	partner, err := matchBrackets(tokens)
	selves := map[string]bool{"self": true, "Self": true, "this": true, "cls": true}
	return &parser{Program: Program{Lang: lang, Selves: selves}, tokens: tokens, partner: partner, typedefs: map[string]NumberType{}, end: len(tokens)}, err
}

// parseExpression reads tokens as one expression of C.
func parseExpression(tokens []Token) (*Node, error) {
	p, err := newParser(C, tokens)
	if err != nil {
		return nil, err
	}
	return p.expression(0, len(tokens)), p.err
}

// Parse builds the tree of a file.
func Parse(lang Language, tokens []Token) (*Program, error) {
	switch lang {
	case Python:
		tokens = withPythonBlocks(tokens)
	case Go:
		tokens = withGoSemicolons(tokens)
	}
	p, err := newParser(lang, tokens)
	if err != nil {
		return nil, err
	}
	if lang == Devicetree {
		p.Top = p.treeNode("", 0, len(tokens))
	} else {
		p.Top = p.statements(NodeGroup, 0, len(tokens))
	}
	return &p.Program, p.err
}

// token returns the token at i, or junk outside the range at hand.
func (p *parser) token(i int) Token {
	if i < 0 || i >= p.end {
		return Token{kind: tokenJunk}
	}
	return p.tokens[i]
}

func (p *parser) peek() Token { return p.token(p.at) }

func (p *parser) accept(text string) bool {
	if !p.peek().is(text) {
		return false
	}
	p.at++
	return true
}

// after is the index past the token at i, or past its whole group.
func (p *parser) after(i int) int { return max(i, int(p.partner[i])) + 1 }

// find returns the first token outside brackets that is one of the given, or to.
func (p *parser) find(from, to int, texts string) int {
	for i := from; i < to; i = p.after(i) {
		if p.scanned++; p.scanned > maxScans*len(p.tokens) && p.err == nil {
			p.err = ErrorAt(p.line(from), "this code is too tangled to read: %s", TrimAdvice)
		}
		if p.tokens[i].kind <= tokenName && OneOf(p.tokens[i].text, texts) {
			return i
		}
	}
	return to
}

// group steps over the brackets ahead and returns the range inside them.
func (p *parser) group() (from, to int) {
	from, p.at = p.at+1, p.after(p.at)
	return from, max(from, p.at-1)
}

// split calls each for the ranges between separators, leaving out an empty last one.
func (p *parser) split(from, to int, separators string, each func(from, to int)) {
	for from < to {
		end := p.find(from, to, separators)
		each(from, end)
		from = end + 1
	}
}

// within parses a range, and comes back.
func (p *parser) within(from, to int, read func() *Node) *Node {
	at, end, failed := p.at, p.end, p.failed
	p.at, p.end, p.failed = from, to, false
	n := read()
	p.at, p.end, p.failed = at, end, failed
	return n
}

// nearest is the token that stands for position i in messages and places.
func (p *parser) nearest(i int) *Token {
	if len(p.tokens) == 0 {
		return &Token{line: 1}
	}
	return &p.tokens[min(i, len(p.tokens)-1)]
}

func (p *parser) line(i int) int { return int(p.nearest(i).line) }

func (p *parser) number(at int, value int64, typed NumberType) *Node {
	n := p.node(NodeNumber, at, "")
	n.N, n.Typed = value, typed
	return n
}

func (p *parser) node(kind NodeKind, at int, text string, kids ...*Node) *Node {
	t, form := p.nearest(at), place.Computed
	if kind == NodeNumber && t.kind != tokenName && !t.pasted {
		form = place.Literal
	}
	return &Node{Place: between(t, t, form), Kind: kind, Text: text, Owner: p.owner, Kids: kids}
}

// deeper counts a level of the tree, which later stages descend by recursion.
func (p *parser) deeper() bool {
	if p.depth++; p.depth > maxChain && p.err == nil {
		p.err = ErrorAt(p.line(p.at), "more than %d operators or branches are chained here: %s", maxChain, TrimAdvice)
	}
	if p.err != nil {
		p.at, p.failed = p.end, true
	}
	return p.err == nil
}

func (p *parser) restoreDepth(depth int) { p.depth = depth }

// opaque keeps the names and assignments in a range, so that what it may do can be judged.
func (p *parser) opaque(from, to int) *Node {
	n := p.node(NodeOpaque, from, "")
	for i := from; i < to && len(n.Kids) < maxOpaque; i++ {
		if p.tokens[i].kind == tokenName {
			n.Kids = append(n.Kids, cmp.Or(p.assignedAt(i), p.node(NodeName, i, p.tokens[i].text)))
		}
	}
	return n
}

// unknownValue is an expression of which nothing can be told.
func (p *parser) unknownValue(at int) *Node { return p.opaque(at, at) }

func (p *parser) statements(kind NodeKind, from, to int) *Node {
	return p.within(from, to, func() *Node {
		block := p.node(kind, from, "")
		for p.at < p.end {
			if s := p.statement(); s != nil {
				block.Kids = append(block.Kids, s)
			}
		}
		return block
	})
}
