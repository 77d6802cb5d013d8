package export

import "strings"

// Python writes a module that imports nothing, so that MicroPython takes it too.
func (w *Waveform) Python() []byte {
	p, upper := &page{}, strings.ToUpper
	p.comments("#", w.header...)
	p.linef("")
	for _, c := range constants {
		p.linef("%s = %d", upper(c.name), c.value)
	}
	for _, s := range w.ranges {
		p.linef("\n# %s", s.title)
		for _, r := range s.registers {
			p.linef("%s = bytes([", upper(s.label+"_"+r.label))
			p.rows("    ", " # %s", r.rows)
			p.linef("])")
		}
		p.linef("%s = (", upper(s.label))
		for _, r := range s.registers {
			p.linef("    (0x%02X, %s),", r.Command, upper(s.label+"_"+r.label))
		}
		p.linef(")")
	}
	p.linef("\n# Above, up to (in sixteenths of a degree Celsius), mode, commands.\nRANGES = (")
	for _, s := range w.ranges {
		above, upTo, mode := s.bounds(upper)
		p.linef("    (%s, %s, %s, %s),", above, upTo, mode, upper(s.label))
	}
	params, loop, test := "", "_, commands in RANGES", ""
	if w.byMode() {
		params, loop, test = ", mode", "its_mode, commands in reversed(RANGES)", "its_mode == mode and "
	}
	p.linef(`)


def for_temperature(celsius%s):
    """Return the (command, data) pairs of one range, or None.

    It is %s.
    """
    for above, up_to, %s:
        if %sabove < celsius * DEGREE <= up_to:
            return commands
    return None`, params, w.lookupRule(), loop, test)
	return []byte(p.String())
}
