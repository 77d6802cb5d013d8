// Package lutctl is the command line of the same name.
package lutctl

import "github.com/spf13/cobra"

// Command returns the command tree.
func Command() *cobra.Command {
	root := &cobra.Command{
		Use:   "lutctl",
		Short: "Convert, check and plot e-paper waveforms",
	}
	root.AddCommand(
		newCommand(), showCommand(), convertCommand(), listCommand(), chipsCommand(), panelsCommand(),
		checkCommand(), plotCommand(), previewCommand(), diffCommand(),
		tuneCommand(), deriveCommand(), balanceCommand(), retargetCommand(), patchCommand(),
	)
	return root
}
