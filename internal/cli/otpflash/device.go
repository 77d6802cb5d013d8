package otpflash

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/words"
)

// deviceFlags say which panel a command works on.
type deviceFlags struct {
	cmd                  *cobra.Command
	device, board, trace string
	faults               []string
}

// addDeviceFlags gives a command --device, --board, --trace and --sim-fault.
func addDeviceFlags(cmd *cobra.Command) *deviceFlags {
	f, flags := &deviceFlags{cmd: cmd}, cmd.Flags()
	flags.StringVar(&f.device, "device", "sim", "the `DEVICE`: sim, sim:STATE, serial:PORT or a fixture file")
	flags.StringVar(&f.board, "board", "", "the `ID` of the board on serial:PORT; otpflash boards lists them")
	flags.StringVar(&f.trace, "trace", "", "write each bus event to `FILE`, for PulseView if it ends in .vcd; - is standard error")
	flags.StringSliceVar(&f.faults, "sim-fault", nil, "give the simulated panel a fault, by `NAME`: "+strings.Join(sim.Faults(), ", "))
	return f
}

// chip settles the chip of a command that has no file, from --chip, --panel and the device.
func (f *deviceFlags) chip(asked *chip.Chip, panel *chip.Panel) (*chip.Chip, error) {
	info, err := fixture.Describe(f.device)
	if err != nil {
		return nil, err
	}
	c := cmp.Or(asked, info.Chip)
	switch {
	case panel != nil && asked != nil && !panel.Takes(asked):
		return nil, fmt.Errorf("%s is built with %s, not %s: correct --chip or --panel", panel, panel.Chip, asked)
	case panel != nil && (c == nil || !panel.Takes(c)):
		return panel.Chip, nil
	case c == nil:
		return nil, fmt.Errorf("%w: give --chip or --panel", fixture.ErrNoChip)
	}
	return c, nil
}

// connection is an open fixture with its trace.
type connection struct {
	*fixture.Fixture
	cmd   *cobra.Command
	trace *os.File
}

// open opens the device. manualVPP may be nil.
func (f *deviceFlags) open(c *chip.Chip, manualVPP func(on bool) error) (_ *connection, err error) {
	conn := &connection{cmd: f.cmd}
	var trace io.Writer
	switch f.trace {
	case "":
	case "-":
		trace = f.cmd.ErrOrStderr()
	default:
		if err := f.checkOutput("--trace", f.trace, f.cmd.Flags().Args()...); err != nil {
			return nil, err
		}
		// The trace is written as it happens, so that it survives a process that does not.
		if conn.trace, err = os.OpenFile(f.trace, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666); err != nil {
			return nil, fmt.Errorf("--trace: %w", err)
		}
		trace = conn.trace
	}
	vcd := strings.EqualFold(filepath.Ext(f.trace), ".vcd")
	if conn.Fixture, err = fixture.Open(f.device, c, fixture.Options{Trace: trace, TraceVCD: vcd, Board: f.board, Faults: f.faults, ManualVPP: manualVPP}); err != nil {
		return nil, errors.Join(err, conn.closeTrace())
	}
	return conn, nil
}

// checkOutput refuses a file to write that is the fixture file, its state, or one of the others.
func (f *deviceFlags) checkOutput(what, path string, others ...string) error {
	info, err := fixture.Describe(f.device)
	if err != nil || path == "" {
		return err
	}
	existing, _ := os.Stat(path)
	for _, other := range slices.Concat(others, []string{f.device, info.State}) {
		if found, err := os.Stat(other); other == path || err == nil && existing != nil && os.SameFile(found, existing) {
			return fmt.Errorf("%s would overwrite %s: give another name", what, other)
		}
	}
	return nil
}

// isSimulated is replaced in tests, which have no real fixture.
var isSimulated = (*fixture.Fixture).Simulated

func (c *connection) closeTrace() error {
	if c.trace == nil {
		return nil
	}
	return c.trace.Close()
}

// close releases the fixture. What goes wrong now is only a warning: the exit code
// has to tell the state of the OTP.
func (c *connection) close() {
	for _, breach := range c.Breaches() {
		c.cmd.PrintErrln("simulator: breach of the protocol:", breach)
	}
	if err := errors.Join(c.Close(), c.closeTrace()); err != nil {
		c.cmd.PrintErrln("warning:", words.Printable(err.Error()))
	}
}
