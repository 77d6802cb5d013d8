package document

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Other is a range that one of the document's is compared with.
type Other struct {
	Chip  *chip.Chip
	Panel *chip.Panel
	Range *lut.Range
	Name  string // of the range, or of the project that it is from
	Title string // says which range of that
}

// Differs reports whether a cell of a state holds something else in the other range, which may be nil.
func (o *Other) Differs(table *lut.Table, state int, column Column) bool {
	if o == nil {
		return false
	}
	theirs := o.Range.Table(table.Name)
	return theirs != nil && (state >= len(theirs.States) || column.Get(theirs.States[state]) != column.Get(table.States[state]))
}
