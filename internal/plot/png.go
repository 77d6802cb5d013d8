package plot

import (
	"image"
	"image/draw"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// scale is pixels of the PNG to one of the SVG.
const scale = 1.5

// Size is that of the drawing's image, in pixels.
func (d *Drawing) Size() image.Point { return image.Pt(pixel(pageWidth), pixel(d.height)) }

// Image paints the drawing.
func (d *Drawing) Image() (image.Image, error) {
	c := canvas{page: image.NewRGBA(image.Rectangle{Max: d.Size()}), faces: map[typeface]font.Face{}}
	draw.Draw(c.page, c.page.Rect, image.White, image.Point{}, draw.Src)
	for _, s := range d.shapes {
		s.paint(&c)
	}
	return c.page, c.err
}

// PNG writes the drawing's image.
func (d *Drawing) PNG(w io.Writer) error {
	page, err := d.Image()
	if err != nil {
		return err
	}
	return png.Encode(w, page)
}

type canvas struct {
	page   *image.RGBA
	raster vector.Rasterizer
	faces  map[typeface]font.Face
	err    error
}

type typeface struct {
	size float64
	bold bool
}

func pixel(v float64) int { return int(math.Round(v * scale)) }

// paint keeps a box at least a pixel wide, so that no short pulse is lost.
func (b box) paint(c *canvas) {
	area := image.Rect(pixel(b.left), pixel(b.top), max(pixel(b.right), pixel(b.left)+1), pixel(b.bottom))
	draw.Draw(c.page, area, image.NewUniform(b.fill), image.Point{}, draw.Src)
}

func (l line) paint(c *canvas) {
	var area image.Rectangle
	for _, p := range l.points {
		area = area.Union(image.Rect(pixel(p.x), pixel(p.y), pixel(p.x)+1, pixel(p.y)+1))
	}
	area = area.Inset(-pixel(l.width) - 1).Intersect(c.page.Rect)
	c.raster.Reset(area.Dx(), area.Dy())
	travelled := 0.0
	for i, to := range l.points[1:] {
		from := l.points[i]
		length := math.Hypot(to.x-from.x, to.y-from.y)
		if length == 0 {
			continue
		}
		along := point{(to.x - from.x) / length, (to.y - from.y) / length}
		if !l.dashed {
			c.stroke(area.Min, from, along, -l.width/2, length+l.width/2, l.width)
			continue
		}
		for start := -math.Mod(travelled, dash+dashGap); start < length; start += dash + dashGap {
			if start+dash > 0 {
				c.stroke(area.Min, from, along, max(start, 0), min(start+dash, length), l.width)
			}
		}
		travelled += length
	}
	c.raster.Draw(c.page, area, image.NewUniform(l.colour), image.Point{})
}

// stroke adds the part start..end of a ray. All strokes wind the same way, so they do not cancel.
func (c *canvas) stroke(origin image.Point, from, along point, start, end, width float64) {
	corner := func(distance, side float64) (x, y float32) {
		return float32((from.x+along.x*distance-along.y*side)*scale - float64(origin.X)),
			float32((from.y+along.y*distance+along.x*side)*scale - float64(origin.Y))
	}
	c.raster.MoveTo(corner(start, width/2))
	c.raster.LineTo(corner(end, width/2))
	c.raster.LineTo(corner(end, -width/2))
	c.raster.LineTo(corner(start, -width/2))
	c.raster.ClosePath()
}

func (c *canvas) face(t typeface) (font.Face, error) {
	if face, ok := c.faces[t]; ok {
		return face, nil
	}
	data := goregular.TTF
	if t.bold {
		data = gobold.TTF
	}
	parsed, err := opentype.Parse(data)
	if err != nil {
		return nil, err
	}
	c.faces[t], err = opentype.NewFace(parsed, &opentype.FaceOptions{Size: t.size * scale, DPI: 72})
	return c.faces[t], err
}

func (l label) paint(c *canvas) {
	if c.err != nil {
		return
	}
	face, err := c.face(typeface{l.size, l.bold})
	if c.err = err; err != nil {
		return
	}
	start := pixel(l.at.x) - int(l.anchor*float64(font.MeasureString(face, l.text).Ceil()))
	(&font.Drawer{Dst: c.page, Src: image.NewUniform(l.colour), Face: face, Dot: fixed.P(start, pixel(l.at.y))}).DrawString(l.text)
}
