package lutctl

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func retargetCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "retarget IN OUT --to CHIP",
		Short: "Move a waveform to another chip, by its voltages and times",
		Long: `Move a waveform to another chip, so that each pixel gets the same voltage at every instant.
Where the chip cannot do that, every deviation is listed, and only --allow-inexact writes OUT.`,
		Example: `  lutctl retarget old.toml new.toml --to uc8151d
  lutctl retarget panel.toml warm.json --to ssd1680 --range 3 --allow-inexact`,
		Args: inAndOut,
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("move only range `N`, counted from 0")
	to := cmd.Flags().String("to", "", "the `ID` of the chip to move to")
	toPanel := cmd.Flags().String("to-panel", "", "the `ID` of the panel to move to, which implies its chip and default settings")
	allowInexact := cmd.Flags().Bool("allow-inexact", false, "write the result even if it deviates")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		target, panel, err := retargetTarget(*to, *toPanel)
		if err != nil {
			return err
		}
		file, indices, err := loadRanges(flags, args[0])
		if err != nil {
			return err
		}
		p := file.Project
		p.Ranges = p.Ranges[indices[0]:][:len(indices)]
		moved, err := p.Retarget(target, panel)
		// Places count from the ranges that are left.
		if fault, ok := errors.AsType[lut.Fault](err); ok && fault.Place.Range != lut.None {
			fault.Place.Range += indices[0]
			if fault.Place.Field == "gates" {
				fault.Message += fmt.Sprintf(", with --to-panel; lutctl panels %s lists them", target)
			}
			err = fault
		}
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		for i := range moved.Deviations {
			moved.Deviations[i].Place.Range += indices[0]
		}
		return saveRetargeted(cmd, args[1], moved, *allowInexact)
	}
	return cmd
}

func retargetTarget(chipID, panelID string) (c *chip.Chip, panel *chip.Panel, err error) {
	if panelID != "" {
		if panel, err = chip.PanelByID(panelID); err != nil {
			return nil, nil, fmt.Errorf("--to-panel: %w", err)
		}
		c = panel.Chip
	}
	if chipID != "" {
		if c, err = chip.ByID(chipID); err != nil {
			return nil, nil, fmt.Errorf("--to: %w", err)
		}
	}
	if c == nil {
		return nil, nil, cli.Usagef("name the chip to move to with --to; lutctl chips lists them")
	}
	return c, panel, nil
}

func saveRetargeted(cmd *cobra.Command, out string, moved *lut.Retargeted, allowInexact bool) error {
	cli.Notes(cmd, moved.Notes)
	page := &textPage{}
	for _, deviation := range moved.Deviations {
		page.line("deviation: " + deviation.String())
	}
	switch {
	case len(moved.Deviations) == 0:
		page.line(fmt.Sprintf("Exact: on %s every pixel gets the same voltage at every instant.", moved.Project.Chip))
	case !allowInexact:
		if err := page.print(cmd.OutOrStdout()); err != nil {
			return err
		}
		return fmt.Errorf("%s cannot hold this waveform exactly, so %s is not written: read the deviations, and give --allow-inexact to accept them", moved.Project.Chip, out)
	}
	if err := cli.Save(cmd, out, moved.Project, lutfile.SaveOptions{}); err != nil {
		return err
	}
	page.line("")
	return printSummary(cmd, page, moved.Project)
}
