package lutfile_test

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile"
)

var fuzzBytes = []byte("\xA5\x01\x00\x7F|AB 12 /*\xFF" + string(make([]byte, 56)))

func fuzzDump(f *testing.F, read func([]byte) ([]byte, error), write func([]byte) []byte) {
	f.Helper()
	f.Fuzz(func(t *testing.T, text []byte) {
		if data, err := read(text); err == nil && len(data) > 0 && len(data) < 1000 {
			again, err := read(write(data))
			require.NoError(t, err)
			require.True(t, bytes.Equal(data, again))
		}
	})
}

func FuzzHexDump(f *testing.F) {
	for _, text := range dumpStyles(fuzzBytes) {
		f.Add([]byte(text))
	}
	fuzzDump(f, lutfile.ReadHexDump, lutfile.WriteHexDump)
}

func FuzzIntelHex(f *testing.F) {
	f.Add(lutfile.WriteIntelHex(fuzzBytes))
	f.Add([]byte(":020000020010EC\n:010000003CC3\n:020000040000FA\n:00000001FF\n"))
	fuzzDump(f, lutfile.ReadIntelHex, lutfile.WriteIntelHex)
}

// fuzzFormat holds that whatever loads is valid, and comes back from the same format.
func fuzzFormat(f *testing.F, name string, more ...string) {
	f.Helper()
	for panel, c := range map[string]string{"gdew026m01": "uc8151d", "okra0583": "jd79686", "gdey027t91": "ssd1680"} {
		f.Add(encoded(f, name, starter(f, panel, c)))
	}
	for _, text := range more {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := lutfile.Decode(name, data, options{})
		if err != nil {
			return
		}
		require.NoError(t, file.Project.Validate())
		require.Equal(t, encoded(t, "p.toml", file.Project), encoded(t, "p.toml", through(t, name, file.Project, options{})))
	})
}

func FuzzProject(f *testing.F) {
	custom, err := lutfile.Load("testdata/small.toml", options{Layout: "testdata/format1/layout.toml"})
	require.NoError(f, err)
	fuzzFormat(f, "p.toml", smallText(f), string(encoded(f, "p.toml", custom.Project)))
}

func FuzzTable(f *testing.F) { fuzzFormat(f, "p.csv", string(encoded(f, "p.tsv", small(f)))) }

func FuzzRegisterSet(f *testing.F) { fuzzFormat(f, "p.json", setText) }

// FuzzWorksheet changes the sheet's XML, since a changed archive only fails its checksums.
func FuzzWorksheet(f *testing.F) {
	book := encoded(f, "p.xlsx", small(f))
	archive, err := zip.NewReader(bytes.NewReader(book), int64(len(book)))
	require.NoError(f, err)
	seed, err := fs.ReadFile(archive, "xl/worksheets/sheet1.xml")
	require.NoError(f, err)
	rows, _, _ := strings.Cut(string(seed), `<row r="4"`)
	f.Add(rows + `</sheetData></worksheet>`)
	f.Add(rows + `<row><c t="str"><f>A1</f><v/></c></row></sheetData><mergeCells><mergeCell ref="A2:A3"/></mergeCells></worksheet>`)
	f.Fuzz(func(t *testing.T, sheet string) {
		if file, err := lutfile.Decode("p.xlsx", repacked(t, book, func(string) string { return sheet }), options{}); err == nil {
			require.NoError(t, file.Project.Validate())
		}
	})
}
