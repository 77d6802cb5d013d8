package source

import (
	"cmp"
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
	if len(cells) > maxList {
		return oversized(n)
	}
	return newSequence(n, cells)
}

// oversized stands for an array too long to hold a waveform.
func oversized(n *node) value {
	return value{kind: sequence, to: maxList + 1, array: &array{site: n, line: n.line, padded: true, spoilt: new(unknownAt(n, ""))}}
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
			switch index := m.position(key); {
			case index.known() && index.n >= 0 && index.n < maxList:
				at = int(index.n)
			case key.kind != nodeName || n.text == "array":
				v = unknownOf(unreadable, "", key.line)
			case fields == nil:
				fields = map[string]int{key.text: at}
			default:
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
	m.pad(v, n.typed, n.kids[1:])
	if v.kind == sequence {
		v.to = v.array.size
	}
	return v
}

func (m *machine) pad(v value, item numberType, dimensions []*node) {
	if v.kind != sequence || len(dimensions) == 0 {
		return
	}
	a := v.array
	a.item = item
	if dimensions[0] != nil {
		size := m.evaluate(dimensions[0])
		a.size, a.padded = max(a.size, int(min(size.n, maxSize))), !size.known()
	}
	for i, row := range a.cells {
		if row.kind == sequence && len(dimensions) > 1 && m.spend(1, a.line) {
			m.pad(row, item, dimensions[1:])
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
	count := int64(maxWrite + 1)
	if to.known() {
		count = min(max((to.n-from.n+step.n-int64(cmp.Compare(step.n, 0)))/step.n, 0), count)
	}
	return value{kind: sequence, array: &array{site: n, first: from.n, step: step.n, size: int(count), padded: !to.known()}, to: int(count)}
}

// store follows a write to an item. A table that outlives the path may be changed
// at any time, so that item is unknown from now on, on every path.
func (m *machine) store(n *node, into, index, v value) {
	if into.kind != sequence || into.array.spoilt != nil {
		m.spoil(n, into)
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
	if a.shared || a.twoHolders {
		v = unknownAt(n, "")
		m.tablesChanged = m.tablesChanged || a.shared && old.known()
	}
	if v.kind != sequence && old.kind != sequence {
		v.array, v.from = old.array, old.from
	}
	a.cells[i] = v
}

func (m *machine) spoil(n *node, v value) {
	if (v.kind == sequence || v.points) && v.array.spoilt == nil {
		v.array.spoilt = new(unknownAt(n, ""))
		m.tablesChanged = m.tablesChanged || v.array.shared
		for _, row := range v.array.cells {
			if row.kind == sequence {
				m.spoil(n, row)
			}
		}
	}
}
