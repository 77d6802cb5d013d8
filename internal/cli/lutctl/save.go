package lutctl

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
)

// inAndOut takes the arguments IN and OUT. They may be one file, unless that is driver
// source: its code would be lost, as only the waveform is written.
func inAndOut(cmd *cobra.Command, args []string) error {
	if err := cobra.ExactArgs(2)(cmd, args); err != nil {
		return err
	}
	in, inErr := os.Stat(args[0])
	out, outErr := os.Stat(args[1])
	if inErr == nil && outErr == nil && os.SameFile(in, out) && cli.FormatOf(args[1]).Source {
		return fmt.Errorf("%s would be replaced whole, and the rest of its code lost: write to another file, and put that into the driver with lutctl patch", args[1])
	}
	return nil
}
