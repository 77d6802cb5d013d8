package source

import (
	"strconv"
	"strings"
)

// write is a command with its data.
type write struct {
	command  int
	alias    string // the name that the command's number was taken from
	data     []value
	site     *node
	function string
}

// used is the length of the data without the zeros at its end.
func (w *write) used() int { return len(strings.TrimRight(content(w.data), "\x00")) }

// isFull is true of a write that is longer than any table.
func (w *write) isFull() bool {
	return len(w.data) > maxWrite || w.command != cmdBlock && len(w.data) > maxTable
}

func (w *write) endsPastArray() bool {
	return w != nil && len(w.data) > 0 && w.data[len(w.data)-1].kind == unknown && w.data[len(w.data)-1].why == pastEnd
}

// trace is what one path through a function sends, or what a command list holds.
type trace struct {
	name, owner string
	writes      []*write
}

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
	*program
	*budget
	globals    map[string]map[string]*global // by name, then owner
	callable   map[string][]*node
	callees    map[*node]callee
	variable   map[string]bool // names that functions assign to
	tableNames map[string]bool
	isShared   map[*array]bool

	frame
	path
	entered        map[*node]bool
	depth          int
	assigned       map[string]value // members and globals, on this path
	writes         []*write
	sent           int // bytes
	sentFromArrays int
	tablesChanged  bool

	traces []trace
	traced map[string]bool
	arrays []namedArray
	listed map[*node]bool
}

// follow finds all that a program may send, and all its named arrays.
func follow(p *program, b *budget) *machine {
	m := &machine{
		program: p, budget: b, globals: map[string]map[string]*global{}, callable: map[string][]*node{},
		callees: map[*node]callee{}, variable: map[string]bool{}, tableNames: map[string]bool{}, isShared: map[*array]bool{},
		entered: map[*node]bool{}, assigned: map[string]value{}, traced: map[string]bool{}, listed: map[*node]bool{},
	}
	m.survey()
	for _, s := range p.top.kids {
		m.evaluate(s)
		m.jump = ""
	}
	m.keepTrace("", "")
	for a := range m.isShared {
		a.shared = true
	}
	atTop := len(m.traces)
	m.exploreAll()
	if m.tablesChanged { // so earlier paths saw bytes that do not last
		m.traces, m.traced = m.traces[:atTop], map[string]bool{}
		m.exploreAll()
	}
	return m
}

func (m *machine) exploreAll() {
	for _, f := range m.functions {
		if m.effectsOf(f)&(sends|usesTables|assigns) != 0 {
			m.explore(f)
		}
	}
}

// keepTrace files the writes of the path that has ended. It reports whether they
// leave the chip in a state that no path before did.
func (m *machine) keepTrace(name, owner string) (isNew bool) {
	var gist strings.Builder
	for _, w := range m.writes {
		if m.spend(1+len(w.data)/8, w.site.line) && isTelling(w.command) && (w.command != cmdLastTable || isTable(w)) {
			gist.WriteString(strconv.Itoa(w.command) + w.gist())
		}
	}
	key := owner + "." + name + gist.String()
	if gist.Len() == 0 || m.traced[key] {
		return false
	}
	m.traced[key], m.traces = true, append(m.traces, trace{name, owner, m.writes})
	for _, s := range sightingsOf(&m.traces[len(m.traces)-1]) {
		tables, settings := s.fingerprint()
		isNew, m.traced[tables+settings] = isNew || !m.traced[tables+settings], true
	}
	return isNew
}

// gist is a text that equal data from the same array shares.
func (w *write) gist() string {
	text := []byte{':'}
	if a := w.origin(); a != nil {
		text = strconv.AppendInt(append(text, a.name...), int64(a.line), 10)
	}
	for _, v := range w.data {
		text = append(text, byte(v.kind), byte(v.n))
	}
	return string(append(text, ';'))
}

// origin is the array that most surely names the data: the first with a name.
func (w *write) origin() (first *array) {
	for _, v := range w.data {
		if v.array != nil && v.array.name != "" {
			return v.array
		}
		if first == nil {
			first = v.array
		}
	}
	return first
}

func (m *machine) open() *write {
	if len(m.writes) == 0 {
		return nil
	}
	return m.writes[len(m.writes)-1]
}

// wantsData reports whether further data could still be part of a waveform.
func (m *machine) wantsData() bool {
	w := m.open()
	return w != nil && isTelling(w.command) && !w.isFull() && (len(w.data) == 0 || w.data[len(w.data)-1].kind != unknown)
}

func (m *machine) begin(n *node, command int) *write {
	w := &write{command: command, site: n, function: m.function}
	m.writes = append(m.writes, w)
	return w
}

func (m *machine) send(data ...value) {
	w := m.open()
	for _, v := range data {
		if w == nil || w.isFull() {
			return
		}
		if w.data, m.sent = append(w.data, v), m.sent+1; v.array != nil && v.known() {
			m.sentFromArrays++
		}
	}
}
