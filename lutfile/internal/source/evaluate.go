package source

// constant works out the condition of an #if, or a cell of a devicetree.
func constant(tokens []token) (value, error) {
	p, err := newParser(C, tokens)
	if err != nil {
		return value{}, err
	}
	n := p.expression(0, len(tokens))
	m := &machine{program: &p.program, budget: &budget{steps: baseSteps}}
	return m.evaluate(n), p.err
}

// evaluate is the one constant evaluator. It follows assignments and calls within
// the file as far as their operands are known; everything else is unknown.
func (m *machine) evaluate(n *node) value {
	if n == nil || !m.spend(1, n.line) {
		return value{}
	}
	switch n.kind {
	case nodeNumber:
		return n.typed.hold(numberOf(n.n), n.line)
	case nodeString:
		return m.stringValue(n)
	case nodeName:
		return m.lookUp(n)
	case nodeMember:
		return m.member(n)
	case nodeIndex:
		return m.index(n)
	case nodeCall:
		return m.call(n)
	case nodeUnary:
		return m.unary(n)
	case nodeBinary:
		if n.text == "&&" || n.text == "||" {
			return m.logical(n)
		}
		return m.binary(n, m.evaluate(n.kid(0)), m.evaluate(n.kid(1)))
	case nodeCast:
		return m.cast(n)
	case nodeList:
		return m.list(n)
	case nodeKeyed:
		return m.evaluate(n.kid(1))
	case nodeSized:
		return m.sized(n)
	case nodeRange:
		return m.span(n, m.evaluate(n.kid(0)), m.evaluate(n.kid(1)), numberOf(1))
	case nodeAssign:
		return m.assignment(n)
	case nodePostfix:
		before := m.evaluate(n.kids[0].kid(0))
		m.evaluate(n.kids[0])
		return before
	case nodeOpaque:
		m.passOver(n)
		return unknownOf(unreadable, "", n.line)
	}
	return m.statement(n)
}

func (m *machine) cast(n *node) value {
	v := m.evaluate(n.kid(0))
	if n.text == "wide" && v.kind == sequence && v.array.item.bits <= 8 { // the order of the bytes is the processor's
		return somewhereIn(v, unknownOf(unreadable, "", n.line))
	}
	return n.typed.cast(v, n.line)
}

// logical leaves Python's and and or unknown: they give an operand, not a truth.
func (m *machine) logical(n *node) value {
	if v := m.test(n, false); m.lang != Python {
		return v
	}
	return unknownAt(n, "")
}

func (m *machine) unary(n *node) value {
	operand := n.kid(0)
	if n.text == "&" && m.lang == C && operand != nil && operand.kind == nodeIndex {
		return m.binary(&node{text: "+", line: n.line}, m.evaluate(operand.kid(0)), m.evaluate(operand.kid(1)))
	}
	if n.text == "!" && m.lang != Rust {
		return m.test(n, false)
	}
	switch v := m.evaluate(operand); {
	case n.text == "&" && m.lang == C && v.kind != sequence:
		return newSequence(n, []value{v})
	case n.text == "*" && m.lang == C && v.kind == sequence:
		return v.at(0)
	case n.text == "&" || n.text == "*":
		return v
	default:
		return operateUnary(m.lang, n.text, v)
	}
}

func (m *machine) binary(n *node, a, b value) value {
	if b.kind == sequence && a.kind != sequence {
		a, b = b, a
	}
	switch {
	case (n.text == "==" || n.text == "!=") && (isNoneAndNumber(a, b) || isNoneAndNumber(b, a)):
		return truthOf(n.text == "!=")
	case a.kind != sequence:
		return operate(m.lang, n, a, b)
	case n.text == "==" || n.text == "!=":
		return equalSequences(n, a, b)
	case n.text == "+" && b.kind == sequence:
		return m.joined(n, append(a.cells(maxList), b.cells(maxList)...))
	case b.kind != number:
		return somewhereIn(a, derived(b, b.key))
	case m.lang == C && (n.text == "+" || n.text == "-"):
		a.from = min(int(operate(C, n, numberOf(int64(a.from)), b).n), a.to)
		return a
	case n.text == "*":
		if b.n > 2*maxWrite/int64(max(a.len(), 1)) { // an image
			return oversized(n)
		}
		var cells []value
		for part := a.cells(maxList); len(part) > 0 && b.n > 0; b.n-- {
			cells = append(cells, part...)
		}
		return m.joined(n, cells)
	}
	return unknownOf(unreadable, "", n.line)
}

func equalSequences(n *node, a, b value) value {
	switch {
	case b.known(): // null
		return truthOf(n.text == "!=")
	case b.kind == sequence && a.array.text && b.array.text:
		return truthOf((a.array.site.text == b.array.site.text) == (n.text == "=="))
	case b.kind == sequence && a.array == b.array:
		return truthOf((a.from == b.from) == (n.text == "=="))
	}
	return unknownAt(n, "")
}

func (m *machine) member(n *node) value {
	base := n.kid(0)
	if m.isSelf(base) {
		owner := n.owner
		if _, is := m.globals[n.text][base.text]; is {
			owner = base.text
		}
		return m.nonLocal(owner, n)
	}
	v := m.evaluate(base)
	if v.kind == sequence {
		if i, is := v.array.fields[n.text]; is {
			return v.at(i - v.from)
		}
		return v.fieldByRole(n)
	}
	if assigned, is := m.assigned[v.key+"."+n.text]; is {
		return assigned
	}
	v.name, v.key = n.text, v.key+"."+n.text
	return v
}

// isCommandRecord is true of {command, {data}} and {command, {data}, count}.
func (v value) isCommandRecord() bool {
	return (v.len() == 2 || v.len() == 3 && v.at(2).kind != sequence) && v.at(0).kind != sequence && v.at(1).kind == sequence
}

// fieldByRole reads a command record whose fields are not named where it is initialised.
func (v value) fieldByRole(member *node) value {
	switch name := member.text; {
	case !v.isCommandRecord():
	case holdsAny(name, "len size count bytes") && v.len() == 3:
		return v.at(2)
	case namesCommand(name):
		return v.at(0)
	case hasWord(name, "data"):
		return v.at(1)
	}
	return unknownAt(member, member.text)
}

func (m *machine) index(n *node) value {
	v, subscript := m.evaluate(n.kid(0)), n.kid(1)
	if subscript != nil && subscript.kind == nodeRange && v.kind == sequence {
		return m.slice(v, subscript)
	}
	i := m.evaluate(subscript)
	switch {
	case v.kind == unknown:
		return derived(v, v.key+"["+i.identity())
	case v.kind != sequence || i.kind == sequence && !isMap(v):
		return unknownOf(unreadable, "", n.line)
	case v.len() > 0 && v.at(0).kind == sequence && (!i.known() || isMap(v)):
		return m.row(n, v, i)
	case !i.known():
		return derived(i, v.array.name+"["+i.key)
	case i.n < 0 && m.lang == Python:
		i.n += int64(v.len())
	}
	if i.n < 0 && m.lang != C || i.n >= int64(v.len()) && m.lang == Python && v.array.spoilt == nil && !v.array.padded {
		return unknownOf(pastEnd, v.array.name, n.line) // a slice does not reach what lies around it
	}
	return v.item(int(i.n))
}

// isMap tells a Python dict, which is a list of entries.
func isMap(v value) bool {
	return v.len() > 0 && v.at(0).kind == sequence && v.at(0).array.site.text == "entry"
}

// row picks from a list of tables. Where the index is unknown, each gets a path.
func (m *machine) row(n *node, rows, i value) value {
	for r := 0; r < rows.len() && m.spend(1, n.line); r++ {
		key, row := numberOf(int64(r)), rows.at(r)
		if isMap(rows) && row.kind == sequence {
			key, row = row.at(0), row.at(1)
		}
		if chosen := m.equals(n, i, key, r < rows.len()-1); chosen.n != 0 || r == rows.len()-1 && !chosen.known() && m.exploring {
			return row
		}
	}
	return somewhereIn(rows, unknownAt(n, i.name))
}

func (m *machine) slice(v value, bounds *node) value {
	ends := [2]int{0, v.len()}
	for i := range ends {
		if bounds.kid(i) == nil {
			continue
		}
		end := m.evaluate(bounds.kid(i))
		switch {
		case !end.known():
			return somewhereIn(v, derived(end, end.key))
		case end.n < 0:
			end.n += int64(v.len())
		case i == 1 && bounds.text == "..=":
			end.n++
		}
		ends[i] = int(max(min(end.n, int64(v.len())), 0))
	}
	if bounds.kid(2) != nil {
		return unknownOf(unreadable, "", bounds.line)
	}
	v.from, v.to = v.from+ends[0], v.from+max(ends[0], ends[1])
	return v
}
