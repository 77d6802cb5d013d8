package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Options say what a plot holds.
type Options struct {
	Title    string
	Overview bool    // duration and rails against temperature
	Ranges   []int   // those whose tables are drawn against time
	Swing    float64 // volt-seconds from white to black, for the lightness estimate
	Cold     float64 // how much slower the ink is than that; 0 goes by each range's temperature
}

// New draws a valid project.
func New(p *lut.Project, o Options) *Drawing {
	d := &Drawing{title: o.Title, height: 6}
	d.paragraph(heading, o.Title)
	subject := p.Chip.Name
	if p.Panel != nil {
		subject = p.Panel.Name + ", " + subject
	}
	d.paragraph(plain, subject+". Times are nominal, without power ramps.")
	if o.Overview {
		d.overview(p)
	}
	for _, index := range o.Ranges {
		d.waveform(p, index, o.Swing*cmp.Or(o.Cold, p.Ranges[index].ColdFactor()))
	}
	d.height = math.Ceil(d.height + margin/2)
	return d
}

var (
	outputPen = pen{colour: muted, width: 0.8}
	pixelPen  = pen{colour: ink, width: 1.2}
	chargePen = pen{colour: green, width: 1.8}
	floatPen  = pen{colour: vermilion, width: 2, dashed: true}
)

// finestRun is the width in pixels below which a repeat is drawn as a band.
const finestRun = 5

// chart draws the tables of one range on common axes.
type chart struct {
	*Drawing
	project      *lut.Project
	r            *lut.Range
	inks         lut.Inks
	lines        []*lut.Timeline
	balance      lut.Balance
	length       time.Duration
	swing        float64
	volts        float64 // the largest drawn
	charge       float64
	vcomSwitches bool
	inFrames     bool // the range has no rate at all, so no time, charge or lightness is drawn
}

func (d *Drawing) waveform(p *lut.Project, index int, swing float64) {
	r := &p.Ranges[index]
	c := chart{Drawing: d, project: p, r: r, inks: r.InksOn(p.Chip, p.Panel), balance: r.Balance(p.Chip), swing: swing}
	c.inFrames = p.Chip.LineTimed() && !r.Rate.Defined()
	for t := range r.Tables {
		line := r.Timeline(p.Chip, &r.Tables[t])
		c.lines, c.length = append(c.lines, line), max(c.length, line.End())
	}
	c.describe(index)
	if c.length == 0 {
		d.paragraph(plain, "No state of this range takes any time.")
		return
	}
	d.legend(c.measure())
	for t := range c.lines {
		if r.Tables[t].Name != chip.TableVCOM || !p.Chip.States.SteadyVCOM { // the chip has no such table
			c.table(&r.Tables[t], c.lines[t])
		}
	}
	if c.inFrames {
		d.bottomAxis(axis{0, float64(r.Frames(p.Chip)), plotLeft, plotRight}, "Frames")
		return
	}
	unit, name := timeUnit(c.length)
	d.bottomAxis(axis{0, float64(c.length) / float64(unit), plotLeft, plotRight}, "Time ("+name+")")
	d.paragraph(small, fmt.Sprintf("Charge is source minus VCOM drive, summed over time. Lightness is an estimate, at %.3g V·s from white to black: "+
		"it shows direction and flashes, not true greys, ghosts or colour.", swing))
}

func (c *chart) describe(index int) {
	r, title := c.r, fmt.Sprintf("Range %d", index)
	if r.Name != "" {
		title += " (" + r.Name + ")"
	}
	c.height += 14
	c.paragraph(strong, fmt.Sprintf("%s: %s, mode %s, %v", title, r.Bounds(), r.Mode, c.balance))
	controller := c.project.Chip
	rate := "at " + valueText(r.Value(controller, chip.KeyRate))
	if slices.ContainsFunc(r.Tables[0].States, func(s lut.State) bool { return s.Rate != 0 && s.Frames() > 0 }) {
		rate += " unless marked"
	}
	if r.Gates > 0 {
		rate += fmt.Sprintf(" with %d gates", r.Gates)
	}
	length := fmt.Sprintf("%d frames %s", r.Frames(controller), rate)
	if duration, known := r.Duration(controller); known {
		length = timeText(duration) + ", " + length
	}
	var rails []string
	for _, rail := range r.Rails(controller) {
		rails = append(rails, strings.ToUpper(rail.Name)+" "+valueText(r.Value(controller, rail.Key())))
	}
	c.paragraph(plain, length+". "+strings.Join(rails, ", ")+".")
	switch warning := (style{size: 12, colour: vermilion, bold: true}); {
	case c.inFrames && r.Gates == 0:
		c.paragraph(warning, "No time is known: the frame rate follows from the panel's gate count. Name the panel.")
	case c.inFrames:
		c.paragraph(warning, "No time is known: the datasheet gives this code no frame rate.")
	case slices.ContainsFunc(c.lines, func(line *lut.Timeline) bool { return !line.Exact }):
		c.paragraph(warning, "Not to scale: an undefined rate is drawn as 50 Hz, and an undefined rail as 0 V.")
	}
}

func (c *chart) x(at time.Duration) float64 {
	return axis{0, float64(c.length), plotLeft, plotRight}.at(float64(at))
}

func (c *chart) resolution() time.Duration { return c.length / (plotRight - plotLeft) * finestRun }

// measure finds the scales, and the legend of what will be drawn.
func (c *chart) measure() (keys []key) {
	used, folded := map[lut.Level]bool{}, false
	for t, line := range c.lines {
		for _, s := range line.Segments(0, c.length, c.resolution()) {
			used[s.Level], folded = true, folded || s.Low != s.High
			c.volts = max(c.volts, s.High.Volts(), -s.Low.Volts())
			c.vcomSwitches = c.vcomSwitches || t == 0 && (s.Low != 0 || s.High != 0)
		}
		for _, s := range line.PixelSegments(0, c.length, c.resolution()) {
			if c.volts = max(c.volts, s.High.Volts(), -s.Low.Volts()); t > 0 {
				c.charge = max(c.charge, math.Abs(line.Charge(s.End)))
			}
		}
	}
	// Up to one digit, so that it makes a tick.
	digit := roundUp(max(c.charge, 0.01) / 10)
	c.volts, c.charge = max(c.volts, 1), math.Ceil(max(c.charge, 0.01)/digit)*digit
	keys = []key{{name: "VSH, towards black", patch: blue}, {name: "VSL, towards white", patch: orange}}
	if used[lut.VSHR] {
		keys = append(keys, key{name: "VSHR, the colour rail", patch: purple})
	}
	if used[lut.Float] {
		keys = append(keys, key{name: "floating", pen: floatPen})
	}
	if folded {
		keys = append(keys, key{name: "pale: repeats too fine to draw", patch: pale(blue)})
	}
	if c.vcomSwitches {
		keys = append(keys, key{name: "source minus VCOM", pen: pixelPen})
	}
	if !c.inFrames {
		keys = append(keys, key{name: "running charge", pen: chargePen})
	}
	return append(keys, key{name: "S1 ×6: state 1, run 6 times", patch: faint})
}

// valueText marks the reset value that is drawn for an unset one.
func valueText(v lut.Value) string {
	if v.Kind() == lut.Unset && !v.Missing() {
		return v.Held() + " (unset, so assumed)"
	}
	return v.String()
}
