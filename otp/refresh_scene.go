package otp

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/lut"
)

// scene is one refresh: a waveform, the panel's settings, and what to show.
type scene struct {
	project       *lut.Project
	index         int
	mode          chip.Mode
	registers     codec.Registers  // nil takes the waveform from OTP
	temperature   chip.Temperature // that picks it there
	width, height int
	inks          lut.Inks
	old, new      picture.Picture
	tables        func(x, y int) chip.TableName // if set, the pictures do not pick the tables
	quietBorder   bool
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
	sc.height = min(cmp.Or(p.Ranges[index].Gates, sc.height), p.Chip.MaxHeight) // some drivers set more gates than the RAM has rows
	sc.inks = p.Ranges[index].InksOn(p.Chip, p.Panel)
	sc.paintPattern(0)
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
	return min(cmp.Or(p.Settings[chip.SettingWidth], 8*rowBytes(panel.Width), c.MaxWidth), c.MaxWidth), // RAM holds whole bytes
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
