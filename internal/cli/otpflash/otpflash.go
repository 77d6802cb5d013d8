// Package otpflash is the command line of the same name.
package otpflash

import "github.com/spf13/cobra"

// Command returns the command tree.
func Command() *cobra.Command {
	root := &cobra.Command{
		Use:   "otpflash",
		Short: "Read, try and burn the OTP of e-paper panels",
	}
	root.AddCommand(
		identifyCommand(), readCommand(), planCommand(), programCommand(), verifyCommand(), repairCommand(),
		tryCommand(), sweepCommand(), qualifyCommand(), doctorCommand(), stationCommand(), reportCommand(),
		boardsCommand(), sketchCommand(),
	)
	return root
}
