package chip

import "fmt"

// Field is a named whole number in a register or in the OTP.
type Field struct {
	Name     string
	Doc      string // one line, for a form or a comment
	Min, Max int
	Step     int // values are multiples of it; 0 means 1
	Default  int
	Hex      bool // a bit pattern, which reads best in hexadecimal
}

// Check reports a value that the field cannot hold.
func (f Field) Check(value int) error {
	if value == f.Default {
		return nil
	}
	if value < f.Min || value > f.Max {
		return fmt.Errorf("%d is out of range: use %s to %s", value, f.Format(f.Min), f.Format(f.Max))
	}
	if f.Step > 1 && value%f.Step != 0 {
		below := value - value%f.Step
		return fmt.Errorf("%d is not a multiple of %d: the nearest are %d and %d", value, f.Step, below, below+f.Step)
	}
	return nil
}

// Format writes value as people know it from the datasheet.
func (f Field) Format(value int) string {
	if f.Hex {
		return fmt.Sprintf("0x%02X", value)
	}
	return fmt.Sprint(value)
}

// Setting is a Field that the OTP stores once for the whole panel.
type Setting struct {
	Field
	Offset int // of its first byte in the bank; on Solomon chips, in the display options
	Shift  int // of its lowest bit, below 0 where the low bits are not stored. A field that outgrows one byte takes two, high byte first
}

// Mask covers the bits of the setting in its byte or bytes.
func (s Setting) Mask() int { return s.Stored(s.Max) }

// Stored is a value in its place in those bytes.
func (s Setting) Stored(value int) int { return value << max(s.Shift, 0) >> max(-s.Shift, 0) }

// Value is the reverse of Stored, and ignores the other bits of the bytes.
func (s Setting) Value(stored int) int {
	return stored & s.Mask() >> max(s.Shift, 0) << max(-s.Shift, 0)
}

// Size is the number of bytes that the setting touches.
func (s Setting) Size() int {
	if s.Mask() > 0xFF {
		return 2
	}
	return 1
}

// bitField is a setting of the given width, starting at bit shift.
func bitField(name string, offset, shift, bits, reset int, doc string) Setting {
	return Setting{Field{Name: name, Doc: doc, Max: 1<<bits - 1, Default: reset, Hex: bits > 3}, offset, shift}
}

// pixels is a coordinate of the given width whose bits below step are not stored.
func pixels(name string, offset, bits, step int, doc string) Setting {
	return Setting{Field{Name: name, Doc: doc, Max: 1<<bits - step, Step: step}, offset, 0}
}
