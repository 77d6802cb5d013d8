package lutctl

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func patchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "patch DRIVER WAVEFORM",
		Short: "Put a tuned waveform back into its driver",
		Long: `Print a unified diff that makes DRIVER send WAVEFORM. Only the bytes that differ change.
The result is imported first: unless it gives the waveform exactly and leaves the
other sets alone, the patch is refused. --set names the set in DRIVER.`,
		Example: `  lutctl patch epd4in2.py fast.toml --set lut
  lutctl patch GxEPD2_750_T7.cpp fast.toml --write`,
		Args: cobra.ExactArgs(2),
	}
	flags := cli.AddFileFlags(cmd).WithRange("take range `N` of the waveform, counted from 0")
	write := cmd.Flags().Bool("write", false, "apply the diff")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		o, err := flags.LoadOptions()
		if err != nil {
			return err
		}
		tuned, err := loadTuned(cmd, args[0], args[1], o, flags.Range())
		if err != nil {
			return err
		}
		p, err := lutfile.NewPatch(args[0], tuned, o)
		if err == nil && *write {
			err = p.Apply()
		}
		if err != nil {
			return err
		}
		return printPatch(cmd, p, args[0], *write)
	}
	return cmd
}

func loadTuned(cmd *cobra.Command, driver, path string, o lutfile.LoadOptions, only *int) (*lut.Project, error) {
	if f := cli.FormatOf(driver); f.Name != "" && !f.Source {
		return nil, cli.Usagef("%s is not driver source: name the driver first, and then the waveform", driver)
	}
	o.Set = ""
	file, err := lutfile.Load(path, o)
	if err != nil {
		return nil, err
	}
	cli.Notes(cmd, file.Notes)
	p := file.Project
	indices, err := chosenRanges(path, p, only)
	if err != nil {
		return nil, err
	}
	if len(indices) < len(p.Ranges) {
		p.Ranges, p.Residue = p.Ranges[indices[0]:][:1], nil
		p.Ranges[0].Backup = 0
	}
	return p, nil
}

func printPatch(cmd *cobra.Command, p *lutfile.Patch, driver string, written bool) error {
	diff := p.Diff
	if out, is := cmd.OutOrStdout().(*os.File); is && term.IsTerminal(int(out.Fd())) {
		diff = words.Printable(strings.ReplaceAll(diff, "\r\n", "\n"))
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), diff)
	notes := words.List(p.Notes)
	notes.AddIf(diff == "", "%s sends this waveform already", driver)
	notes.AddIf(diff != "" && !written, "nothing is written: --write applies this")
	notes.AddIf(diff != "" && written, "%s is patched", driver)
	cli.Notes(cmd, notes)
	return err
}
