package otp

import "github.com/lutstudio/lutstudio/chip"

// dialect is how a Solomon chip's commands part from those of SSD1680A and SSD1683.
type dialect struct {
	startUp  bool // 0x74 and 0x7E must follow a reset
	glitches bool // it asks for 0x2B where VCOM swings
	noSensor bool // of its own
	noCRC    bool
	oneMode  bool // bit 3 of 0x22 is not listed, or is no display mode
	// twoRails chips keep the old picture themselves, cannot tie the border to VCOM, list
	// no way to load a slot without showing it, and cannot be read over SPI.
	twoRails bool
}

// formatDialects serve every chip of a format, but for those in chipDialects. Both
// follow the datasheets' command tables.
var (
	formatDialects = map[chip.Format]dialect{
		chip.SharedTimingBlock: {glitches: true},
		chip.FiveTableBlock:    {glitches: true},
		chip.PhaseBlock:        {twoRails: true, noSensor: true, oneMode: true},
		chip.PhasePairBlock:    {twoRails: true, noSensor: true, oneMode: true},
	}
	chipDialects = map[string]dialect{
		"ssd1619a": {startUp: true},
		"ssd1675a": {startUp: true, noSensor: true, noCRC: true, oneMode: true},
	}
)

func dialectOf(c *chip.Chip) dialect {
	if d, found := chipDialects[c.ID]; found {
		return d
	}
	return formatDialects[c.Format]
}

// HasSensor reports whether a chip can tell its temperature.
func HasSensor(c *chip.Chip) bool { return !dialectOf(c).noSensor }

// xAddress is a byte's number, or where six bits cannot hold that, a pixel's (SSD1677).
func xAddress(c *chip.Chip, pixel int) []byte {
	if c.MaxWidth > 8<<6 {
		return []byte{byte(pixel), byte(pixel >> 8)}
	}
	return []byte{byte(pixel / 8)}
}

// yAddress has as many bytes as the chip's gate count.
func yAddress(c *chip.Chip, row int) []byte {
	if len(c.Places.Gates) == 1 {
		return []byte{byte(row)}
	}
	return []byte{byte(row), byte(row >> 8)}
}
