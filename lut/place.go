package lut

import (
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// None marks the part of a Place that does not apply.
const None = -1

// Place points into a project, as deep as it needs to.
type Place struct {
	Range int // or None
	Table chip.TableName
	State int    // or None
	Field string // named as in a project file or CSV, such as "vsh_v" or "frames_a"
}

// InProject is a field of the project itself.
func InProject(field string) Place { return Place{Range: None, State: None, Field: field} }

// InRange is a range as a whole.
func InRange(index int) Place { return Place{Range: index, State: None} }

// InTable narrows the place to a table.
func (p Place) InTable(name chip.TableName) Place { p.Table = name; return p }

// InState narrows the place to a state.
func (p Place) InState(index int) Place { p.State = index; return p }

// InField narrows the place to a field.
func (p Place) InField(name string) Place { p.Field = name; return p }

func (p Place) String() string {
	var parts []string
	if p.Range != None {
		parts = append(parts, fmt.Sprintf("range %d", p.Range))
	}
	if p.Table != "" {
		parts = append(parts, "table "+string(p.Table))
	}
	if p.State != None {
		parts = append(parts, fmt.Sprintf("state %d", p.State))
	}
	if p.Field != "" {
		parts = append(parts, p.Field)
	}
	if parts == nil {
		return "project"
	}
	return strings.Join(parts, ", ")
}

// PhaseField names a field of phase 0 to 3, such as "frames_a".
func PhaseField(prefix string, phase int) string { return prefix + "_" + string(rune('a'+phase)) }

// Fault is a value that the chip cannot hold.
type Fault struct {
	Place   Place
	Message string
}

func (f Fault) Error() string { return f.Place.String() + ": " + f.Message }

// Faults is all that is wrong with a project, one fault a line.
type Faults []Fault

func (f Faults) Error() string {
	lines := make([]string, len(f))
	for i, fault := range f {
		lines[i] = fault.Error()
	}
	return strings.Join(lines, "\n")
}

// Addf records a fault.
func (f *Faults) Addf(at Place, format string, args ...any) {
	*f = append(*f, Fault{at, fmt.Sprintf(format, args...)})
}

// Err returns f as an error, or nil if it is empty.
func (f Faults) Err() error {
	if len(f) == 0 {
		return nil
	}
	return f
}
