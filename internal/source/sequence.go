package source

import (
	"encoding/hex"
	"strings"
)

func (m *machine) stringValue(n *node) value {
	v := m.bytesValue(n, n.text)
	v.array.text = true
	return v
}

func (m *machine) bytesValue(n *node, text string) value {
	cells := make([]value, min(len(text), maxList+1))
	for i := range cells {
		cells[i] = numberOf(int64(text[i]))
	}
	return m.joined(n, cells)
}

// hexValue reads a string of hexadecimal digits.
func (m *machine) hexValue(n *node, v value) value {
	if v.kind == sequence && v.array.text && m.spend(len(v.array.site.text), n.line) {
		if data, err := hex.DecodeString(strings.Join(strings.Fields(v.array.site.text), "")); err == nil {
			return m.bytesValue(n, string(data))
		}
	}
	return unknownOf(unreadable, "", n.line)
}

// joined makes an array of computed cells.
func (m *machine) joined(n *node, cells []value) value {
	m.spend(len(cells)/4, n.line)
	v := newSequence(n, cells)
	if len(cells) > maxList {
		v.array.cells, v.array.spoilt = nil, new(unknownAt(n, ""))
	}
	return v
}

func (m *machine) list(n *node) value {
	cells := make([]value, 0, min(len(n.kids), maxList+1))
	var fields map[string]int
	at := 0
	for _, item := range n.kids {
		v := m.evaluate(item)
		if item == nil || at > maxList {
			continue
		}
		if item.kind == nodeUnary && item.text == "*" && m.lang == Python && v.kind == sequence {
			cells = append(cells, v.cells(maxList)...)
			at = len(cells)
			continue
		}
		if key := item.kid(0); item.kind == nodeKeyed && key != nil {
			if index := m.position(key); index.known() && index.n >= 0 && index.n < maxList {
				at = int(index.n)
			} else if key.kind != nodeName {
				v = derived(index, "")
				v.kind = unknown
			} else if fields == nil {
				fields = map[string]int{key.text: at}
			} else {
				fields[key.text] = at
			}
		}
		for len(cells) <= at {
			cells = append(cells, numberOf(0))
		}
		cells[at], at = v, at+1
	}
	v := m.joined(n, cells)
	v.array.fields = fields
	return v
}

// position is the index that the key of a list item gives. Only in Go can a bare name be one.
func (m *machine) position(key *node) value {
	if key.kind == nodeName && m.lang != Go {
		return value{}
	}
	return m.evaluate(key)
}

// sized pads an initialiser to its declared size.
func (m *machine) sized(n *node) value {
	v := m.evaluate(n.kid(0))
	if n.kid(0) == nil {
		v = newSequence(n, nil)
		v.array.spoilt = new(unknownAt(n, ""))
	}
	m.pad(v, n.kids[1:])
	if v.kind == sequence {
		v.to = v.array.size
	}
	return v
}

func (m *machine) pad(v value, dimensions []*node) {
	if v.kind != sequence || len(dimensions) == 0 {
		return
	}
	a := v.array
	if dimensions[0] != nil {
		size := m.evaluate(dimensions[0])
		a.size, a.padded = max(a.size, int(min(size.n, MaxSize))), !size.known()
	}
	for i, row := range a.cells {
		if row.kind == sequence && len(dimensions) > 1 && m.spend(1, a.line) {
			m.pad(row, dimensions[1:])
			a.cells[i].to = row.array.size
		}
	}
}

// span lists the numbers of a range. One without a known end is as long as any write.
func (m *machine) span(n *node, from, to, step value) value {
	if !from.known() || !step.known() || step.n == 0 {
		return unknownAt(n, "")
	}
	if n.text == "..=" {
		to.n++
	}
	var cells []value
	for i := from.n; len(cells) <= maxWrite && (!to.known() || (to.n-i)*step.n > 0); i += step.n {
		cells = append(cells, numberOf(i))
	}
	m.spend(len(cells)/4, n.line)
	return value{kind: sequence, array: &array{site: n, cells: cells, size: len(cells), padded: !to.known()}, to: len(cells)}
}

// builtIn works out the library functions that tables are written with.
func (m *machine) builtIn(n *node, name string, args []value) (v value, is bool) {
	if len(args) == 0 {
		return v, false
	}
	first := args[0]
	switch {
	case name == "sizeof":
		return sizeOf(first), true
	case oneOf(name, "len size ARRAY_SIZE COUNT_OF countof _countof"):
		return lengthOf(first), true
	case oneOf(name, "byte uint8 uint8_t"):
		return convert(&node{text: "byte"}, first), true
	case oneOf(name, "bytes bytearray list tuple to_vec clone copy") && len(args) == 1:
		return m.copyOf(n, first), true
	case name == "array" && m.lang == Python:
		return args[len(args)-1], true
	case oneOf(name, "fromhex unhexlify DecodeString hex") && m.lang != C:
		return m.hexValue(n, args[len(args)-1]), true
	case name == "range" && len(args) == 1:
		return m.span(n, numberOf(0), first, numberOf(1)), true
	case name == "range":
		return m.span(n, first, args[1], append(args, numberOf(1))[2]), true
	case name == "append" && m.lang == Go:
		return m.joined(n, bytesOf(args, maxList)), true
	case oneOf(name, "pgm_read_byte pgm_read_byte_near") && first.kind == sequence:
		return first.at(0), true
	case name == "BIT" || name == "_BV":
		return operate(C, &node{text: "<<", line: n.line}, numberOf(1), first), true
	}
	const passThrough = "const int uint uint16 uint32 memoryview pgm_read_byte data begin iter into_iter copied cloned as_ptr as_slice as_ref into unwrap"
	return first, len(args) == 1 && oneOf(name, passThrough)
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
	case v.array.padded || v.array.spoilt != nil && v.len() == 0:
		return unknownAt(v.array.site, v.array.name)
	}
	return numberOf(int64(v.len()))
}

func sizeOf(v value) value {
	if v.known() || v.kind == unknown && (v.array != nil || oneOf(v.name, byteTypes)) {
		return numberOf(1)
	}
	size := lengthOf(v)
	switch {
	case !size.known():
	case v.array.text && v.array.size == len(v.array.cells):
		size.n++ // the closing zero
	case v.len() > 0 && v.at(0).kind == sequence:
		size.n *= int64(v.at(0).len())
	}
	return size
}

// copyOf keeps the origin of each cell, so that a copy counts as a use of the original.
func (m *machine) copyOf(n *node, v value) value {
	switch {
	case v.kind == number && v.n >= 0:
		v.to = int(min(v.n, MaxSize))
		return value{kind: sequence, array: &array{site: n, line: n.line, size: v.to}, to: v.to}
	case v.kind != sequence || v.array.name == "" || v.len() > maxList:
		return v
	}
	m.spend(v.len()/4, n.line)
	cells := v.cells(maxList)
	return value{kind: sequence, array: &array{site: n, name: v.array.name, line: n.line, cells: cells, size: len(cells)}, to: len(cells)}
}

// store follows a write to an item. A table that outlives the path may be changed
// at any time, so that item is unknown from now on, on every path.
func (m *machine) store(n *node, into, index, v value) {
	if into.kind != sequence || into.array.spoilt != nil {
		return
	}
	a, i := into.array, into.from+int(index.n)
	if !index.known() || index.n < 0 || i < 0 || i >= min(a.size, maxList) {
		m.spoil(n, into)
		return
	}
	m.spend(max(i-len(a.cells), 0), n.line)
	for whole := (value{array: a}); len(a.cells) <= i; {
		a.cells = append(a.cells, whole.at(len(a.cells)))
	}
	old := a.cells[i]
	if a.shared {
		v = unknownAt(n, "")
		m.tablesChanged = m.tablesChanged || old.known()
	}
	if v.kind != sequence && old.kind != sequence {
		v.array, v.from = old.array, old.from
	}
	a.cells[i] = v
}

func (m *machine) spoil(n *node, v value) {
	if v.kind == sequence && v.array.spoilt == nil {
		v.array.spoilt = new(unknownAt(n, ""))
		m.tablesChanged = m.tablesChanged || v.array.shared
	}
}
