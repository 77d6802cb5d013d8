package lut

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// Kind is a sort of update.
type Kind string

// The kinds of starting waveform.
const (
	Full    Kind = "full"    // flashes, and clears ghosts
	Fast    Kind = "fast"    // one flash
	Partial Kind = "partial" // drives only the pixels that change
	Gray4   Kind = "gray4"   // white, two greys and black
)

// Kinds lists the kinds that make sense on a panel. Red pigment needs a long
// drive of every pixel, and takes the tables that greys would need.
func Kinds(panel *chip.Panel) []Kind {
	switch {
	case panel.Red:
		return []Kind{Full, Fast}
	case len(panel.Chip.Modes()) == 1: // two tables, or no way to choose among four
		return []Kind{Full, Fast, Partial}
	}
	return []Kind{Full, Fast, Partial, Gray4}
}

// Starter returns a balanced starting waveform for room temperature, as a project
// with one range that is open at both ends. A nil chip is the panel's usual one.
// None of these waveforms has been tried on glass.
func Starter(panel *chip.Panel, c *chip.Chip, kind Kind) (*Project, error) {
	if c == nil {
		c = panel.Chip
	}
	if kinds := Kinds(panel); !slices.Contains(kinds, kind) {
		names := make([]string, len(kinds))
		for i, kind := range kinds {
			names[i] = string(kind)
		}
		return nil, fmt.Errorf("there is no %q waveform for %s: use one of %s", kind, panel.Name, strings.Join(names, ", "))
	}
	if !panel.Takes(c) {
		return nil, fmt.Errorf("%s is built with %s, not %s: correct the chip or the panel", panel, panel.Chip, c)
	}
	r := starterRange(panel, c, kind)
	if r.Validate(c) != nil { // its phases are too long for the chip, or too many for a state
		r, _ = r.packed(c)
	}
	p := NewProject(c, panel)
	p.Name = fmt.Sprintf("%s %s update", panel, kind)
	p.Notes = fmt.Sprintf("A starting point that has not been tried on glass.\nVCOM is a placeholder (%v): set your panel's own value.", r.VCOM)
	if kind == Gray4 {
		greys := greyTables(r.Mode)
		p.Notes += fmt.Sprintf("\nThe tables are grey levels, from white to black: %s.", joinNames(greys[:], ", "))
	}
	p.Version, p.Ranges = uint32(min(c.OTP.VersionBytes, 1)), []Range{r}
	return p, p.Validate()
}

// placeholderVCOM stands in for a value that only the panel can tell. Every chip holds it.
const placeholderVCOM chip.Millivolts = -1200

func starterRange(panel *chip.Panel, c *chip.Chip, kind Kind) Range {
	r := NewRange(c, starterMode(panel, c, kind))
	r.Name = string(kind)
	r.VGH, r.VSH, r.VSL = c.VGH.Nearest(20*chip.Volt), c.VSH.Nearest(15*chip.Volt), c.VSL.Nearest(-15*chip.Volt)
	if r.VCOM = placeholderVCOM; c.HasColourRail() {
		r.VSHR = 5 * chip.Volt
	}
	if c.LineTimed() {
		r.Gates = panel.Height
	}
	r.Rate = r.Rates(c).Nearest(50 * chip.Hertz)
	if code, ok := panel.Settings[chip.SettingVCOMCode]; ok {
		r.VCOM = c.VCOM.Value(byte(code))
	}
	// One swing from black to white, with a tenth to spare, in an even number of frames.
	swing := 2 * int(1.1*DefaultSwing/r.VSH.Volts()*r.Rate.Hertz()/2+0.5)
	var steps []step
	switch {
	case panel.Red:
		if r.VSH == 15*chip.Volt {
			r.VSHR = 6 * chip.Volt
		}
		steps = threeColourSteps(&r, swing, kind)
	case kind == Gray4:
		steps = greySteps(r.Mode, swing)
	default:
		steps = blackWhiteSteps(swing, kind)
	}
	for t, shape := range c.Tables[r.Mode] {
		if shape.Capacity == 0 {
			continue
		}
		table := &r.Tables[t]
		for _, step := range steps {
			s := NewState(step.repeat)
			for n, frames := range step.frames {
				s.Phases[n].Frames = frames
			}
			for n, level := range step.levels[table.Name] {
				s.Phases[n].Level = level
			}
			table.States = append(table.States, s)
		}
	}
	return r
}

// starterMode follows the vendors: where each range has its own mode, only updates
// that need the old image, or all four tables, use mode BW.
func starterMode(panel *chip.Panel, c *chip.Chip, kind Kind) chip.Mode {
	_, fourTargets := c.Table(chip.BWR, chip.TableRed2)
	switch {
	case panel.Red:
		return chip.BWR
	case c.OTP.Selection == chip.FirstBoundary, c.Tables[chip.BWR] == nil, kind == Partial, kind == Gray4 && !fourTargets:
		return chip.BW
	}
	return chip.BWR
}

// step is one state of every table. They share its timing, so it suits every chip,
// and VCOM stays at its DC level. A table with no levels rests.
type step struct {
	repeat int
	frames []int
	levels map[chip.TableName][]Level
}

// twoWay drives the pixels that end white by the given levels, and those that end
// black by the opposite ones. On a black/white panel the red RAM bit changes nothing.
func twoWay(repeat int, frames []int, toWhite ...Level) step {
	toBlack := make([]Level, len(toWhite))
	for n, level := range toWhite {
		toBlack[n] = opposite(level)
	}
	return step{repeat, frames, map[chip.TableName][]Level{
		chip.TableWW: toWhite, chip.TableBW: toWhite, chip.TableWhite: toWhite, chip.TableRed2: toWhite,
		chip.TableBB: toBlack, chip.TableWB: toBlack, chip.TableBlack: toBlack, chip.TableRed: toBlack,
	}}
}

func opposite(level Level) Level {
	switch level {
	case VSH, VSHR:
		return VSL
	case VSL:
		return VSH
	default:
		return level
	}
}

// shake swings every pixel both ways together, which loosens the ink.
func shake(repeat, frames int) step {
	s := twoWay(repeat, []int{frames, frames})
	for name := range s.levels {
		s.levels[name] = []Level{VSH, VSL}
	}
	return s
}

const restFrames = 2

func blackWhiteSteps(swing int, kind Kind) []step {
	switch kind {
	case Partial:
		return []step{{1, []int{swing, restFrames}, map[chip.TableName][]Level{
			chip.TableBW: {VSL}, chip.TableWhite: {VSL}, chip.TableWB: {VSH}, chip.TableBlack: {VSH},
		}}}
	case Fast:
		return []step{twoWay(1, []int{swing, restFrames, swing, restFrames}, VSH, Ground, VSL, Ground)}
	default:
		long := []int{swing * 3 / 2, restFrames}
		return []step{twoWay(1, long, VSH), shake(2, swing), twoWay(1, long, VSL)}
	}
}

// greyTables lists the tables from white to black.
func greyTables(mode chip.Mode) [4]chip.TableName {
	if mode == chip.BW {
		return [4]chip.TableName{chip.TableWW, chip.TableBW, chip.TableWB, chip.TableBB}
	}
	return [4]chip.TableName{chip.TableWhite, chip.TableRed2, chip.TableRed, chip.TableBlack}
}

// greySteps clears to white and darkens by up to three pulses, which the first
// state pays for in advance.
func greySteps(mode chip.Mode, swing int) []step {
	light, dark := swing*3/20, (2*swing+2)/5 // the estimate puts these at two thirds and one third
	pulses := []int{light, dark - light, swing - dark, restFrames}
	advance, darken := step{1, pulses, map[chip.TableName][]Level{}}, step{1, pulses, map[chip.TableName][]Level{}}
	for depth, name := range greyTables(mode) {
		advance.levels[name], darken.levels[name] = slices.Repeat([]Level{VSL}, depth), slices.Repeat([]Level{VSH}, depth)
	}
	return []step{advance, shake(2, swing*3/2), darken}
}

// threeColourSteps sets black and white, then lifts the red pigment with long, weak
// pulses, each after a short pull on the main rail that keeps the black pigment down.
func threeColourSteps(r *Range, swing int, kind Kind) []step {
	const lift = 55 // frames: on 5 V against 11 V, and on 6 V against 15 V, a whole number of main frames
	shakes, lifts := 3, 4
	if kind == Fast {
		shakes, lifts = 1, 2
	}
	pull := swing / 4
	owed := lift*int(r.VSHR)/int(r.VSH) - pull
	red := func(repeat int, frames []int, levels ...Level) step {
		return step{repeat, frames, map[chip.TableName][]Level{chip.TableRed: levels}}
	}
	away, towards := twoWay(1, []int{3 * swing, restFrames}, VSH), twoWay(1, []int{3 * swing, restFrames}, VSL)
	delete(away.levels, chip.TableRed)
	delete(towards.levels, chip.TableRed)
	return []step{
		red(lifts, []int{owed}, VSL), away, shake(shakes, swing), shake(3*shakes, 3), towards,
		red(lifts, []int{pull, lift, restFrames}, VSL, VSHR),
	}
}
