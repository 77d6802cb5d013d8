package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

// foreignAliases are other names of parts that are not supported.
var foreignAliases = map[string]string{"IL0324": "UC8171", "IL0371": "UC8159", "IL0376": "IL0376F"}

// foreignPanels have such a part, and public drivers with tables that could pass for another's.
var foreignPanels = map[string]string{
	"gdew0371w7": "UC8171", "gdew0154z04": "IL0376F", "lcmen2r13efc1": "JD79656",
}

func foreignName(part string) string { return cmp.Or(foreignAliases[part], part) }

// isOfFamily reports whether an unsupported part is one of Solomon's, if block is set, or else of the rest.
func isOfFamily(part string, block bool) bool {
	return (strings.HasPrefix(part, "SSD") || strings.HasPrefix(part, "IL38")) == block
}

// foreignShape names the unsupported part that the bytes themselves are for, with the sign of it.
func (d *draft) foreignShape() string {
	const il0376Table = 15
	switch {
	case d.block || len(d.tables) == 0:
	case !d.anyTable(func(w *bus.Write) bool { return len(w.Data) != il0376Table }):
		return "its tables have 15 bytes, as on IL0376F"
	case d.settings[cmdBlock] != nil && d.oddStates(sevenByteGroups, 0) < d.oddStates(sixByteStates, 0):
		return "it has 7-byte groups and sends their rates to register 0x32, as on the later chip that is sold as JD79686 (JD79686B)"
	}
	return ""
}

func unsupported(reason string) error {
	return fmt.Errorf("%s: the set is for another chip, which is not supported", reason)
}

// fitsNone explains a set that no chip can hold.
func (d *draft) fitsNone(named []mention) error {
	reason := "these tables are not laid out as those of the supported chips"
	if d.block {
		reason = fmt.Sprintf("register 0x32 gets %d bytes, which no supported chip takes", len(d.tables[cmdBlock].Data))
	}
	if i := slices.IndexFunc(named, func(m mention) bool { return m.chips != nil }); i >= 0 && len(named) == 1 {
		return fmt.Errorf("the file names %s, but %s, and no other supported chip fits: correct the tables", named[i].word, d.misfit(named[i].chips[0]))
	}
	if len(named) > 0 && len(named) <= 2 {
		reason += " (the file names " + listed(named) + ")"
	}
	return unsupported(reason)
}
