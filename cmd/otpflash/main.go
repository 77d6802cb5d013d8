// Command otpflash reads, tries and burns the OTP of e-paper panels.
package main

import (
	"os"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
)

func main() { os.Exit(cli.Run(otpflash.Command(), os.Args[1:], cli.Standard())) }
