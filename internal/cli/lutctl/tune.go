package lutctl

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/typed"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

func tuneCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tune IN OUT --duration 400ms",
		Short: "Make a waveform shorter or longer, with its balance kept",
		Long: `Make each range last a given time, to within 3 % or one frame. Every table keeps its order
of levels, and its balance or better. Rests and shaking are spent before the last drive.
If a range cannot get there, the nearest time is told and nothing is written.`,
		Example: `  lutctl tune driver.cpp fast.toml --duration 400ms
  lutctl tune panel.toml panel.toml --duration 70%`,
		Args: inAndOut,
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("tune only range `N`, counted from 0")
	text := cmd.Flags().String("duration", "", "the `TIME` to take, such as 400ms, or a share of each range's own, such as 70%")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		wanted, err := typed.ParseDuration(*text)
		if *text == "" {
			return cli.Usagef("say how long it should take, such as --duration 400ms")
		} else if err != nil {
			return cli.Usagef("--duration: %w", err)
		}
		file, indices, err := loadRanges(flags, args[0])
		if err != nil {
			return err
		}
		page, err := tuneRanges(file.Project, indices, wanted)
		if err != nil {
			return file.Locate(err)
		}
		var notes words.List
		notes.AddIf(len(indices) > 1 && !wanted.IsShare(), "every range gets the same time, though cold ink is slower: a share such as --duration 70%% keeps their proportions")
		notes.AddIf(hasBorderTable(file.Project, indices), "the border table (0x25) is not tuned, and is assumed not to set the length of a refresh: otpflash try measures that")
		cli.Notes(cmd, notes)
		return saveChanged(cmd, flags, args[1], file.Project, indices, page)
	}
	return cmd
}

// hasBorderTable looks for UC8179's, which only the residue holds.
func hasBorderTable(p *lut.Project, indices []int) bool {
	for _, piece := range p.Chip.OTP.Shared {
		for _, i := range indices {
			registers, _ := codec.EncodeRegisters(p.Chip, &p.Ranges[i]) // a loaded range is valid
			if slices.ContainsFunc(registers[piece.Command], func(b byte) bool { return b != 0 }) {
				return true
			}
		}
	}
	return false
}

func tuneRanges(p *lut.Project, indices []int, wanted typed.Duration) (*textPage, error) {
	var faults lut.Faults
	page, served := &textPage{}, p.Served()
	for _, i := range indices {
		r := &p.Ranges[i]
		if len(served[i]) == 0 && len(indices) > 1 {
			page.line(fmt.Sprintf("range %d can never be chosen, and stays as it is", i))
			continue
		}
		now, _ := r.Duration(p.Chip)
		tuned, err := r.Tune(p.Chip, max(wanted.Of(now), 1))
		switch {
		case err != nil:
			faults.Addf(lut.InRange(i), "%v", err)
		case !tuned.Reached:
			advice := "give that as --duration"
			if wanted.Of(now) > now && r.Balance(p.Chip).Verdict == lut.Drifting {
				advice = "no drift may grow, so cancel it first with lutctl balance"
			}
			faults.Addf(lut.InRange(i), "%s is out of reach with its order of levels and its balance kept: the nearest is %s; %s",
				timeText(milliseconds(wanted.Of(now), true)), timeText(milliseconds(tuned.Duration, true)), advice)
		default:
			*r = tuned.Range
			for _, change := range tuned.Changes {
				page.line(fmt.Sprintf("range %d, %s", i, change))
			}
		}
	}
	page.line("")
	return page, faults.Err()
}
