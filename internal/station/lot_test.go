//go:build unix

package station_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/station"
	"github.com/lutstudio/lutstudio/internal/station/records"
)

func TestALimitOutlastsARestartAndAVoidFreesAPlace(t *testing.T) {
	t.Parallel()
	job := station.WriteJob(t, station.UltraChipPanel, "line.db", station.Sims(1)+"limit = 2")
	_, errs := run(t, 1, "A\n", "station", job, "--yes")
	assert.Contains(t, errs, "--lot")
	shift := func(code int, scans string, more ...string) (string, string) {
		return run(t, code, scans, append([]string{"station", job, "--yes", "--lot", "L1", "--station", "north"}, more...)...)
	}
	shift(3, "F\n", "--sim-fault", "no-vpp")
	shift(0, "A\n", "--operator", "17")
	out, errs := shift(4, "B\nC\n")
	assert.Regexp(t, `^PASS +B .*\nREFUSED +C .*lot L1 is complete`, out)
	assert.Contains(t, errs, "1 unit of this lot passed here and 1 failed")
	shift(0, "X\n", "--lot", "L2", "--station", "south")

	run(t, 2, "", "station", job, "--void", "A")
	run(t, 1, "", "station", job, "--void", "F", "--reason", "cracked")
	run(t, 0, "", "station", job, "--void", "A", "--reason", "cracked", "--operator", "9")
	s := summary(t, job, "--lot", "L1")
	assert.Equal(t, []int{1, 2, 1, 1}, []int{s.Passed, s.Failed, s.FirstPass, s.Voided})
	shift(0, "A\n")
	out, _ = run(t, 0, "", "report", job, "--serial", "A")
	assert.Regexp(t, `(?s)waveform.toml on uc8176: 1 of 2 attempts passed.*`+s.Waveforms[0].BurnSHA256+`.*void +withdrawn by 9 at .*: cracked`, out)
	page, _ := run(t, 0, "", "report", job, "--html")
	assert.Regexp(t, `waveform.toml</td><td>uc8176<.*`+s.Waveforms[0].SHA256, page)

	for flag, want := range map[string]int{"--station=south": 1, "--operator=17": 1, "--fixture=sim1": 5, "--fixture=sim2": 0} {
		assert.Equal(t, want, summary(t, job, flag).Attempts, flag)
	}
}

func TestTwoStationsRaceForALotsLastPlaces(t *testing.T) {
	eachDatabase(t, func(t *testing.T, where string) {
		const limit = 5
		job := station.WriteJob(t, station.UltraChipPanel, where, station.Sims(2)+fmt.Sprintf("lot = 'L1'\nlimit = %d", limit))
		racers := []*process{start(t, job), start(t, job)}
		for _, p := range racers {
			p.scan("BURN")
			p.next() // its refusal shows that the station is up
		}
		for i, p := range racers {
			p.scan(serials(100*i, limit)...)
		}
		for _, p := range racers {
			p.end()
		}
		s := summary(t, job)
		assert.Equal(t, []int{limit, limit}, []int{s.Passed, s.Attempts})
	})
}

func TestOnResultGetsEachAttemptAndChangesNone(t *testing.T) {
	t.Parallel()
	job := station.WriteJob(t, station.UltraChipPanel, "line.db", station.Sims(1)+
		`on_result = ["./label", "$(two) words"]`+"\non_result_timeout_s = 3")
	_, errs := run(t, 1, "", "station", job, "--check")
	assert.Contains(t, errs, "on_result")
	dir := filepath.Dir(job)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "label"), []byte(`#!/bin/sh
read -r line
printf '%s\n' "$line" >> "$1"
echo noise
case $line in
*'"serial":"HANGS"'*) sleep 600 ;;
*'"serial":"JAMS"'*) echo "out of paper" >&2; exit 7 ;;
esac
`), 0o755))
	out, errs := run(t, 4, "HANGS\nJAMS\n$(id);x\nJAMS\n", "station", job, "--yes")
	assert.Equal(t, 3, strings.Count(out, "PASS "))
	assert.NotContains(t, out, "noise")
	assert.Contains(t, errs, "on_result failed for HANGS: it was ended at its deadline of 3s")
	assert.Contains(t, errs, "on_result failed for JAMS: exit status 7: out of paper")

	given, err := os.ReadFile(filepath.Join(dir, "$(two) words"))
	require.NoError(t, err)
	lines, all := strings.Split(strings.TrimSpace(string(given)), "\n"), station.Recorded(t, job)
	require.Len(t, lines, len(all))
	for i, recorded := range all {
		var a records.Attempt
		require.NoError(t, json.Unmarshal([]byte(lines[i]), &a))
		assert.Equal(t, i < 2, recorded.OnResultError != "")
		recorded.OnResultError = ""
		assert.Equal(t, recorded, a)
	}
}

func TestAPasswordInTheWrongPlaceIsNotShown(t *testing.T) {
	const url = "postgres://line:s3cret@db.invalid/units"
	job := station.WriteJob(t, station.UltraChipPanel, "line.db", station.Sims(1))
	run(t, 0, "", "station", job, "--yes")
	for _, c := range []struct {
		code int
		args []string
	}{
		{2, []string{url}},
		{1, []string{"verify", url, "--device", "sim"}},
		{1, []string{"station", job, "--lot", url}},
		{1, []string{"station", job, "--release", url}},
		{2, []string{"station", job, "--trace", url}},
		{2, []string{"report", job, "-o", url}},
		{0, []string{"report", job, "--html", "--lot", url}},
		{1, []string{"station", station.WriteJob(t, station.UltraChipPanel, "line.db", "fixtures = ['"+url+"']")}},
		{1, []string{"station", station.WriteJob(t, station.UltraChipPanel, "line.db", station.Sims(1)+"spool = '"+url+"'")}},
	} {
		out, errs := run(t, c.code, "", c.args...)
		assert.NotContains(t, out+errs, "s3cret", c.args)
	}
}
