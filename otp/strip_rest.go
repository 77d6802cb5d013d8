package otp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// pass is one refresh of a patch.
type pass struct {
	waveform lut.Range
	slots    map[chip.TableName]chip.TableName // where the candidate's tables play, of those that do
	resting  chip.TableName                    // the table of every other pixel
}

// canRest refuses what reaches all pixels, whatever their table.
func canRest(c *chip.Chip, r *lut.Range) error {
	if r.Options[chip.OptionXONStates] != 0 {
		return errors.New("it switches all gates on, which drives the rest of the panel too: clear " + chip.OptionXONStates + ", or try one waveform at a time")
	}
	for i, s := range r.Played(c, r.Table(chip.TableVCOM)) {
		switch {
		case s.XON != lut.NoPairs:
			return fmt.Errorf("state %d switches all gates on, which drives the rest of the panel too: clear its XON, or try one waveform at a time", i)
		case swings(s) && (s.VCOMHigh || r.Options[chip.OptionVCOMHV] == 1):
			return fmt.Errorf("in state %d VCOM swings to the gate rails, where no pixel can follow it and rest: try one waveform at a time", i)
		}
	}
	return nil
}

func swings(s lut.State) bool {
	for n, p := range s.Phases {
		if p.Frames*s.Runs(n) > 0 && (p.Level == lut.VSH || p.Level == lut.VSL) {
			return true
		}
	}
	return false
}

// firstTwins maps each pixel table to the first that plays the same.
func firstTwins(c *chip.Chip, r *lut.Range) map[chip.TableName]chip.TableName {
	twins, tables := map[chip.TableName]chip.TableName{}, r.Tables[1:]
	for _, t := range tables {
		first := slices.IndexFunc(tables, func(other lut.Table) bool { return slices.Equal(r.Played(c, &other), r.Played(c, &t)) })
		twins[t.Name] = tables[first].Name
	}
	return twins
}

// nextPass plays as many of the waiting tables as it can.
func nextPass(c *chip.Chip, r *lut.Range, waiting []chip.TableName) (pass, error) {
	p := pass{waveform: r.Clone(), slots: map[chip.TableName]chip.TableName{}}
	if dialectOf(c).twoRails { // the chip keeps the old picture, so only the new one may count
		states := r.Table(waiting[0]).States
		p.waveform.Table(chip.TableWW).States, p.waveform.Table(chip.TableBW).States = states, states
		p.waveform.Table(chip.TableWB).States, p.waveform.Table(chip.TableBB).States = grounded(states), grounded(states)
		p.slots[waiting[0]], p.resting = chip.TableWW, chip.TableBB
		return p, nil
	}
	for _, needed := range []bool{false, true} { // a table that is not needed gives way first
		for _, t := range r.Tables[1:] {
			states, fits := resting(c, r, t)
			if !fits || slices.Contains(waiting, t.Name) != needed || needed && len(waiting) == 1 {
				continue
			}
			p.waveform.Table(t.Name).States, p.resting = states, t.Name
			for _, name := range waiting {
				p.slots[name] = name
			}
			delete(p.slots, t.Name)
			return p, nil
		}
	}
	return p, errors.New("VCOM swings in more states than a second table holds, so no pixel can follow it and rest: try one waveform at a time")
}

// resting returns states for a table that put no field across a pixel: they follow VCOM
// where that swings, if the table has room.
func resting(c *chip.Chip, r *lut.Range, t lut.Table) (states []lut.State, fits bool) {
	vcom := r.Played(c, r.Table(chip.TableVCOM))
	if !slices.ContainsFunc(vcom, swings) {
		return grounded(t.States), true
	}
	if c.States.SharedTiming { // also in the states that do not play
		vcom = r.Table(chip.TableVCOM).States
	}
	t.States = grounded(vcom)
	for i, s := range vcom {
		for n, p := range s.Phases {
			if p.Level != lut.Float {
				t.States[i].Phases[n].Level = p.Level
			}
		}
	}
	played := r.Played(c, &t)
	if c.States.SharedTiming {
		return t.States, true
	}
	return played, !slices.ContainsFunc(vcom[len(played):], swings)
}

// grounded is a copy of states with their timing alone.
func grounded(states []lut.State) []lut.State {
	states = slices.Clone(states)
	for i, s := range states {
		states[i] = s.Timing()
	}
	return states
}
