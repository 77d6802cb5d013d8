package picture

import (
	"fmt"
	"image"

	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"github.com/lutstudio/lutstudio/lut"
)

// Patches shares a panel out in reading order, with a gap around each patch. They are as
// near to square as may be.
func Patches(size image.Point, count int) ([]image.Rectangle, error) {
	const gap = 1
	smallest := basicfont.Face7x13.Height + 2*gap + 1
	columns, side := 1, 0
	for n := 1; n <= count; n++ {
		if shorter := min(size.X/n, size.Y/((count+n-1)/n)); shorter > side {
			columns, side = n, shorter
		}
	}
	if side < smallest {
		return nil, fmt.Errorf("%d patches would be too small to read on %d×%d pixels: take fewer steps", count, size.X, size.Y)
	}
	cell := image.Pt(size.X/columns, size.Y/((count+columns-1)/columns))
	patches := make([]image.Rectangle, count)
	for i := range patches {
		patches[i] = image.Rectangle{Max: cell}.Add(image.Pt(i%columns*cell.X, i/columns*cell.Y)).Inset(gap)
	}
	return patches, nil
}

// Patch is one letter, black on white, beside or above a turn of the pattern. Its
// coordinates are the panel's.
func Patch(inks lut.Inks, area image.Rectangle, letter rune, turn int) Picture {
	face, label, sample := basicfont.Face7x13, area, area
	if area.Dx() > area.Dy() || area.Dy() < 2*face.Height {
		sample.Min.X += max(area.Dx()/3, face.Advance)
		label.Max.X = sample.Min.X
	} else {
		sample.Min.Y += max(area.Dy()/3, face.Height)
		label.Max.Y = sample.Min.Y
	}
	box, mask, origin, _, _ := face.Glyph(fixed.Point26_6{}, letter)
	scale := max(min(label.Dx()/face.Advance, label.Dy()/face.Height), 1)
	corner := label.Min.Add(label.Size().Sub(box.Size().Mul(scale)).Div(2))
	glyph, pattern := image.Rectangle{corner, corner.Add(box.Size().Mul(scale))}, Pattern(inks, sample.Size(), turn)
	return func(x, y int) Ink {
		switch at := image.Pt(x, y); {
		case at.In(sample):
			return pattern(x-sample.Min.X, y-sample.Min.Y)
		case at.In(glyph):
			at = at.Sub(corner).Div(scale).Add(origin)
			if _, _, _, alpha := mask.At(at.X, at.Y).RGBA(); alpha != 0 {
				return Black
			}
		}
		return White
	}
}
