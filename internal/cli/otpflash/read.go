package otpflash

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/otp"
)

func readCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "read OUT",
		Short: "Save the panel's OTP as an image, a project or any other format",
		Long: `Save the panel's OTP in the format that the extension of OUT picks.

An image (.bin, .hex, .txt) is the whole OTP as it is, even if it is blank or does
not decode. Only a project keeps a Solomon chip's modes, version, user ID and VCOM.

With --temperature, a Solomon chip loads its waveform for that temperature and --mode
(default: bwr, the full update), and that one range is saved. This also works on chips
whose OTP cannot be read as a whole.`,
		Example: "  otpflash read factory.bin --chip uc8176 --device fixture.toml\n  otpflash read factory.toml --panel gdey027t91 --device fixture.toml\n" +
			"  otpflash read warm.toml --temperature 25 --chip ssd1681 --device fixture.toml",
		Args: cobra.ExactArgs(1),
	}
	var celsius int8
	newPanelCommand(cmd, func(ctx context.Context, b *panelCommand, args []string) error {
		if err := errors.Join(b.device.checkOutput("reading", args[0]), cli.KeepDriver(args[0])); err != nil {
			return err
		}
		if cmd.Flags().Changed("temperature") {
			return readLoaded(ctx, b, args[0], chip.Temperature(celsius)*chip.Degree)
		}
		return read(ctx, b, args[0])
	}).files.WithRange("save only range `N`")
	cmd.Flags().Int8Var(&celsius, "temperature", 0, "save the waveform that a Solomon chip loads at `CELSIUS`")
	return cmd
}

func read(ctx context.Context, b *panelCommand, out string) error {
	if lutfile.IsImage(out) && b.files.Range() != nil {
		return cli.Usagef("an image is the whole OTP: leave out --range, or save another format")
	}
	d, o, err := b.openAlone(ctx, wholeOTP)
	if err != nil {
		return err
	}
	held, err := d.Read(ctx)
	if err != nil {
		return err
	}
	b.printContents(held)
	if lutfile.IsImage(out) {
		return b.saved(out, saveImage(b, out, held, o))
	}
	return b.saved(out, saveDecoded(b, out, held, o))
}

func wholeOTP(c *chip.Chip) error {
	err := c.NoOTP()
	if err != nil && otp.CheckReadLoaded(c) == nil {
		return fmt.Errorf("%w. With --temperature 25, read saves the one that the chip loads", err)
	}
	return err
}

func readLoaded(ctx context.Context, b *panelCommand, out string, t chip.Temperature) error {
	if lutfile.IsImage(out) || b.files.Range() != nil {
		return cli.Usagef("--temperature gives one range: leave out --range, and save a format that is no image, such as .toml")
	}
	d, o, err := b.openAlone(ctx, otp.CheckReadLoaded)
	if err != nil {
		return err
	}
	mode := cmp.Or(o.Mode, chip.BWR)
	regs, err := d.ReadLoaded(ctx, t, mode)
	if err != nil {
		return err
	}
	r, _, err := codec.DecodeRegisters(d.Chip, mode, regs)
	if err != nil {
		return err
	}
	b.printDevice()
	b.field("Loaded", "the %s waveform for %v", mode, t)
	for _, v := range r.Values(d.Chip) {
		if v.Kind() == lut.Unset {
			b.notes(fmt.Sprintf("the chip does not show %s, so the file leaves it to the panel", v.Key))
		}
	}
	p := lut.NewProject(d.Chip, o.Panel)
	p.Name, p.Ranges = fmt.Sprintf("loaded at %v", t), []lut.Range{r}
	return b.saved(out, saveProject(b, out, p, o.Panel))
}

func (b *panelCommand) saved(out string, err error) error {
	if err == nil {
		b.report.Output = out
		b.field("Saved", "%s", out)
	}
	return err
}

func saveImage(b *panelCommand, out string, held *otp.Contents, o lutfile.LoadOptions) error {
	if held.Options != (codec.Options{}) {
		b.notes("an image leaves out this panel's modes, version, user ID and VCOM: read it into a .toml project too")
	}
	if o.Bank != nil {
		b.notes("an image is the whole OTP, whatever --bank says")
	}
	return lutfile.SaveImage(out, held.Image)
}

func saveDecoded(b *panelCommand, out string, held *otp.Contents, o lutfile.LoadOptions) error {
	p, notes, err := held.Project(o.Mode, o.Bank)
	if err != nil {
		return fmt.Errorf("%w; a name that ends in .bin saves the bytes as they are", err)
	}
	b.notes(notes...)
	return saveProject(b, out, p, o.Panel)
}

func saveProject(b *panelCommand, out string, p *lut.Project, panel *chip.Panel) error {
	switch p.Panel = panel; {
	case !p.Chip.LineTimed():
	case panel == nil:
		b.notes("the chip does not store the panel's gate count, so the file has no rates or times: --panel gives them")
	default:
		for i := range p.Ranges {
			p.Ranges[i].SetGates(p.Chip, panel.Height)
		}
	}
	notes, err := lutfile.Save(out, p, b.files.SaveOptions())
	b.notes(notes...)
	return err
}
