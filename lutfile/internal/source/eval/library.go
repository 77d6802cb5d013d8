package eval

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// library works out the calls that tables are written with, where the file does not define them.
func (m *machine) library(n *syntax.Node, name string, args []value) (v value, is bool) {
	target := n.Kid(0)
	isMethod := target != nil && target.Kind == syntax.NodeMember
	switch {
	case isMethod && len(args) == 0 && syntax.OneOf(name, sequenceMethods) && !m.isSelf(target.Kid(0)):
		return m.method(n, name, m.evaluate(target.Kid(0))), true
	case strings.HasPrefix(name, u8g2Prefix):
		return newSequence(n.Kids[0], args), true
	case len(args) == 0, isMethod && syntax.OneOf(target.Kid(0).LastName(), "self this"):
		return v, false
	}
	return m.builtIn(n, name, args)
}

const sequenceMethods = "len size to_vec clone copy data begin iter into_iter copied cloned enumerate items as_ptr as_slice as_ref into unwrap"

func (m *machine) method(n *syntax.Node, name string, receiver value) value {
	switch name {
	case "len", "size":
		return lengthOf(receiver)
	case "to_vec", "clone", "copy":
		if receiver.kind == sequence {
			return m.copyOf(n, receiver)
		}
	}
	return receiver
}

func (m *machine) builtIn(n *syntax.Node, name string, args []value) (v value, is bool) {
	first := args[0]
	switch name {
	case "sizeof":
		return sizeOf(n, first), true
	case "len", "size", "ARRAY_SIZE", "COUNT_OF", "countof", "_countof":
		if m.Lang == syntax.Python && first.kind == sequence && first.array.spoilt != nil { // it may have grown
			return *first.array.spoilt, true
		}
		return lengthOf(first), true
	case "memcpy", "memcpy_P", "memset":
		return first, m.fillBuffer(n, name, args)
	case "to_bytes":
		return m.toBytes(n, args), m.Lang == syntax.Python
	case "bytes", "bytearray", "list", "tuple":
		return m.copyOf(n, first), len(args) == 1
	case "array":
		return args[len(args)-1], m.Lang == syntax.Python
	case "fromhex", "unhexlify", "DecodeString", "hex":
		return m.hexValue(n, args[len(args)-1]), m.Lang != syntax.C
	case "range":
		if len(args) == 1 {
			args = []value{numberOf(0), first}
		}
		return m.span(n, args[0], args[1], append(args, numberOf(1))[2]), true
	case "append":
		if m.Lang == syntax.Go {
			return m.joined(n, bytesOf(args, maxList)), true
		}
	case "pgm_read_byte", "pgm_read_byte_near":
		if first.kind == sequence {
			return first.at(0), true
		}
		return first, true
	case "BIT", "_BV":
		return operate(syntax.C, &syntax.Node{Text: "<<", Place: n.Place}, numberOf(1), first), true
	case "int":
		if m.Lang == syntax.Python {
			return first, len(args) == 1 && first.kind != sequence
		}
	case "const", "memoryview", "enumerate", "Some":
		return first, len(args) == 1
	}
	if t := syntax.TypeNamed(name); t.Bits != 0 && len(args) == 1 && m.Lang != syntax.Python {
		return cast(t, first, n.Line), true
	}
	return v, false
}

// toBytes is Python's number.to_bytes(length, order).
func (m *machine) toBytes(n *syntax.Node, args []value) value {
	number, length, order := m.evaluate(n.Kids[0].Kid(0)), args[0], "big"
	if len(args) == 2 && args[1].kind == sequence {
		order = args[1].array.site.Text
	} else if len(args) > 1 {
		order = ""
	}
	if !number.known() || !length.known() || length.n < 1 || length.n > 4 || number.n>>(8*length.n) != 0 || !syntax.OneOf(order, "big little") {
		return unknownAt(n, "")
	}
	cells := make([]value, length.n)
	for i := range cells {
		cells[i] = numberOf(number.n >> (8 * i) & 0xFF)
		cells[i].place = &n.Place
	}
	if order == "big" {
		slices.Reverse(cells)
	}
	return newSequence(n, cells)
}

// bytesOf joins numbers and sequences.
func bytesOf(parts []value, limit int) (cells []value) {
	for _, part := range parts {
		if part.kind == sequence {
			cells = append(cells, part.flat(max(limit+1-len(cells), 0))...)
		} else {
			cells = append(cells, part)
		}
	}
	return cells
}

func lengthOf(v value) value {
	switch {
	case v.kind != sequence:
		return value{why: v.why, name: v.name, line: v.line, key: "len " + v.key}
	case v.array.padded || v.array.spoilt != nil && v.len() == 0 || v.array.step != 0 && v.len() > MaxWrite:
		return unknownAt(v.array.site, v.array.Name)
	}
	return numberOf(int64(v.len()))
}

// sizeOf takes the items of an array whose type is not known for bytes.
func sizeOf(n *syntax.Node, v value) value {
	bytesIn := func(t syntax.NumberType) int64 {
		if t.Wide {
			return 8
		}
		return max(int64(t.Bits)/8, 1)
	}
	if v.kind != sequence {
		t := cmp.Or(v.typed, syntax.TypeNamed(v.name))
		switch {
		case v.array != nil:
			return numberOf(bytesIn(v.array.item))
		case t.Bits == 0 && v.kind == unknown:
			return lengthOf(v)
		case t.Bits == 0 || t.Bits > 16: // int and long differ between processors
			return unknownOf(bus.Unreadable, "", n.Line)
		}
		return numberOf(bytesIn(t))
	}
	size := lengthOf(v)
	switch {
	case !size.known():
		return size
	case v.array.text && v.array.size == len(v.array.cells):
		size.n++ // the closing zero
	case v.len() > 0 && v.at(0).kind == sequence:
		size.n *= int64(v.at(0).len())
	}
	return numberOf(size.n * bytesIn(v.array.item))
}

// copyOf keeps the origin of each cell, so that a copy counts as a use of the original.
func (m *machine) copyOf(n *syntax.Node, v value) value {
	switch {
	case v.kind == number && v.n >= 0:
		v.to = int(min(v.n, MaxSize))
		return value{kind: sequence, array: &array{site: n, Array: bus.Array{Line: n.Line}, size: v.to}, to: v.to}
	case v.points: // a copy is no way to the original
		v.points, v.array = false, nil
		return v
	case v.kind != sequence || v.array.Name == "" || v.len() > maxList:
		return v
	}
	m.Spend(v.len()/4, n.Line)
	cells := slices.Clone(v.cells(maxList))
	return value{kind: sequence, array: &array{site: n, Array: bus.Array{Name: v.array.Name, Line: n.Line}, cells: cells, size: len(cells), parts: []*array{v.array}}, to: len(cells)}
}
