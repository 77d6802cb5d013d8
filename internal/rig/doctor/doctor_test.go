package doctor

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
)

func open(t *testing.T, id, text string, faults ...string) *fixture.Fixture {
	t.Helper()
	path := filepath.Join(t.TempDir(), "fixture.toml")
	require.NoError(t, os.WriteFile(path, fmt.Appendf(nil, "transport = 'sim'\nchip = %q\n%s", id, text), 0o600))
	f, err := fixture.Open(path, nil, fixture.Options{Faults: faults})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, f.Close()) })
	return f
}

// failures gives each failed check with the first wire that it blames.
func failures(r Report) string {
	var failed []string
	for _, c := range r {
		if c.Result == Fail {
			failed = append(failed, c.Name+":"+c.Wires[0])
		}
	}
	return strings.Join(failed, " ")
}

func assertHarmless(t *testing.T, p *sim.Panel) {
	t.Helper()
	assert.False(t, p.VPPWasOn())
	assert.Zero(t, p.Burns())
	assert.False(t, p.DriveOn())
	_, refreshed := p.LastRefresh()
	assert.False(t, refreshed)
}

func TestSoundFixturesPass(t *testing.T) {
	for _, c := range chip.All() {
		f := open(t, c.ID, "")
		report := Run(f)
		var results []string
		for _, check := range report {
			results = append(results, check.Name+":"+string(check.Result))
		}
		readBack := "pass"
		if c.Format == chip.PhaseBlock || c.Format == chip.PhasePairBlock {
			readBack = "untested"
		}
		assert.Equal(t, "host:pass reset:pass busy:pass write:pass read-back:"+readBack+" vpp:untested", strings.Join(results, " "), c)
		assert.True(t, report.OK())
		assert.Empty(t, f.Breaches(), c)
		assertHarmless(t, f.Panel())
	}
}

func TestEachFaultIsBlamedOnItsWire(t *testing.T) {
	blame := map[string]string{
		"no-reset":   "reset:RST",
		"stuck-busy": "busy:BUSY",
		"idle-busy":  "busy:BUSY",
		"no-clock":   "write:SCK",
		"sda-high":   "write:SDA",
		"sda-low":    "write:SDA",
		"write-only": "read-back:SDA",
		"noisy-read": "read-back:SDA",
		"no-panel":   "busy:VCI write:VCI",
	}
	for _, id := range []string{"uc8176", "jd79686", "ssd1680a", "ssd1675a"} {
		for _, wiring := range []string{"spidev", "gpio"} {
			for fault, want := range blame {
				if wiring == "gpio" && id != "uc8176" {
					continue // edge by edge is slow, and only the data line's probe differs
				}
				t.Run(id+" "+wiring+" "+fault, func(t *testing.T) {
					f := open(t, id, "sim.wiring = '"+wiring+"'", fault)
					report := Run(f)
					assert.Equal(t, want, failures(report))
					assert.False(t, report.OK())
					assertHarmless(t, f.Panel())
				})
			}
		}
	}
}

func TestAChipThatCannotBeReadIsTestedByBUSY(t *testing.T) {
	for fault, want := range map[string]string{"write-only": "", "no-reset": "reset:RST", "no-clock": "write:SCK", "sda-low": "write:SDA"} {
		assert.Equal(t, want, failures(Run(open(t, "ssd1608", "", fault))), fault)
	}
	assert.Contains(t, fmt.Sprint(Run(open(t, "ssd1608", "", "idle-busy"))), "BUSY]", "which is all that such a chip can move")
}

func TestTheWordsFitTheFault(t *testing.T) {
	for fault, words := range map[string]string{
		"write-only": "Most boards are wired to write only",
		"noisy-read": "lower read_hz",
		"sda-high":   "short to the supply",
		"sda-low":    "short to ground",
	} {
		assert.Contains(t, fmt.Sprint(Run(open(t, "uc8151d", "sim.wiring = 'ft232h'", fault))), words)
	}
}

func TestAChipOfAnotherFamilyFails(t *testing.T) {
	for _, pair := range [][2]string{{"uc8176", "ssd1680"}, {"ssd1683", "uc8151d"}, {"ssd1680a", "jd79686"}, {"jd79686", "ssd1683"}} {
		f := open(t, pair[0], "sim.chip = '"+pair[1]+"'")
		report := Run(f)
		assert.Contains(t, fmt.Sprint(report), "another family", pair)
		assert.NotContains(t, fmt.Sprint(f.Breaches()), "command 08", "it burns on a Solomon chip")
		assertHarmless(t, f.Panel())
	}
}

func TestAHostFailureAtAnyOperationIsReported(t *testing.T) {
	f := open(t, "uc8176", "")
	before := f.Panel().Operations()
	require.True(t, Run(f).OK())
	for n := range f.Panel().Operations() - before {
		f.Panel().FailAt(n + 1)
		report := Run(f)
		require.Len(t, report, 1, n)
		assert.Contains(t, report[0].Detail, sim.ErrInjected.Error())
		assertHarmless(t, f.Panel())
	}
}
