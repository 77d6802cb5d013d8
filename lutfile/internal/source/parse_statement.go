package source

// statement reads one statement. It gives nil for those that do nothing here.
func (p *parser) statement() *node {
	defer p.restoreDepth(p.depth)
	t := p.peek()
	switch {
	case !p.deeper() || p.at >= p.end:
		return nil
	case t.is(";") || t.is(",") || closes(t):
		p.at++
		return nil
	case t.is("{") && p.lang == C && p.token(p.at+1).kind == tokenNumber: // a pasted initialiser
		return p.node(nodeDeclare, p.at, "table", p.list())
	case t.is("{") || t.is(suite):
		return p.block()
	case t.is("#") && p.lang == Rust:
		if p.at = p.find(p.at, p.end, "["); p.at < p.end {
			p.group()
		}
		return nil
	case t.kind == tokenName:
		if n, is := p.keywordStatement(t.text); is {
			return n
		}
	}
	return p.definition()
}

func (p *parser) block() *node {
	kind := nodeBlock
	if p.lang == Python {
		kind = nodeGroup
	}
	from, to := p.group()
	return p.statements(kind, from, to)
}

func (p *parser) keywordStatement(word string) (n *node, is bool) {
	at := p.at
	p.at++
	switch {
	case word == "if", word == "elif":
		return p.ifStatement(at), true
	case word == "for":
		return p.forStatement(at), true
	case word == "while", word == "loop" && p.lang == Rust:
		return p.node(nodeLoop, at, "", p.expression(p.header()), nil, p.statement()), true
	case word == "do" && p.lang == C:
		return p.doStatement(at), true
	case word == "switch" && p.lang != Python, word == "match" && p.lang == Rust:
		return p.switchStatement(at), true
	case oneOf(word, "return break continue goto raise"):
		from, to := p.simple()
		if word == "goto" || word == "raise" {
			return p.node(nodeJump, at, "return"), true
		}
		return p.node(nodeJump, at, word, p.expression(from, to)), true
	case p.lang == Python && oneOf(word, "try finally with else except"):
		p.header()
		switch body := p.statement(); {
		case word != "except":
			n = body
		case !p.inFunction: // as after a failed import
			n = p.node(nodeIf, at, "", p.opaque(at, at), body, nil)
		}
		return n, true
	case p.lang == Python && word == "del":
		n = p.node(nodeGroup, at, "")
		for _, item := range p.items(p.simple()) {
			if item.kind == nodeIndex {
				n.kids = append(n.kids, p.node(nodeCall, at, "", p.node(nodeName, at, "remove"), item))
			}
		}
		return n, true
	case p.lang == C && word == "template" && p.peek().is("<"):
		p.at = p.afterAngles(p.at)
		return nil, true
	case p.lang == C && p.peek().is(":"), p.lang == Rust && word == "unsafe": // a label, or public:
		p.accept(":")
		return p.statement(), true
	}
	p.at = at
	return nil, false
}

// simple steps over a statement that ends in a semicolon, and returns its range.
func (p *parser) simple() (from, to int) {
	from, to = p.at, p.find(p.at, p.end, ";")
	p.at = min(to+1, p.end)
	return from, to
}

// header steps to the body of an if, loop or switch, and returns the range before it.
func (p *parser) header() (from, to int) {
	from = p.at
	switch p.lang {
	case C:
		if p.accept("constexpr"); p.peek().is("(") {
			return p.group()
		}
	case Python:
		p.at = p.find(from, p.end, suite)
	default:
		p.at = p.find(from, p.end, "{")
		for p.lang == Go && p.at < p.end && p.token(p.at-2).is("]") && p.token(p.at-1).kind == tokenName { // []T{...}
			p.at = p.find(p.after(p.at), p.end, "{")
		}
	}
	return from, p.at
}

func (p *parser) ifStatement(at int) *node {
	from, to := p.header()
	var before *node
	if semicolon := p.find(from, to, ";"); semicolon < to {
		before, from = p.statements(nodeGroup, from, semicolon), semicolon+1
	}
	n := p.node(nodeIf, at, "", p.expression(from, to), p.statement(), nil)
	if p.accept("else") && (p.lang != Python || p.peek().is(suite)) || p.peek().is("elif") {
		n.kids[2] = p.statement()
	}
	if before != nil {
		return p.node(nodeBlock, at, "", before, n)
	}
	return n
}

func (p *parser) forStatement(at int) *node {
	from, to := p.header()
	body := p.statement()
	if first := p.find(from, to, ";"); first < to {
		second := p.find(first+1, to, ";")
		step := p.node(nodeGroup, at, "", p.items(second+1, to)...)
		loop := p.node(nodeLoop, at, "", p.expression(first+1, second), step, body)
		return p.node(nodeBlock, at, "", p.statements(nodeGroup, from, first), loop)
	}
	divide := p.find(from, to, "in range :")
	if divide == to {
		return p.node(nodeLoop, at, "", p.expression(from, to), nil, body)
	}
	var index, item *node
	for i := from; i < divide; i++ {
		if t := p.tokens[i]; t.kind == tokenName && !t.is("mut") {
			index, item = item, p.node(nodeName, i, t.text)
		}
	}
	switch {
	case p.lang == C:
		index = nil // that was the type
	case p.lang == Go && index == nil:
		index, item = item, nil
	}
	n := p.node(nodeEach, at, "", index, item, p.expression(divide+1, to), body)
	n.alias = item != nil && p.find(from, to, "& &&") < to
	return n
}

func (p *parser) doStatement(at int) *node {
	body := p.statement()
	p.accept("while")
	return p.node(nodeLoop, at, "do", p.expression(p.header()), nil, body)
}

func (p *parser) switchStatement(at int) *node {
	n := p.node(nodeSwitch, at, "", p.expression(p.header()))
	if !p.peek().is("{") {
		return nil
	}
	from, to := p.group()
	if p.lang == C {
		n.text = "falls"
	}
	return p.within(from, to, func() *node {
		for p.at < p.end && p.err == nil {
			if p.lang == Rust {
				n.kids = append(n.kids, p.matchArm())
			} else {
				n.kids = append(n.kids, p.switchCase())
			}
		}
		return n
	})
}

func (p *parser) switchCase() *node {
	n := p.node(nodeCase, p.at, "", nil)
	colon := p.find(p.at, p.end, ":")
	if !p.accept("default") {
		n.kids = append(n.kids, p.items(p.at+1, colon)...)
	}
	from := min(colon+1, p.end)
	p.at = p.find(from, p.end, "case default")
	n.kids[0] = p.statements(nodeGroup, from, p.at)
	return n
}

func (p *parser) matchArm() *node {
	n := p.node(nodeCase, p.at, "", nil)
	arrow := p.find(p.at, p.end, "=>")
	if p.find(p.at, arrow, ".. ..= if") < arrow {
		n.kids = append(n.kids, p.opaque(p.at, p.at))
	} else if !p.accept("_") {
		p.split(p.at, arrow, "|", func(from, to int) { n.kids = append(n.kids, p.expression(from, to)) })
	}
	from := min(arrow+1, p.end)
	if p.token(from).is("{") {
		p.at = p.after(from)
	} else {
		p.at = p.find(from, p.end, ",")
	}
	n.kids[0] = p.statements(nodeBlock, from, p.at)
	p.accept(",")
	return n
}
