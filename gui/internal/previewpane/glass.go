package previewpane

import (
	"encoding/binary"
	"image"
	"image/color"

	"fyne.io/fyne/v2/canvas"
)

// glass paints a scene at the size that it has on screen, so that the cost of a frame does
// not follow the picture's. Each pixel is the mean of four samples, which keeps dithered greys even.
type glass struct {
	raster  *canvas.Raster
	size    image.Point
	kinds   []uint8     // of the scene's pixels
	quarter [256]uint32 // of each kind's colour, as red, green and blue bytes
	samples [][4]uint8  // for each pixel of image
	image   *image.RGBA
}

func newGlass() *glass {
	g := &glass{}
	g.raster = canvas.NewRaster(g.paint)
	return g
}

func (g *glass) stage(scene *image.Paletted) {
	g.size, g.kinds, g.image = scene.Rect.Size(), scene.Pix, nil
	g.raster.Refresh()
}

func (g *glass) tint(palette color.Palette) {
	before := g.quarter
	for i, colour := range palette {
		red, green, blue, _ := colour.RGBA()
		g.quarter[i] = red>>10 | green>>10<<8 | blue>>10<<16
	}
	if g.quarter != before {
		g.raster.Refresh()
	}
}

func (g *glass) paint(width, height int) image.Image {
	if g.image == nil || g.image.Rect.Size() != image.Pt(width, height) {
		g.image, g.samples = image.NewRGBA(image.Rect(0, 0, width, height)), make([][4]uint8, width*height)
		for i := range g.samples {
			for n := range 4 {
				x, y := 4*(i%width)+1+n%2*2, 4*(i/width)+1+n/2*2 // in quarters of a pixel
				g.samples[i][n] = g.kinds[y*g.size.Y/(4*height)*g.size.X+x*g.size.X/(4*width)]
			}
		}
	}
	const opaque = 0xFF << 24
	quarter, pixels := &g.quarter, g.image.Pix
	for i := range g.samples {
		s := &g.samples[i]
		binary.LittleEndian.PutUint32(pixels[4*i:], opaque+quarter[s[0]]+quarter[s[1]]+quarter[s[2]]+quarter[s[3]])
	}
	return g.image
}
