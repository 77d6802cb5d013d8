package main

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/font/gofont/goregular"
)

// packageIn makes a module of the files, and returns its package "used".
func packageIn(t *testing.T, files fstest.MapFS) goPackage {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, files))
	return goPackage{
		ImportPath: "example.com/m/used", Dir: filepath.Join(dir, "used"),
		Module: &goModule{Path: "example.com/m", Version: "v1.0.0", Dir: dir},
	}
}

func TestNoticesCoverWhatIsLinkedAndEmbedded(t *testing.T) {
	p := packageIn(t, fstest.MapFS{
		"LICENSE":                {Data: []byte("The module's terms")},
		"NOTICE.txt":             {},
		"license.go":             {},
		"unused/LICENSE":         {},
		"used/COPYING":           {},
		"used/font/LICENSE_Go":   {},
		"used/font/Go.ttf":       {Data: goregular.TTF},
		"used/testdata/LICENSE2": {},
	})
	p.EmbedFiles = []string{"font/Go.ttf"}
	all := notices{}
	require.NoError(t, all.addPackage(p))

	const m = "example.com/m v1.0.0: "
	assert.Equal(t, []string{m + "LICENSE", m + "NOTICE.txt", m + "used/COPYING", m + "used/font/Go.ttf", m + "used/font/LICENSE_Go"},
		slices.Sorted(maps.Keys(all)))
	assert.Contains(t, all.String(), "The module's terms")
	assert.Contains(t, all[m+"used/font/Go.ttf"], "Bigelow & Holmes")
}

func TestAModuleWithNoLicenceIsRefused(t *testing.T) {
	p := packageIn(t, fstest.MapFS{"NOTICE": {}, "license.go": {}, "used/used.go": {}})
	assert.ErrorContains(t, notices{}.addPackage(p), "example.com/m has no licence file")
}

func TestMissingBundledTermsAreAnError(t *testing.T) {
	p := packageIn(t, fstest.MapFS{"LICENSE": {}, "used/used.go": {}})
	p.ImportPath = d2xx
	assert.ErrorIs(t, notices{}.addPackage(p), os.ErrNotExist)
}
