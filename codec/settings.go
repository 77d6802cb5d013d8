package codec

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

func readSettings(c *chip.Chip, data []byte) (values lut.Values) {
	for _, s := range c.OTP.Layout.Settings {
		word := 0
		for _, b := range data[s.Offset:][:s.Size()] {
			word = word<<8 | int(b)
		}
		values.Set(s.Field, s.Value(word))
	}
	return values
}

// writeSettings leaves the unused bits of the bytes that it writes at 0.
func writeSettings(c *chip.Chip, values lut.Values, data []byte) {
	for _, s := range c.OTP.Layout.Settings {
		clear(data[s.Offset:][:s.Size()])
	}
	for _, s := range c.OTP.Layout.Settings {
		word := s.Stored(values.Get(s.Field))
		for i := range s.Size() {
			data[s.Offset+i] |= byte(word >> (8 * (s.Size() - 1 - i)))
		}
	}
}
