package otpflash

import (
	"context"
	"fmt"
	"image"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/otp"
)

// trying is the tuning loop.
type trying struct {
	*panelCommand
	picture string
	watch   bool
	clear   bool
	trial   otp.Trial
	panel   *otp.Device
}

func tryCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "try FILE",
		Short: "Refresh the panel with one range, from the registers",
		Long: `Load one range into the registers, show a pattern that has every transition or grey, and compare
the refresh time with the prediction. The OTP is not changed, and the panel ends powered off.
Wiring that only writes will do: a note then says what could not be checked.`,
		Example: "  otpflash try waveform.toml --range 3 --watch --device fixture.toml",
		Args:    cobra.ExactArgs(1),
	}
	t := &trying{}
	t.panelCommand = newPanelCommand(cmd, func(ctx context.Context, _ *panelCommand, args []string) error { return t.run(ctx, args[0]) })
	t.files.WithRange("the range `N` to try (default: the one for the chip's temperature)")
	flags := cmd.Flags()
	flags.StringVar(&t.picture, "image", "", "a `PNG` of the panel's size, to show instead of the pattern")
	flags.BoolVar(&t.watch, "watch", false, "try again whenever FILE, or a file that it includes, is saved, until interrupted")
	flags.BoolVar(&t.trial.Prepare, "prepare", false, "first paint the picture that the refresh starts from")
	flags.BoolVar(&t.clear, "clear", false, "paint the panel white, with two refreshes")
	cmd.MarkFlagsMutuallyExclusive("clear", "image")
	cmd.MarkFlagsMutuallyExclusive("clear", "watch")
	return cmd
}

func (t *trying) run(ctx context.Context, path string) (err error) {
	if t.picture != "" {
		if t.trial.Picture, err = picture.Load(t.picture); err != nil {
			return err
		}
	}
	if t.watch {
		return t.follow(ctx, path)
	}
	return t.once(ctx, path)
}

func (t *trying) once(ctx context.Context, path string) error {
	file, err := loadFor(t.panelCommand, path, lutfile.Load)
	if err != nil {
		return err
	}
	p := file.Project
	t.notes(file.Notes...)
	if err = t.connect(ctx, p); err != nil {
		return err
	}
	if t.trial.Range, err = t.chooseRange(ctx, p); err != nil {
		return err
	}
	t.warn(p, t.trial.Range)
	if t.clear {
		width, height := otp.Resolution(p)
		t.trial.Picture, t.trial.Prepare = image.NewAlpha(image.Rect(0, 0, width, height)), true // transparent, so white
	}
	t.trial.Project = p
	timing, err := t.panel.Try(ctx, t.trial)
	if err != nil {
		return err
	}
	t.trial.Turn, t.trial.Prepare = t.trial.Turn+1, false
	if timing.Note != "" {
		t.notes(timing.Note)
	}
	t.report.timingJSON = timingOf(timing)
	t.field("Refresh", "%v", timing)
	return nil
}

// connect opens the panel, unless it is open.
func (t *trying) connect(ctx context.Context, p *lut.Project) (err error) {
	if t.panel != nil {
		return nil
	}
	if t.panel, err = t.open(ctx, p.Chip); err != nil {
		return err
	}
	t.printDevice()
	switch width, height := otp.Resolution(p); {
	case p.Panel != nil || p.Settings[chip.SettingWidth] != 0:
	case p.Chip.LineTimed() && p.Ranges[0].Gates == 0: // the trial asks for the panel
	case p.Chip.LineTimed():
		t.notes(fmt.Sprintf("the file names no panel, so the picture has the chip's width and the file's gates, %d×%d: --panel sets the width", width, height))
	default:
		t.notes(fmt.Sprintf("the file names no panel, so the picture is the chip's largest, %d×%d: --panel sets it", width, height))
	}
	return nil
}

// warn prints what Check has against a range.
func (t *trying) warn(p *lut.Project, index int) {
	for _, f := range p.Check() {
		if f.Place.Range == index && f.Severity != lut.Note {
			t.console.printf("%s\n", words.Printable(f.String()))
		}
	}
}

func (t *trying) chooseRange(ctx context.Context, p *lut.Project) (int, error) {
	if index := t.files.Range(); index != nil {
		return *index, nil
	}
	if len(p.Ranges) == 1 {
		return 0, nil
	}
	id, err := t.panel.Identify(ctx)
	why := "as the chip is at"
	// With no answer, the trial itself finds out whether the wiring only writes.
	if failure := failureOf(err); failure != nil && failure.Cause == otp.CauseNoAnswer || err == nil && id.NoSensor {
		id.Temperature, why = chip.RoomTemperature, "as the temperature cannot be read, and is taken as"
	} else if err != nil {
		return 0, err
	}
	index, found := otp.RangeFor(p, id.Temperature)
	if !found {
		return 0, fmt.Errorf("no range serves %v: choose one with --range", id.Temperature)
	}
	t.field("Range", "%d (%s), %s %v", index, p.Ranges[index].Bounds(), why, id.Temperature)
	return index, nil
}
