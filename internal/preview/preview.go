// Package preview shows what a refresh might look like, by the lightness estimate. Pixels
// with the same old and new ink look alike at every instant, so a refresh is one indexed
// image and a palette that changes with time.
package preview

import (
	"errors"
	"image"
	"image/color"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/lut"
)

const inkCount = int(picture.DarkGrey) + 1

// Scene is the pixels of a refresh, each by its old and its new ink.
type Scene struct{ pixels *image.Paletted }

// NewScene goes from one picture to another.
func NewScene(size image.Point, from, to picture.Picture) Scene {
	pixels := image.NewPaletted(image.Rectangle{Max: size}, nil)
	for i := range pixels.Pix {
		x, y := i%size.X, i/size.X
		pixels.Pix[i] = uint8(int(from(x, y))*inkCount + int(to(x, y)))
	}
	return Scene{pixels}
}

// TestScene has every transition of some inks. Greys are painted on white.
func TestScene(inks lut.Inks, size image.Point) Scene {
	from := picture.Pattern(inks, size, 1)
	if inks == lut.FourGreys {
		from = picture.Plain(picture.White)
	}
	return NewScene(size, from, picture.Pattern(inks, size, 0))
}

// Size is that of the pictures.
func (s Scene) Size() image.Point { return s.pixels.Rect.Size() }

// Refresh is one range's effect on each kind of pixel.
type Refresh struct {
	Length time.Duration
	pixels [inkCount * inkCount]pixel
}

type pixel struct {
	estimate *lut.Estimate
	wasRed   bool
	reddens  [2]time.Duration // from when to when the colour rail is in use
}

// ErrUnknown is the error for a range that cannot be played.
var ErrUnknown = errors.New("a rate or rail in use is not known, so there is nothing true to show: see lutctl check")

// New works out a refresh with a valid range, for ink with the given swing.
func New(c *chip.Chip, r *lut.Range, inks lut.Inks, swing float64) (*Refresh, error) {
	length, known := r.Duration(c)
	if !known || r.Balance(c).Verdict == lut.BalanceUnknown {
		return nil, ErrUnknown
	}
	refresh, tableFor, lines := &Refresh{Length: length}, picture.Tables(c, r, inks), map[chip.TableName]*lut.Timeline{}
	starts := map[picture.Ink]float64{picture.White: 1, picture.LightGrey: 0.6, picture.DarkGrey: 0.4, picture.Red: 0.4}
	for _, from := range picture.InksOf(inks) {
		for _, to := range picture.InksOf(inks) {
			table := r.Table(tableFor(from, to))
			if lines[table.Name] == nil {
				lines[table.Name] = r.Timeline(c, table)
			}
			line := lines[table.Name]
			p := pixel{estimate: new(line.EstimateFrom(starts[from], swing)), wasRed: from == picture.Red}
			if inks.IsRed(table.Name) {
				p.reddens = colourRailSpan(table, line)
			}
			refresh.pixels[int(from)*inkCount+int(to)] = p
		}
	}
	return refresh, nil
}

// colourRailSpan is the last run of states that use the colour rail.
func colourRailSpan(table *lut.Table, line *lut.Timeline) (span [2]time.Duration) {
	for _, s := range line.States {
		if slices.ContainsFunc(table.States[s.State].Phases[:], func(p lut.Phase) bool { return p.Level == lut.VSHR && p.Frames > 0 }) {
			if s.Start != span[1] {
				span[0] = s.Start
			}
			span[1] = s.End
		}
	}
	return span
}

// The colours of a typical panel, which has neither a true white nor a true black.
var (
	paper = color.RGBA{0xF4, 0xF4, 0xEF, 0xFF}
	ink   = color.RGBA{0x1A, 0x1A, 0x1E, 0xFF}
	red   = color.RGBA{0xC2, 0x2A, 0x24, 0xFF}
)

func mix(a, b color.RGBA, share float64) color.RGBA {
	part := func(a, b uint8) uint8 { return uint8(float64(a) + (float64(b)-float64(a))*min(max(share, 0), 1) + 0.5) }
	return color.RGBA{part(a.R, b.R), part(a.G, b.G), part(a.B, b.B), 0xFF}
}

// Palette is the colour of each kind of pixel at a time. The estimate knows no red, so
// that only fades in while the colour rail is in use, and out as a pixel starts to move.
func (r *Refresh) Palette(at time.Duration) color.Palette {
	palette := make(color.Palette, len(r.pixels))
	for i, p := range r.pixels {
		colour := paper
		if p.estimate != nil {
			colour = mix(ink, paper, p.estimate.At(at))
		}
		if p.wasRed {
			colour = mix(red, colour, 8*at.Seconds()/max(r.Length.Seconds(), 1e-3))
		}
		if from, to := p.reddens[0], p.reddens[1]; to > from {
			colour = mix(colour, red, float64(at-from)/float64(to-from))
		}
		palette[i] = colour
	}
	return palette
}

// At is the scene at a time. It shares its pixels with the scene.
func (r *Refresh) At(scene Scene, at time.Duration) *image.Paletted {
	frame := *scene.pixels
	frame.Palette = r.Palette(at)
	return &frame
}
