package lutctl_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/lut"
)

func examplePath(panelID string) string { return "../../../examples/waveforms/" + panelID + ".toml" }

// driftingSet drives unchanged white pixels for 4 frames at -10 V and 50 Hz.
const driftingSet = `{"chip": "uc8176", "mode": "bw", "registers": {"21": "80 04 00 00 00 01"}}`

func TestCheckExitsWithOneOnlyForAnError(t *testing.T) {
	d := newDesk(t)
	assert.Contains(t, d.ok("check", examplePath("gdew042z15")), "No findings.")
	assert.Contains(t, d.ok("check", examplePath("gdew042z15"), "--json"), `"findings": []`)

	d.write("drift.json", driftingSet)
	assert.Contains(t, d.ok("check", "~drift.json"), "--accept dc-drift")
	var report struct {
		Findings []struct {
			Rule, Severity, Table, Message string
			Range                          *int
		}
		Ranges []struct {
			Balance string
			Nets    map[string]float64 `json:"net_vs"`
		}
	}
	require.NoError(t, json.Unmarshal([]byte(d.ok("check", "~drift.json", "--json")), &report))
	require.Len(t, report.Findings, 4)
	assert.Equal(t, []string{"under-drive", "under-drive", "unset-value"}, []string{report.Findings[1].Rule, report.Findings[2].Rule, report.Findings[3].Rule})
	finding := report.Findings[0]
	assert.Equal(t, []string{"dc-drift", "warning", "ww"}, []string{finding.Rule, finding.Severity, finding.Table})
	assert.Equal(t, new(0), finding.Range)
	assert.Contains(t, finding.Message, "-0.8 V·s (4 frames")
	assert.Equal(t, "drifting", report.Ranges[0].Balance)
	assert.InDelta(t, -0.8, report.Ranges[0].Nets["ww"], 1e-12)

	d.write("bad.json", strings.Replace(driftingSet, `"21"`, `"30": "00", "21"`, 1))
	code, stdout, _ := d.run("check", "~bad.json")
	assert.Equal(t, 1, code)
	assert.Contains(t, stdout, "error: range 0, frame_hz")
}

func TestNewAndDeriveWriteWhatAnImageHolds(t *testing.T) {
	d := newDesk(t)
	for _, panel := range examples.Panels() {
		for _, kind := range lut.Kinds(panel) {
			d.ok("new", "--panel", panel.ID, "--kind", string(kind), "~new.toml")
			d.ok("convert", "~new.toml", "~new.bin")
			d.ok("derive", "~new.toml", "~derived.toml", "--up-to", "0,10,20,30,40")
			d.ok("convert", "~derived.toml", "~derived.bin")
			var bounds []*float64
			for _, r := range d.shown("~derived.toml") {
				bounds = append(bounds, r.UpTo)
			}
			assert.Equal(t, []*float64{new(0.0), new(10.0), new(20.0), new(30.0), new(40.0), nil}, bounds)
			assert.NotContains(t, d.ok("check", "~derived.toml"), "warning")
		}
	}
}

func TestDeriveFollowsTheUsersCurve(t *testing.T) {
	d := newDesk(t)
	d.ok("new", "--panel", "gdew0154t8", "~new.toml")
	d.ok("derive", "~new.toml", "~out.toml", "--up-to", "-5,30", "--curve", "-10:3,10:1", "--tuned-at", "15")
	ranges := d.shown("~out.toml")
	assert.Equal(t, []int{432, 144, 144}, []int{ranges[0].Frames, ranges[1].Frames, ranges[2].Frames})
}

func TestBalanceThenDiff(t *testing.T) {
	d := newDesk(t)
	d.write("drift.json", driftingSet)
	assert.Contains(t, d.ok("balance", "~drift.json", "~good.toml"), "table ww starts with 4 frames of vsh")
	assert.Contains(t, d.ok("balance", "~good.toml", "~same.toml"), "Nothing needs adding.")
	assert.Equal(t, d.read("good.toml"), d.read("same.toml"))

	code, stdout, _ := d.run("diff", "~drift.json", "~good.toml")
	assert.Equal(t, 1, code)
	assert.Equal(t, "range 0, table ww, state 0: none → vsh for 4 frames\n"+
		"In effect, range 0: 80 ms, drifting by -0.8 V·s per update → 160 ms, balanced per transition\n", stdout)
	_, stdout, _ = d.run("diff", "~drift.json", "~good.toml", "--json")
	assert.JSONEq(t, `{"differences": [{"range": 0, "table": "ww", "state": 0, "field": null, "a": "none", "b": "vsh for 4 frames"}]}`, stdout)
}

func TestAProjectEqualsItselfInEveryFormat(t *testing.T) {
	d := newDesk(t)
	for _, panel := range examples.Panels() {
		for _, name := range []string{"~all.csv", "~all.bin", "~all.hex"} {
			d.ok("convert", examplePath(panel.ID), name)
			assert.Equal(t, "No differences.\n", d.ok("diff", examplePath(panel.ID), name))
			assert.Equal(t, "No differences.\n", d.ok("diff", name, examplePath(panel.ID)))
		}
		for _, name := range []string{"~one.json", "~one.h"} {
			d.ok("convert", examplePath(panel.ID), name, "--range", "2")
			assert.Equal(t, "No differences.\n", d.ok("diff", examplePath(panel.ID), name, "--range", "2"))
			code, stdout, _ := d.run("diff", examplePath(panel.ID), name, "--range", "3")
			assert.Equal(t, 1, code)
			assert.True(t, strings.HasPrefix(stdout, "range 3, "), stdout)
		}
	}
}

func TestRetargetWritesAnInexactResultOnlyIfAllowed(t *testing.T) {
	d := newDesk(t)
	assert.Contains(t, d.ok("retarget", examplePath("gdew0154t8"), "~exact.toml", "--to", "uc8151d"), "Exact")
	assert.Equal(t, new(11.0), d.shown("~exact.toml")[0].VSH)

	code, stdout, stderr := d.run("retarget", examplePath("gdew026m01"), "~inexact.toml", "--to", "uc8176", "--range", "2")
	assert.Equal(t, 1, code)
	assert.Contains(t, stdout, "deviation: range 2, vsh_v: 15 V becomes 11 V")
	assert.Contains(t, stderr, "--allow-inexact")
	assert.NoFileExists(t, d.path("inexact.toml"))

	for _, panel := range examples.Panels() {
		for _, c := range chip.All() {
			args := []string{"retarget", examplePath(panel.ID), "~moved.toml", "--to", c.ID, "--allow-inexact"}
			if c.LineTimed() {
				_, _, stderr := d.run(args...)
				assert.Regexp(t, "name the panel to move to|ranges do not fit", stderr)
				continue
			}
			if d.ok(args...); c.Can.Read {
				d.ok("convert", "~moved.toml", "~moved.bin")
			}
			assert.NotContains(t, d.ok("check", "~moved.toml"), "drift", "%s to %s", panel, c)
		}
	}
}

func TestPlotChoosesWhatToDraw(t *testing.T) {
	d := newDesk(t)
	for flag, want := range map[string][2]int{"--title=t": {1, 1}, "--range=0": {0, 1}, "--overview": {1, 0}, "--all": {1, 5}} {
		d.ok("plot", examplePath("gdew0154t8"), "-o", "~plot.svg", flag)
		svg := d.read("plot.svg")
		assert.Equal(t, want, [2]int{strings.Count(svg, "Temperature (°C)"), strings.Count(svg, ">Range ")}, flag)
	}
	d.ok("plot", examplePath("gdew0154t8"), "-o", "~plot.PNG", "--overview")
	assert.True(t, strings.HasPrefix(d.read("plot.PNG"), "\x89PNG"))
}

func TestAnalysisRefusesBadUseAndWritesNothing(t *testing.T) {
	in := examplePath("gdew042z15")
	for _, c := range []struct {
		code    int
		message string
		args    []string
	}{
		{2, "--panel", []string{"new", "~out.toml"}},
		{2, "unknown kind", []string{"new", "--panel", "gdew0154t8", "--kind", "slow", "~out.toml"}},
		{1, "use one of full, fast", []string{"new", "--panel", "okra0583", "--kind", "gray4", "~out.toml"}},
		{1, "is built with", []string{"new", "--panel", "okra0583", "--chip", "uc8176", "~out.toml"}},
		{2, "--up-to", []string{"derive", in, "~out.toml"}},
		{1, "is not a number", []string{"derive", in, "~out.toml", "--up-to", "0,x"}},
		{1, "rising order", []string{"derive", in, "~out.toml", "--up-to", "10,0"}},
		{1, "--curve", []string{"derive", in, "~out.toml", "--up-to", "0", "--curve", "5"}},
		{1, "write a project", []string{"derive", in, "~out.json", "--up-to", "0"}},
		{2, "--to", []string{"retarget", in, "~out.toml"}},
		{1, "unknown chip", []string{"retarget", in, "~out.toml", "--to", "uc1"}},
		{1, "is built with", []string{"retarget", in, "~out.toml", "--to", "uc8176", "--to-panel", "okra0583"}},
		{1, "no range 9", []string{"balance", in, "~out.toml", "--range", "9"}},
		{1, "no range -1", []string{"diff", in, in, "--range", "-1"}},
		{2, "-o", []string{"plot", in}},
		{2, "--swing", []string{"plot", in, "-o", "~out.svg", "--swing", "NaN"}},
		{1, ".png or .svg", []string{"plot", in, "-o", "~out.toml"}},
	} {
		d := newDesk(t)
		code, _, stderr := d.run(c.args...)
		assert.Equal(t, c.code, code, c.args)
		assert.Contains(t, stderr, c.message)
		for _, name := range []string{"out.toml", "out.json", "out.svg"} {
			assert.NoFileExists(t, d.path(name))
		}
	}
}

func TestDiffLeavesOutBoundsThatDriverSourceDoesNotState(t *testing.T) {
	d, project := newDesk(t), examplePath("gdew042z15")
	d.ok("convert", project, "~one.json", "--range", "3")
	d.ok("convert", "~one.json", "~one.c")
	assert.Contains(t, d.ok("diff", project, "~one.c", "--range", "3"), "No differences.")

	d.ok("convert", "~one.json", "~one.toml")
	_, stdout, _ := d.run("diff", project, "~one.toml", "--range", "3")
	assert.Contains(t, stdout, "above_c: 15 °C → open")

	_, _, stderr := d.run("diff", project, "~one.json", "--range", "3", "--range-b", "5")
	assert.Contains(t, stderr, "one.json: there is no range 5")
}

func TestDriverSourceIsNotRewrittenInPlace(t *testing.T) {
	d := newDesk(t)
	d.write("drift.json", driftingSet)
	d.ok("convert", "~drift.json", "~driver.c")
	driver := d.read("driver.c") + "void refresh(void) {}\n"
	d.write("driver.c", driver)
	for _, command := range [][]string{{"convert"}, {"balance"}, {"derive", "--up-to", "0"}, {"retarget", "--to", "uc8151c"}} {
		code, _, stderr := d.run(append(command, "~driver.c", "~driver.c")...)
		assert.Equal(t, 2, code, command)
		assert.Contains(t, stderr, "write to another file")
	}
	assert.Equal(t, driver, d.read("driver.c"))
	d.ok("balance", "~drift.json", "~drift.json")
}

func TestAFaultNamesAFileThatHasNoLines(t *testing.T) {
	d := newDesk(t)
	d.write("bad.json", strings.Replace(driftingSet, `"21"`, `"30": "00", "21"`, 1))
	_, _, stderr := d.run("balance", "~bad.json", "~out.json")
	assert.Contains(t, stderr, "bad.json: range 0: it uses an undefined rate")
}
