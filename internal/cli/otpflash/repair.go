package otpflash

import (
	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/otp"
)

func repairCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "repair FILE --range N",
		Short: "Put one corrected range into a spare block of a JD79686",
		Long: `Burn range N of FILE into a spare block of the panel's bank in use, verify it, and then
remap the range to it. The panel must have been burnt with a spare reserved.`,
		Example: "  otpflash repair corrected.toml --range 3 --device fixture.toml",
		Args:    cobra.ExactArgs(1),
	}
	var dryRun bool
	u := newBurning(cmd, func() bool { return !dryRun }, func(u *burning, path string) (*otp.Target, error) {
		if u.files.Range() == nil {
			return nil, cli.Usagef("say which range to repair, with --range N")
		}
		t, err := u.loadTarget(path)
		if err == nil && !t.Raw && cmd.Flags().Changed("bank") {
			t, err = t.InBank(t.Project.Bank) // LoadTarget has done so for an image
		}
		if err != nil {
			return nil, err
		}
		return t.Repair(*u.files.Range())
	})
	u.addBurnFlags()
	u.files.WithRange("the range `N` to replace, from 0")
	cmd.Flags().StringVar(&u.vcom, "vcom", "", vcomUsage)
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "show the plan, and burn nothing")
	cmd.Flags().BoolVar(&u.policy.BackupCommands, "backup-commands", false, "burn the spare with the undocumented commands 0xEB to 0xEE")
	cmd.PreRunE = u.refuseMeasuring
	return cmd
}
