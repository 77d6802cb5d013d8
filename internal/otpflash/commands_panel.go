package otpflash

import "github.com/spf13/cobra"

func panelCommands() []*cobra.Command { return nil }
