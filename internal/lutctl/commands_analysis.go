package lutctl

import "github.com/spf13/cobra"

func analysisCommands() []*cobra.Command { return nil }
