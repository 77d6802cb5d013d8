package otpflash

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/rig/doctor"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
)

type doctorJSON struct {
	Device    string        `json:"device"`
	Chip      string        `json:"chip"`
	Simulated bool          `json:"simulated"`
	OK        bool          `json:"ok"`
	Checks    doctor.Report `json:"checks"`
}

func doctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Test the fixture's wires, and name the one at fault",
		Long: "Test reset, BUSY, writing and reading back, and name the wire or permission at fault.\n" +
			"It needs a panel, leaves its picture and its OTP alone, and never switches VPP on.",
		Example: "  otpflash doctor --panel gdew042z15 --device fixture.toml\n" +
			"  otpflash doctor --chip uc8176 --sim-fault write-only",
		Args: cobra.NoArgs,
	}
	newPanelCommand(cmd, func(ctx context.Context, b *panelCommand, _ []string) error {
		var checks doctor.Report
		switch _, _, err := b.openAlone(ctx); {
		case err == nil:
			checks = doctor.Run(b.conn.Fixture)
		case errors.Is(err, fixture.ErrFault):
			checks = doctor.Unreachable(err)
		default:
			return err
		}
		if err := b.printChecks(checks); err != nil || checks.OK() {
			return err
		}
		return &cli.ExitError{Code: exitFault}
	})
	for _, forFiles := range []string{"mode", "bank", "set", "layout"} {
		cmd.Flags().Lookup(forFiles).Hidden = true
	}
	return cmd
}

func (b *panelCommand) printChecks(checks doctor.Report) error {
	if b.report.streamed = true; b.json {
		return cli.PrintJSON(b.cmd, doctorJSON{b.report.Device, b.report.Chip, b.report.Simulated, checks.OK(), checks})
	}
	b.printDevice()
	for _, check := range checks {
		result := string(check.Result)
		if check.Result == doctor.Fail {
			result = "FAIL"
		}
		b.field(check.Name, "%-9s %s", result, check.Detail)
		if len(check.Wires) > 0 {
			b.field("", "%-9s look at: %s", "", strings.Join(check.Wires, ", "))
		}
	}
	if checks.OK() {
		b.printf("The wiring works. Next, otpflash identify checks the chip and reads what it can.\n")
	}
	return nil
}
