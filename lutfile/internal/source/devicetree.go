package source

import (
	"cmp"
	"encoding/hex"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// treeCommands are the properties of Zephyr's ultrachip,uc81xx and solomon,ssd16xx
// bindings, and those of our own annotations.
var treeCommands = map[string]int{
	"pwr": 0x01, "pll": 0x30, "vdcs": 0x82, "lutc": 0x20, "lutww": 0x21, "lutkw": 0x22, "lutwk": 0x23, "lutkk": 0x24,
	"gdv": 0x03, "sdv": 0x04, "vcom": 0x2C, "lut": 0x32, "lut-initial": 0x32, "lut-default": 0x32,
	"r25": 0x25, "r26": 0x26, "r2a": 0x2A, "r3f": 0x3F,
}

// treeReader walks a devicetree, which has nodes and properties in place of code.
type treeReader struct {
	*parser
	headers []header
	drafts  []*draft
}

func treeDrafts(tokens []token, headers []header) ([]*draft, error) {
	p, err := newParser(Devicetree, tokens)
	if err != nil {
		return nil, err
	}
	r := &treeReader{parser: p, headers: headers}
	r.treeNode("lut", 0, len(tokens), nil)
	return r.drafts, cmp.Or(checkCount(r.drafts), r.err)
}

func (r *treeReader) text(from, to int) string {
	var text strings.Builder
	for _, t := range r.tokens[from:to] {
		text.WriteString(t.text)
	}
	return text.String()
}

// treeNode reads the inside of a node. c is the chip of the nearest compatible above.
func (r *treeReader) treeNode(name string, from, to int, c *chip.Chip) {
	var writes, blocks []*write
	s := stated{chip: c}
	r.split(from, to, ";", func(from, to int) {
		end := r.find(from, to, "= {")
		if end == to {
			return
		}
		for label := r.find(from, end, ":"); label < end; label = r.find(from, end, ":") {
			from = label + 1
		}
		property := r.text(from, end)
		command, isRegister := treeCommands[property]
		switch {
		case r.tokens[end].is("{"):
			r.treeNode(strings.TrimPrefix(property, "&"), end+1, r.after(end)-1, s.chip)
		case isRegister:
			site := r.node(nodeList, from, "")
			w := &write{command: command, site: site, function: property, data: r.propertyCells(end+1, to)}
			if command == cmdBlock {
				blocks = append(blocks, w)
			} else {
				writes = append(writes, w)
			}
		default:
			r.otherProperty(&s, property, end+1, to)
		}
	})
	if blocks == nil {
		r.addSet(name, writes, s)
	}
	for _, block := range blocks {
		if block.function != "lut" {
			name = block.function
		}
		r.addSet(name, append(writes[:len(writes):len(writes)], block), s)
	}
}

func (r *treeReader) otherProperty(s *stated, property string, from, to int) {
	switch property {
	case "compatible":
		for _, t := range r.tokens[from:to] {
			_, id, _ := strings.Cut(t.text, ",")
			if c, err := chip.ByID(id); err == nil && s.chip == nil {
				s.chip = c
			}
		}
	case "mode":
		s.mode, _ = chip.ParseMode(r.text(from, to))
	case "bounds":
		if cells := r.propertyCells(from, to); len(cells) == 2 && cells[0].known() && cells[1].known() {
			s.bound(cells[0].n, cells[1].n)
		} else {
			r.err = errorAt(r.line(from), "bounds must be two numbers: restore them, or export the file again")
		}
	}
}

func (r *treeReader) addSet(name string, writes []*write, s stated) {
	d := statedDraft(writes, s)
	if len(d.tables) == 0 || len(r.drafts) > maxSets {
		return
	}
	d.name, d.line, d.hints = name, d.tables[d.commands()[0]].site.line, []string{name}
	h, found := headerAbove(r.headers, d.line)
	if found && s.bounded && s.mode != "" {
		d.stated.chip = h.chip
		if len(r.drafts) == 0 || r.drafts[len(r.drafts)-1].line != h.line {
			r.drafts = append(r.drafts, &draft{name: name, line: h.line, stated: h.stated})
		}
		whole := r.drafts[len(r.drafts)-1]
		if whole.ranges = append(whole.ranges, d); len(whole.ranges) > 1 {
			whole.name = "ranges"
		}
		return
	}
	// Zephyr runs UltraChip parts in black/white mode, and Solomon's in display mode 2 for a partial refresh.
	switch {
	case s.mode != "":
	case !d.block || name == "partial":
		d.stated.mode = chip.BW
	case name == "full":
		d.stated.mode = chip.BWR
	}
	r.drafts = append(r.drafts, d)
}

// propertyCells reads values such as [03 00 2b2b], <0x3c> and /bits/ 8 <1 (A + 1)>.
func (r *treeReader) propertyCells(from, to int) (cells []value) {
	for i := from; i < to; i = r.after(i) {
		switch t := r.tokens[i]; {
		case t.is("["):
			for _, pair := range r.tokens[i+1 : r.after(i)-1] {
				cells = append(cells, hexCells(pair)...)
			}
		case t.is("<"):
			end := r.find(i, to, ">")
			for j := i + 1; j < end; j = r.after(j) {
				v, err := constant(joinShifts(r.tokens[j:r.after(j)]))
				if cells = append(cells, v); r.err == nil {
					r.err = err
				}
			}
			if i = end; i == to {
				return append(cells, unknownOf(unreadable, "", int(t.line)))
			}
		case t.is("/") && r.token(i+1).is("bits"):
			i = min(i+3, to-1)
		case !t.is(","):
			cells = append(cells, unknownOf(unreadable, "", int(t.line)))
		}
	}
	return cells
}

func hexCells(t token) (cells []value) {
	data, err := hex.DecodeString(t.text)
	if err != nil || t.kind == tokenString {
		return []value{unknownOf(unreadable, "", int(t.line))}
	}
	for _, b := range data {
		cells = append(cells, numberOf(int64(b)))
	}
	return cells
}

// joinShifts mends << and >>, which a devicetree's angle brackets keep apart.
func joinShifts(tokens []token) (joined []token) {
	for _, t := range tokens {
		if last := len(joined) - 1; last >= 0 && (t.is("<") || t.is(">")) && joined[last].is(t.text) {
			joined[last].text += t.text
		} else {
			joined = append(joined, t)
		}
	}
	return joined
}
