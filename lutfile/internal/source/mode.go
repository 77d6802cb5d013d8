package source

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

const cmdRedTable = 0x22 // in mode BWR

// mode settles the mode. Where only the roles of the tables hang on it, a likely one is
// taken with a note; where the layout does, it must be shown or given.
func (d *draft) mode(c *chip.Chip, regs codec.Registers, given chip.Mode) (chip.Mode, error) {
	shown, where := d.shownMode()
	layoutDiffers := d.block && !c.States.SharedTiming
	switch {
	case len(c.Modes()) == 1:
		return cmp.Or(given, c.Modes()[0]), nil
	case given != "":
		if shown != "" && shown != given {
			d.notef("%s selects mode %s, but the set is read in mode %s", where, shown, given)
		}
		return given, nil
	case layoutDiffers && d.stated.mode == "":
		if likely, err := d.layoutMode(c, regs, shown); err != nil {
			return likely, err
		}
		fallthrough
	case shown != "":
		if d.controlBorrowed {
			d.notef("mode %s is taken from %s", shown, where)
		}
		return shown, nil
	}
	if w := d.tables[cmdRedTable]; !d.block && w != nil && w.Array() != nil && syntax.HasWord(w.Array().Name, "r red lutr") {
		d.notef("the file does not show the mode: bwr is taken from the name %s; --mode sets it", w.Array().Name)
		return chip.BWR, nil
	}
	mode := modeOf(d.block && purposeOf(d.hints...) == "partial" || !d.block && d.tables[0x21] != nil)
	d.notef("the file does not show the mode: %s is assumed, which names the tables but changes no byte; --mode sets it", mode)
	return mode, nil
}

func (d *draft) shownMode() (mode chip.Mode, where string) {
	if d.stated.mode != "" {
		return d.stated.mode, "the file"
	}
	w, bit, name := d.settings[cmdPanelSetting], byte(psrModeBW), "the panel setting"
	if d.block {
		w, bit, name = d.control, controlMode2, "the update control"
	}
	b, known := firstByte(w)
	if !known {
		return "", ""
	}
	return modeOf(b&bit != 0), fmt.Sprintf("%s (%s)", name, w)
}

func modeOf(bw bool) chip.Mode {
	if bw {
		return chip.BW
	}
	return chip.BWR
}

// layoutMode picks between the two layouts of the 227-byte block.
func (d *draft) layoutMode(c *chip.Chip, regs codec.Registers, shown chip.Mode) (chip.Mode, error) {
	bw, bwr := liesWell(c, chip.BW, regs), liesWell(c, chip.BWR, regs)
	likely, hint := cmp.Or(shown, chip.BWR), ""
	if bw != bwr {
		likely = modeOf(bw)
		hint = fmt.Sprintf(" (the gaps in the bytes suggest %s)", likely)
	}
	disputed := slices.ContainsFunc(d.others, func(s *sighting) bool {
		return s.control != nil && d.control != nil && (s.control.Data[0].N^d.control.Data[0].N)&controlMode2 != 0
	})
	if shown != "" && likely == shown && (!disputed || bw != bwr) {
		return shown, nil
	}
	return likely, &Question{true, "a block of 227 bytes has two layouts, and the file does not settle which this is" + hint + ": give --mode bw or --mode bwr"}
}

// liesWell reports whether, in this layout, every byte is in a table and no table has a gap.
func liesWell(c *chip.Chip, mode chip.Mode, regs codec.Registers) bool {
	const tablesEnd = 224
	block := make([]byte, tablesEnd)
	copy(block, regs[cmdBlock])
	for _, shape := range c.Tables[mode] {
		ended := false
		for state := range shape.Capacity {
			_, offsets := codec.StateBytes(c, mode, shape.Name, state)
			cells := block[offsets[0]:][:len(offsets)]
			plays := slices.ContainsFunc(cells[1:5], func(b byte) bool { return b != 0 })
			if plays && ended {
				return false
			}
			ended = ended || !plays
			clear(cells)
		}
	}
	return !slices.ContainsFunc(block, func(b byte) bool { return b != 0 })
}
