package lutfile_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

const cDriver = `#include <stdio.h>
#define T1 25 // frames
#define T2 4
#define ROW 0x00, 3, 3, 0, 0, 2
static const unsigned char lut_vcom[44] = {0x00, T1, T2, 0, 0, 1, ROW};
static const unsigned char lut_ww[42] = {0x0a, T1, T2, 0, 0, 1, ROW};
static const unsigned char lut_bw[42] = {
	0x80, T1, 0x00, 0x00, 0x00, 0x01, // white
};
static const unsigned char lut_wb[42] = {0x40, T1 - 5, 0b0000101, 0, 0, 1};
static const unsigned char lut_bb[] = {0x00, 7, 0, 0, 0, 1};
void send_command(int c) { printf("\n%02x ", c); }
void send_byte(int b) { printf("%02x", b); }
void send_data(const unsigned char *data, int n) { while (n--) printf("%02x", *data++); }
int main(void) {
	send_command(0x00); send_byte(0x3F);
	send_command(0x30); send_byte(0x3a);
	send_command(0x20); send_data(lut_vcom, 44);
	send_command(0x21); send_data(lut_ww, 42);
	send_command(0x22); send_data(lut_bw, 42);
	send_command(0x23); send_data(lut_wb, 42);
	send_command(0x24); send_data(lut_bb, sizeof(lut_bb));
	return T2 - T2;
}
`

const pythonDriver = `T = 9
VCOM = [0x00, T, 0, 0, 0, 1] + [0] * 38
WW = b"\x00A\x00\x00\x00\x01" + b"\x00" * 36
BW = bytes.fromhex("80 0a 00 00 00 01") + bytes(36)
WB = (0x40, T, 0, 0, 0, 1)
BB = [0x00, 2, 0, 0, 0, 1] * 2
def command(c, data):
    print("%02x" % c, bytes(data).hex())
def init():
    command(0x30, b"\x3c")
    command(0x20, VCOM)
    command(0x21, WW)
    command(0x22, BW)
    command(0x23, WB)
    command(0x24, BB)
init()
`

// bytesAt are bytes to put into a register, from an offset on.
type bytesAt struct {
	command byte
	offset  int
	data    string
}

var secondState = "\x40\x0B\x00\x00\x00\x02"

func tunedFrom(t *testing.T, path string, o options, changes ...bytesAt) *lut.Project {
	file, err := lutfile.Load(path, o)
	require.NoError(t, err)
	p := file.Project
	regs, err := codec.EncodeRegisters(p.Chip, &p.Ranges[0])
	require.NoError(t, err)
	for _, c := range changes {
		if regs[c.command] == nil {
			regs[c.command] = []byte(c.data)
		}
		copy(regs[c.command][c.offset:], c.data)
	}
	r, _, err := codec.DecodeRegisters(p.Chip, p.Ranges[0].Mode, regs)
	require.NoError(t, err)
	r.Above, r.UpTo = p.Ranges[0].Above, p.Ranges[0].UpTo
	p.Ranges[0] = r
	return p
}

func textOf(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func applied(t *testing.T, path string, tuned *lut.Project, o options) *lutfile.Patch {
	p, err := lutfile.NewPatch(path, tuned, o)
	require.NoError(t, err)
	require.NoError(t, p.Apply())
	return p
}

func TestPatchChangesOnlyWhatDiffers(t *testing.T) {
	t1 := []bytesAt{{0x20, 1, "\x1E"}, {0x21, 1, "\x1E"}, {0x22, 1, "\x1E"}, {0x23, 1, "\x19"}}
	rust := "const T: u8 = 0x1f_u8;\nconst LUT_VCOM: [u8; 6] = [0, T, 0, 0, 0, 1];\nconst LUT_WW: [u8; 6] = [0; 6];\nconst LUT_BW: [u8; 6] = [0, 1, 0, 0, 0, 1];\n"
	golang := "package p\nconst t = 4\nvar lutVCOM = [44]byte{0, t, 0, 0, 0, 1}\nvar lutWW = [42]byte{1: t, 5: 1}\nvar lutBW = [42]byte{0, 1, 0, 0, 0, 1}\n"
	tree := "/ { full {\npll = <0x3c>;\nlutc = [00 0a 00 00 00 01];\nlutww = [00 1000 00 00 01];\nlutkw = /bits/ 8 <0 10 0 0 0 1>;\n}; };\n"
	for _, c := range []struct {
		name, text string
		changes    []bytesAt
		edits      []string // old and new, in turn
	}{
		{"definition.c", cDriver, t1, []string{"T1 25", "T1 30"}},
		{"one use.c", cDriver, t1[1:2], []string{"0x0a, T1", "0x0a, 30"}},
		{"expression stays.c", cDriver, t1[:3], []string{"{0x00, T1", "{0x00, 30", "0x0a, T1", "0x0a, 30", "0x80, T1", "0x80, 30"}},
		{"used elsewhere.c", cDriver, []bytesAt{{0x20, 2, "\x05"}, {0x21, 2, "\x05"}}, []string{"T1, T2", "T1, 5"}},
		{"expression.c", cDriver, []bytesAt{{0x23, 1, "\x03\x06"}}, []string{"T1 - 5, 0b0000101", "0b0000011, 0b0000110"}},
		{"rate.c", cDriver, []bytesAt{{0x30, 0, "\x3C"}}, []string{"0x3a", "0x3c"}},
		{"whole row.c", cDriver, []bytesAt{{0x20, 7, "\x09"}, {0x21, 7, "\x09"}}, []string{"ROW 0x00, 3", "ROW 0x00, 9"}},
		{"one row.c", cDriver, []bytesAt{{0x21, 7, "\x09"}}, []string{"0x0a, T1, T2, 0, 0, 1, ROW", "0x0a, T1, T2, 0, 0, 1, 0x00, 9, 3, 0, 0, 2"}},
		{"grows.c", cDriver, []bytesAt{{0x22, 6, secondState}}, []string{"// white\n", "// white\n\t0x40, 0x0b, 0x00, 0x00, 0x00, 0x02,\n"}},
		{"sizeof.c", cDriver, []bytesAt{{0x24, 6, secondState}}, []string{"7, 0, 0, 0, 1}", "7, 0, 0, 0, 1, 64, 11, 0, 0, 0, 2}"}},
		{"strings.py", pythonDriver, []bytesAt{{0x21, 1, "\x1B"}, {0x22, 1, "\x1B"}, {0x30, 0, "\x3A"}}, []string{`\x00A`, `\x00\x1b`, "80 0a", "80 1b", `\x3c`, `\x3a`}},
		{"repeats.py", pythonDriver, []bytesAt{{0x20, 6, secondState}, {0x24, 1, "\x03"}}, []string{
			"[0] * 38", "[64, 11, 0, 0, 0, 2] + [0] * 32", "[0x00, 2, 0, 0, 0, 1] * 2", "[0x00, 3, 0, 0, 0, 1] + [0x00, 2, 0, 0, 0, 1] * 1"}},
		{"at the end.py", edit(t, pythonDriver, "\ninit()\n", "\nBB = [0, 2, 0, 0, 0, 1] * 1"), []bytesAt{{0x24, 6, secondState}}, []string{"1] * 1", "1] * 1 + [0x40, 0x0b, 0x00, 0x00, 0x00, 0x02]"}},
		{"blank line.c", edit(t, cDriver, "white\n", "白\n\n"), []bytesAt{{0x22, 6, secondState}}, []string{"白\n", "白\n\t0x40, 0x0b, 0x00, 0x00, 0x00, 0x02,\n"}},
		{"f.rs", rust, []bytesAt{{0x20, 1, "\x2A"}, {0x21, 0, secondState}}, []string{"0x1f_u8", "0x2a_u8", "[0; 6]", "[64, 11, 0, 0, 0, 2]"}},
		{"f.go", golang, []bytesAt{{0x20, 1, "\x05"}, {0x21, 1, "\x05\x02"}}, []string{"t = 4", "t = 5", "5: 1}", "5: 1, 2: 0x02}"}},
		{"f.dts", tree, []bytesAt{{0x30, 0, "\x3A"}, {0x21, 1, "\x1B"}, {0x22, 1, "\x1B"}, {0x20, 6, secondState}}, []string{
			"0x3c", "0x3a", "1000", "1b00", "0 10 0", "0 27 0", "0a 00 00 00 01]", "0a 00 00 00 01 40 0b 00 00 00 02]"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := written(t, c.name, c.text)
			applied(t, path, tunedFrom(t, path, options{Chip: chipNamed(t, "uc8176")}, c.changes...), options{})
			assert.Equal(t, strings.NewReplacer(c.edits...).Replace(c.text), textOf(t, path))
		})
	}
}

func TestPatchedDriversSendTheWaveform(t *testing.T) {
	for name, text := range map[string]string{"epd.c": cDriver, "epd.py": pythonDriver} {
		t.Run(name, func(t *testing.T) {
			path := written(t, name, text)
			changes := []bytesAt{{0x30, 0, "\x29"}, {0x20, 1, "\x11"}}
			for command := byte(0x20); command <= 0x24; command++ {
				changes = append(changes, bytesAt{command, 6, secondState + secondState})
			}
			tuned := tunedFrom(t, path, options{Chip: chipNamed(t, "uc8176")}, changes...)
			applied(t, path, tuned, options{})
			var out string
			if name == "epd.c" {
				run(t, "", "gcc", "-Wall", "-Werror", "-o", path+".exe", path)
				out = run(t, "", path+".exe")
			} else {
				out = run(t, "", "python3", path)
			}
			regs, err := codec.EncodeRegisters(tuned.Chip, &tuned.Ranges[0])
			require.NoError(t, err)
			for _, c := range changes {
				assert.Regexp(t, fmt.Sprintf(`(?m)^%02x %x(00)*$`, c.command, strings.TrimRight(string(regs[c.command]), "\x00")), out)
			}
		})
	}
}

func run(t *testing.T, input, program string, args ...string) string {
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(err)
	}
	cmd := exec.Command(program, args...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, string(out))
	return string(out)
}

func TestPatchKeepsEncodingsAndItsDiffApplies(t *testing.T) {
	crlf := func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") }
	wide := func(text string) string {
		text, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String("// é温\r\n" + crlf(text))
		return text
	}
	for name, encode := range map[string]func(string) string{
		"bom crlf": func(text string) string { return "\uFEFF// é\n" + crlf(text) },
		"gbk": func(text string) string {
			return strings.TrimSpace(strings.ReplaceAll(text, "frames", "\xD6\xA1\x81\x40"))
		},
		"wide":    wide,
		"wide cr": func(text string) string { return strings.ReplaceAll(text, "\n", "\r") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			path := "my epd.c"
			reset := func() { require.NoError(t, os.WriteFile(path, []byte(encode(cDriver)), 0o600)) }
			reset()
			tuned := tunedFrom(t, path, options{Chip: chipNamed(t, "uc8176")}, bytesAt{0x20, 7, "\x09"}, bytesAt{0x21, 7, "\x09"}, bytesAt{0x22, 6, secondState}, bytesAt{0x30, 0, "\x3C"})
			want := encode(strings.NewReplacer("ROW 0x00, 3", "ROW 0x00, 9", "0x3a", "0x3c", "// white\n", "// white\n\t0x40, 0x0b, 0x00, 0x00, 0x00, 0x02,\n").Replace(cDriver))
			p := applied(t, path, tuned, options{})
			assert.Equal(t, want, textOf(t, path))
			if strings.HasPrefix(name, "wide") {
				assert.Contains(t, strings.Join(p.Notes, "\n"), "only to be read")
				return
			}
			assert.Regexp(t, `@@ -1[45],7 \+1[56],7 @@`, p.Diff)
			for _, tool := range [][]string{{"patch", "-p0"}, {"git", "apply", "-p0"}} {
				reset()
				run(t, p.Diff, tool[0], tool[1:]...)
				assert.Equal(t, want, textOf(t, path), tool)
			}
		})
	}
}

var errDiskFull = errors.New("the disk is full")

// failingAt writes files, but for the calls of these numbers.
func failingAt(calls ...int) func(string, []byte) error {
	call := 0
	return func(path string, data []byte) error {
		if call++; slices.Contains(calls, call) {
			return errDiskFull
		}
		return os.WriteFile(path, data, 0o600)
	}
}

func TestPatchSpansIncludedFiles(t *testing.T) {
	text := edit(t, cDriver, "#define ROW 0x00, 3, 3, 0, 0, 2", `#include "rows.h"`)
	path := written(t, "epd.c", text)
	header := filepath.Join(filepath.Dir(path), "rows.h")
	write := func(row string) { require.NoError(t, os.WriteFile(header, []byte("#define ROW "+row+"\r\n"), 0o600)) }
	write("0, 3, 3, 0, 0, 2")
	tuned := tunedFrom(t, path, options{Chip: chipNamed(t, "uc8176")}, bytesAt{0x20, 7, "\x09"}, bytesAt{0x21, 7, "\x09"}, bytesAt{0x30, 0, "\x3C"})
	p, err := lutfile.NewPatch(path, tuned, options{})
	require.NoError(t, err)
	assert.Equal(t, 2, strings.Count(p.Diff, "\n+++ "))

	write("0, 3, 4, 0, 0, 2")
	require.ErrorContains(t, p.Apply(), "has changed since")
	assert.Equal(t, text, textOf(t, path))

	write("0, 3, 3, 0, 0, 2")
	require.ErrorIs(t, p.ApplyWith(failingAt(2)), errDiskFull)
	assert.Equal(t, text, textOf(t, path), "the file that was written is put back")

	require.ErrorContains(t, p.ApplyWith(failingAt(2, 3)), "epd.c stays patched")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))

	require.NoError(t, p.Apply())
	assert.Equal(t, "#define ROW 0, 9, 3, 0, 0, 2\r\n", textOf(t, header))
	assert.Equal(t, edit(t, text, "0x3a", "0x3c"), textOf(t, path))
}

func TestExportsTakeAPatch(t *testing.T) {
	for _, name := range []string{"f.h", "f.py", "f.rs", "f.go", "f.overlay"} {
		for panel, c := range map[string]string{"gdew042z15": "uc8176", "gdey027t91": "ssd1680"} {
			p := starter(t, panel, c)
			path, tuned := written(t, name, encoded(t, name, p)), withOneMoreFrame(p)
			tuned.Ranges[0].VCOM = -1000
			applied(t, path, tuned, options{})
			file, err := lutfile.Load(path, options{})
			require.NoError(t, err)
			assert.Empty(t, lut.Diff(through(t, name, tuned, options{}), file.Project), name)
			assert.False(t, lutfile.IsDriver(path), name)
		}
	}
}

func TestPatchReachesTheVoltagesAfterABlock(t *testing.T) {
	text := "// SSD1680\nconst uint8_t lut[159] = {[12] = 0x80, [60] = 15, [144] = 0x22, [153] = 0x22, 0x17, 0x41, 0xA8, 0x32, 0x30};\n"
	path := written(t, "epd.c", text)
	applied(t, path, tunedFrom(t, path, options{}, bytesAt{0x2C, 0, "\x3C"}, bytesAt{0x32, 61, "\x02"}), options{})
	assert.Equal(t, edit(t, text, "0x30}", "0x3C, [61] = 0x02}"), textOf(t, path))
}

func TestANumberInPlaceOfANameIsWrittenAsItsDefinition(t *testing.T) {
	path := filepath.Join(t.TempDir(), "epd.c")
	require.NoError(t, os.WriteFile(path, []byte(cDriver), 0o600))
	o := options{Chip: chipNamed(t, "uc8176")}
	p := applied(t, path, tunedFrom(t, path, o, bytesAt{0x20, 1, "\x1E\x05"}, bytesAt{0x22, 1, "\x1E"}), o)
	assert.Contains(t, textOf(t, path), "lut_vcom[44] = {0x00, 30, 5, 0, 0, 1, ROW}")
	assert.Contains(t, textOf(t, path), "0x80, 30, 0x00, 0x00")
	assert.Contains(t, p.Notes, "numbers take the place of T1, T2, at 3 uses")
}
