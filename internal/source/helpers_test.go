package source_test

import (
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/source"
)

func noted(set source.Set, text string) bool {
	return slices.ContainsFunc(set.Notes, func(note string) bool { return strings.Contains(note, text) })
}
