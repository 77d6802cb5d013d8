package source

import "strings"

// definition reads a statement that no control keyword opens: a function, a class
// or the like, a declaration, or an expression.
func (p *parser) definition() *node {
	from := p.at
	stop := p.find(from, p.end, "; = := { :{")
	if p.lang == Python && p.token(from).is("global") {
		return p.node(nodeOpaque, from, "global", p.opaque(p.simple()).kids...)
	}
	if p.lang == Rust && p.find(from, stop, "fn impl") < stop { // generics may hold an =
		stop = p.find(stop, p.end, "; {")
	}
	if t := p.token(stop); t.is("{") || t.is(suite) {
		if n, is := p.withBody(from, stop); is {
			return n
		}
	}
	_, to := p.simple()
	switch p.lang {
	case C:
		return p.cDeclarations(from, to)
	case Python:
		return p.pythonAssignment(from, to)
	}
	return p.keywordDeclaration(from, to)
}

// withBody reads what has a head in the range from..body, and a block at body.
func (p *parser) withBody(from, body int) (n *node, is bool) {
	if keyword := p.find(from, body, "def func fn"); keyword < body && p.lang != C {
		return p.keywordFunction(keyword, body), true
	}
	keyword := p.find(from, body, "class struct union namespace enum impl mod trait interface")
	params := p.parameters(from, body)
	switch {
	case keyword < body && (p.lang != C || params == body && !p.tokens[body-1].is("]")):
		return p.container(keyword, body), true
	case p.lang == C && p.tokens[max(body-1, from)].kind == tokenString: // extern "C"
		return p.container(body, body), true
	case p.lang == C && params < body && !p.inFunction && p.find(from, params, "[") == params:
		owner := p.owner
		if params-3 >= from && p.tokens[params-2].is("::") {
			owner = p.tokens[params-3].text
		}
		return p.function(params-1, params, body, owner), true
	case p.lang == Rust && p.find(from, body, "!") < body: // a macro, which needs no semicolon
		p.at = p.after(body)
		return p.opaque(from, p.at), true
	case p.lang == Python, p.lang == C && body > from && p.tokens[body-1].is(")") && p.find(from, body, "[") == body:
		p.at = body // a loop in a macro, or a match: it may or may not run
		return p.node(nodeIf, from, "", p.opaque(from, from), p.block(), nil), true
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
	return oneOf(name, "PROGMEM const alignas noexcept") || strings.HasPrefix(name, "__") || strings.HasSuffix(name, "_ATTR")
}

func (p *parser) keywordFunction(keyword, body int) *node {
	name, owner := keyword+1, p.owner
	if p.tokens[name].is("(") { // a Go receiver
		end := p.after(name)
		p.selves[p.tokens[name+1].text], owner, name = true, p.tokens[end-2].text, end
	}
	return p.function(name, p.find(name, body, "("), body, owner)
}

func (p *parser) function(name, params, body int, owner string) *node {
	outerOwner, outerIn := p.owner, p.inFunction
	p.owner, p.inFunction, p.at, p.selves[owner] = owner, true, body, true
	n := p.node(nodeFunction, name, p.tokens[name].text, p.block())
	if params < body {
		p.split(params+1, p.after(params)-1, ",", func(from, to int) {
			equals := p.find(from, to, "=")
			if name := p.declaredName(from, equals); name >= 0 && !oneOf(p.tokens[name].text, "self cls void") {
				n.kids = append(n.kids, p.node(nodeDeclare, name, p.tokens[name].text, p.expression(equals+1, to)))
			}
		})
	}
	p.owner, p.inFunction, p.functions = outerOwner, outerIn, append(p.functions, n)
	return nil
}

// container reads a class, module or enumeration, whose members join the file's names.
func (p *parser) container(keyword, body int) *node {
	name := keyword + 1
	if p.tokens[keyword].is("impl") {
		if name = p.find(keyword, body, "for") + 1; name > body {
			name = p.afterAngles(keyword + 1)
			if !p.token(keyword + 1).is("<") {
				name = keyword + 1
			}
		}
	}
	if p.token(name).is("class") {
		name++
	}
	outer := p.owner
	defer func() { p.owner = outer }()
	if name < body && p.tokens[name].kind == tokenName {
		p.selves[p.tokens[name].text] = true
		if !p.tokens[keyword].is("namespace") {
			p.owner = p.tokens[name].text
		}
	}
	p.at = body
	from, to := p.group()
	switch {
	case p.tokens[keyword].is("enum"):
		return p.enumeration(from, to)
	case p.lang == C && oneOf(p.tokens[keyword].text, "struct union") && p.token(p.at).kind == tokenName && p.token(p.at+1).is("["):
		return p.cDeclarations(p.simple())
	case p.lang == Go || p.lang == Rust && p.tokens[keyword].is("struct"):
		return nil
	}
	return p.statements(nodeGroup, from, to)
}

func (p *parser) enumeration(from, to int) *node {
	group := p.node(nodeGroup, from, "")
	next := &node{kind: nodeNumber}
	p.split(from, to, ",", func(from, to int) {
		equals := p.find(from, to, "=")
		name := p.declaredName(from, equals)
		if name < 0 {
			return
		}
		if equals < to {
			next = p.expression(equals+1, to)
		} else if p.lang == Rust { // its number is most often given by a match elsewhere
			return
		}
		text := p.tokens[name].text
		group.kids = append(group.kids, p.node(nodeDeclare, name, text, next))
		next = p.node(nodeBinary, name, "+", p.node(nodeName, name, text), &node{kind: nodeNumber, n: 1})
	})
	return group
}

// declaredName finds the name that a declaration or parameter introduces, or gives -1.
func (p *parser) declaredName(from, to int) int {
	name := -1
	for i := from; i < to; i = p.after(i) {
		switch t := p.tokens[i]; {
		case t.is("<"):
			i = min(p.afterAngles(i), to) - 1
		case name >= 0 && (t.is(":") || p.lang == Go || t.is("[") && !p.token(i+1).is("[")):
			return name
		case t.kind == tokenName && (name < 0 || !isAttribute(t.text)):
			name = i
		}
	}
	return name
}

// isCDeclaration looks for a type followed by a name.
func (p *parser) isCDeclaration(from, to int) bool {
	i := from
	if !p.inFunction { // macros and attributes may come first
		for i < to && (p.tokens[i].is("[") || p.token(i+1).is("(") && p.token(p.after(i+1)).kind == tokenName) {
			i = p.after(p.find(i, to, "( ["))
		}
	}
	if i >= to || p.tokens[i].kind != tokenName {
		return false
	}
	for i++; p.token(i).is("::"); i += 2 {
	}
	if p.token(i).is("<") {
		i = p.afterAngles(i)
	}
	for p.token(i).is("*") || p.token(i).is("&") {
		i++
	}
	return i < to && p.tokens[i].kind == tokenName
}

func (p *parser) cDeclarations(from, to int) *node {
	group := p.node(nodeGroup, from, "")
	if first := p.find(from, to, "= {"); !p.isCDeclaration(from, first) && (p.inFunction || !p.isBareArray(from, first)) {
		group.kids = p.items(from, to)
		return group
	}
	ofBytes := p.find(from, p.find(from, to, "= ["), byteTypes) < p.find(from, to, "= [")
	for from < to {
		head := from
		for ; head < to && !oneOf(p.tokens[head].text, ", =") && (!p.tokens[head].is("{") || p.token(p.after(head)).kind == tokenName); head = p.after(head) {
			if p.tokens[head].is("<") {
				head = min(p.afterAngles(head), to) - 1
			}
		}
		end := p.find(head, to, ",")
		group.kids = append(group.kids, p.cDeclarator(from, head, end, ofBytes))
		from = end + 1
	}
	return group
}

// isBareArray is name[] with the type left off, as in a careless paste.
func (p *parser) isBareArray(from, to int) bool {
	return to == from+3 && p.tokens[from].kind == tokenName && p.tokens[from+1].is("[")
}

// cDeclarator reads one name, whose initialiser lies in head..to.
func (p *parser) cDeclarator(from, head, to int, ofBytes bool) *node {
	name := p.declaredName(from, head)
	if name < 0 || p.token(name+1).is("(") && head == to || p.find(from, name, "extern typedef using") < name && head == to {
		return nil
	}
	start := head
	if p.token(head).is("=") {
		start++
	}
	value := p.expression(start, to)
	sized := p.node(nodeSized, name, "", value)
	for i := name + 1; i < head && p.tokens[i].is("["); i = p.after(i) {
		sized.kids = append(sized.kids, p.expression(i+1, p.after(i)-1))
	}
	switch {
	case len(sized.kids) > 1:
		value = sized
	case value != nil && value.kind == nodeList && len(value.kids) == 1 && (ofBytes || value.kids[0].kind == nodeList):
		value = value.kids[0] // x{1}, and std::array's doubled braces
	case value != nil && ofBytes && p.find(from, name, "*") == name:
		value = p.node(nodeCast, name, "fit", value)
	}
	n := p.node(nodeDeclare, name, p.tokens[name].text, value)
	if name-2 >= from && p.tokens[name-1].is("::") {
		n.owner = p.tokens[name-2].text
	}
	return n
}

func (p *parser) pythonAssignment(from, to int) *node {
	equals := p.find(from, to, "=")
	if equals == to || p.find(from, equals, ",") < equals {
		return p.plainStatement(from, equals, to)
	}
	target, value := p.expression(from, p.find(from, equals, ":")), p.expression(equals+1, to)
	if p.find(equals, to, ",") < to {
		value = p.node(nodeList, equals, "", p.items(equals+1, to)...)
	}
	if target != nil && target.kind == nodeName {
		return p.node(nodeDeclare, from, target.text, value)
	}
	return p.node(nodeAssign, from, "", target, value)
}

// plainStatement reads an expression, or a, b = c, d.
func (p *parser) plainStatement(from, equals, to int) *node {
	if equals == to || p.find(from, equals, ",") == equals {
		return p.expression(from, to)
	}
	value := p.node(nodeList, equals, "", p.items(equals+1, to)...)
	if len(value.kids) == 1 {
		value = value.kids[0]
	}
	return p.node(nodeAssign, from, "", p.node(nodeList, from, "", p.items(from, equals)...), value)
}

// keywordDeclaration reads a statement of Rust or Go.
func (p *parser) keywordDeclaration(from, to int) *node {
	equals := p.find(from, to, "= :=")
	keyword := p.find(from, equals, "let const static var")
	switch {
	case p.token(equals).is(":=") && equals < to:
		return p.declarations(from, equals, to)
	case keyword == equals:
		return p.plainStatement(from, equals, to)
	case p.lang == Go && p.token(keyword+1).is("("):
		return p.goGroup(keyword+2, p.after(keyword+1)-1)
	}
	return p.declarations(keyword+1, equals, to)
}

// declarations gives the value to the first name, as in data, err := decode(text).
func (p *parser) declarations(from, equals, to int) *node {
	group := p.node(nodeGroup, from, "")
	value := p.expression(equals+1, to)
	p.split(from, p.find(from, equals, ":"), ",", func(from, to int) {
		if name := p.declaredName(from, to); name >= 0 {
			group.kids = append(group.kids, p.node(nodeDeclare, name, p.tokens[name].text, value))
			value = nil
		}
	})
	return group
}

func (p *parser) goGroup(from, to int) *node {
	group := p.node(nodeGroup, from, "")
	p.split(from, to, ";", func(from, to int) {
		group.kids = append(group.kids, p.declarations(from, p.find(from, to, "="), to))
	})
	return group
}
