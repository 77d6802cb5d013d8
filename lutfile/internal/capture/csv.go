package capture

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

// header is the row that names the columns of one of Saleae's exports. An absent column is -1.
type header struct {
	line  int
	comma rune
	names []string

	time, mosi, miso int
	result           int // of Logic 1's list, with both values
	analyser, kind   int
}

// findHeader looks through the first lines, as a title may come before it.
func findHeader(head []byte) *header {
	const mostLines = 20
	number := 0
	for line := range bytes.Lines(head) {
		if number++; number > mostLines {
			break
		}
		if !bytes.Contains(bytes.ToLower(line), []byte("time")) {
			continue
		}
		for _, comma := range ",;\t|" {
			names, _ := newRows(bytes.NewReader(line), comma).Read() // a line that is no CSV has no names
			if h := newHeader(names); h != nil {
				h.line, h.comma = number, comma
				return h
			}
		}
	}
	return nil
}

func newHeader(names []string) *header {
	column := func(keys ...string) int {
		return slices.IndexFunc(names, func(name string) bool { return slices.Contains(keys, plain(name)) })
	}
	h := &header{
		names: names, time: column("times", "starttime"), mosi: column("mosi"), miso: column("miso"),
		result: column("decodedprotocolresult"), analyser: column("name", "analyzername"), kind: column("type"),
	}
	if h.time < 0 || len(names) < 3 {
		return nil
	}
	if h.kind < 0 && h.result < 0 && column("packetid") < 0 { // a raw channel may be called MOSI too
		h.mosi = -1
	}
	return h
}

func (h *header) isRaw() bool { return h.mosi < 0 && h.result < 0 && h.kind < 0 }

func newRows(in io.Reader, comma rune) *csv.Reader {
	rows := csv.NewReader(in)
	rows.Comma, rows.FieldsPerRecord, rows.LazyQuotes, rows.ReuseRecord = comma, -1, true, true
	return rows
}

// row is a line under the header.
type row struct {
	cells []string
	line  int
	at    time.Duration
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return strings.TrimSpace(r.cells[column])
}

// eachRow passes over empty rows, and the header where it is repeated. A row is one line,
// so that a stray quote cannot swallow those that follow.
func (h *header) eachRow(t *text, visit func(row) error) error {
	comma := string(h.comma)
	var cells []string
	return t.eachLine(func(number int, line []byte) error {
		if number <= h.line || len(bytes.Trim(line, "\" \t"+comma)) == 0 {
			return nil
		}
		if bytes.IndexByte(line, '"') < 0 {
			cells = slices.AppendSeq(cells[:0], strings.SplitSeq(string(line), comma))
		} else {
			cells, _ = newRows(bytes.NewReader(line), h.comma).Read() // with no cells it has no time
		}
		r := row{cells: cells, line: number}
		seconds, err := strconv.ParseFloat(strings.Replace(r.cell(h.time), ",", ".", 1), 64)
		var ok bool
		if r.at, ok = duration(seconds * 1e9); err == nil && ok {
			return visit(r)
		}
		if plain(r.cell(h.time)) == plain(h.names[h.time]) {
			return nil
		}
		return errorAt(number, "%q is no time in seconds: export the file again, and leave its rows as they are", textfile.Brief(r.cell(h.time)))
	})
}

// openRaw reads the export that has a column for each channel, and a row for each change.
func (h *header) openRaw(t *text) (*recording, error) {
	r := &recording{timed: true}
	var columns []int
	for i, name := range h.names {
		if name = strings.TrimSpace(name); i != h.time && name != "" {
			if plain(name) == plain(h.names[h.time]) {
				return nil, errorAt(h.line, "each channel has its own times: export again, with one row for each change of any channel")
			}
			columns, r.names = append(columns, i), append(r.names, name)
		}
	}
	if len(columns) > maxChannels {
		return nil, errors.New("there are too many channels: export only the panel's wires")
	}
	r.play = func(visit func(change) error) error {
		now := change{levels: allChannels}
		return h.eachRow(t, func(next row) error {
			if now.line > 0 && next.at < now.at {
				return errorAt(next.line, "the time runs backwards: export the file again, and do not sort it")
			}
			now.at, now.line = next.at, next.line
			for channel, column := range columns {
				level := next.cell(column)
				if len(level) != 1 || strings.IndexByte("01Xx", level[0]) < 0 {
					return errorAt(next.line, "%s is %q, not 0, 1 or X: export only digital channels", textfile.Brief(r.names[channel]), textfile.Brief(level))
				}
				now.set(1<<channel, level[0])
			}
			return visit(now)
		})
	}
	return r, nil
}
