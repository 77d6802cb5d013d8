package export

import "strings"

func camel(name string) string {
	parts := strings.Split(name, "_")
	for i, part := range parts {
		if i > 0 && len(part) <= 3 && part != "top" || part == "vcom" {
			parts[i] = strings.ToUpper(part)
		} else {
			parts[i] = strings.ToUpper(part[:1]) + part[1:]
		}
	}
	return strings.Join(parts, "")
}

// Go writes package waveform, laid out as gofmt would. Its name is fixed, as a file's may be a keyword.
func (w *Waveform) Go() []byte {
	p := &page{}
	p.comments("//", w.header...)
	p.linef("\n// Package waveform holds e-paper waveforms for %s.\npackage waveform\n\n// Bounds and modes.\nconst (", w.chip.Name)
	for _, c := range constants {
		p.linef("\t%-10s = %d", camel(c.name), c.value)
	}
	p.linef(`)

// Command is a register with its data.
type Command struct {
	Code byte
	Data []byte
}

// Range is the waveform for Above < t <= UpTo, in sixteenths of a degree Celsius.
type Range struct {
	Above, UpTo int16
	Mode        uint8
	Commands    []Command
}`)
	for _, s := range w.ranges {
		p.linef("\n// %s\nvar (", s.title)
		for _, r := range s.registers {
			p.linef("\t%s = [%d]byte{", s.label+camel("x_" + r.label)[1:], r.Size)
			p.alignedRows(r.rows)
			p.linef("\t}")
		}
		p.linef(")")
	}
	p.linef("\n// Ranges lists the waveforms.\nvar Ranges = []Range{")
	for _, s := range w.ranges {
		above, upTo, mode := s.bounds(camel)
		p.linef("\t{Above: %s, UpTo: %s, Mode: %s, Commands: []Command{", above, upTo, mode)
		for _, r := range s.registers {
			p.linef("\t\t{0x%02X, %s[:]},", r.Command, s.label+camel("x_" + r.label)[1:])
		}
		p.linef("\t}},")
	}
	params, loop, test := "", "i := range Ranges", ""
	if w.byMode() {
		params, loop, test = ", mode uint8", "i := len(Ranges) - 1; i >= 0; i--", "r.Mode == mode && "
	}
	p.linef(`}

// ForTemperature returns %s, or nil.
func ForTemperature(celsius int8%s) *Range {
	t := int16(celsius) * Degree
	for %s {
		if r := &Ranges[i]; %sr.Above < t && t <= r.UpTo {
			return r
		}
	}
	return nil
}`, w.lookupRule(), params, loop, test)
	return []byte(p.String())
}

// alignedRows keeps the comments of rows of equal length in a column, as gofmt does.
func (p *page) alignedRows(rows []row) {
	for i, r := range rows {
		if i > 0 && len(r.data) != len(rows[i-1].data) {
			p.linef("")
		}
		p.rows("\t\t", "// %s", rows[i:i+1])
	}
}
