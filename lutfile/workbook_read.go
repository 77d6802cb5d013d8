package lutfile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strings"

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
	if err := checkArchive(data); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbookSize, UnzipXMLSizeLimit: maxWorkbookSize})
	if err != nil {
		return nil, fmt.Errorf(notAWorkbook, err)
	}
	defer func() { err = cmp.Or(err, book.Close()) }()
	if err := checkRowWidths(book); err != nil {
		return nil, err
	}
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

// checkArchive words the size limit and another format, which excelize would report as damage.
func checkArchive(data []byte) error {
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
	if kind, err := fs.ReadFile(archive, "mimetype"); err == nil && bytes.Contains(kind, []byte("opendocument")) {
		return errors.New("this is an OpenDocument file (.ods), which cannot be read: save it as .xlsx or .csv")
	}
	return nil
}

// checkRowWidths refuses a row with more cells than any spreadsheet has, which excelize would take a minute over.
func checkRowWidths(book *excelize.File) (err error) {
	const mostTags = 8 * excelize.MaxColumns
	book.Pkg.Range(func(name, content any) bool {
		text, _ := content.([]byte)
		if path, _ := name.(string); !strings.Contains(path, "worksheets/") {
			return true
		}
		for row := range bytes.SplitSeq(text, []byte("row>")) {
			if bytes.Count(row, []byte("<c"))+bytes.Count(row, []byte(":c")) > mostTags {
				err = errTableTooLarge
			}
		}
		return err == nil
	})
	return err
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
