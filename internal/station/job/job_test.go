package job

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/otp"
)

const wired = `transport = "gpio"
[pins]
sck = "GPIO11"
sda = "GPIO10"
cs = "GPIO8"
dc = "GPIO25"
rst = "GPIO17"
busy = "GPIO24"
`

// folder holds whatever the tests' jobs name. Loading a job opens no fixture.
func folder(t *testing.T) string {
	dir := t.TempDir()
	for name, panel := range map[string]string{"uc.toml": "gdew042z15", "uc.bin": "gdew042z15", "ssd.toml": "gdey027t91"} {
		p, err := examples.Load(panel)
		require.NoError(t, err)
		_, err = lutfile.Save(filepath.Join(dir, name), p, lutfile.SaveOptions{})
		require.NoError(t, err)
	}
	for name, text := range map[string]string{
		"left.toml": wired + `vpp = "GPIO27"`, "by hand.toml": wired, "blank.bin": strings.Repeat("\xFF", 4096),
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	return dir
}

// load reads text, with the three keys that every job needs unless it has them.
func load(t *testing.T, dir, text string) (*Job, error) {
	for _, line := range []string{`waveform = "uc.toml"`, `records = "line.db"`, `fixtures = ["sim"]`} {
		if key, _, _ := strings.Cut(line, "="); !strings.Contains(text, key) {
			text = line + "\n" + text
		}
	}
	path := filepath.Join(dir, "job.toml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	return Load(path, Overrides{})
}

func TestTheLeastJob(t *testing.T) {
	dir := folder(t)
	j, err := load(t, dir, "")
	require.NoError(t, err)
	assert.Equal(t, filepath.Join(dir, "line.db"), j.Records.String())
	assert.Equal(t, []Fixture{{"sim1", "sim", true}}, j.Fixtures)
	assert.Equal(t, Checks{Coldest: 0, Warmest: 40 * chip.Degree}, j.Checks)
	assert.NoError(t, j.Plan.Refusal())
}

func TestJobsForOlderSolomonChips(t *testing.T) {
	dir := t.TempDir()
	for _, id := range []string{"ssd1675a", "ssd1675b"} {
		c, err := chip.ByID(id)
		require.NoError(t, err)
		p, err := lut.Starter(luttest.PanelFor(c), c, lut.Full)
		require.NoError(t, err)
		p.Panel = nil
		_, err = lutfile.Save(filepath.Join(dir, id+".toml"), p, lutfile.SaveOptions{})
		require.NoError(t, err)
	}
	j, err := load(t, dir, `waveform = "ssd1675a.toml"`)
	require.NoError(t, err)
	require.NoError(t, j.Plan.Refusal())
	assert.False(t, j.SerialInUserID)
	_, err = load(t, dir, "waveform = 'ssd1675a.toml'\nchecks.min_c = 10")
	require.ErrorContains(t, err, "no temperature sensor")
	_, err = load(t, dir, `waveform = "ssd1675b.toml"`)
	require.ErrorContains(t, err, "neither read nor burnt")
}

func TestThePinIsTheHashOfTheImageFile(t *testing.T) {
	dir := folder(t)
	image, err := os.ReadFile(filepath.Join(dir, "uc.bin"))
	require.NoError(t, err)
	_, err = load(t, dir, `sha256 = "`+strings.ToUpper(records.Hash(image))+`"`)
	require.NoError(t, err)
}

func TestMistakesAreFoundBeforeTheFirstUnit(t *testing.T) {
	dir := folder(t)
	const raw, scan = "waveform = 'uc.bin'\nchip = 'uc8176'\n", "[vcom]\nsource = 'scan'\n"
	for text, want := range map[string]string{
		`format = 2`:                       "has format 2",
		`seral_pattern = "x"`:              "serial_pattern",
		`waveform = ""`:                    "waveform: name the project",
		`waveform = "gone.toml"`:           "gone.toml",
		`waveform = "uc.bin"`:              "in a job, set the key",
		`chip = "ssd1680"`:                 "uc8176",
		`sha256 = "00"`:                    "job.toml:4: sha256: the image of uc.toml has the hash",
		`sha256 = ""`:                      "has the hash",
		`records = ""`:                     "records: give a file's name",
		`records = "mysql://a:hunter2@b"`:  "records: not a usable PostgreSQL URL",
		`records = postgres://a:hunter2@b`: "not valid TOML",
		`fixtures = []`:                    "list at least one",
		`fixtures = ["gone.toml"]`:         "there is no file",
		`fixtures = ["by hand.toml"]`:      "has no VPP pin",
		`fixtures = ["sim", "left.toml"]`:  "not both",
		`fixtures = ["sim:a", "sim:x/A"]`:  "two fixtures would be called A",
		`serial_pattern = "a)(b"`:          "serial_pattern: error parsing",
		`accept = ["erased-valu"]`:         "erased-value",
		`qualification = "gone.toml"`:      "qualification:",
		`lot = "a\u001b"`:                  "lot: it has a character",
		"lot = '\xC3\xE5'":                 "save it as UTF-8",
		`stop_after = -1`:                  "stop_after",
		`timeout_s = 0`:                    "1 to 3600",
		`serial_in_user_id = true`:         "only a project for a Solomon chip",
		`internal_vpp = true`:              "cannot make its own",
		"[checks]\nmin_c = 45":             "above the upper limit of 40 °C",
		"[checks]\nmax_c = 500":            "-128 to 127",
		"[vcom]\nmin_v = -2":               "limits need source",
		"[vcom]\nsource = 'mesure'":        "measure",
		scan:                               "give min_v and max_v",
		scan + "min_v = -1\nmax_v = -2":    "none of its steps",
		scan + "min_v = 1\nmax_v = 2":      "none of its steps",
		scan + "min_v = -2000\nmax_v = -1": "give volts",
		scan + "min_v = nan\nmax_v = -1":   "give volts",
		raw + scan:                         "a raw image is burnt as it is",

		"waveform = 'blank.bin'\nchip = 'uc8176'": "every blank panel would pass",
	} {
		_, err := load(t, dir, text)
		require.ErrorContains(t, err, want, text)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}

func TestARealFixtureNeedsEveryAssumptionOfAUnit(t *testing.T) {
	dir := folder(t)
	const head, tail = "waveform = 'ssd.toml'\nfixtures = ['left.toml']\n", "\n[vcom]\nsource = 'measure'\nmin_v = -2\nmax_v = -1"
	j, err := load(t, dir, head+tail)
	require.NoError(t, err)
	var refusal *otp.Error
	require.ErrorAs(t, j.Plan.Refusal(), &refusal)
	assert.Equal(t, otp.CauseAssumptions, refusal.Cause)
	assert.Contains(t, j.Plan.Unaccepted(), chip.AssumeVCOMBurn)

	j, err = load(t, dir, head+"accept = ['"+strings.Join(j.Plan.Unaccepted(), "', '")+"']"+tail)
	require.NoError(t, err)
	require.NoError(t, j.Plan.Refusal())
	assert.Equal(t, "left", j.Fixtures[0].Name)
}

func TestReadLabel(t *testing.T) {
	dir := folder(t)
	j, err := load(t, dir, "waveform = 'ssd.toml'\nserial_pattern = 'V.+|A|B'\n[vcom]\nsource = 'scan'\nmin_v = -2\nmax_v = -1")
	require.NoError(t, err)
	for _, text := range []string{"V1V -1.5", "V1V\t-1.50V", "V1V ; -1.5 v"} {
		label, err := j.ReadLabel(text)
		require.NoError(t, err, text)
		assert.Equal(t, Label{"V1V", "V1V", new(chip.Millivolts(-1500))}, label)
	}
	for text, want := range map[string]string{
		"V1":                              "on one line",
		"-1.5":                            "on one line",
		"V1,-1.5":                         "on one line",
		"V1 -1,5":                         "not a number",
		"V1 1.5":                          "cannot hold",
		"V1 -1.53":                        "the nearest are -1.55 V and -1.525 V",
		"V1 -2.1":                         "beyond the job's limits",
		"V1 undefined":                    "VCOM",
		"AB -1.5":                         "does not match",
		"V1234567890 -1.5":                "1 to 10 bytes, not 11",
		"V\u200B1 -1.5":                   "cannot be printed",
		"V\xFF -1.5":                      "cannot be printed",
		strings.Repeat("V", 65) + " -1.5": "longer than 64",
	} {
		_, err := j.ReadLabel(text)
		require.ErrorContains(t, err, want, text)
	}
}

// The folder holds a job of the first release, which every later one must read alike.
func TestJobOfFormat1(t *testing.T) {
	j, err := Load(filepath.Join("testdata", "format1", "job.toml"), Overrides{Operator: "late shift"})
	require.NoError(t, err)
	in := func(name string) string { return filepath.Join("testdata", "format1", name) }
	assert.Equal(t, []string{"ssd1680a", in("line1.db"), in("spool"), "north", "late shift", "L2603"},
		[]string{j.Target.Chip.ID, j.Records.String(), j.Spool, j.Station, j.Operator, j.Lot})
	assert.Equal(t, []Fixture{{"sim1", "sim", true}, {"kept", "sim:" + in("kept.otp"), false}}, j.Fixtures)
	assert.Equal(t, otp.Policy{Simulated: true, Accept: []string{"erased-value"}, InternalVPP: true}, j.Policy)
	assert.Equal(t, VCOM{Scanned, -2000, -1050}, j.VCOM)
	assert.Equal(t, Checks{18 * chip.Degree, 20 * chip.Degree, true, true}, j.Checks)
	assert.Equal(t, Simulator{RealTime: true, Panels: in("panels")}, j.Simulator)
	assert.Equal(t, 5, j.StopAfter)
	assert.Equal(t, time.Minute, j.Timeout)
	label, err := j.ReadLabel("ACME-000042 -1.5")
	require.NoError(t, err)
	assert.Equal(t, "000042", label.UserID)
}

func TestARefreshThatCannotRunIsFoundBeforeTheFirstUnit(t *testing.T) {
	dir := folder(t)
	p, err := examples.Load("gdew042z15")
	require.NoError(t, err)
	for _, table := range p.Ranges[0].Tables {
		table.States[2].Repeat = 255
	}
	_, err = lutfile.Save(filepath.Join(dir, "uc.toml"), p, lutfile.SaveOptions{})
	require.NoError(t, err)
	_, err = load(t, dir, "[checks]\nrefresh = true")
	require.ErrorContains(t, err, "checks.refresh: it cannot run at 0 °C (range 0 lasts")
	_, err = load(t, dir, "[checks]\nrefresh = true\nmin_c = 15")
	require.NoError(t, err)
}
