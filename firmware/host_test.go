//go:build bridge && linux

package firmware_test

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/cli"
	command "github.com/lutstudio/lutstudio/internal/cli/otpflash"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
)

const childLine = "OTPFLASH_BRIDGE_TEST_LINE"

// The test binary becomes otpflash when a test starts it with a command line.
func TestMain(m *testing.M) {
	if line, isChild := os.LookupEnv(childLine); isChild {
		os.Exit(cli.Run(command.Command(), strings.Fields(line), cli.Standard()))
	}
	var err error
	if built, err = os.MkdirTemp("", "bridge"); err != nil {
		log.Fatal(err)
	}
	m.Run()
	_ = os.RemoveAll(built)
}

func child(t *testing.T, line string) *exec.Cmd {
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), self)
	cmd.Env = append(os.Environ(), childLine+"="+line)
	return cmd
}

func otpflash(line string) (code int, output string) {
	var out strings.Builder
	code = cli.Run(command.Command(), strings.Fields(line), cli.Streams{In: strings.NewReader(""), Out: &out, Err: &out})
	return code, out.String()
}

func expect(t *testing.T, code int, line string) string {
	t.Helper()
	got, output := otpflash(line)
	require.Equal(t, code, got, "%s\n%s", line, output)
	return output
}

// decode reads the JSON that follows a command's notes.
func decode(t *testing.T, output string, into any) {
	t.Helper()
	_, object, _ := strings.Cut(output, "{\n")
	require.NoError(t, json.NewDecoder(strings.NewReader("{"+object)).Decode(into), output)
}

func example(panel string) string { return "../examples/waveforms/" + panel + ".toml" }

func (b *board) path(name string) string { return filepath.Join(b.dir, name) }

// preset is the flags for the board as it is sold.
func (b *board) preset() string {
	return " --device serial:" + b.port.Name() + " --board waveshare-uno"
}

// file writes a fixture file for the board, with more keys.
func (b *board) file(keys string) string {
	text := fmt.Sprintf("transport = 'serial'\nport = %q\nboard = 'waveshare-uno'\npins.vpp = '5'\n%s", b.port.Name(), keys)
	require.NoError(b.t, os.WriteFile(b.path("fixture.toml"), []byte(text), 0o600))
	return b.path("fixture.toml")
}

func (b *board) open(keys string) *fixture.Fixture {
	f, err := fixture.Open(b.file(keys), b.panel.Chip(), fixture.Options{})
	require.NoError(b.t, err)
	b.t.Cleanup(func() { _ = f.Close() })
	return f
}

// program is the command line that burns a panel's example, accepting all that it rests on.
func (b *board) program(panel string) string {
	var plan struct{ Assumptions []struct{ Name string } }
	decode(b.t, expect(b.t, 0, "plan --json "+example(panel)), &plan)
	line := fmt.Sprintf("program %s --yes --backup %s --device %s", example(panel), b.dir, b.file(""))
	for _, assumption := range plan.Assumptions {
		line += " --accept " + assumption.Name
	}
	return line
}

// burnt is the state that a panel's example leaves on the simulator, with no bridge between.
func (b *board) burnt(panel string) []byte {
	expect(b.t, 0, fmt.Sprintf("program %s --yes --backup %s --device sim:%s", example(panel), b.dir, b.path("state")))
	state, err := os.ReadFile(b.path("state"))
	require.NoError(b.t, err)
	return state
}
