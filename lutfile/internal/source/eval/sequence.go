package eval

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

func (m *machine) stringValue(n *syntax.Node) value {
	v := m.bytesValue(n, n.Text, n.Chars(false, maxList+1))
	v.array.text = true
	return v
}

func (m *machine) bytesValue(n *syntax.Node, text string, places []place.Place) value {
	cells := make([]value, min(len(text), maxList+1))
	for i := range cells {
		if cells[i] = numberOf(int64(text[i])); i < len(places) {
			cells[i].place = &places[i]
		} else { // pasted by a macro
			cells[i].place = &n.Place
		}
	}
	return m.joined(n, cells)
}

// hexValue reads a string of hexadecimal digits.
func (m *machine) hexValue(n *syntax.Node, v value) value {
	if v.kind == sequence && v.array.text && m.Spend(len(v.array.site.Text), n.Line) {
		if data, err := hex.DecodeString(strings.Join(strings.Fields(v.array.site.Text), "")); err == nil {
			return m.bytesValue(n, string(data), v.array.site.Chars(true, maxList+1))
		}
	}
	return unknownOf(bus.Unreadable, "", n.Line)
}

// joined makes an array of computed cells.
func (m *machine) joined(n *syntax.Node, cells []value) value {
	m.Spend(len(cells)/4, n.Line)
	if len(cells) > maxList {
		return oversized(n)
	}
	return newSequence(n, cells)
}

// oversized stands for an array too long to hold a waveform.
func oversized(n *syntax.Node) value {
	return value{kind: sequence, to: maxList + 1, array: &array{site: n, Array: bus.Array{Line: n.Line}, padded: true, spoilt: new(unknownAt(n, ""))}}
}

func (m *machine) list(n *syntax.Node) value {
	cells := make([]value, 0, min(len(n.Kids), maxList+1))
	fields := map[string]int{}
	at := 0
	for _, item := range n.Kids {
		v := m.evaluate(item)
		if item == nil || at > maxList {
			continue
		}
		if item.Kind == syntax.NodeUnary && item.Text == "*" && m.Lang == syntax.Python && v.kind == sequence {
			cells = append(cells, v.cells(maxList)...)
			at = len(cells)
			continue
		}
		if key := item.Kid(0); item.Kind == syntax.NodeKeyed && key != nil {
			switch index := m.position(key); {
			case index.known() && index.n >= 0 && index.n < maxList:
				at = int(index.n)
			case key.Kind != syntax.NodeName || n.Text == "array":
				v = unknownOf(bus.Unreadable, "", key.Line)
			default:
				fields[key.Text] = at
			}
		}
		if at > len(cells) {
			cells = append(cells, slices.Repeat([]value{zeroFor(n)}, at-len(cells))...)
		}
		if at == len(cells) {
			cells = append(cells, v)
		}
		cells[at], at = v, at+1
	}
	if len(cells) == 1 && cells[0].kind == number && cells[0].array != nil { // []byte{table[i]} is still of that table
		return value{kind: sequence, array: &array{site: n, Array: bus.Array{Line: n.Line}, cells: cells, size: 1, fields: fields}, to: 1}
	}
	v := m.joined(n, cells)
	v.array.fields = fields
	return v
}

// position is the index that the key of a list item gives. Only in Go can a bare name be one.
func (m *machine) position(key *syntax.Node) value {
	if key.Kind == syntax.NodeName && m.Lang != syntax.Go {
		return value{}
	}
	return m.evaluate(key)
}

// sized pads an initialiser to its declared size.
func (m *machine) sized(n *syntax.Node) value {
	v := m.evaluate(n.Kid(0))
	if n.Kid(0) == nil {
		v = newSequence(n, nil)
	}
	if v = m.pad(v, n.Typed, n.Kids[1:]); n.Kid(0) == nil {
		if a := v.array; len(n.Kids) == 2 && !a.padded && a.size > 0 && a.size <= MaxWrite {
			a.scratch = true
		} else {
			a.spoilt = new(unknownAt(n, ""))
		}
	}
	return v
}

func (m *machine) pad(v value, item syntax.NumberType, dimensions []*syntax.Node) value {
	if v.kind != sequence {
		return v
	}
	a := v.array
	a.item = item
	if dimensions[0] != nil {
		size := m.evaluate(dimensions[0])
		a.size, a.padded = max(a.size, int(min(size.n, MaxSize))), !size.known()
	}
	for i, row := range a.cells {
		if row.kind == sequence && len(dimensions) > 1 && m.Spend(1, a.Line) {
			a.cells[i] = m.pad(row, item, dimensions[1:])
		}
	}
	v.to = a.size
	return v
}

// span lists the numbers of a range. One without a known end is as long as any write.
func (m *machine) span(n *syntax.Node, from, to, step value) value {
	if !from.known() || !step.known() || step.n == 0 {
		return unknownAt(n, "")
	}
	if n.Text == "..=" {
		to.n++
	}
	count := int64(MaxWrite + 1)
	if to.known() {
		count = min(max((to.n-from.n+step.n-int64(cmp.Compare(step.n, 0)))/step.n, 0), count)
	}
	return value{kind: sequence, array: &array{site: n, first: from.n, step: step.n, size: int(count), padded: !to.known()}, to: int(count)}
}
