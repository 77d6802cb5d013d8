package station

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/lutfile"
)

func TestWhatWasMeantForTheStationIsNoSerial(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1))
	for _, line := range []string{
		"fixtureÖsim1", "fixture>sim1", "fixtureMsi,1", "FIXTURE sim1", "fixturesim1", "resumeÑsim1", "ашчегкуЖышь1",
		"BURN", "burn", "fixture:sim1 BURN", "postgres://line:s3cret@db/units",
	} {
		result := r.scan(line)
		assert.Equal(t, records.Refused, result.Outcome, line)
		assert.NotContains(t, result.String(), "s3cret")
	}
	assert.Empty(t, Recorded(t, r.path))
	assert.Equal(t, records.Pass, r.scan("BURNLEY1").Outcome)

	r = newRig(t, UltraChipPanel, Sims(1)+`serial_pattern = '\w+'`)
	assert.Equal(t, records.Pass, r.scan("FIXTURE001").Outcome, "the job expects such serials")
	assert.Contains(t, r.scan("fixtureMsim1").Message, "keyboard layout")
}

func TestASimulatedPassBlocksNoRealUnit(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1))
	require.Equal(t, records.Pass, r.scan("SN0001").Outcome)
	r.byHand()
	result := r.scan("SN0001")
	assert.Equal(t, []any{records.Pass, 1, false}, []any{result.Outcome, result.Number, result.Simulated})
}

func TestThePinCoversASolomonChipsOptions(t *testing.T) {
	path := WriteJob(t, SolomonPanel, "line.db", Sims(1))
	j, err := job.Load(path, job.Overrides{})
	require.NoError(t, err)
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	pinned := func(key, hash string) error {
		require.NoError(t, os.WriteFile(path, append([]byte(key+" = '"+hash+"'\n"), text...), 0o666))
		_, err := job.Load(path, job.Overrides{})
		return err
	}
	require.NoError(t, pinned("burn_sha256", strings.ToUpper(j.Pin)))
	changed := j.Target.Project.Clone()
	changed.UserID[0]++
	_, err = lutfile.Save(filepath.Join(filepath.Dir(path), "waveform.toml"), changed, lutfile.SaveOptions{})
	require.NoError(t, err)
	require.NoError(t, pinned("sha256", j.SHA256))
	require.ErrorContains(t, pinned("burn_sha256", j.Pin), "not the waveform that the job was made for")
}

// box is a start switch and lamps.
type box struct {
	sync.Mutex
	closed bool
	lamps  []fixture.Lamp
	broken error
}

func (b *box) Started() (bool, error) {
	b.Lock()
	defer b.Unlock()
	return b.closed, nil
}

func (b *box) Show(lamp fixture.Lamp) error {
	b.lamps = append(b.lamps, lamp)
	return b.broken
}

func (*box) Close() error { return nil }

func TestAUnitWaitsForItsStartSwitch(t *testing.T) {
	r, b := newRig(t, UltraChipPanel, Sims(1)), &box{}
	r.slots[0].controls = b
	scanAndWait := func(serial string) {
		r.Scan(serial)
		require.Eventually(t, func() bool { return r.Status().Tiles[0].AwaitsStart }, time.Minute, time.Millisecond)
	}
	scanAndWait("A")
	assert.Empty(t, Recorded(t, r.path))
	b.Lock()
	b.closed = true
	b.Unlock()
	assert.Equal(t, records.Pass, (<-r.results).Outcome)
	assert.Equal(t, []fixture.Lamp{fixture.Dark, fixture.Working, fixture.Pass}, b.lamps)
	r.scan("BURN")
	assert.Equal(t, fixture.Fail, b.lamps[3], "no pass lamp stays lit for a refused scan")

	b.broken = errors.New("unplugged")
	assert.Equal(t, records.Pass, r.scan("B").Outcome)
	assert.Contains(t, r.Status().Warning, "unplugged")

	b.closed = false
	scanAndWait("C")
	r.Stop()
	assert.Equal(t, records.Refused, (<-r.results).Outcome)
	assert.Len(t, Recorded(t, r.path), 2)
}
