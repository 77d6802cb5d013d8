package otpflash_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile"
)

func TestSweepThenPick(t *testing.T) {
	d := newDesk(t)
	const sweep = "sweep gdew0154t8.toml --vary duration=50%..100% --steps 4 "
	text, _ := d.flash(0, sweep+"--trace trace")
	assert.Regexp(t, `(?s)\nA .* row 1, column 1 .*\nD .* row 2, column 2 .*--range \d+ --pick LETTER.*\nClear .*--clear`, text)
	assert.NotRegexp(t, "vpp|write A[01]", d.read("trace"))

	text, _ = d.flash(0, sweep+"--range 0 --json")
	var report struct {
		Sweep struct {
			Candidates []struct {
				Label, Value string
				Patch        map[string]int
			}
		}
	}
	require.NoError(t, json.Unmarshal([]byte(text), &report))
	second := report.Sweep.Candidates[1]
	assert.Equal(t, map[string]int{"x": 77, "y": 1, "width": 74, "height": 74}, second.Patch)

	d.flash(0, sweep+"--range 0 --pick b -o best.toml --device no-such-fixture.toml")
	best, err := lutfile.Load("best.toml", lutfile.LoadOptions{})
	require.NoError(t, err)
	source, err := lutfile.Load("gdew0154t8.toml", lutfile.LoadOptions{})
	require.NoError(t, err)
	length, _ := best.Project.Ranges[0].Duration(best.Project.Chip)
	assert.Equal(t, second.Value, fmt.Sprintf("%d ms", length.Milliseconds()))
	assert.Equal(t, source.Project.Ranges[1:], best.Project.Ranges[1:])

	for flags, want := range map[string]string{
		"--pick B -o x.toml":           "give the --range",
		"--range 0 --pick E -o x.toml": "A to D",
		"--range 0 --pick B":           "go together",
	} {
		_, complaint := d.flash(2, sweep+flags)
		assert.Contains(t, complaint, want)
	}
	assert.NoFileExists(t, "x.toml")
}

func TestClearEndsWhite(t *testing.T) {
	d := newDesk(t)
	d.flash(0, "try gdew026m01.toml --range 0 --clear --trace trace")
	assert.Equal(t, 2, strings.Count(d.read("trace"), "write 13"+strings.Repeat(" FF", 152/8*296)+"\n"))
}
