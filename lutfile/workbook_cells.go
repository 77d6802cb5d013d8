package lutfile

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// fillEmptyCells sees to cells that only look empty: those of a merged area, and
// formulas with no saved result, which must be refused and not taken as left out.
//
// It walks the sheet's XML. To answer for one cell, excelize would lay out every row up to
// its last formatted cell, which takes gigabytes where formats reach the sheet's edge.
func fillEmptyCells(book *excelize.File, name string, s *sheet, index columnIndex) error {
	walk := cellWalk{sheet: s}
	if book.SharedStrings != nil {
		walk.sharedTexts = len(book.SharedStrings.SI)
	}
	for _, heading := range s.header.cells {
		known := index.find(heading)
		walk.ours = append(walk.ours, known != "" && known != keyName)
	}
	text, err := sheetXML(book, name)
	if err != nil {
		return err
	}
	for decoder := newXMLDecoder(book, text); ; {
		token, err := decoder.Token()
		if start, ok := token.(xml.StartElement); ok {
			err = walk.take(decoder, &start)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("sheet %q: %w", name, err)
		}
	}
}

func newXMLDecoder(book *excelize.File, text []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = book.CharsetReader
	return decoder
}

// sheetXML finds a sheet's part of the archive, by the workbook's list of its parts.
func sheetXML(book *excelize.File, name string) ([]byte, error) {
	part := func(name string) []byte {
		content, _ := book.Pkg.Load(name)
		text, _ := content.([]byte)
		return text
	}
	var parts struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := newXMLDecoder(book, part("xl/_rels/workbook.xml.rels")).Decode(&parts); err != nil {
		return nil, fmt.Errorf(notAWorkbook, err)
	}
	id := book.WorkBook.Sheets.Sheet[slices.Index(book.GetSheetList(), name)].ID
	for _, listed := range parts.List {
		target, absolute := strings.CutPrefix(strings.ReplaceAll(listed.Target, `\`, "/"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		if text := part(target); listed.ID == id && text != nil {
			return text, nil
		}
	}
	return nil, fmt.Errorf(notAWorkbook, fmt.Errorf("sheet %q is missing", name))
}

// cellWalk follows the elements of a sheet.
type cellWalk struct {
	*sheet
	ours         []bool // by column: a waveform's values are in it
	column, line int    // of the last cell, from 1, since the next need not state its place
	sharedTexts  int    // how many the workbook has for cells to point at
	merged       int    // cells so far
}

func (w *cellWalk) take(decoder *xml.Decoder, start *xml.StartElement) (err error) {
	switch start.Name.Local {
	case "row":
		w.column, w.line = 0, w.line+1
		if line := attribute(start, "r"); line != "" {
			w.line, err = strconv.Atoi(line)
		}
	case "c":
		err = w.cell(decoder, start)
	case "mergeCell":
		err = w.merge(attribute(start, "ref"))
	}
	return err
}

func attribute(start *xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *cellWalk) cell(decoder *xml.Decoder, start *xml.StartElement) (err error) {
	w.column++
	if name := attribute(start, "r"); name != "" {
		if w.column, _, err = excelize.CellNameToCoordinates(name); err != nil {
			return err
		}
	}
	if w.line <= w.header.line || w.column > len(w.ours) || !w.ours[w.column-1] {
		return nil
	}
	var cell struct {
		Formula *string `xml:"f"`
		Result  *string `xml:"v"`
	}
	if err := decoder.DecodeElement(&cell, start); err != nil {
		return err
	}
	kind := attribute(start, "t")
	if kind == "s" && cell.Result != nil && *cell.Result != "" {
		if n, err := strconv.Atoi(strings.TrimSpace(*cell.Result)); err != nil || n < 0 || n >= w.sharedTexts {
			return fmt.Errorf("the text of cell %s is lost: the workbook is damaged", cellName(w.column-1, w.line))
		}
	}
	// Empty text is a result too, as of =IF(A2=0, "", 5).
	saved := cell.Result != nil && (*cell.Result != "" || kind == "str")
	if cell.Formula != nil && !saved {
		return fmt.Errorf("the formula in cell %s has no saved result: save the workbook from a spreadsheet program, or type the value", cellName(w.column-1, w.line))
	}
	return nil
}

// merge gives the value of an area such as "B2:C9" to all of its cells, unless that is a # line.
func (w *cellWalk) merge(area string) error {
	first, last, _ := strings.Cut(area, ":")
	left, top, firstErr := excelize.CellNameToCoordinates(first)
	right, bottom, lastErr := excelize.CellNameToCoordinates(cmp.Or(last, first))
	if err := cmp.Or(firstErr, lastErr); err != nil {
		return err
	}
	from, found := slices.BinarySearchFunc(w.rows, top, func(r record, line int) int { return r.line - line })
	if !found || left > len(w.rows[from].cells) || isComment(w.rows[from].cells) {
		return nil
	}
	value := w.rows[from].cells[left-1]
	for i := from; i < len(w.rows) && w.rows[i].line <= bottom; i++ {
		r := &w.rows[i]
		for column := left - 1; column < min(right, len(w.ours)); column++ {
			for len(r.cells) <= column {
				r.cells = append(r.cells, "")
			}
			if w.ours[column] && r.cells[column] == "" {
				r.cells[column] = value
			}
			w.merged++
		}
		if w.merged++; w.merged > maxRows*maxColumns {
			return errTableTooLarge
		}
	}
	return nil
}
