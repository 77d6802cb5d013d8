package export

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// row is one line of an array.
type row struct {
	data    []byte
	meaning string
}

// piece is a run of a register's bytes that has one meaning.
type piece struct {
	size    int
	meaning string
}

// rowsOf cuts a register into lines: one for each state, and the rest by its meaning.
func rowsOf(c *chip.Chip, r *lut.Range, reg chip.Register, data []byte) (rows []row) {
	if reg.Reset != nil {
		return []row{{data, describeSetting(c, r, reg)}}
	}
	pieces := statePieces(c, r, reg)
	for at := 0; at < len(data); {
		p, is := pieces[at]
		if !is {
			for p.size = 1; at+p.size < len(data) && p.size < 7 && (p.size < 6 || c.Format != chip.SixByteStates) && pieces[at+p.size].size == 0; {
				p.size++
			}
			p.meaning = "not used in this mode"
		}
		rows, at = append(rows, row{data[at:][:p.size], p.meaning}), at+p.size
	}
	return rows
}

var valueLabels = map[chip.Key]string{
	chip.KeyRate: "frame rate", chip.KeyVGH: "VGH", chip.KeyVSH: "VSH", chip.KeyVSL: "VSL", chip.KeyVSHR: "VSHR", chip.KeyVCOM: "VCOM",
}

// describeSetting names the values in the bytes that are sent of a register.
func describeSetting(c *chip.Chip, r *lut.Range, reg chip.Register) string {
	var parts []string
	for offset := range reg.Size {
		for _, slot := range c.Slots() {
			if label, named := valueLabels[slot.Key]; named && slot.Command == reg.Command && slot.Byte == offset {
				parts = append(parts, fmt.Sprint(label, " ", r.Value(c, slot.Key)))
			}
		}
	}
	return cmp.Or(strings.Join(parts, ", "), reg.Name)
}

// statePieces maps offsets in a table register to what starts there.
func statePieces(c *chip.Chip, r *lut.Range, reg chip.Register) map[int]piece {
	if c.States.SharedTiming {
		return sharedPieces(c, r)
	}
	pieces := map[int]piece{}
	for t, shape := range c.Tables[r.Mode] {
		for i := range shape.Capacity {
			if command, offsets := codec.StateBytes(c, r.Mode, shape.Name, i); command == reg.Command {
				pieces[offsets[0]] = piece{len(offsets), fmt.Sprintf("%s %d: %s", shape.Name, i, describeState(r.Tables[t].States, i, true))}
			}
		}
	}
	if c.Format != chip.SixByteStates {
		pieces[reg.Size-3] = piece{3, fmt.Sprintf("frame rate %v, XON", r.Rate)}
	} else if reg.Size%6 == 2 {
		pieces[reg.Size-2] = piece{2, "ST_XON, ST_CHV"}
	}
	return pieces
}

// sharedPieces follows the 153-byte block: a line of levels for each table, then a
// line of timing for each state, the rates and the XON bits (SSD1680 6.7).
func sharedPieces(c *chip.Chip, r *lut.Range) map[int]piece {
	const timingSize = 7
	pieces := map[int]piece{}
	shapes := c.Tables[r.Mode]
	states, longest := shapes[0].Capacity, r.Tables[0].States
	for t, shape := range shapes {
		var levels words.List
		for i, s := range r.Tables[t].States {
			p := s.Phases
			levels.AddIf(p != s.Timing().Phases, "%d: %v %v %v %v", i, p[0].Level, p[1].Level, p[2].Level, p[3].Level)
		}
		meaning := fmt.Sprintf("%s levels, state %s", shape.Name, strings.Join(levels, " | "))
		if levels == nil {
			meaning = fmt.Sprintf("%s levels: all gnd", shape.Name)
		}
		pieces[shape.Index*states] = piece{states, meaning}
	}
	timings := len(shapes) * states
	for i := range states {
		pieces[timings+i*timingSize] = piece{timingSize, fmt.Sprintf("state %d: %s", i, describeState(longest, i, false))}
	}
	rates := words.Texts(longest[:min(len(longest), states)], func(s lut.State) string { return r.RateOf(s).String() })
	if rates == nil {
		rates = []string{r.Rate.String()}
	}
	pieces[timings+states*timingSize] = piece{states / 2, "frame rate " + strings.Join(slices.Compact(rates), ", ")}
	pieces[timings+states*timingSize+states/2] = piece{states / 4, "XON"}
	return pieces
}

// describeState writes a state such as "2 x (vsh 10, vsl 10)", in frames.
func describeState(states []lut.State, i int, withLevels bool) string {
	if i >= len(states) || states[i].Frames() == 0 {
		return "empty"
	}
	s := states[i]
	var parts []string
	for pair, repeat := range []int{s.RepeatAB, s.RepeatCD} {
		var phases []string
		for _, phase := range s.Phases[2*pair:][:2] {
			switch {
			case phase.Frames == 0 || repeat == 0:
			case withLevels:
				phases = append(phases, fmt.Sprint(phase.Level, " ", phase.Frames))
			default:
				phases = append(phases, fmt.Sprint(phase.Frames))
			}
		}
		if phases != nil {
			parts = append(parts, repeated(repeat, phases))
		}
	}
	return repeated(s.Repeat, parts) + " frames"
}

func repeated(count int, parts []string) string {
	if count == 1 {
		return strings.Join(parts, ", ")
	}
	return fmt.Sprintf("%d x (%s)", count, strings.Join(parts, ", "))
}
