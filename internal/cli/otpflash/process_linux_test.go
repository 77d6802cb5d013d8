package otpflash_test

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
)

const childLine = "OTPFLASH_PANEL_TEST_LINE"

// The test binary becomes otpflash when a test starts it with a command line.
func init() {
	if line, isChild := os.LookupEnv(childLine); isChild {
		os.Exit(cli.Run(otpflash.Command(), strings.Fields(line), cli.Standard()))
	}
}

// child is otpflash as a process of its own.
type child struct {
	*exec.Cmd
	t      *testing.T
	output *bufio.Reader
	seen   string
}

func newChild(t *testing.T, line string) *child {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	c := &child{Cmd: exec.CommandContext(t.Context(), self), t: t}
	c.Env = append(os.Environ(), childLine+"="+line)
	return c
}

// startPiped gives the child so small a pipe that it cannot get past its next long line unread.
func startPiped(t *testing.T, line string) *child {
	t.Helper()
	c := newChild(t, line)
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	t.Cleanup(func() { _ = reader.Close() })
	_, err = unix.FcntlInt(writer.Fd(), unix.F_SETPIPE_SZ, 4096)
	require.NoError(t, err)
	c.Stderr, c.output = writer, bufio.NewReader(reader)
	require.NoError(t, c.Start())
	require.NoError(t, writer.Close())
	return c
}

func startOnTerminal(t *testing.T, line string) (c *child, keyboard func(string)) {
	t.Helper()
	c = newChild(t, line)
	terminal, err := pty.Start(c.Cmd)
	require.NoError(t, err)
	t.Cleanup(func() { _ = terminal.Close() })
	c.output = bufio.NewReader(terminal)
	return c, func(keys string) {
		_, err := terminal.WriteString(keys)
		require.NoError(t, err)
	}
}

func (c *child) await(text string) {
	c.t.Helper()
	var read strings.Builder
	for !strings.HasSuffix(read.String(), text) {
		b, err := c.output.ReadByte()
		require.NoError(c.t, err, "waiting for %q after %s", text, &read)
		read.WriteByte(b)
	}
	c.seen += read.String()
}

// finish requires an exit code, and returns the output that was not yet read.
func (c *child) finish(code int) string {
	c.t.Helper()
	rest, _ := io.ReadAll(c.output) // a terminal ends with an error
	_ = c.Wait()                    // the exit code is tested next
	require.Equal(c.t, code, c.ProcessState.ExitCode(), "%.2000s", rest)
	return string(rest)
}

func TestASignalDuringThePulseWaitsForBusy(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs in real time")
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(signal.String(), func(t *testing.T) {
			d := newDesk(t)
			d.write("slow.toml", "transport = \"sim\"\n[sim]\nstate = \"state\"\nreal_time = true\n")
			c := startPiped(t, "program okra0583.toml --device slow.toml --yes --trace -")
			c.await("write A1\n")
			for range 2 {
				require.NoError(t, c.Process.Signal(signal))
			}
			rest := c.finish(5) // the checksums are still to be stored
			assert.True(t, strings.HasPrefix(rest, "sleep 20ms\nwait\nvpp off\n"), "%.100s", rest)
			assert.NotRegexp(t, "vpp on|breach", rest)
			assert.Contains(t, rest, "otpflash: interrupted. The OTP is partly burnt")

			d.flash(0, "verify okra0583.toml --device sim:state")
			assert.Equal(t, "1", d.flashJSON(0, "program okra0583.toml --device sim:state --yes")["pulses"])
		})
	}
}

func TestASignalBeforeThePulseChangesNothing(t *testing.T) {
	d := newDesk(t)
	d.write("slow.toml", "transport = \"sim\"\n[sim]\nstate = \"state\"\nreal_time = true\n")
	c := startPiped(t, "program gdew042z15.toml --device slow.toml --yes --trace -")
	c.await("reset\n")
	require.NoError(t, c.Process.Signal(syscall.SIGTERM))
	assert.NotContains(t, c.finish(4), "vpp")
	assert.Equal(t, strings.Repeat("\xFF", 4096), d.read("state"))
}

func TestOnlyTheTypedWordBurns(t *testing.T) {
	d := newDesk(t)
	for _, tc := range []struct {
		keys string
		code int
	}{{"y\n", 4}, {"\n", 4}, {"\x03", 4}, {"\x04", 4}, {"BURN\n", 0}} {
		c, press := startOnTerminal(t, "program gdew042z15.toml --device sim:state")
		c.await("Type BURN to go on: ")
		assert.Contains(t, c.seen, "% reading", "the progress bar")
		assert.Contains(t, c.seen, "Verdict")
		press(tc.keys)
		c.finish(tc.code)
		assert.Equal(t, tc.code == 4, d.read("state") == strings.Repeat("\xFF", 4096), "%q", tc.keys)
	}
}

func TestVPPByHand(t *testing.T) {
	d := newDesk(t)
	d.write("manual.toml", "transport = \"sim\"\n[sim]\nstate = \"state\"\nvpp_by_hand = true\n")
	for _, tc := range []struct {
		keys string
		code int
	}{{"\x03", 4}, {"no\n", 4}, {"\n", 0}} {
		c, press := startOnTerminal(t, "program gdew042z15.toml --device manual.toml --yes")
		c.await("Apply 7.75 V to the panel's VPP pin, then press Enter: ")
		press(tc.keys)
		c.await("Remove VPP now, then press Enter: ")
		press("\n")
		c.finish(tc.code)
	}
	d.flash(0, "verify gdew042z15.toml --device sim:state")
}
