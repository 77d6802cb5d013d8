package eval

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

func (m *machine) isSelf(n *syntax.Node) bool {
	for n != nil && n.Kind == syntax.NodeMember && m.Selves[n.Text] { // namespace::Class
		n = n.Kid(0)
	}
	if n == nil || n.Kind != syntax.NodeName || !m.Selves[n.Text] {
		return false
	}
	local, isLocal := m.locals[n.Text]
	return local.kind != sequence && (!isLocal || m.Lang != syntax.Go)
}

func (m *machine) lookUp(n *syntax.Node) value {
	if v, is := m.locals[n.Text]; is {
		return v
	}
	switch n.Text {
	case "true", "True":
		return truthOf(true)
	case pythonNone:
		return value{kind: truth, key: pythonNone}
	case "false", "False", "NULL", "nullptr", "nil":
		return truthOf(false)
	}
	return m.nonLocal(n.Owner, n)
}

// pointsToLocalNumber is true of &x.
func (m *machine) pointsToLocalNumber(n *syntax.Node) bool {
	return n != nil && n.Kind == syntax.NodeUnary && n.Text == "&" && n.Kid(0) != nil && n.Kids[0].Kind == syntax.NodeName &&
		m.locals[n.Kids[0].Text].kind == number
}

func (m *machine) declare(n *syntax.Node) {
	if m.locals != nil {
		m.shadow(n.Text)
		m.locals[n.Text] = m.initial(n)
		return
	}
	g := m.declared(n)
	if g == nil || g.declaration == n && g.started || g.declaration != n && isBare(n) {
		return
	}
	g.started = true
	v := m.initial(n)
	if m.Lang == syntax.Python && v.kind == unknown { // the name no longer stands for the table above
		m.spoil(n, g.v)
	}
	g.v = v
	m.share(g.v)
}

// initial is the value that a declaration gives its name.
func (m *machine) initial(n *syntax.Node) value {
	given := n.Kid(0)
	if m.Lang == syntax.C && given != nil && given.Kind == syntax.NodeBlock && m.effectsOf(given)&sends == 0 { // a lambda, for later
		m.passOver(given)
		return unknownAt(n, n.Text)
	}
	v := m.evaluate(given)
	switch { // where either of two names may change the other
	case n.Alias && v.kind != sequence:
		v = unknownAt(n, n.Text)
		m.assign(n, given, v)
	case m.pointsToLocalNumber(given):
		m.assign(n, given.Kids[0], unknownAt(n, n.Text))
		if m.Lang != syntax.C { // where a reference is its value
			v = unknownAt(n, n.Text)
		}
	}
	if m.Lang == syntax.C {
		v.typed = syntax.NumberType{} // only the declaration counts
	}
	return m.named(n, n.Text, hold(n.Typed, v, n.Line))
}

// share marks the arrays of a global.
func (m *machine) share(v value) {
	if v.kind == sequence && !m.isShared[v.array] {
		m.isShared[v.array], v.array.shared = true, m.pastTop
		for _, cell := range v.array.cells {
			m.share(cell)
		}
	}
}

// named gives a value the name that it is declared or assigned with.
func (m *machine) named(n *syntax.Node, name string, v value) value {
	if v.kind == sequence && m.Lang != syntax.C {
		v.array.holder = cmp.Or(v.array.holder, name)
		v.array.twoHolders = v.array.twoHolders || v.array.holder != name
	}
	switch {
	case v.kind == unknown && v.key == "":
		v.name, v.key = name, unknownAt(n, name).key
		return v
	case v.kind != sequence:
		return v
	case v.array.Name == "":
		v.array.Name, v.array.Line = name, n.Line
	case m.locals != nil:
		return v // only another name for a while
	}
	if !m.listed[n] {
		m.listed[n] = true
		m.enlist(Array{name, n.Owner, n.Line, v, m}, 0)
	}
	return v
}

// noteRecord keeps a global record that has a table.
func (m *machine) noteRecord(a Array) {
	isTable := func(field value) bool {
		return field.kind == sequence && !field.isProse() && field.len() >= m.ShortestTable
	}
	if m.locals == nil && len(a.array.fields) > 0 && slices.ContainsFunc(a.array.cells, isTable) {
		for field := range a.array.fields {
			m.records[field] = append(m.records[field], a.value)
		}
	}
}

// enlist keeps an array, and its rows, for the search among those that nothing sends.
func (m *machine) enlist(a Array, depth int) {
	m.arrays = append(m.arrays, a)
	m.noteRecord(a)
	for i, row := range a.array.cells {
		if row.kind != sequence || depth > 1 || !m.Spend(1, a.Line) {
			continue
		}
		if isU8g2Entry(row) {
			row.array.Name = a.Name
			continue
		}
		name := fmt.Sprintf("%s[%d]", a.Name, i)
		if row.array.site.Text == "entry" && row.at(1).kind == sequence {
			if key := row.at(0); key.kind == sequence {
				name = a.Name + "." + key.array.site.Text
			}
			row = row.at(1)
		}
		if a.isCommandRecord() {
			name = a.Name
		}
		for field, at := range a.array.fields {
			if at == i {
				name = a.Name + "." + field
			}
		}
		if m.Spend(len(a.array.fields), a.Line) && row.array.Name == "" {
			row.array.Name = name
			m.enlist(Array{name, a.Owner, row.array.Line, row, m}, depth+1)
		}
	}
}

func (m *machine) assignment(n *syntax.Node) value {
	v := m.evaluate(n.Kid(1))
	if n.Text != "" {
		old := m.evaluate(n.Kid(0))
		if v = m.binary(n, old, v); m.Lang == syntax.Python && old.kind == sequence && old.array.twoHolders && !old.array.text {
			m.spoil(n, old) // += changes a list in place
		}
		v.place = &n.Place
	}
	m.assign(n, n.Kid(0), v)
	return v
}

func (m *machine) assign(n, target *syntax.Node, v value) {
	if target == nil {
		return
	}
	name := target.LastName()
	old, isLocal := m.locals[name]
	switch {
	case target.Kind == syntax.NodeIndex:
		m.store(n, m.evaluate(target.Kid(0)), m.evaluate(target.Kid(1)), v)
	case target.Kind == syntax.NodeUnary:
		m.store(n, m.evaluate(target.Kid(0)), numberOf(0), v)
	case name == "": // several targets at once
		for i, part := range target.Kids {
			if v.kind == sequence && v.len() == len(target.Kids) {
				m.assign(n, part, v.at(i))
			} else {
				m.assign(n, part, unknownAt(n, part.LastName()))
			}
		}
	case target.Kind == syntax.NodeName && isLocal:
		m.locals[name] = m.named(n, name, hold(old.typed, v, n.Line))
	case target.Kind == syntax.NodeMember && !m.isSelf(target.Kid(0)):
		if record := m.evaluate(target.Kid(0)); record.kind == sequence {
			m.spoil(n, record)
		} else if other, owner, is := m.imported(target); is && m.findGlobal(owner, other) != nil {
			m.findGlobal(owner, other).v, m.tablesChanged = unknownAt(n, name), true
		} else {
			m.assigned[record.key+"."+name] = m.named(n, name, v)
		}
	case m.locals == nil && m.findGlobal(n.Owner, m.nameOf(target)) != nil:
		g := m.findGlobal(n.Owner, m.nameOf(target))
		m.arrays = without(m.arrays, g.v, m.Budget) // it was only the start of the table
		g.redeclared = true
		g.v, g.started = m.named(n, name, v), true
		m.share(g.v)
	default:
		m.assigned[m.slot(target)] = m.named(n, name, v)
		m.handOver(n, name, v)
	}
}

// without drops the newest entry for a sequence.
func without(arrays []Array, v value, b *Budget) []Array {
	for i := len(arrays) - 1; i >= 0 && v.kind == sequence && b.Spend(1, arrays[i].Line); i-- {
		if arrays[i].array == v.array {
			return append(arrays[:i], arrays[i+1:]...)
		}
	}
	return arrays
}

// arduinoBinary reads the names B0 to B11111111, but not the shortest, which may be pins.
func arduinoBinary(name string) (n int64, is bool) {
	digits, is := strings.CutPrefix(name, "B")
	b, err := strconv.ParseUint(digits, 2, 8)
	return int64(b), is && err == nil && len(digits) >= 4 && len(digits) <= 8
}
