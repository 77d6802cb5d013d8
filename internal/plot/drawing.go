// Package plot draws waveforms for reports. A plot is built once, as shapes, and
// written as PNG or SVG.
//
// It draws with golang.org/x/image and not with a plotting library, because lutctl
// runs inside firmware builds and must start at once: nothing here runs at start-up.
package plot

import (
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"
)

// The colours are of the Okabe-Ito set, which colour-blind readers can tell apart.
// No meaning rests on colour alone.
var (
	blue      = color.NRGBA{0x00, 0x72, 0xB2, 0xFF}
	orange    = color.NRGBA{0xE6, 0x9F, 0x00, 0xFF}
	purple    = color.NRGBA{0xCC, 0x79, 0xA7, 0xFF}
	green     = color.NRGBA{0x00, 0x9E, 0x73, 0xFF}
	vermilion = color.NRGBA{0xD5, 0x5E, 0x00, 0xFF}

	ink   = color.NRGBA{0x20, 0x20, 0x20, 0xFF}
	muted = color.NRGBA{0x60, 0x60, 0x60, 0xFF}
	rule  = color.NRGBA{0xB8, 0xB8, 0xB8, 0xFF}
	faint = color.NRGBA{0xE0, 0xE0, 0xE0, 0xFF}
	shade = color.NRGBA{0xF2, 0xF2, 0xF2, 0xFF}
)

func pale(c color.NRGBA) color.NRGBA {
	lighten := func(v uint8) uint8 { return v + (0xFF-v)/2 }
	return color.NRGBA{lighten(c.R), lighten(c.G), lighten(c.B), c.A}
}

// Drawing is shapes on a white page, in the order to paint them.
type Drawing struct {
	title  string
	height float64 // grows as sections are added
	shapes []shape
}

// The page, in pixels of the SVG.
const (
	pageWidth = 1200
	margin    = 24
	plotLeft  = 150
	plotRight = pageWidth - 120
)

type shape interface {
	svg(w io.Writer)
	paint(c *canvas)
}

type point struct{ x, y float64 }

type box struct {
	left, top, right, bottom float64
	fill                     color.NRGBA
}

type line struct {
	points []point
	pen
}

type pen struct {
	colour color.NRGBA
	width  float64
	dashed bool
}

const dash, dashGap = 5, 3

type label struct {
	at   point // on the baseline
	text string
	style
}

type style struct {
	size   float64
	colour color.NRGBA
	anchor float64 // 0 starts at the point, 0.5 is centred on it, 1 ends there
	bold   bool
}

var (
	heading = style{size: 17, colour: ink, bold: true}
	strong  = style{size: 13, colour: ink, bold: true}
	plain   = style{size: 12, colour: ink}
	small   = style{size: 11, colour: muted}
)

func (s style) centred() style { s.anchor = 0.5; return s }
func (s style) ending() style  { s.anchor = 1; return s }

// width is generous, since a viewer of the SVG may have another font.
func (s style) width(text string) float64 { return 0.56 * s.size * float64(len([]rune(text))) }

func (d *Drawing) box(left, top, right, bottom float64, fill color.NRGBA) {
	d.shapes = append(d.shapes, box{left, min(top, bottom), right, max(top, bottom), fill})
}

func (d *Drawing) line(p pen, points ...point) {
	if len(points) > 1 {
		d.shapes = append(d.shapes, line{points, p})
	}
}

func (d *Drawing) text(x, y float64, s style, text string) {
	d.shapes = append(d.shapes, label{point{x, y}, text, s})
}

// paragraph adds one line of text, cut to the page.
func (d *Drawing) paragraph(s style, text string) {
	letters := []rune(strings.Join(strings.Fields(text), " "))
	if most := int((pageWidth - 2*margin) / s.width("m")); len(letters) > most {
		letters = append(letters[:most-1], '…')
	}
	d.height += s.size * 1.5
	d.text(margin, d.height, s, string(letters))
}

// Encoder returns the writer for the format that the extension of name picks.
func Encoder(name string) (func(*Drawing, io.Writer) error, error) {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".png":
		return (*Drawing).PNG, nil
	case ".svg":
		return (*Drawing).SVG, nil
	}
	return nil, fmt.Errorf("%s: the name does not tell the format: end it in .png or .svg", name)
}
