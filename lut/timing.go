package lut

import (
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// stateCountOptions names the options that cut a table short in mode BWR.
var stateCountOptions = map[chip.TableName]string{chip.TableVCOM: chip.OptionVCOMStates, chip.TableRed: chip.OptionRedStates}

// Played returns the states of a table that the chip runs: always its first ones.
func (r *Range) Played(c *chip.Chip, t *Table) []State {
	shape, _ := c.Table(r.Mode, t.Name)
	count := min(len(t.States), max(shape.Plays-r.Options[chip.OptionFewerStates], 0))
	if limit := r.Options[stateCountOptions[t.Name]]; limit > 0 && r.Mode == chip.BWR {
		count = min(count, limit)
	}
	states := t.States[:count]
	if c.States.Empty == chip.EmptyEnds {
		if end := slices.IndexFunc(states, func(s State) bool { return s.Frames() == 0 || s.stops(c) }); end >= 0 {
			return states[:end]
		}
	}
	return states
}

// stops reports a state at which the chip ends a refresh.
func (s *State) stops(c *chip.Chip) bool {
	return c.States.FloatStops && !slices.ContainsFunc(s.Phases[:], func(p Phase) bool { return p.Level != Float })
}

// numberingOption names an option in use that picks states by their number, so that none may move.
func (r *Range) numberingOption() string {
	for _, name := range []string{chip.OptionXONStates, chip.OptionBWOnly} {
		if r.Options[name] != 0 {
			return name
		}
	}
	return ""
}

// RateOf is the frame rate at which a state runs.
func (r *Range) RateOf(s State) chip.Millihertz {
	if s.Rate != 0 {
		return s.Rate
	}
	return r.Rate
}

// TableFrames is the length of one table with its repeats expanded.
func (r *Range) TableFrames(c *chip.Chip, t *Table) int { return framesOf(r.Played(c, t)) }

// Frames is the length of the longest table.
func (r *Range) Frames(c *chip.Chip) int {
	frames := 0
	for i := range r.Tables {
		frames = max(frames, r.TableFrames(c, &r.Tables[i]))
	}
	return frames
}

// TableDuration is the nominal time of one table. It is not known when a state
// that takes time has an undefined rate.
func (r *Range) TableDuration(c *chip.Chip, t *Table) (d time.Duration, known bool) {
	for _, s := range r.Played(c, t) {
		if s.Frames() == 0 {
			continue
		}
		rate := r.RateOf(s)
		if !rate.Defined() {
			return 0, false
		}
		d += FrameTime(s.Frames(), rate)
	}
	return d, true
}

// Duration is the nominal time of the longest table, without power ramps and
// the chip's closing frames.
func (r *Range) Duration(c *chip.Chip) (d time.Duration, known bool) {
	for i := range r.Tables {
		table, known := r.TableDuration(c, &r.Tables[i])
		if !known {
			return 0, false
		}
		d = max(d, table)
	}
	return d, true
}

// FrameTime is how long frames take at a defined rate, to the nanosecond.
func FrameTime(frames int, rate chip.Millihertz) time.Duration {
	// Whole seconds first: the longest legal table would overflow in nanoseconds.
	scaled, per := int64(frames)*int64(chip.Hertz), int64(rate)
	return time.Duration(scaled/per)*time.Second + time.Duration((scaled%per*int64(time.Second)+per/2)/per)
}
