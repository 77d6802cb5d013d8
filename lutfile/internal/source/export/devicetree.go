package export

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

// treeProperties are the registers that Zephyr's ultrachip,uc81xx and solomon,ssd16xx bindings have.
var treeProperties = map[string]string{
	"pwr": "pwr", "pll": "pll", "vdcs": "vdcs", "lut_vcom": "lutc", "lut_ww": "lutww", "lut_bw": "lutkw", "lut_wb": "lutwk", "lut_bb": "lutkk",
	"lut_white": "lutwk", "lut_black": "lutkk", "vgh": "gdv", "source": "sdv", "vcom": "vcom", "lut": "lut",
	"dummy_lines": "dummy-line", "line_time": "gate-line-width",
}

// Devicetree writes refresh profiles for the Zephyr display node with the label epd.
// What the bindings have no property for stands in comments that the reader takes.
// standalone makes it a whole overlay that dtc compiles by itself.
func (w *Waveform) Devicetree(standalone bool) (text []byte, notes []string) {
	p := &page{}
	p.linef("/* %s", w.header[0])
	p.comments(" *", w.header[1:len(w.header)-usageLines]...)
	p.linef(" * Refresh profiles for the display node labelled epd. Comments that start with\n * \"lutstudio:\" hold what Zephyr has no property for; bounds count 1/16 C.\n */")
	if standalone {
		p.linef("\n/dts-v1/;\n/plugin/;")
	}
	p.linef("\n&epd {")
	for i, s := range w.ranges {
		if i > 0 {
			p.linef("")
		}
		p.linef("\t/* %s */\n\t%s {", s.title, w.profile(i))
		p.linef("\t\t/* lutstudio: mode = %q; bounds = <(%d) (%d)>; */", s.Mode, max(s.Above, OpenBottom), min(s.UpTo, OpenTop))
		for _, r := range s.registers {
			p.property(r)
		}
		p.linef("\t};")
	}
	p.linef("};")
	return []byte(p.String()), w.treeNotes()
}

func (w *Waveform) profile(i int) string {
	switch {
	case len(w.ranges) > 1:
		return fmt.Sprintf("range-%d", i)
	case w.byMode() && w.ranges[i].Mode == chip.BW: // Zephyr uses display mode 2 for this one only
		return "partial"
	}
	return "full"
}

func (p *page) property(r register) {
	name, bound := treeProperties[r.label]
	first := r.rows[0]
	switch {
	case !bound:
		var data []byte
		for _, row := range r.rows {
			data = append(data, row.data...)
		}
		p.linef("\t\t/* lutstudio: r%02x = [% x]; */ /* %s */", r.Command, data, first.meaning)
	case name == "pll", name == "vdcs", name == "vcom", name == "dummy-line", name == "gate-line-width":
		p.linef("\t\t%s = <0x%02x>; /* %s */", name, first.data[0], first.meaning)
	case len(r.rows) == 1:
		p.linef("\t\t%s = [% x]; /* %s */", name, first.data, first.meaning)
	default:
		p.linef("\t\t%s = [", name)
		for _, row := range r.rows {
			p.linef("\t\t\t% x /* %s */", row.data, row.meaning)
		}
		p.linef("\t\t];")
	}
}

func (w *Waveform) treeNotes() (notes words.List) {
	notes.AddIf(len(w.ranges) > 1, "Zephyr does not pick a profile by temperature: rename one range node to full or partial, or write one with --range")
	notes.AddIf(!w.byMode() && w.ranges[0].Mode == chip.BWR, "Zephyr's uc81xx driver runs the chip in mode bw, but these tables are for mode bwr")
	for _, r := range w.chip.Registers {
		sent := slices.ContainsFunc(w.ranges, func(s span) bool {
			return slices.ContainsFunc(s.registers, func(other register) bool { return other.Command == r.Command })
		})
		_, bound := treeProperties[labelOf(r)]
		notes.AddIf(sent && !bound, "Zephyr has no property for register 0x%02X %s: it stands in a comment, and is not sent", r.Command, r.Name)
	}
	return notes
}

// Property is the line that sets a register in a refresh profile, or empty if Zephyr has none.
func Property(r chip.Register, data []byte) string {
	if treeProperties[labelOf(r)] == "" {
		return ""
	}
	p := &page{}
	p.property(register{r, labelOf(r), []row{{data: data}}})
	line, _, _ := strings.Cut(p.String(), "/*")
	return strings.TrimSpace(line)
}
