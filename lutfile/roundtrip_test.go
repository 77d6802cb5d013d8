package lutfile_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/luttest"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func encode(t require.TestingT, name string, p *lut.Project) []byte {
	data, _, err := lutfile.Encode(name, p, lutfile.SaveOptions{})
	require.NoError(t, err)
	return data
}

func decode[T string | []byte](t require.TestingT, name string, data T, o lutfile.LoadOptions) *lutfile.File {
	file, err := lutfile.Decode(name, []byte(data), o)
	require.NoError(t, err)
	return file
}

func through(t require.TestingT, name string, p *lut.Project, o lutfile.LoadOptions) *lut.Project {
	return decode(t, name, encode(t, name, p), o).Project
}

func TestAnyProjectComesBackThroughTOML(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		p := luttest.Project(t, c)
		p.Name, p.Notes, p.Ranges[0].Name = rapid.String().Draw(t, "name"), rapid.String().Draw(t, "notes"), rapid.String().Draw(t, "range")
		require.Equal(t, p, through(t, "p.toml", p, lutfile.LoadOptions{}))
	})
}

func TestAnyImageComesBackThroughTOML(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		image := encode(t, "p.bin", luttest.Project(t, c))
		luttest.Damage(t, image)
		file, err := lutfile.Decode("p.bin", image, lutfile.LoadOptions{Chip: c})
		if err != nil {
			t.Skip("the damage hit the header")
		}
		require.Equal(t, image, encode(t, "p.bin", through(t, "p.toml", file.Project, lutfile.LoadOptions{})))
	})
}
