package lutctl

import (
	"cmp"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/plot"
	"github.com/lutstudio/lutstudio/lut"
)

func plotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot FILE -o OUT.png|svg",
		Short: "Draw voltage and charge against time, and ranges against temperature",
		Long: `Draw each table's voltage, running charge and estimated lightness against time.
A file of several ranges gets an overview against temperature, then its range for 25 °C.`,
		Example: `  lutctl plot panel.toml -o panel.png
  lutctl plot dump.bin --chip uc8176 --range 0 -o cold.svg`,
		Args: cobra.ExactArgs(1),
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("draw only range `N`, counted from 0")
	out := cmd.Flags().StringP("output", "o", "", "the `FILE` to write, .png or .svg")
	all := cmd.Flags().Bool("all", false, "draw the overview and every range")
	overview := cmd.Flags().Bool("overview", false, "draw only the overview")
	title := cmd.Flags().String("title", "", "the `TEXT` of the heading, in place of the project's or the file's name")
	swing := cmd.Flags().Float64("swing", lut.DefaultSwing, "for the lightness estimate: the `VOLT-SECONDS` from white to black")
	cold := cmd.Flags().Float64("cold-factor", 0, "for the lightness estimate: the ink is `N` times slower than that (default: by the range's temperature)")
	cmd.MarkFlagsMutuallyExclusive("range", "all", "overview")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if *out == "" {
			return cli.Usagef("name the file to write, such as -o plot.png")
		}
		for _, value := range []float64{*swing, cmp.Or(*cold, 1)} {
			if !(value >= 0.01 && value <= 1000) {
				return cli.Usagef("--swing and --cold-factor take 0.01 to 1000, not %g", value)
			}
		}
		encode, err := plot.Encoder(*out)
		if err != nil {
			return err
		}
		file, indices, err := loadRanges(flags, args[0])
		if err != nil {
			return err
		}
		p := file.Project
		o := plot.Options{Title: cmp.Or(*title, p.Name, filepath.Base(args[0])), Ranges: indices, Swing: *swing, Cold: *cold}
		switch o.Overview = *overview || *all || len(o.Ranges) > 1; {
		case *overview:
			o.Ranges = nil
		case !*all && len(o.Ranges) > 1:
			o.Ranges = []int{roomRange(p)}
		}
		return atomicfile.Write(*out, func(w io.Writer) error { return encode(plot.New(p, o), w) })
	}
	return cmd
}
