package document

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// CopyStates writes the selected states as a spreadsheet takes them: a line of
// column names, then a line of tab-separated cells for each state. A narrow block
// has no names, so that it can be pasted into other columns.
func (d *Document) CopyStates() (string, error) {
	table := d.Table()
	if len(table.States) == 0 {
		return "", errNoState
	}
	columns := Columns(d.Chip(), table.Name)
	var text strings.Builder
	line := func(cell func(Column) string) {
		text.WriteString(strings.Join(words.Texts(columns, cell), "\t") + "\n")
	}
	if s := d.Selection(); s.Block {
		left, right := s.ColumnSpan(len(columns))
		if columns = columns[left:right]; len(columns) == 1 && columns[0].Kind == KindRate {
			return "", errors.New("rates cannot be copied alone, as an empty one would be an empty line: select the column beside them too")
		}
	}
	if d.isWhole(len(columns)) {
		line(func(c Column) string { return c.Name })
	}
	from, to := d.Selection().Span()
	for _, s := range table.States[from:to] {
		line(func(c Column) string { return c.Get(s) })
	}
	return text.String(), nil
}

// Paste writes tab-separated cells over the states from the selection on, adding
// states where the table ends. A first line of column names says where cells go,
// and the names that are no field of a state are returned. Without one, whole
// states start at the first column and anything narrower at the selected one.
func (d *Document) Paste(text string) (ignored []string, err error) {
	var lines [][]string
	for line := range strings.Lines(strings.TrimPrefix(text, "\uFEFF")) {
		if strings.TrimSpace(line) != "" {
			lines = append(lines, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
		}
	}
	columns, lines, ignored := d.pasteColumns(lines)
	if len(lines) == 0 {
		return nil, errors.New("the clipboard holds no states: copy some here or in a spreadsheet")
	}
	for i, column := range columns {
		if column != nil && slices.Contains(columns[:i], column) {
			return nil, fmt.Errorf("the pasted header has %s twice", column.Name)
		}
	}
	return ignored, d.edit("paste states", func(dr *draft) error {
		from, _ := dr.selection.Span()
		if shape, _ := dr.Chip.Table(dr.selected().Mode, dr.table().Name); from+len(lines) > shape.Capacity {
			return fmt.Errorf("%d states from state %d on do not fit: this table holds %d", len(lines), from, shape.Capacity)
		}
		for i, cells := range lines {
			if err := dr.pasteState(from+i, columns, cells); err != nil {
				return fmt.Errorf("pasted row %d: %w", i+1, err)
			}
		}
		dr.selection.State, dr.selection.Anchor = from, from+len(lines)-1
		return nil
	})
}

// isWhole reports whether a row of so many cells is taken for a whole state.
func (d *Document) isWhole(cells int) bool {
	return cells >= min(len(Columns(d.Chip(), d.Table().Name)), 2*phases(d.Chip())+1)
}

// pasteColumns finds the column of each cell, nil for one to skip, and drops the header.
func (d *Document) pasteColumns(lines [][]string) (targets []*Column, body [][]string, ignored []string) {
	if len(lines) == 0 {
		return nil, nil, nil
	}
	named := Columns(d.Chip(), chip.TableVCOM) // which has every column
	for _, cell := range lines[0] {
		name := strings.ToLower(strings.Join(strings.Fields(cell), "_"))
		if i := columnIndex(named, name); i >= 0 {
			targets = append(targets, &named[i])
		} else {
			targets, ignored = append(targets, nil), append(ignored, name)
		}
	}
	if slices.ContainsFunc(targets, func(c *Column) bool { return c != nil }) {
		return targets, lines[1:], ignored
	}
	first := d.Selection().Column
	if s := d.Selection(); s.Block {
		first = min(s.Column, s.AnchorColumn)
	}
	if d.isWhole(len(lines[0])) {
		first = 0
	}
	targets = nil
	for i := first; i < len(named); i++ {
		targets = append(targets, &named[i])
	}
	return targets, lines, nil
}

func (dr *draft) pasteState(state int, columns []*Column, cells []string) error {
	if len(cells) > len(columns) {
		return fmt.Errorf("it has %d cells, but there are %d columns for them", len(cells), len(columns))
	}
	if state == len(dr.table().States) {
		dr.rearrange(func(rows []row) []row {
			if len(rows) != state {
				return rows
			}
			return append(rows, row{State: lut.NewState(1)})
		})
	}
	for i, cell := range cells {
		if columns[i] == nil {
			continue
		}
		if err := dr.setCell(state, *columns[i], cell); err != nil {
			return fmt.Errorf("%s: %w", columns[i].Name, err)
		}
	}
	return nil
}
