package eval

import (
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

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

func (m *machine) effectsOf(n *syntax.Node) effects {
	if n == nil {
		return 0
	}
	if effects(n.Memo)&effectsKnown != 0 {
		return effects(n.Memo)
	}
	n.Memo = uint8(effectsKnown) // which is the answer to a recursive call
	does := effectsKnown
	switch {
	case n.Kind == syntax.NodeCall:
		does |= m.effectsOfCall(n)
	case n.Kind == syntax.NodeAssign:
		does |= assigns
	case n.Kind == syntax.NodeJump:
		does |= jumps
	case m.isTable(n):
		does |= usesTables
	}
	for _, kid := range n.Kids {
		does |= m.effectsOf(kid)
	}
	n.Memo = uint8(does)
	return does
}

// matters reports whether the way through this code can change a waveform.
func (m *machine) matters(code ...*syntax.Node) bool {
	var does effects
	for _, n := range code {
		does |= m.effectsOf(n)
	}
	return does&(sendsCommands|usesTables) != 0 || does&sendsData != 0 && m.wantsData()
}

// statement follows a statement. Its value is that of its last expression, as in Rust.
func (m *machine) statement(n *syntax.Node) (v value) {
	switch n.Kind {
	case syntax.NodeBlock:
		defer m.unshadow(len(m.shadowed))
		fallthrough
	case syntax.NodeGroup:
		for _, s := range n.Kids {
			if v = m.evaluate(s); m.jump != "" {
				break
			}
		}
	case syntax.NodeDeclare:
		if m.locals != nil || m.Lang == syntax.Python || m.Searches(n.File) { // or else once it is used
			m.declare(n)
		}
	case syntax.NodeIf:
		return m.branch(n)
	case syntax.NodeSwitch:
		return m.choose(n)
	case syntax.NodeLoop:
		m.loop(n)
	case syntax.NodeEach:
		m.each(n)
	case syntax.NodeJump:
		m.result = m.evaluate(n.Kid(0))
		m.jump = n.Text
	}
	return v
}

// shadowedName is what a declaration in an inner block hides.
type shadowedName struct {
	name    string
	isLocal bool // or else the name meant a global, if anything
	v       value
}

func (m *machine) shadow(name string) {
	if v, is := m.locals[name]; m.Lang != syntax.Python {
		m.shadowed = append(m.shadowed, shadowedName{name, is, v})
	}
}

func (m *machine) unshadow(keep int) {
	for ; len(m.shadowed) > keep; m.shadowed = m.shadowed[:len(m.shadowed)-1] {
		if last := m.shadowed[len(m.shadowed)-1]; last.isLocal {
			m.locals[last.name] = last.v
		} else {
			delete(m.locals, last.name)
		}
	}
}

func (m *machine) branch(n *syntax.Node) value {
	then, otherwise := n.Kid(1), n.Kid(2)
	holds := m.test(n.Kid(0), m.matters(then, otherwise) || isConstant(then) && isConstant(otherwise))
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

func isConstant(n *syntax.Node) bool {
	return n != nil && (n.Kind == syntax.NodeNumber || looksConstant(n.LastName()))
}

// choose follows a switch as a chain of comparisons.
func (m *machine) choose(n *syntax.Node) (v value) {
	subject, cases := m.evaluate(n.Kid(0)), n.Kids[1:]
	if n.Kid(0) == nil {
		subject = truthOf(true)
	}
	chosen, known := m.findCase(n, subject, cases)
	if !known {
		m.passOver(n)
		return derived(subject, subject.key+"?")
	}
	for _, c := range cases[chosen:] {
		if v = m.evaluate(c.Kids[0]); m.jump != "" || n.Text != "falls" && !endsInFallthrough(c.Kids[0]) {
			break
		}
	}
	if m.jump == "break" && m.Lang != syntax.Rust {
		m.jump = ""
	}
	return v
}

func endsInFallthrough(body *syntax.Node) bool {
	return len(body.Kids) > 0 && body.Kids[len(body.Kids)-1].LastName() == "fallthrough"
}

func (m *machine) findCase(n *syntax.Node, subject value, cases []*syntax.Node) (index int, known bool) {
	index, decide := len(cases), m.matters(cases...)
	for i, c := range cases {
		if len(c.Kids) == 1 {
			index = i
		}
		for _, label := range c.Kids[1:] {
			if equal := m.equals(n, subject, m.evaluate(label), decide); !equal.known() || equal.n != 0 {
				return i, equal.known()
			}
		}
	}
	if index == len(cases) && m.Lang == syntax.Rust { // a match leaves nothing out
		index = max(index-1, 0)
	}
	return index, true
}

// unrolls reports whether a loop is followed round by round: only while it sends
// what could be a waveform.
func (m *machine) unrolls(n *syntax.Node) bool {
	does := m.effectsOf(n)
	if does&sendsCommands != 0 || does&sendsData != 0 && m.wantsData() {
		return true
	}
	m.passOver(n)
	return false
}

func (m *machine) loop(n *syntax.Node) {
	if !m.unrolls(n) {
		return
	}
	condition := n.Kid(0)
	endless := condition == nil || condition.Kind == syntax.NodeNumber || strings.EqualFold(condition.Text, "true")
	for round := 0; ; round++ {
		holds := truthOf(true)
		if condition != nil && (round > 0 || n.Text != "do") {
			holds = m.test(condition, false)
		}
		if holds.known() && holds.n == 0 || !m.round(n, n.Kid(2), round, holds.known() && !endless) {
			return
		}
		m.evaluate(n.Kid(1))
	}
}

func (m *machine) each(n *syntax.Node) {
	if !m.unrolls(n) {
		return
	}
	if m.locals == nil { // at the top of a script
		m.forgetLoopNames(n)
		m.locals = map[string]value{}
		defer func() { m.locals = nil }()
	}
	m.spoilIfWrittenThrough(n)
	over := n.Kid(2)
	numbered := m.Lang == syntax.Go || over != nil && over.Kind == syntax.NodeCall && over.Kid(0).LastName() == "enumerate"
	items := m.evaluate(over)
	if items.kind == number && m.Lang == syntax.Go {
		items = m.span(n, numberOf(0), items, numberOf(1))
	}
	if items.kind != sequence || items.array.spoilt != nil {
		items = value{kind: sequence, array: &array{site: n, spoilt: new(bytesOf([]value{items}, 1)[0]), padded: true}, to: 1}
	}
	for i := range items.len() {
		first, second := value{kind: number, n: int64(i), place: &n.Place}, items.at(i)
		if n.Kid(0) != nil && !numbered { // for a, b in pairs
			if first = second; second.kind == sequence {
				first, second = second.at(0), second.at(1)
			}
		}
		m.locals[n.Kid(0).LastName()], m.locals[n.Kid(1).LastName()] = first, second
		if !m.round(n, n.Kid(3), i, !items.array.padded) {
			return
		}
	}
}

// round follows the body of a loop once, and reports whether to go on. A loop of
// unknown length goes on for as long as it sends the bytes of an array.
func (m *machine) round(loop, body *syntax.Node, count int, bounded bool) bool {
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
	case m.Err != nil:
		return false
	case commanded && progress && bounded && count <= MaxWrite:
		return true
	case commanded || !m.wantsData():
	case w.EndsPastArray() && !bounded:
		w.Data = w.Data[:len(w.Data)-1]
	case count <= MaxWrite && (bounded || progress):
		return true
	case m.sent > sent:
		m.send(unknownAt(loop, "the length of the loop"))
	}
	m.passOver(loop)
	return false
}
