//go:build unix

package station_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
	"github.com/lutstudio/lutstudio/internal/station"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/testkit/pgtest"
)

// The test program doubles as otpflash, so that there is a real process to kill.
const asOTPFlash = "STATION_TEST_AS_OTPFLASH"

func TestMain(m *testing.M) {
	if os.Getenv(asOTPFlash) != "" {
		os.Exit(cli.Run(otpflash.Command(), os.Args[1:], cli.Standard()))
	}
	// These tests mostly wait for panels that run in real time.
	if err := flag.Set("test.parallel", "8"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func command(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], args...)
	cmd.Env = append(os.Environ(), asOTPFlash+"=1", "TERM=xterm-256color", "GORACE=atexit_sleep_ms=0")
	return cmd
}

// process is a station that has been confirmed, and speaks JSON.
type process struct {
	*exec.Cmd
	t      *testing.T
	in     io.WriteCloser
	out    io.ReadCloser
	lines  *bufio.Scanner
	stderr bytes.Buffer
}

func start(t *testing.T, job string, args ...string) *process {
	p := &process{Cmd: command(t, append([]string{"station", job, "--yes", "--json"}, args...)...), t: t}
	var err error
	p.in, err = p.StdinPipe()
	require.NoError(t, err)
	p.out, err = p.StdoutPipe()
	require.NoError(t, err)
	p.Stderr, p.lines = &p.stderr, bufio.NewScanner(p.out)
	require.NoError(t, p.Start())
	return p
}

func (p *process) scan(serials ...string) {
	_, err := io.WriteString(p.in, strings.Join(serials, "\n")+"\n")
	require.NoError(p.t, err)
}

func (p *process) next() (r station.Result, more bool) {
	if more = p.lines.Scan(); more {
		assert.NotContains(p.t, p.lines.Text(), pgtest.Password)
		require.NoError(p.t, json.Unmarshal(p.lines.Bytes(), &r))
	}
	return r, more
}

// rest returns the remaining results and the exit code.
func (p *process) rest() (results []station.Result, code int) {
	for r, more := p.next(); more; r, more = p.next() {
		results = append(results, r)
	}
	_ = p.Wait() // the code tells
	assert.NotContains(p.t, p.stderr.String(), pgtest.Password)
	assert.NotContains(p.t, p.stderr.String(), "DATA RACE")
	return results, p.ProcessState.ExitCode()
}

func (p *process) end() ([]station.Result, int) {
	require.NoError(p.t, p.in.Close())
	return p.rest()
}

func serials(from, count int) (all []string) {
	for i := range count {
		all = append(all, fmt.Sprint("SN", from+i))
	}
	return all
}

// site is a job whose panels and bus traces outlive its process.
type site struct {
	t           *testing.T
	job, traces string
}

func newSite(t *testing.T, where string, fixtures int, simulator string) site {
	job := station.WriteJob(t, station.UltraChipPanel, where, station.Sims(fixtures)+"stop_after = 0\n[simulator]\npanels = 'panels'\n"+simulator)
	return site{t, job, filepath.Join(filepath.Dir(job), "traces")}
}

func (s site) start(args ...string) *process {
	return start(s.t, s.job, append(args, "--trace", s.traces)...)
}

// sawVPP lists the attempts, as SERIAL.NUMBER, in whose trace VPP rose.
func (s site) sawVPP() (attempts []string) {
	files, _ := os.ReadDir(s.traces) // there is no folder before the first start
	for _, file := range files {
		trace, err := os.ReadFile(filepath.Join(s.traces, file.Name()))
		require.NoError(s.t, err)
		if bytes.Contains(trace, []byte("vpp on")) {
			attempts = append(attempts, strings.TrimSuffix(file.Name(), ".trace"))
		}
	}
	return attempts
}

func (s site) awaitVPP() {
	require.Eventually(s.t, func() bool { return len(s.sawVPP()) > 0 }, 3*time.Minute, 2*time.Millisecond)
}

// audit compares the records with the panels, and counts the attempts by outcome.
func (s site) audit() map[records.Outcome]int {
	project, err := examples.Load(station.UltraChipPanel)
	require.NoError(s.t, err)
	want, err := codec.EncodeImage(project)
	require.NoError(s.t, err)
	outcomes, armed, burnt, passed := map[records.Outcome]int{}, map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, a := range station.Recorded(s.t, s.job) {
		outcomes[a.Outcome]++
		armed[fmt.Sprint(a.Serial, ".", a.Number)], burnt[a.Serial] = a.VPP, burnt[a.Serial] || a.VPP
		require.False(s.t, passed[a.Serial], "%s has an attempt after its pass", a.Serial)
		passed[a.Serial] = a.Outcome == records.Pass
	}
	for _, attempt := range s.sawVPP() {
		require.True(s.t, armed[attempt], "%s saw VPP, and no record says so", attempt)
	}
	panels, err := filepath.Glob(filepath.Join(filepath.Dir(s.job), "panels", "*.otp"))
	require.NoError(s.t, err)
	for _, path := range panels {
		serial := strings.TrimSuffix(filepath.Base(path), ".otp")
		held, err := os.ReadFile(path)
		require.NoError(s.t, err)
		require.True(s.t, burnt[serial] || codec.IsBlank(project.Chip, held), "%s was burnt, and no record says so", serial)
		copy(held[0xF0:0x100], want[0xF0:]) // the maker's trim
		require.True(s.t, !passed[serial] || bytes.Equal(want, held), "%s passed with a wrong OTP", serial)
		delete(passed, serial)
	}
	for serial, pass := range passed {
		require.False(s.t, pass, "%s passed with no panel", serial)
	}
	return outcomes
}
