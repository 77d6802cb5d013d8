package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/words"
)

// writeText writes a summary for a terminal.
func writeText(w io.Writer, s *Summary) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = OneLine(cell)
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	row(scope(s.Filter))
	row()
	if s.Attempts == 0 {
		row("No attempts match.")
		return table.Flush()
	}
	for _, f := range figures(s) {
		row(f.Name, f.Value, f.Detail)
	}
	for _, warning := range warnings(s) {
		row()
		row(warning)
	}
	for _, w := range s.Waveforms {
		row()
		row("Waveform", fmt.Sprintf("%s on %s: %d of %s passed", w.Name, w.Chip, w.Passed, words.Count(w.Attempts, "attempt")))
		row("  sha256", w.SHA256)
		if w.BurnSHA256 != "" {
			row("  burn_sha256", w.BurnSHA256)
		}
	}
	if len(s.Causes) > 0 {
		row()
		row("Cause", "Failures")
	}
	for _, c := range s.Causes {
		row(string(c.Cause), fmt.Sprint(c.Failures))
	}
	row()
	row("Fixture", "Attempts", "Failures")
	for _, f := range s.Fixtures {
		row(f.Name(), fmt.Sprint(f.Attempts), fmt.Sprint(f.Failures))
	}
	latest := s.Latest
	if s.Filter.Serial == "" {
		latest = latest[:min(len(latest), 10)]
	}
	row()
	row("Latest", "Serial", "Try", "Fixture", "Waveform", "VCOM", "Outcome")
	for _, a := range latest {
		row(localTime(a.Started), a.Serial, fmt.Sprint(a.Number), a.Station+" / "+a.Fixture, waveformOf(a), vcomOf(a),
			strings.TrimSpace(string(a.Outcome)+"  "+remark(a)))
	}
	return table.Flush()
}

// OneLine keeps text from steering a terminal or breaking a table.
func OneLine(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(words.Printable(words.Redact(text)), "\n", " "), "\t", " ")
}

func scope(f records.Filter) string {
	var parts words.List
	parts.AddIf(f.Lot != "", "lot %s", f.Lot)
	parts.AddIf(f.Serial != "", "serial %s", f.Serial)
	parts.AddIf(f.Station != "", "station %s", f.Station)
	parts.AddIf(f.Fixture != "", "fixture %s", f.Fixture)
	parts.AddIf(f.Operator != "", "operator %s", f.Operator)
	parts.AddIf(f.Simulated != nil, "simulated")
	parts.AddIf(!f.Since.IsZero(), "from %s", localTime(f.Since))
	parts.AddIf(!f.Until.IsZero(), "before %s", localTime(f.Until))
	parts.AddIf(len(parts) == 0, "all")
	return "Station records: " + words.Redact(strings.Join(parts, ", "))
}

// figure is one headline of a report.
type figure struct{ Name, Value, Detail string }

func figures(s *Summary) []figure {
	units := fmt.Sprintf("%d passed, %d failed", s.Passed, s.Failed)
	if s.Running > 0 {
		units += fmt.Sprintf(", %d running", s.Running)
	}
	all := []figure{
		{"Units", fmt.Sprint(s.Units), units},
		{"Yield", Percent(s.Passed, s.Passed+s.Failed), "passed in the end"},
		{"First-pass yield", Percent(s.FirstPass, s.Passed+s.Failed), fmt.Sprintf("%d passed at the first attempt", s.FirstPass)},
		{"Attempts", fmt.Sprint(s.Attempts), fmt.Sprintf("%d failed, %d interrupted", s.FailedAttempts, s.Interrupted)},
	}
	if c := s.Cycle; c != nil {
		all = append(all, figure{"Median cycle", seconds(c.Median),
			fmt.Sprintf("%s to %s, 95 %% within %s", seconds(c.Min), seconds(c.Max), seconds(c.P95))})
	}
	if v := s.VCOM; v != nil {
		all = append(all, figure{"Median VCOM", volts(v.Median),
			fmt.Sprintf("%s to %s, mean %.3f V, deviation %.0f mV", volts(v.Min), volts(v.Max), v.Mean/1000, v.Deviation)})
	}
	return all
}

func warnings(s *Summary) (all words.List) {
	all.AddIf(s.Simulation, "Attempts on simulated panels: %d of %d.", s.Simulated, s.Attempts)
	all.AddIf(!s.Simulation && s.Simulated > 0, "Attempts on simulated panels that are left out: %d. --simulated reports on those.", s.Simulated)
	all.AddIf(s.Voided > 0, "Passes that were withdrawn: %d.", s.Voided)
	all.AddIf(s.OnResultFailures > 0, "Attempts for which on_result failed: %d.", s.OnResultFailures)
	all.AddIf(s.AlreadyProgrammed > 0, "Units that passed without a burn, as their panel already held the image: %d.", s.AlreadyProgrammed)
	return all
}

// Percent rounds down, so that only a perfect yield reads 100.
func Percent(part, whole int) string {
	if whole == 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f %%", math.Floor(float64(part)*1000/float64(whole))/10)
}

func seconds(ms int64) string { return fmt.Sprintf("%.3f s", float64(ms)/1000) }

func volts(mv int64) string { return chip.Millivolts(mv).String() }

func localTime(t time.Time) string { return t.Local().Format("2006-01-02 15:04:05 MST") }

func vcomOf(a records.Attempt) string {
	if a.VCOM == nil {
		return "-"
	}
	return a.VCOM.String()
}

func waveformOf(a records.Attempt) string {
	return fmt.Sprintf("%s (%.8s)", a.Waveform, a.WaveformSHA256)
}

func remark(a records.Attempt) string {
	var parts words.List
	switch {
	case a.Outcome == records.Void:
		parts = append(parts, fmt.Sprintf("withdrawn by %s at %s: %s", cmp.Or(a.VoidedBy, "an unnamed operator"), localTime(a.Voided), a.VoidReason))
	case a.Outcome == records.Interrupted && a.VPP:
		parts = append(parts, "the burn may have begun: scan it again to finish or verify it")
	case a.Outcome == records.Interrupted:
		parts = append(parts, "the OTP was not changed")
	case a.Cause != "":
		parts = append(parts, fmt.Sprintf("%s: %s", a.Cause, a.Message))
	case a.Message != "":
		parts = append(parts, a.Message)
	}
	parts.AddIf(a.OnResultError != "", "on_result failed: %s", a.OnResultError)
	return strings.Join(parts, "; ")
}
