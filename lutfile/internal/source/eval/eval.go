// Package eval follows a syntax tree on paper, and gives the bus writes that it would make.
// Nothing is run, and what cannot be known stays unknown. It knows no chip: what it must
// know of commands, it asks a Protocol.
package eval

import (
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// Limits on a file, beside those of package syntax.
const (
	MaxSize      = 8 << 20 // items of an array
	MaxWrite     = 300     // bytes of one command; more is an image
	maxList      = 8192    // bytes of a command list or a computed array
	maxPaths     = 200     // ways through one function
	baseSteps    = 4 << 20 // of evaluation, in any file
	stepsPerByte = 20      // and more in a larger one
)

// Protocol is what must be known of commands to tell them from other numbers, and to
// follow only the code that matters.
type Protocol struct {
	CommandNamed  func(name string) (command byte, found bool)
	Tells         func(command int) bool // its data is worth following
	TakesTable    func(command int) bool
	SettingSize   func(command int) int          // 0 unless it is a setting
	TakesNumbers  func(command, count int) bool  // as the arguments of one call
	Leads         func(command, length int) bool // an array that begins with it, and has this length, is a write
	TableLength   func(length int) bool          // a table may have it
	ShortestTable int
	IsFull        func(w *bus.Write) bool // more data makes no difference
	MakeSense     func(list []*bus.Write) bool
	HandedOver    func(member string, v bus.Byte) []*bus.Write // what a base class sends for it
	Gist          func(w *bus.Write) string                    // empty if it makes no difference
	States        func(t *bus.Trace) []string                  // equal texts for equal states of the chip
}

// Evaluator evaluates the trees of one file, within one budget.
type Evaluator struct {
	*Protocol
	*Budget
	// Searches tells the files whose code may start a path. The code of others runs only if it is called.
	Searches func(file uint16) bool
}

// New returns an evaluator for a text of that many bytes.
func New(p *Protocol, size int) Evaluator {
	return Evaluator{p, &Budget{Steps: baseSteps + stepsPerByte*size}, func(uint16) bool { return true }}
}

// Constant works out an expression of C that stands alone, such as a cell of a devicetree.
func (e Evaluator) Constant(n *syntax.Node) bus.Byte {
	m := &machine{Program: &syntax.Program{}, Evaluator: New(e.Protocol, 0)}
	return m.evaluate(n).sent()
}

// Holds decides the condition of an #if.
func (e Evaluator) Holds(condition *syntax.Node) (holds, known bool) {
	v := e.Constant(condition)
	return v.Known() && v.N != 0, v.Known()
}

// Knows reports whether a function's name says that it sends a command, or data.
func (Evaluator) Knows(function string) bool {
	return senderNamed(function) == commandSender || senderNamed(function) == dataSender
}

// Budget is the work that is left for a file.
type Budget struct {
	Steps int
	Err   error
}

// Allow adds the steps for another text of that many bytes.
func (b *Budget) Allow(size int) { b.Steps += stepsPerByte * size }

// Spend reports whether work may go on.
func (b *Budget) Spend(steps, line int) bool {
	if b.Steps -= steps; b.Steps < 0 && b.Err == nil {
		b.Err = syntax.ErrorAt(line, "following this code takes too many steps: %s", syntax.TrimAdvice)
	}
	return b.Err == nil
}
