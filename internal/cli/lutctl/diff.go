package lutctl

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
)

func diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Compare two waveforms in real units, across formats and chips",
		Long: `Compare two waveforms by range, table, state and phase. What only one of the formats
can hold is left out. The exit code is 1 if they differ.

The flags apply to both files, unless a file tells otherwise or B has a flag of its own.`,
		Example: `  lutctl diff panel.toml dump.bin
  lutctl diff panel.toml warm.json --range 3
  lutctl diff driver.c driver.c --set lut_full --set-b lut_fast`,
		Args: cobra.ExactArgs(2),
	}
	flags := cli.AddFileFlags(cmd).WithRange("compare only range `N`, counted from 0, of a file that has several")
	chipB := cmd.Flags().String("chip-b", "", "the `ID` of the chip of B")
	setB := cmd.Flags().String("set-b", "", "the `NAME` of the set in B")
	rangeB := cmd.Flags().Int("range-b", 0, "the range `N` of B")
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		o, err := flags.LoadOptions()
		if err != nil {
			return err
		}
		a, b := &diffSide{path: args[0], options: o, only: flags.Range()}, &diffSide{path: args[1], options: o, only: flags.Range()}
		if b.options.Set = cmp.Or(*setB, o.Set); *chipB != "" {
			if b.options.Chip, err = chip.ByID(*chipB); err != nil {
				return fmt.Errorf("--chip-b: %w", err)
			}
			b.options.Panel = nil
		}
		if cmd.Flags().Changed("range-b") {
			b.only, b.ownRange = rangeB, true
		}
		if err := loadBoth(a, b); err != nil {
			return err
		}
		differences, notes, err := compareSides(a, b)
		if err != nil {
			return err
		}
		cli.Notes(cmd, slices.Concat(a.labelledNotes(), b.labelledNotes(), notes))
		if *asJSON {
			err = cli.PrintJSON(cmd, diffJSON(differences))
		} else {
			err = diffPage(a, b, differences).print(cmd.OutOrStdout())
		}
		if err == nil && len(differences) > 0 {
			return &cli.ExitError{Code: cli.ExitBadInput}
		}
		return err
	}
	return cmd
}

func diffPage(a, b *diffSide, differences []lut.Difference) *textPage {
	page := &textPage{}
	if len(differences) == 0 {
		page.line("No differences.")
		return page
	}
	for _, d := range differences {
		page.line(d.String())
	}
	if len(a.Project.Ranges) != len(b.Project.Ranges) {
		return page
	}
	effect := func(p *lut.Project, i int) string {
		return fmt.Sprintf("%s, %v", timeText(milliseconds(p.Ranges[i].Duration(p.Chip))), p.Ranges[i].Balance(p.Chip))
	}
	for i := range a.Project.Ranges {
		if before, after := effect(a.Project, i), effect(b.Project, i); before != after {
			page.line(fmt.Sprintf("In effect, range %d: %s → %s", a.first+i, before, after))
		}
	}
	return page
}

func diffJSON(differences []lut.Difference) map[string][]lut.Difference {
	return map[string][]lut.Difference{"differences": append([]lut.Difference{}, differences...)}
}
