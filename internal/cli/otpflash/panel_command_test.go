package otpflash_test

import (
	"bytes"
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// desk is a working directory that has each panel's example, and a state folder apart from it.
type desk struct {
	t     *testing.T
	state string
}

func newDesk(t *testing.T) *desk {
	t.Helper()
	d := &desk{t, t.TempDir()}
	t.Setenv("XDG_STATE_HOME", d.state)
	t.Chdir(t.TempDir())
	for _, panel := range examples.Panels() {
		text, err := examples.TOML(panel.ID)
		require.NoError(t, err)
		d.write(panel.ID+".toml", string(text))
	}
	return d
}

func (d *desk) write(name, content string) {
	d.t.Helper()
	require.NoError(d.t, os.WriteFile(name, []byte(content), 0o600))
}

func (d *desk) read(name string) string {
	d.t.Helper()
	data, err := os.ReadFile(name)
	require.NoError(d.t, err)
	return string(data)
}

// derive saves an example under another name, with a change.
func (d *desk) derive(panelID, name string, change func(*lut.Project)) {
	d.t.Helper()
	p, err := examples.Load(panelID)
	require.NoError(d.t, err)
	change(p)
	_, err = lutfile.Save(name, p, lutfile.SaveOptions{})
	require.NoError(d.t, err)
}

// flash runs a command line and requires its exit code. Its input is no terminal, and says BURN.
func (d *desk) flash(code int, line string) (stdout, stderr string) {
	d.t.Helper()
	var out, errs bytes.Buffer
	got := cli.Run(otpflash.Command(), strings.Fields(line), cli.Streams{In: strings.NewReader("BURN\n"), Out: &out, Err: &errs})
	require.Equal(d.t, code, got, "otpflash %s\n%s%s", line, &out, &errs)
	return out.String(), errs.String()
}

// flashJSON runs a command line with --json, and returns the top-level values as JSON text.
func (d *desk) flashJSON(code int, line string) map[string]string {
	d.t.Helper()
	stdout, _ := d.flash(code, line+" --json")
	var fields map[string]json.RawMessage
	require.NoError(d.t, json.Unmarshal([]byte(stdout), &fields), stdout)
	values := map[string]string{}
	for key, raw := range fields {
		var compact bytes.Buffer
		require.NoError(d.t, json.Compact(&compact, raw))
		values[key] = compact.String()
	}
	return values
}
