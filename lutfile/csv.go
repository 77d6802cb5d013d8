package lutfile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// csvStart is where the header of a CSV file is, and how its cells are separated.
type csvStart struct {
	offset, linesBefore int
	separator           rune
}

// findHeader tries each separator on each of the first lines, so that whatever stands
// above the header, such as a title or Excel's "sep=;", need not be CSV at all.
func findHeader(text []byte) (start csvStart, found bool) {
	const longestHeader = 16 << 10
	index := newColumnIndex()
	for line := range bytes.Lines(text) {
		for _, start.separator = range ",;\t|" {
			reader := newCSVReader(line[:min(len(line), longestHeader)], start.separator)
			reader.LazyQuotes = true
			if cells, err := reader.Read(); err == nil && index.isHeader(cells) {
				return start, true
			}
		}
		start.offset += len(line)
		if start.linesBefore++; start.linesBefore > maxTitleRows {
			break
		}
	}
	return start, false
}

func newCSVReader(text []byte, separator rune) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	return reader
}

func decodeCSV(name string, data []byte, o LoadOptions) (*File, error) {
	text, guessed, err := textfile.Decode(data)
	if err != nil {
		return nil, named(name, err)
	}
	start, found := findHeader(text)
	if !found {
		return nil, named(name, errNoHeader)
	}
	records, err := readRecords(text, start, false)
	if errors.Is(err, csv.ErrBareQuote) { // as in a name typed by hand: 4.2" panel
		records, err = readRecords(text, start, true)
	}
	if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
		return nil, textfile.At(name, start.linesBefore+parseErr.StartLine, errors.New(`a quoted cell is not closed properly: end it with ", and double each " inside it`))
	}
	if err != nil {
		return nil, named(name, err)
	}
	file, err := decodeSheet(name, &sheet{header: records[0], rows: records[1:], dotIsDecimal: start.separator == ','}, o)
	if err == nil {
		file.Notes = append(file.Notes, codePageNotes(guessed, file.Project)...)
	}
	return file, err
}

// codePageNotes speaks up where a guessed encoding can matter: names are the only free text.
func codePageNotes(guessed bool, p *lut.Project) []string {
	if !guessed || isASCII(p.Name+p.Notes) && hasASCIINames(p) {
		return nil
	}
	return []string{"the file is not Unicode, so names are read as Windows-1252: if they look wrong, save it as UTF-8"}
}

func hasASCIINames(p *lut.Project) bool {
	return !slices.ContainsFunc(p.Ranges, func(r lut.Range) bool { return !isASCII(r.Name) })
}

func readRecords(text []byte, start csvStart, lazyQuotes bool) (records []record, err error) {
	reader := newCSVReader(text[start.offset:], start.separator)
	reader.LazyQuotes, reader.ReuseRecord = lazyQuotes, true
	for {
		cells, err := reader.Read()
		switch {
		case errors.Is(err, io.EOF):
			return records, nil
		case err != nil:
			return nil, err
		case records != nil && isBlankRow(cells):
			continue
		case len(records) > maxRows, len(cells) > maxColumns && !isBlankRow(cells[maxColumns:]):
			return nil, errTableTooLarge
		}
		line, _ := reader.FieldPos(0)
		records = append(records, record{start.linesBefore + line, slices.Clone(cells[:min(len(cells), maxColumns)])})
	}
}

func isASCII(text string) bool { return utf8.RuneCountInString(text) == len(text) }

func encodeCSV(name string, p *lut.Project) ([]byte, []string, error) {
	table, notes, err := tableOf(p)
	if err != nil {
		return nil, nil, named(name, err)
	}
	var out bytes.Buffer
	if !hasASCIINames(p) {
		out.WriteString("\uFEFF") // without it, Excel takes the file for a code page
	}
	writer := csv.NewWriter(&out)
	if extension(name) == ".tsv" {
		writer.Comma = '\t'
	}
	if err := writer.WriteAll(table); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	return out.Bytes(), notes, nil
}
