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
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	sheetName = "Waveform"
	spareRows = 500 // below the table, that have its drop-downs too
)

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
	for _, shape := range slices.Concat(c.Tables[chip.BW], c.Tables[chip.BWR]) {
		if !slices.Contains(tables, string(shape.Name)) {
			tables = append(tables, string(shape.Name))
		}
	}
	choices := map[string][]string{"table": tables, keyMode: words.Texts(c.Modes(), func(m chip.Mode) string { return string(m) })}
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
