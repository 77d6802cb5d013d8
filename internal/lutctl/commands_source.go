package lutctl

import "github.com/spf13/cobra"

func sourceCommands() []*cobra.Command { return []*cobra.Command{listCommand()} }
