package lutctl

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lutfile"
)

func convertCommand() *cobra.Command {
	long := "Convert a waveform from one format to another. The extension picks the format:\n"
	for _, f := range lutfile.Formats() {
		long += fmt.Sprintf("\n  %-14s %s", f.Name, strings.Join(f.Extensions, " "))
	}
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Convert between projects, tables, register sets, images and driver source",
		Long:  long,
		Example: `  lutctl convert dump.bin panel.toml --chip uc8176
  lutctl convert panel.toml panel.csv
  lutctl convert panel.csv panel.toml --base panel.toml
  lutctl convert panel.toml warm.json --range 4`,
		Args: inAndOut,
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("write only range `N`, counted from 0")
	vcom := cmd.Flags().String("vcom", "", "give every range this VCOM, in `VOLTS`; an OTP image needs one")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return convert(cmd, flags, args[0], args[1], *vcom) }
	return cmd
}

func convert(cmd *cobra.Command, flags *cli.FileFlags, in, out, vcom string) error {
	copies := lutfile.IsImage(out) && flags.Range() == nil && vcom == "" // from one image to another, no byte changes
	file, err := flags.Load(in)
	switch {
	case err != nil && copies:
		return copyUndecoded(cmd, flags, in, out, err)
	case err != nil:
		return err
	case copies && file.Image != nil:
		return lutfile.SaveImage(out, file.Image)
	}
	for i := 0; vcom != "" && i < len(file.Project.Ranges); i++ {
		if err := file.Project.Ranges[i].Value(file.Project.Chip, chip.KeyVCOM).Parse(vcom); err != nil {
			return fmt.Errorf("--vcom: %w", err)
		}
	}
	if err = flags.Save(out, file.Project); flags.Range() != nil {
		return err // its faults count from the one range that is left
	}
	return file.Locate(err)
}

// copyUndecoded serves a vendor's image that fails to decode where our layout is only assumed.
func copyUndecoded(cmd *cobra.Command, flags *cli.FileFlags, in, out string, cause error) error {
	o, optionsErr := flags.LoadOptions()
	image, err := lutfile.LoadImage(in, o)
	if optionsErr != nil || err != nil || !image.Chip.OTP.Layout.Assumed {
		return cause
	}
	_, keyed := codec.BankInUse(image.Chip, image.Bytes)
	if _, _, err := codec.DecodeImage(image.Chip, image.Bytes, codec.ImageHints{}); !keyed || err == nil {
		return cause
	}
	cli.Notes(cmd, append(image.Notes, fmt.Sprintf("the image does not decode in the assumed layout of %s, and is copied as it is", image.Chip)))
	return lutfile.SaveImage(out, image.Bytes)
}
