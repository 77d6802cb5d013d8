package lutctl_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/lutctl"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
)

const (
	smallProject    = "../../../lutfile/testdata/small.toml"
	repairedProject = "../../../lutfile/testdata/format1/project.toml"
)

// desk runs lutctl on the files of one temporary folder. An argument that starts with ~ is such a file.
type desk struct {
	*testing.T
	dir string
}

func newDesk(t *testing.T) desk { t.Helper(); return desk{t, t.TempDir()} }

func (d desk) path(name string) string { return filepath.Join(d.dir, name) }

func (d desk) run(args ...string) (code int, stdout, stderr string) {
	for i, arg := range args {
		if name, ok := strings.CutPrefix(arg, "~"); ok {
			args[i] = d.path(name)
		}
	}
	var out, errs bytes.Buffer
	code = cli.Run(lutctl.Command(), args, cli.Streams{Out: &out, Err: &errs})
	return code, out.String(), errs.String()
}

func (d desk) ok(args ...string) string {
	d.Helper()
	code, stdout, stderr := d.run(args...)
	require.Zero(d, code, stderr)
	return stdout
}

func (d desk) read(name string) string {
	d.Helper()
	data, err := os.ReadFile(d.path(name))
	require.NoError(d, err)
	return string(data)
}

func (d desk) write(name, content string) {
	d.Helper()
	require.NoError(d, os.WriteFile(d.path(name), []byte(content), 0o600))
}

type shownRange struct {
	UpTo     *float64 `json:"up_to_c"`
	Rate     *float64 `json:"frame_hz"`
	VSH      *float64 `json:"vsh_v"`
	VSHR     *float64 `json:"vshr_v"`
	VCOM     *float64 `json:"vcom_v"`
	Frames   int      `json:"frames"`
	Duration *float64 `json:"duration_ms"`
	Block    int      `json:"block"`
}

func (d desk) shown(args ...string) []shownRange {
	d.Helper()
	var shown struct {
		Ranges []shownRange `json:"ranges"`
	}
	require.NoError(d, json.Unmarshal([]byte(d.ok(append([]string{"show", "--json"}, args...)...)), &shown))
	return shown.Ranges
}

func TestShowPrintsPhysics(t *testing.T) {
	assert.Equal(t, `Chip uc8176, version 0x07
Settings other than the reset values: width 400

Range  Temperature  Mode  Rate   VGH   VSH   VSL    VSHR  VCOM     Frames  Duration  Block
0      t ≤ 10 °C    bw    50 Hz  16 V  11 V  -11 V  3 V   -1.05 V  80      1600 ms   0 at 0x100

Range 0: t ≤ 10 °C
  Table  State  A            B            C            D           Repeat  Frames  Duration
  vcom   0         0 V × 20     0 V × 20  -            -           2       80      1600 ms   XON
  ww     0       +11 V × 20   -11 V × 20  -            -           2       80      1600 ms
  bw     0       +11 V × 10   -11 V × 10  -            -           1       20      400 ms
         1       +11 V × 25     0 V × 5    -11 V × 25     0 V × 5  1       60      1200 ms
  wb     0       -11 V × 20   +11 V × 20  -            -           2       80      1600 ms
  bb     0       -11 V × 20   +11 V × 20  -            -           2       80      1600 ms

A phase is volts × frames. In the vcom table, volts are on top of the DC level.
`, newDesk(t).ok("show", smallProject, "--range", "0"))
}

func TestShowSaysWhichBlockServesARange(t *testing.T) {
	d := newDesk(t)
	d.ok("convert", repairedProject, "~otp.bin")
	text := d.ok("show", "~otp.bin")
	assert.Contains(t, text, "10 at 0xB00 (backup 2)")
	assert.Contains(t, text, "Stored checksums of blocks 0 to 10: 12 34 FF")
	assert.Contains(t, text, "undefined (0x7F)")
	assert.Equal(t, []shownRange{
		{new(10.0), new(50.0), new(11.0), nil, new(-1.05), 80, new(1600.0), 0},
		{nil, new(100.0), new(10.2), new(3.0), new(-1.05), 30, new(300.0), 10},
	}, d.shown("~otp.bin"))
	assert.Contains(t, d.ok("show", repairedProject, "--bank", "1"), "10 at 0x1700 (backup 2)")
}

func TestShowGivesOffTableRatesTheirCodes(t *testing.T) {
	d := newDesk(t)
	d.write("uc.json", `{"chip": "uc8176", "mode": "bw", "registers": {"20": "00 01 00 00 00 01", "30": "38"}}`)
	assert.Regexp(t, `bw +undefined \(0x38\) .* unknown`, d.ok("show", "~uc.json"))
	assert.Nil(t, d.shown("~uc.json")[0].Duration)
	d.write("ssd.txt", strings.Repeat("00 ", 60)+"01 "+strings.Repeat("00 ", 83)+"82 "+strings.Repeat("22 ", 5)+"00 00 00")
	assert.Contains(t, d.ok("show", "~ssd.txt"), "200 Hz")
	d.write("ssd.txt", strings.Replace(d.read("ssd.txt"), "82", "02", 1))
	assert.Regexp(t, `bwr +undefined \(0x00\)`, d.ok("show", "~ssd.txt"))
}

func TestShowKeepsNamesFromSteeringTheTerminal(t *testing.T) {
	d := newDesk(t)
	d.ok("convert", smallProject, "~p.toml")
	d.write("p.toml", "name = \"\\u001B[2J\"\n"+d.read("p.toml"))
	assert.NotContains(t, d.ok("show", "~p.toml"), "\x1b")
}

func TestCorpusSetsShowTheirExpectedLength(t *testing.T) {
	d := newDesk(t)
	for _, set := range corpus.Sets(t) {
		shown := d.shown(set.Path)[0]
		assert.Equal(t, set.Frames, shown.Frames, set.Name)
		if set.DurationMS == nil {
			assert.Nil(t, shown.Duration, set.Name)
		} else {
			assert.InDelta(t, *set.DurationMS, *shown.Duration, 0.06 + *set.DurationMS*0.0005 / *shown.Rate, set.Name) // a rate is whole millihertz
		}
		assert.Contains(t, d.ok("show", set.Path), "any temperature")
	}
}

func TestEditingATableChangesOneByteOfItsImage(t *testing.T) {
	d := newDesk(t)
	d.ok("convert", smallProject, "~otp.bin")
	d.ok("convert", "~otp.bin", "~p.csv", "--chip", "uc8176")
	d.write("p.csv", strings.Replace(d.read("p.csv"), "vsl,25", "vsl,26", 1))
	d.ok("convert", "~p.csv", "~new.bin", "--base", "~otp.bin")
	want := []byte(d.read("otp.bin"))
	want[0x165] = 26
	assert.Equal(t, string(want), d.read("new.bin"))
}

func TestConvertCopiesAVendorsImageOfUnknownLayout(t *testing.T) {
	d := newDesk(t)
	d.write("v.bin", strings.Repeat("\xA5\x09\x08\x07", 1024))
	d.ok("convert", "~v.bin", "~v.hex", "--chip", "uc8151c")
	d.ok("convert", "~v.hex", "~back.bin", "--chip", "uc8151c")
	assert.Equal(t, d.read("v.bin"), d.read("back.bin"))
	code, _, stderr := d.run("convert", "~v.bin", "~v.hex", "--chip", "uc8176")
	assert.Equal(t, cli.ExitBadInput, code)
	assert.Contains(t, stderr, "out of order")
}

func TestConvertTouchesNothingOnBadInput(t *testing.T) {
	d := newDesk(t)
	d.ok("convert", smallProject, "~p.csv")
	d.write("300.csv", strings.Replace(d.read("p.csv"), "vsl,25", "vsl,300", 1))
	d.write("gap.csv", strings.ReplaceAll(d.read("p.csv"), ",1,10,,", ",1,15,,"))
	d.write("blank.bin", strings.Repeat("\xFF", 4096))
	d.write("out.bin", "before")
	for want, args := range map[string][]string{
		"300.csv:5: column frames_c: 300 frames": {"~300.csv"},
		"gap.csv:8: column above_c: 15 °C":       {"~gap.csv"},
		"the OTP is blank":                       {"~blank.bin", "--chip", "uc8151c"},
		"the file is for uc8176, not jd79686":    {"~p.csv", "--chip", "jd79686"},
		"--panel: unknown panel":                 {"~p.csv", "--panel", "x"},
		"--base: cannot read":                    {"~p.csv", "--base", "~none.toml"},
		"there is no range 10":                   {"~p.csv", "--range", "010"},
	} {
		code, _, stderr := d.run(append(append([]string{"convert"}, args...), "~out.bin")...)
		assert.Equal(t, cli.ExitBadInput, code, want)
		assert.Contains(t, stderr, want)
		assert.Equal(t, "before", d.read("out.bin"))
	}
	code, _, _ := d.run("convert", "~p.csv")
	assert.Equal(t, cli.ExitUsage, code)
}

func TestChips(t *testing.T) {
	d := newDesk(t)
	list := d.ok("chips")
	assert.Regexp(t, `uc8151d +- +UltraChip +6 or 10 +4096 +2 banks × 10 +assumed`, list)
	assert.Regexp(t, `gdey027t91 +ssd1680a or ssd1680 +176 × 264 +0 to 50 °C`, list)
	assert.Regexp(t, `VSH +2.4 to 11 V in steps of 0.2 V\n`, d.ok("chips", "il0398"))
	assert.Contains(t, d.ok("chips", "jd79686", "--json"), `"id": "okra0583"`)

	d.write("layout.toml", d.ok("chips", "uc8176", "--print-layout"))
	assert.Contains(t, d.ok("show", smallProject, "--layout", "~layout.toml"), "its own OTP layout")
}
