package job

import (
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// Title names the job in one line.
func (j *Job) Title() string {
	title := fmt.Sprintf("%s (%.8s)", j.Waveform, j.SHA256)
	if j.Policy.Simulated {
		title = "SIMULATED  " + title
	}
	for _, part := range [][2]string{{"lot", j.Lot}, {"station", j.Station}, {"operator", j.Operator}} {
		if part[1] != "" {
			title += fmt.Sprintf("  %s %s", part[0], part[1])
		}
	}
	return title
}

// String is the job as an operator should see it before confirming it.
func (j *Job) String() string {
	var b strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&b, "%-10s %s\n", label, fmt.Sprintf(format, args...))
	}
	var names []string
	for _, f := range j.Fixtures {
		names = append(names, f.Name)
	}
	line("Job", "%s", j.Title())
	line("SHA-256", "%s", j.SHA256)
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
	line("Checks", "%s", strings.Join(j.Checks.list(), ", "))
	return b.String() + "\nFor a blank panel\n" + j.Plan.String()
}

func (c Checks) list() []string {
	list := []string{"read-back", "supply"}
	if !c.Coldest.Open() || !c.Warmest.Open() {
		list = append(list, fmt.Sprintf("%s to %s °C", max(c.Coldest, chip.Coldest).Number(), min(c.Warmest, chip.Warmest).Number()))
	}
	if c.RequireBlank {
		list = append(list, "blank before")
	}
	if c.Refresh {
		list = append(list, "test refresh")
	}
	return list
}
