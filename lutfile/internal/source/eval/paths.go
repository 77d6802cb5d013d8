package eval

import (
	"slices"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// decision is the answer that one path gives to a question that the file leaves open.
type decision struct {
	question string
	holds    bool
}

// path is one way through a function. Questions with the same words get the same
// answer, so that settings and tables chosen by one flag stay together.
type path struct {
	exploring bool
	planned   map[string]bool
	answers   map[string]bool
	equalTo   map[string]string // the constant that an unknown was taken to equal
	decisions []decision
}

func newPath(plan []decision) path {
	p := path{exploring: true, planned: map[string]bool{}, answers: map[string]bool{}, equalTo: map[string]string{}}
	for _, d := range plan {
		p.planned[d.question] = d.holds
	}
	return p
}

// test works out a condition. With decide, it settles what is unknown.
func (m *machine) test(n *syntax.Node, decide bool) value {
	switch {
	case n == nil:
		return value{}
	case n.Kind == syntax.NodeUnary && n.Text == "!":
		return negated(m.test(n.Kid(0), decide))
	case n.Kind == syntax.NodeBinary && (n.Text == "&&" || n.Text == "||"):
		return m.testBoth(n, decide)
	case m.Lang == syntax.Go && n.Kind == syntax.NodeBinary && n.Kid(0).LastName() == "err" && n.Kid(1).LastName() == "nil":
		return truthOf(n.Text == "==") // a path that fails leaves no waveform
	case n.Kind == syntax.NodeBinary && n.Text == "==":
		return m.equals(n, m.evaluate(n.Kid(0)), m.evaluate(n.Kid(1)), decide)
	case n.Kind == syntax.NodeBinary && n.Text == "!=":
		return negated(m.equals(n, m.evaluate(n.Kid(0)), m.evaluate(n.Kid(1)), decide))
	}
	v := m.evaluate(n)
	if m.Lang == syntax.Python && v.kind == sequence && v.len() == 0 { // an empty list is false
		v = lengthOf(v)
	}
	return negated(m.equals(n, v, truthOf(false), decide))
}

func negated(v value) value {
	if v.known() {
		return truthOf(v.n == 0)
	}
	return derived(v, "!"+v.key)
}

func (m *machine) testBoth(n *syntax.Node, decide bool) value {
	settles := func(v value) bool { return v.known() && (v.n != 0) == (n.Text == "||") }
	left := m.test(n.Kid(0), decide)
	if settles(left) {
		return left
	}
	right := m.test(n.Kid(1), decide)
	if !left.known() && m.effectsOf(n.Kid(1))&assigns != 0 { // it may not have run
		m.passOver(n.Kid(1))
	}
	if settles(right) || left.known() {
		return right
	}
	return derived(left, left.key+n.Text+right.key)
}

func (m *machine) equals(n *syntax.Node, a, b value, decide bool) value {
	if a.kind != unknown || b.kind == unknown && looksConstant(a.name) {
		a, b = b, a
	}
	if a.kind != unknown {
		return m.binary(&syntax.Node{Text: "==", Place: n.Place}, a, b)
	}
	subject, other := a.key, b.identity()
	if subject == "" {
		subject = unknownAt(n, "").key
	}
	if b.kind == sequence {
		other = b.array.Name + `"` + b.array.site.Text
	}
	if b.kind == truth && b.n != 0 {
		return negated(m.equals(n, a, truthOf(false), decide))
	}
	question := subject + "==" + other
	holds, answered := m.answers[question]
	isFixed := b.kind != unknown || looksConstant(b.name)
	switch equalTo, settled := m.equalTo[subject]; {
	case answered:
	case settled && isFixed:
		holds = equalTo == other
	case !decide || !m.exploring:
		return derived(a, question)
	default:
		holds = m.planned[question]
		m.answers[question], m.decisions = holds, append(m.decisions, decision{question, holds})
		if holds && isFixed {
			m.equalTo[subject] = other
		}
	}
	return truthOf(holds)
}

// explore follows a function along its paths. A path is varied further only if it
// sent something new or met a new question, which keeps their number small.
func (m *machine) explore(f *syntax.Node) {
	defer m.exploreDefaults(f, len(m.traces))
	asked := map[string]bool{}
	plans := [][]decision{nil}
	for i := 0; i < min(len(plans), maxPaths) && m.Err == nil; i++ {
		m.start(plans[i])
		m.enter(f, nil)
		isNew := m.keepTrace(f)
		for d := len(plans[i]); d < len(m.decisions) && len(plans) < maxPaths; d++ {
			if last := m.decisions[d]; isNew || !asked[last.question] {
				asked[last.question] = true
				plans = append(plans, append(m.decisions[:d:d], decision{last.question, !last.holds}))
			}
		}
	}
}

func (m *machine) start(plan []decision) {
	m.forgetShared()
	m.path, m.writes = newPath(plan), nil
}

// exploreDefaults follows a function once more, with its default arguments. The writes
// that none of the traces from first on has are marked as resting on them.
func (m *machine) exploreDefaults(f *syntax.Node, first int) {
	if !slices.ContainsFunc(f.Kids[1:], func(param *syntax.Node) bool { return param.Kid(0) != nil }) {
		return
	}
	m.start(nil)
	args := map[string]value{}
	for _, param := range f.Kids[1:] {
		if args[param.Text] = unknownOf(bus.Parameter, param.Text, param.Line); param.Kid(0) != nil {
			args[param.Text] = hold(param.Typed, m.defaultOf(param), param.Line)
		}
	}
	m.enter(f, args)
	seen := map[string]bool{"": true}
	for _, t := range m.traces[first:] {
		for _, w := range t.Writes {
			seen[m.Gist(w)] = true
		}
	}
	for _, w := range m.writes {
		if !seen[m.Gist(w)] {
			w.Assumed = f.Text + " is read with its default arguments, which a caller may change"
		}
	}
	m.keepTrace(f)
}
