package source

import "strings"

func (p *parser) primary() *node {
	t, at := p.peek(), p.at
	switch {
	case t.kind == tokenNumber:
		p.at++
		if n, ok := parseInteger(p.lang, t.text); ok {
			return &node{kind: nodeNumber, line: int(t.line), n: n, typed: literalType(p.lang, t.text, n)}
		}
		return p.node(nodeOpaque, at, t.text)
	case t.kind == tokenChar && len(t.text) == 1:
		p.at++
		n := &node{kind: nodeNumber, line: int(t.line), n: int64(t.text[0])}
		if p.lang == C {
			n.typed = charType
		}
		return n
	case t.kind == tokenString:
		var text strings.Builder
		for ; p.peek().kind == tokenString; p.at++ {
			text.WriteString(p.peek().text)
		}
		return p.node(nodeString, at, text.String())
	case t.kind == tokenName:
		return p.named()
	case t.is("("):
		return p.bracketed()
	case t.is("["):
		return p.squareBracketed()
	case t.is("{") && p.lang == Rust:
		return p.statement()
	case t.is("{") && p.lang == Python && p.find(at+1, p.after(at), ":") == p.after(at): // a set has no order
		return p.opaque(p.group())
	case t.is("{"):
		return p.list()
	}
	return p.fail()
}

func (p *parser) named() *node {
	name, at := p.peek().text, p.at
	if p.lang == Rust && oneOf(name, "if match unsafe") {
		return p.statement()
	}
	p.at++
	switch {
	case p.lang == C && p.peek().is("<") && (strings.HasSuffix(name, "_cast") || oneOf(name, "array vector")):
		p.at = p.afterAngles(p.at)
		if strings.HasSuffix(name, "_cast") {
			closer := p.at - 1
			return p.cast(at+2, closer, p.primary())
		}
	case p.lang == Go && name == "iota":
		return &node{kind: nodeNumber, line: p.line(at), n: p.iota}
	case p.lang == Go && name == "map" && p.peek().is("["):
		p.group()
		return p.goComposite()
	}
	n := p.node(nodeName, at, name)
	if p.lang == Python && p.inFunction {
		n.owner = "" // a method does not see the names of its class
	}
	return n
}

func (p *parser) bracketed() *node {
	from, to := p.group()
	if p.lang != C && (from == to || p.find(from, to, ",") < to) {
		return p.node(nodeList, from-1, "", p.items(from, to)...)
	}
	if from == to {
		return p.fail()
	}
	return p.expression(from, to)
}

func (p *parser) squareBracketed() *node {
	at := p.at
	from, to := p.group()
	switch semicolon := p.find(from, to, ";"); {
	case p.lang == Go:
		n := p.goComposite()
		if n != nil && n.kind == nodeList {
			n.text = "array" // its keys are indices, never fields
		}
		if from < to && !p.tokens[from].is("...") {
			return p.node(nodeSized, at, "", n, p.expression(from, to))
		}
		return n
	case p.lang == C: // a lambda, taken to run where it stands
		if p.at = p.find(p.at, p.end, "{"); p.at == p.end {
			return p.fail()
		}
		from, to = p.group()
		return p.statements(nodeBlock, from, to)
	case semicolon < to: // Rust's [x; n]
		one := p.node(nodeList, at, "", p.expression(from, semicolon))
		return p.node(nodeBinary, at, "*", one, p.expression(semicolon+1, to))
	case p.lang == Python && p.find(from, to, "for") < to:
		return p.opaque(from, to)
	}
	return p.node(nodeList, at, "", p.items(from, to)...)
}

// goComposite passes the element type of []T{...} or []T(x).
func (p *parser) goComposite() *node {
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

func (p *parser) list() *node {
	at := p.at
	return p.node(nodeList, at, "", p.items(p.group())...)
}

// items reads the arguments of a call or the items of a list.
func (p *parser) items(from, to int) (items []*node) {
	p.split(from, to, ", ;", func(from, to int) {
		item := p.item(from, to)
		if item == nil {
			item = p.opaque(from, to)
		}
		items = append(items, item)
	})
	return items
}

func (p *parser) item(from, to int) *node {
	if to-from < 3 {
		return p.expression(from, to)
	}
	keyed := func(key *node, value int) *node { return p.node(nodeKeyed, from, "", key, p.expression(value, to)) }
	switch first := p.tokens[from]; {
	case p.lang == C && first.is(".") && p.tokens[from+2].is("="):
		return keyed(p.expression(from+1, from+2), from+3)
	case p.lang == C && first.is("[") && p.token(p.after(from)).is("="):
		return keyed(p.node(nodeCast, from, "", p.expression(from+1, p.after(from)-1)), p.after(from)+1)
	case p.lang == Python && p.tokens[from+1].is("="):
		return keyed(p.expression(from, from+1), from+2)
	}
	if colon := p.find(from, to, ":"); p.lang != C && colon < to {
		key := p.expression(from, colon)
		if p.lang == Python { // a name is a variable here, not a field
			return p.node(nodeList, from, "entry", key, p.expression(colon+1, to))
		}
		return keyed(key, colon+1)
	}
	return p.expression(from, to)
}
