package otpflash

import "github.com/spf13/cobra"

func planCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plan FILE",
		Short: "Say what program would do, and burn nothing",
		Long: `Read the panel and say what program would do: whether the OTP is blank, identical,
can be added to or is in conflict, with the file's findings and the assumptions that
the burn relies on. The exit code is 4 if program would refuse.`,
		Example: "  otpflash plan waveform.toml --device fixture.toml",
		Args:    cobra.ExactArgs(1),
	}
	newBurning(cmd, func() bool { return false }, (*burning).loadTarget).addTargetFlags()
	return cmd
}
