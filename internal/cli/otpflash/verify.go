package otpflash

import (
	"context"

	"github.com/spf13/cobra"
)

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "verify FILE",
		Short:   "Compare the panel's OTP with a file",
		Long:    "Compare every byte of the OTP, but for the chip maker's, with a file. The exit code is 5 if they differ.",
		Example: "  otpflash verify waveform.toml --device fixture.toml",
		Args:    cobra.ExactArgs(1),
	}
	u := &burning{}
	u.panelCommand = newPanelCommand(cmd, func(ctx context.Context, b *panelCommand, args []string) error {
		t, err := u.loadTarget(args[0])
		if err != nil {
			return err
		}
		d, err := b.open(ctx, t.Chip)
		if err != nil {
			return err
		}
		plan, err := d.Verify(ctx, t)
		if plan == nil {
			return err
		}
		b.report.setPlan(plan)
		b.report.Notes = nil // they are printed next
		b.notes(plan.Notes...)
		b.printDevice()
		b.field("File", "%v", t)
		b.field("OTP", "%v", plan.Before)
		if err == nil {
			b.printf("Verified: the OTP is identical to the file.\n")
		}
		return err
	})
	cmd.Flags().StringVar(&u.vcom, "vcom", "", vcomUsage)
	cmd.PreRunE = u.refuseMeasuring
	return cmd
}
