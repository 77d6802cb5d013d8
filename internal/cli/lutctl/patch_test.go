package lutctl_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPatchWritesOnlyWhenAsked(t *testing.T) {
	d := newDesk(t)
	tuned := strings.Replace(twoSetDriver, "= 15", "= 12", 1)
	d.write("epd.c", twoSetDriver)
	d.write("other.c", tuned)
	d.ok("convert", "~other.c", "~fast.toml", "--set", "lut_partial")
	assert.Contains(t, d.ok("patch", "~epd.c", "~fast.toml", "--set", "lut_partial"), "\n+const uint8_t lut_partial")
	assert.Equal(t, twoSetDriver, d.read("epd.c"))
	d.ok("patch", "~epd.c", "~fast.toml", "--set", "lut_partial", "--write")
	assert.Equal(t, tuned, d.read("epd.c"))
	assert.Empty(t, d.ok("patch", "~epd.c", "~fast.toml", "--set", "lut_partial"))

	code, _, stderr := d.run("patch", "~fast.toml", "~epd.c")
	assert.Equal(t, 2, code)
	assert.Contains(t, stderr, "name the driver first")
}

func TestNoExportReplacesADriver(t *testing.T) {
	d := newDesk(t)
	d.write("epd.c", twoSetDriver)
	d.write("drift.json", driftingSet)
	for _, command := range [][]string{{"convert", "~drift.json"}, {"balance", "~drift.json"}, {"new", "--panel", "gdew042z15"}} {
		code, _, stderr := d.run(append(command, "~epd.c")...)
		assert.Equal(t, 1, code, command)
		assert.Contains(t, stderr, "lutctl patch")
		d.ok(append(command, "~export.h")...)
	}
	assert.Equal(t, twoSetDriver, d.read("epd.c"))
}
