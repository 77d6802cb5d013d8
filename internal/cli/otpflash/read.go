package otpflash

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/otp"
)

func readCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "read OUT",
		Short: "Save the panel's OTP as an image, a project or any other format",
		Long: `Save the panel's OTP in the format that the extension of OUT picks.

An image (.bin, .hex, .txt) is the whole OTP as it is, even if it is blank or does
not decode. Only a project keeps a Solomon chip's modes, version, user ID and VCOM.`,
		Example: "  otpflash read factory.bin --chip uc8176 --device fixture.toml\n  otpflash read factory.toml --panel gdey027t91 --device fixture.toml",
		Args:    cobra.ExactArgs(1),
	}
	newPanelCommand(cmd, read).files.WithRange("save only range `N`")
	return cmd
}

func read(ctx context.Context, b *panelCommand, args []string) error {
	out := args[0]
	if lutfile.IsImage(out) && b.files.Range() != nil {
		return cli.Usagef("an image is the whole OTP: leave out --range, or save another format")
	}
	if err := b.device.checkOutput("reading", out); err != nil {
		return err
	}
	d, o, err := b.openAlone(ctx, (*chip.Chip).NoOTP)
	if err != nil {
		return err
	}
	held, err := d.Read(ctx)
	if err != nil {
		return err
	}
	b.printContents(held)
	if lutfile.IsImage(out) {
		err = saveImage(b, out, held, o)
	} else {
		err = saveDecoded(b, out, held, o)
	}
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
	p.Panel = o.Panel
	notes, err = lutfile.Save(out, p, b.files.SaveOptions())
	b.notes(notes...)
	return err
}
