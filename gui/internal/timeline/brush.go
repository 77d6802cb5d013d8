package timeline

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"

	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// brush paints the plot's image, in the widget's units. Boxes are gathered, and painted by
// flush: a lane has only a few rows that differ from the one above, and the rest are copies.
type brush struct {
	*look.Palette
	image          *image.RGBA
	plot           look.Box
	scaleX, scaleY float32

	strokes []stroke
	changes []bool // for each row: a stroke starts or ends there
}

type stroke struct {
	image.Rectangle
	colour uint32
}

// begin readies the brush for an image of the plot.
func (b *brush) begin(plot look.Box, width, height int) {
	if b.image == nil || b.image.Rect.Size() != image.Pt(width, height) {
		b.image, b.changes = image.NewRGBA(image.Rect(0, 0, width, height)), make([]bool, height+1)
	}
	b.Palette, b.plot, b.scaleX, b.scaleY = look.Colours(), plot, float32(width)/plot.W, float32(height)/plot.H
}

func (b *brush) pixels(box look.Box) image.Rectangle {
	pixel := func(v, origin, scale float32) int { return int(math.Floor(float64((v-origin)*scale) + 0.5)) }
	left, top := pixel(box.X, b.plot.X, b.scaleX), pixel(box.Y, b.plot.Y, b.scaleY)
	right, bottom := pixel(box.X+box.W, b.plot.X, b.scaleX), pixel(box.Y+box.H, b.plot.Y, b.scaleY)
	return image.Rect(left, top, max(right, left+1), max(bottom, top+1)).Intersect(b.image.Rect)
}

func (b *brush) fill(box look.Box, c color.RGBA) {
	if r := b.pixels(box); box.W >= 0 && !r.Empty() {
		b.strokes = append(b.strokes, stroke{r, binary.LittleEndian.Uint32([]byte{c.R, c.G, c.B, c.A})})
		b.changes[r.Min.Y], b.changes[r.Max.Y] = true, true
	}
}

func (b *brush) dashes(left, right, top float32, c color.RGBA) {
	const period, dash = 7, 4
	for x := max(left, b.plot.X); x < right; x += period {
		b.fill(look.Box{X: x, Y: top, W: min(dash, right-x), H: 1.5}, c)
	}
}

// flush paints the rows of an area, which what was gathered must cover.
func (b *brush) flush(area look.Box) {
	rows, stride := b.pixels(area), b.image.Stride
	for y := rows.Min.Y; y < rows.Max.Y; y++ {
		row := b.image.Pix[y*stride:][:stride]
		if y > rows.Min.Y && !b.changes[y] {
			copy(row, b.image.Pix[(y-1)*stride:])
			continue
		}
		for i := range b.strokes {
			if s := &b.strokes[i]; s.Min.Y <= y && y < s.Max.Y {
				run := row[4*s.Min.X : 4*s.Max.X]
				binary.LittleEndian.PutUint32(run, s.colour)
				for done := 4; done < len(run); {
					done += copy(run[done:], run[:done])
				}
			}
		}
	}
	b.strokes = b.strokes[:0]
	clear(b.changes)
}

// column paints a run of one pixel column at once, with soft ends. It is in pixels.
func (b *brush) column(x int, top, bottom float32, c color.RGBA) {
	for row := max(int(top), 0); float32(row) < bottom && row < b.image.Rect.Dy(); row++ {
		cover := int(256 * (min(float32(row+1), bottom) - max(float32(row), top)))
		pixel := (*[3]uint8)(b.image.Pix[row*b.image.Stride+4*x:])
		for i, ink := range [3]uint8{c.R, c.G, c.B} {
			pixel[i] = uint8((int(pixel[i])*(256-cover) + int(ink)*cover) >> 8)
		}
	}
}
