package syntax

import (
	"slices"
	"unicode"
)

// These constructs give a name a value that is not worked out. What matters is that the
// name no longer has its earlier one.

// unknownAssignment gives the name at a token such a value.
func (p *parser) unknownAssignment(at int) *Node {
	return p.node(NodeAssign, at, "", p.node(NodeName, at, p.tokens[at].text), p.unknownValue(at))
}

// bound declares the names that a pattern of Rust, or Python's as, brings in. It is nil if there are none.
func (p *parser) bound(from, to int) *Node {
	var names []*Node
	for i := from; i < to && len(names) < maxOpaque; i++ {
		t, next := p.tokens[i], p.token(i+1)
		if t.kind == tokenName && unicode.IsLower(rune(t.text[0])) && !OneOf(t.text, "let mut ref true false") &&
			!p.token(i-1).is("::") && !p.token(i-1).is(".") && (i+1 == to || !OneOf(next.text, ":: . : ( {")) {
			names = append(names, p.node(NodeDeclare, i, t.text, p.unknownValue(i)))
		}
	}
	if names == nil {
		return nil
	}
	return p.node(NodeGroup, from, "", names...)
}

// hiding puts a statement in the scope of such names.
func (p *parser) hiding(at int, names, statement *Node) *Node {
	if names == nil {
		return statement
	}
	return p.node(NodeBlock, at, "", names, statement)
}

// boundByLet has the names of an if let or a while let. One that only unwraps itself keeps its value.
func (p *parser) boundByLet(from, to int) *Node {
	equals := p.find(from, to, "=")
	if p.Lang != Rust || !p.token(from).is("let") || equals == to {
		return nil
	}
	names := p.bound(from, equals)
	if names != nil && equals+2 == to {
		names.Kids = slices.DeleteFunc(names.Kids, func(n *Node) bool { return p.tokens[equals+1].is(n.Text) })
	}
	return names
}

// boundByAs has the names in the header of Python's with.
func (p *parser) boundByAs(from, to int) *Node {
	group := p.node(NodeGroup, from, "")
	p.split(from, to, ",", func(from, to int) {
		if names := p.bound(p.find(from, to, "as")+1, to); names != nil {
			group.Kids = append(group.Kids, names)
		}
	})
	return group
}

// initialisers are a constructor's list, which starts at a colon, as assignments.
func (p *parser) initialisers(colon, body int) (assignments []*Node) {
	p.split(colon+1, body, ",", func(from, _ int) {
		if p.tokens[from].kind == tokenName && p.token(from+1).is("(") {
			assignments = append(assignments, p.unknownAssignment(from))
		}
	})
	return assignments
}

// assignedAt is the assignment to the name at i in code that is not understood, such as a closure, or nil.
// In C and Python, an equals sign there is as likely to be prose or an argument's name.
func (p *parser) assignedAt(i int) *Node {
	next := p.token(i + 1)
	if p.Lang != Go && p.Lang != Rust || !p.inFunction || next.kind != tokenPunct || !OneOf(next.text, "= += -= *= /= |= &= ^= <<= >>= ++ --") ||
		OneOf(p.token(i-1).text, "let mut . :") {
		return nil
	}
	return p.unknownAssignment(i)
}
