package eval

import (
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// passOver accounts for code that is not followed: whatever it may change is unknown.
func (m *machine) passOver(code *syntax.Node) {
	m.unsure = m.unsure || m.effectsOf(code)&jumps != 0
	defer m.unshadow(len(m.shadowed))
	code.Walk(func(n *syntax.Node) {
		if !m.Spend(1, n.Line) {
			return
		}
		switch n.Kind {
		case syntax.NodeDeclare:
			m.forget(n)
		case syntax.NodeEach:
			m.forgetLoopNames(n)
			m.spoilIfWrittenThrough(n)
		case syntax.NodeAssign:
			m.passOverAssignment(n)
		case syntax.NodeCall:
			m.passOverCall(n)
		case syntax.NodeOpaque:
			if mentions(n, func(name string) bool { return senderNamed(name) == dataSender }) {
				m.send(unknownOf(bus.Unreadable, "", n.Line))
			}
			if mentions(n, func(name string) bool { return senderNamed(name) == commandSender }) {
				m.begin(n, bus.UnknownCommand)
			}
		}
	})
}

func (m *machine) forget(declaration *syntax.Node) {
	if m.locals == nil {
		m.declare(declaration) // its table is still worth listing
		if g := m.declared(declaration); g != nil {
			g.v = unknownAt(declaration, declaration.Text)
		}
	} else {
		m.shadow(declaration.Text)
		m.locals[declaration.Text] = somewhereIn(m.aliased(declaration.Kid(0)), unknownAt(declaration, declaration.Text))
	}
}

// forgetLoopNames is for Python, where they outlive the loop.
func (m *machine) forgetLoopNames(loop *syntax.Node) {
	for _, name := range loop.Kids[:2] {
		if name != nil && m.Lang == syntax.Python {
			m.forget(&syntax.Node{Kind: syntax.NodeDeclare, Place: name.Place, Text: name.Text, Owner: name.Owner})
		}
	}
}

// spoilIfWrittenThrough is for a loop that assigns to a reference to each item.
func (m *machine) spoilIfWrittenThrough(loop *syntax.Node) {
	if !loop.Alias {
		return
	}
	isItem := func(name string) bool { return name == loop.Kid(1).LastName() }
	loop.Kid(3).Walk(func(n *syntax.Node) {
		if m.Spend(1, n.Line) && n.Kind == syntax.NodeAssign && (isItem(n.Kid(0).LastName()) || isItem(n.Kid(0).Kid(0).LastName())) {
			m.spoil(n, m.root(loop.Kid(2)))
		}
	})
}

func (m *machine) passOverAssignment(n *syntax.Node) {
	target := n.Kid(0)
	switch {
	case target == nil:
	case target.Kind == syntax.NodeIndex && isConstant(target.Kid(1)) && target.Kid(0).LastName() != "":
		m.store(n, m.evaluate(target.Kid(0)), m.evaluate(target.Kid(1)), unknownAt(n, ""))
	case target.Kind == syntax.NodeIndex || target.Kind == syntax.NodeUnary:
		m.spoil(n, m.root(target))
	case target.Kind == syntax.NodeList:
		for _, part := range target.Kids {
			m.passOverAssignment(&syntax.Node{Place: n.Place, Kids: []*syntax.Node{part}})
		}
	case n.Text != "" && m.Lang == syntax.Python && m.aliased(target).kind == sequence: // += changes a list in place
		m.spoil(n, m.aliased(target))
	case n.Text != "":
		m.assign(n, target, somewhereIn(m.aliased(target), unknownAt(n, target.LastName())))
	default:
		m.assign(n, target, somewhereIn(m.aliased(n.Kid(1)), unknownAt(n, target.LastName())))
	}
}

// aliased is the array that a value such as &a[i] or a + i points into.
func (m *machine) aliased(v *syntax.Node) value {
	if v == nil || v.Kind == syntax.NodeCall || v.Kind == syntax.NodeList || v.Kind == syntax.NodeIndex && m.Lang == syntax.C {
		return value{}
	}
	return m.root(v)
}

// root is the array that a place such as *p++ or a[i][j] lies in.
func (m *machine) root(target *syntax.Node) value {
	for target != nil && target.Kind != syntax.NodeName && !m.isSelf(target.Kid(0)) {
		target = target.Kid(0)
	}
	if target.LastName() == "" {
		return value{}
	}
	return m.evaluate(target)
}

// changedBy is the array that a library function writes to.
func (m *machine) changedBy(call *syntax.Node, name string) value {
	if receiver := m.root(call.Kids[0].Kid(0)); receiver.kind == sequence {
		return receiver
	}
	if m.Lang == syntax.C && syntax.OneOf(name, "copy copy_n transform sscanf") {
		return m.root(call.Kid(3))
	}
	return m.root(call.Kid(1))
}

// swapped has the two places that a call of std::swap or mem::swap exchanges, or is nil.
func (m *machine) swapped(call *syntax.Node) (places []*syntax.Node) {
	if len(call.Kids) != 3 || !syntax.OneOf(call.Kid(0).Dotted(), "swap std.swap mem.swap core.mem.swap std.mem.swap") {
		return nil
	}
	for _, arg := range call.Kids[1:] {
		if m.Lang == syntax.Rust && arg != nil && arg.Kind == syntax.NodeUnary {
			arg = arg.Kid(0)
		}
		places = append(places, arg)
	}
	return places
}

// passOverCall makes unknown what a call that is not followed may change.
func (m *machine) passOverCall(n *syntax.Node) {
	c, name := m.calleeOf(n), n.Kid(0).LastName()
	for _, arg := range n.Kids[1:] {
		if buffer := m.aliased(arg); c.sender == noSender && m.isBlankBuffer(buffer, c) { // it may be read into
			m.spoil(n, buffer)
		}
	}
	switch {
	case c.function != nil && m.effectsOfFunction(c.function)&assigns != 0:
		m.forgetShared()
		if m.effectsOfFunction(c.function)&sends == 0 {
			for _, arg := range n.Kids[1:] {
				m.spoil(n, m.root(arg))
			}
		}
	case c.function == nil && m.swapped(n) != nil:
		for _, target := range m.swapped(n) {
			m.spoil(n, m.root(target))
			m.passOverAssignment(&syntax.Node{Place: n.Place, Kids: []*syntax.Node{target}})
		}
	case m.Lang == syntax.Python && syntax.OneOf(name, "update setdefault") && m.root(n.Kids[0].Kid(0)).kind == sequence:
		m.spoil(n, m.root(n.Kids[0].Kid(0))) // a dict: drivers have an update too, so the name alone does not tell
	case c.function == nil && changesArray(name):
		m.spoil(n, m.changedBy(n, name))
	case c.sender == noSender:
		for _, arg := range n.Kids[1:] {
			if m.pointsToLocalNumber(arg) {
				m.locals[arg.Kids[0].Text] = unknownAt(n, name)
			}
		}
	}
}
