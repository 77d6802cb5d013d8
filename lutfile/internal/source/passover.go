package source

// passOver accounts for code that is not followed: whatever it may change is unknown.
func (m *machine) passOver(code *node) {
	m.unsure = m.unsure || m.effectsOf(code)&jumps != 0
	defer m.unshadow(len(m.shadowed))
	code.walk(func(n *node) {
		if !m.spend(1, n.line) {
			return
		}
		switch n.kind {
		case nodeDeclare:
			m.forget(n)
		case nodeEach:
			m.forgetLoopNames(n)
			m.spoilIfWrittenThrough(n)
		case nodeAssign:
			m.passOverAssignment(n)
		case nodeCall:
			m.passOverCall(n)
		case nodeOpaque:
			if mentions(n, func(name string) bool { return senderNamed(name) == dataSender }) {
				m.send(unknownOf(unreadable, "", n.line))
			}
			if mentions(n, func(name string) bool { return senderNamed(name) == commandSender }) {
				m.begin(n, unknownCommand)
			}
		}
	})
}

func (m *machine) forget(declaration *node) {
	if m.locals == nil {
		m.declare(declaration) // its table is still worth listing
		if g := m.globals[declaration.text][declaration.owner]; g != nil {
			g.v = unknownAt(declaration, declaration.text)
		}
	} else {
		m.shadow(declaration.text)
		m.locals[declaration.text] = somewhereIn(m.aliased(declaration.kid(0)), unknownAt(declaration, declaration.text))
	}
}

// forgetLoopNames is for Python, where they outlive the loop.
func (m *machine) forgetLoopNames(loop *node) {
	for _, name := range loop.kids[:2] {
		if name != nil && m.lang == Python {
			m.forget(&node{kind: nodeDeclare, line: name.line, text: name.text, owner: name.owner})
		}
	}
}

// spoilIfWrittenThrough is for a loop that assigns to a reference to each item.
func (m *machine) spoilIfWrittenThrough(loop *node) {
	if !loop.alias {
		return
	}
	isItem := func(name string) bool { return name == loop.kid(1).lastName() }
	loop.kid(3).walk(func(n *node) {
		if m.spend(1, n.line) && n.kind == nodeAssign && (isItem(n.kid(0).lastName()) || isItem(n.kid(0).kid(0).lastName())) {
			m.spoil(n, m.root(loop.kid(2)))
		}
	})
}

func (m *machine) passOverAssignment(n *node) {
	target := n.kid(0)
	switch {
	case target == nil:
	case target.kind == nodeIndex && isConstant(target.kid(1)) && target.kid(0).lastName() != "":
		m.store(n, m.evaluate(target.kid(0)), m.evaluate(target.kid(1)), unknownAt(n, ""))
	case target.kind == nodeIndex || target.kind == nodeUnary:
		m.spoil(n, m.root(target))
	case target.kind == nodeList:
		for _, part := range target.kids {
			m.passOverAssignment(&node{line: n.line, kids: []*node{part}})
		}
	case n.text != "" && m.lang == Python && m.aliased(target).kind == sequence: // += changes a list in place
		m.spoil(n, m.aliased(target))
	case n.text != "":
		m.assign(n, target, somewhereIn(m.aliased(target), unknownAt(n, target.lastName())))
	default:
		m.assign(n, target, somewhereIn(m.aliased(n.kid(1)), unknownAt(n, target.lastName())))
	}
}

// aliased is the array that a value such as &a[i] or a + i points into.
func (m *machine) aliased(v *node) value {
	if v == nil || v.kind == nodeCall || v.kind == nodeList || v.kind == nodeIndex && m.lang == C {
		return value{}
	}
	return m.root(v)
}

// root is the array that a place such as *p++ or a[i][j] lies in.
func (m *machine) root(place *node) value {
	for place != nil && place.kind != nodeName && !m.isSelf(place.kid(0)) {
		place = place.kid(0)
	}
	if place.lastName() == "" {
		return value{}
	}
	return m.evaluate(place)
}

// passOverCall makes unknown what a call that is not followed may change.
func (m *machine) passOverCall(n *node) {
	c, name := m.calleeOf(n), n.kid(0).lastName()
	switch {
	case c.function != nil && m.effectsOfFunction(c.function)&assigns != 0:
		clear(m.assigned)
		if m.effectsOfFunction(c.function)&sends == 0 {
			for _, arg := range n.kids[1:] {
				m.spoil(n, m.root(arg))
			}
		}
	case c.function == nil && changesArray(name):
		if changed := m.root(n.kids[0].kid(0)); changed.kind == sequence {
			m.spoil(n, changed)
		} else if m.lang == C && oneOf(name, "copy copy_n transform sscanf") {
			m.spoil(n, m.root(n.kid(3)))
		} else {
			m.spoil(n, m.root(n.kid(1)))
		}
	case c.sender == noSender:
		for _, arg := range n.kids[1:] {
			if m.pointsToLocalNumber(arg) {
				m.locals[arg.kids[0].text] = unknownAt(n, name)
			}
		}
	}
}
