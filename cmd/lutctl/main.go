// Command lutctl converts, checks and plots e-paper waveforms.
package main

import (
	"os"
	"runtime/debug"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/lutctl"
)

func main() {
	debug.SetGCPercent(200) // an ordinary run then ends before its first collection
	os.Exit(cli.Run(lutctl.Command(), os.Args[1:], cli.Standard()))
}
