package patch

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// grow makes room for a byte that has no text: one that its array leaves out, or that lies beyond it.
func (p *plan) grow(c *cell) error {
	if c.Place != nil && c.Place.Form == place.Filled && p.fill(c, spanOf(c.Place.Definition())) {
		return nil
	}
	if p.lang == syntax.Devicetree && p.extendProperty(c.row) {
		return nil
	}
	var last *cell // the last byte that an array gives
	for _, other := range c.row.cells[:c.at] {
		if other.Array != nil && other.Place != nil {
			last = other
		}
	}
	if last == nil || c.Array != nil {
		return fmt.Errorf("%v must become 0x%02X, but line %d sends a zero that no array has written out: give the table all its bytes", c, c.want, c.row.Site.Line)
	}
	a := last.Array
	if last.Index+1 != len(a.Items()) || !p.mayLengthen(c.row, a) || !p.extend(spanOf(a.Site.Definition()), last.Index+1, c.row.cells[last.at+1:]) {
		return fmt.Errorf("the waveform needs %d bytes in register 0x%02X, but the driver's table (line %d) gives %d: lengthen it with zeros, and any count that it is sent with",
			len(untilLastChange(c.row.cells)), c.row.Command, a.Line, last.at+1)
	}
	return nil
}

// extendProperty adds cells after the last of a devicetree property, which has no size.
func (p *plan) extendProperty(r *row) bool {
	if len(r.Data) == 0 || r.Data[len(r.Data)-1].Place == nil {
		return false
	}
	last := spanOf(r.Data[len(r.Data)-1].Place)
	end := span{last.file, last.end, last.end}
	for _, c := range r.cells[len(r.Data):] {
		p.edits[end], p.done[c] = p.edits[end]+" "+p.spell(last, c.want), true
	}
	return true
}

func untilLastChange(cells []*cell) []*cell {
	for len(cells) > 0 && !cells[len(cells)-1].differs() {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// mayLengthen is true of an array that has no declared size, and is sent by its own length.
func (p *plan) mayLengthen(r *row, a *bus.Array) bool {
	site := spanOf(a.Site)
	before, name := p.codes[site.file].before(site.start), regexp.QuoteMeta(a.Name)
	anywhere := func(pattern string) bool {
		return slices.ContainsFunc(p.codes, func(c *code) bool { return matches(pattern, c.text) })
	}
	switch {
	case spanOf(r.Site) == site: // nothing is seen to send it, or it is a list with lengths in it
		return false
	case p.lang == syntax.C:
		return matches(`\[\s*\][\w\s]*=?\s*$`, before) && anywhere(`(?i)(sizeof|size|countof|count_of)[\s(]+(\w+::)?`+name+`\b`) &&
			!anywhere(`(char|int8_t|byte|u8)\b[\w\s]*\b`+name+`\s*\[\s*\w`)
	case p.lang == syntax.Go:
		return matches(`^(\[(\.\.\.)?\]|\{)`, p.textOf(site)) && !matches(`\[\w+\]\w+$`, before)
	case p.lang == syntax.Rust:
		return !matches(`;[^;\[\]]*\]\s*=[\s&]*$`, before)
	}
	return true
}

// fill writes out the zeros of an array of a declared size, or of Python's bytes(n).
func (p *plan) fill(c *cell, s span) bool {
	cells := slices.DeleteFunc(slices.Clone(c.row.cells), func(other *cell) bool {
		return other.Place == nil || spanOf(other.Place) != spanOf(c.Place)
	})
	if call := submatches(`^(bytes|bytearray)\(([^\[\]"']+)\)$`, p.textOf(s)); call != nil && p.lang == syntax.Python {
		cells = untilLastChange(cells)
		items := make([]string, len(cells))
		for i, other := range cells {
			items[i] = p.codes[s.file].spellLike(s.start, "0x00", other.want)
		}
		text := fmt.Sprintf("%s([%s] + [0] * %s)", call[1], strings.Join(items, ", "), less(call[2], len(cells)))
		p.replace(s, text, func(other *cell) bool { return slices.Contains(p.givers[s], other) })
		return true
	}
	if c.Array == nil || spanOf(c.Array.Site.Definition()) != s {
		return false
	}
	return p.extend(s, cells[0].Index, cells) && (cells[0].Index == len(c.Array.Items()) || p.isKeyed(s))
}

func (p *plan) isKeyed(list span) bool { return matches(`\]\s*=|\d\s*:[^:]`, p.textOf(list)) }

// less is the count n - k.
func less(n string, k int) string {
	if count, err := strconv.Atoi(strings.TrimSpace(n)); err == nil {
		return strconv.Itoa(count - k)
	}
	return fmt.Sprintf("(%s - %d)", n, k)
}

// extend adds cells to the end of a list or string. The first is its item number first.
func (p *plan) extend(list span, first int, cells []*cell) bool {
	c, added := p.codes[list.file], untilLastChange(cells)
	closer := c.index(list.end - 1)
	var at int
	var text string
	switch word := c.word(closer); {
	case p.lang == syntax.Python && !isString(word) && c.closer(c.index(list.start)) != closer: // a sum, product or call
		at, text = list.end, " + ["+strings.Join(words.Texts(added, func(other *cell) string { return c.spellLike(list.end-1, "0x00", other.want) }), ", ")+"]"
		if kind := submatches(`^(?:\[|bytearray|bytes|b["'])`, p.textOf(list)); kind == nil {
			return false
		} else if kind[0] != "[" {
			text = " + bytes(" + text[len(" + "):] + ")"
		}
	case isString(word) && strings.Contains(p.textOf(list), `\x`):
		at = list.end - 1
		for _, other := range added {
			text += `\x` + c.hexDigits(at, "", other.want, 2)
		}
	case word == "}" || word == "]" || word == ")" && p.textOf(list)[0] == '(':
		_, at = c.tokens[closer-1].Span()
		text = p.moreItems(list, closer, first, added)
		if end := c.lineEnd(at); c.word(closer-1) == "," && end < list.end-1 && text[0] == '\n' && !strings.HasSuffix(c.commented[:end], `\`) {
			at, text = end+1, text[1:]+"\n" // below any comment on the last row
		}
	default:
		return false
	}
	end := span{list.file, at, at}
	if earlier, is := p.edits[end]; is && earlier != text {
		return false
	}
	p.edits[end] = text
	for _, other := range cells {
		p.done[other] = true
	}
	return true
}

// moreItems writes what follows the last item of a list, in rows as long as its first where it has rows.
func (p *plan) moreItems(list span, closer, first int, cells []*cell) string {
	c := p.codes[list.file]
	start, end := c.tokens[closer-1].Span()
	line := c.text[c.lineStart(start):end]
	model, separator, perRow := c.neighbour(closer, closer), ", ", 0
	if strings.Contains(line, ",") && !strings.Contains(strings.TrimSpace(line), ", ") && strings.Count(line, ",") > 1 {
		separator = ","
	}
	if c.lineStart(start) > list.start && !strings.Contains(c.commented[list.start:list.end], "\\\n") {
		perRow = strings.Count(strings.TrimSuffix(line, ","), ",") + 1
	}
	keyed, indent := p.isKeyed(list), line[:len(line)-len(strings.TrimLeft(line, " \t"))]
	if i := c.lineStart(start); strings.TrimSpace(c.commented[i:i+len(indent)]) == "" {
		indent = c.commented[i : i+len(indent)]
	}
	var text strings.Builder
	for i, other := range cells {
		item := c.spellLike(start, model, other.want)
		switch {
		case keyed && other.want == 0:
			continue
		case keyed && p.lang == syntax.Go:
			item = fmt.Sprintf("%d: %s", first+other.at-cells[0].at, item)
		case keyed:
			item = fmt.Sprintf("[%d] = %s", first+other.at-cells[0].at, item)
		}
		if perRow > 1 && !keyed && i%perRow == 0 {
			text.WriteString(",\n" + indent + item)
		} else {
			text.WriteString(separator + item)
		}
	}
	switch c.word(closer - 1) {
	case ",":
		return text.String()[1:] + ","
	case "{", "[", "(":
		return strings.TrimLeft(text.String(), ", ")
	}
	return text.String()
}

// unroll writes out as much of a repetition as has to change: Python's [0] * n and b"\0" * n, and Rust's [0; n].
func (p *plan) unroll(c *cell) bool {
	s := spanOf(c.Place)
	text := p.codes[s.file]
	first := text.index(s.start)
	last := first
	if !isString(text.word(first)) {
		first = text.opener(first)
		last = text.closer(first)
	}
	if first < 0 || last < 0 {
		return false
	}
	unit := span{file: s.file}
	unit.start, _ = text.tokens[first].Span()
	_, unit.end = text.tokens[last].Span()
	inside := func(other *cell) bool { return other.Place != nil && unit.holds(spanOf(other.Place)) }
	cells := slices.DeleteFunc(slices.Clone(c.row.cells), func(other *cell) bool { return !inside(other) })
	items := make([]string, len(cells))
	for i, other := range cells {
		if items[i] = p.textOf(spanOf(other.Place)); other.differs() {
			items[i] = p.spell(spanOf(other.Place), other.want)
		}
	}
	if count := submatches(`^\[[^;]+;\s*(\w+)\s*\]$`, p.textOf(unit)); p.lang == syntax.Rust && count != nil && less(count[1], len(cells)) == "0" {
		p.replace(unit, "["+strings.Join(items, ", ")+"]", inside)
		return true
	}
	count := submatches(`^\s*\*\s*(\w+|\([\w\s*+-]+\))`, text.after(unit.end))
	if p.lang != syntax.Python || count == nil {
		return false
	}
	size := 1 + slices.IndexFunc(cells[1:], func(other *cell) bool { return spanOf(other.Place) == spanOf(cells[0].Place) })
	if size == 0 || len(cells)%size != 0 {
		return false
	}
	turns := (len(untilLastChange(cells)) + size - 1) / size
	separator := ", "
	if first == last {
		separator = ""
	}
	written := text.text[unit.start:cells[0].Place.Start] + strings.Join(items[:turns*size], separator) + text.text[cells[size-1].Place.End:unit.end]
	if rest := less(count[1], turns); rest != "0" {
		written += " + " + p.textOf(unit) + " * " + rest
	}
	p.replace(span{s.file, unit.start, unit.end + len(count[0])}, written, inside)
	return true
}
