package eval

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

type valueKind uint8

const (
	unknown valueKind = iota
	number
	truth // true, false or null: never a byte to send
	sequence
)

// value is what an expression comes to without running anything.
type value struct {
	kind   valueKind
	why    bus.Cause
	points bool // this unknown points somewhere into array
	typed  syntax.NumberType
	line   int32
	n      int64
	place  *place.Place // of what is known
	name   string       // what an unknown depends on
	key    string       // equal for unknowns that must be equal

	// A sequence is array[from:to]. Any other value was read from array[from], if that is set.
	array    *array
	from, to int
}

// array is the content of a list, string or initialiser.
type array struct {
	bus.Array
	zero        *place.Place // of the items that are left out
	site        *syntax.Node // where it is written
	cells       []value
	size        int            // zeros follow the cells up to here
	padded      bool           // and beyond, as the size is not known
	fields      map[string]int // of a record
	text        bool
	item        syntax.NumberType // where it is declared
	holder      string            // the first variable that holds it
	twoHolders  bool              // which may be an alias or a copy
	first, step int64             // of a range, which has no cells
	scratch     bool              // it has no initialiser, so what is not in cells is unknown
	parts       []*array          // those that it is joined or copied from
	sentAsPart  bool              // of a command list
	shared      bool              // it outlives a path
	spoilt      *value            // what every cell is, once any of them may have changed
}

func numberOf(n int64) value { return value{kind: number, n: n} }

// zeroFor is a zero that the code at n fills in.
func zeroFor(n *syntax.Node) value { return value{kind: number, place: n.As(place.Filled)} }

// pythonNone is the key of a value that is false, yet equal to no number.
const pythonNone = "None"

func isNoneAndNumber(a, b value) bool {
	return a.kind == truth && a.key == pythonNone && b.kind == number
}

func truthOf(holds bool) value {
	if holds {
		return value{kind: truth, n: 1}
	}
	return value{kind: truth}
}

func unknownOf(why bus.Cause, name string, line int) value {
	return value{why: why, name: name, key: name, line: int32(line)}
}

// unknownAt stands for what an expression works out at run time.
func unknownAt(n *syntax.Node, name string) value {
	return value{name: name, key: name + "@" + strconv.Itoa(n.Line), line: int32(n.Line)}
}

// somewhereIn is an unknown that keeps hold of the array that v lies in, if any,
// so that a write through it is not missed.
func somewhereIn(v, unknown value) value {
	if v.kind == sequence || v.points {
		unknown.points, unknown.array, unknown.from = true, v.array, 0
	}
	return unknown
}

func (v value) known() bool { return v.kind == number || v.kind == truth }

func (v value) isByte() bool { return v.known() && v.n >= 0 && v.n <= 0xFF }

// isProse is true of a string that holds no zero, as every table and command list does.
func (v value) isProse() bool {
	return v.array.text && !strings.Contains(v.array.site.Text, "\x00")
}

func (v value) len() int { return v.to - v.from }

func newSequence(site *syntax.Node, cells []value) value {
	a := &array{site: site, Array: bus.Array{Line: site.Line}, cells: cells, size: len(cells)}
	for i := range cells {
		if cells[i].kind != sequence {
			cells[i].array, cells[i].from = a, i
		}
	}
	return value{kind: sequence, array: a, to: len(cells)}
}

// at reads an item of a sequence.
func (v value) at(i int) value {
	a, cell := v.array, numberOf(0)
	switch i += v.from; {
	case a.spoilt != nil:
		cell = *a.spoilt
	case i >= 0 && i < len(a.cells):
		return a.cells[i]
	case a.scratch:
		cell = unknownAt(a.site, "")
	case a.step != 0 && i >= 0 && i < a.size:
		return value{kind: number, n: a.first + int64(i)*a.step, place: &a.site.Place}
	case i < 0 || i >= a.size && !a.padded:
		cell = unknownOf(bus.PastEnd, a.Name, a.Line)
	}
	if cell.known() {
		if a.zero == nil {
			a.zero = a.site.As(place.Filled)
		}
		cell.place = a.zero
	}
	cell.array, cell.from = a, i
	return cell
}

// item is at for an operand, which has the array's type. A value that does not fit
// it stays as it is, for the message that refuses it.
func (v value) item(i int) value {
	cell := v.at(i)
	if t := v.array.item; t.Bits != 0 && cell.kind != sequence {
		cell.typed = t
	}
	return cell
}

// cells lists the first items of a sequence, no more than limit. They may be the array's own, so they are only to be read.
func (v value) cells(limit int) []value {
	count := v.len()
	if v.array.spoilt != nil {
		count = max(count, 1)
	}
	count = min(count, limit)
	if a := v.array; a.spoilt == nil && v.from >= 0 && count >= 0 && v.from+count <= len(a.cells) {
		return a.cells[v.from : v.from+count : v.from+count]
	}
	cells := make([]value, count)
	for i := range cells {
		cells[i] = v.at(i)
	}
	return cells
}

// flat is cells with the rows of a nested array joined.
func (v value) flat(limit int) (cells []value) {
	items := v.cells(limit)
	if !slices.ContainsFunc(items, func(cell value) bool { return cell.kind == sequence }) {
		return items
	}
	for _, cell := range items {
		switch {
		case len(cells) >= limit:
			return cells
		case cell.kind == sequence:
			cells = append(cells, cell.cells(limit-len(cells))...)
		default:
			cells = append(cells, cell)
		}
	}
	return cells
}
