// Package corpus gives tests the real waveforms and OTP dumps in the folder named
// by LUT_CORPUS. They are other people's data, so the project holds none of them.
package corpus

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
)

// Path locates a file of the corpus, or skips the test where there is none.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv("LUT_CORPUS")
	if dir == "" {
		tb.Skip("LUT_CORPUS is not set: skipping the tests on real waveforms")
	}
	return filepath.Join(dir, filepath.FromSlash(name))
}

// Read returns a file of the corpus.
func Read(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile(Path(tb, name))
	require.NoError(tb, err)
	return data
}

// Set is one register set from a public driver.
type Set struct {
	Name, Path string
	Chip       *chip.Chip
	Mode       chip.Mode
	Registers  map[byte][]byte
	Frames     int
	DurationMS *float64 // nil where the rate is undefined
}

// Sets returns every register set.
func Sets(tb testing.TB) []Set {
	tb.Helper()
	paths, err := filepath.Glob(Path(tb, "*sets/*.json"))
	require.NoError(tb, err)
	require.NotEmpty(tb, paths, "LUT_CORPUS holds no sets")
	sets := make([]Set, len(paths))
	for i, path := range paths {
		sets[i] = ReadSet(tb, filepath.Base(filepath.Dir(path))+"/"+filepath.Base(path))
	}
	return sets
}

// ReadSet returns one register set, such as "sets/wch_583_fast.json".
func ReadSet(tb testing.TB, name string) Set {
	tb.Helper()
	var file struct {
		Name      string            `json:"name"`
		Chip      string            `json:"chip"`
		Mode      chip.Mode         `json:"mode"`
		Registers map[string]string `json:"registers"`
		Expected  struct {
			Frames     int      `json:"frames"`
			DurationMS *float64 `json:"duration_ms"`
		} `json:"expected"`
	}
	require.NoError(tb, json.Unmarshal(Read(tb, name), &file))
	c, err := chip.ByID(file.Chip)
	require.NoError(tb, err)
	set := Set{file.Name, Path(tb, name), c, file.Mode, map[byte][]byte{}, file.Expected.Frames, file.Expected.DurationMS}
	for command, text := range file.Registers {
		data, err := hex.DecodeString(command + strings.ReplaceAll(text, " ", ""))
		require.NoError(tb, err)
		set.Registers[data[0]] = data[1:]
	}
	return set
}
