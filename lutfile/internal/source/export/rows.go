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
	if c.LineTimed() && reg.Command == c.Places.Gates[0].Command {
		return fmt.Sprintf("%d gates, on which the frame rate depends", r.Gates)
	}
	return cmp.Or(strings.Join(parts, ", "), reg.Name)
}

// statePieces maps offsets in a table register to what starts there.
func statePieces(c *chip.Chip, r *lut.Range, reg chip.Register) map[int]piece {
	pieces := map[int]piece{}
	for t, shape := range c.Tables[r.Mode] {
		for i := range shape.Capacity {
			if command, offsets := codec.StateBytes(c, r.Mode, shape.Name, i); command != reg.Command {
				break
			} else if !c.States.SharedTiming {
				pieces[offsets[0]] = piece{len(offsets), fmt.Sprintf("%s %d: %s", shape.Name, i, describeState(r.Tables[t].States, i, true))}
			} else {
				sharedPieces(pieces, c, r, t, i, offsets)
			}
		}
	}
	mark := func(places []chip.Place, meaning string) {
		if places != nil && places[0].Command == reg.Command {
			pieces[places[0].Byte] = piece{places[len(places)-1].Byte - places[0].Byte + 1, meaning}
		}
	}
	rates := words.Texts(r.Tables[0].States, func(s lut.State) string { return r.RateOf(s).String() })
	mark(c.Places.Rates, "frame rate "+cmp.Or(strings.Join(slices.Compact(rates), ", "), r.Rate.String()))
	mark(c.Places.XON, "XON")
	mark(c.Places.VCOMHigh, "high VCOM")
	return pieces
}

// sharedPieces adds one state of a block whose tables share their timing. Its levels come
// first: in a line for each table, or where a byte has those of all tables, for each state.
func sharedPieces(pieces map[int]piece, c *chip.Chip, r *lut.Range, t, state int, offsets []int) {
	split := 1
	for split < len(offsets) && offsets[split] == offsets[0]+split {
		split++
	}
	pieces[offsets[split]] = piece{len(offsets) - split, fmt.Sprintf("state %d: %s", state, describeState(r.Tables[0].States, state, false))}
	table := &r.Tables[t]
	switch {
	case split > 1:
		pieces[offsets[0]] = piece{split, fmt.Sprintf("state %d: levels of ww, wb, bw and bb, a byte a phase", state)}
	case state == 0:
		var levels words.List
		for i, s := range table.States {
			p := s.Phases
			levels.AddIf(p != s.Timing().Phases, "%d: %v %v %v %v", i, p[0].Level, p[1].Level, p[2].Level, p[3].Level)
		}
		meaning := fmt.Sprintf("%s levels, state %s", table.Name, strings.Join(levels, " | "))
		if levels == nil {
			meaning = fmt.Sprintf("%s levels: all gnd", table.Name)
		}
		pieces[offsets[0]] = piece{c.Tables[r.Mode][t].Capacity, meaning}
	}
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
