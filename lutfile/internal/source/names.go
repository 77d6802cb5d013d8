package source

import (
	"cmp"
	"fmt"
)

// global is a name declared outside any function.
type global struct {
	declaration *node
	v           value
	started     bool
	doubled     bool // declared twice, as under Rust's #[cfg]
}

// namedArray is a sequence that the file gives a name.
type namedArray struct {
	name, owner string
	line        int
	value
}

func isBare(declaration *node) bool {
	v := declaration.kid(0)
	return v == nil || v.kind == nodeSized && v.kid(0) == nil
}

func (m *machine) addGlobal(n *node) {
	if m.globals[n.text] == nil {
		m.globals[n.text] = map[string]*global{}
	}
	switch g := m.globals[n.text][n.owner]; {
	case g == nil || isBare(g.declaration):
		m.globals[n.text][n.owner] = &global{declaration: n}
	case !isBare(n) && m.lang != Python:
		g.doubled = true
	}
}

func (m *machine) findGlobal(owner, name string) *global {
	byOwner := m.globals[name]
	for _, o := range []string{owner, ""} {
		if g := byOwner[o]; g != nil {
			return g
		}
	}
	if len(byOwner) == 1 {
		for _, g := range byOwner {
			return g
		}
	}
	return nil
}

func (m *machine) isSelf(n *node) bool {
	for n != nil && n.kind == nodeMember && m.selves[n.text] { // namespace::Class
		n = n.kid(0)
	}
	return n != nil && n.kind == nodeName && m.selves[n.text] && m.locals[n.text].kind != sequence
}

func (m *machine) lookUp(n *node) value {
	if v, is := m.locals[n.text]; is {
		return v
	}
	switch n.text {
	case "true", "True":
		return truthOf(true)
	case pythonNone:
		return value{kind: truth, key: pythonNone}
	case "false", "False", "NULL", "nullptr", "nil":
		return truthOf(false)
	}
	return m.nonLocal(n.owner, n)
}

// pointsToLocalNumber is true of &x.
func (m *machine) pointsToLocalNumber(n *node) bool {
	return n != nil && n.kind == nodeUnary && n.text == "&" && n.kid(0) != nil && n.kids[0].kind == nodeName &&
		m.locals[n.kids[0].text].kind == number
}

func (m *machine) nonLocal(owner string, n *node) value {
	if v, is := m.assigned[m.slot(n)]; is {
		return v
	}
	g := m.findGlobal(owner, n.text)
	switch {
	case m.variable[m.slot(n)] && (m.locals != nil || g == nil || m.lang == Python && n.kind == nodeName), g != nil && g.doubled:
		return unknownOf(atRunTime, n.text, n.line)
	case g == nil && n.kind == nodeMember && oneOf(n.kids[0].text, "self this"):
		return unknownOf(atRunTime, n.text, n.line)
	case g == nil:
		if b, is := arduinoBinary(n.text); is && m.lang == C {
			return numberOf(b)
		}
		return unknownOf(undefined, n.text, n.line)
	case !g.started && m.depth < maxNesting: // it is used above its declaration
		locals := m.locals
		m.locals, m.depth = nil, m.depth+1
		m.declare(g.declaration)
		m.locals, m.depth = locals, m.depth-1
	}
	return g.v
}

func (m *machine) declare(n *node) {
	if m.locals != nil {
		m.shadow(n.text)
		m.locals[n.text] = m.initial(n)
		return
	}
	g := m.globals[n.text][n.owner]
	if g == nil || g.declaration == n && g.started || g.declaration != n && isBare(n) {
		return
	}
	g.started = true
	v := m.initial(n)
	if m.lang == Python && v.kind == unknown { // the name no longer stands for the table above
		m.spoil(n, g.v)
	}
	g.v = v
	m.share(g.v)
}

// initial is the value that a declaration gives its name.
func (m *machine) initial(n *node) value {
	given := n.kid(0)
	if m.lang == C && given != nil && given.kind == nodeBlock && m.effectsOf(given)&sends == 0 { // a lambda, for later
		m.passOver(given)
		return unknownAt(n, n.text)
	}
	v := m.evaluate(given)
	switch { // where either of two names may change the other
	case n.alias && v.kind != sequence:
		v = unknownAt(n, n.text)
		m.assign(n, given, v)
	case m.lang == C && m.pointsToLocalNumber(given):
		m.assign(n, given.kids[0], unknownAt(n, n.text))
	}
	if m.lang == C {
		v.typed = numberType{} // only the declaration counts
	}
	return m.named(n, n.text, n.typed.hold(v, n.line))
}

// share marks the arrays of a global.
func (m *machine) share(v value) {
	if v.kind == sequence && !m.isShared[v.array] {
		m.isShared[v.array] = true
		for _, cell := range v.array.cells {
			m.share(cell)
		}
	}
}

// named gives a value the name that it is declared or assigned with.
func (m *machine) named(n *node, name string, v value) value {
	if v.kind == sequence && m.lang != C {
		v.array.holder = cmp.Or(v.array.holder, name)
		v.array.twoHolders = v.array.twoHolders || v.array.holder != name
	}
	switch {
	case v.kind == unknown && v.key == "":
		v.name, v.key = name, unknownAt(n, name).key
		return v
	case v.kind != sequence:
		return v
	case v.array.name == "":
		v.array.name, v.array.line = name, n.line
	case m.locals != nil:
		return v // only another name for a while
	}
	if !m.listed[n] {
		m.listed[n] = true
		m.enlist(namedArray{name, n.owner, n.line, v}, 0)
	}
	return v
}

// enlist keeps an array, and its rows, for the search among those that nothing sends.
func (m *machine) enlist(a namedArray, depth int) {
	m.arrays = append(m.arrays, a)
	for i, row := range a.array.cells {
		if row.kind != sequence || depth > 1 || !m.spend(1, a.line) {
			continue
		}
		if isU8g2Entry(row) {
			row.array.name = a.name
			continue
		}
		name := fmt.Sprintf("%s[%d]", a.name, i)
		if row.array.site.text == "entry" && row.at(1).kind == sequence {
			if key := row.at(0); key.kind == sequence {
				name = a.name + "." + key.array.site.text
			}
			row = row.at(1)
		}
		if a.isCommandRecord() {
			name = a.name
		}
		for field, at := range a.array.fields {
			if at == i {
				name = a.name + "." + field
			}
		}
		if m.spend(len(a.array.fields), a.line) && row.array.name == "" {
			row.array.name = name
			m.enlist(namedArray{name, a.owner, row.array.line, row}, depth+1)
		}
	}
}

func (m *machine) assignment(n *node) value {
	v := m.evaluate(n.kid(1))
	if n.text != "" {
		old := m.evaluate(n.kid(0))
		if v = m.binary(n, old, v); m.lang == Python && old.kind == sequence && old.array.twoHolders && !old.array.text {
			m.spoil(n, old) // += changes a list in place
		}
	}
	m.assign(n, n.kid(0), v)
	return v
}

func (m *machine) assign(n, target *node, v value) {
	if target == nil {
		return
	}
	name := target.lastName()
	old, isLocal := m.locals[name]
	switch {
	case target.kind == nodeIndex:
		m.store(n, m.evaluate(target.kid(0)), m.evaluate(target.kid(1)), v)
	case target.kind == nodeUnary:
		m.store(n, m.evaluate(target.kid(0)), numberOf(0), v)
	case name == "": // several targets at once
		for i, part := range target.kids {
			if v.kind == sequence && v.len() == len(target.kids) {
				m.assign(n, part, v.at(i))
			} else {
				m.assign(n, part, unknownAt(n, part.lastName()))
			}
		}
	case target.kind == nodeName && isLocal:
		m.locals[name] = m.named(n, name, old.typed.hold(v, n.line))
	case target.kind == nodeMember && !m.isSelf(target.kid(0)):
		if record := m.evaluate(target.kid(0)); record.kind == sequence {
			m.spoil(n, record)
		} else {
			m.assigned[record.key+"."+name] = m.named(n, name, v)
		}
	case m.locals == nil && m.findGlobal(n.owner, name) != nil:
		g := m.findGlobal(n.owner, name)
		m.arrays = without(m.arrays, g.v, m.budget) // it was only the start of the table
		g.v, g.started = m.named(n, name, v), true
		m.share(g.v)
	default:
		m.assigned[m.slot(target)] = m.named(n, name, v)
		m.handOver(n, name, v)
	}
}

// without drops the newest entry for a sequence.
func without(arrays []namedArray, v value, b *budget) []namedArray {
	for i := len(arrays) - 1; i >= 0 && v.kind == sequence && b.spend(1, arrays[i].line); i-- {
		if arrays[i].array == v.array {
			return append(arrays[:i], arrays[i+1:]...)
		}
	}
	return arrays
}
