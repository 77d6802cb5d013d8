package bus

import (
	"fmt"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
)

// Byte is what is sent as one byte. A capture sets only N and Place.
type Byte struct {
	N     int64        // source may give a number that does not fit
	Place *place.Place // nil if it is not known
	Doubt *Doubt       // nil if it is known
	Array *Array       // if it is, or is worked out from, Array's item Index
	Index int
}

// Array is a list, string or initialiser that bytes are sent from.
type Array struct {
	Name  string
	Line  int
	Site  *place.Place  // the same pointer each time that its text is evaluated
	Items func() []Byte // those that are written out, sent or not
}

// Doubt tells of a byte that is not known.
type Doubt struct {
	Why  Cause
	Name string // what it depends on
	Key  string // equal for unknowns that must be equal
	Line int
}

// Cause is why a value is unknown.
type Cause uint8

// The causes.
const (
	AtRunTime  Cause = iota
	Undefined        // a name that the file does not define
	Parameter        // of the function in which the path starts
	Unreadable       // syntax that is not understood
	PastEnd          // of an array
	Nested           // a list stands in its place
)

// Known reports whether N is its value.
func (v Byte) Known() bool { return v.Doubt == nil }

// IsUnknown is true of a single value that is not known, and false of a list.
func (v Byte) IsUnknown() bool { return v.Doubt != nil && v.Doubt.Why != Nested }

// IsByte reports whether it is known and fits.
func (v Byte) IsByte() bool { return v.Known() && v.N >= 0 && v.N <= 0xFF }

// Is reports whether it is unknown for this cause.
func (v Byte) Is(why Cause) bool { return v.Doubt != nil && v.Doubt.Why == why }

// Equals reports whether two bytes must be the same, known or not.
func (v Byte) Equals(other Byte) bool {
	return v.Known() == other.Known() && (v.Known() && v.N == other.N || !v.Known() && v.Doubt.Key == other.Doubt.Key)
}

// Explain says why it is no byte.
func (v Byte) Explain() string {
	if v.Known() {
		return fmt.Sprintf("is %d, which does not fit in a byte", v.N)
	}
	d, where := v.Doubt, ""
	if d.Line > 0 {
		where = fmt.Sprintf(" (line %d)", d.Line)
	}
	switch {
	case d.Why == Nested:
		return "is a list, not a byte"
	case d.Why == Undefined:
		return fmt.Sprintf("depends on %s%s, which this file does not define", d.Name, where)
	case d.Why == Unreadable:
		return "is not a constant expression that can be read" + where
	case d.Why == PastEnd:
		return "lies past the end of " + d.Name
	case d.Name == "":
		return "is computed at run time" + where
	}
	return fmt.Sprintf("is computed at run time, from %s%s", d.Name, where)
}
