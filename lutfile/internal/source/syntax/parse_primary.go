package syntax

import "strings"

func (p *parser) primary() *Node {
	t, at := p.peek(), p.at
	switch {
	case t.kind == tokenNumber:
		p.at++
		if n, ok := parseInteger(p.Lang, t.text); ok {
			return p.number(at, n, literalType(p.Lang, t.text, n))
		}
		return p.node(NodeOpaque, at, t.text)
	case t.kind == tokenChar && len(t.text) == 1:
		p.at++
		n := p.number(at, int64(t.text[0]), NumberType{})
		if p.Lang == C {
			n.Typed = CharType
		}
		return n
	case t.kind == tokenString:
		for p.peek().kind == tokenString {
			p.at++
		}
		n := p.node(NodeString, at, p.text(at, p.at))
		n.parts = new(p.tokens[at:p.at])
		return n
	case t.kind == tokenName:
		return p.named()
	case t.is("("):
		return p.bracketed()
	case t.is("["):
		return p.squareBracketed()
	case t.is("{") && p.Lang == Rust:
		return p.statement()
	case t.is("{") && p.Lang == Python && p.find(at+1, p.after(at), ":") == p.after(at): // a set has no order
		return p.opaque(p.group())
	case t.is("{"):
		return p.list()
	}
	return p.fail()
}

func (p *parser) named() *Node {
	name, at := p.peek().text, p.at
	if p.Lang == Rust && OneOf(name, "if match unsafe") {
		return p.statement()
	}
	p.at++
	switch {
	case p.Lang == C && p.peek().is("<") && (strings.HasSuffix(name, "_cast") || OneOf(name, "array vector")):
		p.at = p.afterAngles(p.at)
		if strings.HasSuffix(name, "_cast") {
			closer := p.at - 1
			return p.cast(at+2, closer, p.primary())
		}
	case p.Lang == Go && name == "iota":
		return p.number(at, p.iota, NumberType{})
	case p.Lang == Go && name == "map" && p.peek().is("["):
		p.group()
		return p.goComposite()
	}
	n := p.node(NodeName, at, name)
	if p.Lang == Python && p.inFunction {
		n.Owner = "" // a method does not see the names of its class
	}
	return n
}

func (p *parser) bracketed() *Node {
	from, to := p.group()
	if p.Lang != C && (from == to || p.find(from, to, ",") < to) {
		return p.node(NodeList, from-1, "", p.items(from, to)...)
	}
	if from == to {
		return p.fail()
	}
	return p.expression(from, to)
}

func (p *parser) squareBracketed() *Node {
	at := p.at
	from, to := p.group()
	switch semicolon := p.find(from, to, ";"); {
	case p.Lang == Go:
		n := p.goComposite()
		if n != nil && n.Kind == NodeList {
			n.Text = "array" // its keys are indices, never fields
		}
		if from < to && !p.tokens[from].is("...") {
			return p.node(NodeSized, at, "", n, p.expression(from, to))
		}
		return n
	case p.Lang == C: // a lambda, taken to run where it stands
		if p.at = p.find(p.at, p.end, "{"); p.at == p.end {
			return p.fail()
		}
		return p.block()
	case semicolon < to: // Rust's [x; n]
		one := p.node(NodeList, at, "", p.expression(from, semicolon))
		return p.node(NodeBinary, at, "*", one, p.expression(semicolon+1, to))
	case p.Lang == Python && p.find(from, to, "for") < to:
		return p.opaque(from, to)
	}
	return p.node(NodeList, at, "", p.items(from, to)...)
}

// goComposite passes the element type of []T{...} or []T(x).
func (p *parser) goComposite() *Node {
	p.at = p.find(p.at, p.end, "{ (")
	if p.at < p.end && p.token(p.at-1).is("struct") {
		p.group()
	}
	if p.at >= p.end {
		p.at = p.end
		return p.fail()
	}
	return p.primary()
}

func (p *parser) list() *Node {
	at := p.at
	return p.cover(p.node(NodeList, at, "", p.items(p.group())...), at)
}

// items reads the arguments of a call or the items of a list.
func (p *parser) items(from, to int) (items []*Node) {
	p.split(from, to, ", ;", func(from, to int) {
		item := p.item(from, to)
		if item == nil {
			item = p.opaque(from, to)
		}
		items = append(items, item)
	})
	return items
}

func (p *parser) item(from, to int) *Node {
	if to-from < 3 {
		return p.expression(from, to)
	}
	keyed := func(key *Node, value int) *Node { return p.node(NodeKeyed, from, "", key, p.expression(value, to)) }
	switch first := p.tokens[from]; {
	case p.Lang == C && first.is(".") && p.tokens[from+2].is("="):
		return keyed(p.expression(from+1, from+2), from+3)
	case p.Lang == C && first.is("[") && p.token(p.after(from)).is("="):
		return keyed(p.node(NodeCast, from, "", p.expression(from+1, p.after(from)-1)), p.after(from)+1)
	case p.Lang == Python && p.tokens[from+1].is("="):
		return keyed(p.expression(from, from+1), from+2)
	}
	if colon := p.find(from, to, ":"); p.Lang != C && colon < to {
		key := p.expression(from, colon)
		if p.Lang == Python { // a name is a variable here, not a field
			return p.node(NodeList, from, "entry", key, p.expression(colon+1, to))
		}
		return keyed(key, colon+1)
	}
	return p.expression(from, to)
}
