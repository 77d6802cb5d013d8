package lutctl

import "github.com/spf13/cobra"

func analysisCommands() []*cobra.Command {
	return []*cobra.Command{
		checkCommand(), plotCommand(), diffCommand(), newCommand(), deriveCommand(), balanceCommand(), retargetCommand(),
	}
}
