package otpflash

import "github.com/spf13/cobra"

func programCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "program FILE",
		Short: "Burn a project or a raw image, and read every byte back",
		Long: `Show the plan, ask once, save what the OTP holds, burn, and read every byte back.
A burn cannot be undone. Running it again finishes one that was interrupted.

Exit codes: 0 done and verified, or already identical; 1 bad input; 2 wrong usage;
3 a fault, and 4 a refusal, both with the OTP unchanged; 5 set the panel aside.`,
		Example: "  otpflash program waveform.toml --device sim --yes\n  otpflash program dump.bin --chip uc8176 --device sim:panel.state",
		Args:    cobra.ExactArgs(1),
	}
	u := newBurning(cmd, func() bool { return true }, (*burning).loadTarget)
	u.addTargetFlags()
	u.addBurnFlags()
	return cmd
}
