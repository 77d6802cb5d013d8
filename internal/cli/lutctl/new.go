package lutctl

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func newCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "new --panel ID OUT",
		Short: "Make a balanced starting waveform for a panel",
		Long: `Make a balanced starting waveform for room temperature, with the panel's default settings.
It has not been tried on glass: tune it, then make the other ranges with lutctl derive.`,
		Example: `  lutctl new --panel gdew042z15 panel.toml
  lutctl new --panel gdey027t91 --chip ssd1680 --kind partial partial.h`,
		Args: cobra.ExactArgs(1),
	}
	panelID := cmd.Flags().String("panel", "", "the `ID` of the panel, as lutctl panels lists it")
	chipID := cmd.Flags().String("chip", "", "the `ID` of the chip, for a panel that is built with more than one")
	kind := cmd.Flags().String("kind", string(lut.Full), "the `KIND`: full, fast, partial or gray4")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if *panelID == "" {
			return cli.Usagef("name the panel with --panel; lutctl panels lists them")
		}
		wanted := lut.Kind(strings.ToLower(*kind))
		if !slices.Contains([]lut.Kind{lut.Full, lut.Fast, lut.Partial, lut.Gray4}, wanted) {
			return cli.Usagef("unknown kind %q: use full, fast, partial or gray4", *kind)
		}
		panel, err := chip.PanelByID(*panelID)
		if err != nil {
			return err
		}
		c := panel.Chip
		if *chipID != "" {
			if c, err = chip.ByID(*chipID); err != nil {
				return err
			}
		}
		p, err := lut.Starter(panel, c, wanted)
		if err != nil {
			return err
		}
		if err := cli.Save(cmd, args[0], p, lutfile.SaveOptions{}); err != nil {
			return err
		}
		cli.Notes(cmd, strings.Split(p.Notes, "\n"))
		return printSummary(cmd, &textPage{}, p)
	}
	return cmd
}
