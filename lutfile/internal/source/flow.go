package source

import "strings"

// effects is what a piece of code may do, as far as it matters here.
type effects uint8

const (
	sendsData effects = 1 << iota
	sendsCommands
	usesTables
	assigns
	jumps
	effectsKnown

	sends = sendsData | sendsCommands
)

func (m *machine) effectsOf(n *node) effects {
	if n == nil {
		return 0
	}
	if n.does&effectsKnown != 0 {
		return n.does
	}
	n.does = effectsKnown // which is the answer to a recursive call
	does := effectsKnown
	switch {
	case n.kind == nodeCall:
		does |= m.effectsOfCall(n)
	case n.kind == nodeAssign:
		does |= assigns
	case n.kind == nodeJump:
		does |= jumps
	case m.isTable(n):
		does |= usesTables
	}
	for _, kid := range n.kids {
		does |= m.effectsOf(kid)
	}
	n.does = does
	return does
}

// matters reports whether the way through this code can change a waveform.
func (m *machine) matters(code ...*node) bool {
	var does effects
	for _, n := range code {
		does |= m.effectsOf(n)
	}
	return does&(sendsCommands|usesTables) != 0 || does&sendsData != 0 && m.wantsData()
}

// statement follows a statement. Its value is that of its last expression, as in Rust.
func (m *machine) statement(n *node) (v value) {
	switch n.kind {
	case nodeBlock:
		defer m.unshadow(len(m.shadowed))
		return m.sequence(n.kids)
	case nodeGroup:
		return m.sequence(n.kids)
	case nodeDeclare:
		m.declare(n)
	case nodeIf:
		return m.branch(n)
	case nodeSwitch:
		return m.choose(n)
	case nodeLoop:
		m.loop(n)
	case nodeEach:
		m.each(n)
	case nodeJump:
		m.result = m.evaluate(n.kid(0))
		m.jump = n.text
	}
	return v
}

func (m *machine) sequence(statements []*node) (v value) {
	for _, s := range statements {
		if v = m.evaluate(s); m.jump != "" {
			break
		}
	}
	return v
}

// shadowedName is a local that a declaration in an inner block hides.
type shadowedName struct {
	name string
	v    value
}

func (m *machine) shadow(name string) {
	if v, is := m.locals[name]; is && m.lang != Python {
		m.shadowed = append(m.shadowed, shadowedName{name, v})
	}
}

func (m *machine) unshadow(keep int) {
	for ; len(m.shadowed) > keep; m.shadowed = m.shadowed[:len(m.shadowed)-1] {
		last := m.shadowed[len(m.shadowed)-1]
		m.locals[last.name] = last.v
	}
}

func (m *machine) branch(n *node) value {
	then, otherwise := n.kid(1), n.kid(2)
	holds := m.test(n.kid(0), m.matters(then, otherwise) || isConstant(then) && isConstant(otherwise))
	switch {
	case !holds.known():
		m.passOver(then)
		m.passOver(otherwise)
		return derived(holds, holds.key+"?")
	case holds.n != 0:
		return m.evaluate(then)
	}
	return m.evaluate(otherwise)
}

func isConstant(n *node) bool {
	return n != nil && (n.kind == nodeNumber || looksConstant(n.lastName()))
}

// choose follows a switch as a chain of comparisons.
func (m *machine) choose(n *node) (v value) {
	subject, cases := m.evaluate(n.kid(0)), n.kids[1:]
	if n.kid(0) == nil {
		subject = truthOf(true)
	}
	chosen, known := m.findCase(n, subject, cases)
	if !known {
		m.passOver(n)
		return derived(subject, subject.key+"?")
	}
	for _, c := range cases[chosen:] {
		if v = m.evaluate(c.kids[0]); m.jump != "" || n.text != "falls" && !endsInFallthrough(c.kids[0]) {
			break
		}
	}
	if m.jump == "break" && m.lang != Rust {
		m.jump = ""
	}
	return v
}

func endsInFallthrough(body *node) bool {
	return len(body.kids) > 0 && body.kids[len(body.kids)-1].lastName() == "fallthrough"
}

func (m *machine) findCase(n *node, subject value, cases []*node) (index int, known bool) {
	index, decide := len(cases), m.matters(cases...)
	for i, c := range cases {
		if len(c.kids) == 1 {
			index = i
		}
		for _, label := range c.kids[1:] {
			if equal := m.equals(n, subject, m.evaluate(label), decide); !equal.known() || equal.n != 0 {
				return i, equal.known()
			}
		}
	}
	if index == len(cases) && m.lang == Rust { // a match leaves nothing out
		index = max(index-1, 0)
	}
	return index, true
}

// unrolls reports whether a loop is followed round by round: only while it sends
// what could be a waveform.
func (m *machine) unrolls(n *node) bool {
	does := m.effectsOf(n)
	if does&sendsCommands != 0 || does&sendsData != 0 && m.wantsData() {
		return true
	}
	m.passOver(n)
	return false
}

func (m *machine) loop(n *node) {
	if !m.unrolls(n) {
		return
	}
	condition := n.kid(0)
	endless := condition == nil || condition.kind == nodeNumber || strings.EqualFold(condition.text, "true")
	for round := 0; ; round++ {
		holds := truthOf(true)
		if condition != nil && (round > 0 || n.text != "do") {
			holds = m.test(condition, false)
		}
		if holds.known() && holds.n == 0 || !m.round(n, n.kid(2), round, holds.known() && !endless) {
			return
		}
		m.evaluate(n.kid(1))
	}
}

func (m *machine) each(n *node) {
	if !m.unrolls(n) {
		return
	}
	if m.locals == nil { // at the top of a script
		m.forgetLoopNames(n)
		m.locals = map[string]value{}
		defer func() { m.locals = nil }()
	}
	m.spoilIfWrittenThrough(n)
	over := n.kid(2)
	numbered := m.lang == Go || over != nil && over.kind == nodeCall && over.kid(0).lastName() == "enumerate"
	items := m.evaluate(over)
	if items.kind == number && m.lang == Go {
		items = m.span(n, numberOf(0), items, numberOf(1))
	}
	if items.kind != sequence || items.array.spoilt != nil {
		items = value{kind: sequence, array: &array{site: n, spoilt: new(bytesOf([]value{items}, 1)[0]), padded: true}, to: 1}
	}
	for i := range items.len() {
		first, second := numberOf(int64(i)), items.at(i)
		if n.kid(0) != nil && !numbered { // for a, b in pairs
			if first = second; second.kind == sequence {
				first, second = second.at(0), second.at(1)
			}
		}
		m.locals[n.kid(0).lastName()], m.locals[n.kid(1).lastName()] = first, second
		if !m.round(n, n.kid(3), i, !items.array.padded) {
			return
		}
	}
}

// round follows the body of a loop once, and reports whether to go on. A loop of
// unknown length goes on for as long as it sends the bytes of an array.
func (m *machine) round(loop, body *node, count int, bounded bool) bool {
	writes, sent, fromArrays := len(m.writes), m.sent, m.sentFromArrays
	m.evaluate(body)
	if m.jump == "continue" {
		m.jump = ""
	}
	if m.jump != "" {
		m.jump = strings.TrimPrefix(m.jump, "break")
		return false
	}
	w, commanded, progress := m.open(), len(m.writes) > writes, m.sentFromArrays > fromArrays
	switch {
	case m.err != nil:
		return false
	case commanded && progress && bounded && count <= maxWrite:
		return true
	case commanded || !m.wantsData():
	case w.endsPastArray() && !bounded:
		w.data = w.data[:len(w.data)-1]
	case count <= maxWrite && (bounded || progress):
		return true
	case m.sent > sent:
		m.send(unknownAt(loop, "the length of the loop"))
	}
	m.passOver(loop)
	return false
}
