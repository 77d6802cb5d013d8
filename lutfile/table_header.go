package lutfile

import (
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
)

// strayColumn is a column whose heading is none of ours.
type strayColumn struct {
	heading  string
	position int
	used     bool
}

// readHeader sets t.columns and t.strays, and returns the position of each column in the sheet.
func (t *tableReader) readHeader(s *sheet) (positions []int) {
	index := newColumnIndex()
	for position, heading := range s.header.cells {
		switch name := index.find(heading); {
		case name == "":
			used := slices.ContainsFunc(s.rows, func(r record) bool { return position < len(r.cells) && !isBlankRow(r.cells[position:][:1]) })
			t.strays = append(t.strays, strayColumn{strings.Trim(heading, blanks), position, used})
		case t.has(name):
			t.Addf(s.header.line, "column %s is there twice: remove one", name)
		default:
			t.columns, positions = append(t.columns, name), append(positions, position)
		}
	}
	for _, name := range t.refuseSlips(s, slices.Concat(rangeColumns, stateColumns)) {
		if t.needs(name) {
			t.Addf(s.header.line, "column %s is missing: add it", name)
		}
	}
	return positions
}

// refuseSlips reports each stray heading that is nearly that of an absent column.
// It returns the columns that are absent with no such heading.
func (t *tableReader) refuseSlips(s *sheet, columns []string) (absent []string) {
	absent = slices.DeleteFunc(columns, func(name string) bool { return t.has(name) || name == keyName })
	for _, stray := range t.strays {
		if meant, slip := textfile.Near(strings.Join(strings.Fields(stray.heading), "_"), absent); slip && headingKey(stray.heading) != "note" {
			t.Addf(s.header.line, "unknown column %q: did you mean %q?", textfile.Brief(stray.heading), meant)
			absent = slices.DeleteFunc(absent, func(name string) bool { return name == meant })
		}
	}
	return absent
}

// judgeStrays waits for the chip, since a heading near another chip's column is the user's own.
func (t *tableReader) judgeStrays(s *sheet, c *chip.Chip) {
	t.refuseSlips(s, columnsOf(c))
	for _, stray := range t.strays {
		if stray.used {
			t.notef("column %d (%q) is no part of a waveform, and is ignored", stray.position+1, textfile.Brief(stray.heading))
		}
	}
}

func (t *tableReader) needs(column string) bool {
	if column == keyRate || unitOf(column) == "v" {
		return t.options.Base == nil
	}
	return slices.Contains(stateColumns, column) && column != "state" && column != "xon"
}

func (t *tableReader) noteAbsentColumns(c *chip.Chip) {
	ofStates := slices.DeleteFunc(append([]string{"xon"}, familyColumns(c)...), t.has)
	if len(ofStates) > 0 {
		t.notef("there is no column %s: the states have no such flag, pair repeat or rate", strings.Join(ofStates, ", "))
	}
	var ofRanges []string
	for _, field := range rangeFields(c) {
		if !t.has(field.name) && !slices.Contains([]string{keyName, keyInks, keyResidue}, field.name) {
			ofRanges = append(ofRanges, field.name)
		}
	}
	switch list := strings.Join(ofRanges, ", "); {
	case ofRanges == nil:
	case t.options.Base == nil:
		t.notef("there is no column %s: the ranges take the default", list)
	default:
		t.notef("there is no column %s: each range takes that from the base's range of the same number", list)
	}
}
