package eval

import (
	"slices"

	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// store follows a write to an item. A table that outlives the path may be changed
// at any time, so that item is unknown from now on, on every path. A scratch buffer
// holds what the path has put there.
func (m *machine) store(n *syntax.Node, into, index, v value) {
	a, i := into.array, into.from+int(index.n)
	if into.kind != sequence || a.spoilt != nil || !index.known() || index.n < 0 || i < 0 || i >= min(a.size, maxList) {
		m.spoil(n, into)
		return
	}
	m.Spend(max(i-len(a.cells), 0), n.Line)
	for whole := (value{array: a}); len(a.cells) <= i; {
		a.cells = append(a.cells, whole.at(len(a.cells)))
	}
	old := a.cells[i]
	switch {
	case a.scratch:
		a.cells[i], m.filled[a] = v, true
		return
	case a.shared || a.twoHolders:
		v = unknownAt(n, "")
		m.tablesChanged = m.tablesChanged || a.shared && old.known()
	}
	if v.kind != sequence && old.kind != sequence {
		v.array, v.from = old.array, old.from
	}
	a.cells[i] = v
}

func (m *machine) spoil(n *syntax.Node, v value) {
	switch {
	case v.kind != sequence && !v.points || v.array.spoilt != nil:
	case v.array.scratch:
		v.array.cells = nil
	default:
		v.array.spoilt = new(unknownAt(n, ""))
		m.tablesChanged = m.tablesChanged || v.array.shared
		for _, row := range v.array.cells {
			if row.kind == sequence {
				m.spoil(n, row)
			}
		}
	}
}

// isBlankBuffer is true of a scratch buffer, and of a few local zeros that a function from elsewhere is given.
func (m *machine) isBlankBuffer(v value, c callee) bool {
	const few = 16
	if v.kind != sequence && !v.points {
		return false
	}
	a := v.array
	return a.scratch || c.function == nil && !m.isShared[a] && !a.text && a.size <= few && !slices.ContainsFunc(a.cells, func(cell value) bool { return cell.n != 0 || cell.kind == sequence })
}

// forgetShared drops what the path has left in members, globals and their scratch buffers.
func (m *machine) forgetShared() {
	for a := range m.filled {
		if m.isShared[a] {
			a.cells = nil
		}
	}
	clear(m.filled)
	clear(m.assigned)
}

// fillBuffer follows memcpy and memset into a scratch buffer of bytes.
func (m *machine) fillBuffer(n *syntax.Node, name string, args []value) (followed bool) {
	if len(args) != 3 || args[0].kind != sequence || !args[0].array.scratch || args[0].array.item.Bits != 8 || !args[2].known() || args[2].n > int64(args[0].len()) {
		return false
	}
	from := args[1]
	if name == "memset" != (from.kind != sequence) || from.kind == sequence && (from.array == args[0].array || from.array.item.Bits > 8) {
		return false
	}
	m.Spend(int(max(args[2].n, 0)), n.Line)
	for i := range int(args[2].n) {
		cell := from
		if from.kind == sequence {
			cell = from.at(i)
		}
		m.store(n, args[0], numberOf(int64(i)), cell)
	}
	return true
}
