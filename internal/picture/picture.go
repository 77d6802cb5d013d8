// Package picture makes what a panel is asked to show: a test pattern or a user's image, in
// the inks of a waveform. It also knows which table then drives each pixel.
package picture

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// Ink is the colour of one pixel.
type Ink uint8

// The inks, in the order of Palette.
const (
	White Ink = iota
	Black
	Red
	LightGrey
	DarkGrey
)

// Palette has the ideal colour of each ink.
var Palette = color.Palette{color.White, color.Black, color.RGBA{R: 0xFF, A: 0xFF}, color.Gray{Y: 0xAA}, color.Gray{Y: 0x55}}

// InksOf lists the colours that a waveform paints, greys from light to dark.
func InksOf(inks lut.Inks) []Ink {
	switch inks {
	case lut.BlackWhiteRed:
		return []Ink{White, Black, Red}
	case lut.FourGreys:
		return []Ink{White, LightGrey, DarkGrey, Black}
	}
	return []Ink{White, Black}
}

// Picture gives the ink of each pixel.
type Picture func(x, y int) Ink

// Plain is one ink all over.
func Plain(ink Ink) Picture { return func(int, int) Ink { return ink } }

// Pattern is bands of each colour: upright on even turns and level on odd ones, so that
// from one turn to the next every colour meets every colour. A chequered square in
// the middle shows how sharp the edges are.
func Pattern(inks lut.Inks, size image.Point, turn int) Picture {
	colours := InksOf(inks)
	return func(x, y int) Ink {
		band := x * len(colours) / size.X
		if turn%2 != 0 {
			band = y * len(colours) / size.Y
		}
		if (image.Point{x * 8 / size.X, y * 8 / size.Y}).In(image.Rect(3, 3, 5, 5)) {
			band += x/4 + y/4
		}
		return colours[band%len(colours)]
	}
}

// Of takes each pixel of an image as the nearest ink, or dithers it to four greys. What
// is transparent is white.
func Of(img image.Image, inks lut.Inks) Picture {
	flat := image.NewRGBA(image.Rectangle{Max: img.Bounds().Size()})
	draw.Draw(flat, flat.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(flat, flat.Rect, img, img.Bounds().Min, draw.Over)
	if inks == lut.FourGreys {
		return dithered(flat)
	}
	const half = 0x80
	return func(x, y int) Ink {
		switch c := flat.RGBAAt(x, y); {
		case inks == lut.BlackWhiteRed && c.R >= half && c.G < half && c.B < half:
			return Red
		case (3*int(c.R)+6*int(c.G)+int(c.B))/10 < half:
			return Black
		}
		return White
	}
}

func dithered(img *image.RGBA) Picture {
	greys := InksOf(lut.FourGreys)
	grey, out := image.NewGray(img.Rect), image.NewPaletted(img.Rect, nil)
	for _, ink := range greys {
		out.Palette = append(out.Palette, Palette[ink])
	}
	draw.Draw(grey, grey.Rect, img, image.Point{}, draw.Src)
	draw.FloydSteinberg.Draw(out, out.Rect, grey, image.Point{})
	return func(x, y int) Ink { return greys[out.ColorIndexAt(x, y)] }
}

// mostPixels is far beyond any panel, along either side.
const mostPixels = 2048

// Load reads a PNG file.
func Load(path string) (image.Image, error) {
	data, err := textfile.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	config, err := png.DecodeConfig(bytes.NewReader(data))
	if err == nil && max(config.Width, config.Height) > mostPixels {
		return nil, fmt.Errorf("%s: the picture is %d×%d, which no panel is: resize it", path, config.Width, config.Height)
	}
	var img image.Image
	if err == nil {
		img, err = png.Decode(bytes.NewReader(data))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: this is no PNG picture (%w): save it as one", path, err)
	}
	return img, nil
}

// Tables returns the rule by which a range's pixels get their tables.
func Tables(c *chip.Chip, r *lut.Range, inks lut.Inks) func(from, to Ink) chip.TableName {
	switch {
	case inks == lut.FourGreys:
		greys := r.Greys(c)
		byInk := map[Ink]chip.TableName{White: greys[0], LightGrey: greys[1], DarkGrey: greys[2], Black: greys[3]}
		return func(_, to Ink) chip.TableName { return byInk[to] }
	case r.Table(chip.TableWW) != nil:
		return func(from, to Ink) chip.TableName {
			return [2][2]chip.TableName{{chip.TableWW, chip.TableWB}, {chip.TableBW, chip.TableBB}}[min(from, Black)][min(to, Black)]
		}
	}
	return func(_, to Ink) chip.TableName {
		return [...]chip.TableName{chip.TableWhite, chip.TableBlack, chip.TableRed}[to]
	}
}
