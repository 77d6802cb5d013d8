package source

import "strings"

// parser reads statements and expressions from ranges of tokens. It is tolerant:
// what it does not understand becomes an opaque node, and no more than the
// statement or list item at hand.
type parser struct {
	program
	tokens     []token
	partner    []int32
	at, end    int
	owner      string
	typedefs   map[string]numberType
	iota       int64 // in a group of Go constants
	inFunction bool
	depth      int
	scanned    int  // tokens, in looking ahead
	failed     bool // in the expression at hand
	err        error
}

func newParser(lang Language, tokens []token) (*parser, error) {
	partner, err := matchBrackets(tokens)
	selves := map[string]bool{"self": true, "Self": true, "this": true, "cls": true}
	return &parser{program: program{lang: lang, selves: selves}, tokens: tokens, partner: partner, typedefs: map[string]numberType{}, end: len(tokens)}, err
}

func parse(lang Language, tokens []token) (*program, error) {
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
	p.top = p.statements(nodeGroup, 0, len(tokens))
	return &p.program, p.err
}

// token returns the token at i, or junk outside the range at hand.
func (p *parser) token(i int) token {
	if i < 0 || i >= p.end {
		return token{kind: tokenJunk}
	}
	return p.tokens[i]
}

func (p *parser) peek() token { return p.token(p.at) }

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
			p.err = errorAt(p.line(from), "this code is too tangled to read: %s", trimAdvice)
		}
		if p.tokens[i].kind <= tokenName && oneOf(p.tokens[i].text, texts) {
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
func (p *parser) within(from, to int, read func() *node) *node {
	at, end, failed := p.at, p.end, p.failed
	p.at, p.end, p.failed = from, to, false
	n := read()
	p.at, p.end, p.failed = at, end, failed
	return n
}

func (p *parser) line(i int) int {
	if len(p.tokens) == 0 {
		return 1
	}
	return int(p.tokens[min(i, len(p.tokens)-1)].line)
}

func (p *parser) node(kind nodeKind, at int, text string, kids ...*node) *node {
	return &node{kind: kind, line: p.line(at), text: text, owner: p.owner, kids: kids}
}

// deeper counts a level of the tree, which later stages descend by recursion.
func (p *parser) deeper() bool {
	if p.depth++; p.depth > maxChain && p.err == nil {
		p.err = errorAt(p.line(p.at), "more than %d operators or branches are chained here: %s", maxChain, trimAdvice)
	}
	if p.err != nil {
		p.at, p.failed = p.end, true
	}
	return p.err == nil
}

func (p *parser) restoreDepth(depth int) { p.depth = depth }

// opaque keeps the names in a range, so that what it may do can be judged.
func (p *parser) opaque(from, to int) *node {
	n := p.node(nodeOpaque, from, "")
	for i := from; i < to && len(n.kids) < maxWrite; i++ {
		if p.tokens[i].kind == tokenName {
			n.kids = append(n.kids, p.node(nodeName, i, p.tokens[i].text))
		}
	}
	return n
}

func (p *parser) statements(kind nodeKind, from, to int) *node {
	return p.within(from, to, func() *node {
		block := p.node(kind, from, "")
		for p.at < p.end {
			if s := p.statement(); s != nil {
				block.kids = append(block.kids, s)
			}
		}
		return block
	})
}

// oneOf reports whether word is in a list that spaces separate.
func oneOf(word, list string) bool {
	if word == "" || !strings.Contains(list, word) {
		return false
	}
	for item := range strings.SplitSeq(list, " ") {
		if item == word {
			return true
		}
	}
	return false
}
