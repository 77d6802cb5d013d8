package station_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
	"github.com/lutstudio/lutstudio/internal/station"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/station/report"
)

// run runs otpflash in this process, and requires an exit code.
func run(t *testing.T, want int, stdin string, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	code := cli.Run(otpflash.Command(), args, cli.Streams{In: strings.NewReader(stdin), Out: &out, Err: &errs})
	require.Equal(t, want, code, "%s%s", &out, &errs)
	return out.String(), errs.String()
}

func summary(t *testing.T, args ...string) (s report.Summary) {
	out, _ := run(t, 0, "", append([]string{"report", "--json"}, args...)...)
	require.NoError(t, json.Unmarshal([]byte(out), &s))
	return s
}

func TestAShiftWithoutATerminal(t *testing.T) {
	job := station.WriteJob(t, station.UltraChipPanel, "line.db", station.Sims(1))
	out, _ := run(t, 0, "A\nB\n", "station", job, "--yes", "--lot", "L1")
	assert.Regexp(t, `^PASS +A +sim1 .*\nPASS +B +sim1 .*\n$`, out)
	out, _ = run(t, 4, "A\n\x1b[2J\n", "station", job, "--yes")
	assert.Equal(t, 2, strings.Count(out, "REFUSED"))
	assert.NotContains(t, out, "\x1b")
	out, _ = run(t, 3, "A\nC\n", "station", job, "--yes", "--sim-fault", "no-vpp")
	assert.Contains(t, out, "FAIL     C  sim1  Reseat and retry")
	out, _ = run(t, 5, "D\n", "station", job, "--yes", "--sim-fault", "weak-bit")
	assert.Regexp(t, "FAIL     D  sim1  Set aside .* scan it again", out)
	run(t, 0, "C", "station", job, "--yes")

	s := summary(t, job)
	assert.Equal(t, []int{4, 3, 1, 2, 5}, []int{s.Units, s.Passed, s.Failed, s.FirstPass, s.Attempts})
	assert.Equal(t, 2, summary(t, job, "--lot", "L1").Units)
	assert.Len(t, summary(t, job, "--serial", "C").Latest, 2)
	assert.Zero(t, summary(t, job, "--until", "2000-01-01").Units)

	dir := filepath.Dir(job)
	for name, want := range map[string]string{"r.html": "<!DOCTYPE", "r.csv": "serial,attempt,", "r.jsonl": `{"id"`, "r.txt": "Station records"} {
		run(t, 0, "", "report", filepath.Join(dir, "line.db"), "-o", filepath.Join(dir, name))
		text, err := os.ReadFile(filepath.Join(dir, name))
		require.NoError(t, err)
		assert.True(t, strings.HasPrefix(string(text), want), name)
	}
	run(t, 2, "", "report", job, "-o", filepath.Join(dir, "r.pdf"))
	run(t, 2, "", "report", job, "--csv", "-o", filepath.Join(dir, "line.db"))
}

func TestNothingIsMadeUntilAJobCanRun(t *testing.T) {
	job := station.WriteJob(t, station.UltraChipPanel, "line.db", station.Sims(1))
	dir := filepath.Dir(job)
	_, errs := run(t, 4, "BURN\nA\n", "station", job)
	assert.Contains(t, errs, "no terminal")
	out, _ := run(t, 0, "A\n", "station", job, "--check", "--yes")
	assert.Contains(t, out, "SHA-256")
	run(t, 1, "A\n", "station", job, "--yes", "--sim-fault", "unheard-of")
	_, errs = run(t, 1, "", "report", filepath.Join(dir, "line.db"), "-o", filepath.Join(dir, "r.html"))
	assert.Contains(t, errs, "no such file")
	run(t, 1, "", "station", job, "--release", "A")
	files, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, files, 2)
}

// It times refreshes by the wall clock, so it shares the machine with no other test here.
func TestTheExampleRunsAsItIs(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs in real time")
	}
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("..", "..", "examples"))))
	dir = filepath.Join(dir, "station")
	tried, err := filepath.Glob(filepath.Join(dir, "line1.db*"))
	require.NoError(t, err)
	for _, path := range tried {
		require.NoError(t, os.RemoveAll(path))
	}
	serials, err := os.ReadFile(filepath.Join(dir, "serials.txt"))
	require.NoError(t, err)
	run(t, 0, string(serials), "station", filepath.Join(dir, "job.toml"), "--yes")
	assert.Equal(t, 8, summary(t, filepath.Join(dir, "line1.db")).Passed)
}

// The folder holds records as the first release left them after a crash, with one
// outcome still in the spool. Every later release must read them and carry on.
func TestRecordsOfSchema1(t *testing.T) {
	job := station.WriteJob(t, station.UltraChipPanel, "line1.db", station.Sims(1))
	dir := filepath.Dir(job)
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "schema1"))))
	s := summary(t, job)
	assert.Equal(t, []int{6, 3, 3, 2, 7, 2}, []int{s.Units, s.Passed, s.Failed, s.FirstPass, s.Attempts, s.Interrupted})

	want := exported(t, dir)
	assert.Equal(t, want, station.Recorded(t, job))

	dump := filepath.Join(dir, "before.bin")
	run(t, 0, "", "report", job, "--dump", want[0].BeforeSHA256, "-o", dump)
	image, err := os.ReadFile(dump)
	require.NoError(t, err)
	assert.Equal(t, want[0].BeforeSHA256, records.Hash(image))

	out, errs := run(t, 4, "PASSED\nSPOOLED\nKILLED\n", "station", job, "--yes", "--station", "north")
	assert.Contains(t, errs, "1 unit interrupted, to be scanned again: KILLED")
	assert.Regexp(t, `^REFUSED +PASSED .*\nREFUSED +SPOOLED .*already passed.*\nPASS +KILLED .*attempt 2\n$`, out)
}

func exported(t *testing.T, dir string) (all []records.Attempt) {
	lines, err := os.ReadFile(filepath.Join(dir, "attempts.jsonl"))
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal([]byte("["+strings.ReplaceAll(strings.TrimSpace(string(lines)), "\n", ",")+"]"), &all))
	return all
}

// The folder holds records of schema 2, and their job with its pin. Never change them.
func TestRecordsOfSchema2(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the job's on_result runs sh")
	}
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "schema2"))))
	job := filepath.Join(dir, "job.toml")
	assert.Equal(t, exported(t, dir), station.Recorded(t, job))
	s := summary(t, job)
	assert.Equal(t, []int{4, 2, 1, 1}, []int{s.Units, s.Passed, s.Voided, s.OnResultFailures})
	out, _ := run(t, 4, "PASSED\nVOIDED\nFAILED\n", "station", job, "--yes")
	assert.Regexp(t, `^REFUSED +PASSED .*\nPASS +VOIDED .*attempt 2\nREFUSED +FAILED .*is complete`, out)
}
