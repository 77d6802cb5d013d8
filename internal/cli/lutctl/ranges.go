package lutctl

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// loadRanges loads a file, and lists the ranges of it that the flags choose.
func loadRanges(flags *cli.FileFlags, path string) (file *lutfile.File, indices []int, err error) {
	if file, err = flags.Load(path); err != nil {
		return nil, nil, err
	}
	indices, err = chosenRanges(path, file.Project, flags.Range())
	return file, indices, err
}

// chosenRanges lists the one range that --range names, or all.
func chosenRanges(path string, p *lut.Project, only *int) ([]int, error) {
	switch {
	case only == nil:
		return allRanges(p), nil
	case *only < 0 || *only >= len(p.Ranges):
		return nil, fmt.Errorf("%s: there is no range %d: use 0 to %d", path, *only, len(p.Ranges)-1)
	}
	return []int{*only}, nil
}

func allRanges(p *lut.Project) (indices []int) {
	for i := range p.Ranges {
		indices = append(indices, i)
	}
	return indices
}

// roomRange is the range for 25 °C in the mode of the first, or else the first.
func roomRange(p *lut.Project) int {
	index, _ := p.RangeAt(chip.RoomTemperature, p.Ranges[0].Mode)
	return index
}

// rangeSummary is a table of some ranges, with their length and balance.
func rangeSummary(page *textPage, p *lut.Project, indices []int) {
	page.row("Range", "Temperature", "Mode", "Rate", "Frames", "Duration", "Balance")
	for _, i := range indices {
		r := &p.Ranges[i]
		page.row(fmt.Sprint(i), r.Bounds(), string(r.Mode), r.Value(p.Chip, chip.KeyRate).String(), fmt.Sprint(r.Frames(p.Chip)),
			timeText(milliseconds(r.Duration(p.Chip))), r.Balance(p.Chip).String())
	}
}

func printSummary(cmd *cobra.Command, page *textPage, p *lut.Project) error {
	rangeSummary(page, p, allRanges(p))
	return page.print(cmd.OutOrStdout())
}

// saveChanged writes a project of which some ranges have changed, and sums those up below the page.
func saveChanged(cmd *cobra.Command, flags *cli.FileFlags, path string, p *lut.Project, indices []int, page *textPage) error {
	var o lutfile.SaveOptions
	if cli.FormatOf(path).OneRange {
		o.Range = flags.Range()
	}
	if err := cli.Save(cmd, path, p, o); err != nil {
		return err
	}
	rangeSummary(page, p, indices)
	return page.print(cmd.OutOrStdout())
}
