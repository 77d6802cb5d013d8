package source

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// treeCommands are the properties of Zephyr's ultrachip,uc81xx and solomon,ssd16xx
// bindings.
var treeCommands = map[string]int{
	"pwr": 0x01, "pll": 0x30, "vdcs": 0x82, "lutc": 0x20, "lutww": 0x21, "lutkw": 0x22, "lutwk": 0x23, "lutkk": 0x24,
	"gdv": 0x03, "sdv": 0x04, "vcom": 0x2C, "lut": 0x32, "lut-initial": 0x32, "lut-default": 0x32,
	"dummy-line": 0x3A, "gate-line-width": 0x3B,
}

// treeCommand also knows our annotations, such as r2a.
func treeCommand(property string) (command int, found bool) {
	if digits, is := strings.CutPrefix(property, "r"); is && len(digits) == 2 {
		n, err := strconv.ParseUint(digits, 16, 8)
		return int(n), err == nil
	}
	command, found = treeCommands[property]
	return command, found
}

// treeReader walks a devicetree, which has nodes and properties in place of code.
type treeReader struct {
	*reader
	drafts []*draft
	err    error
}

// treeNode reads a node. c is the chip of the nearest compatible above.
func (r *treeReader) treeNode(name string, node *syntax.Node, c *chip.Chip) {
	var writes, blocks []*bus.Write
	s := stated{chip: c}
	for _, n := range node.Kids {
		switch command, isRegister := treeCommand(n.Text); {
		case n.Kind == syntax.NodeGroup:
			r.treeNode(n.Text, n, s.chip)
		case !isRegister:
			r.otherProperty(&s, n.Text, n.Kid(0))
		case command == cmdBlock:
			blocks = append(blocks, &bus.Write{Command: command, Site: &n.Place, Function: n.Text, Data: r.cells(n.Kid(0))})
		default:
			writes = append(writes, &bus.Write{Command: command, Site: &n.Place, Function: n.Text, Data: r.cells(n.Kid(0))})
		}
	}
	if blocks == nil {
		r.addSet(name, writes, s)
	}
	for _, block := range blocks {
		if block.Function != "lut" {
			name = block.Function
		}
		r.addSet(name, append(slices.Clip(writes), block), s)
	}
}

func (r *treeReader) cells(list *syntax.Node) (cells []bus.Byte) {
	for _, n := range list.Kids {
		cells = append(cells, r.Constant(n))
	}
	return cells
}

func (r *treeReader) otherProperty(s *stated, property string, list *syntax.Node) {
	switch property {
	case "compatible":
		for _, n := range list.Kids {
			_, id, _ := strings.Cut(n.Text, ",")
			if c, err := chip.ByID(id); err == nil && s.chip == nil {
				s.chip = c
			}
		}
	case "mode":
		s.mode, _ = chip.ParseMode(list.Text)
	case "bounds":
		if cells := r.cells(list); len(cells) == 2 && cells[0].Known() && cells[1].Known() {
			s.bound(cells[0].N, cells[1].N)
		} else {
			r.err = syntax.ErrorAt(list.Line, "bounds must be two numbers: restore them, or export the file again")
		}
	}
}

func (r *treeReader) addSet(name string, writes []*bus.Write, s stated) {
	d := statedDraft(writes, s)
	if len(d.tables) == 0 || len(r.drafts) > maxSets {
		return
	}
	d.name, d.line, d.hints = name, d.tables[d.commands()[0]].Site.Line, []string{name}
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
