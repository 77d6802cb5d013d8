package lut

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// Range is the waveform for the temperatures Above < t ≤ UpTo.
type Range struct {
	Name        string           // optional; no chip stores it
	Above, UpTo chip.Temperature // chip.OpenBottom and chip.OpenTop leave an end open
	Mode        chip.Mode
	Inks        Inks // empty leaves them to InksOn
	Rate        chip.Millihertz
	Gates       int // of the panel, where the chip is LineTimed; 0 is not known

	VGH, VSH, VSL, VSHR, VCOM chip.Millivolts

	// Unset marks the values that are left to the panel, whose fields hold the chip's reset
	// values. A mark lapses once its field is edited, so ask Value.Kind rather than this.
	Unset []chip.Key
	// Codes holds the code of a rate or rail that is undefined, and of a line-timed rate
	// that is not sent by its usual one: with other Gates, the two would differ.
	Codes map[chip.Key]chip.Code

	Options Values  // named by the chip's Options
	Backup  int     // JD79686: the spare block that serves this range, 1 or 2; 0 is its own block
	Tables  []Table // one for each of the chip's tables in this mode, in the chip's order
	Residue Residue
}

// NewRange returns a range for every temperature, with empty tables at 50 Hz.
// Its voltages are zero, which no chip holds: set them before use. Where the chip is
// LineTimed, so are its Gates, and its rate is undefined.
func NewRange(c *chip.Chip, mode chip.Mode) Range {
	r := Range{Above: chip.OpenBottom, UpTo: chip.OpenTop, Mode: mode, Rate: 50 * chip.Hertz}
	if c.LineTimed() {
		r.Rate = chip.UndefinedRate
	}
	for _, shape := range c.Tables[mode] {
		r.Tables = append(r.Tables, Table{Name: shape.Name})
	}
	return r
}

// Clone returns a copy that shares nothing that can be edited.
func (r *Range) Clone() Range {
	clone := *r
	clone.Unset, clone.Codes = slices.Clone(r.Unset), maps.Clone(r.Codes)
	clone.Options = maps.Clone(r.Options)
	clone.Residue = slices.Clone(r.Residue)
	clone.Tables = slices.Clone(r.Tables)
	for i := range clone.Tables {
		clone.Tables[i].States = slices.Clone(r.Tables[i].States)
	}
	return clone
}

// Table finds a table by name, or returns nil.
func (r *Range) Table(name chip.TableName) *Table {
	if t := r.index(name); t != None {
		return &r.Tables[t]
	}
	return nil
}

// longest is the table with the most states, which has the rate of each.
func (r *Range) longest() Table {
	return slices.MaxFunc(r.Tables, func(a, b Table) int { return len(a.States) - len(b.States) })
}

func (r *Range) index(name chip.TableName) int {
	for t := range r.Tables {
		if r.Tables[t].Name == name {
			return t
		}
	}
	return None
}

// Holds reports whether t lies within the range's bounds.
func (r *Range) Holds(t chip.Temperature) bool { return r.Above < t && t <= r.UpTo }

// Bounds describes the temperatures of the range, such as "10 < t ≤ 20 °C".
func (r *Range) Bounds() string {
	switch {
	case r.Above.Open() && r.UpTo.Open():
		return "any temperature"
	case r.Above.Open():
		return fmt.Sprintf("t ≤ %v", r.UpTo)
	case r.UpTo.Open():
		return fmt.Sprintf("t > %v", r.Above)
	}
	return fmt.Sprintf("%s < t ≤ %v", r.Above.Number(), r.UpTo)
}

// Rail is one of a range's voltages, with what the chip can make of it.
type Rail struct {
	Name    string // "vgh", "vsh", "vsl", "vshr" or "vcom"
	Voltage *chip.Millivolts
	Scale   chip.Scale[chip.Millivolts]
}

// Key is the rail's name among the range's values.
func (r Rail) Key() chip.Key { return chip.Key(r.Name + "_v") }

// Rails lists the range's voltages, for code that treats them all alike.
func (r *Range) Rails(c *chip.Chip) []Rail {
	rails := []Rail{
		{"vgh", &r.VGH, c.VGH}, {"vsh", &r.VSH, c.VSH}, {"vsl", &r.VSL, c.VSL},
		{"vshr", &r.VSHR, c.VSHR}, {"vcom", &r.VCOM, c.VCOM},
	}
	if !c.HasColourRail() {
		return slices.Delete(rails, 3, 4)
	}
	return rails
}

// Voltage is what a level drives: against ground in a pixel table, and on top of
// the DC level in the VCOM table. A floating output drives nothing. The result
// is undefined where the rail is.
func (r *Range) Voltage(level Level) chip.Millivolts {
	switch level {
	case VSH:
		return r.VSH
	case VSL:
		return r.VSL
	case VSHR:
		return r.VSHR
	default:
		return 0
	}
}
