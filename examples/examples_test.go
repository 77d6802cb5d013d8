package examples_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func load(t *testing.T, panelID string) *lut.Project {
	t.Helper()
	p, err := examples.Load(panelID)
	require.NoError(t, err)
	return p
}

func TestTheFirstFivePanelsHaveACleanExample(t *testing.T) {
	require.Equal(t, chip.Panels()[:5], examples.Panels())
	for _, panel := range examples.Panels() {
		t.Run(panel.ID, func(t *testing.T) {
			p := load(t, panel.ID)
			assert.Same(t, panel, p.Panel)
			assert.Contains(t, p.Notes, "not been tried on glass")
			assert.GreaterOrEqual(t, len(p.Ranges), 5)
			for _, finding := range p.Check() {
				assert.Equal(t, lut.RuleRoundTrip, finding.Rule, finding)
			}
			_, err := codec.EncodeImage(p)
			require.NoError(t, err)
		})
	}
}

func TestSolomonExampleCarriesThreeKinds(t *testing.T) {
	p := load(t, "gdey027t91")
	nameAt := func(degrees chip.Temperature, mode chip.Mode) string {
		index, found := p.RangeAt(degrees*chip.Degree, mode)
		require.True(t, found)
		return p.Ranges[index].Name
	}
	assert.Equal(t, []string{"full", "fast", "partial"}, []string{nameAt(50, chip.BWR), nameAt(100, chip.BWR), nameAt(25, chip.BW)})
}

func TestJadardExampleReservesSpares(t *testing.T) {
	assert.Equal(t, 2, load(t, "okra0583").Spares)
}

func TestTableIsTheProjectsRanges(t *testing.T) {
	table, err := lutfile.Load("waveforms/gdew042z15.csv", lutfile.LoadOptions{})
	require.NoError(t, err)
	assert.Equal(t, load(t, "gdew042z15").Ranges, table.Project.Ranges)
}

func TestAPanelWithNoExampleNamesThoseWithOne(t *testing.T) {
	_, err := examples.Load("gdew075t7")
	require.ErrorContains(t, err, "gdew042z15")
}
