package source

import (
	"fmt"
	"strconv"
	"strings"
)

type valueKind uint8

const (
	unknown valueKind = iota
	number
	truth // true, false or null: never a byte to send
	sequence
)

// cause is why a value is unknown.
type cause uint8

const (
	atRunTime  cause = iota
	undefined        // a name that the file does not define
	parameter        // of the function in which the path starts
	unreadable       // syntax that is not understood
	pastEnd          // of an array
)

// value is what an expression comes to without running anything.
type value struct {
	kind   valueKind
	why    cause
	points bool // this unknown points somewhere into array
	typed  numberType
	line   int32
	n      int64
	name   string // what an unknown depends on
	key    string // equal for unknowns that must be equal

	// A sequence is array[from:to]. Any other value was read from array[from], if that is set.
	array    *array
	from, to int
}

// array is the content of a list, string or initialiser.
type array struct {
	site        *node // where it is written
	name        string
	line        int
	cells       []value
	size        int            // zeros follow the cells up to here
	padded      bool           // and beyond, as the size is not known
	fields      map[string]int // of a record
	text        bool
	item        numberType // where it is declared
	holder      string     // the first variable that holds it
	twoHolders  bool       // which may be an alias or a copy
	first, step int64      // of a range, which has no cells
	shared      bool       // it outlives a path
	spoilt      *value     // what every cell is, once any of them may have changed
}

func numberOf(n int64) value { return value{kind: number, n: n} }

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

func unknownOf(why cause, name string, line int) value {
	return value{why: why, name: name, key: name, line: int32(line)}
}

// unknownAt stands for what an expression works out at run time.
func unknownAt(n *node, name string) value {
	return value{name: name, key: name + "@" + strconv.Itoa(n.line), line: int32(n.line)}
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
	return v.array.text && !strings.Contains(v.array.site.text, "\x00")
}

func (v value) len() int { return v.to - v.from }

func newSequence(site *node, cells []value) value {
	a := &array{site: site, line: site.line, cells: cells, size: len(cells)}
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
	case a.step != 0 && i >= 0 && i < a.size:
		return numberOf(a.first + int64(i)*a.step)
	case i < 0 || i >= a.size && !a.padded:
		cell = unknownOf(pastEnd, a.name, a.line)
	}
	cell.array, cell.from = a, i
	return cell
}

// item is at for an operand, which has the array's type. A value that does not fit
// it stays as it is, for the message that refuses it.
func (v value) item(i int) value {
	cell := v.at(i)
	if t := v.array.item; t.bits != 0 && cell.kind != sequence {
		cell.typed = t
	}
	return cell
}

// cells lists the first items of a sequence, no more than limit.
func (v value) cells(limit int) []value {
	count := v.len()
	if v.array.spoilt != nil {
		count = max(count, 1)
	}
	cells := make([]value, min(count, limit))
	for i := range cells {
		cells[i] = v.at(i)
	}
	return cells
}

// flat is cells with the rows of a nested array joined.
func (v value) flat(limit int) (cells []value) {
	for _, cell := range v.cells(limit) {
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

// explain says why a value is no byte.
func (v value) explain() string {
	place := ""
	if v.line > 0 {
		place = fmt.Sprintf(" (line %d)", v.line)
	}
	switch {
	case v.known():
		return fmt.Sprintf("is %d, which does not fit in a byte", v.n)
	case v.kind == sequence:
		return "is a list, not a byte"
	case v.why == undefined:
		return fmt.Sprintf("depends on %s%s, which this file does not define", v.name, place)
	case v.why == unreadable:
		return "is not a constant expression that can be read" + place
	case v.why == pastEnd:
		return "lies past the end of " + v.name
	case v.name == "":
		return "is computed at run time" + place
	}
	return fmt.Sprintf("is computed at run time, from %s%s", v.name, place)
}
