package job

import (
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

// Title names the job in one line.
func (j *Job) Title() string {
	title := fmt.Sprintf("%s (%.8s)", j.Waveform, j.SHA256)
	if j.Policy.Simulated {
		title = "SIMULATED  " + title
	}
	parts := words.List{title}
	parts.AddIf(j.Lot != "", "lot %s", j.Lot)
	parts.AddIf(j.Station != "", "station %s", j.Station)
	parts.AddIf(j.Operator != "", "operator %s", j.Operator)
	return strings.Join(parts, "  ")
}

// String is the job as an operator should see it before confirming it.
func (j *Job) String() string {
	var b strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&b, "%-10s %s\n", label, fmt.Sprintf(format, args...))
	}
	names := words.Texts(j.Fixtures, func(f Fixture) string { return f.Name })
	line("Job", "%s", j.Title())
	line("SHA-256", "%s", j.SHA256)
	line("All burnt", "%s (burn_sha256)", j.Pin)
	line("Fixtures", "%s", strings.Join(names, ", "))
	line("Records", "%v", j.Records)
	switch j.VCOM.Source {
	case Project:
		line("VCOM", "the waveform's own")
	case Scanned:
		line("VCOM", "scanned with the serial, %v to %v", j.VCOM.Min, j.VCOM.Max)
	case Measured:
		line("VCOM", "measured by the chip, %v to %v", j.VCOM.Min, j.VCOM.Max)
	}
	if j.SerialInUserID {
		line("User ID", "from the serial")
	}
	if j.Limit > 0 {
		line("Limit", "%s in lot %s", words.Count(j.Limit, "unit"), j.Lot)
	}
	if j.OnResult.Path != "" {
		line("On result", "runs %s", j.OnResult.Path)
	}
	line("Checks", "%s", strings.Join(j.Checks.list(), ", "))
	return b.String() + "\nFor a blank panel\n" + j.Plan.String()
}

func (c Checks) list() []string {
	list := words.List{"read-back", "supply"}
	if !c.Coldest.Open() || !c.Warmest.Open() {
		list = append(list, fmt.Sprintf("%s to %s °C", max(c.Coldest, chip.Coldest).Number(), min(c.Warmest, chip.Warmest).Number()))
	}
	list.AddIf(c.RequireBlank, "blank before")
	list.AddIf(c.Refresh, "test refresh")
	return list
}
