package export

import "strings"

// Rust writes a module that needs no std.
func (w *Waveform) Rust() []byte {
	p, upper := &page{}, strings.ToUpper
	p.comments("//", w.header...)
	p.linef("")
	for _, c := range constants {
		kind := "i16"
		if strings.HasPrefix(c.name, "mode") {
			kind = "u8"
		}
		p.linef("pub const %s: %s = %d;", upper(c.name), kind, c.value)
	}
	p.linef(`
/// The waveform for the temperatures above < t <= up_to, in sixteenths of a degree Celsius.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub above: i16,
    pub up_to: i16,
    pub mode: u8,
    pub commands: &'static [(u8, &'static [u8])],
}`)
	for _, s := range w.ranges {
		p.linef("\n// %s", s.title)
		for _, r := range s.registers {
			p.linef("#[rustfmt::skip]\npub const %s: [u8; %d] = [", upper(s.label+"_"+r.label), r.Size)
			p.rows("    ", "// %s", r.rows)
			p.linef("];")
		}
	}
	p.linef("\npub static RANGES: &[Range] = &[")
	for _, s := range w.ranges {
		above, upTo, mode := s.bounds(upper)
		p.linef("    Range {\n        above: %s,\n        up_to: %s,\n        mode: %s,\n        commands: &[", above, upTo, mode)
		for _, r := range s.registers {
			p.linef("            (0x%02X, &%s),", r.Command, upper(s.label+"_"+r.label))
		}
		p.linef("        ],\n    },")
	}
	params, find := "", "find(|r| "
	if w.byMode() {
		params, find = ", mode: u8", "rfind(|r| r.mode == mode && "
	}
	p.linef(`];

/// Returns %s.
pub fn for_temperature(celsius: i8%s) -> Option<&'static Range> {
    let t = i16::from(celsius) * DEGREE;
    RANGES.iter().%sr.above < t && t <= r.up_to)
}`, w.lookupRule(), params, find)
	return []byte(p.String())
}
