package source

import (
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
)

const (
	stateSize      = 6  // bytes, in the five-register format
	longestTable   = 60 // likewise
	tailSize       = 6  // the voltages that may follow a 0x32 block
	maxTable       = 80 // bytes; more to one of those registers is an image
	longestSetting = 16
	shortBlock     = 20 // bytes; no chip's 0x32 block is shorter
)

func isTableCommand(command int) bool {
	return command >= cmdFirstTable && command <= cmdLastTable || command == cmdBlock
}

// isSetting is true of the other waveform registers of any chip.
func isSetting(command int) bool { return settingSize(command) > 0 }

func settingSize(command int) (size int) {
	for _, c := range allChips {
		if r, is := c.Register(byte(command)); is && command >= 0 && r.Reset != nil {
			size = max(size, r.Size)
		}
	}
	return size
}

var allChips = chip.All()

// isTelling is true of the commands that bear on a waveform or on its chip.
func isTelling(command int) bool {
	switch command {
	case hardReset, cmdPanelSetting, cmdPowerOff, cmdDeepSleep, cmdRefresh, cmdTemperature, cmdResolution, cmdUnlock, 0x31:
		return true
	}
	return isTableCommand(command) || isSetting(command)
}

// isTable reports whether a write carries a table, or may do so.
func isTable(w *write) bool {
	least := stateSize
	if w.command == cmdBlock {
		least = shortBlock
	}
	return isTableCommand(w.command) && !w.isFull() &&
		(len(w.data) >= least || slices.ContainsFunc(w.data, func(v value) bool { return v.kind == unknown }))
}

// leadingCommand returns the command that an array begins with, if its length says that it does.
func leadingCommand(cells []value) int {
	if len(cells) <= stateSize {
		return unknownCommand
	}
	switch command, _ := commandOf(cells[0]); {
	case command == cmdBlock && codec.ChipsForBlock(len(cells)-1) != nil:
		return command
	case command == cmdBlock || !isTableCommand(command) || len(cells) > longestTable+1:
	case len(cells)%stateSize == 1, command == cmdFirstTable && len(cells)%stateSize == 3:
		return command
	}
	return unknownCommand
}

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
	case first.kind == unknown && first.why == undefined, first.n >= firstMarker:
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
func (m *machine) commandList(v value) []*write {
	if v.len() < 2 || v.len() > maxList || v.array.spoilt != nil || v.isProse() || !m.spend(v.len()/4, v.array.line) {
		return nil
	}
	cells := v.cells(maxList)
	if slices.ContainsFunc(cells, func(cell value) bool { return cell.kind == sequence }) {
		return m.rowList(v.array.site, cells)
	}
	// What has the length of a table is one, unless it holds the tables of a set.
	mayBeTable := len(cells) >= 6*stateSize && len(cells) <= longestTable && (len(cells)%stateSize == 0 || len(cells) == 7*stateSize+2)
	for _, grammar := range listGrammars {
		writes := readList(v.array.site, cells, grammar)
		if makeSense(writes) && (!mayBeTable || len(writes) >= 4) {
			return writes
		}
	}
	return nil
}

func readList(site *node, cells []value, grammar func([]value) (listEntry, bool)) (writes []*write) {
	for len(cells) > 0 {
		e, ok := grammar(cells)
		if !ok || e.head+e.length+e.tail > len(cells) {
			return nil
		}
		if !e.marker {
			command, alias := commandOf(e.command)
			writes = append(writes, &write{command: command, alias: alias, data: slices.Clip(cells[e.head:][:e.length]), site: site})
		}
		cells = cells[e.head+e.length+e.tail:]
		if e.last {
			if slices.ContainsFunc(cells, func(v value) bool { return v.n != 0 }) {
				return nil
			}
			break
		}
	}
	return writes
}

// rowList reads a list of records such as {0x20, table, 44}.
func (m *machine) rowList(site *node, rows []value) (writes []*write) {
	if len(rows) == 0 {
		return nil
	}
	for _, row := range rows {
		if row.kind != sequence || row.len() == 0 {
			continue
		}
		cells := row.cells(maxWrite + 2)
		if macro := row.array.site.text; isU8g2Entry(row) && !strings.HasPrefix(macro, u8g2Prefix+"C") {
			if last := len(writes) - 1; last >= 0 && macro != u8g2Prefix+"DLY" { // U8X8_A: more data
				writes[last].data = append(writes[last].data, cells...)
			}
			continue
		}
		command, alias := commandOf(cells[0])
		data := cells[1:]
		if slices.ContainsFunc(data, func(v value) bool { return v.kind == sequence }) {
			data = m.payload(site, slices.DeleteFunc(data, func(v value) bool { return v.kind == truth }))
		} else if row.array.site.text == "" && len(data) > 1 && data[0].n == int64(len(data)-1) && len(data) != settingSize(command) && leadingCommand(cells) == unknownCommand {
			data = data[1:] // the length
		}
		m.spend(len(cells)/4, site.line)
		writes = append(writes, &write{command: command, alias: alias, data: slices.Clip(data), site: site})
	}
	if !makeSense(writes) && !isU8g2Entry(rows[0]) {
		return nil
	}
	return writes
}

// u8g2Prefix starts the macros of u8g2's lists: U8X8_CA is a command and a byte of data.
const u8g2Prefix = "U8X8_"

func isU8g2Entry(v value) bool {
	return v.kind == sequence && strings.HasPrefix(v.array.site.text, u8g2Prefix)
}

// makeSense keeps a table or an image that happens to add up from passing as a command list.
func makeSense(writes []*write) bool {
	tables, settings := 0, 0
	for _, w := range writes {
		switch size := len(w.data); {
		case w.command == cmdPanelSetting && (size == 0 || size > 2):
			return false
		case w.command == cmdBlock && size >= shortBlock:
			tables += 2
		case size > longestSetting && (w.command > cmdLastBorderTable || w.command < cmdFirstTable && w.command != unknownCommand || size > maxTable):
			return false
		case isTableCommand(w.command) && size >= stateSize:
			tables++
		case w.command == cmdPanelSetting, size > 0 && size <= settingSize(w.command), w.command == cmdUpdateControl && size == 1:
			settings++
		}
	}
	return tables >= 2 || tables == 1 && len(writes) == 1 && len(writes[0].data) >= 6*stateSize || settings >= 2
}
