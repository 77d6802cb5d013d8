package source

import (
	"cmp"
	"strings"
)

// library works out the calls that tables are written with, where the file does not define them.
func (m *machine) library(n *node, name string, args []value) (v value, is bool) {
	target := n.kid(0)
	isMethod := target != nil && target.kind == nodeMember
	switch {
	case isMethod && len(args) == 0 && oneOf(name, sequenceMethods) && !m.isSelf(target.kid(0)):
		return m.method(n, name, m.evaluate(target.kid(0))), true
	case strings.HasPrefix(name, u8g2Prefix):
		return newSequence(n.kids[0], args), true
	case len(args) == 0, isMethod && oneOf(target.kid(0).lastName(), "self this"):
		return v, false
	}
	return m.builtIn(n, name, args)
}

const sequenceMethods = "len size to_vec clone copy data begin iter into_iter copied cloned enumerate items as_ptr as_slice as_ref into unwrap"

func (m *machine) method(n *node, name string, receiver value) value {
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

func (m *machine) builtIn(n *node, name string, args []value) (v value, is bool) {
	first := args[0]
	switch name {
	case "sizeof":
		return sizeOf(n, first), true
	case "len", "size", "ARRAY_SIZE", "COUNT_OF", "countof", "_countof":
		if m.lang == Python && first.kind == sequence && first.array.spoilt != nil { // it may have grown
			return *first.array.spoilt, true
		}
		return lengthOf(first), true
	case "bytes", "bytearray", "list", "tuple":
		return m.copyOf(n, first), len(args) == 1
	case "array":
		return args[len(args)-1], m.lang == Python
	case "fromhex", "unhexlify", "DecodeString", "hex":
		return m.hexValue(n, args[len(args)-1]), m.lang != C
	case "range":
		if len(args) == 1 {
			args = []value{numberOf(0), first}
		}
		return m.span(n, args[0], args[1], append(args, numberOf(1))[2]), true
	case "append":
		if m.lang == Go {
			return m.joined(n, bytesOf(args, maxList)), true
		}
	case "pgm_read_byte", "pgm_read_byte_near":
		if first.kind == sequence {
			return first.at(0), true
		}
		return first, true
	case "BIT", "_BV":
		return operate(C, &node{text: "<<", line: n.line}, numberOf(1), first), true
	case "int":
		if m.lang == Python {
			return first, len(args) == 1 && first.kind != sequence
		}
	case "const", "memoryview", "enumerate", "Some":
		return first, len(args) == 1
	}
	if t := typeNamed(name); t.bits != 0 && len(args) == 1 && m.lang != Python {
		return t.cast(first, n.line), true
	}
	return v, false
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
	case v.array.padded || v.array.spoilt != nil && v.len() == 0 || v.array.step != 0 && v.len() > maxWrite:
		return unknownAt(v.array.site, v.array.name)
	}
	return numberOf(int64(v.len()))
}

// sizeOf takes the items of an array whose type is not known for bytes.
func sizeOf(n *node, v value) value {
	bytesIn := func(t numberType) int64 { return max(int64(t.bits)/8, 1) }
	if v.kind != sequence {
		t := cmp.Or(v.typed, typeNamed(v.name))
		switch {
		case v.array != nil:
			return numberOf(bytesIn(v.array.item))
		case t.bits == 0 && v.kind == unknown:
			return lengthOf(v)
		case t.bits == 0 || t.bits > 16: // int and long differ between processors
			return unknownOf(unreadable, "", n.line)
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
func (m *machine) copyOf(n *node, v value) value {
	switch {
	case v.kind == number && v.n >= 0:
		v.to = int(min(v.n, maxSize))
		return value{kind: sequence, array: &array{site: n, line: n.line, size: v.to}, to: v.to}
	case v.kind != sequence || v.array.name == "" || v.len() > maxList:
		return v
	}
	m.spend(v.len()/4, n.line)
	cells := v.cells(maxList)
	return value{kind: sequence, array: &array{site: n, name: v.array.name, line: n.line, cells: cells, size: len(cells)}, to: len(cells)}
}
