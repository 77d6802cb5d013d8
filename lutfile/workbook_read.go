package lutfile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"

	"github.com/xuri/excelize/v2"
)

const (
	maxWorkbookSize = 64 << 20 // unpacked
	notAWorkbook    = "it does not open as a workbook (%w): save it as .xlsx, with no password"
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
	if err := checkUnpackedSize(data); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbookSize, UnzipXMLSizeLimit: maxWorkbookSize})
	if err != nil {
		return nil, fmt.Errorf(notAWorkbook, err)
	}
	defer func() { err = cmp.Or(err, book.Close()) }()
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

// checkUnpackedSize words the limit, which excelize would report as damage.
func checkUnpackedSize(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf(notAWorkbook, err)
	}
	left := uint64(maxWorkbookSize)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return fmt.Errorf("unpacked, it is larger than the limit of %d MiB: copy the table into a workbook of its own", maxWorkbookSize>>20)
		}
		left -= part.UncompressedSize64
	}
	return nil
}

// readSheet returns nil for a sheet with no header.
func readSheet(book *excelize.File, name string, index columnIndex) (s *sheet, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, rows.Close()) }()
	for line := 1; (s != nil || line <= maxTitleRows) && rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		switch {
		case err != nil:
			return nil, err
		case s == nil && index.isHeader(cells):
			s = &sheet{header: record{line, cells}, dotIsDecimal: true, keepsColumns: true}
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
