package lutctl

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// inAndOut takes the arguments IN and OUT. They may be one file, unless that is driver
// source: its code would be lost, as only the waveform is written.
func inAndOut(cmd *cobra.Command, args []string) error {
	if err := cobra.ExactArgs(2)(cmd, args); err != nil {
		return err
	}
	in, inErr := os.Stat(args[0])
	out, outErr := os.Stat(args[1])
	if inErr == nil && outErr == nil && os.SameFile(in, out) && formatOf(args[1]).Source {
		return fmt.Errorf("%s would be replaced whole, and the rest of its code lost: write to another file, and put that into the driver with lutctl patch", args[1])
	}
	return nil
}

// formatOf returns the format that the extension of path picks, or the zero Format.
func formatOf(path string) lutfile.Format {
	for _, f := range lutfile.Formats() {
		if slices.Contains(f.Extensions, strings.ToLower(filepath.Ext(path))) {
			return f
		}
	}
	return lutfile.Format{}
}

// saveProject is for commands whose --range does not say what to write.
func saveProject(cmd *cobra.Command, path string, p *lut.Project, o lutfile.SaveOptions) error {
	if err := cli.KeepDriver(path); err != nil {
		return err
	}
	notes, err := lutfile.Save(path, p, o)
	if err == nil {
		cli.Notes(cmd, notes)
	}
	return err
}
