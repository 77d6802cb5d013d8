package otp

import (
	"fmt"
	"image"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/lut"
)

// paint makes the scene go from one picture to another.
func (sc *scene) paint(from, to picture.Picture) {
	sc.old, sc.new = from, to
	if sc.inks == lut.FourGreys {
		table := picture.Tables(sc.project.Chip, &sc.project.Ranges[sc.index], sc.inks)
		sc.tables = func(x, y int) chip.TableName { return table(from(x, y), to(x, y)) }
	}
}

// paintPattern goes from the pattern of the turn before, which is that of the turn after.
func (sc *scene) paintPattern(turn int) {
	size := image.Pt(sc.width, sc.height)
	sc.paint(picture.Pattern(sc.inks, size, turn+1), picture.Pattern(sc.inks, size, turn))
}

// drawn is an image in the scene's inks. It has the size of the RAM or of the glass, which
// can end within a byte.
func (sc *scene) drawn(img image.Image) (picture.Picture, error) {
	glass := sc.width
	if panel := sc.project.Panel; panel != nil && rowBytes(panel.Width) == rowBytes(sc.width) {
		glass = panel.Width
	}
	size, drawn := img.Bounds().Size(), picture.Of(img, sc.inks)
	fits := func(width, height int) bool { return (width == sc.width || width == glass) && height == sc.height }
	switch {
	case fits(size.X, size.Y):
		return func(x, y int) picture.Ink { return drawn(min(x, size.X-1), y) }, nil
	case fits(size.Y, size.X): // drawn for the panel on its side
		return func(x, y int) picture.Ink { return drawn(y, max(size.Y-1-x, 0)) }, nil
	}
	return nil, fmt.Errorf("the picture is %d×%d, but the panel is %d×%d: resize it", size.X, size.Y, glass, sc.height)
}

// pixelBits is what the RAM planes say of a pixel.
type pixelBits uint8

const (
	wasWhite pixelBits = 1 << iota
	isWhite
	isRed
)

// bitsOf gives the bits by which a chip picks a table.
func bitsOf(table chip.TableName) pixelBits {
	switch table {
	case chip.TableWW:
		return wasWhite | isWhite
	case chip.TableWB:
		return wasWhite
	case chip.TableBW, chip.TableWhite:
		return isWhite
	case chip.TableRed:
		return isRed
	case chip.TableRed2:
		return isRed | isWhite
	default:
		return 0
	}
}

func (sc *scene) has(bit pixelBits, x, y int) bool {
	switch {
	case sc.tables != nil:
		return bitsOf(sc.tables(x, y))&bit != 0
	case bit == wasWhite:
		return sc.old(x, y) == picture.White
	case bit == isWhite:
		return sc.new(x, y) == picture.White
	}
	return sc.new(x, y) == picture.Red
}

func rowBytes(width int) int { return (width + 7) / 8 }

// plane packs the pixels that have a bit as ones, or as zeros.
func (sc *scene) plane(bit pixelBits, asOnes bool) []byte {
	data := make([]byte, rowBytes(sc.width)*sc.height)
	for i := range sc.width * sc.height {
		if x, y := i%sc.width, i/sc.width; sc.has(bit, x, y) == asOnes {
			data[y*rowBytes(sc.width)+x/8] |= 0x80 >> (x % 8)
		}
	}
	return data
}
