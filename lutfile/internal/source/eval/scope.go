package eval

import (
	"cmp"
	"slices"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// global is a name declared outside any function.
type global struct {
	declaration *syntax.Node
	v           value
	started     bool
	redeclared  bool      // in Python
	twins       []*global // its further declarations, as under Rust's #[cfg]
}

// scoped is a name as a file has it. Only in Python and Rust does each file have names of its own.
func (m *machine) scoped(file uint16, name string) syntax.Name {
	if m.Lang != syntax.Python && m.Lang != syntax.Rust {
		file = 0
	}
	return syntax.Name{File: file, Text: name}
}

func (m *machine) nameOf(n *syntax.Node) syntax.Name { return m.scoped(n.File, n.Text) }

func isBare(declaration *syntax.Node) bool {
	v := declaration.Kid(0)
	return v == nil || v.Kind == syntax.NodeSized && v.Kid(0) == nil
}

func (m *machine) addGlobal(n *syntax.Node) {
	name := m.nameOf(n)
	if m.globals[name] == nil {
		m.globals[name] = map[string]*global{}
	}
	switch g := m.globals[name][n.Owner]; {
	case g == nil || isBare(g.declaration):
		m.globals[name][n.Owner] = &global{declaration: n}
	case m.Lang == syntax.Python:
		g.redeclared = true
	case !isBare(n):
		g.twins = append(g.twins, &global{declaration: n})
	}
}

// declared is the global that a declaration sets.
func (m *machine) declared(n *syntax.Node) *global {
	g := m.globals[m.nameOf(n)][n.Owner]
	if g != nil && m.Spend(len(g.twins), n.Line) {
		if i := slices.IndexFunc(g.twins, func(twin *global) bool { return twin.declaration == n }); i >= 0 {
			return g.twins[i]
		}
	}
	return g
}

func (m *machine) findGlobal(owner string, name syntax.Name) *global {
	byOwner := m.globals[name]
	if len(byOwner) == 1 {
		for _, only := range byOwner {
			return only
		}
	}
	return cmp.Or(byOwner[owner], byOwner[""])
}

// origin follows imports to the file that defines a name, or to a module. It gives the name back if none does.
func (m *machine) origin(name syntax.Name, depth int) (_ syntax.Name, found bool) {
	const deepest = 4
	defines := func(f *syntax.Node) bool { return f.File == name.File && f.Owner == "" }
	if name.Text == "" || m.globals[name] != nil || slices.ContainsFunc(m.callable[name.Text], defines) {
		return name, true
	}
	if depth == deepest || !m.Spend(len(m.ImportedAll[name.File]), 1) {
		return name, false
	}
	if target, is := m.Imported[name]; is {
		target, _ = m.origin(target, depth+1)
		return target, true
	}
	for _, file := range slices.Backward(m.ImportedAll[name.File]) {
		if target, found := m.origin(syntax.Name{File: file, Text: name.Text}, depth+1); found {
			return target, true
		}
	}
	return name, false
}

// imported says what a name such as x, module.x or Type::x stands for in another file.
func (m *machine) imported(n *syntax.Node) (name syntax.Name, owner string, is bool) {
	if len(m.Imported)+len(m.ImportedAll) == 0 || n.Dotted() == "" {
		return name, "", false
	}
	if name, is = m.origin(syntax.Name{File: n.File, Text: n.Dotted()}, 0); is || n.Kind != syntax.NodeMember {
		return name, "", is && name.File != n.File
	}
	if _, isLocal := m.locals[n.Kids[0].Text]; isLocal {
		return name, "", false
	}
	base, _, is := m.imported(n.Kids[0])
	if !is || m.globals[base] != nil {
		return name, "", false
	}
	name, _ = m.origin(syntax.Name{File: base.File, Text: n.Text}, 0)
	return name, base.Text, true
}

func (m *machine) nonLocal(owner string, n *syntax.Node) value {
	if v, is := m.assigned[m.slot(n)]; is {
		return v
	}
	name := m.nameOf(n)
	if other, class, is := m.imported(n); is {
		name, owner = other, class
	} else if name.File != 0 && n.Kind == syntax.NodeMember && m.globals[m.scoped(0, n.Text)] != nil {
		return unknownOf(bus.AtRunTime, n.Text, n.Line) // the driver may override this member of its base class
	}
	g := m.built(n, m.findGlobal(owner, name))
	switch {
	case m.variable[m.slot(n)] && (m.locals != nil || g == nil || m.Lang == syntax.Python && n.Kind == syntax.NodeName),
		name.File != n.File && m.Lang == syntax.Python && (m.variable[name.Text] || m.variable["."+name.Text]),
		g == nil && m.findGlobal(owner, name) != nil, g == nil && n.Kind == syntax.NodeMember && (m.Lang == syntax.Go || syntax.OneOf(n.Kids[0].Text, "self this")):
		return unknownOf(bus.AtRunTime, n.Text, n.Line)
	case g == nil:
		if b, is := arduinoBinary(n.Text); is && m.Lang == syntax.C {
			n.Place = *n.As(place.Literal)
			return numberOf(b)
		}
		return unknownOf(bus.Undefined, n.Text, n.Line)
	case !g.started && m.depth < syntax.MaxNesting: // it is used above its declaration
		locals := m.locals
		m.locals, m.depth = nil, m.depth+1
		m.declare(g.declaration)
		m.locals, m.depth = locals, m.depth-1
	}
	return g.v
}

// built picks among twins by their conditions, so that each gets a path. It gives nil if there is no telling.
func (m *machine) built(n *syntax.Node, g *global) *global {
	if g == nil || g.twins == nil {
		return g
	}
	for _, next := range g.twins {
		condition := g.declaration.Kid(1)
		if condition == nil || !m.Spend(1, n.Line) {
			return nil
		}
		if holds := m.test(condition, true); !holds.known() {
			return nil
		} else if holds.n != 0 {
			break
		}
		g = next
	}
	return g
}
