package lutctl

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/words"
)

func panelsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "panels [WORDS]",
		Short: "List the panels, or search them",
		Long: `List the panels that have every word in one of their names, their chip's names or their size.
--panel takes a panel's id or any of its other names. Pixels are sources × gates.`,
		Example: `  lutctl panels
  lutctl panels 7.5 red
  lutctl panels waveshare 2in13
  lutctl panels ssd1680 128x296 --json`,
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		query := strings.Join(args, " ")
		found := describePanels(chip.SearchPanels(query))
		if *asJSON {
			return cli.PrintJSON(cmd, map[string][]panelEntry{"panels": found})
		}
		if len(found) == 0 {
			return fmt.Errorf("no panel matches %q: try fewer words. A panel that is not listed needs only its chip, as lutctl chips lists it", query)
		}
		var page textPage
		page.panels(found)
		return page.print(cmd.OutOrStdout())
	}
	return cmd
}

type panelEntry struct {
	ID       string   `json:"id"`
	Aliases  []string `json:"aliases"`
	Name     string   `json:"name"`
	Chip     string   `json:"chip"`
	Others   []string `json:"other_chips"`
	Width    int      `json:"width"`
	Height   int      `json:"height"`
	Red      bool     `json:"red"`
	ColdestC *float64 `json:"coldest_c"` // both are null where the rated span is not known
	WarmestC *float64 `json:"warmest_c"`
}

func describePanels(panels []*chip.Panel) []panelEntry {
	entries := make([]panelEntry, len(panels))
	for i, p := range panels {
		entries[i] = panelEntry{
			ID: p.ID, Aliases: append([]string{}, p.Aliases...), Name: p.Name, Width: p.Width, Height: p.Height, Red: p.Red,
			Chip: p.Chip.ID, Others: append([]string{}, words.Texts(p.OtherChips, (*chip.Chip).String)...),
		}
		if p.Rated() {
			entries[i].ColdestC, entries[i].WarmestC = new(p.Coldest.Celsius()), new(p.Warmest.Celsius())
		}
	}
	return entries
}

func (page *textPage) panels(panels []panelEntry) {
	page.row("Panel", "Chip", "Pixels", "Rated", "Name", "Also called")
	for _, p := range panels {
		rated := "unknown"
		if p.ColdestC != nil {
			rated = fmt.Sprintf("%g to %g °C", *p.ColdestC, *p.WarmestC)
		}
		page.row(p.ID, strings.Join(append([]string{p.Chip}, p.Others...), " or "), fmt.Sprintf("%d × %d", p.Width, p.Height),
			rated, p.Name, cmp.Or(strings.Join(p.Aliases, ", "), "-"))
	}
}
