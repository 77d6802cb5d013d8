package otp

import (
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

// candidates are the chips that a panel's answers leave possible.
type candidates []*chip.Chip

// withRevision keeps the chips that are known to give this revision or, if none is,
// those whose revision is not known.
func (list candidates) withRevision(revision byte) candidates {
	if !slices.ContainsFunc(list, func(c *chip.Chip) bool { return c.Revision == revision }) {
		revision = 0
	}
	return slices.DeleteFunc(slices.Clone(list), func(c *chip.Chip) bool { return c.Revision != revision })
}

func (list candidates) include(wanted *chip.Chip) bool {
	return slices.ContainsFunc(list, func(c *chip.Chip) bool { return c.ID == wanted.ID })
}

func (list candidates) String() string {
	ids := words.Texts(list, func(c *chip.Chip) string { return c.ID })
	return strings.Join(ids, " or ")
}
