package otpflash

import "github.com/spf13/cobra"

func panelCommands() []*cobra.Command {
	return []*cobra.Command{
		identifyCommand(), readCommand(), planCommand(), programCommand(),
		verifyCommand(), repairCommand(), tryCommand(), qualifyCommand(),
	}
}
