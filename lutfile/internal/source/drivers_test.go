package source_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// computed are the sets whose bytes do not stand in their files.
var computed = []string{"pimoroni_badger2350_gray4", "wch_583_clear", "wch_583_fast"}

// TestPublicDrivers imports each set of the corpus from the file that it came from.
// LUT_DRIVERS names a folder that holds those files as owner/repository/path.
func TestPublicDrivers(t *testing.T) {
	dir := os.Getenv("LUT_DRIVERS")
	if dir == "" {
		t.Skip("LUT_DRIVERS is not set: skipping the tests on public drivers")
	}
	for _, want := range corpus.Sets(t) {
		t.Run(want.Name, func(t *testing.T) {
			path := filepath.Join(dir, originOf(t, want))
			text, err := textfile.Read(path)
			require.NoError(t, err)
			sets, err := source.Read(path, string(text), source.Options{Chip: want.Chip, Mode: want.Mode})
			if filepath.Ext(path) == ".dart" { // which is not among the languages
				require.ErrorIs(t, err, source.ErrNone)
				return
			}
			require.NoError(t, err)
			r, _, err := codec.DecodeRegisters(want.Chip, want.Mode, want.Registers)
			require.NoError(t, err)
			found := slices.DeleteFunc(slices.Clone(sets), func(s source.Set) bool { return s.Err != nil || !sameStates(s.Project.Ranges[0], r) })
			if slices.Contains(computed, want.Name) {
				assert.Empty(t, found)
				assert.ErrorContains(t, sets[0].Err, "computed at run time")
				return
			}
			require.NotEmpty(t, found, "no set has these tables")
			// A setting may be missing, if a note says so, but never wrong.
			assert.True(t, slices.ContainsFunc(found, func(s source.Set) bool { return settingsAgree(t, want, s) }), "the settings differ")
		})
	}
}

func originOf(t *testing.T, set corpus.Set) string {
	var file struct {
		Source struct{ Repo, Path string }
	}
	require.NoError(t, json.Unmarshal(corpus.Read(t, filepath.Join(filepath.Base(filepath.Dir(set.Path)), filepath.Base(set.Path))), &file))
	return filepath.Join(file.Source.Repo, file.Source.Path)
}

func sameStates(a, b lut.Range) bool { return reflect.DeepEqual(a.Tables, b.Tables) }

func settingsAgree(t *testing.T, want corpus.Set, got source.Set) bool {
	regs, err := codec.EncodeRegisters(want.Chip, &got.Project.Ranges[0])
	require.NoError(t, err)
	agree := true
	for _, register := range want.Chip.Registers {
		wanted := want.Registers[register.Command]
		if register.Reset == nil || len(wanted) == 0 || len(wanted) > register.Size || bytes.HasPrefix(regs[register.Command], wanted) {
			continue
		}
		t.Logf("%s: register 0x%02X is % X, the corpus has % X", got.Name, register.Command, regs[register.Command], wanted)
		agree = agree && bytes.HasPrefix(wanted, regs[register.Command]) && noted(got, register.Name)
	}
	return agree
}
