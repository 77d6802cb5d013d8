package export

import "strings"

// C writes a header that is both C99 and C++.
func (w *Waveform) C() []byte {
	p, n := &page{}, w.name
	upper := func(name string) string { return strings.ToUpper(n + "_" + name) }
	p.linef("/* %s", w.header[0])
	p.comments(" *", w.header[1:]...)
	p.linef(" */\n#ifndef %[1]s\n#define %[1]s\n\n#include <stddef.h>\n#include <stdint.h>\n", upper("waveform_h"))
	for _, c := range constants {
		p.linef("#define %s (%d)", upper(c.name), c.value)
	}
	p.linef(`
typedef struct {
    uint8_t command;
    const uint8_t *data;
    uint8_t size;
} %[1]s_command_t;

typedef struct {
    int16_t above, up_to; /* in sixteenths of a degree Celsius */
    uint8_t mode;
    const %[1]s_command_t *commands;
    uint8_t count;
} %[1]s_range_t;`, n)
	for _, s := range w.ranges {
		p.linef("\n/* %s */", s.title)
		for _, r := range s.registers {
			p.linef("static const uint8_t %s_%s_%s[%d] = {", n, s.label, r.label, r.Size)
			p.rows("    ", "/* %s */", r.rows)
			p.linef("};")
		}
		p.linef("static const %[1]s_command_t %[1]s_%s[] = {", n, s.label)
		for _, r := range s.registers {
			p.linef("    {0x%02X, %s_%s_%s, %d},", r.Command, n, s.label, r.label, r.Size)
		}
		p.linef("};")
	}
	p.linef("\n#define %s %d\n\nstatic const %[3]s_range_t %[3]s_ranges[%[1]s] = {", upper("range_count"), len(w.ranges), n)
	for _, s := range w.ranges {
		above, upTo, mode := s.bounds(upper)
		p.linef("    {%s, %s, %s, %s_%s, %d},", above, upTo, mode, n, s.label, len(s.registers))
	}
	params, loop, test := "", "int i = 0; i < "+upper("range_count")+"; i++", ""
	if w.byMode() {
		params, loop, test = ", uint8_t mode", "int i = "+upper("range_count")+" - 1; i >= 0; i--", "range->mode == mode && "
	}
	p.linef(`};

/* Returns %[2]s, or NULL. */
static inline const %[1]s_range_t *%[1]s_for_temperature(int8_t celsius%[3]s)
{
    int t = celsius * %[6]s;
    for (%[4]s) {
        const %[1]s_range_t *range = &%[1]s_ranges[i];
        if (%[5]srange->above < t && t <= range->up_to) {
            return range;
        }
    }
    return NULL;
}

#endif`, n, w.lookupRule(), params, loop, test, upper("degree"))
	return []byte(p.String())
}
