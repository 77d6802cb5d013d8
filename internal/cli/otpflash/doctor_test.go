package otpflash

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/rig/doctor"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
)

func runDoctor(args ...string) (code int, stdout, stderr string) {
	var out, errOut strings.Builder
	code = cli.Run(Command(), append([]string{"doctor"}, args...), cli.Streams{In: strings.NewReader(""), Out: &out, Err: &errOut})
	return code, out.String(), errOut.String()
}

func TestDoctorPassesASoundFixture(t *testing.T) {
	code, out, errOut := runDoctor("--panel", "okra0583")
	assert.Zero(t, code)
	assert.Contains(t, out, "The wiring works")
	assert.Empty(t, errOut)
}

func TestDoctorNamesTheWire(t *testing.T) {
	code, out, _ := runDoctor("--chip", "uc8176", "--sim-fault", "write-only")
	assert.Equal(t, 3, code)
	assert.Contains(t, out, "Most boards are wired to write only")
	assert.Contains(t, out, "look at: SDA, MISO")

	code, out, _ = runDoctor("--chip", "ssd1683", "--sim-fault", "stuck-busy", "--json")
	assert.Equal(t, 3, code)
	var report doctorJSON
	require.NoError(t, json.Unmarshal([]byte(out), &report))
	assert.False(t, report.OK)
	assert.Equal(t, doctor.Fail, report.Checks[2].Result)
	assert.Equal(t, []string{"BUSY"}, report.Checks[2].Wires)
}

func TestDoctorTellsAFixtureInUseFromBadInput(t *testing.T) {
	device := "sim:" + filepath.Join(t.TempDir(), "state")
	held, err := fixture.Open(device, chip.All()[0], fixture.Options{})
	require.NoError(t, err)
	defer func() { assert.NoError(t, held.Close()) }()
	code, out, _ := runDoctor("--chip", held.Chip().ID, "--device", device)
	assert.Equal(t, 3, code)
	assert.Contains(t, out, "is in use by another process")

	code, out, errOut := runDoctor("--chip", "uc8176", "--device", "no-such.toml")
	assert.Equal(t, 1, code)
	assert.Empty(t, out)
	assert.Contains(t, errOut, "there is no file no-such.toml")
}
