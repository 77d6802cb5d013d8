package source

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/eval"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

const (
	stateSize      = 6  // bytes, in the five-register format
	longestTable   = 60 // likewise
	maxTable       = 80 // bytes; more to one of those registers is an image
	longestSetting = 16
	shortBlock     = 20 // bytes; no chip's 0x32 block is shorter
)

const cmdBorderTable = 0x25 // on UC8179

// protocol is what the evaluator is told of the chips' commands.
var protocol = &eval.Protocol{
	CommandNamed: commandNamed, Tells: isTelling, TakesTable: isTableCommand, SettingSize: settingSize,
	Leads: leads, ShortestTable: stateSize, IsFull: isFull, MakeSense: makeSense,
	TakesNumbers: func(command, count int) bool {
		return settingSize(command) == count && (command > cmdLastTable || count > 1)
	},
	TableLength: func(length int) bool {
		return length >= 6*stateSize && length <= longestTable && (length%stateSize == 0 || length == 7*stateSize+2)
	},
	HandedOver: func(member string, v bus.Byte) []*bus.Write {
		if !syntax.HasWord(member, "update") || !syntax.HasWord(member, "display ctrl control") {
			return nil
		}
		return []*bus.Write{{Command: cmdUpdateControl, Data: []bus.Byte{v}}, {Command: cmdActivate}}
	},
	Gist: func(w *bus.Write) string {
		if !isTelling(w.Command) || w.Command == cmdLastTable && !isTable(w) {
			return ""
		}
		return strconv.Itoa(w.Command) + w.Gist()
	},
	States: func(t *bus.Trace) (states []string) {
		for _, s := range sightingsOf(t) {
			tables, settings := s.fingerprint()
			states = append(states, tables+settings)
		}
		return states
	},
}

// leads reports whether an array that begins with a command has the length of a write to it.
func leads(command, length int) bool {
	if command == cmdBlock {
		return length > stateSize && codec.ChipsForBlock(length-1) != nil
	}
	return isTableCommand(command) && length > stateSize && length <= longestTable+1 &&
		(length%stateSize == 1 || command == cmdFirstTable && length%stateSize == 3)
}

func isTableCommand(command int) bool {
	return command >= cmdFirstTable && command <= cmdLastTable || command == cmdBlock
}

// isSetting is true of the other waveform registers of any chip.
func isSetting(command int) bool { return settingSize(command) > 0 }

func settingSize(command int) int { return settingSizes[command] }

var settingSizes = func() map[int]int {
	sizes := map[int]int{}
	for _, c := range chip.All() {
		for _, r := range c.Registers {
			if r.Reset != nil {
				sizes[int(r.Command)] = max(sizes[int(r.Command)], r.Size)
			}
		}
	}
	return sizes
}()

// isTelling is true of the commands that bear on a waveform or on its chip.
func isTelling(command int) bool {
	switch command {
	case bus.HardReset, cmdPanelSetting, cmdPowerOff, cmdDeepSleep, cmdRefresh, cmdTemperature, cmdResolution, cmdUnlock:
		return true
	}
	return isTableCommand(command) || isSetting(command)
}

// isTable reports whether a write carries a table, or may do so.
func isTable(w *bus.Write) bool {
	least := stateSize
	if w.Command == cmdBlock {
		least = shortBlock
	}
	return isTableCommand(w.Command) && !isFull(w) &&
		(len(w.Data) >= least || slices.ContainsFunc(w.Data, bus.Byte.IsUnknown))
}

// makeSense keeps a table or an image that happens to add up from passing as a command list.
func makeSense(writes []*bus.Write) bool {
	tables, settings := 0, 0
	for _, w := range writes {
		switch size := len(w.Data); {
		case w.Command == cmdPanelSetting && (size == 0 || size > 2):
			return false
		case w.Command == cmdBlock && size >= shortBlock:
			tables += 2
		case size > longestSetting && (w.Command > cmdLastBorderTable || w.Command < cmdFirstTable && w.Command != bus.UnknownCommand || size > maxTable):
			return false
		case isTableCommand(w.Command) && size >= stateSize:
			tables++
		case w.Command == cmdPanelSetting, size > 0 && size <= settingSize(w.Command), w.Command == cmdUpdateControl && size == 1:
			settings++
		}
	}
	return tables >= 2 || tables == 1 && len(writes) == 1 && len(writes[0].Data) >= 6*stateSize || settings >= 2
}

// usedLength is the length of the data without the zeros at its end.
func usedLength(w *bus.Write) int { return len(strings.TrimRight(bus.Content(w.Data), "\x00")) }

// isFull is true of a write that is longer than any table.
func isFull(w *bus.Write) bool {
	return len(w.Data) > eval.MaxWrite || w.Command != cmdBlock && len(w.Data) > maxTable
}
