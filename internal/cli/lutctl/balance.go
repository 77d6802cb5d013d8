package lutctl

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func balanceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "balance IN OUT",
		Short: "Cancel DC drift with the smallest addition",
		Long: `Cancel DC drift with the fewest frames, added before the waveform so that every
transition ends as it did. If a range cannot take them, nothing is written.`,
		Example: `  lutctl balance partial.json balanced.json
  lutctl balance grey.toml grey.toml --per-transition`,
		Args: inAndOut,
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("balance only range `N`, counted from 0")
	perTransition := cmd.Flags().Bool("per-transition", false, "make every table net zero, as grey levels need, and not only every round trip")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		file, indices, err := loadRanges(flags, args[0])
		if err != nil {
			return err
		}
		p, goal := file.Project, lut.PerRoundTrip
		if *perTransition {
			goal = lut.PerTransition
		}
		page, err := balanceRanges(p, indices, goal)
		if err != nil {
			return file.Locate(err)
		}
		var o lutfile.SaveOptions
		if formatOf(args[1]).OneRange {
			o.Range = flags.Range()
		}
		if err := saveProject(cmd, args[1], p, o); err != nil {
			return err
		}
		rangeSummary(page, p, indices)
		return page.print(cmd.OutOrStdout())
	}
	return cmd
}

func balanceRanges(p *lut.Project, indices []int, goal lut.Verdict) (*textPage, error) {
	var faults lut.Faults
	page, served, added := &textPage{}, p.Served(), false
	for _, i := range indices {
		if len(served[i]) == 0 && len(indices) > 1 {
			page.line(fmt.Sprintf("range %d can never be chosen, and stays as it is", i))
			continue
		}
		balanced, additions, err := p.Ranges[i].Balanced(p.Chip, goal)
		if err != nil {
			faults.Addf(lut.InRange(i), "%v", err)
			continue
		}
		p.Ranges[i] = balanced
		for _, addition := range additions {
			page.line(fmt.Sprintf("range %d, %v", i, addition))
			added = true
		}
	}
	if !added {
		page.line("Nothing needs adding.")
	}
	page.line("")
	return page, faults.Err()
}
