package eval

import (
	"slices"
	"strings"
	"sync"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// listEntry is the head of one entry of a command list.
type listEntry struct {
	command      value
	head, length int // cells before the data, and of it
	tail         int // cells after it
	marker, last bool
}

// listGrammars are the kinds of command list. Each reads the entry at the start of cells.
var listGrammars = []func(cells []value) (e listEntry, ok bool){
	// Command, length. 0xFF is a delay and 0xFE the end, as in Adafruit_EPD.
	func(cells []value) (listEntry, bool) {
		switch first := cells[0]; {
		case first.known() && (first.n == 0xFE || first.n == 0xFF && len(cells) == 1):
			return listEntry{head: 1, marker: true, last: true}, true
		case first.known() && first.n == 0xFF:
			return listEntry{head: 2, marker: true}, true
		}
		return commandFirst(cells, 1, 0)
	},
	// Command, length whose top bit announces a delay, as in CircuitPython; in one byte or two.
	func(cells []value) (listEntry, bool) { return commandFirst(cells, 1, 0x80) },
	func(cells []value) (listEntry, bool) { return commandFirst(cells, 2, 0x8000) },
	// Length, command. The length counts the command, as in bb_epaper, or does not.
	func(cells []value) (listEntry, bool) { return lengthFirst(cells, 1) },
	func(cells []value) (listEntry, bool) { return lengthFirst(cells, 0) },
}

func commandFirst(cells []value, lengthCells, delayBit int) (e listEntry, ok bool) {
	if len(cells) <= lengthCells {
		return e, false
	}
	e = listEntry{command: cells[0], head: 1 + lengthCells}
	for _, cell := range cells[1:e.head] {
		if !cell.isByte() {
			return e, false
		}
		e.length = e.length<<8 | int(cell.n)
	}
	if e.length&delayBit != 0 {
		e.length, e.tail = e.length&^delayBit, 1
	}
	return e, true
}

func lengthFirst(cells []value, counted int) (e listEntry, ok bool) {
	const firstMarker = 0xF0
	switch first := cells[0]; {
	case first.kind == unknown && first.why == bus.Undefined, first.n >= firstMarker:
		return listEntry{head: 1, marker: true}, true
	case !first.isByte():
		return e, false
	case first.n == 0 && (counted == 1 || len(cells) == 1):
		return listEntry{head: 1, marker: true, last: true}, true
	case len(cells) < 2:
		return e, false
	default:
		return listEntry{command: cells[1], head: 2, length: int(first.n) - counted}, true
	}
}

// commandList reads a sequence as commands with their data. It gives nil unless the
// lengths add up to the very end and the commands make sense.
func (m *machine) commandList(v value) []*bus.Write {
	if v.kind != sequence || v.len() < 2 || v.len() > maxList || v.array.spoilt != nil || v.isProse() || !m.Spend(v.len()/4, v.array.Line) {
		return nil
	}
	cells := v.cells(maxList)
	if slices.ContainsFunc(cells, func(cell value) bool { return cell.kind == sequence }) {
		return m.rowList(v.array.site, cells)
	}
	// What has the length of a table is one, unless it holds the tables of a set.
	data := sync.OnceValue(func() []bus.Byte { return allSent(cells) })
	for _, grammar := range listGrammars {
		writes := m.readList(v.array.site, cells, data, grammar)
		if m.MakeSense(writes) && (!m.TableLength(len(cells)) || len(writes) >= 4) {
			return writes
		}
	}
	return nil
}

func (m *machine) readList(site *syntax.Node, cells []value, sent func() []bus.Byte, grammar func([]value) (listEntry, bool)) (writes []*bus.Write) {
	var spans [][2]int // of each write's data, which is made only for a list that adds up
	total := len(cells)
	for len(cells) > 0 {
		e, ok := grammar(cells)
		if !ok || e.head+e.length+e.tail > len(cells) {
			return nil
		}
		if !e.marker {
			command, alias := m.commandOf(e.command)
			writes = append(writes, &bus.Write{Command: command, Alias: alias, Site: &site.Place})
			spans = append(spans, [2]int{total - len(cells) + e.head, e.length})
		}
		cells = cells[e.head+e.length+e.tail:]
		if e.last {
			if slices.ContainsFunc(cells, func(v value) bool { return v.n != 0 }) {
				return nil
			}
			break
		}
	}
	for i, span := range spans {
		writes[i].Data = slices.Clip(sent()[span[0]:][:span[1]])
	}
	return writes
}

// rowList reads a list of records such as {0x20, table, 44}.
func (m *machine) rowList(site *syntax.Node, rows []value) (writes []*bus.Write) {
	for _, row := range rows {
		if row.kind != sequence || row.len() == 0 {
			continue
		}
		cells := row.cells(MaxWrite + 2)
		if macro := row.array.site.Text; isU8g2Entry(row) && !strings.HasPrefix(macro, u8g2Prefix+"C") {
			if last := len(writes) - 1; last >= 0 && macro != u8g2Prefix+"DLY" { // U8X8_A: more data
				writes[last].Data = append(writes[last].Data, allSent(cells)...)
			}
			continue
		}
		command, alias := m.commandOf(cells[0])
		data := cells[1:]
		if slices.ContainsFunc(data, func(v value) bool { return v.kind == sequence }) {
			data = m.payload(site, slices.DeleteFunc(slices.Clone(data), func(v value) bool { return v.kind == truth }))
		} else if row.array.site.Text == "" && len(data) > 1 && data[0].n == int64(len(data)-1) && len(data) != m.SettingSize(command) && !m.Leads(command, len(cells)) {
			data = data[1:] // the length
		}
		m.Spend(len(cells)/4, site.Line)
		writes = append(writes, &bus.Write{Command: command, Alias: alias, Data: allSent(data), Site: &site.Place})
	}
	// Rows such as (0, b"\x20") give the register of each table, not the data of a command.
	hasData := func(w *bus.Write) bool { return len(w.Data) != 1 || !m.TakesTable(int(w.Data[0].N)) }
	if writes != nil && (!m.MakeSense(writes) || !slices.ContainsFunc(writes, hasData)) && !isU8g2Entry(rows[0]) {
		return nil
	}
	return writes
}

// u8g2Prefix starts the macros of u8g2's lists: U8X8_CA is a command and a byte of data.
const u8g2Prefix = "U8X8_"

func isU8g2Entry(v value) bool {
	return v.kind == sequence && strings.HasPrefix(v.array.site.Text, u8g2Prefix)
}
