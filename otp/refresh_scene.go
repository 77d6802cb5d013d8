package otp

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
)

type ink int

const (
	white ink = iota
	black
	red
)

// picture gives the colour of each pixel.
type picture func(x, y int) ink

// scene is one refresh: a waveform, the panel's settings, and what to show.
type scene struct {
	project       *lut.Project
	index         int
	mode          chip.Mode
	registers     codec.Registers  // nil takes the waveform from OTP
	temperature   chip.Temperature // that picks it there
	width, height int
	old, new      picture
	predicted     time.Duration // 0 where the frame rate is undefined
	limit         time.Duration
}

// longestRefresh is far beyond any real waveform, and a refresh cannot be interrupted.
const longestRefresh = 5 * time.Minute

func newScene(p *lut.Project, index int) (*scene, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if index < 0 || index >= len(p.Ranges) {
		return nil, fmt.Errorf("there is no range %d: the last is range %d", index, len(p.Ranges)-1)
	}
	if p = withGates(p); p.Chip.LineTimed() && p.Ranges[index].Gates == 0 {
		return nil, errNoGates(p.Chip)
	}
	sc := &scene{project: p, index: index, mode: p.Ranges[index].Mode, limit: longestRefresh}
	sc.width, sc.height = Resolution(p)
	sc.height = cmp.Or(p.Ranges[index].Gates, sc.height)
	sc.old, sc.new = sc.pattern(1), sc.pattern(0)
	if predicted, known := p.Ranges[index].Duration(p.Chip); known {
		sc.predicted, sc.limit = predicted, 2*predicted+commandLimit
	}
	if sc.predicted > longestRefresh {
		return nil, fmt.Errorf("range %d lasts %v, and would drive the panel all that time: shorten it to %v at most",
			index, sc.predicted.Round(time.Second), longestRefresh)
	}
	return sc, nil
}

// withGates gives the ranges that lack a gate count that of the project's panel, in a copy.
func withGates(p *lut.Project) *lut.Project {
	if !p.Chip.LineTimed() || p.Panel == nil {
		return p
	}
	p = p.Clone()
	for i := range p.Ranges {
		if r := &p.Ranges[i]; r.Gates == 0 {
			r.SetGates(p.Chip, p.Panel.Height)
		}
	}
	return p
}

func errNoGates(c *chip.Chip) error {
	return fmt.Errorf("the frame rate of %s follows from the panel's gate count, which is not known: give --panel, or gates in a project's ranges", c)
}

// Resolution is the size that a project's pictures have: that of its settings, else of
// its panel, else the largest that the chip drives. A gate count overrules the height.
func Resolution(p *lut.Project) (width, height int) {
	var panel chip.Panel
	if p.Panel != nil {
		panel = *p.Panel
	}
	if len(p.Ranges) > 0 {
		panel.Height = cmp.Or(p.Ranges[0].Gates, panel.Height)
	}
	c := p.Chip
	return min(cmp.Or(p.Settings[chip.SettingWidth], (panel.Width+7)/8*8, c.MaxWidth), c.MaxWidth), // RAM holds whole bytes
		min(cmp.Or(p.Settings[chip.SettingHeight], panel.Height, c.MaxHeight), c.MaxHeight)
}

// bits is a one-byte setting, in its place in that byte. A file with no settings, such
// as a register set, takes its panel's.
func (sc *scene) bits(name string) byte {
	p := sc.project
	values := p.Settings
	if len(values) == 0 && p.Panel != nil {
		values = p.Panel.Settings
	}
	setting, _ := p.Chip.Setting(name)
	return byte(values.Get(setting.Field) << setting.Shift)
}

func (sc *scene) sendRegisters(s *session) {
	for _, register := range s.chip.Registers {
		if data, ok := sc.registers[register.Command]; ok {
			s.write(register.Command, data...)
		}
	}
}

// swingsVCOM reports whether the VCOM table ever leaves the DC level.
func (sc *scene) swingsVCOM() bool {
	return slices.ContainsFunc(sc.project.Ranges[sc.index].Table(chip.TableVCOM).States, func(s lut.State) bool {
		return slices.ContainsFunc(s.Phases[:], func(p lut.Phase) bool { return p.Frames > 0 && p.Level != lut.Ground })
	})
}

func rowBytes(width int) int { return (width + 7) / 8 }

// plane packs the pixels of one colour as ones, or as zeros.
func (sc *scene) plane(pic picture, colour ink, asOnes bool) []byte {
	data := make([]byte, rowBytes(sc.width)*sc.height)
	for i := range sc.width * sc.height {
		if x, y := i%sc.width, i/sc.width; (pic(x, y) == colour) == asOnes {
			data[y*rowBytes(sc.width)+x/8] |= 0x80 >> (x % 8)
		}
	}
	return data
}

func (sc *scene) hasRed() bool {
	return sc.mode == chip.BWR && (sc.project.Panel == nil || sc.project.Panel.Red)
}

// pattern is bands of each colour: upright on even turns and level on odd ones, so that
// from one turn to the next every colour meets every colour. A chequered square in
// the middle shows how sharp the edges are.
func (sc *scene) pattern(turn int) picture {
	colours := 2
	if sc.hasRed() {
		colours = 3
	}
	return func(x, y int) ink {
		band := x * colours / sc.width
		if turn%2 != 0 {
			band = y * colours / sc.height
		}
		if (image.Point{x * 8 / sc.width, y * 8 / sc.height}).In(image.Rect(3, 3, 5, 5)) {
			band += x/4 + y/4
		}
		return ink(band % colours)
	}
}

// drawn takes each pixel of an image as the nearest ink. What is transparent is white.
func (sc *scene) drawn(img image.Image) (picture, error) {
	bounds := img.Bounds()
	at := func(x, y int) (int, int) { return x, y }
	switch bounds.Size() {
	case image.Pt(sc.width, sc.height):
	case image.Pt(sc.height, sc.width): // drawn for the panel on its side
		at = func(x, y int) (int, int) { return y, sc.width - 1 - x }
	default:
		return nil, fmt.Errorf("the picture is %d×%d, but the panel is %d×%d: resize it", bounds.Dx(), bounds.Dy(), sc.width, sc.height)
	}
	const full, half = 0xFFFF, 0x8000
	return func(x, y int) ink {
		x, y = at(x, y)
		r, g, b, a := img.At(bounds.Min.X+x, bounds.Min.Y+y).RGBA()
		r, g, b = r+full-a, g+full-a, b+full-a
		switch {
		case sc.hasRed() && r >= half && g < half && b < half:
			return red
		case (3*r+6*g+b)/10 < half:
			return black
		}
		return white
	}, nil
}
