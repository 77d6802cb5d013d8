package lutfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

type options = lutfile.LoadOptions

func chipNamed(t require.TestingT, id string) *chip.Chip {
	c, err := chip.ByID(id)
	require.NoError(t, err)
	return c
}

func panelNamed(t require.TestingT, id string) *chip.Panel {
	panel, err := chip.PanelByID(id)
	require.NoError(t, err)
	return panel
}

func encoded(t require.TestingT, name string, p *lut.Project) []byte {
	data, _, err := lutfile.Encode(name, p, lutfile.SaveOptions{})
	require.NoError(t, err)
	return data
}

func decoded[T string | []byte](t require.TestingT, name string, data T, o options) *lutfile.File {
	file, err := lutfile.Decode(name, []byte(data), o)
	require.NoError(t, err)
	return file
}

func through(t require.TestingT, name string, p *lut.Project, o options) *lut.Project {
	return decoded(t, name, encoded(t, name, p), o).Project
}

// refused asserts that a file gets exactly one message, which holds want.
func refused[T string | []byte](t *testing.T, name string, data T, o options, want string) {
	t.Helper()
	_, err := lutfile.Decode(name, []byte(data), o)
	require.ErrorContains(t, err, want)
	require.NotContains(t, err.Error(), "\n")
}

func smallText(t require.TestingT) string {
	data, err := os.ReadFile("testdata/small.toml")
	require.NoError(t, err)
	return string(data)
}

// small is a UC8176 project of two ranges.
func small(t require.TestingT) *lut.Project {
	return decoded(t, "small.toml", smallText(t), options{}).Project
}

// starter is a project of one range for a panel, on the given chip.
func starter(t require.TestingT, panel, c string) *lut.Project {
	p, err := lut.Starter(panelNamed(t, panel), chipNamed(t, c), lut.Full)
	require.NoError(t, err)
	p.Ranges = p.Ranges[:1]
	p.Ranges[0].Above, p.Ranges[0].UpTo = chip.OpenBottom, chip.OpenTop
	return p
}

// edit replaces the first old, which must be there.
func edit(t require.TestingT, text, old, replacement string) string {
	require.Contains(t, text, old)
	return strings.Replace(text, old, replacement, 1)
}

func written[T string | []byte](t *testing.T, name string, data T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(data), 0o600))
	return path
}

func notesOf(file *lutfile.File) string { return strings.Join(file.Notes, "\n") }
