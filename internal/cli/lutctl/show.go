package lutctl

import (
	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func showCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show FILE",
		Short: "Print a waveform in volts, milliseconds and °C",
		Example: `  lutctl show panel.toml
  lutctl show dump.bin --chip uc8176 --range 4`,
		Args: cobra.ExactArgs(1),
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("print only range `N`, counted from 0")
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		file, indices, err := loadRanges(flags, args[0])
		if err != nil {
			return err
		}
		view := shownFile{file, indices}
		if *asJSON {
			return cli.PrintJSON(cmd, view.json())
		}
		return view.page().print(cmd.OutOrStdout())
	}
	return cmd
}

// shownFile is a file with the ranges to show of it.
type shownFile struct {
	*lutfile.File
	ranges []int
}

// block is the OTP block that serves a range, which a repair may have moved.
func (f shownFile) block(index int) (number, address int) {
	p := f.Project
	layout := &p.Chip.OTP.Layout
	address = codec.BlockAddress(p, index)
	return (address - p.Bank*p.Chip.OTP.BankSize() - layout.FirstBlock) / layout.BlockStride, address
}

// checksums are those that the chip stored in an image. A project has none: an edit would outdate them.
func (f shownFile) checksums() []byte {
	if sums, stored := codec.StoredChecksums(f.Project.Chip, f.Image, f.Project.Bank); stored {
		return sums[:]
	}
	return nil
}

// stateMilliseconds is how long a state takes, if its rate is defined or does not matter.
func stateMilliseconds(r *lut.Range, s lut.State) *float64 {
	if s.Frames() == 0 {
		return new(0.0)
	}
	if rate := r.RateOf(s); rate.Defined() {
		return milliseconds(lut.FrameTime(s.Frames(), rate), true)
	}
	return nil
}
