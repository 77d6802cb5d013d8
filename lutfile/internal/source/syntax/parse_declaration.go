package syntax

// declaredName finds the name that a declaration or parameter introduces, or gives -1.
func (p *parser) declaredName(from, to int) int {
	name := -1
	for i := from; i < to; i = p.after(i) {
		switch t := p.tokens[i]; {
		case t.is("<"):
			i = min(p.afterAngles(i), to) - 1
		case t.is("(") && p.Lang == C && p.token(i+1).is("&") && p.token(i+3).is(")"): // T (&name)[N]
			return i + 2
		case name >= 0 && (t.is(":") || p.Lang == Go || t.is("[") && !p.token(i+1).is("[")):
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
	i++
	for p.token(i).is("::") {
		i += 2
	}
	if p.token(i).is("<") {
		i = p.afterAngles(i)
	}
	for p.token(i).is("*") || p.token(i).is("&") {
		i++
	}
	return i < to && p.tokens[i].kind == tokenName
}

func (p *parser) cDeclarations(from, to int) *Node {
	group := p.node(NodeGroup, from, "")
	if first := p.find(from, to, "= {"); !p.isCDeclaration(from, first) && (p.inFunction || !p.isBareArray(from, first)) {
		group.Kids = p.items(from, to)
		return group
	}
	base := p.typeIn(from, p.find(from, to, "= [ { , * ( <"))
	for from < to {
		head := from
		for ; head < to && !OneOf(p.tokens[head].text, ", =") && (!p.tokens[head].is("{") || p.token(p.after(head)).kind == tokenName); head = p.after(head) {
			if p.tokens[head].is("<") {
				head = min(p.afterAngles(head), to) - 1
			}
		}
		end := p.find(head, to, ",")
		group.Kids = append(group.Kids, p.cDeclarator(from, head, end, base))
		from = end + 1
	}
	return group
}

// isBareArray is name[] with the type left off, as in a careless paste.
func (p *parser) isBareArray(from, to int) bool {
	return to == from+3 && p.tokens[from].kind == tokenName && p.tokens[from+1].is("[")
}

// cDeclarator reads one name, whose initialiser lies in head..to.
func (p *parser) cDeclarator(from, head, to int, base NumberType) *Node {
	name := p.declaredName(from, head)
	switch {
	case name < 0:
		return nil
	case p.find(from, name, "*") < name:
		base = NumberType{}
	case p.find(from, name, "typedef") < name && name+1 == head:
		p.typedefs[p.tokens[name].text] = base
	case p.tokens[from].is("using"):
		p.typedefs[p.tokens[name].text] = p.typeIn(head, to)
	}
	if p.token(name+1).is("(") && head == to || p.find(from, name, "extern typedef using") < name && head == to {
		return nil
	}
	start := head
	if p.token(head).is("=") {
		start++
	}
	value := p.expression(start, to)
	sized := p.node(NodeSized, name, "", value)
	sized.Typed = base
	for i := name + 1; i < head && p.tokens[i].is("["); i = p.after(i) {
		sized.Kids = append(sized.Kids, p.expression(i+1, p.after(i)-1))
	}
	switch {
	case len(sized.Kids) > 1:
		value = sized
	case value != nil && value.Kind == NodeList && len(value.Kids) == 1 && (base.Bits != 0 || value.Kids[0].Kind == NodeList):
		value = value.Kids[0] // x{1}, and std::array's doubled braces
	case value != nil && p.inFunction && base.Bits != 0 && p.find(from, name, "static") < name && p.find(from, name, "const constexpr") == name:
		value = p.unknownValue(name) // it keeps its value from the call before
	}
	n := p.node(NodeDeclare, name, p.tokens[name].text, value)
	n.Typed, n.Alias = base, p.isReference(from, name)
	if name-2 >= from && p.tokens[name-1].is("::") {
		n.Owner = p.tokens[name-2].text
	}
	return n
}

func (p *parser) isReference(from, name int) bool {
	return p.Lang == C && p.token(name-1).is("&") && p.find(from, name, "const") == name
}

func (p *parser) pythonAssignment(from, to int) *Node {
	equals := p.find(from, to, "=")
	if equals == to || p.find(from, equals, ",") < equals {
		return p.plainStatement(from, equals, to)
	}
	target, value := p.expression(from, p.find(from, equals, ":")), p.expression(equals+1, to)
	if p.find(equals, to, ",") < to {
		value = p.node(NodeList, equals, "", p.items(equals+1, to)...)
	}
	if target != nil && target.Kind == NodeName {
		return p.node(NodeDeclare, from, target.Text, value)
	}
	return p.node(NodeAssign, from, "", target, value)
}

// plainStatement reads an expression, or a, b = c, d.
func (p *parser) plainStatement(from, equals, to int) *Node {
	if equals == to || p.find(from, equals, ",") == equals {
		return p.expression(from, to)
	}
	value := p.node(NodeList, equals, "", p.items(equals+1, to)...)
	if len(value.Kids) == 1 {
		value = value.Kids[0]
	}
	return p.node(NodeAssign, from, "", p.node(NodeList, from, "", p.items(from, equals)...), value)
}

// keywordDeclaration reads a statement of Rust or Go.
func (p *parser) keywordDeclaration(from, to int) *Node {
	equals := p.find(from, to, "= :=")
	keyword, typed := p.find(from, equals, "let const static var"), p.find(from, equals, ":")
	switch {
	case p.token(equals).is(":=") && equals < to:
		return p.declarations(from, equals, to)
	case keyword == equals:
		return p.plainStatement(from, equals, to)
	case p.Lang == Go && p.token(keyword+1).is("("):
		return p.goGroup(keyword+2, p.after(keyword+1)-1)
	case p.Lang == Rust && p.token(keyword).is("let") && p.find(keyword, typed, "( [ {") < typed:
		return p.node(NodeGroup, from, "", p.expression(equals+1, to), p.bound(keyword, typed))
	}
	return p.declarations(keyword+1, equals, to)
}

// declarations gives the value to the first name, as in data, err := decode(text).
func (p *parser) declarations(from, equals, to int) *Node {
	group := p.node(NodeGroup, from, "")
	value, typed := p.expression(equals+1, to), p.typeIn(from+1, equals)
	p.split(from, p.find(from, equals, ":"), ",", func(from, to int) {
		if name := p.declaredName(from, to); name >= 0 {
			n := p.node(NodeDeclare, name, p.tokens[name].text, value)
			n.Typed, group.Kids, value = typed, append(group.Kids, n), nil
		}
	})
	return group
}

func (p *parser) goGroup(from, to int) *Node {
	group := p.node(NodeGroup, from, "")
	const longestRepeated = 32
	valueFrom, valueTo := 0, 0
	var typed NumberType
	p.iota = 0
	p.split(from, to, ";", func(from, to int) {
		if from == to {
			return
		}
		equals := p.find(from, to, "=")
		if equals < to {
			valueFrom, valueTo, typed = equals+1, to, p.typeIn(from+1, equals)
		}
		if to == from+1 && valueTo-valueFrom <= longestRepeated { // a constant that repeats the one above
			n := p.node(NodeDeclare, from, p.tokens[from].text, p.expression(valueFrom, valueTo))
			n.Typed, group.Kids = typed, append(group.Kids, n)
		} else {
			group.Kids = append(group.Kids, p.declarations(from, equals, to))
		}
		p.iota++
	})
	p.iota = 0
	return group
}
