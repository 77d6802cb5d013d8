package eval

import (
	"slices"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// evaluate is the one constant evaluator. It follows assignments and calls within
// the file as far as their operands are known; everything else is unknown.
func (m *machine) evaluate(n *syntax.Node) (v value) {
	if n == nil || !m.Spend(1, n.Line) {
		return value{}
	}
	switch n.Kind {
	case syntax.NodeNumber:
		v = hold(n.Typed, numberOf(n.N), n.Line)
	case syntax.NodeString:
		v = m.stringValue(n)
	case syntax.NodeName:
		v = m.lookUp(n)
	case syntax.NodeMember:
		v = m.member(n)
	case syntax.NodeIndex:
		v = m.index(n)
	case syntax.NodeCall:
		v = m.call(n)
	case syntax.NodeUnary:
		v = m.unary(n)
	case syntax.NodeBinary:
		if n.Text == "&&" || n.Text == "||" {
			v = m.logical(n)
			break
		}
		v = m.binary(n, m.evaluate(n.Kid(0)), m.evaluate(n.Kid(1)))
	case syntax.NodeCast:
		v = m.cast(n)
	case syntax.NodeList:
		v = m.list(n)
	case syntax.NodeKeyed:
		v = m.evaluate(n.Kid(1))
	case syntax.NodeSized:
		v = m.sized(n)
	case syntax.NodeRange:
		v = m.span(n, m.evaluate(n.Kid(0)), m.evaluate(n.Kid(1)), numberOf(1))
	case syntax.NodeAssign:
		v = m.assignment(n)
	case syntax.NodePostfix:
		v = m.evaluate(n.Kids[0].Kid(0))
		m.evaluate(n.Kids[0])
	case syntax.NodeOpaque:
		m.passOver(n)
		v = unknownOf(bus.Unreadable, "", n.Line)
	default:
		v = m.statement(n)
	}
	switch {
	case !v.known():
	case v.place == nil:
		v.place = &n.Place
	case v.array == nil && n.LastName() != "": // an item keeps its place in its array
		v.place = n.For(v.place)
	}
	return v
}

func (m *machine) cast(n *syntax.Node) value {
	v := m.evaluate(n.Kid(0))
	// The order of the bytes is the processor's, or that of a structure's definition.
	if v.kind == sequence && (n.Text == "wide" && v.array.item.Bits <= 8 || n.Text == "bytes" && len(v.array.fields) > 0) {
		return somewhereIn(v, unknownOf(bus.Unreadable, "", n.Line))
	}
	return cast(n.Typed, v, n.Line)
}

// logical leaves Python's and and or unknown: they give an operand, not a truth.
func (m *machine) logical(n *syntax.Node) value {
	if v := m.test(n, false); m.Lang != syntax.Python {
		return v
	}
	return unknownAt(n, "")
}

func (m *machine) unary(n *syntax.Node) value {
	operand := n.Kid(0)
	if n.Text == "&" && m.Lang == syntax.C && operand != nil && operand.Kind == syntax.NodeIndex {
		return m.binary(&syntax.Node{Text: "+", Place: n.Place}, m.evaluate(operand.Kid(0)), m.evaluate(operand.Kid(1)))
	}
	if n.Text == "!" && m.Lang != syntax.Rust {
		return m.test(n, false)
	}
	switch v := m.evaluate(operand); {
	case n.Text == "&" && m.Lang == syntax.C && v.kind != sequence:
		return newSequence(n, []value{v})
	case n.Text == "*" && m.Lang == syntax.C && v.kind == sequence:
		return v.at(0)
	case n.Text == "&" || n.Text == "*":
		return v
	default:
		return operateUnary(m.Lang, n.Text, v)
	}
}

func (m *machine) binary(n *syntax.Node, a, b value) value {
	if b.kind == sequence && a.kind != sequence {
		a, b = b, a
	}
	switch {
	case (n.Text == "==" || n.Text == "!=") && (isNoneAndNumber(a, b) || isNoneAndNumber(b, a)):
		return truthOf(n.Text == "!=")
	case a.kind != sequence:
		return operate(m.Lang, n, a, b)
	case n.Text == "==" || n.Text == "!=":
		return equalSequences(n, a, b)
	case n.Text == "+" && b.kind == sequence:
		sum := m.joined(n, slices.Concat(a.cells(maxList), b.cells(maxList)))
		sum.array.parts = []*array{a.array, b.array}
		return sum
	case b.kind != number:
		return somewhereIn(a, derived(b, b.key))
	case m.Lang == syntax.C && (n.Text == "+" || n.Text == "-"):
		a.from = min(int(operate(syntax.C, n, numberOf(int64(a.from)), b).n), a.to)
		return a
	case n.Text == "*":
		if b.n > 2*MaxWrite/int64(max(a.len(), 1)) { // an image
			return oversized(n)
		}
		var cells []value
		for part := a.cells(maxList); len(part) > 0 && b.n > 0; b.n-- {
			cells = append(cells, part...)
		}
		return m.joined(n, cells)
	}
	return unknownOf(bus.Unreadable, "", n.Line)
}

func equalSequences(n *syntax.Node, a, b value) value {
	switch {
	case b.known(): // null
		return truthOf(n.Text == "!=")
	case b.kind == sequence && a.array.text && b.array.text:
		return truthOf((a.array.site.Text == b.array.site.Text) == (n.Text == "=="))
	case b.kind == sequence && a.array == b.array:
		return truthOf((a.from == b.from) == (n.Text == "=="))
	}
	return unknownAt(n, "")
}

func (m *machine) member(n *syntax.Node) value {
	base := n.Kid(0)
	if _, _, imported := m.imported(n); imported || m.isSelf(base) {
		owner := n.Owner
		if _, is := m.globals[m.nameOf(n)][base.Text]; is {
			owner = base.Text
		}
		return m.nonLocal(owner, n)
	}
	v := m.evaluate(base)
	if _, assigned := m.assigned[v.key+"."+n.Text]; v.kind == unknown && !assigned {
		v = m.recordWith(n, v)
	}
	if v.kind == sequence {
		if i, is := v.array.fields[n.Text]; is {
			return v.at(i - v.from)
		}
		return v.fieldByRole(n)
	}
	if assigned, is := m.assigned[v.key+"."+n.Text]; is {
		return assigned
	}
	v.name, v.key = n.Text, v.key+"."+n.Text
	return v
}

// recordWith is for a field of something unknown that is a table, or is of a driver's options.
// Each of the file's records with that field gets a path.
func (m *machine) recordWith(field *syntax.Node, unknown value) value {
	records := m.records[field.Text]
	if records == nil || records[0].at(records[0].array.fields[field.Text]).kind != sequence && !syntax.HasWord(unknown.name, "opts options config cfg") {
		return unknown
	}
	for i, record := range records {
		if m.Spend(1, field.Line) && m.exploring && (i == len(records)-1 || m.equals(field, unknown, record, true).n != 0) {
			return record
		}
	}
	return unknown
}

// isCommandRecord is true of {command, {data}} and {command, {data}, count}.
func (v value) isCommandRecord() bool {
	return (v.len() == 2 || v.len() == 3 && v.at(2).kind != sequence) && v.at(0).kind != sequence && v.at(1).kind == sequence
}

// fieldByRole reads a command record whose fields are not named where it is initialised.
func (v value) fieldByRole(member *syntax.Node) value {
	switch name := member.Text; {
	case !v.isCommandRecord():
	case syntax.HoldsAny(name, "len size count bytes") && v.len() == 3:
		return v.at(2)
	case namesCommand(name):
		return v.at(0)
	case syntax.HasWord(name, "data"):
		return v.at(1)
	}
	return unknownAt(member, member.Text)
}

func (m *machine) index(n *syntax.Node) value {
	v, subscript := m.evaluate(n.Kid(0)), n.Kid(1)
	if subscript != nil && subscript.Kind == syntax.NodeRange && v.kind == sequence {
		return m.slice(v, subscript)
	}
	i := m.evaluate(subscript)
	switch {
	case v.kind == unknown:
		return derived(v, v.key+"["+i.identity())
	case v.kind != sequence || i.kind == sequence && !isMap(v):
		return unknownOf(bus.Unreadable, "", n.Line)
	case v.len() > 0 && v.at(0).kind == sequence && (!i.known() || isMap(v)):
		return m.row(n, v, i)
	case !i.known():
		return derived(i, v.array.Name+"["+i.key)
	case i.n < 0 && m.Lang == syntax.Python:
		i.n += int64(v.len())
	}
	if i.n < 0 && m.Lang != syntax.C || i.n >= int64(v.len()) && m.Lang == syntax.Python && v.array.spoilt == nil && !v.array.padded {
		return unknownOf(bus.PastEnd, v.array.Name, n.Line) // a slice does not reach what lies around it
	}
	cell := v.item(int(i.n))
	if cell.kind == number && cell.typed.Bits == 0 && (m.Lang == syntax.Rust || m.Lang == syntax.Go) {
		cell.typed = syntax.UnseenType
	}
	return cell
}

// isMap tells a Python dict, which is a list of entries.
func isMap(v value) bool {
	return v.len() > 0 && v.at(0).kind == sequence && v.at(0).array.site.Text == "entry"
}

// row picks from a list of tables. Where the index is unknown, each gets a path.
func (m *machine) row(n *syntax.Node, rows, i value) value {
	for r := 0; r < rows.len() && m.Spend(1, n.Line); r++ {
		key, row := numberOf(int64(r)), rows.at(r)
		if isMap(rows) && row.kind == sequence {
			if key, row = row.at(0), row.at(1); m.isRepeated(n, rows, r) {
				continue
			}
		}
		if chosen := m.equals(n, i, key, r < rows.len()-1); chosen.n != 0 || r == rows.len()-1 && !chosen.known() && m.exploring {
			return row
		}
	}
	return somewhereIn(rows, unknownAt(n, i.name))
}

// isRepeated is true of a dict's entry whose key comes again: the last counts.
func (m *machine) isRepeated(n *syntax.Node, entries value, at int) bool {
	for later := at + 1; later < entries.len() && m.Spend(1, n.Line); later++ {
		if entry := entries.at(later); entry.kind == sequence {
			if same := m.equals(n, entries.at(at).at(0), entry.at(0), false); same.known() && same.n != 0 {
				return true
			}
		}
	}
	return false
}

func (m *machine) slice(v value, bounds *syntax.Node) value {
	ends := [2]int{0, v.len()}
	for i := range ends {
		if bounds.Kid(i) == nil {
			continue
		}
		end := m.evaluate(bounds.Kid(i))
		switch {
		case !end.known():
			return somewhereIn(v, derived(end, end.key))
		case end.n < 0:
			end.n += int64(v.len())
		case i == 1 && bounds.Text == "..=":
			end.n++
		}
		ends[i] = int(max(min(end.n, int64(v.len())), 0))
	}
	if bounds.Kid(2) != nil {
		return unknownOf(bus.Unreadable, "", bounds.Line)
	}
	v.from, v.to = v.from+ends[0], v.from+max(ends[0], ends[1])
	return v
}
