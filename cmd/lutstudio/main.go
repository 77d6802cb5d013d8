// Command lutstudio is the desktop editor for e-paper waveforms.
package main

import (
	"errors"
	"os"
	"runtime"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/gui"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/version"
)

func main() {
	// On Windows, cobra would otherwise turn away a start from Explorer.
	cobra.MousetrapHelpText = ""
	root := &cobra.Command{
		Use:   "lutstudio [FILE]",
		Short: "Edit e-paper waveforms",
		Long: "Edit e-paper waveforms in a window. FILE may be in any format that lutctl reads;\n" +
			"the editor asks for whatever neither the file nor the flags say.",
		Args: cobra.MaximumNArgs(1),
	}
	flags := cli.AddFileFlags(root)
	root.RunE = func(_ *cobra.Command, args []string) error {
		options, err := flags.LoadOptions()
		if err != nil {
			return err
		}
		if runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "" {
			return errors.New("there is no display: run it on a desktop, or use lutctl in a terminal")
		}
		app.SetMetadata(fyne.AppMetadata{Name: "LUT Studio", Version: version.String(), Migrations: map[string]bool{"fyneDo": true}})
		return gui.Run(app.NewWithID("lutstudio"), append(args, "")[0], options)
	}
	os.Exit(cli.Run(root, os.Args[1:], cli.Standard()))
}
