package source

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

// The chips that take a block, Solomon's, give the numbers of the others' commands meanings
// of their own. This file keeps the two families apart.

func takesBlock(c *chip.Chip) bool {
	_, takes := c.Register(cmdBlock)
	return takes
}

// familyCommands are the waveform registers, other than the tables, of the chips that take a block and of the rest.
var familyCommands = func() map[bool][]int {
	commands := map[bool][]int{false: {cmdPanelSetting, cmdBlock, cmdResolution}}
	for _, c := range chip.All() {
		for _, r := range c.Registers {
			if command, block := int(r.Command), takesBlock(c); !isTableCommand(command) && !slices.Contains(commands[block], command) {
				commands[block] = append(commands[block], command)
			}
		}
	}
	return commands
}()

// isSettingOf picks a family's settings, and the commands that help to tell its chips apart.
func isSettingOf(block bool, w *bus.Write) bool {
	switch {
	case w.Command != cmdPower:
		return slices.Contains(familyCommands[block], w.Command)
	case block:
		return len(w.Data) <= gateCountSize
	}
	return !isGateCount(w)
}

const gateCountSize = 3 // Solomon's 0x01: two bytes of count, and three bits of scan order

// isGateCount tells Solomon's 0x01 from PWR, whose first byte has few bits and whose third is a rail.
func isGateCount(w *bus.Write) bool {
	const supplyBits, scanBits = 0x17, 0x07
	first, known := firstByte(w)
	if len(w.Data) == gateCountSize && w.Data[2].Known() {
		return w.Data[2].N <= scanBits
	}
	return len(w.Data) <= gateCountSize && known && first&^supplyBits != 0
}

// Commands that drivers send to set up a chip of one family, and that the other has not.
var (
	solomonOnly   = []int{0x0C, 0x2C, 0x3A, 0x3B, 0x3C, 0x4E, 0x4F}
	ultraChipOnly = []int{cmdPanelSetting, 0x06, 0x50, cmdResolution, 0x82}
)

// suits is false of a trace that sets up only a chip of the other family.
func suits(t *bus.Trace, block bool) bool {
	sends := func(commands []int) bool {
		return slices.ContainsFunc(t.Writes, func(w *bus.Write) bool { return slices.Contains(commands, w.Command) })
	}
	solomon, ultraChip := sends(solomonOnly), sends(ultraChipOnly)
	return solomon == ultraChip || solomon == block
}
