package lutfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// TestPublicDriversTakeAPatch changes one frame count of each set in the corpus's census.tsv.
// LUT_DRIVERS names a folder that holds the drivers as owner/repository/path. It is only read.
func TestPublicDriversTakeAPatch(t *testing.T) {
	dir := os.Getenv("LUT_DRIVERS")
	if dir == "" {
		t.Skip("LUT_DRIVERS is not set: skipping the tests on public drivers")
	}
	patched, refused := 0, 0
	for _, line := range strings.Split(strings.TrimSpace(string(corpus.Read(t, "census.tsv"))), "\n")[1:] {
		fields := strings.Split(line, "\t")
		path := filepath.Join(dir, fields[0], fields[2])
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		o := options{Path: path}
		o.Chip, _ = chip.ByID(fields[3]) // some are for chips that are not supported
		sets, _ := lutfile.ListSets(path, data, o)
		for _, set := range sets {
			if set.Err != nil {
				continue
			}
			tuned := withOneMoreFrame(set.Project)
			if tuned == nil {
				t.Logf("no frames: %s %s", path, set.Name)
				continue
			}
			o.Set = set.Name
			p, err := lutfile.NewPatch(path, tuned, o)
			if err != nil {
				refused++
				t.Log(err)
				continue
			}
			patched++
			assert.NotEmpty(t, p.Diff, path)
			after, err := p.Reread(path, o)
			require.NoError(t, err, "%s %s", path, set.Name)
			assert.Empty(t, lut.Diff(tuned, after), "%s %s", path, set.Name)
		}
	}
	t.Logf("%d sets round-trip, and %d are refused", patched, refused)
	assert.Positive(t, patched)
	assert.GreaterOrEqual(t, 100*patched, 85*(patched+refused))
}

// withOneMoreFrame lengthens the first phase that plays: in its table, or in all where they share their timing.
func withOneMoreFrame(p *lut.Project) *lut.Project {
	for first, table := range p.Ranges[0].Tables {
		for s, state := range table.States {
			for n, phase := range state.Phases {
				if phase.Frames == 0 || state.Frames() == 0 {
					continue
				}
				for _, frames := range []int{phase.Frames + 1, phase.Frames - 1} {
					if tuned := withFrames(p, first, s, n, frames); tuned.Validate() == nil {
						return tuned
					}
				}
			}
		}
	}
	return nil
}

func withFrames(p *lut.Project, table, state, phase, frames int) *lut.Project {
	tuned := p.Clone()
	for i, other := range tuned.Ranges[0].Tables {
		if i == table || p.Chip.States.SharedTiming && state < len(other.States) {
			other.States[state].Phases[phase].Frames = frames
		}
	}
	return tuned
}
