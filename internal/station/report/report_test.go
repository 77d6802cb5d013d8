package report

import (
	"encoding/csv"
	"encoding/json"
	"html"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/station/records"
)

var morning = time.Date(2026, 3, 2, 6, 0, 0, 0, time.UTC)

func record(t testing.TB, ledger *records.Ledger, a records.Attempt) {
	outcome := a.Outcome
	_, err := ledger.Claim(t.Context(), &a)
	require.NoError(t, err)
	a.Outcome = outcome
	_, err = ledger.Finish(t.Context(), a, nil)
	require.NoError(t, err)
}

func stored(t *testing.T, attempts ...records.Attempt) *records.Store {
	where, err := records.ParseLocation(filepath.Join(t.TempDir(), "line.db"), "")
	require.NoError(t, err)
	ledger, err := records.OpenLedger(t.Context(), where, "")
	require.NoError(t, err)
	for _, a := range attempts {
		record(t, ledger, a)
	}
	store, err := records.Open(t.Context(), where)
	require.NoError(t, err)
	t.Cleanup(func() {
		assert.NoError(t, store.Close())
		assert.NoError(t, ledger.Close())
	})
	return store
}

func written(t *testing.T, store *records.Store, filter records.Filter, format Format) string {
	var out strings.Builder
	require.NoError(t, Write(t.Context(), &out, store, filter, format))
	return out.String()
}

func pass(serial, fixture string, cycle time.Duration, vcom chip.Millivolts) records.Attempt {
	return records.Attempt{
		Serial: serial, Station: "north", Fixture: fixture, Lot: "L1", Outcome: records.Pass,
		Started: morning, Ended: morning.Add(cycle), VCOM: &vcom, VPP: true,
	}
}

func other(serial, fixture string, outcome records.Outcome, cause records.Cause) records.Attempt {
	return records.Attempt{Serial: serial, Station: "north", Fixture: fixture, Lot: "L2", Outcome: outcome, Cause: cause, Started: morning}
}

func shift(t *testing.T) *records.Store {
	unburnt := pass("G", "a", 4*time.Second, -1500)
	unburnt.VPP = false
	return stored(t,
		pass("A", "a", time.Second, -1500),
		other("B", "b", records.Fail, "link"),
		other("C", "b", records.Fail, "link"),
		pass("B", "a", 2*time.Second, -1600),
		other("C", "a", records.Fail, "verify"),
		other("D", "b", records.Interrupted, ""),
		other("E", "b", records.Running, ""),
		pass("F", "a", 3*time.Second, -1400),
		unburnt)
}

func TestSummaryCountsUnitsAndAttempts(t *testing.T) {
	var s Summary
	require.NoError(t, json.Unmarshal([]byte(written(t, shift(t), records.Filter{}, JSON)), &s))
	assert.Equal(t, []int{7, 4, 2, 1, 3}, []int{s.Units, s.Passed, s.Failed, s.Running, s.FirstPass})
	assert.Equal(t, []int{9, 3, 1, 1}, []int{s.Attempts, s.FailedAttempts, s.Interrupted, s.AlreadyProgrammed})
	assert.InDelta(t, 4.0/6, *s.Yield, 1e-9)
	assert.InDelta(t, 3.0/6, *s.FirstPassYield, 1e-9)
	assert.Equal(t, []CauseCount{{"link", 2}, {"interrupted", 1}, {"verify", 1}}, s.Causes)
	assert.Equal(t, []FixtureCount{{"north", "a", 5, 1}, {"north", "b", 4, 3}}, s.Fixtures)
	assert.Equal(t, []int64{1000, 2000, 4000, 4000}, []int64{s.Cycle.Min, s.Cycle.Median, s.Cycle.P95, s.Cycle.Max})
	assert.InDelta(t, -1500, s.VCOM.Mean, 1e-9)
	assert.InDelta(t, 70.71, s.VCOM.Deviation, 0.01)
	assert.Equal(t, []Bin{{-1600, -1600, 1}, {-1500, -1500, 2}, {-1400, -1400, 1}}, s.VCOM.Bins)
	assert.Equal(t, "G", s.Latest[0].Serial)
}

func TestSimulatedUnitsStayOutOfARealYield(t *testing.T) {
	rehearsal := other("A", "sim1", records.Fail, "link")
	rehearsal.Simulated = true
	store := stored(t, rehearsal, pass("A", "a", time.Second, -1500))
	for filter, want := range map[records.Filter][]int{{}: {1, 1, 0}, {Lot: "L2"}: {1, 0, 1}, {Simulated: new(true)}: {1, 0, 1}} {
		s, err := summarise(t.Context(), store, filter)
		require.NoError(t, err)
		assert.Equal(t, want, []int{s.Attempts, s.FirstPass, s.Failed})
		assert.Equal(t, 1, s.Simulated)
	}
	assert.Contains(t, written(t, store, records.Filter{}, Text), "left out: 1")
}

func TestReworkIsNoFirstPassWhenTheFilterHidesTheFailure(t *testing.T) {
	s, err := summarise(t.Context(), shift(t), records.Filter{Lot: "L1"})
	require.NoError(t, err)
	assert.Equal(t, []int{4, 4, 3}, []int{s.Units, s.Passed, s.FirstPass})
}

func TestHistogramHoldsEveryValueInFewBins(t *testing.T) {
	c := counts[records.Milliseconds]{}
	for v := range records.Milliseconds(100) {
		c[v+1] = 1
	}
	s := c.spread()
	assert.Equal(t, []int64{50, 95}, []int64{s.Median, s.P95})
	require.Len(t, s.Bins, 15)
	assert.Equal(t, Bin{1, 7, 7}, s.Bins[0])
	assert.Equal(t, Bin{99, 105, 2}, s.Bins[14])
}

func TestTextAndPageShowTheFigures(t *testing.T) {
	store := shift(t)
	for _, format := range []Format{Text, HTML} {
		got := written(t, store, records.Filter{}, format)
		for _, want := range []string{"4 passed, 2 failed, 1 running", "66.6 %", "50.0 %", "-1.6 V to -1.4 V", "north / b", "verify"} {
			assert.Contains(t, got, want, format)
		}
	}
	page := written(t, store, records.Filter{}, HTML)
	assert.Contains(t, page, `width="100.0%"`)
	assert.Contains(t, page, `width="50.0%"`)
	assert.NotRegexp(t, `(?i)<script|<link|src=|href=|url\(|@import|ZgotmplZ`, page)
}

func TestNoAttempts(t *testing.T) {
	store := stored(t)
	assert.Contains(t, written(t, store, records.Filter{}, Text), "No attempts match.")
	assert.Contains(t, written(t, store, records.Filter{}, JSON), `"yield": null`)
	assert.NotContains(t, written(t, store, records.Filter{}, HTML), "NaN")
	assert.Equal(t, 1, strings.Count(written(t, store, records.Filter{}, CSV), "\n"))
	assert.Empty(t, written(t, store, records.Filter{}, Lines))
}

func TestScannedTextStaysText(t *testing.T) {
	for text, cell := range map[string]string{
		`<script>alert("x")</script>`: `<script>alert("x")</script>`,
		`=HYPERLINK("x"),1`:           `'=HYPERLINK("x"),1`,
		"+1":                          "'+1",
		"-1":                          "'-1",
		"@A1":                         "'@A1",
		"'A":                          "''A",
		"A\x1b[2J\tB\n=1":             "A\uFFFD[2J B =1",
	} {
		a := pass(text, text, time.Second, -1500)
		a.Lot, a.Operator, a.Station, a.Message = text, text, text, text
		store, filter := stored(t, a), records.Filter{Serial: text}

		rows, err := csv.NewReader(strings.NewReader(written(t, store, filter, CSV))).ReadAll()
		require.NoError(t, err)
		require.Len(t, rows, 2)
		row := map[string]string{}
		for i, name := range rows[0] {
			row[name] = rows[1][i]
		}
		for _, name := range []string{"serial", "fixture", "lot", "operator", "station", "message"} {
			assert.Equal(t, cell, row[name], name)
		}
		assert.Equal(t, []string{"-1500", "1000", "2026-03-02T06:00:00.000Z"}, []string{row["vcom_mv"], row["cycle_ms"], row["started"]})

		var line records.Attempt
		require.NoError(t, json.Unmarshal([]byte(written(t, store, filter, Lines)), &line))
		assert.Equal(t, text, line.Serial)

		page := written(t, store, filter, HTML)
		assert.NotContains(t, page, "<script")
		assert.Contains(t, html.UnescapeString(page), text)
		assert.NotContains(t, written(t, store, filter, Text), "\x1b")
	}
}

func TestOnlyAPerfectYieldReadsAHundred(t *testing.T) {
	assert.Equal(t, "99.9 %", Percent(9999, 10000))
	assert.Equal(t, "100.0 %", Percent(3, 3))
}
