package lutctl_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const twoSetDriver = `// SSD1680
const uint8_t lut_partial[159] = {[12] = 0x80, [24] = 0x40, [60] = 15, [144] = 0x22, [153] = 0x22, 0x17, 0x41, 0xA8, 0x32, 0x30};
const uint8_t lut_tuned[153] = {[60] = FRAMES};
`

func TestList(t *testing.T) {
	d := newDesk(t)
	require.NoError(t, os.WriteFile(d.path("epd.c"), []byte(twoSetDriver), 0o644))
	text := d.ok("list", "~epd.c")
	assert.Regexp(t, `lut_partial +2 +ssd1680 +bw +300 ms +per-round-trip\n`, text)
	assert.Contains(t, text, "lut_tuned:\n  byte 60 of register 0x32 depends on FRAMES (line 3)")

	t.Chdir(d.path("."))
	assert.JSONEq(t, `{"sets": [
		{"name": "lut_partial", "line": 2, "chip": "ssd1680", "chips": ["ssd1680"], "mode": "bw", "ranges": 1, "frames": 15,
		 "duration_ms": 300, "balance": "per-round-trip", "disabled": false, "file": "epd.c", "line_file": null, "included": [], "problem": null,
		 "notes": ["the file does not show this set being sent, so it is placed by its length"]},
		{"name": "lut_tuned", "line": 3, "chip": null, "chips": [], "mode": null, "ranges": 0, "frames": null,
		 "duration_ms": null, "balance": null, "disabled": false, "file": "epd.c", "line_file": null, "included": [], "notes": [],
		 "problem": "byte 60 of register 0x32 depends on FRAMES (line 3), which this file does not define: copy its definition into the file"}
	]}`, d.ok("list", "epd.c", "--mode", "bw", "--json"))

	code, _, stderr := d.run("convert", "~epd.c", "~out.toml")
	assert.Equal(t, 1, code)
	assert.Contains(t, stderr, "--set with one of lut_partial, lut_tuned")
	d.ok("convert", "~epd.c", "~out.toml", "--set", "lut_partial")
}

func TestListRefuses(t *testing.T) {
	d := newDesk(t)
	require.NoError(t, os.WriteFile(d.path("otp.c"), []byte("void init() { command(0x00, 0x1F); }"), 0o644))
	code, stdout, stderr := d.run("list", "~otp.c")
	assert.Equal(t, 1, code)
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, "uses the waveform in the panel's OTP")
	_, _, stderr = d.run("list", smallProject)
	assert.Contains(t, stderr, "if it is a project, lutctl show prints it")
	code, _, _ = d.run("list", "~otp.c", "--set", "x")
	assert.Equal(t, 2, code)
}

func TestListFolder(t *testing.T) {
	d := newDesk(t)
	t.Chdir(d.path("."))
	require.NoError(t, os.MkdirAll("lib/.cache", 0o755))
	require.NoError(t, os.Mkdir("empty", 0o755))
	for name, text := range map[string]string{
		"tables.h": twoSetDriver, ".cache/copy.h": twoSetDriver, "sketch.ino": `#include "tables.h"`,
		"otp.c": "void init() { command(0x00, 0x1F); }", "cut.c": "uint8_t lut[] = {1,",
	} {
		require.NoError(t, os.WriteFile("lib/"+name, []byte(text), 0o644))
	}
	text := d.ok("list", "lib")
	assert.Regexp(t, `lib.tables.h +lut_partial +2 +ssd1680 +bw +300 ms +per-round-trip +yes\n`, text)
	assert.Regexp(t, `lut_tuned .* no\n`, text)
	assert.Regexp(t, `Not read:\n  lib.cut.c:1: this \{ is never closed.*\n\n2 sets in 1 file`, text)
	assert.Contains(t, d.ok("list", "lib", "--json"), `"unread"`)
	assert.Regexp(t, `lut_partial +tables.h:2 `, d.ok("list", "lib/sketch.ino"))

	code, _, stderr := d.run("list", "empty")
	assert.Equal(t, 1, code)
	assert.Contains(t, stderr, "no waveform was found in its 0 source files")
}
