package codec

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

func option(c *chip.Chip, r *lut.Range, name string) byte {
	field, _ := c.Option(name)
	return byte(r.Options.Get(field))
}

func setOption(c *chip.Chip, r *lut.Range, name string, value byte) {
	field, _ := c.Option(name)
	r.Options.Set(field, int(value))
}

// Every format codes a level in two bits, and gives code 3 two meanings.
func readLevel(c *chip.Chip, table chip.TableName, bits byte) lut.Level {
	if bits&3 == 3 && (table == chip.TableVCOM || !c.HasColourRail()) {
		return lut.Float
	}
	return lut.Level(bits & 3)
}

func levelBits(level lut.Level) byte { return byte(min(level, lut.VSHR)) }

// readLevels unpacks a byte that holds phase A in its top bits.
func readLevels(c *chip.Chip, table chip.TableName, packed byte, s *lut.State) {
	for i := range s.Phases {
		s.Phases[i].Level = readLevel(c, table, packed>>(6-2*i))
	}
}

func packLevels(s lut.State) (packed byte) {
	for i, phase := range s.Phases {
		packed |= levelBits(phase.Level) << (6 - 2*i)
	}
	return packed
}

// trimTables drops the padding at the end of each table, or what all have of it where they share their timing.
func trimTables(c *chip.Chip, r *lut.Range) {
	used := make([]int, len(r.Tables))
	for t, table := range r.Tables {
		for i, s := range table.States {
			if s != lut.EmptyState(c) {
				used[t] = i + 1
			}
		}
	}
	for t := range r.Tables {
		if c.States.SharedTiming {
			used[t] = slices.Max(used)
		}
		if r.Tables[t].States = r.Tables[t].States[:used[t]]; used[t] == 0 {
			r.Tables[t].States = nil
		}
	}
}

func consecutive(first, count int) []int {
	offsets := make([]int, count)
	for i := range offsets {
		offsets[i] = first + i
	}
	return offsets
}
