package otpflash

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/otp"
)

func identifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "identify",
		Short:   "Test the link and the chip, and say what the OTP holds",
		Example: "  otpflash identify --panel gdew042z15 --device fixture.toml",
		Args:    cobra.NoArgs,
	}
	newPanelCommand(cmd, func(ctx context.Context, b *panelCommand, _ []string) error {
		d, _, err := b.openAlone(ctx)
		if err != nil {
			return err
		}
		if !d.Chip.Can.Read {
			return b.identifyWithoutOTP(ctx, d)
		}
		held, err := d.Read(ctx)
		if err == nil {
			b.printContents(held)
		}
		return err
	})
	return cmd
}

func (b *panelCommand) identifyWithoutOTP(ctx context.Context, d *otp.Device) error {
	id, err := d.Identify(ctx)
	if err == nil {
		b.printIdentity(d.Chip, id)
		b.field("OTP", "neither read nor burnt, as %s", d.Chip.Can.WhyNoBurn)
	}
	return err
}

func (b *panelCommand) printIdentity(c *chip.Chip, id otp.Identity) {
	b.printDevice()
	b.field("Chip", "%s: %s", c.Name, id.Evidence)
	b.report.Identity = identityOf(id)
	supply := "good"
	if id.SupplyLow {
		supply = "LOW"
	}
	switch {
	case id.WriteOnly:
		b.field("Sensors", "none can be read")
	case id.NoSensor:
		b.field("Sensors", "none for the temperature, supply %s", supply)
	default:
		b.field("Sensors", "%v, supply %s", id.Temperature, supply)
	}
}

func (b *panelCommand) printContents(held *otp.Contents) {
	b.report.OTP = otpOf(held)
	b.printIdentity(held.Chip, held.Identity)
	b.field("OTP", "%v", held)
	if held.Options.UserID != [10]byte{} {
		b.field("User ID", "% X", held.Options.UserID)
	}
	if code := held.Options.VCOM; code != 0 {
		b.field("VCOM", "%v (0x%02X)", held.Chip.VCOM.Value(code), code)
	}
	notes := held.ChecksumNotes()
	if held.Checksums != nil && !held.Blank() && notes == nil {
		b.field("Checksums", "every block matches its stored sum")
	}
	b.notes(notes...)
}
