// Package export writes a project as driver source. Every language gets the same
// shape: an array for each register of each range, a list of commands for each range,
// a table of the ranges, and a lookup by temperature. Package source reads that back.
package export

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// What the reader relies on. Bounds count sixteenths of a degree, and modes have
// the numbers of Solomon's display modes.
const (
	Title  = "LUT Studio waveform"
	Format = 1

	ModeBWR = 1
	ModeBW  = 2

	OpenBottom = -32768
	OpenTop    = 32767
)

// Waveform is a project laid out for writing.
type Waveform struct {
	chip   *chip.Chip
	name   string   // an identifier in lower case
	header []string // comment lines
	ranges []span
}

// span is one temperature range.
type span struct {
	*lut.Range
	label     string // its part of an identifier
	title     string
	registers []register
}

type register struct {
	chip.Register
	label string
	rows  []row
}

// New lays out a valid project. Identifiers start with the base name of the file.
func New(fileName string, p *lut.Project) (*Waveform, error) {
	w := &Waveform{chip: p.Chip, name: identifier(fileName), header: header(p)}
	for i := range p.Ranges {
		r := &p.Ranges[i]
		regs, err := codec.EncodeRegisters(p.Chip, r)
		if err != nil {
			return nil, err
		}
		s := span{Range: r, label: fmt.Sprintf("r%d", i), title: title(p.Chip, i, r)}
		for _, reg := range p.Chip.Registers {
			if data, sent := regs[reg.Command]; sent {
				reg.Size = len(data)
				s.registers = append(s.registers, register{reg, labelOf(reg), rowsOf(p.Chip, r, reg, data)})
			}
		}
		w.ranges = append(w.ranges, s)
	}
	return w, nil
}

// registerLabels are for the registers whose names make no good identifier.
var registerLabels = map[string]string{
	"OSC": "pll", "LUTC": "lut_vcom", "LUTWW": "lut_ww", "LUTBW/LUTR": "lut_bw", "LUTWB/LUTW": "lut_wb", "LUTBB/LUTB": "lut_bb",
	"LUTW": "lut_white", "LUTB": "lut_black", "LUTBD": "lut_border", "XON/VCOM_H": "xon", "state counts": "states",
	"VGH/VGL": "vgh", "VSH1/VSH2/VSL": "source", "VSH/VSL": "source",
}

func labelOf(reg chip.Register) string { return cmp.Or(registerLabels[reg.Name], identifier(reg.Name)) }

func identifier(fileName string) string {
	base := strings.ToLower(strings.TrimSuffix(filepath.Base(fileName), filepath.Ext(fileName)))
	parts := strings.FieldsFunc(base, func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	if len(parts) == 0 || parts[0][0] <= '9' {
		parts = slices.Insert(parts, 0, "waveform")
	}
	return strings.Join(parts, "_")
}

// comment makes one line of a user's text safe in a comment of any of the languages:
// nothing that ends or nests a comment, joins lines, or reorders what is shown.
func comment(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '\\':
			return '∖'
		case !unicode.IsPrint(r):
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text, "?"))
	for _, pair := range []string{"*/", "/*", "??"} {
		for strings.Contains(text, pair) {
			text = strings.ReplaceAll(text, pair, pair[:1]+" "+pair[1:])
		}
	}
	return strings.TrimSpace(text)
}

// usageLines end the header.
const usageLines = 3

func header(p *lut.Project) []string {
	first := fmt.Sprintf("%s, format %d, chip %s", Title, Format, p.Chip)
	if p.Panel != nil {
		first += ", panel " + p.Panel.ID
	}
	lines := words.List{first, ""} // Python takes an encoding from a comment in the first two lines
	lines.AddIf(p.Name != "", "Name: %s", comment(p.Name))
	for note := range strings.Lines(p.Notes) {
		lines = append(lines, strings.TrimSpace("Note: "+comment(note)))
	}
	lines = append(lines, "Send the commands of a range in their order, each with its data.")
	switch c := p.Chip; {
	case c.States.SteadyVCOM && c.Commands == chip.SolomonCommands:
		return append(lines, "Then update with 0x22 = 0xC4 or 0xC7: bit 4 would reload the OTP.", "The chip keeps the old image itself.")
	case c.States.SteadyVCOM:
		return append(lines, "In the panel setting (0x00), set bit 5 to use them.", "With bit 5 of 0x50 set, unchanged pixels rest, which needs the old image in 0x10.")
	case c.Commands == chip.SolomonCommands:
		return append(lines, "Then update with 0x22 = 0xC7 in mode bwr or 0xCF in mode bw: bit 4 would reload the OTP.",
			"Mode bw needs the old image in RAM 0x26.")
	}
	return append(lines, "In the panel setting (0x00), set bit 5 to use them, and bit 4 for mode bw.",
		"Mode bw needs the old image in 0x10.")
}

func title(c *chip.Chip, index int, r *lut.Range) string {
	text := fmt.Sprintf("Range %d", index)
	if r.Name != "" {
		text += " (" + comment(r.Name) + ")"
	}
	text += fmt.Sprintf(": %s, mode %s, %d frames", strings.NewReplacer("≤", "<=", "°", "").Replace(r.Bounds()), r.Mode, r.Frames(c))
	if duration, known := r.Duration(c); known {
		text += fmt.Sprintf(", %d ms", duration.Round(1e6).Milliseconds())
	}
	return text
}

// bounds writes a range's bounds and mode with the constants that name makes.
func (s span) bounds(name func(string) string) (above, upTo, mode string) {
	bound := func(t chip.Temperature, open string) string {
		switch {
		case t.Open():
			return name(open)
		case t%chip.Degree == 0:
			return fmt.Sprintf("%d * %s", t/chip.Degree, name("degree"))
		}
		return fmt.Sprint(int(t))
	}
	return bound(s.Above, "open_bottom"), bound(s.UpTo, "open_top"), name("mode_" + string(s.Mode))
}

// byMode reports whether the chip picks a range by mode too, the last match winning.
func (w *Waveform) byMode() bool { return w.chip.OTP.Selection == chip.LastMatch }

func (w *Waveform) lookupRule() string {
	if w.byMode() {
		return "the last range of that mode with above < t <= up to, as the chip picks it"
	}
	return "the first range with above < t <= up to, as the chip picks it"
}

var constants = []struct {
	name  string
	value int
}{
	{"degree", int(chip.Degree)}, {"open_bottom", OpenBottom}, {"open_top", OpenTop}, {"mode_bwr", ModeBWR}, {"mode_bw", ModeBW},
}

// page is source text in the making.
type page struct{ strings.Builder }

func (p *page) linef(format string, args ...any) {
	p.WriteString(strings.TrimRight(fmt.Sprintf(format, args...), " ") + "\n")
}

func (p *page) comments(marker string, lines ...string) {
	for _, line := range lines {
		p.linef("%s %s", marker, line)
	}
}

// rows writes bytes as 0x00, with each row's meaning in the format remark.
func (p *page) rows(indent, remark string, rows []row) {
	for _, r := range rows {
		p.linef("%s%s, "+remark, indent, strings.ReplaceAll(strings.ReplaceAll(fmt.Sprintf("% #X", r.data), "X", "x"), " ", ", "), r.meaning)
	}
}
