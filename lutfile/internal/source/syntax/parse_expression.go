package syntax

import "strings"

// Binding strengths, the weakest first.
const (
	bindAssign = iota + 1
	bindChoice
	bindRange
	bindOr
	bindAnd
	bindCompare
	bindBitOr
	bindBitXor
	bindBitAnd
	bindEqualInC
	bindOrderInC
	bindShift
	bindSum
	bindProduct
	bindUnary
	bindPower
)

var strengths = map[string]int{
	"||": bindOr, "&&": bindAnd, "|": bindBitOr, "^": bindBitXor, "&": bindBitAnd,
	"==": bindCompare, "!=": bindCompare, "<": bindCompare, ">": bindCompare, "<=": bindCompare, ">=": bindCompare,
	"<<": bindShift, ">>": bindShift, "+": bindSum, "-": bindSum,
	"*": bindProduct, "/": bindProduct, "%": bindProduct, "//": bindProduct, "&^": bindProduct, "**": bindPower,
	"?": bindChoice, "..": bindRange, "..=": bindRange,
}

// infix names the operator ahead, with its strength in this language; 0 if there is none.
func (p *parser) infix() (operator string, strength int) {
	t := p.peek()
	if t.kind == tokenName {
		return p.wordOperator(t.text)
	}
	switch strength = strengths[t.text]; {
	case t.kind != tokenPunct:
		return "", 0
	case strength == 0 && strings.HasSuffix(t.text, "=") && t.text != ":=":
		return t.text, bindAssign
	case p.Lang == C && (t.text == "==" || t.text == "!="):
		strength = bindEqualInC
	case p.Lang == C && strength == bindCompare:
		strength = bindOrderInC
	case p.Lang == Go && (strength == bindShift || strength == bindBitAnd):
		strength = bindProduct
	case p.Lang == Go && (strength == bindBitOr || strength == bindBitXor):
		strength = bindSum
	}
	return t.text, strength
}

func (p *parser) wordOperator(word string) (operator string, strength int) {
	switch {
	case word == "or":
		return "||", bindOr
	case word == "and":
		return "&&", bindAnd
	case p.Lang == Rust && word == "as":
		return word, bindUnary
	case p.Lang == Python && word == "if":
		return word, bindChoice
	case p.Lang == Python && word == "is":
		return "==", bindCompare
	}
	return "", 0
}

// expression reads a whole range as one expression. An empty range gives nil.
func (p *parser) expression(from, to int) *Node {
	if from >= to {
		return nil
	}
	return p.within(from, to, func() *Node {
		if n := p.operation(bindAssign); !p.failed && p.at == p.end {
			return n
		}
		return p.opaque(from, to)
	})
}

func (p *parser) fail() *Node {
	p.failed = true
	return nil
}

func (p *parser) operation(least int) *Node {
	defer p.restoreDepth(p.depth)
	from := p.at
	left := p.cover(p.unary(), from)
	for last := 0; !p.failed; {
		operator, strength := p.infix()
		if strength < least || !p.deeper() {
			break
		}
		if p.Lang == Python && strength == bindCompare && last == bindCompare { // a < b < c is not (a < b) < c
			return p.fail()
		}
		last = strength
		left = p.cover(p.combine(left, operator, strength), from)
	}
	return left
}

func (p *parser) combine(left *Node, operator string, strength int) *Node {
	at := p.at
	p.at++
	switch {
	case strength == bindAssign:
		return p.node(NodeAssign, at, strings.TrimSuffix(operator, "="), left, p.operation(bindAssign))
	case strength == bindChoice:
		middle := p.operation(bindChoice)
		if !p.accept(":") && !p.accept("else") {
			return p.fail()
		}
		if operator == "if" {
			left, middle = middle, left
		}
		return p.node(NodeIf, at, "", left, middle, p.operation(bindChoice))
	case strength == bindRange:
		return p.rangeFrom(left, at)
	case operator == "as":
		p.at = min(p.at+1, p.end)
		return p.cast(at+1, p.at, left)
	case p.tokens[at].is("is") && p.accept("not"):
		operator = "!="
	case strength == bindPower:
		strength--
	}
	return p.node(NodeBinary, at, operator, left, p.operation(strength+1))
}

func (p *parser) rangeFrom(from *Node, at int) *Node {
	n := p.node(NodeRange, at, p.tokens[at].text, from)
	if p.at < p.end {
		n.Kids = append(n.Kids, p.operation(bindRange+1))
	}
	return n
}

func (p *parser) unary() *Node {
	defer p.restoreDepth(p.depth)
	t, at := p.peek(), p.at
	switch {
	case !p.deeper():
		return nil
	case t.is("not") && p.Lang == C:
		p.at++
		return p.node(NodeUnary, at, "!", p.unary())
	case t.is("not"):
		p.at++
		return p.node(NodeUnary, at, "!", p.operation(bindCompare))
	case t.is("await") && p.Lang == Python, t.is("mut") && p.Lang == Rust:
		p.at++
		return p.unary()
	case t.is("sizeof") && !p.token(at+1).is("("):
		p.at++
		return p.node(NodeCall, at, "", p.node(NodeName, at, t.text), p.unary())
	case t.is("(") && p.isCast():
		from, to := p.group()
		return p.cast(from, to, p.cover(p.unary(), to+1))
	case t.kind != tokenPunct:
	case t.text == ".." || t.text == "..=":
		p.at++
		return p.rangeFrom(nil, at)
	case t.text == "++" || t.text == "--":
		p.at++
		return p.increment(p.unary(), at)
	case OneOf(t.text, "- + ! ~ ^ & *"):
		p.at++
		return p.node(NodeUnary, at, t.text, p.operation(bindPower))
	}
	return p.postfix(p.primary())
}

func (p *parser) increment(target *Node, at int) *Node {
	return p.node(NodeAssign, at, p.tokens[at].text[:1], target, &Node{Kind: NodeNumber, N: 1})
}

// isCast tells (T)x from (x) by what is in the brackets and what follows them.
func (p *parser) isCast() bool {
	end := p.after(p.at)
	if p.Lang != C || end == p.at+2 {
		return false
	}
	typed := false
	for i := p.at + 1; i < end-1; i = p.after(i) {
		t := p.tokens[i]
		if t.kind != tokenName && !t.is("*") && !t.is("::") && !t.is("[") {
			return false
		}
		typed = typed || p.typeIn(i, i+1).Bits != 0 || OneOf(t.text, "const void") || strings.HasSuffix(t.text, "_t")
	}
	next := p.token(end)
	return next.kind != tokenPunct && next.kind != tokenJunk || next.is("(") || next.is("{") || next.is("~") ||
		end < p.end && (typed || p.tokens[end-2].is("*"))
}

// cast converts to the type that a range names.
func (p *parser) cast(from, to int, operand *Node) *Node {
	n := p.node(NodeCast, from, "", operand)
	n.Typed = p.typeIn(from, to)
	switch star := p.find(from, to, "*"); {
	case star == to:
	case p.typeIn(from, star).Bits > 8:
		n.Text = "wide"
	case p.typeIn(from, star).Bits == 8:
		n.Text = "bytes"
	}
	return n
}

func (p *parser) postfix(n *Node) *Node {
	for !p.failed && p.at < p.end && p.deeper() {
		switch t, at := p.peek(), p.at; {
		case t.is("("):
			n = p.node(NodeCall, at, "", append([]*Node{n}, p.items(p.group())...)...)
		case t.is("["):
			n = p.node(NodeIndex, at, "", n, p.subscript(p.group()))
		case t.is("{") && n.LastName() != "": // a value of a named type
			n = p.list()
		case t.is("::") && p.token(at+1).is("<"):
			p.at = p.afterAngles(at + 1)
		case (t.is(".") || t.is("->") || t.is("::")) && p.token(at+1).kind == tokenName:
			p.at += 2
			if name := p.tokens[at+1].text; name != "await" {
				n = p.node(NodeMember, at, name, n)
			}
		case t.is("++") || t.is("--"):
			p.at++
			n = p.node(NodePostfix, at, "", p.increment(n, at))
		case p.Lang == Rust && t.is("!") && n.LastName() == "vec":
			p.at++
			n = p.primary()
		case p.Lang == Rust && (t.is("?") || t.is("!")), p.Lang == Go && t.is("..."):
			p.at++
		default:
			return n
		}
	}
	return n
}

// afterAngles is the index past the template arguments that open at i, or i+1.
func (p *parser) afterAngles(i int) int {
	const longest = 64
	depth := 0
	for j, count := i, 0; j < p.end && count < longest; j, count = p.after(j), count+1 {
		if t := p.tokens[j]; t.kind == tokenPunct && t.text != "->" {
			depth += strings.Count(t.text, "<") - strings.Count(t.text, ">")
		}
		if depth <= 0 {
			return j + 1
		}
	}
	return i + 1
}

func (p *parser) subscript(from, to int) *Node {
	if p.Lang == C || p.find(from, to, ": ::") == to {
		return p.expression(from, to)
	}
	if p.find(from, to, "::") < to {
		return p.opaque(from, to)
	}
	n := p.node(NodeRange, from, "..")
	p.split(from, to, ":", func(from, to int) { n.Kids = append(n.Kids, p.expression(from, to)) })
	return n
}
