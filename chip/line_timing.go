package chip

import "sync"

// lineTiming gives the frame rate of the older Solomon parts: a frame is the panel's gates
// and the dummy lines of 0x3A, each as long as 0x3B says. A rate's code is 0x3A<<4 | 0x3B.
type lineTiming struct {
	microseconds [16]int // of a line, by its code; 0 where that is not known
	scales       sync.Map
}

const mostDummyLines = 127

// fittedLineTimes are those of SSD1619A, SSD1675A and SSD1675B. No datasheet lists them:
// they are fitted to the 147 settings that those of SSD1619A, SSD1675B and IL3897 give.
var fittedLineTimes = &lineTiming{microseconds: [16]int{2: 16, 19, 22, 26, 30, 36, 42, 50, 58, 68, 88, 118, 158}}

// listedLineTimes are from SSD1607 and SSD1608 (command 0x3B).
var listedLineTimes = &lineTiming{microseconds: [16]int{30, 34, 38, 40, 44, 46, 52, 56, 62, 68, 78, 88, 104, 125, 156, 208}}

// il3895LineTimes has the one code that IL3895 lists, which is not as on SSD1608.
var il3895LineTimes = &lineTiming{microseconds: [16]int{0xB: 78}}

func (t *lineTiming) rates(gates int) Scale[Millihertz] {
	if known, ok := t.scales.Load(gates); ok {
		return known.(Scale[Millihertz])
	}
	scale := Scale[Millihertz]{bits: 11}
	// Of two codes with one rate, the one with fewer dummy lines charges each pixel for longer.
	for dummy := 0; gates > 0 && dummy <= mostDummyLines; dummy++ {
		for line, length := range t.microseconds {
			if frame := (gates + dummy) * length; frame > 0 {
				scale.steps = append(scale.steps, step[Millihertz]{Code(dummy<<4 | line), Millihertz((1e9 + frame/2) / frame)})
			}
		}
	}
	t.scales.Store(gates, scale)
	return scale
}

// timeByLines makes c's rate follow from registers 0x01, 0x3A and 0x3B.
func (c *Chip) timeByLines(t *lineTiming, dummy, line byte) {
	gates := Register{0x01, "gates", 3, []byte{byte(c.MaxHeight - 1), byte((c.MaxHeight - 1) >> 8), 0}}
	c.Places.Gates = []Place{{0x01, 0, 0}, {0x01, 1, 0}}
	c.Registers = append(c.Registers, gates, Register{0x3A, "dummy lines", 1, []byte{dummy}}, Register{0x3B, "line time", 1, []byte{line}})
	c.slots = append([]Slot{{Key: KeyRate, Command: 0x3B, Bits: 4}, {Key: KeyRate, Command: 0x3A, Bits: 7}}, c.slots...)
	c.lines = t
}

// LineTimed reports whether the frame rate follows from the panel's gate count. Rates is
// then empty: use RatesFor.
func (c *Chip) LineTimed() bool { return c.lines != nil }

// RatesFor returns the frame rates with a number of gates, to the millihertz. Where the
// chip is LineTimed, no code has a rate until that number is known.
func (c *Chip) RatesFor(gates int) Scale[Millihertz] {
	if c.lines == nil {
		return c.Rates
	}
	return c.lines.rates(gates)
}
