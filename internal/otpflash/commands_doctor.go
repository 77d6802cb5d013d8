package otpflash

import "github.com/spf13/cobra"

func doctorCommands() []*cobra.Command { return []*cobra.Command{doctorCommand()} }
