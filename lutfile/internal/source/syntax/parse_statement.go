package syntax

// statement reads one statement. It gives nil for those that do nothing here.
func (p *parser) statement() *Node {
	defer p.restoreDepth(p.depth)
	t := p.peek()
	switch {
	case !p.deeper() || p.at >= p.end:
		return nil
	case t.is(";") || t.is(",") || closes(t):
		p.at++
		return nil
	case t.is("{") && p.Lang == C && p.token(p.at+1).kind == tokenNumber: // a pasted initialiser
		return p.node(NodeDeclare, p.at, "table", p.list())
	case t.is("{") || t.is(suite):
		return p.block()
	case t.is("#") && p.Lang == Rust:
		return p.attribute()
	case t.kind == tokenName:
		if n, is := p.keywordStatement(t.text); is {
			return n
		}
	}
	return p.definition()
}

func (p *parser) block() *Node {
	kind := NodeBlock
	if p.Lang == Python {
		kind = NodeGroup
	}
	from, to := p.group()
	return p.statements(kind, from, to)
}

func (p *parser) keywordStatement(word string) (n *Node, is bool) {
	at := p.at
	p.at++
	switch {
	case word == "if", word == "elif":
		return p.ifStatement(at), true
	case word == "for":
		return p.forStatement(at), true
	case word == "while", word == "loop" && p.Lang == Rust:
		from, to := p.header()
		return p.node(NodeLoop, at, "", p.expression(from, to), nil, p.hiding(at, p.boundByLet(from, to), p.statement())), true
	case word == "do" && p.Lang == C:
		body := p.statement()
		p.accept("while")
		return p.node(NodeLoop, at, "do", p.expression(p.header()), nil, body), true
	case word == "switch" && p.Lang != Python, word == "match" && p.Lang == Rust:
		return p.switchStatement(at), true
	case OneOf(word, "return break continue goto raise"):
		from, to := p.simple()
		if word == "goto" || word == "raise" {
			return p.node(NodeJump, at, "return"), true
		}
		return p.node(NodeJump, at, word, p.expression(from, to)), true
	case p.Lang == Python && OneOf(word, "try finally with else except"):
		names := p.boundByAs(p.header())
		switch body := p.statement(); {
		case word == "with":
			n = p.node(NodeGroup, at, "", names, body)
		case word != "except":
			n = body
		case !p.inFunction: // as after a failed import
			n = p.node(NodeIf, at, "", p.unknownValue(at), body, nil)
		}
		return n, true
	case p.Lang == Python && word == "del":
		n = p.node(NodeGroup, at, "")
		for _, item := range p.items(p.simple()) {
			if item.Kind == NodeIndex {
				n.Kids = append(n.Kids, p.node(NodeCall, at, "", p.node(NodeName, at, "remove"), item))
			}
		}
		return n, true
	case p.Lang == C && word == "template" && p.peek().is("<"):
		p.at = p.afterAngles(p.at)
		return nil, true
	case p.Lang == C && p.peek().is(":"), p.Lang == Rust && word == "unsafe": // a label, or public:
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
	switch p.Lang {
	case C:
		if p.accept("constexpr"); p.peek().is("(") {
			return p.group()
		}
	case Python:
		p.at = p.find(from, p.end, suite)
	default:
		p.at = p.find(from, p.end, "{")
		for p.Lang == Go && p.at < p.end && p.token(p.at-2).is("]") && p.token(p.at-1).kind == tokenName { // []T{...}
			p.at = p.find(p.after(p.at), p.end, "{")
		}
	}
	return from, p.at
}

func (p *parser) ifStatement(at int) *Node {
	from, to := p.header()
	var before *Node
	if semicolon := p.find(from, to, ";"); semicolon < to {
		before, from = p.statements(NodeGroup, from, semicolon), semicolon+1
	}
	n := p.node(NodeIf, at, "", p.expression(from, to), p.hiding(at, p.boundByLet(from, to), p.statement()), nil)
	if p.accept("else") && (p.Lang != Python || p.peek().is(suite)) || p.peek().is("elif") {
		n.Kids[2] = p.statement()
	}
	if before != nil {
		return p.node(NodeBlock, at, "", before, n)
	}
	return n
}

func (p *parser) forStatement(at int) *Node {
	from, to := p.header()
	body := p.statement()
	if first := p.find(from, to, ";"); first < to {
		second := p.find(first+1, to, ";")
		step := p.node(NodeGroup, at, "", p.items(second+1, to)...)
		loop := p.node(NodeLoop, at, "", p.expression(first+1, second), step, body)
		return p.node(NodeBlock, at, "", p.statements(NodeGroup, from, first), loop)
	}
	divide := p.find(from, to, "in range :")
	if divide == to {
		return p.node(NodeLoop, at, "", p.expression(from, to), nil, body)
	}
	var index, item *Node
	for i := from; i < divide; i++ {
		if t := p.tokens[i]; t.kind == tokenName && !t.is("mut") {
			index, item = item, p.node(NodeName, i, t.text)
		}
	}
	switch {
	case p.Lang == C:
		index = nil // that was the type
	case p.Lang == Go && index == nil:
		index, item = item, nil
	}
	n := p.node(NodeEach, at, "", index, item, p.expression(divide+1, to), body)
	n.Alias = item != nil && p.find(from, to, "& &&") < to
	return n
}

func (p *parser) switchStatement(at int) *Node {
	n := p.node(NodeSwitch, at, "", p.expression(p.header()))
	if !p.peek().is("{") {
		return nil
	}
	from, to := p.group()
	if p.Lang == C {
		n.Text = "falls"
	}
	return p.within(from, to, func() *Node {
		for p.at < p.end && p.err == nil {
			if p.Lang == Rust {
				n.Kids = append(n.Kids, p.matchArm())
			} else {
				n.Kids = append(n.Kids, p.switchCase())
			}
		}
		return n
	})
}

func (p *parser) switchCase() *Node {
	n := p.node(NodeCase, p.at, "", nil)
	colon := p.find(p.at, p.end, ":")
	if !p.accept("default") {
		n.Kids = append(n.Kids, p.items(p.at+1, colon)...)
	}
	from := min(colon+1, p.end)
	p.at = p.find(from, p.end, "case default")
	n.Kids[0] = p.statements(NodeGroup, from, p.at)
	return n
}

func (p *parser) matchArm() *Node {
	n := p.node(NodeCase, p.at, "", nil)
	arrow := p.find(p.at, p.end, "=>")
	names := p.bound(p.at, p.find(p.at, arrow, "if"))
	if p.find(p.at, arrow, ".. ..= if") < arrow || names != nil && arrow == p.at+1 { // a bare name takes any value
		n.Kids = append(n.Kids, p.unknownValue(p.at))
	} else if !p.accept("_") {
		p.split(p.at, arrow, "|", func(from, to int) { n.Kids = append(n.Kids, p.expression(from, to)) })
	}
	from := min(arrow+1, p.end)
	if p.token(from).is("{") {
		p.at = p.after(from)
	} else {
		p.at = p.find(from, p.end, ",")
	}
	n.Kids[0] = p.hiding(from, names, p.statements(NodeBlock, from, p.at))
	p.accept(",")
	return n
}
