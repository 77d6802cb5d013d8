package lutfile_test

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lutfile"
)

// alsoServed are the chips of drivers that serve more panels than the census has rows for.
var alsoServed = map[string][]string{"periph/devices/epd/epd.go": {"ssd1607", "il3895", "ssd1675a"}}

// TestCensus opens each driver of the corpus's census where it lies, under LUT_DRIVERS. A
// driver opens if every set of it that is built does.
func TestCensus(t *testing.T) {
	dir := os.Getenv("LUT_DRIVERS")
	if dir == "" {
		t.Skip("LUT_DRIVERS is not set: skipping the tests on public drivers")
	}
	labels := map[string][]string{}
	for _, row := range strings.Split(strings.TrimSpace(string(corpus.Read(t, "census.tsv"))), "\n")[1:] {
		fields := strings.Split(row, "\t")
		driver := fields[0] + "/" + fields[2]
		labels[driver] = append(labels[driver], fields[3])
	}
	bare, given := 0, 0
	for driver, ids := range labels {
		path, ids := filepath.Join(dir, driver), append(ids, alsoServed[driver]...)
		opened := openedSets(t, path, nil)
		for name, c := range opened {
			// Nothing in a block tells a chip from the one that it mimics, and both read it alike.
			assert.True(t, c == nil || slices.ContainsFunc(ids, func(id string) bool {
				label, err := chip.ByID(id)
				return err == nil && (label.ID == c.ID || label.Mimics == c.ID)
			}), "%s: %s opens as %s, not as one of %s", driver, name, c, ids)
		}
		if allOpen(opened) {
			bare++
		}
		if opensGiven(t, path, ids) {
			given++
		} else {
			t.Logf("%s does not open as %s", driver, ids)
		}
	}
	t.Logf("of %d drivers, %d open with no flag and %d given the chip", len(labels), bare, given)
	assert.GreaterOrEqual(t, 100*bare, 75*len(labels))
	assert.GreaterOrEqual(t, 100*given, 92*len(labels))
}

// opensGiven reports whether each set opens with one of the chips given.
func opensGiven(t *testing.T, path string, ids []string) bool {
	opened := map[string]*chip.Chip{}
	for _, id := range ids {
		if label, err := chip.ByID(id); err == nil {
			for name, c := range openedSets(t, path, label) {
				opened[name] = cmp.Or(opened[name], c)
			}
		}
	}
	return allOpen(opened)
}

// openedSets gives the chip that each set opens as, or nil.
func openedSets(t *testing.T, path string, c *chip.Chip) map[string]*chip.Chip {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	sets, _ := lutfile.ListSets(path, data, lutfile.LoadOptions{Chip: c, Path: path}) // with no sets, it does not open
	opened := map[string]*chip.Chip{}
	for _, set := range sets {
		if set.Err == nil {
			opened[set.Name] = set.Project.Chip
		} else if !set.Disabled {
			opened[set.Name] = nil
		}
	}
	return opened
}

func allOpen(sets map[string]*chip.Chip) bool {
	for _, c := range sets {
		if c == nil {
			return false
		}
	}
	return len(sets) > 0
}
