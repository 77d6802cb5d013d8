package lutctl

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func chipsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "chips [CHIP]",
		Short: "List the chips and panels, or the limits of one chip",
		Example: `  lutctl chips
  lutctl chips uc8176
  lutctl chips uc8151d --print-layout > layout.toml`,
		Args: cobra.MaximumNArgs(1),
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	layout := cmd.Flags().Bool("print-layout", false, "print the OTP layout of an UltraChip controller, to edit for --layout")
	cmd.MarkFlagsMutuallyExclusive("json", "print-layout")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		chips := chip.All()
		if len(args) == 1 {
			c, err := chip.ByID(args[0])
			if err != nil {
				return err
			}
			chips = []*chip.Chip{c}
		}
		switch out := cmd.OutOrStdout(); {
		case *layout && len(args) == 0:
			return cli.Usagef("--print-layout needs a chip")
		case *layout:
			data, err := lutfile.EncodeLayout(chips[0])
			if err == nil {
				_, err = out.Write(data)
			}
			return err
		case *asJSON:
			return cli.PrintJSON(cmd, describeChips(chips))
		case len(args) == 1:
			return printChip(out, chips[0])
		default:
			return printChips(out, describeChips(chips))
		}
	}
	return cmd
}

type chipList struct {
	Chips  []chipEntry  `json:"chips"`
	Panels []panelEntry `json:"panels"`
}

type chipEntry struct {
	ID            string      `json:"id"`
	Aliases       []string    `json:"aliases"`
	Family        chip.Family `json:"family"`
	MinStates     int         `json:"min_states"`
	MaxStates     int         `json:"max_states"`
	OTPBytes      int         `json:"otp_bytes"`
	Banks         int         `json:"banks"`
	Ranges        int         `json:"ranges"`
	LayoutAssumed bool        `json:"layout_assumed"`
	Format        chip.Format `json:"format"`
	Burns         bool        `json:"burns"`
	WhyNoBurn     string      `json:"why_no_burn,omitempty"`
}

func describeChips(chips []*chip.Chip) chipList {
	list := chipList{Panels: describePanels(panelsOf(chips...))}
	for _, c := range chips {
		var states []int
		for _, shape := range slices.Concat(c.Tables[chip.BW], c.Tables[chip.BWR]) {
			if shape.Plays > 0 {
				states = append(states, shape.Plays)
			}
		}
		list.Chips = append(list.Chips, chipEntry{
			c.ID, append([]string{}, c.Aliases...), c.Family, slices.Min(states), slices.Max(states),
			c.OTP.Size, c.OTP.Banks, c.OTP.Layout.Ranges, c.OTP.Layout.Assumed, c.Format, c.Can.Burn, c.Can.WhyNoBurn,
		})
	}
	return list
}

func panelsOf(chips ...*chip.Chip) []*chip.Panel {
	return slices.DeleteFunc(chip.Panels(), func(p *chip.Panel) bool { return !slices.ContainsFunc(chips, p.Takes) })
}

func printChips(out io.Writer, list chipList) error {
	var page textPage
	page.row("Chip", "Also called", "Family", "States", "OTP bytes", "Ranges", "OTP layout")
	for _, c := range list.Chips {
		states, ranges, layout := fmt.Sprint(c.MinStates), fmt.Sprint(c.Ranges), "known"
		if c.MaxStates != c.MinStates {
			states += fmt.Sprintf(" or %d", c.MaxStates)
		}
		if c.Banks > 1 {
			ranges = fmt.Sprintf("%d banks × %d", c.Banks, c.Ranges)
		}
		if c.LayoutAssumed {
			layout = "assumed"
		}
		size := fmt.Sprint(c.OTPBytes)
		if !c.Burns {
			size, layout = "-", "no burn"
		}
		page.row(c.ID, cmp.Or(strings.Join(c.Aliases, ", "), "-"), string(c.Family), states, size, ranges, layout)
	}
	page.line("")
	page.panels(list.Panels)
	return page.print(out)
}

func printChip(out io.Writer, c *chip.Chip) error {
	var page textPage
	page.line(fmt.Sprintf("%s (%s)\n", c.Name, c.Family))
	for _, mode := range c.Modes() {
		var tables []string
		for _, shape := range c.Tables[mode] {
			tables = append(tables, fmt.Sprintf("%s %d", shape.Name, shape.Plays))
		}
		page.row("States in mode "+string(mode), strings.Join(tables, ", "))
	}
	page.row("Frames in a phase", fmt.Sprintf("0 to %d", c.States.MaxFrames))
	page.row("Repeat", fmt.Sprintf("%d to %d", c.States.Repeat.Min, c.States.Repeat.Max))
	if pairs := c.States.PairRepeat; pairs.Max > 1 {
		page.row("Repeat of a pair", fmt.Sprintf("%d to %d", pairs.Min, pairs.Max))
	}
	rates := strings.Join(words.Texts(c.Rates.Values(), chip.Millihertz.Number), " ") + " Hz"
	if c.LineTimed() {
		rates = "follow from the panel's gate count"
	}
	page.row("Frame rates", rates)
	for _, rail := range new(lut.Range).Rails(c) {
		page.row(strings.ToUpper(rail.Name), describeSteps(rail.Scale.Values()))
	}
	for _, option := range c.Options {
		page.row(option.Name, fmt.Sprintf("%s to %s: %s", option.Format(option.Min), option.Format(option.Max), option.Doc))
	}
	otp := fmt.Sprintf("%d bytes, %d ranges in a bank of %d, burnt at %v", c.OTP.Size, c.OTP.Layout.Ranges, c.OTP.BankSize(), c.OTP.VPP)
	if !c.Can.Burn {
		otp = "neither read nor burnt, as " + c.Can.WhyNoBurn
	}
	page.row("OTP", otp)
	page.row("Panels", strings.Join(words.Texts(panelsOf(c), (*chip.Panel).String), " "))
	return page.print(out)
}

// describeSteps words rising voltages as runs of even steps.
func describeSteps(values []chip.Millivolts) string {
	var runs []string
	for len(values) > 1 {
		step, end := values[1]-values[0], 2
		for end < len(values) && values[end]-values[end-1] == step {
			end++
		}
		runs = append(runs, fmt.Sprintf("%s to %v in steps of %v", values[0].Number(), values[end-1], step))
		values = values[end:]
	}
	for _, single := range values {
		runs = append(runs, single.String())
	}
	return strings.Join(runs, ", ")
}
