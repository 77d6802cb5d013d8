package lutctl

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

func balanceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "balance IN OUT",
		Short: "Cancel DC drift with the smallest change",
		Long: `Cancel DC drift by correcting the frame counts that are there. Where that would change a
phase or a pixel's lightness by much, the fewest frames are added before the waveform instead,
so that every transition ends as it did. If a range can take neither, nothing is written.`,
		Example: `  lutctl balance partial.json balanced.json
  lutctl balance grey.toml grey.toml --per-transition`,
		Args: inAndOut,
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("balance only range `N`, counted from 0")
	perTransition := cmd.Flags().Bool("per-transition", false, "make every table net zero, as grey levels need, and not only every round trip")
	prepend := cmd.Flags().Bool("prepend", false, "leave the phases as they are, and only add frames before them")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		file, indices, err := loadRanges(flags, args[0])
		if err != nil {
			return err
		}
		p, goal := file.Project, lut.PerRoundTrip
		if *perTransition {
			goal = lut.PerTransition
		}
		page, err := balanceRanges(p, indices, goal, *prepend)
		if err != nil {
			return file.Locate(err)
		}
		return saveChanged(cmd, flags, args[1], p, indices, page)
	}
	return cmd
}

func balanceRanges(p *lut.Project, indices []int, goal lut.Verdict, prepend bool) (*textPage, error) {
	var faults lut.Faults
	page, served, added := &textPage{}, p.Served(), false
	for _, i := range indices {
		if len(served[i]) == 0 && len(indices) > 1 {
			page.line(fmt.Sprintf("range %d can never be chosen, and stays as it is", i))
			continue
		}
		balanced, changes, err := balanceRange(p, &p.Ranges[i], goal, prepend)
		if err != nil {
			faults.Addf(lut.InRange(i), "%v", err)
			continue
		}
		p.Ranges[i] = balanced
		for _, change := range changes {
			page.line(fmt.Sprintf("range %d, %s", i, change))
			added = true
		}
	}
	if !added {
		page.line("Nothing needs adding.")
	}
	page.line("")
	return page, faults.Err()
}

func balanceRange(p *lut.Project, r *lut.Range, goal lut.Verdict, prepend bool) (lut.Range, []string, error) {
	if prepend {
		balanced, additions, err := r.Balanced(p.Chip, goal)
		return balanced, words.Texts(additions, lut.Addition.String), err
	}
	if r.InksOn(p.Chip, p.Panel) == lut.FourGreys {
		goal = lut.PerTransition
	}
	return r.Rebalanced(p.Chip, goal)
}
