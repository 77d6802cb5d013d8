package patch

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/export"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// noPlace reports a value that the driver never sends, with the line that would.
func (d *driver) noPlace(register chip.Register, data []byte, r *row) error {
	name := fmt.Sprintf("register 0x%02X %s", register.Command, register.Name)
	if r != nil {
		if i := slices.IndexFunc(r.Data, func(b bus.Byte) bool { return !b.IsByte() }); i >= 0 {
			return fmt.Errorf("byte %d of %s %s: make line %d send %s", i, name, r.Data[i].Explain(), r.Site.Line, list(data))
		}
		return fmt.Errorf("the driver sends only %s of %s: make line %d send %s", words.Count(len(r.Data), "byte"), name, r.Site.Line, list(data))
	}
	if IsExport(d.target.Files[0].Text) {
		return fmt.Errorf("the export has no array for %s: write it anew with lutctl convert", name)
	}
	at, lines := d.proposals(register, data)
	for _, line := range lines {
		if d.sends(at, line, register.Command, data) {
			return fmt.Errorf("the driver never sends %s: add this above line %d, and patch again:\n    %s", name, d.lineOf(at), line)
		}
	}
	return fmt.Errorf("the driver is not seen to send %s: beside the tables (line %d), add a line that sends the command 0x%02X with the data %s",
		name, d.lineOf(at), register.Command, list(data))
}

func list(data []byte) string {
	return strings.Join(words.Texts(data, func(b byte) string { return fmt.Sprintf("0x%02X", b) }), ", ")
}

// proposals are lines in the driver's own manner that may send a register, and where they would go.
func (d *driver) proposals(register chip.Register, data []byte) (at span, lines []string) {
	command := register.Command
	w := slices.MinFunc(d.tables(d.target), func(a, b *bus.Write) int { return a.Site.Line - b.Site.Line })
	at = spanOf(w.Site)
	c, number := d.codes[at.file], fmt.Sprintf("0x%02X", command)
	escaped := strings.ReplaceAll(fmt.Sprintf(" % x", data), " ", `\x`)
	if d.lang == syntax.Devicetree {
		return at, []string{export.Property(register, data)}
	}
	if len(w.Data) > 0 && w.Data[0].Place != nil && w.Array() != nil && w.Data[0].Index > 1 { // a command list
		at = spanOf(w.Data[0].Place)
		at.start, _ = d.codes[at.file].tokens[max(d.codes[at.file].index(at.start)-2, 0)].Span()
		return at, []string{
			fmt.Sprintf("%s, %d, %s,", number, len(data), list(data)), fmt.Sprintf("%d, %s, %s,", len(data)+1, number, list(data)),
			fmt.Sprintf(`b"\x%02x\x%02x%s"`, command, len(data), escaped), fmt.Sprintf(`b"\x%02x\x00\x%02x%s"`, command, len(data), escaped),
		}
	}
	call := submatches(`^([\w.:>-]+)\(`, d.textOf(at))
	if call == nil {
		return at, nil
	}
	// Copy a line that sends one number with the same function: in that call, or in the next.
	head, one := `(`+regexp.QuoteMeta(call[1])+`\((?:&?[a-z_][\w.]*, *)*?)[\w.:]+`, `(?:0[xX][[:xdigit:]]+|\d+)`
	if m := submatches(head+`(\)\??;?)\s*([\w.:>-]*(?i:data|byte|write)\w*\((?:&?[a-z_][\w.]*, *)*(?:&?\[)?)`+one+`(\]?\)\??;?)`, c.text); m != nil {
		parts := []string{m[1] + number + m[2]}
		for _, b := range data {
			parts = append(parts, m[3]+list([]byte{b})+m[4])
		}
		if strings.HasSuffix(m[2], ";") {
			lines = append(lines, strings.Join(parts, " "))
		} else {
			lines = append(lines, strings.Join(parts, "; "))
		}
	}
	if m := submatches(head+`(, *(?:&?\[|\{|bytes\(\[|\[\]byte\{))`+one+`(?:, *`+one+`)*([\]})]+\??;?)`, c.text); m != nil {
		lines = append(lines, m[1]+number+m[2]+list(data)+m[3])
	}
	if m := submatches(head+`(, *b["'])(?:\\x..)+(["']\)\??;?)`, c.text); m != nil {
		lines = append(lines, m[1]+number+m[2]+escaped+m[3])
	}
	if m := submatches(head+`, *`+one+`(\)\??;?)`, c.text); m != nil && len(data) == 1 {
		lines = append(lines, m[1]+number+", "+list(data)+m[2])
	}
	return at, lines
}

// sends tries a line above the one with at, so that no advice is given untested.
func (d *driver) sends(at span, line string, command byte, data []byte) bool {
	c := d.codes[at.file]
	start := c.lineStart(at.start)
	indent := submatches(`^[ \t]*`, c.commented[start:at.start])[0]
	if matches(`(\)|\belse)\s*$`, c.before(start)) && d.lang == syntax.C { // it would become the body of a branch
		return false
	}
	changes := []Change{{d.target.Files[at.file], []Edit{{start, start, indent + line + "\n"}}}}
	after, err := d.read(changes)
	if err != nil {
		return false
	}
	for _, set := range d.successors(after, changes) {
		if set.Err == nil {
			got, err := codec.EncodeRegisters(set.Project.Chip, &set.Project.Ranges[0])
			return err == nil && bytes.Equal(got[command], data) && d.othersSurvive(after)
		}
	}
	return false
}

// IsExport reports whether a text is one that package export wrote, with no code added at either end.
func IsExport(text string) bool {
	return matches(`^(/\*|//|#) `+export.Title+`, format `, text) &&
		matches(`(return NULL;\s*\}\s*#endif|return commands\s*return None|r\.up_to\)\s*\}|return r\s*\}\s*\}\s*return nil\s*\}|\t\};\n\};)\s*$`, text)
}
