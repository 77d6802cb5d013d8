package lut

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// ValueKind says what is known of a value.
type ValueKind int

// The kinds. Each survives every conversion, and every edit of something else.
const (
	Known    ValueKind = iota
	OffScale           // a code that the chip's scale lacks: it is sent, but its meaning is unknown
	Unset              // left to the panel: it is never sent, and analysis uses the chip's reset value
)

// Value is the rate, a rail or an option of one range, for code that treats them all alike.
type Value struct {
	Key  chip.Key
	chip *chip.Chip
	r    *Range
}

// Value returns one of the range's values. The key must be one that c has.
func (r *Range) Value(c *chip.Chip, key chip.Key) Value { return Value{key, c, r} }

var quantityKeys = []chip.Key{chip.KeyRate, chip.KeyVGH, chip.KeyVSH, chip.KeyVSL, chip.KeyVSHR, chip.KeyVCOM}

// Values lists the range's rate, its rails and its options.
func (r *Range) Values(c *chip.Chip) []Value {
	keys := slices.DeleteFunc(slices.Clone(quantityKeys), func(key chip.Key) bool { return key == chip.KeyVSHR && !c.HasColourRail() })
	for _, option := range c.Options {
		keys = append(keys, chip.Key(option.Name))
	}
	values := make([]Value, len(keys))
	for i, key := range keys {
		values[i] = r.Value(c, key)
	}
	return values
}

// Kind tells a known value from the others. A value is unset only while it holds its
// reset value, and so does all that its register sends with or after it.
func (v Value) Kind() ValueKind {
	if slices.Contains(v.r.Unset, v.Key) {
		if later := v.sentWithOrAfter(); later != nil && !slices.ContainsFunc(later, Value.given) {
			return Unset
		}
	}
	if !v.field().onScale() {
		return OffScale
	}
	return Known
}

// sentWithOrAfter lists the values that cannot be sent without this one, itself among them.
func (v Value) sentWithOrAfter() (values []Value) {
	own, found := v.chip.Slot(v.Key)
	for _, slot := range v.chip.Slots() {
		if found && slot.Command == own.Command && slot.Byte >= own.Byte {
			values = append(values, v.r.Value(v.chip, slot.Key))
		}
	}
	return values
}

// given is for a value that has a slot.
func (v Value) given() bool {
	slot, _ := v.chip.Slot(v.Key)
	f := v.field()
	code, coded := v.r.Codes[v.Key]
	reset := v.resetCode()
	return !slices.Contains(v.r.Unset, v.Key) || v.r.Options[slot.Rider] != 0 || !f.holds(reset) || !f.onScale() && coded && code != reset
}

func (v Value) resetCode() (code chip.Code) {
	below := 0
	for _, slot := range v.chip.Slots() {
		if slot.Key == v.Key {
			register, _ := v.chip.Register(slot.Command)
			code |= chip.Code(register.Reset[slot.Byte]>>slot.Shift) << below
			below += slot.Bits
		}
	}
	return code & v.field().mask()
}

// Code is what the chip is sent for a valid value, or holds after a reset for an unset one.
func (v Value) Code() chip.Code {
	if v.Kind() == Unset {
		return v.resetCode()
	}
	if code, kept := v.keptCode(); kept {
		return code
	}
	return v.field().code()
}

// keptCode lapses once the value is edited.
func (v Value) keptCode() (code chip.Code, kept bool) {
	code, kept = v.r.Codes[v.Key]
	return code, kept && v.field().holds(code)
}

func (v Value) followsGates() bool { return v.Key == chip.KeyRate && v.chip.LineTimed() }

// LastCode is the highest code that the value's field can hold.
func (v Value) LastCode() chip.Code { return v.field().mask() }

// SetCode gives the value by the low bits of a code, on the scale or off it.
func (v Value) SetCode(code chip.Code) {
	f := v.field()
	f.decode(code)
	v.Give()
	v.forgetCode()
	if code &= f.mask(); !f.onScale() || v.followsGates() && code != f.code() {
		if v.r.Codes == nil {
			v.r.Codes = map[chip.Key]chip.Code{}
		}
		v.r.Codes[v.Key] = code
	}
}

func (v Value) forgetCode() {
	if delete(v.r.Codes, v.Key); len(v.r.Codes) == 0 {
		v.r.Codes = nil
	}
}

// Give makes an unset value a given one, at what it holds.
func (v Value) Give() {
	if v.r.Unset = slices.DeleteFunc(v.r.Unset, func(key chip.Key) bool { return key == v.Key }); len(v.r.Unset) == 0 {
		v.r.Unset = nil
	}
}

// Leave makes the value the panel's own, and with it all that its register sends with or
// after it. It does nothing to a value that has no chip.Slot.
func (v Value) Leave() {
	for _, other := range v.sentWithOrAfter() {
		other.mark()
		if slot, _ := v.chip.Slot(other.Key); slot.Rider != "" {
			v.r.Value(v.chip, chip.Key(slot.Rider)).SetCode(0)
		}
	}
}

// mark puts the value at its reset, and into Unset in the order of the chip's slots.
func (v Value) mark() {
	v.field().decode(v.resetCode())
	v.forgetCode()
	var marks []chip.Key
	for _, slot := range v.chip.Slots() {
		if (slot.Key == v.Key || slices.Contains(v.r.Unset, slot.Key)) && !slices.Contains(marks, slot.Key) {
			marks = append(marks, slot.Key)
		}
	}
	v.r.Unset = marks
}

// Mirror gives the opposite rail the same code, on a chip where one sets both.
func (v Value) Mirror() {
	other, isMain := map[chip.Key]chip.Key{chip.KeyVSH: chip.KeyVSL, chip.KeyVSL: chip.KeyVSH}[v.Key]
	if isMain && v.chip.MirrorsRails() && v.Kind() != Unset {
		v.r.Value(v.chip, other).SetCode(v.Code())
	}
}

// Missing reports a VCOM that the range does not give: it is unset, or the code 0x00
// by which a Solomon chip means none.
func (v Value) Missing() bool {
	kind := v.Kind()
	return v.Key == chip.KeyVCOM && (kind == Unset || kind == OffScale && v.Code() == 0)
}

// InUse reports whether the value acts on the panel in a refresh.
func (v Value) InUse() bool {
	if v.Key == chip.KeyRate {
		return v.r.Frames(v.chip) > 0
	}
	level, isLevel := map[chip.Key]Level{chip.KeyVSH: VSH, chip.KeyVSL: VSL, chip.KeyVSHR: VSHR}[v.Key]
	return !isLevel || slices.ContainsFunc(v.r.Tables, func(t Table) bool { return levelsOf(v.r.Played(v.chip, &t)).has(level) })
}
