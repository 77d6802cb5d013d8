package lutctl

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/typed"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func deriveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "derive IN OUT --up-to 0,10,20,30,40",
		Short: "Make temperature ranges from one tuned range",
		Long: `Make a range up to each bound, and one more for everything warmer, by stretching the
tuned range along a temperature curve. What was balanced stays so exactly.`,
		Example: `  lutctl derive tuned.toml panel.toml --up-to 0,10,20,30,40
  lutctl derive tuned.toml panel.toml --up-to 5,15,30 --tuned-at 22 --curve 0:3,22:1,40:0.8`,
		Args: inAndOut,
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("the tuned range `N`, counted from 0 (default: the one for 25 °C)")
	upTo := cmd.Flags().StringSlice("up-to", nil, "the rising upper `BOUNDS` of the ranges, in °C")
	curve := cmd.Flags().String("curve", "", "relative lengths, as `POINTS` such as 0:2.5,25:1 (default: fitted to a factory waveform)")
	tunedAt := cmd.Flags().String("tuned-at", "", "the temperature in `°C` that the range was tuned at (default: its middle, or 25)")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(*upTo) == 0 {
			return cli.Usagef("list the bounds of the ranges, such as --up-to 0,10,20,30,40")
		}
		o, err := typed.DeriveOptions(typed.Field{Name: "--up-to", Text: strings.Join(*upTo, ",")},
			typed.Field{Name: "--curve", Text: *curve}, typed.Field{Name: "--tuned-at", Text: *tunedAt})
		if err != nil {
			return err
		}
		file, err := flags.Load(args[0])
		if err != nil {
			return err
		}
		if o.From = roomRange(file.Project); flags.Range() != nil {
			o.From = *flags.Range()
		}
		return derive(cmd, file.Project, o, args[0], args[1])
	}
	return cmd
}

func derive(cmd *cobra.Command, p *lut.Project, o lut.DeriveOptions, in, out string) error {
	derived, notes, err := p.Derive(o)
	if err != nil {
		return fmt.Errorf("%s: %w", in, err)
	}
	err = cli.Save(cmd, out, derived, lutfile.SaveOptions{})
	if errors.Is(err, lutfile.ErrNeedRange) {
		return fmt.Errorf("%s: %w: write a project, such as panel.toml, then convert each range", out, lutfile.ErrNeedRange)
	}
	if err != nil {
		return err
	}
	cli.Notes(cmd, notes)
	tuned := &p.Ranges[o.From]
	if o.Curve == nil {
		o.Curve = lut.DefaultCurve(p.Chip, tuned)
	}
	if o.TunedAt == nil {
		o.TunedAt = new(tuned.Typical())
	}
	page := &textPage{}
	page.line(fmt.Sprintf("From range %d, tuned at %v, along the curve %v:", o.From, *o.TunedAt, o.Curve))
	return printSummary(cmd, page, derived)
}
