package source_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// folderOf writes files, given as names and texts in turn.
func folderOf(tb testing.TB, files ...string) string {
	tb.Helper()
	folder := tb.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(folder, files[i])
		require.NoError(tb, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(tb, os.WriteFile(path, []byte(fill(files[i+1])), 0o600))
	}
	return folder
}

const sendsVCOM = "\nu8 t[] = {$153}; void f() { cmd(0x32, t, 153); cmd(0x2C); data(VCOM); }"

// The first file of each project is the driver. Its one set has VCOM 0x30, or else none.
var projects = []struct {
	name  string
	files []string
	unset bool
}{
	{"class constant", []string{"d.cpp", "#include <d.h>\nu8 t[] = {$153}; void D::f() { cmd(0x32, t, 153); cmd(0x2C); data(HEIGHT - 1); }", "d.h", "class D { static const uint16_t HEIGHT = 0x31; };"}, false},
	{"include folder", []string{"src/d.c", `#include "v.h"` + sendsVCOM, "include/v.h", "#define VCOM 0x30", ".git/HEAD", ""}, false},
	{"folder beside", []string{"a/d.c", `#include "v.h"` + sendsVCOM, "b/v.h", "#define VCOM 0x30", ".git/HEAD", ""}, false},
	{"two beside", []string{"a/d.c", `#include "v.h"` + sendsVCOM, "b/v.h", "#define VCOM 0x30", "c/v.h", "#define VCOM 0x20", ".git/HEAD", ""}, true},
	{"other case", []string{"d.c", `#include "V.h"` + sendsVCOM, "v.h", "#define VCOM 0x30"}, false},
	{"cycle", []string{"d.c", `#include "v.h"` + sendsVCOM, "v.h", "#include \"d.c\"\n#include \"v.h\"\n#define VCOM 0x30"}, false},
	{"once", []string{"d.c", "#include \"v.h\"\n#include \"v.h\"" + sendsVCOM, "v.h", "#pragma once\nconst u8 VCOM = 0x30;"}, false},
	{"another driver's tables", []string{"d.c", `#include "all.h"` + sendsVCOM, "all.h", "#define VCOM 0x30\nu8 lut[153] = {1}; void g() { cmd(0x32, lut, 153); }"}, false},
	{"only in the header", []string{"d.ino", `#include "all.h"`, "all.h", "#define VCOM 0x30" + sendsVCOM}, false},
	{"no repository", []string{"a/d.c", `#include "../v.h"` + sendsVCOM, "v.h", "#define VCOM 0x30"}, true},
	{"above the repository", []string{"a/d.c", `#include "../v.h"` + sendsVCOM, "v.h", "#define VCOM 0x30", "a/.git", ""}, true},
	{"system header", []string{"d.c", "#include <v.h>" + sendsVCOM, "v.h", "#define VCOM 0x30"}, true},
	{"no source", []string{"d.c", `#include "v.key"` + sendsVCOM, "v.key", "#define VCOM 0x30"}, true},
	{"broken header", []string{"d.c", `#include "v.h"` + sendsVCOM, "v.h", "#define VCOM 0x30\nvoid g() { ("}, true},
	{"from import", []string{"p/d.py", "from .v import (T, V as W)\nV = 1\ndef f():\n command(0x32, T)\n command(0x2C, W)", "p/v.py", "T = [$153]\nV = 0x30\nLUT = [1] * 153"}, false},
	{"module", []string{"d.py", "import p.v\nfrom w import *\ndef f():\n command(0x32, T)\n command(0x2C, p.v.V)", "p/v.py", "V = 0x30", "w.py", "T = [$153]\nV = 1"}, false},
	{"not imported", []string{"d.py", "import v\nfrom gone import V\nT = [$153]\ndef f():\n command(0x32, T)\n command(0x2C, V)", "v.py", "V = 0x30"}, true},
	{"changed by the driver", []string{"d.py", "import v\nv.V = 0x30\nT = [$153]\ndef f():\n command(0x32, T)\n command(0x2C, v.V)", "v.py", "V = 0x20"}, true},
	{"rust use", []string{"src/d/mod.rs", "mod c;\nuse self::c::{T, Level};\nfn f() { cmd(0x32, &T); cmd(0x2C, &[Level::V as u8 + crate::k::V]); }",
		"src/d/c.rs", "pub const T: [u8; 153] = [$153];\npub enum Level { V = 0x20 }", "src/k.rs", "pub const V: u8 = 0x10;", "src/lib.rs", "mod d; mod k;", ".git", ""}, false},
	{"rust parent", []string{"c.rs", "pub const T: [u8; 153] = [$153];", "mod.rs", "mod c;\nconst LUT: [u8; 153] = [1; 153];\nfn f() { cmd(0x32, &c::T); cmd(0x2C, &[0x30]); }"}, false},
	{"go package", []string{"t.go", "package p\nvar t = []byte{$153}", "d.go", "package p\nfunc f() {\ncmd(0x32, t)\ncmd(0x2C, 0x30)\n}", "d_test.go", "package p\nvar t = 1"}, false},
	{"another panel's routine", []string{"t.go", "package p\nvar lut = []byte{$153}", "d.go", "package p\nfunc f() {\ncmd(0x2C, 0x30)\n}"}, true},
}

func TestIncludedFiles(t *testing.T) {
	for _, p := range projects {
		t.Run(p.name, func(t *testing.T) {
			sets := readFile(t, filepath.Join(folderOf(t, p.files...), p.files[0]), source.Options{Chip: chipNamed(t, "ssd1680")})
			require.Len(t, sets, 1)
			assert.Equal(t, map[bool]string{false: "\x30"}[p.unset], string(sent(t, sets[0], 0x2C)), sets[0].Notes)
		})
	}
}

func TestIncludedFilesThatAreRefused(t *testing.T) {
	folder := folderOf(t, "a/d.c", "#include \"link.h\"\n#include \"large.h\"\n#include \"folder.h\""+sendsVCOM,
		"v.h", "#define VCOM 0x30", "a/large.h", strings.Repeat(" ", 8<<20), "a/folder.h/x", "")
	if err := os.Symlink("../v.h", filepath.Join(folder, "a", "link.h")); err != nil {
		t.Skip("no symbolic links:", err)
	}
	set := readFile(t, filepath.Join(folder, "a", "d.c"), source.Options{})[0]
	assert.Len(t, set.Files, 1)
	for _, note := range []string{"link.h is not read: it is a link that leads out", "8 MiB in all", "folder.h is not read: it is not a regular"} {
		assert.True(t, noted(set, note), set.Notes)
	}
}

func TestPlacesAndLinesInIncludedFiles(t *testing.T) {
	path := filepath.Join(folderOf(t, "d.c", "\n\n#include \"d.h\"\n", "d.h", "// SSD1680\n#define VCOM 0x30"+sendsVCOM+"\nvoid g() { cmd(0x32, t, 153); cmd(0x2C, 0x20); }"), "d.c")
	set := readFile(t, path, source.Options{})[0]
	require.NoError(t, set.Err)
	assert.Equal(t, []int{1, 3}, []int{set.File, set.Line})
	assert.True(t, noted(set, "20 at line 4 of d.h"), set.Notes)
	at := set.Writes[0][0].Data[0].Place.Definition()
	header := set.Files[at.File]
	assert.Equal(t, "0x30", header.Text[at.Start:at.End])

	edited := readFile(t, path, source.Options{Edited: map[string]string{header.Path: strings.Replace(header.Text, "VCOM 0x30", "VCOM 0x34", 1)}})
	assert.Equal(t, []byte{0x34}, sent(t, edited[0], 0x2C))

	_, err := source.Read(path, "#include \"d.h\"", source.Options{})
	assert.ErrorContains(t, err, "no waveform", "a name alone opens nothing")
}

func TestAnIncludedFileNamesTheChip(t *testing.T) {
	for _, c := range []struct{ header, text, driver, chips string }{
		{"d.h", "// Controller: UC8176", "", "[uc8176]"},
		{"config.h", "// Controller: UC8176", "", "[uc8176]"},
		{"il0398.h", "", "", "[uc8176]"},
		{"config.h", "// Controller: UC8176", "// UC8151D", "[uc8151d]"},
		{"config.h", "// for UC8176 and UC8151D", "", ""},
		{"config.h", "// for UC8176 and UC8171", "", ""},
		{"config.h", "// for UC8176 and UC8253", "", ""},
	} {
		folder := folderOf(t, "d.c", c.driver+"\n#include \""+c.header+"\"\n"+sixByte(""), c.header, c.text)
		set := readFile(t, filepath.Join(folder, "d.c"), source.Options{})[0]
		if c.chips == "" {
			require.ErrorContains(t, set.Err, "names no chip", c)
		} else {
			require.NoError(t, set.Err, c)
			assert.Equal(t, c.chips, chipIDs(set), c)
		}
	}
}

func FuzzIncludedFiles(f *testing.F) {
	for _, p := range projects {
		for i, extension := range extensions {
			if filepath.Ext(p.files[0]) == extension {
				f.Add(uint8(i), fill(p.files[1]), fill(p.files[3]))
			}
		}
	}
	f.Add(uint8(5), fill("Mine:\n```c\nu8 t[] = {$153};\n```\n```diff\n+++ b/f.py\n@@ -1 +1 @@\n+T = [1,\n```"), "")
	f.Add(uint8(2), fill("#[cfg(all(a, not(b = \"c\")))]\nconst T: [u8; 153] = [$153];\n#[cfg(any(b))]\nconst T: u8 = 1; fn f() { cmd(0x32, &T) }"), "")
	folder := folderOf(f, ".git", "", "v.h", "", "v.py", "", "c.rs", "", "mod.rs", "", "v.go", "")
	others, err := filepath.Glob(filepath.Join(folder, "?*.*"))
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, language uint8, text, other string) {
		o := source.Options{Path: filepath.Join(folder, "d"+extensions[int(language)%len(extensions)]), Edited: map[string]string{}}
		for _, path := range others {
			o.Edited[path] = other
		}
		sets, err := source.Read(o.Path, text, o)
		require.NotEqual(t, err == nil, len(sets) == 0)
	})
}

func TestAHeaderThatGathersDrivers(t *testing.T) {
	folder := folderOf(t, "a.h", "u8 lut_a[] = {$153};", "b.h", "u8 lut_b[] = {$227};")
	_, err := source.Read("all.h", "#include \"a.h\"\n#include \"b.h\"", source.Options{Path: filepath.Join(folder, "all.h")})
	assert.ErrorContains(t, err, "open one of those, such as a.h")
}
