// Command lutctl converts, checks and plots e-paper waveforms.
package main

import (
	"os"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/lutctl"
)

func main() { os.Exit(cli.Run(lutctl.Command(), os.Args[1:], cli.Standard())) }
