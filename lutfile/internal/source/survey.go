package source

import (
	"slices"
	"strings"
)

// survey collects the file's functions and globals, and the names that change.
func (m *machine) survey() {
	m.top.walk(func(n *node) {
		if n.kind == nodeDeclare {
			m.addGlobal(n)
		}
		m.noteTableName(n)
	})
	assignments := map[string][]*node{}
	for _, f := range m.functions {
		m.callable[f.text] = append(m.callable[f.text], f)
		m.surveyFunction(f, assignments)
	}
	if m.lang == Python {
		m.findConstantAttributes(assignments)
	}
}

// slot names where a variable is kept. Python alone keeps self.x apart from x.
func (m *machine) slot(n *node) string {
	if m.lang == Python && n.kind == nodeMember {
		return "." + n.text
	}
	return n.text
}

// surveyFunction lists the assignments to names that outlive f. One that depends on
// the function's own variables is listed as nil.
func (m *machine) surveyFunction(f *node, assignments map[string][]*node) {
	locals := map[string]bool{}
	f.walk(func(n *node) {
		switch n.kind {
		case nodeDeclare:
			locals[n.text] = true
		case nodeEach:
			locals[n.kid(0).lastName()], locals[n.kid(1).lastName()] = true, true
		}
		m.noteTableName(n)
	})
	assigned := func(target, by *node) {
		if target.lastName() != "" && (target.kind == nodeMember || !locals[target.text]) {
			m.variable[m.slot(target)], assignments[m.slot(target)] = true, append(assignments[m.slot(target)], by)
		}
	}
	f.walk(func(n *node) {
		switch target := n.kid(0); {
		case n.kind == nodeOpaque && n.text == "global":
			n.walk(func(name *node) { m.variable[name.text] = true })
		case n.kind != nodeAssign || target == nil:
		case target.kind == nodeList:
			for _, part := range target.kids {
				assigned(part, nil)
			}
		case n.text != "" || mentions(n.kid(1), func(name string) bool { return locals[name] }):
			assigned(target, nil)
		default:
			assigned(target, n)
		}
	})
}

// findConstantAttributes makes a constant of each self.x that no class assigns twice,
// in a branch, or from a variable.
func (m *machine) findConstantAttributes(assignments map[string][]*node) {
	var direct []*node
	isDirect := map[*node]bool{}
	for _, f := range m.functions {
		for _, n := range f.kids[0].kids {
			if n.kind == nodeAssign && m.isSelf(n.kid(0).kid(0)) && n.kids[0].kind == nodeMember {
				direct, isDirect[n] = append(direct, n), true
			}
		}
	}
	for slot, list := range assignments {
		owners := map[string]bool{}
		m.variable[slot] = slices.ContainsFunc(list, func(n *node) bool {
			if !isDirect[n] || owners[n.owner] || m.globals[n.kids[0].text][n.owner] != nil {
				return true
			}
			owners[n.owner] = true
			return false
		})
	}
	for _, n := range direct {
		if !m.variable[m.slot(n.kids[0])] {
			declaration := &node{kind: nodeDeclare, line: n.line, text: n.kids[0].text, owner: n.owner, kids: n.kids[1:]}
			m.top.kids = append(m.top.kids, declaration)
			m.addGlobal(declaration)
		}
	}
}

func mentions(n *node, wanted func(name string) bool) (found bool) {
	n.walk(func(n *node) { found = found || n.kind == nodeName && wanted(n.text) })
	return found
}

// noteTableName remembers the names that may hold tables, for judging what code matters.
func (m *machine) noteTableName(n *node) {
	name, v := n.text, n.kid(0)
	if n.kind == nodeAssign {
		name, v = n.kid(0).lastName(), n.kid(1)
	} else if n.kind != nodeDeclare {
		return
	}
	for v != nil && v.kind != nodeList && !m.isTable(v) && v.kind != nodeIf { // down to the first operand
		if v.kind == nodeCall {
			v = v.kid(1)
		} else {
			v = v.kid(0)
		}
	}
	if v != nil && name != "" && v.kind != nodeIf {
		m.tableNames[name] = true
	}
}

func (m *machine) isTable(n *node) bool {
	return n.kind == nodeList && len(n.kids) >= stateSize || n.kind == nodeString && strings.Contains(n.text, "\x00") || m.tableNames[n.lastName()]
}
