package station

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/otp"
)

// The panels that stand for the chips with and without a user ID.
const (
	UltraChipPanel = "gdew042z15"
	SolomonPanel   = "gdey027t91"
)

// WriteJob makes a folder with a panel's example and a job for it, and returns the job's path.
func WriteJob(t testing.TB, panel, where, rest string) string {
	dir := t.TempDir()
	waveform, err := examples.TOML(panel)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "waveform.toml"), waveform, 0o666))
	path := filepath.Join(dir, "job.toml")
	require.NoError(t, os.WriteFile(path, fmt.Appendf(nil, "waveform = 'waveform.toml'\nrecords = '%s'\n%s\n", where, rest), 0o666))
	return path
}

// Recorded returns all attempts in a job's records, oldest first.
func Recorded(t testing.TB, jobPath string) (all []records.Attempt) {
	where, err := job.RecordsOf(jobPath)
	require.NoError(t, err)
	store, err := records.Open(t.Context(), where)
	require.NoError(t, err)
	for a, err := range store.Attempts(t.Context(), records.Filter{}, records.OldestFirst, 0) {
		require.NoError(t, err)
		all = append(all, a)
	}
	require.NoError(t, store.Close())
	return all
}

// Sims is a job's line for n simulated fixtures.
func Sims(n int) string { return "fixtures = [" + strings.Repeat("'sim', ", n) + "]\n" }

// rig is a station whose bus a test can get at.
type rig struct {
	*Station
	t       testing.TB
	path    string
	results chan Result
}

func newRig(t testing.TB, panel, rest string) *rig {
	return openRig(t, WriteJob(t, panel, "line.db", rest))
}

func openRig(t testing.TB, path string) *rig {
	j, err := job.Load(path, job.Overrides{Station: "north", Operator: "op7"})
	require.NoError(t, err)
	r := &rig{t: t, path: path, results: make(chan Result, readAhead+256)}
	r.Station, err = Open(t.Context(), j, func(result Result) {
		select {
		case r.results <- result:
		case <-t.Context().Done(): // the test has failed, and reads no more
		}
	}, func(string) {})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, r.Close()) })
	return r
}

func (r *rig) scan(line string) Result {
	r.Scan(line)
	return <-r.results
}

// prepare runs before each unit, with its fixture open.
func (r *rig) prepare(setUp func(*fixture.Fixture, *unit)) {
	r.sockets.bus = func(f *fixture.Fixture, u *unit) otp.Bus {
		setUp(f, u)
		return f
	}
}

// atVPP runs each time that VPP is about to rise.
func (r *rig) atVPP(act func(*fixture.Fixture, *unit)) {
	r.sockets.bus = func(f *fixture.Fixture, u *unit) otp.Bus { return vppSpy{f, func() { act(f, u) }} }
}

type vppSpy struct {
	*fixture.Fixture
	rising func()
}

func (s vppSpy) VPP(on bool) error {
	if on {
		s.rising()
	}
	return s.Fixture.VPP(on)
}

// byHand makes the fixtures count as real ones, into which someone puts the panels.
func (r *rig) byHand() {
	r.job.Policy.Simulated = false
	for _, a := range r.job.Plan.Assumptions {
		r.job.Policy.Accept = append(r.job.Policy.Accept, a.Name)
	}
}

// verdict is a result's outcome, cause and advice, and what it makes of the exit code.
func verdict(r Result) string {
	return strings.Join(strings.Fields(fmt.Sprintln(r.Outcome, r.Cause, r.Advice, r.exit)), " ")
}
