package report

import (
	_ "embed" // the page
	"fmt"
	"html/template"
	"io"

	"github.com/lutstudio/lutstudio/internal/version"
)

//go:embed page.html
var page string

// chart is a bar chart, drawn as a table so that it prints and reads aloud.
type chart struct {
	Title, Empty string
	Failures     bool
	Bars         []bar
}

type bar struct {
	Label, Text string
	Value       float64
}

// Width is a bar's length in per cent of the longest.
func (c chart) Width(b bar) string {
	longest := 0.0
	for _, other := range c.Bars {
		longest = max(longest, other.Value)
	}
	if longest == 0 {
		return "0"
	}
	return fmt.Sprintf("%.1f", b.Value/longest*100)
}

// writeHTML writes a summary as one page that loads nothing and runs no script.
func writeHTML(w io.Writer, s *Summary) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		"time": localTime, "vcom": vcomOf, "remark": remark, "waveform": waveformOf,
	}).Parse(page)
	if err != nil {
		return err
	}
	causes := chart{Title: "Failures by cause", Empty: "No attempt failed.", Failures: true}
	for _, c := range s.Causes {
		causes.Bars = append(causes.Bars, bar{string(c.Cause), fmt.Sprint(c.Failures), float64(c.Failures)})
	}
	fixtures := chart{Title: "Failure rate by fixture", Empty: "No attempts match.", Failures: true}
	for _, f := range s.Fixtures {
		fixtures.Bars = append(fixtures.Bars,
			bar{f.Name(), fmt.Sprintf("%d of %d", f.Failures, f.Attempts), float64(f.Failures) / float64(f.Attempts)})
	}
	return t.Execute(w, struct {
		*Summary
		Title, Tool string
		Figures     []figure
		Warnings    []string
		Charts      []chart
	}{
		s, scope(s.Filter), version.String(), figures(s), warnings(s),
		[]chart{causes, fixtures, histogram("Cycle time of passed units", s.Cycle, seconds), histogram("VCOM of passed units", s.VCOM, volts)},
	})
}

func histogram(title string, s *Spread, show func(int64) string) chart {
	c := chart{Title: title, Empty: "Nothing to show."}
	if s == nil {
		return c
	}
	for _, bin := range s.Bins {
		label := show(bin.From)
		if bin.To != bin.From {
			label += " to " + show(bin.To)
		}
		c.Bars = append(c.Bars, bar{label, fmt.Sprint(bin.Count), float64(bin.Count)})
	}
	return c
}
