package source_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

func readFile(tb testing.TB, path string, o source.Options) []source.Set {
	tb.Helper()
	text, err := os.ReadFile(path)
	require.NoError(tb, err)
	o.Path = path
	sets, err := source.Read(path, string(text), o)
	require.NoError(tb, err)
	return sets
}

func TestWaysOfWritingADriver(t *testing.T) {
	for _, c := range []struct {
		file         string
		sets, frames int             // of the last set, as the rest
		registers    map[byte]string // without their last zeros; empty if unset
		note, noNote string
	}{
		{file: "header.c", sets: 1, frames: 16, registers: map[byte]string{0x30: "\x3A"}, note: "read with header.h"},
		{file: "include.h", sets: 1, frames: 14, note: "read with include.inc"},
		{file: "post-with-two-sets.md", sets: 2, frames: 9, registers: map[byte]string{0x20: "\x40\x09\x00\x00\x00\x01"}},
		{file: "cfg-twins.rs", sets: 4, frames: 26, registers: map[byte]string{0x2C: "", 0x04: ""}, note: "159 bytes are sent"},
		{file: "scratch-buffer.cpp", sets: 1, frames: 34, registers: map[byte]string{0x01: "\x03\x00\x21\x21", 0x30: "\x39"}},
		{file: "default-argument.py", sets: 1, frames: 14, registers: map[byte]string{0x03: "\x15", 0x04: "\x3C\xB0\x2E", 0x2C: "\x20"}, note: "default arguments"},
		{file: "stale-path.cpp", sets: 2, frames: 14, note: "hangs on the path"},
		{file: "never-sent-note.c", sets: 1, frames: 14, registers: map[byte]string{0x2C: "\x20"}, noNote: "never sent"},
		{file: "zero-fill-helper.c", sets: 1, frames: 23, registers: map[byte]string{0x21: "", 0x24: ""}, note: "it sends zeros"},
		{file: "one-spare-byte.h", sets: 1, frames: 38, note: "spare byte"},
		{file: "tuple-map.py", sets: 1, frames: 16, registers: map[byte]string{0x01: "", 0x22: "\x90\x07\x09\x00\x00\x01"}},
		{file: "struct-field.go", sets: 1, frames: 14, registers: map[byte]string{0x03: "\x15"}},
		{file: "probe-pattern.c", sets: 1, frames: 38},
		{file: "pasted-patch.diff", sets: 1, frames: 23},
	} {
		t.Run(c.file, func(t *testing.T) {
			sets := readFile(t, filepath.Join("testdata", "reading", c.file), source.Options{})
			require.Len(t, sets, c.sets)
			set := sets[c.sets-1]
			require.NotNil(t, set.Project, set.Err)
			assert.Equal(t, c.frames, set.Project.Ranges[0].Frames(set.Project.Chip))
			for command, want := range c.registers {
				assert.Equal(t, want, string(sent(t, set, command)), "register 0x%02X", command)
			}
			assert.True(t, c.note == "" || noted(set, c.note), set.Notes)
			assert.False(t, c.noNote != "" && noted(set, c.noNote), set.Notes)
		})
	}
}

// Each driver sends a block and then VCOM, which must be right or else unset.
func TestVCOMIsRightOrUnset(t *testing.T) {
	const (
		c      = "u8 t[] = {$153};\n"
		python = "T = [$153]\ndef f():\n command(0x32, T)\n"
		rust   = "const T: [u8; 153] = [$153];\n"
		golang = "package p\nvar t = []byte{$153}\n"
	)
	for _, d := range []struct{ name, text, want string }{
		{"global-buffer.c", c + "u8 b[4]; void f() { cmd(0x32, t, 153); b[0] = 0x30; cmd(0x2C, b, 1); b[0] = 1; }", "\x30"},
		{"other-path.c", c + "u8 b[4]; void e() { b[0] = 0x30; } void f() { cmd(0x32, t, 153); cmd(0x2C, b, 1); }", ""},
		{"copied.c", c + "void f() { u8 b[160]; memcpy(b, t, 153); cmd(0x32, b, 153); memset(b, 0x30, 2); cmd(0x2C, b, 1); }", "\x30"},
		{"read-into.c", c + "void f() { u8 b[4]; cmd(0x32, t, 153); b[0] = 0x30; measure(b); cmd(0x2C, b, 1); }", ""},
		{"typedef.c", c + "void f() { cmd(0x32, t, 153); cmd(0x2C); data((narrow_t)0x160 / 8); }", ""},
		{"fitting-typedef.c", c + "void f() { cmd(0x32, t, 153); cmd(0x2C); data((narrow_t)0x60 / 2); }", "\x30"},
		{"wide.c", c + "uint64_t w[6] = {1}; void f() { cmd(0x32, t, 153); cmd(0x2C); data(sizeof(w)); }", "\x30"},
		{"block.c", c + "const u8 V = 0x30; void f() { cmd(0x32, t, 153); { const u8 V = 0x20; } cmd(0x2C, V); }", "\x30"},
		{"measured.c", c + "u8 v = 0x20; void e() { measure(&v); } void f() { cmd(0x32, t, 153); cmd(0x2C, v); }", ""},
		{"sent-by-address.c", c + "u8 v = 0x30; void f() { cmd(0x32, t, 153); cmd(0x2C, &v, 1); }", "\x30"},
		{"pointer.go", golang + "func f() {\nv := 0x20\np := &v\n*p = 0x30\ncmd(0x32, t)\ncmd(0x2C, v)\n}", ""},
		{"reference.rs", rust + "fn f() { let mut v = 0x20; let r = &mut v; *r = 0x30; cmd(0x32, &T); cmd(0x2C, &[*r]); }", ""},
		{"starred.py", "def g(a, v=0x20):\n return v\n" + python + " command(0x2C, g(*[1, 0x30]))", ""},
		{"keywords.py", "def g(a=1, v=0x20):\n return v\n" + python + " command(0x2C, g(**options))", ""},
		{"initialiser.cpp", c + "class E { u8 v = 0x20; E(); void f(); };\nE::E() : Base(1, 2), v(0x30) {}\nvoid E::f() { cmd(0x32, t, 153); cmd(0x2C, v); }", ""},
		{"other-initialiser.cpp", c + "class E { u8 v = 0x30, w; E() : w(1) {} void f() { cmd(0x32, t, 153); cmd(0x2C, v); } };", "\x30"},
		{"swap.cpp", c + "void f() { u8 w = 0x30, v = 0x20; std::swap(w, v); cmd(0x32, t, 153); cmd(0x2C, v); }", ""},
		{"swap-elsewhere.cpp", c + "u8 w = 0x30, v = 0x20; void e() { std::swap(w, v); } void f() { cmd(0x32, t, 153); cmd(0x2C, v); }", ""},
		{"swap.rs", rust + "fn f() { let mut w = 0x30; let mut v = 0x20; mem::swap(&mut w, &mut v); cmd(0x32, &T); cmd(0x2C, &[v]); }", ""},
		{"and.c", c + "void f() { u8 v = 0x20; cold() && (v = 0x30); cmd(0x32, t, 153); cmd(0x2C, v); }", ""},
		{"designators.c", c + "struct V s = {.spare = 0x20, .vcom = 0x30}; void f() { cmd(0x32, t, 153); cmd(0x2C, (const uint8_t *)&s, 1); }", ""},
		{"update.py", "D = {1: [0x20]}\nD.update(other)\n" + python + " command(0x2C, D[1])", ""},
		{"with.py", python + " v = 0x20\n with reading() as v:\n  command(0x2C, v)", ""},
		{"if-let.rs", rust + "fn f() { let v = 0x20; cmd(0x32, &T); if let Some(v) = given() { cmd(0x2C, &[v]); } }", ""},
		{"arm.rs", rust + "fn f() { let v = 0x20; cmd(0x32, &T); match given() { Some(v) => cmd(0x2C, &[v]), None => {} } }", ""},
		{"past-arm.rs", rust + "fn f() { let v = 0x30; cmd(0x32, &T); match given() { Some(v) => log(v), None => {} } cmd(0x2C, &[v]); }", "\x30"},
		{"tuple.rs", rust + "fn f() { let v = 0x20; let (w, v) = given(); cmd(0x32, &T); cmd(0x2C, &[v]); }", ""},
		{"closure.rs", rust + "fn f() { let mut v = 0x20; let mut g = || { v = 0x30; }; g(); cmd(0x32, &T); cmd(0x2C, &[v]); }", ""},
		{"closure.go", golang + "func f() {\nv := 0x20\ng := func() { v = 0x30 }\ng()\ncmd(0x32, t)\ncmd(0x2C, v)\n}", ""},
		{"default.py", "V = 0x20\ndef g(v=V):\n command(0x2C, v)\nV = 0x30\n" + python + " g()", ""},
		{"keys.py", "D = {1: [0x20], 1: [0x30]}\n" + python + " command(0x2C, D[1])", "\x30"},
		{"accent.py", python + " command(0x2C, 0x2E + len('é'))", ""},
		{"to-bytes.py", python + " command(0x2C, (0x3000).to_bytes(2, 'big')[0])", "\x30"},
		{"shift.rs", rust + "const V: u8 = (0xC0 << 1) >> 2;\nfn f() { cmd(0x32, &T); cmd(0x2C, &[V]); }", ""},
		{"test.rs", rust + "fn f() { cmd(0x32, &T); cmd(0x2C, &[0x30]);\n#[cfg(test)]\ncmd(0x2C, &[0x20]); }", "\x30"},
		{"item.go", golang + "var v = []byte{0xC0}\nfunc f() {\ncmd(0x32, t)\ncmd(0x2C, v[0]*2/8)\n}", ""},
		{"put.go", golang + "func f() {\nvar x = [2]byte{}\nbinary.BigEndian.PutUint16(x[:], y)\ncmd(0x32, t)\ncmd(0x2C, x[0]+0x30)\n}", ""},
		{"options.go", "package p\nvar A = Opts{Vcom: 0x30, Full: LUT{$153}}\nfunc (d *Dev) f() error {\nif err := d.cmd(0x32, d.opts.Full); err != nil {\nreturn err\n}\nd.cmd(0x2C, d.opts.Vcom)\n}", "\x30"},
	} {
		t.Run(d.name, func(t *testing.T) { assert.Equal(t, d.want, string(sent(t, only(t, "ssd1680", d.name, d.text), 0x2C))) })
	}
}

func TestProseAboveATable(t *testing.T) {
	requireTables(t, only(t, "uc8176", "pasted", "Hello, here's mine. It works:\nconst u8 lut_vcom[] = {$0};\nAnd the rest, which I tuned:\n"+
		"const u8 lut_ww[] = {$1}, lut_bw[] = {$2},\nlut_wb[] = {$3}, lut_bb[] = {$4};"))
}

func TestATableThatADiffCutsShortIsRefused(t *testing.T) {
	sets := read(t, "f.diff", "--- a/f.c\n+++ b/f.c\n@@ -1,2 +1,2 @@\n const u8 lut[153] = {\n-0x40, 0,\n+0x80, 0,\n@@ -9,1 +9,1 @@\n 7, 7};\n", source.Options{})
	assert.ErrorContains(t, sets[0].Err, "byte 2 of register 0x32")
}

func TestAnUnknownGateCountStaysUnset(t *testing.T) {
	set := only(t, "ssd1608", "f.c", "u8 t[30] = {1, [20] = 3}; void f() { cmd(0x01); data(H - 1); data(0); data(0); cmd(0x32, t, 30); }")
	assert.Empty(t, sent(t, set, 0x01))
}
