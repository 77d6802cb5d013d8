package eval

import (
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// frame is the state of one call.
type frame struct {
	function string
	locals   map[string]value // nil outside any function
	shadowed []shadowedName
	jump     string // the return, break or continue under way
	result   value
	unsure   bool // a jump was passed over
}

// machine follows a program on paper. It has no way to run anything: a call that
// leaves the file gives an unknown value.
type machine struct {
	*syntax.Program
	Evaluator
	records    map[string][]value                 // those with a table, by the names of their fields
	globals    map[syntax.Name]map[string]*global // by name, then owner
	callable   map[string][]*syntax.Node
	callees    map[*syntax.Node]callee
	variable   map[string]bool // names that functions assign to
	tableNames map[string]bool
	isShared   map[*array]bool

	frame
	path
	entered        map[*syntax.Node]bool
	depth          int
	assigned       map[string]value // members and globals, on this path
	filled         map[*array]bool  // scratch buffers, likewise
	writes         []*bus.Write
	sent           int // bytes
	sentFromArrays int
	tablesChanged  bool
	pastTop        bool // the code outside the functions has been followed

	traces []bus.Trace
	traced map[string]bool
	arrays []Array
	listed map[*syntax.Node]bool
}

// Follow finds all that a program may send, and all its named arrays.
func (e Evaluator) Follow(p *syntax.Program) (Result, error) {
	m := &machine{
		Program: p, Evaluator: e, records: map[string][]value{}, filled: map[*array]bool{}, globals: map[syntax.Name]map[string]*global{}, callable: map[string][]*syntax.Node{},
		callees: map[*syntax.Node]callee{}, variable: map[string]bool{}, tableNames: map[string]bool{}, isShared: map[*array]bool{},
		entered: map[*syntax.Node]bool{}, assigned: map[string]value{}, traced: map[string]bool{}, listed: map[*syntax.Node]bool{},
	}
	m.survey()
	for _, s := range p.Top.Kids {
		m.evaluate(s)
		m.jump = ""
	}
	m.keepTrace(&syntax.Node{})
	for a := range m.isShared {
		a.shared = true
	}
	m.pastTop = true
	atTop := len(m.traces)
	m.exploreAll()
	if m.tablesChanged { // so earlier paths saw bytes that do not last
		m.traces, m.traced = m.traces[:atTop], map[string]bool{}
		m.exploreAll()
	}
	return Result{m.traces, m.arrays}, m.Err
}

func (m *machine) exploreAll() {
	for _, f := range m.Functions {
		if m.Searches(f.File) && m.effectsOf(f)&(sends|usesTables|assigns) != 0 {
			m.explore(f)
		}
	}
}

// keepTrace files the writes of the path that has ended. It reports whether they
// leave the chip in a state that no path before did.
func (m *machine) keepTrace(f *syntax.Node) (isNew bool) {
	var gist strings.Builder
	for _, w := range m.writes {
		if m.Spend(1+len(w.Data)/8, w.Site.Line) {
			gist.WriteString(m.Gist(w))
		}
	}
	key := f.Owner + "." + f.Text + gist.String()
	if gist.Len() == 0 || m.traced[key] {
		return false
	}
	m.traced[key], m.traces = true, append(m.traces, bus.Trace{Name: f.Text, Owner: f.Owner, File: f.File, Writes: m.writes})
	for _, state := range m.States(&m.traces[len(m.traces)-1]) {
		isNew, m.traced[state] = isNew || !m.traced[state], true
	}
	return isNew
}

func (m *machine) open() *bus.Write {
	if len(m.writes) == 0 {
		return nil
	}
	return m.writes[len(m.writes)-1]
}

// wantsData reports whether further data could still be part of a waveform.
func (m *machine) wantsData() bool {
	w := m.open()
	return w != nil && m.Tells(w.Command) && !m.IsFull(w) && (len(w.Data) == 0 || !w.Data[len(w.Data)-1].IsUnknown())
}

func (m *machine) begin(n *syntax.Node, command int) *bus.Write {
	w := &bus.Write{Command: command, Site: &n.Place, Function: m.function}
	m.writes = append(m.writes, w)
	return w
}

func (m *machine) send(data ...value) {
	w := m.open()
	for _, v := range data {
		if w == nil || m.IsFull(w) {
			return
		}
		if w.Data, m.sent = append(w.Data, v.sent()), m.sent+1; v.array != nil && v.known() {
			m.sentFromArrays++
		}
	}
}
