package lutfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gocarina/gocsv"

	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// sheet is a table as its file has it.
type sheet struct {
	header       record
	rows         []record
	dotIsDecimal bool
	keepsColumns bool // no cell can slide into the place of another, as it can in a line of text
	notes        []string
}

var errNoHeader = errors.New("there is no header row: it names the columns, such as chip, mode, range, table, state, level_a and frames_a")

// row is a clean row of a table.
type row struct {
	line  int
	cells []string // by tableReader.columns
	state stateText
}

// unreadable stands in a cell whose mistake has been reported. It is not UTF-8, as every real cell is.
const unreadable = "\xFF"

// tableReader makes a project of a sheet.
type tableReader struct {
	*origin
	options LoadOptions
	columns []string
	strays  []strayColumn
	notes   []string
}

func columnLabel(at lut.Place) string {
	if at.Field == "" {
		return at.String()
	}
	return "column " + at.Field
}

func (t *tableReader) notef(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}

func (t *tableReader) has(column string) bool { return slices.Contains(t.columns, column) }

func (t *tableReader) cell(r *row, column string) string {
	if i := slices.Index(t.columns, column); i >= 0 {
		return r.cells[i]
	}
	return ""
}

// readRows cleans the rows that hold data.
func (t *tableReader) readRows(s *sheet) ([]*row, error) {
	positions := t.readHeader(s)
	if t.Count() > 0 {
		return nil, t.Err()
	}
	var rows []*row
	clean, filled := grid{t.columns}, t.filledWidth(s, positions)
	for _, r := range s.rows {
		if isComment(r.cells) || slices.Equal(r.cells, s.header.cells) {
			continue
		}
		cells := t.cleanCells(r, positions, s.dotIsDecimal)
		// Empty cells beyond the header are harmless, unless a number has slid into the table's name.
		_, notNumber := strconv.ParseFloat(cells[slices.Index(t.columns, "table")], 64)
		if width := len(s.header.cells); len(r.cells) > width && (notNumber == nil || !isBlankRow(r.cells[width:])) {
			t.Addf(r.line, "the row has %d cells, but the header has %d: look for a stray separator, such as a decimal comma", len(r.cells), width)
		} else if len(r.cells) < filled && t.holdsState(cells) {
			t.Addf(r.line, "the row has %d cells, but most have %d: look for a lost cell, or add those at the end", len(r.cells), filled)
		} else if !isBlankRow(cells) {
			rows, clean = append(rows, &row{line: r.line, cells: cells}), append(clean, cells)
		}
	}
	if rows == nil {
		if t.Count() == 0 {
			t.Addf(s.header.line, "there are no rows below the header: add a row for each state")
		}
		return nil, t.Err()
	}
	var states []stateText
	if err := gocsv.UnmarshalCSV(&clean, &states); err != nil {
		return nil, named(t.File, err)
	}
	for i := range rows {
		rows[i].state = states[i]
	}
	return rows, nil
}

func isComment(cells []string) bool {
	return strings.HasPrefix(strings.TrimLeft(cells[0], blanks), "#") && isBlankRow(cells[1:])
}

// filledWidth is the length of a line whose last cell is a state's and is filled on most
// rows, or 0. In a shorter row, a lost cell would move the numbers after it unseen.
func (t *tableReader) filledWidth(s *sheet, positions []int) int {
	last, filled := len(s.header.cells)-1, 0
	if s.keepsColumns || positions[len(positions)-1] != last || !slices.Contains(stateColumns, t.columns[len(positions)-1]) {
		return 0
	}
	for _, r := range s.rows {
		if len(r.cells) > last && !isBlankRow(r.cells[last:]) {
			filled++
		}
	}
	if 2*filled <= len(s.rows) {
		return 0
	}
	return last + 1
}

func (t *tableReader) holdsState(cells []string) bool {
	return cells[slices.Index(t.columns, "repeat")] != ""
}

func (t *tableReader) cleanCells(r record, positions []int, dotIsDecimal bool) []string {
	cells := make([]string, len(positions))
	for i, position := range positions {
		if position >= len(r.cells) {
			continue
		}
		var err error
		if cells[i], err = cleanCell(t.columns[i], r.cells[position], dotIsDecimal); err != nil {
			t.Addf(r.line, "column %s: %w", t.columns[i], err)
			cells[i] = unreadable
		}
	}
	return cells
}

// agreed returns the value that rows give in a column, or "", and the first line that
// gives it. Empty cells say nothing. canonical spells equal values alike. Where rows
// disagree the fewer are blamed, so that one edited cell is one mistake, at that cell.
func (t *tableReader) agreed(rows []*row, at lut.Place, canonical func(string) (string, error)) (text string, ok bool) {
	type vote struct {
		text        string
		line, count int
	}
	var votes []*vote
	byText, byValue := map[string]*vote{unreadable: {}, "": {}}, map[string]*vote{}
	before := t.Count()
	for _, r := range rows {
		text := t.cell(r, at.Field)
		if byText[text] == nil {
			byText[text] = &vote{text: text, line: r.line}
			if value, err := canonical(text); err != nil {
				t.Addf(r.line, "column %s: %w", at.Field, err)
			} else if byValue[value] == nil {
				byValue[value], votes = byText[text], append(votes, byText[text])
			} else {
				byText[text] = byValue[value]
			}
		}
		byText[text].count++
	}
	usual := &vote{}
	for _, v := range votes {
		if v.count > usual.count {
			usual = v
		}
	}
	for _, v := range votes {
		if v != usual {
			t.Addf(v.line, "column %s: %q disagrees with %q on line %d: %s", at.Field, textfile.Brief(v.text), textfile.Brief(usual.text), usual.line, oneValueFor(at))
		}
	}
	if usual.line > 0 {
		t.lines[at] = usual.line
	}
	if ok = t.Count() == before && byText[unreadable].count == 0; !ok {
		t.silence(at)
	}
	return usual.text, ok
}

func oneValueFor(at lut.Place) string {
	if at.Range == lut.None {
		return "a table has one value for all its rows"
	}
	return "change it on every row of the range, or leave it on the first alone"
}
