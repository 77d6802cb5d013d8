package otpflash_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func TestEachExampleProgramsVerifiesAndReadsBack(t *testing.T) {
	d := newDesk(t)
	for _, panel := range examples.Panels() {
		on := " --device sim:" + panel.ID + ".state"
		stdout, stderr := d.flash(0, "program "+panel.ID+".toml --yes"+on)
		assert.Contains(t, stdout, "Burnt and verified")
		assert.Contains(t, stdout, "simulated")
		assert.Empty(t, stderr)
		d.flash(0, "verify "+panel.ID+".toml"+on)
		d.flash(0, "read back.toml --panel "+panel.ID+on)
		original, err := lutfile.Load(panel.ID+".toml", lutfile.LoadOptions{})
		require.NoError(t, err)
		back, err := lutfile.Load("back.toml", lutfile.LoadOptions{})
		require.NoError(t, err)
		want, got := original.Project, back.Project
		got.Name, got.Notes, got.Residue = want.Name, want.Notes, nil // no chip stores names
		for i := range got.Ranges {
			got.Ranges[i].Name = want.Ranges[i].Name
		}
		assert.Equal(t, want, got)
	}
}

func TestProgrammingAFactoryDump(t *testing.T) {
	bw, colour := corpus.Read(t, "otp/uc8176_bw_repaired.bin"), corpus.Read(t, "otp/uc8176_3c_repaired.bin")
	damaged := corpus.Read(t, "otp/uc8176_bw_raw.bin")
	d := newDesk(t)
	d.write("bw.bin", string(bw))
	d.write("3c.bin", string(colour))
	d.write("raw.bin", string(damaged))
	const on = " --chip uc8176 --device sim:state --yes --trace trace"
	d.flash(1, "program raw.bin"+on)
	require.NoFileExists(t, "state")

	d.flash(0, "program bw.bin"+on)
	want := string(bw[:0x0F0]) + strings.Repeat("\xFF", 16) + string(bw[0x100:])
	assert.Equal(t, want, d.read("state"))

	d.flash(0, "program bw.bin"+on)
	assert.NotContains(t, d.read("trace"), "vpp")

	_, stderr := d.flash(4, "program 3c.bin"+on)
	assert.Contains(t, stderr, "conflict at 0x001, where the OTP holds 0xCC and the file has 0xEE")
	assert.NotContains(t, d.read("trace"), "vpp")
	assert.Equal(t, want, d.read("state"))
	d.flash(5, "verify 3c.bin"+on)

	d.write("used", string(colour))
	d.flash(0, "qualify --chip uc8176 --device sim:used")
	d.flash(0, "read dump.bin --chip uc8176 --device sim:used")
	assert.Equal(t, string(colour), d.read("dump.bin"))
}

func TestProgramWithoutATerminalOrYesDeclines(t *testing.T) {
	d := newDesk(t)
	_, stderr := d.flash(4, "program gdew042z15.toml --trace trace")
	assert.Contains(t, stderr, "--yes")
	assert.NotContains(t, d.read("trace"), "vpp")

	d.write("manual.toml", "transport = \"sim\"\n[sim]\nvpp_by_hand = true\n")
	_, stderr = d.flash(4, "program gdew042z15.toml --device manual.toml --yes")
	assert.Contains(t, stderr, "no VPP pin")
	d.flash(0, "program gdey027t91.toml --device manual.toml --yes --internal-vpp")
}

func TestTheExitCodeOfEachFault(t *testing.T) {
	d := newDesk(t)
	for fault, code := range map[string]int{
		"stuck-busy": 3, "no-vpp": 3, "sda-high": 3, "sda-low": 3, "noisy-read": 3, "no-panel": 3, "weak-bit": 5, "unplug": 5,
	} {
		line := "program okra0583.toml --yes --trace trace --device sim:" + fault
		report := d.flashJSON(code, line+" --sim-fault "+fault)
		assert.Equal(t, code == 3, strings.Contains(report["error"], `"otp_unchanged":true`), fault)
		assert.Equal(t, code == 3, d.read(fault) == strings.Repeat("\xFF", 6144), fault)
		trace := d.read("trace")
		assert.GreaterOrEqual(t, strings.LastIndex(trace, "vpp off"), strings.LastIndex(trace, "vpp on"), fault)
		d.flash(0, line)
	}
}

func TestThePlanAsJSON(t *testing.T) {
	d := newDesk(t)
	const on = " --device sim:state"
	report := d.flashJSON(0, "plan gdew026m01.toml --trace trace"+on)
	assert.Equal(t, []string{"true", `"blank"`, `["burn the image"]`, "null", "[]"},
		[]string{report["ok"], report["verdict"], report["steps"], report["conflict"], report["findings"]})
	assert.Contains(t, report["assumptions"], `"name":"otp-layout"`)
	assert.NotContains(t, d.read("trace"), "vpp")

	report = d.flashJSON(0, "program gdew026m01.toml --yes"+on)
	assert.Equal(t, "1", report["pulses"])
	backup := strings.Trim(report["backup"], `"`)
	assert.Equal(t, filepath.Join(d.state, "lutstudio"), filepath.Dir(backup))
	assert.Equal(t, strings.Repeat("\xFF", 4096), d.read(backup))

	d.derive("gdew026m01", "next.toml", func(p *lut.Project) { p.Version = 2 })
	report = d.flashJSON(4, "plan next.toml"+on)
	assert.JSONEq(t, `{"area": "image", "address": 1, "held": 1, "wanted": 2}`, report["conflict"])
	assert.Contains(t, report["error"], `"cause":"conflict"`)

	used := d.read("state")
	d.flash(0, "program next.toml --yes --bank 1 --backup first-life.bin"+on)
	assert.Equal(t, used, d.read("first-life.bin"))
	assert.Contains(t, d.flashJSON(0, "identify --chip uc8151d"+on)["otp"], `"version":2,"bank":1`)
}

func TestNoBackupNoBurn(t *testing.T) {
	d := newDesk(t)
	_, stderr := d.flash(4, "program gdew042z15.toml --yes --trace trace --backup missing/before.bin")
	assert.Contains(t, stderr, "--backup")
	assert.NotContains(t, d.read("trace"), "vpp")
}

func TestProgramLeavesTheWorkingDirectoryAlone(t *testing.T) {
	d := newDesk(t)
	d.flash(0, "program gdew042z15.toml --yes")
	files, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, files, len(examples.Panels()))
}

func TestRepairFromTheCommandLine(t *testing.T) {
	d := newDesk(t)
	const on = " --device sim:state --yes"
	d.flash(0, "program okra0583.toml"+on)
	d.derive("okra0583", "fixed.toml", func(p *lut.Project) { p.Ranges[3].VCOM = -1000 })
	before := d.read("state")
	d.flash(2, "repair fixed.toml"+on)
	stdout, _ := d.flash(0, "repair fixed.toml --range 3 --dry-run"+on)
	assert.Contains(t, stdout, "burn range 3 into backup 2")
	assert.Equal(t, before, d.read("state"))

	d.flash(0, "repair fixed.toml --range 3"+on)
	_, stderr := d.flash(0, "verify fixed.toml"+on)
	assert.Contains(t, stderr, "range 3 is served by backup 2")

	corrupted := []byte(d.read("state"))
	corrupted[0x210] ^= 0x01
	d.write("state", string(corrupted))
	_, stderr = d.flash(0, "identify"+on)
	assert.Contains(t, stderr, "block 1 fails its checksum")
	d.flash(5, "verify fixed.toml"+on)
	d.flash(0, "repair fixed.toml --range 1 --backup-commands --trace trace"+on)
	assert.Contains(t, d.read("trace"), "\nwrite EB\n")
	d.flash(0, "verify fixed.toml"+on)
}

func TestAPanelsOwnVCOM(t *testing.T) {
	d := newDesk(t)
	const on = " --device sim:state --yes"
	assert.Equal(t, "-1.5", d.flashJSON(0, "program gdey027t91.toml --vcom measure"+on)["vcom_v"])
	stdout, _ := d.flash(0, "identify --chip ssd1680a"+on)
	assert.Contains(t, stdout, "-1.5 V (0x3C)")
	d.flash(0, "verify gdey027t91.toml --vcom -1.5"+on)
	d.flash(5, "verify gdey027t91.toml --vcom -1.6"+on)
}

func TestALayoutFileServesEveryCommand(t *testing.T) {
	d := newDesk(t)
	c, err := chip.ByID("uc8151c")
	require.NoError(t, err)
	layout := c.OTP.Layout
	layout.FirstBlock, layout.BlockStride, layout.Assumed = 0x080, 224, false
	c, err = c.WithLayout(layout)
	require.NoError(t, err)
	text, err := lutfile.EncodeLayout(c)
	require.NoError(t, err)
	d.write("vendor.toml", string(text))

	const on = " --chip uc8151c --device sim:state"
	stdout, _ := d.flash(0, "program gdew0154t8.toml --yes --layout vendor.toml"+on)
	assert.NotContains(t, stdout, "otp-layout")
	d.flash(0, "read back.csv --layout vendor.toml"+on)
	d.flash(0, "qualify --layout vendor.toml"+on)
	stdout, _ = d.flash(4, "qualify -o failed.json"+on)
	assert.Contains(t, stdout, "seem to start at 0x080 and repeat every 224 bytes")
	assert.Contains(t, d.read("failed.json"), `"passed": false`)
}

func TestProgramTakesWhatQualifyConfirmed(t *testing.T) {
	d := newDesk(t)
	d.flash(0, "program gdew026m01.toml --yes --device sim:factory")
	d.flash(0, "qualify --panel gdew026m01 --device sim:factory -o report.json")
	stdout, _ := d.flash(0, "plan gdew026m01.toml --qualification report.json --accept vpp-pulse")
	assert.Regexp(t, `otp-layout +confirmed`, stdout)
	assert.Regexp(t, `vpp-pulse +accepted`, stdout)
	assert.Regexp(t, `image-transfer +open`, stdout)
}

func TestReadSavesAnImageThatDoesNotDecode(t *testing.T) {
	d := newDesk(t)
	d.flash(0, "read blank.bin --chip ssd1680")
	assert.Equal(t, strings.Repeat("\x00", 5832), d.read("blank.bin"))

	junk := strings.Repeat("\x12", 4096)
	d.write("state", junk)
	d.flash(1, "read junk.toml --chip uc8151c --device sim:state")
	require.NoFileExists(t, "junk.toml")
	d.flash(0, "read junk.hex --chip uc8151c --device sim:state")
	stdout, _ := d.flash(0, "program junk.hex --chip uc8151c --device sim:clone --yes")
	assert.Contains(t, stdout, "does not decode")
	assert.Equal(t, junk[:0x0F0]+strings.Repeat("\xFF", 16)+junk[0x100:], d.read("clone"), "all but the trim")
}

func TestBadInputNeverReachesThePanel(t *testing.T) {
	d := newDesk(t)
	d.write("short.bin", strings.Repeat("\xA5", 101))
	d.write("whole.bin", strings.Repeat("\xA5", 4096))
	for line, want := range map[string]string{
		"identify": "--chip or --panel",
		"identify --chip uc8176 --panel okra0583":           "is built with",
		"program missing.toml":                              "missing.toml",
		"program short.bin --chip uc8176":                   "101 bytes",
		"program whole.bin":                                 "--chip",
		"program whole.bin --chip uc8176 --vcom -1":         "raw image",
		"program gdew042z15.toml --chip jd79686":            "is for uc8176",
		"program gdew042z15.toml --bank 1":                  "no bank 1",
		"program gdew042z15.toml --accept vpp-puls":         "vpp-pulse",
		"program gdew042z15.toml --vcom -1.234":             "the nearest are",
		"program gdew042z15.toml --internal-vpp":            "supply VPP",
		"program gdew042z15.toml --sim-fault gremlin":       "gremlin",
		"program gdew042z15.toml --qualification short.bin": "short.bin",
		"program gdew042z15.toml --trace gdew042z15.toml":   "would overwrite",
		"repair gdew042z15.toml --range 0":                  "no spare blocks",
		"try gdew042z15.toml --image short.bin":             "PNG",
	} {
		_, stderr := d.flash(1, line+" --yes --device sim:state")
		assert.Contains(t, stderr, want, line)
		require.NoFileExists(t, "state", line)
	}
}

func TestTheOtherSSD1680IsNamed(t *testing.T) {
	d := newDesk(t)
	d.write("classic.toml", "transport = \"sim\"\n[sim]\nchip = \"ssd1680\"\n")
	_, stderr := d.flash(4, "program gdey027t91.toml --yes --device classic.toml")
	assert.Contains(t, stderr, "153 bytes")
	assert.Contains(t, stderr, "--chip ssd1680 or ssd1681;")
}
