package eval

import (
	"slices"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// callee is what a call leads to: a function of the file to follow, or a sender.
type callee struct {
	function *syntax.Node
	sender   sender
	resets   bool // it pulses the reset pin
}

func (m *machine) resolve(call *syntax.Node) callee {
	name := call.Kid(0).LastName()
	c := callee{function: m.findFunction(call, name), sender: senderNamed(name)}
	if c.sender == anySender && syntax.HasWord(call.Kids[0].Kid(0).LastName(), "dc cs rst reset pin gpio serial stdout stderr file f") {
		return callee{}
	}
	if c.function == nil || c.sender == noSender {
		return c
	}
	params := c.function.Kids[1:]
	takesCommand := slices.ContainsFunc(params[:min(len(params), 2)], func(p *syntax.Node) bool { return namesCommand(p.Text) })
	switch {
	case len(params) == 0, NamesWaveform(name), m.sendsOwnCommand(c.function):
	case c.sender == anySender && m.effectsOfFunction(c.function)&sendsCommands != 0:
	case takesCommand:
		return callee{sender: commandSender}
	default:
		return callee{sender: c.sender}
	}
	return callee{function: c.function}
}

// findFunction prefers the caller's own class, then the number of arguments, then the last.
func (m *machine) findFunction(call *syntax.Node, name string) (best *syntax.Node) {
	bestScore, owners := -1, map[string]bool{}
	owner, receiver := call.Owner, call.Kid(0).Kid(0)
	if m.isSelf(receiver) && !syntax.OneOf(receiver.Text, "self this") && m.Lang != syntax.Go {
		owner = receiver.Text
	}
	home, class, imported := m.imported(call.Kids[0])
	if imported {
		name, owner = home.Text, class
	} else {
		home = m.nameOf(call)
	}
	for _, f := range m.callable[name] {
		if !m.Spend(1, call.Line) || m.nameOf(f).File != home.File || imported && f.Owner != class || !imported && !m.reaches(call, f) {
			continue
		}
		score := 0
		if f.Owner == owner {
			score += 2
		}
		if len(f.Kids) == len(call.Kids) {
			score++
		}
		if owners[f.Owner] = true; score >= bestScore {
			best, bestScore = f, score
		}
	}
	if bestScore < 2 && len(owners) > 1 {
		return nil
	}
	return best
}

// reaches keeps time.sleep() and self.spi.write() from the driver's own methods of those names.
func (m *machine) reaches(call, f *syntax.Node) bool {
	switch receiver := call.Kid(0).Kid(0); {
	case receiver == nil:
		return m.Lang == syntax.C || f.Owner == ""
	case m.isSelf(receiver):
		return true
	default:
		return f.Owner != "" && (f.Owner != call.Owner || receiver.Kind == syntax.NodeName) &&
			syntax.HasWord(receiver.LastName(), "epd display eink epaper panel screen driver interface")
	}
}

// sendsOwnCommand tells a routine from a wrapper of the bus, which passes on its arguments.
func (m *machine) sendsOwnCommand(f *syntax.Node) (found bool) {
	f.Walk(func(n *syntax.Node) {
		if m.Spend(1, n.Line) && n.Kind == syntax.NodeCall && senderNamed(n.Kid(0).LastName()) == commandSender {
			found = found || isConstant(n.Kid(1)) || isConstant(n.Kid(2)) && m.isHandle(n.Kid(1).LastName())
		}
	})
	return found
}

func (m *machine) calleeOf(call *syntax.Node) callee {
	c, resolved := m.callees[call]
	if !resolved && m.callees != nil && call.Kid(0) != nil {
		c = m.resolve(call)
		c.resets = namesReset(call.Kids[0].LastName()) && (c.function == nil || m.effectsOfFunction(c.function)&sendsCommands == 0)
		m.callees[call] = c
	}
	return c
}

func (m *machine) effectsOfCall(call *syntax.Node) effects {
	switch c := m.calleeOf(call); {
	case c.function != nil:
		return m.effectsOfFunction(c.function)
	case c.sender == commandSender, c.sender == anySender && (m.effectsOf(call.Kid(2))|m.effectsOf(call.Kid(3)))&usesTables != 0:
		return sends
	case namesBlank(call.Kid(0).LastName()) && isConstant(call.Kid(1)):
		return sends
	case c.sender != noSender:
		return sendsData
	case changesArray(call.Kid(0).LastName()):
		return assigns
	}
	return 0
}

func (m *machine) effectsOfFunction(f *syntax.Node) effects {
	if m.depth >= syntax.MaxNesting {
		return sends | assigns
	}
	m.depth++
	defer func() { m.depth-- }()
	return m.effectsOf(f) &^ jumps
}

func (m *machine) call(n *syntax.Node) value {
	target, c := n.Kid(0), m.calleeOf(n)
	name := target.LastName()
	args := make([]value, len(n.Kids)-1)
	for i, arg := range n.Kids[1:] {
		args[i] = m.evaluate(arg)
	}
	if c.function == nil {
		if v, is := m.library(n, name, args); is {
			return v
		}
	}
	if c.sender != dataSender && (len(args) < 2 || !m.TakesTable(m.command(args[0]))) && m.sendCommandList(n, args) {
		return unknownAt(n, name)
	}
	if c.resets {
		m.begin(n, bus.HardReset)
	}
	switch {
	case c.function == nil && m.sendBlank(n, args):
	case c.sender == noSender && len(args) > 1 && args[1].kind == sequence && !args[1].isProse() && m.startsWithCommand(args) &&
		m.effectsOfFunction(c.function)&sendsCommands == 0:
		m.transfer(n, commandSender, args) // whatever its name
	case c.function != nil:
		return m.callFunction(n, c.function, args)
	case c.sender != noSender:
		m.transfer(n, c.sender, args)
	default:
		m.passOverCall(n)
		if m.globals[m.scoped(n.File, name)] == nil && looksConstant(name) {
			return unknownOf(bus.Undefined, name, n.Line) // a macro from a header
		}
	}
	return unknownAt(n, name)
}

// callFunction follows a call, and brings back what it wrote through &x or a reference.
func (m *machine) callFunction(call, f *syntax.Node, args []value) value {
	locals := m.bind(call, f, args)
	result := m.enter(f, locals)
	for i, arg := range call.Kids[1:] {
		switch param := f.Kid(1 + i); {
		case arg == nil || m.Lang == syntax.Python || m.effectsOfFunction(f)&assigns == 0:
		case param != nil && param.Alias && args[i].known() && arg.LastName() != "":
			m.assign(call, arg, locals[param.Text])
		case !m.pointsToLocalNumber(arg):
		case args[i].kind == sequence:
			m.assign(call, arg.Kids[0], args[i].at(0))
		default:
			m.assign(call, arg.Kids[0], unknownAt(call, f.Text))
		}
	}
	if result.known() && m.hasTwin(f) {
		return unknownAt(call, f.Text)
	}
	return result
}

// hasTwin is true of an overloaded or redefined function that the number of arguments does not single out.
func (m *machine) hasTwin(f *syntax.Node) bool {
	return slices.ContainsFunc(m.callable[f.Text], func(other *syntax.Node) bool {
		return m.Spend(1, f.Line) && other != f && other.Owner == f.Owner && len(other.Kids) == len(f.Kids)
	})
}

// bind names the arguments of a call.
func (m *machine) bind(call, f *syntax.Node, args []value) map[string]value {
	bound := map[string]value{}
	unpacked := false // an argument so far is Python's *list, or may be its **dict
	for i, param := range f.Kids[1:] {
		arg := call.Kid(1 + i)
		starred := m.Lang == syntax.Python && arg != nil && arg.Kind == syntax.NodeUnary && arg.Text == "*"
		unpacked = unpacked || starred || m.Lang == syntax.Python && arg != nil && arg.Kind == syntax.NodeOpaque
		switch {
		case param.Rest && !starred:
			bound[param.Text] = newSequence(call, slices.Clone(args[min(i, len(args)):]))
		case !param.Rest && (starred || unpacked && arg == nil):
			bound[param.Text] = unknownAt(call, param.Text)
		case i < len(args) && (arg == nil || arg.Kind != syntax.NodeKeyed):
			bound[param.Text] = hold(param.Typed, args[i], call.Line)
		default:
			bound[param.Text] = m.defaultOf(param)
		}
	}
	for i, arg := range call.Kids[1:] {
		if arg != nil && arg.Kind == syntax.NodeKeyed {
			bound[arg.Kid(0).LastName()] = args[i]
		}
	}
	return bound
}

// defaultOf is a parameter's default. Python works it out once, so it is unknown if a name in it changes.
func (m *machine) defaultOf(param *syntax.Node) value {
	if m.Lang == syntax.Python && mentions(param.Kid(0), func(name string) bool {
		g := m.findGlobal(param.Owner, m.scoped(param.File, name))
		return g != nil && g.redeclared
	}) {
		return unknownAt(param, param.Text)
	}
	locals := m.locals
	defer func() { m.locals = locals }()
	m.locals = map[string]value{} // the caller's names are out of its sight
	return m.evaluate(param.Kid(0))
}

// enter follows a function. Without arguments, its parameters are unknown.
func (m *machine) enter(f *syntax.Node, args map[string]value) value {
	if m.entered[f] {
		return unknownAt(f, f.Text)
	}
	if m.depth >= syntax.MaxNesting {
		m.Err = syntax.TooDeep(f.Line, "calls")
		return value{}
	}
	if args == nil {
		args = map[string]value{}
		for _, param := range f.Kids[1:] {
			args[param.Text] = unknownOf(bus.Parameter, param.Text, param.Line)
		}
	}
	outer := m.frame
	m.frame, m.entered[f], m.depth = frame{function: f.Text, locals: args}, true, m.depth+1
	result := m.evaluate(f.Kids[0])
	if m.jump == "return" {
		result = m.result
	} else if m.Lang != syntax.Rust {
		result = value{}
	}
	if m.unsure {
		result = unknownAt(f, f.Text)
	}
	m.frame, m.entered[f], m.depth = outer, false, m.depth-1
	return hold(f.Typed, result, f.Line)
}
