package lutfile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/lutfile"
)

func TestContentTellsEveryFormat(t *testing.T) {
	for _, panel := range examples.Panels() {
		p := starter(t, panel.ID, panel.Chip.ID)
		for _, extension := range lutfile.Extensions() {
			file, err := lutfile.Decode("pasted", encoded(t, "p"+extension, p), options{Panel: panel, Mode: p.Ranges[0].Mode})
			require.NoError(t, err, "%s as %s", panel, extension)
			assert.Equal(t, p.Ranges[0].Tables, file.Project.Ranges[0].Tables, "%s as %s", panel, extension)
		}
	}
}

func TestSavingNeedsAKnownExtension(t *testing.T) {
	_, _, err := lutfile.Encode("p.dat", small(t), lutfile.SaveOptions{})
	require.ErrorContains(t, err, "p.dat: the name does not tell the format: end it in one of .toml .csv")
}
