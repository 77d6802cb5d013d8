package otpflash

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/otp"
)

func qualifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "qualify",
		Short: "Test our assumptions on a factory-programmed panel, burning nothing",
		Long: `Read and decode the OTP of a panel that its maker has programmed, force a temperature in
each range, and time each refresh against the prediction. The saved report goes to
program --qualification, for the assumptions that it confirms. The exit code is 4 if the
panel does not fit.`,
		Example: "  otpflash qualify --panel gdew026m01 --device fixture.toml -o qualification.json",
		Args:    cobra.NoArgs,
	}
	var out string
	newPanelCommand(cmd, func(ctx context.Context, b *panelCommand, _ []string) error { return qualify(ctx, b, out) })
	cmd.Flags().StringVarP(&out, "output", "o", "", "save the report in `FILE` (default: in the user's state folder)")
	return cmd
}

func qualify(ctx context.Context, b *panelCommand, out string) error {
	if err := b.device.checkOutput("--output", out); err != nil {
		return err
	}
	d, o, err := b.openAlone(ctx, (*chip.Chip).NoOTP)
	if err != nil {
		return err
	}
	q, verdict := d.Qualify(ctx, otp.QualifyOptions{Simulated: b.report.Simulated, Panel: o.Panel, Mode: o.Mode})
	if q == nil {
		return verdict
	}
	b.report.Qualification = q
	b.printDevice()
	b.printf("\n%v", q)
	if out, err = q.Save(out); err != nil {
		return fmt.Errorf("the report could not be saved (see --output): %w", err)
	}
	b.report.Output = out
	b.printf("The report is saved in %s\n", out)
	if len(q.Confirmed) > 0 {
		b.printf("Give it to otpflash program with --qualification.\n")
	}
	return verdict
}
