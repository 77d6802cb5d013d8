package lutctl

import (
	"cmp"
	"fmt"
	"image"
	"io"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/internal/preview"
	"github.com/lutstudio/lutstudio/lut"
)

func previewCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "preview FILE -o OUT.gif|png",
		Short: "Play a refresh on a picture, by the lightness estimate",
		Long: `Play a refresh in real time as a GIF, or lay it out as a film strip in a PNG. It goes from one
test pattern to another, or between your own pictures. It is an estimate: only glass tells the truth.`,
		Example: `  lutctl preview fast.toml -o fast.gif
  lutctl preview fast.toml -o strip.png --from before.png --to after.png`,
		Args: cobra.ExactArgs(1),
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("play range `N`, counted from 0 (default: the one for 25 °C)")
	out := cmd.Flags().StringP("output", "o", "", "the `FILE` to write, .gif or .png")
	from := cmd.Flags().String("from", "", "the `PNG` that the panel shows before (default: white, if --to is given)")
	to := cmd.Flags().String("to", "", "the `PNG` that it is to show (default: white, if --from is given)")
	cmd.Flags().StringVar(to, "image", "", "the same `PNG`, as otpflash try calls it")
	cmd.MarkFlagsMutuallyExclusive("to", "image")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if *out == "" {
			return cli.Usagef("name the file to write, such as -o refresh.gif")
		}
		encode, err := preview.Encoder(*out)
		if err != nil {
			return err
		}
		file, indices, err := loadRanges(flags, args[0])
		if err != nil {
			return err
		}
		p, index := file.Project, indices[0]
		if len(indices) > 1 {
			index = roomRange(p)
		}
		r := &p.Ranges[index]
		inks := r.InksOn(p.Chip, p.Panel)
		refresh, err := preview.New(p.Chip, r, inks, r.Swing())
		if err != nil {
			return fmt.Errorf("%s: range %d: %w", args[0], index, err)
		}
		scene, err := previewScene(p, inks, *from, *to)
		if err != nil {
			return err
		}
		if err := atomicfile.Write(*out, func(w io.Writer) error { return encode(refresh, scene, w) }); err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), "Range %d, inks %s, %s. This is an estimate: only glass tells the truth.\n", index, inks, timeText(milliseconds(refresh.Length, true)))
		return nil
	}
	return cmd
}

func previewScene(p *lut.Project, inks lut.Inks, from, to string) (preview.Scene, error) {
	if cmp.Or(from, to) == "" {
		size := image.Pt(240, 160)
		if p.Panel != nil {
			size = image.Pt(p.Panel.Width, p.Panel.Height)
		}
		return preview.TestScene(inks, size), nil
	}
	var size image.Point
	pictures := []picture.Picture{picture.Plain(picture.White), picture.Plain(picture.White)}
	for i, path := range []string{from, to} {
		if path == "" {
			continue
		}
		img, err := picture.Load(path)
		if err != nil {
			return preview.Scene{}, err
		}
		own := img.Bounds().Size()
		if size = cmp.Or(size, own); size != own {
			return preview.Scene{}, fmt.Errorf("%s is %d×%d, but %s is %d×%d: give both one size", from, size.X, size.Y, to, own.X, own.Y)
		}
		pictures[i] = picture.Of(img, inks)
	}
	return preview.NewScene(size, pictures[0], pictures[1]), nil
}
