package syntax

import "strings"

// definition reads a statement that no control keyword opens: a function, a class
// or the like, a declaration, or an expression.
func (p *parser) definition() *Node {
	from := p.at
	stop := p.find(from, p.end, "; = := { :{")
	if p.Lang == C && !p.inFunction && p.token(stop).is("=") {
		from = p.afterProse(from, stop)
		p.at = from
	}
	if p.Lang == Python && p.token(from).is("global") {
		return p.node(NodeOpaque, from, "global", p.opaque(p.simple()).Kids...)
	}
	if p.Lang == Rust && p.find(from, stop, "fn impl") < stop { // generics may hold an =
		stop = p.find(stop, p.end, "; {")
	}
	if t := p.token(stop); t.is("{") || t.is(suite) {
		if n, is := p.withBody(from, stop); is {
			return n
		}
	}
	_, to := p.simple()
	switch p.Lang {
	case C:
		return p.cDeclarations(from, to)
	case Python:
		return p.pythonAssignment(from, to)
	}
	return p.keywordDeclaration(from, to)
}

// afterProse passes the sentences that a pasted post has on the lines above a declaration.
func (p *parser) afterProse(from, equals int) int {
	start, prose := from, false
	for i := from; i < equals; i = p.after(i) {
		t := p.tokens[i]
		if t.first && prose {
			start, prose = i, false
		}
		prose = prose || t.kind == tokenJunk || t.kind == tokenPunct && OneOf(t.text, ": . ... ! ? ` - #") ||
			t.is(",") && t.line != p.tokens[equals].line && p.token(i+1).line == t.line && p.find(i, equals, "static const") < equals
	}
	return start
}

// withBody reads what has a head in the range from..body, and a block at body.
func (p *parser) withBody(from, body int) (n *Node, is bool) {
	if keyword := p.find(from, body, "def func fn"); keyword < body && p.Lang != C {
		p.keywordFunction(keyword, body)
		return nil, true
	}
	keyword := p.find(from, body, "class struct union namespace enum impl mod trait interface")
	params := p.parameters(from, body)
	switch {
	case keyword < body && (p.Lang != C || params == body && !p.tokens[body-1].is("]")):
		return p.container(keyword, body), true
	case p.Lang == C && p.tokens[max(body-1, from)].kind == tokenString: // extern "C"
		return p.container(body, body), true
	case p.Lang == C && params < body && !p.inFunction && p.find(from, params, "[") == params:
		owner := p.owner
		if params-3 >= from && p.tokens[params-2].is("::") {
			owner = p.tokens[params-3].text
		}
		f := p.function(params-1, params, body, owner)
		f.Typed, f.Kids[0].Kids = p.typeIn(from, params-1), append(p.initialisers(p.find(params, body, ":"), body), f.Kids[0].Kids...)
		return nil, true
	case p.Lang == Rust && p.find(from, body, "!") < body: // a macro, which needs no semicolon
		p.at = p.after(body)
		return p.opaque(from, p.at), true
	case p.Lang == Python, p.Lang == C && body > from && p.tokens[body-1].is(")") && p.find(from, body, "[") == body:
		p.at = body // a loop in a macro, or a match: it may or may not run
		return p.node(NodeIf, from, "", p.unknownValue(from), p.block(), nil), true
	}
	return nil, false
}

// parameters finds the bracket after a C function's name, or returns to.
func (p *parser) parameters(from, to int) int {
	found := to
	for i := from + 1; i < to && !p.tokens[i].is(":"); i = p.after(i) {
		if name := p.tokens[i-1]; p.tokens[i].is("(") && name.kind == tokenName && !isAttribute(name.text) {
			found = i
		}
	}
	return found
}

func isAttribute(name string) bool {
	return OneOf(name, "PROGMEM const alignas noexcept") || strings.HasPrefix(name, "__") || strings.HasSuffix(name, "_ATTR")
}

func (p *parser) keywordFunction(keyword, body int) {
	name, owner := keyword+1, p.owner
	if p.tokens[name].is("(") { // a Go receiver
		end := p.after(name)
		p.Selves[p.tokens[name+1].text], owner, name = true, p.tokens[end-2].text, end
	}
	params := p.find(name, body, "(")
	p.function(name, params, body, owner).Typed = p.typeIn(params, body)
}

// function reads a function, and adds it to those of the program.
func (p *parser) function(name, params, body int, owner string) *Node {
	outerOwner, outerIn := p.owner, p.inFunction
	p.owner, p.inFunction, p.at, p.Selves[owner] = owner, true, body, true
	n := p.node(NodeFunction, name, p.tokens[name].text, p.block())
	if params < body {
		p.split(params+1, p.after(params)-1, ",", func(from, to int) {
			equals := p.find(from, to, "=")
			if name := p.declaredName(from, equals); name >= 0 && !OneOf(p.tokens[name].text, "self cls void") {
				param := p.node(NodeDeclare, name, p.tokens[name].text, p.expression(equals+1, to))
				param.Typed, param.Alias, param.Rest = p.typeIn(from, equals), p.isReference(from, name), p.Lang == Python && p.tokens[from].is("*")
				n.Kids = append(n.Kids, param)
			}
		})
	}
	p.owner, p.inFunction, p.Functions = outerOwner, outerIn, append(p.Functions, n)
	return n
}

// container reads a class, module or enumeration, whose members join the file's names.
func (p *parser) container(keyword, body int) *Node {
	name := keyword + 1
	if p.tokens[keyword].is("impl") {
		if name = p.find(keyword, body, "for") + 1; name > body {
			if name = keyword + 1; p.token(name).is("<") {
				name = p.afterAngles(name)
			}
		}
	}
	if p.token(name).is("class") {
		name++
	}
	outer := p.owner
	defer func() { p.owner = outer }()
	if name < body && p.tokens[name].kind == tokenName {
		p.Selves[p.tokens[name].text] = true
		if !p.tokens[keyword].is("namespace") {
			p.owner = p.tokens[name].text
		}
	}
	p.at = body
	from, to := p.group()
	switch {
	case p.tokens[keyword].is("enum"):
		return p.enumeration(from, to)
	case p.Lang == C && OneOf(p.tokens[keyword].text, "struct union") && p.token(p.at).kind == tokenName && p.token(p.at+1).is("["):
		return p.cDeclarations(p.simple())
	case p.Lang == Go || p.Lang == Rust && p.tokens[keyword].is("struct"):
		return nil
	}
	return p.statements(NodeGroup, from, to)
}

func (p *parser) enumeration(from, to int) *Node {
	group := p.node(NodeGroup, from, "")
	next := p.number(from, 0, NumberType{})
	p.split(from, to, ",", func(from, to int) {
		equals := p.find(from, to, "=")
		name := p.declaredName(from, equals)
		if name < 0 {
			return
		}
		if equals < to {
			next = p.expression(equals+1, to)
		} else if p.Lang == Rust { // its number is most often given by a match elsewhere
			return
		}
		text := p.tokens[name].text
		group.Kids = append(group.Kids, p.node(NodeDeclare, name, text, next))
		next = p.node(NodeBinary, name, "+", p.node(NodeName, name, text), &Node{Kind: NodeNumber, N: 1})
	})
	return group
}
