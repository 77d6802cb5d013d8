package eval

import (
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// survey collects the file's functions and globals, and the names that change.
func (m *machine) survey() {
	m.Top.Walk(func(n *syntax.Node) {
		if n.Kind == syntax.NodeDeclare {
			m.addGlobal(n)
		}
		m.noteTableName(n)
	})
	assignments := map[string][]*syntax.Node{}
	for _, f := range m.Functions {
		m.callable[f.Text] = append(m.callable[f.Text], f)
		m.surveyFunction(f, assignments)
	}
	if m.Lang == syntax.Python {
		m.findConstantAttributes(assignments)
	}
}

// slot names where a variable is kept. Python alone keeps self.x apart from x.
func (m *machine) slot(n *syntax.Node) string {
	if m.Lang == syntax.Python && n.Kind == syntax.NodeMember {
		return "." + n.Text
	}
	return n.Text
}

// surveyFunction lists the assignments to names that outlive f. One that depends on
// the function's own variables is listed as nil.
func (m *machine) surveyFunction(f *syntax.Node, assignments map[string][]*syntax.Node) {
	locals := map[string]bool{}
	f.Walk(func(n *syntax.Node) {
		switch n.Kind {
		case syntax.NodeDeclare:
			locals[n.Text] = true
		case syntax.NodeEach:
			locals[n.Kid(0).LastName()], locals[n.Kid(1).LastName()] = true, true
		}
		m.noteTableName(n)
	})
	assigned := func(target, by *syntax.Node) {
		if target.LastName() != "" && (target.Kind == syntax.NodeMember || !locals[target.Text]) {
			m.variable[m.slot(target)], assignments[m.slot(target)] = true, append(assignments[m.slot(target)], by)
		}
	}
	sent := map[*syntax.Node]bool{}
	f.Walk(func(n *syntax.Node) {
		switch target := n.Kid(0); {
		case n.Kind == syntax.NodeCall && slices.ContainsFunc(n.Kids[1:], m.pointsToGlobalNumber) && senderNamed(target.LastName()) != noSender:
			for _, arg := range n.Kids[1:] {
				sent[arg] = true
			}
		case n.Kind == syntax.NodeCall:
			for _, place := range m.swapped(n) {
				assigned(place, nil)
			}
		case m.pointsToGlobalNumber(n) && !sent[n]:
			assigned(target, nil)
		case n.Kind == syntax.NodeOpaque && n.Text == "global":
			n.Walk(func(name *syntax.Node) { m.variable[name.Text] = true })
		case n.Kind != syntax.NodeAssign || target == nil:
		case target.Kind == syntax.NodeList:
			for _, part := range target.Kids {
				assigned(part, nil)
			}
		case n.Text != "" || mentions(n.Kid(1), func(name string) bool { return locals[name] }):
			assigned(target, nil)
		default:
			assigned(target, n)
		}
	})
}

// pointsToGlobalNumber is true of &x, through which anything may be written. Rust's constants are safe from that.
func (m *machine) pointsToGlobalNumber(n *syntax.Node) bool {
	if n == nil || n.Kind != syntax.NodeUnary || n.Text != "&" || m.Lang == syntax.Rust || n.Kid(0).LastName() == "" {
		return false
	}
	g := m.findGlobal(n.Owner, m.nameOf(n.Kids[0]))
	return g != nil && isConstant(g.declaration.Kid(0))
}

// findConstantAttributes makes a constant of each self.x that no class assigns twice,
// in a branch, or from a variable.
func (m *machine) findConstantAttributes(assignments map[string][]*syntax.Node) {
	var direct []*syntax.Node
	isDirect := map[*syntax.Node]bool{}
	for _, f := range m.Functions {
		for _, n := range f.Kids[0].Kids {
			if n.Kind == syntax.NodeAssign && m.isSelf(n.Kid(0).Kid(0)) && n.Kids[0].Kind == syntax.NodeMember {
				direct, isDirect[n] = append(direct, n), true
			}
		}
	}
	for slot, list := range assignments {
		owners := map[string]bool{}
		m.variable[slot] = slices.ContainsFunc(list, func(n *syntax.Node) bool {
			if !isDirect[n] || owners[n.Owner] || m.globals[m.nameOf(n.Kids[0])][n.Owner] != nil {
				return true
			}
			owners[n.Owner] = true
			return false
		})
	}
	for _, n := range direct {
		if !m.variable[m.slot(n.Kids[0])] {
			declaration := &syntax.Node{Kind: syntax.NodeDeclare, Place: n.Place, Text: n.Kids[0].Text, Owner: n.Owner, Kids: n.Kids[1:]}
			m.Top.Kids = append(m.Top.Kids, declaration)
			m.addGlobal(declaration)
		}
	}
}

func mentions(n *syntax.Node, wanted func(name string) bool) (found bool) {
	n.Walk(func(n *syntax.Node) { found = found || n.Kind == syntax.NodeName && wanted(n.Text) })
	return found
}

// noteTableName remembers the names that may hold tables, for judging what code matters.
func (m *machine) noteTableName(n *syntax.Node) {
	name, v := n.Text, n.Kid(0)
	if n.Kind == syntax.NodeAssign {
		name, v = n.Kid(0).LastName(), n.Kid(1)
	} else if n.Kind != syntax.NodeDeclare {
		return
	}
	for v != nil && v.Kind != syntax.NodeList && !m.isTable(v) && v.Kind != syntax.NodeIf { // down to the first operand
		if v.Kind == syntax.NodeCall {
			v = v.Kid(1)
		} else {
			v = v.Kid(0)
		}
	}
	if v != nil && name != "" && v.Kind != syntax.NodeIf {
		m.tableNames[name] = true
	}
}

func (m *machine) isTable(n *syntax.Node) bool {
	return n.Kind == syntax.NodeList && len(n.Kids) >= m.ShortestTable || n.Kind == syntax.NodeString && strings.Contains(n.Text, "\x00") || m.tableNames[n.LastName()]
}
