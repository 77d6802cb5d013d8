package otpflash

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/otp"
)

// panelCommand is what every command on one panel has: its flags, and while it runs, the panel.
type panelCommand struct {
	cmd    *cobra.Command
	files  *cli.FileFlags
	device *deviceFlags
	json   bool
	yes    bool
	accept []string

	console *console
	conn    *connection
	report  panelReport
}

// newPanelCommand gives a command the shared flags, and makes work its body. --yes and
// --accept are hidden until a command shows them, so that one set of flags serves all.
func newPanelCommand(cmd *cobra.Command, work func(ctx context.Context, b *panelCommand, args []string) error) *panelCommand {
	b := &panelCommand{cmd: cmd, files: cli.AddFileFlags(cmd), device: addDeviceFlags(cmd)}
	flags := cmd.Flags()
	flags.BoolVar(&b.json, "json", false, "print the result as JSON")
	flags.BoolVar(&b.yes, "yes", false, "burn without asking")
	flags.StringSliceVar(&b.accept, "accept", nil, "answer for an assumption, or for dc-drift, by `NAME`")
	flags.Lookup("yes").Hidden, flags.Lookup("accept").Hidden = true, true
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, stop := withSignals(cmd.Context())
		defer stop()
		b.console = newConsole(cmd)
		defer b.close()
		return b.finish(work(ctx, b, args))
	}
	return b
}

func (b *panelCommand) show(flag string) { b.cmd.Flags().Lookup(flag).Hidden = false }

func (b *panelCommand) open(ctx context.Context, c *chip.Chip) (*otp.Device, error) {
	var byHand func(bool) error
	if b.console.interactive {
		byHand = b.console.manualVPP(ctx, c.OTP.VPP)
	}
	b.report.Chip, b.report.Device = c.ID, b.device.device
	conn, err := b.device.open(c, byHand)
	if err != nil {
		return nil, err
	}
	b.conn, b.report.Simulated = conn, isSimulated(conn.Fixture)
	return &otp.Device{Bus: conn, Chip: c, Progress: b.console.progress}, nil
}

func (b *panelCommand) close() {
	if b.conn != nil {
		b.conn.close()
	}
}

// openAlone opens the panel for a command that has no file to tell the chip, unless
// one of the refusals has a reason against that chip.
func (b *panelCommand) openAlone(ctx context.Context, refusals ...func(*chip.Chip) error) (*otp.Device, lutfile.LoadOptions, error) {
	o, err := b.files.LoadOptions()
	if err != nil {
		return nil, o, err
	}
	c, err := b.device.chip(o.Chip, o.Panel)
	for _, refusal := range refusals {
		if err == nil {
			err = refusal(c)
		}
	}
	if err == nil && o.Layout != "" {
		c, err = lutfile.LoadLayout(o.Layout, c)
	}
	if err != nil {
		return nil, o, err
	}
	d, err := b.open(ctx, c)
	return d, o, err
}

// loadFor reads a file as the flags say. Where neither tells the chip, the device may.
func loadFor[T any](b *panelCommand, path string, load func(string, lutfile.LoadOptions) (T, error)) (loaded T, err error) {
	o, err := b.files.LoadOptions()
	if err != nil {
		return loaded, err
	}
	if loaded, err = load(path, o); errors.Is(err, lutfile.ErrNeedChip) {
		if info, _ := fixture.Describe(b.device.device); info.Chip != nil {
			o.Chip = info.Chip
			return load(path, o)
		}
	}
	return loaded, err
}

// printf writes the result for people, unless it is wanted as JSON.
func (b *panelCommand) printf(format string, args ...any) {
	if b.console.clearBar(); !b.json {
		fmt.Fprint(b.cmd.OutOrStdout(), words.Printable(fmt.Sprintf(format, args...)))
	}
}

func (b *panelCommand) field(label, format string, args ...any) {
	b.printf("%-10s %s\n", label, fmt.Sprintf(format, args...))
}

func (b *panelCommand) printDevice() {
	if b.report.Simulated {
		b.field("Device", "%s (simulated: no real panel is touched)", b.report.Device)
	} else {
		b.field("Device", "%s", b.report.Device)
	}
}

func (b *panelCommand) notes(notes ...string) {
	b.console.clearBar()
	cli.Notes(b.cmd, notes)
	b.report.Notes = append(b.report.Notes, notes...)
}

// finish prints the JSON of a command that got as far as the panel, and gives its error a code.
func (b *panelCommand) finish(err error) error {
	b.console.clearBar()
	failure := failureOf(err)
	if b.json && !b.report.streamed && (err == nil || failure != nil) {
		b.report.conclude(failure)
		if printErr := cli.PrintJSON(b.cmd, b.report); printErr != nil {
			b.cmd.PrintErrln("warning:", printErr) // the exit code has to tell the state of the OTP
		}
	}
	return exitError(err)
}
