package source

import "slices"

// callee is what a call leads to: a function of the file to follow, or a sender.
type callee struct {
	function *node
	sender   sender
	resets   bool // it pulses the reset pin
}

func (m *machine) resolve(call *node) callee {
	name := call.kid(0).lastName()
	c := callee{function: m.findFunction(call, name), sender: senderNamed(name)}
	if c.sender == anySender && hasWord(call.kids[0].kid(0).lastName(), "dc cs rst reset pin gpio serial stdout stderr file f") {
		return callee{}
	}
	if c.function == nil || c.sender == noSender {
		return c
	}
	params := c.function.kids[1:]
	takesCommand := slices.ContainsFunc(params[:min(len(params), 2)], func(p *node) bool { return namesCommand(p.text) })
	switch {
	case len(params) == 0, namesWaveform(name), m.sendsOwnCommand(c.function):
	case c.sender == anySender && m.effectsOfFunction(c.function)&sendsCommands != 0:
	case takesCommand:
		return callee{sender: commandSender}
	default:
		return callee{sender: c.sender}
	}
	return callee{function: c.function}
}

// findFunction prefers the caller's own class, then the number of arguments, then the last.
func (m *machine) findFunction(call *node, name string) (best *node) {
	bestScore, owners := -1, map[string]bool{}
	owner, receiver := call.owner, call.kid(0).kid(0)
	if m.isSelf(receiver) && !oneOf(receiver.text, "self this") && m.lang != Go {
		owner = receiver.text
	}
	for _, f := range m.callable[name] {
		if !m.spend(1, call.line) || !m.reaches(call, f) {
			continue
		}
		score := 0
		if f.owner == owner {
			score += 2
		}
		if len(f.kids) == len(call.kids) {
			score++
		}
		if owners[f.owner] = true; score >= bestScore {
			best, bestScore = f, score
		}
	}
	if bestScore < 2 && len(owners) > 1 {
		return nil
	}
	return best
}

// reaches keeps time.sleep() and self.spi.write() from the driver's own methods of those names.
func (m *machine) reaches(call, f *node) bool {
	switch receiver := call.kid(0).kid(0); {
	case receiver == nil:
		return m.lang == C || f.owner == ""
	case m.isSelf(receiver):
		return true
	default:
		return f.owner != "" && (f.owner != call.owner || receiver.kind == nodeName) &&
			hasWord(receiver.lastName(), "epd display eink epaper panel screen driver interface")
	}
}

// sendsOwnCommand tells a routine from a wrapper of the bus, which passes on its arguments.
func (m *machine) sendsOwnCommand(f *node) (found bool) {
	f.walk(func(n *node) {
		if m.spend(1, n.line) && n.kind == nodeCall && senderNamed(n.kid(0).lastName()) == commandSender {
			found = found || isConstant(n.kid(1)) || isConstant(n.kid(2)) && isHandle(n.kid(1).lastName())
		}
	})
	return found
}

func (m *machine) calleeOf(call *node) callee {
	c, resolved := m.callees[call]
	if !resolved && m.callees != nil && call.kid(0) != nil {
		c = m.resolve(call)
		c.resets = namesReset(call.kids[0].lastName()) && (c.function == nil || m.effectsOfFunction(c.function)&sendsCommands == 0)
		m.callees[call] = c
	}
	return c
}

func (m *machine) effectsOfCall(call *node) effects {
	switch c := m.calleeOf(call); {
	case c.function != nil:
		return m.effectsOfFunction(c.function)
	case c.sender == commandSender, c.sender == anySender && (m.effectsOf(call.kid(2))|m.effectsOf(call.kid(3)))&usesTables != 0:
		return sends
	case c.sender != noSender:
		return sendsData
	case changesArray(call.kid(0).lastName()):
		return assigns
	}
	return 0
}

func (m *machine) effectsOfFunction(f *node) effects {
	if m.depth >= maxNesting {
		return sends | assigns
	}
	m.depth++
	defer func() { m.depth-- }()
	return m.effectsOf(f) &^ jumps
}

func (m *machine) call(n *node) value {
	target, c := n.kid(0), m.calleeOf(n)
	name := target.lastName()
	args := make([]value, len(n.kids)-1)
	for i, arg := range n.kids[1:] {
		args[i] = m.evaluate(arg)
	}
	if c.function == nil {
		if v, is := m.library(n, name, args); is {
			return v
		}
	}
	if c.sender != dataSender && (len(args) < 2 || !isTableCommandValue(args[0])) && m.sendCommandList(n, args) {
		return unknownAt(n, name)
	}
	if c.resets {
		m.begin(n, hardReset)
	}
	switch {
	case c.sender == noSender && len(args) > 1 && args[1].kind == sequence && !args[1].isProse() && startsWithCommand(args) &&
		m.effectsOfFunction(c.function)&sendsCommands == 0:
		m.transfer(n, commandSender, args) // whatever its name
	case c.function != nil:
		return m.callFunction(n, c.function, args)
	case c.sender != noSender:
		m.transfer(n, c.sender, args)
	default:
		m.passOverCall(n)
		if m.globals[name] == nil && m.selves != nil && looksConstant(name) {
			return unknownOf(undefined, name, n.line) // a macro from a header
		}
	}
	return unknownAt(n, name)
}

// callFunction follows a call, and brings back what it wrote through &x or a reference.
func (m *machine) callFunction(call, f *node, args []value) value {
	locals := m.bind(call, f, args)
	result := m.enter(f, locals)
	for i, arg := range call.kids[1:] {
		switch param := f.kid(1 + i); {
		case arg == nil || m.lang == Python || m.effectsOfFunction(f)&assigns == 0:
		case param != nil && param.alias && args[i].known() && arg.lastName() != "":
			m.assign(call, arg, locals[param.text])
		case !m.pointsToLocalNumber(arg):
		case args[i].kind == sequence:
			m.assign(call, arg.kids[0], args[i].at(0))
		default:
			m.assign(call, arg.kids[0], unknownAt(call, f.text))
		}
	}
	if result.known() && m.hasTwin(f) {
		return unknownAt(call, f.text)
	}
	return result
}

// hasTwin is true of an overloaded or redefined function that the number of arguments does not single out.
func (m *machine) hasTwin(f *node) bool {
	return slices.ContainsFunc(m.callable[f.text], func(other *node) bool {
		return m.spend(1, f.line) && other != f && other.owner == f.owner && len(other.kids) == len(f.kids)
	})
}

// bind names the arguments of a call.
func (m *machine) bind(call, f *node, args []value) map[string]value {
	bound := map[string]value{}
	for i, param := range f.kids[1:] {
		switch arg := call.kid(1 + i); {
		case param.rest && (arg == nil || arg.kind != nodeUnary || arg.text != "*"):
			bound[param.text] = newSequence(call, slices.Clone(args[min(i, len(args)):]))
		case i < len(args) && (arg == nil || arg.kind != nodeKeyed):
			bound[param.text] = param.typed.hold(args[i], call.line)
		default:
			bound[param.text] = m.evaluate(param.kid(0))
		}
	}
	for i, arg := range call.kids[1:] {
		if arg != nil && arg.kind == nodeKeyed {
			bound[arg.kid(0).lastName()] = args[i]
		}
	}
	return bound
}

// enter follows a function. Without arguments, its parameters are unknown.
func (m *machine) enter(f *node, args map[string]value) value {
	if m.entered[f] {
		return unknownAt(f, f.text)
	}
	if m.depth >= maxNesting {
		m.err = tooDeep(f.line, "calls")
		return value{}
	}
	if args == nil {
		args = map[string]value{}
		for _, param := range f.kids[1:] {
			args[param.text] = unknownOf(parameter, param.text, param.line)
		}
	}
	outer := m.frame
	m.frame, m.entered[f], m.depth = frame{function: f.text, locals: args}, true, m.depth+1
	result := m.evaluate(f.kids[0])
	if m.jump == "return" {
		result = m.result
	} else if m.lang != Rust {
		result = value{}
	}
	if m.unsure {
		result = unknownAt(f, f.text)
	}
	m.frame, m.entered[f], m.depth = outer, false, m.depth-1
	return f.typed.hold(result, f.line)
}
