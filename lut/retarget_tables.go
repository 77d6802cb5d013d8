package lut

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// standIns lists, for a table that the source lacks, the one that ends on its colour.
// Other chips take both RAM bits set as red.
var standIns = map[chip.TableName]chip.TableName{
	chip.TableRed2: chip.TableRed, chip.TableWhite: chip.TableBW, chip.TableBlack: chip.TableWB,
	chip.TableWW: chip.TableWhite, chip.TableBW: chip.TableWhite, chip.TableWB: chip.TableBlack, chip.TableBB: chip.TableBlack,
}

// tables returns the states that play, in the target's tables and with its levels.
func (m *mover) tables(at Place, source *Range) Range {
	mode := source.Mode
	if m.to.Tables[mode] == nil {
		mode = chip.BW
	}
	r := NewRange(m.to, mode)
	r.Name, r.Rate = source.Name, source.Rate
	if r.CheckInks(m.to, source.Inks) == nil {
		r.Inks = source.Inks
	}
	r.VGH, r.VSH, r.VSL, r.VCOM = source.VGH, source.VSH, source.VSL, source.VCOM
	if m.to.HasColourRail() {
		r.VSHR = source.VSHR
	}
	played := func(name chip.TableName) []State { return slices.Clone(source.Played(m.from, source.Table(name))) }
	var taken []chip.TableName
	for t := range r.Tables {
		name := r.Tables[t].Name
		if source.Table(name) == nil {
			name = standIns[name]
		}
		if r.Tables[t].States = played(name); framesOf(r.Tables[t].States) < framesOf(source.Table(name).States) {
			m.notef("states that %s does not play are left out", m.from)
		}
		if own := r.Tables[t].Name; (own == chip.TableWW || own == chip.TableBB) && source.restsUnchanged(m.from) {
			m.notef("%s is taken to leave unchanged pixels alone, as its tables cancel only each other, so ww and bb rest", m.from)
			for i, s := range r.Tables[t].States {
				r.Tables[t].States[i] = s.Timing()
			}
		}
		m.levels(at.InTable(name), &r.Tables[t])
		taken = append(taken, name)
	}
	for _, table := range source.Tables {
		if !slices.Contains(taken, table.Name) {
			m.leftOut(at.InTable(table.Name), played)
		}
	}
	return r
}

// restsUnchanged reports a partial update of UC8175: its two tables cancel only each
// other, so the chip must be set to leave unchanged pixels alone.
func (r *Range) restsUnchanged(c *chip.Chip) bool {
	return r.Mode == chip.BW && r.Table(chip.TableWW) == nil && r.Balance(c).Verdict == PerRoundTrip
}

// leftOut tells what becomes of the pixels of a table that the target lacks.
func (m *mover) leftOut(at Place, played func(chip.TableName) []State) {
	name := at.Table
	instead := map[chip.TableName]chip.TableName{chip.TableWW: chip.TableBW, chip.TableBB: chip.TableWB, chip.TableRed2: chip.TableRed, chip.TableRed: chip.TableBlack}[name]
	if name == chip.TableRed2 && m.to.Tables[chip.BWR] == nil {
		instead = chip.TableWhite
	}
	switch {
	case slices.Equal(played(name), played(instead)):
	case !levelsOf(played(name)).drives() && isRed(name):
		m.notef("the idle table %s is left out, as %s has none", name, m.to)
	case instead == chip.TableRed:
		m.deviatef(at, "%s has no such table: pixels with both RAM bits set get the red table", m.to)
	default:
		m.deviatef(at, "%s has no such table: where its pixels are driven, they get what was table %s", m.to, instead)
	}
}

// levels rests the phases whose level the target's table lacks.
func (m *mover) levels(at Place, table *Table) {
	has, used := LevelsOn(m.to, table.Name), levelsOf(table.States)
	for level := range Float + 1 {
		if used.has(level) && !slices.Contains(has, level) {
			m.deviatef(at, "%s has no level %v in this table: those phases rest", m.to, level)
		}
	}
	for i := range table.States {
		for n := range table.States[i].Phases {
			if phase := &table.States[i].Phases[n]; !slices.Contains(has, phase.Level) {
				phase.Level = Ground
			}
		}
	}
}
