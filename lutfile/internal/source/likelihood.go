package source

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

// knownBytes is the data of a setting, or nil unless all of it is known.
func (d *draft) knownBytes(command int) []byte {
	w := d.settings[command]
	if w == nil || slices.ContainsFunc(w.Data, func(v bus.Byte) bool { return !v.IsByte() }) {
		return nil
	}
	return []byte(bus.Content(w.Data))
}

// panelSize is the sources and gates that the set's commands give, each 0 if they do not.
func (d *draft) panelSize() (width, height int) {
	word := func(high, low byte) int { return int(high)<<8 | int(low) }
	if gates := d.knownBytes(cmdGateCount); d.block && len(gates) == gateCountSize {
		return 0, word(gates[1], gates[0]) + 1
	} else if d.block && len(gates) > 0 { // IL3895 has one byte of it
		return 0, int(gates[0]) + 1
	}
	switch b := d.knownBytes(cmdResolution); len(b) {
	case 2:
		return int(b[0]), int(b[1])
	case 3:
		return int(b[0]), word(b[1], b[2])
	case 4:
		return word(b[0], b[1]), word(b[2], b[3])
	}
	return 0, 0
}

// resolutionSize is the length of a chip's resolution command: each side takes the bytes that it needs.
func resolutionSize(c *chip.Chip) int {
	switch {
	case c.MaxWidth > 0xFF:
		return 4
	case c.MaxHeight > 0xFF || c.Format == chip.SevenByteGroups: // JD79653A has a spare byte
		return 3
	}
	return 2
}

// isOddFor is true of a set that c could be sent, but that nobody would write for it.
func (d *draft) isOddFor(c *chip.Chip) bool {
	resolution := d.knownBytes(cmdResolution)
	return !d.block && (resolution != nil && len(resolution) != resolutionSize(c) || d.hasTwoTables() != c.States.SteadyVCOM)
}

// isSmallFor is true of a panel for which a maker would take a smaller chip.
func (d *draft) isSmallFor(c *chip.Chip) bool {
	width, height := d.panelSize()
	return width > 0 && 2*width <= c.MaxWidth || d.block && height > 0 && height <= c.MaxHeight*5/8
}

// hasTwoTables is true of a set with only UC8175's.
func (d *draft) hasTwoTables() bool {
	return slices.Equal(d.commands(), []int{cmdLastTable - 1, cmdLastTable})
}

// fittingChips are those that can hold the set's bytes, the likeliest first. Those for which it is
// odd are among them only if there is no other.
func (d *draft) fittingChips(e *evidence) []*chip.Chip {
	chips := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return d.misfit(c) != "" })
	if usual := slices.DeleteFunc(slices.Clone(chips), d.isOddFor); len(usual) > 0 {
		chips = usual
	}
	unlikely := func(c *chip.Chip) (score int) {
		for _, against := range []bool{
			c.Commands == chip.JadardCommands && !e.unlocks,
			c.Commands != chip.JadardCommands && e.unlocks,
			d.isSmallFor(c),
			c.Format == chip.PhaseBlock && d.liesInPairs(),
		} {
			if against {
				score++
			}
		}
		return score
	}
	slices.SortStableFunc(chips, func(a, b *chip.Chip) int { return cmp.Compare(unlikely(a), unlikely(b)) })
	return chips
}

// IL3895's block has ten bytes of levels, six of zeros, ten of times, and then zeros (IL3895, pp. 19 and 20).
const pairLevelsEnd, pairTimesStart, pairTimesEnd = 10, 16, 26

func (d *draft) isZero(from, to int) bool {
	data := d.tables[cmdBlock].Data
	return strings.Trim(bus.Content(data[min(from, len(data)):min(to, len(data))]), "\x00") == ""
}

// liesInPairs is true of a short block whose first phase has a time where IL3895 keeps it.
func (d *draft) liesInPairs() bool {
	return !d.isZero(pairTimesStart, pairTimesStart+2) && !d.fillsPairGaps()
}

func (d *draft) fillsPairGaps() bool {
	return !d.isZero(pairLevelsEnd, pairTimesStart) || !d.isZero(pairTimesEnd, 29)
}

// showsChip reports whether the bytes alone are proof of c, the only chip that fits them. Parts that
// are not supported share the seven-byte groups, and without the resolution the six-byte states.
func (d *draft) showsChip(c *chip.Chip) bool {
	return d.block || c.Places.VCOMStart > 0 || c.Format == chip.SixByteStates && d.knownBytes(cmdResolution) != nil && !d.isSmallFor(c) && !d.isOddFor(c)
}
