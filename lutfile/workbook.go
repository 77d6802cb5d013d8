package lutfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	sheetName       = "Waveform"
	maxWorkbookSize = 64 << 20 // unpacked
	spareRows       = 500      // below the table, that have its drop-downs too
)

func decodeWorkbook(name string, data []byte, o LoadOptions) (*File, error) {
	s, err := readWorkbook(data)
	if err != nil {
		return nil, named(name, err)
	}
	return decodeSheet(name, s, o)
}

// readWorkbook returns the one worksheet that holds a table. Of several, it takes the one that is in front.
func readWorkbook(data []byte) (s *sheet, err error) {
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts the indexes in a file
			s, err = nil, fmt.Errorf("the workbook is damaged (%v): save it again as .xlsx", cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbookSize, UnzipXMLSizeLimit: maxWorkbookSize})
	if err != nil {
		return nil, fmt.Errorf("it does not open as a workbook (%w): save it as .xlsx, with no password", err)
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	index, chosen, count := newColumnIndex(), "", 0
	for _, name := range book.GetSheetList() {
		found, err := readSheet(book, name, index)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		if found == nil {
			continue
		}
		if count++; s == nil || name == book.GetSheetName(book.GetActiveSheetIndex()) {
			s, chosen = found, name
		}
	}
	if s == nil {
		return nil, errNoHeader
	}
	if count > 1 {
		s.notes = append(s.notes, fmt.Sprintf("%d sheets hold a table: this is %q; to read another, save the workbook with that one in front", count, chosen))
	}
	return s, fillEmptyCells(book, chosen, s, index)
}

// readSheet returns nil for a sheet with no header.
func readSheet(book *excelize.File, name string, index columnIndex) (s *sheet, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for line := 1; (s != nil || line <= maxTitleRows) && rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		switch {
		case err != nil:
			return nil, err
		case s == nil && index.isHeader(cells):
			s = &sheet{header: record{line, cells}, dotIsDecimal: true}
		case s == nil, isBlankRow(cells):
			continue
		default:
			s.rows = append(s.rows, record{line, cells})
		}
		if len(s.rows) > maxRows || len(cells) > maxColumns {
			return nil, errTableTooLarge
		}
		// Cells keep their columns here, so one beyond the header is a remark, not a shifted row.
		for len(s.header.cells) < len(cells) {
			s.header.cells = append(s.header.cells, "")
		}
	}
	return s, rows.Error()
}

// fillEmptyCells sees to cells that only look empty: those of a merged area, and
// formulas with no saved result, which must be refused and not taken as left out.
func fillEmptyCells(book *excelize.File, name string, s *sheet, index columnIndex) error {
	for column, heading := range s.header.cells {
		if known := index.find(heading); known == "" || known == keyName {
			continue
		}
		for i := range s.rows {
			r := &s.rows[i]
			for len(r.cells) <= column {
				r.cells = append(r.cells, "")
			}
			if r.cells[column] != "" {
				continue
			}
			cell := cellName(column, r.line)
			value, valueErr := book.GetCellValue(name, cell, excelize.Options{RawCellValue: true})
			formula, formulaErr := book.GetCellFormula(name, cell)
			if err := errors.Join(valueErr, formulaErr); err != nil {
				return err
			}
			if r.cells[column] = value; value == "" && formula != "" {
				return fmt.Errorf("the formula in cell %s has no saved result: save the workbook from a spreadsheet program, or type the value", cell)
			}
		}
	}
	return nil
}

// cellName takes a column from 0 and a line from 1, both within the limits of a sheet.
func cellName(column, line int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, line)
	return name
}

func encodeWorkbook(name string, p *lut.Project) ([]byte, []string, error) {
	table, notes, err := tableOf(p)
	if err != nil {
		return nil, nil, named(name, err)
	}
	book := excelize.NewFile()
	var out bytes.Buffer
	if err := errors.Join(
		book.SetSheetName(book.GetSheetName(0), sheetName),
		styleColumns(book, table), writeCells(book, table), addDropDowns(book, table, p.Chip),
		book.SetPanes(sheetName, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
		book.SetDocProps(&excelize.DocProperties{Creator: "LUT Studio"}),
		book.Write(&out), book.Close(),
	); err != nil {
		return nil, nil, named(name, err)
	}
	return out.Bytes(), notes, nil
}

func writeCells(book *excelize.File, table grid) error {
	for i, cells := range table {
		for column, text := range cells {
			value, err := strconv.ParseFloat(text, 64)
			switch cell := cellName(column, i+1); {
			case text == "":
				continue
			case len([]rune(text)) > excelize.TotalCellChars: // excelize would cut it short
				return fmt.Errorf("column %s is too long for a cell: shorten it", table[0][column])
			case err == nil && unitOf(table[0][column]) != "":
				err = book.SetCellFloat(sheetName, cell, value, -1, 64)
			default:
				err = book.SetCellStr(sheetName, cell, strings.ReplaceAll(text, "_x", "_x005F_x")) // _x0041_ would be an escape
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func styleColumns(book *excelize.File, table grid) error {
	const textFormat = 49 // the built-in "@": what is typed there stays text
	text, textErr := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	heading, headingErr := book.NewStyle(&excelize.Style{
		Font: &excelize.Font{Bold: true}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"E8E8E8"}},
	})
	errs := []error{textErr, headingErr}
	for i, column := range table[0] {
		letters := strings.TrimSuffix(cellName(i, 1), "1")
		errs = append(errs, book.SetColWidth(sheetName, letters, letters, float64(max(len(column), 7)+2)))
		if column == keyName || column == keyResidue {
			errs = append(errs, book.SetColStyle(sheetName, letters, text), book.SetColWidth(sheetName, letters, letters, 20))
		}
	}
	return errors.Join(append(errs, book.SetRowStyle(sheetName, 1, 1, heading))...)
}

func addDropDowns(book *excelize.File, table grid, c *chip.Chip) error {
	var levels, tables []string
	for level := lut.Ground; level <= lut.Float; level++ {
		levels = append(levels, level.String())
	}
	for _, shape := range slices.Concat(c.Tables[chip.BW], c.Tables[chip.BWR][1:]) {
		tables = append(tables, string(shape.Name))
	}
	choices := map[string][]string{"table": tables, keyMode: {string(chip.BW), string(chip.BWR)}}
	for phase := range len(lut.State{}.Phases) {
		choices[lut.PhaseField("level", phase)] = levels
	}
	var errs []error
	for i, column := range table[0] {
		if list := choices[column]; list != nil {
			rule := excelize.NewDataValidation(true)
			rule.SetSqref(cellName(i, 2) + ":" + cellName(i, len(table)+spareRows))
			rule.SetError(excelize.DataValidationErrorStyleStop, column, "Use one of "+strings.Join(list, ", "))
			errs = append(errs, rule.SetDropList(list), book.AddDataValidation(sheetName, rule))
		}
	}
	return errors.Join(errs...)
}
