package otpflash

import "github.com/spf13/cobra"

func stationCommands() []*cobra.Command { return []*cobra.Command{stationCommand(), reportCommand()} }
