package plot

import (
	"fmt"
	"image/color"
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
		d.waveform(p, index, o.Swing)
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
	lines        []*lut.Timeline
	balance      lut.Balance
	length       time.Duration
	swing        float64
	volts        float64 // the largest drawn
	charge       float64
	vcomSwitches bool
}

func (d *Drawing) waveform(p *lut.Project, index int, swing float64) {
	r := &p.Ranges[index]
	c := chart{Drawing: d, project: p, r: r, balance: r.Balance(p.Chip), swing: swing}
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
		c.table(&r.Tables[t], c.lines[t])
	}
	unit, name := timeUnit(c.length)
	d.bottomAxis(axis{0, float64(c.length) / float64(unit), plotLeft, plotRight}, "Time ("+name+")")
	d.paragraph(small, fmt.Sprintf("Charge is source minus VCOM drive, summed over time. Lightness is an estimate, at %s V·s from white to black: "+
		"it shows direction and flashes, not true greys, ghosts or colour.", number(swing)))
}

func (c *chart) describe(index int) {
	r, title := c.r, fmt.Sprintf("Range %d", index)
	if r.Name != "" {
		title += " (" + r.Name + ")"
	}
	c.height += 14
	c.paragraph(strong, fmt.Sprintf("%s: %s, mode %s, %v", title, r.Bounds(), r.Mode, c.balance))
	rate := "at " + r.Rate.String()
	if slices.ContainsFunc(r.Tables[0].States, func(s lut.State) bool { return s.Rate != 0 && s.Frames() > 0 }) {
		rate += " unless marked"
	}
	c.paragraph(plain, fmt.Sprintf("%s, %d frames %s. VSH %v, VSL %v, VSHR %v, VCOM %v, VGH %v.",
		timeText(c.length), r.Frames(c.project.Chip), rate, r.VSH, r.VSL, r.VSHR, r.VCOM, r.VGH))
	if slices.ContainsFunc(c.lines, func(line *lut.Timeline) bool { return !line.Exact }) {
		c.paragraph(style{size: 12, colour: vermilion, bold: true}, "Not to scale: an undefined rate is drawn as 50 Hz, and an undefined rail as 0 V.")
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
	c.volts, c.charge = max(c.volts, 1), max(c.charge, 0.01)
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
	return append(keys, key{name: "running charge", pen: chargePen}, key{name: "S1 ×6: state 1, run 6 times", patch: faint})
}

var meanings = map[chip.TableName]string{
	chip.TableVCOM: "above its DC level", chip.TableWW: "white stays", chip.TableBW: "black to white",
	chip.TableWB: "white to black", chip.TableBB: "black stays", chip.TableWhite: "to white",
	chip.TableBlack: "to black", chip.TableRed: "red bit set", chip.TableRed2: "both bits set",
}

func (c *chart) table(table *lut.Table, line *lut.Timeline) {
	c.height += 26
	y := c.lane(84, -1.1*c.volts, 1.1*c.volts)
	c.text(margin, y.to+30, style{size: 15, colour: ink, bold: true}, string(table.Name))
	c.text(margin, y.to+46, small, meanings[table.Name])
	c.text(plotRight+10, y.at(0)+4, small, fmt.Sprintf("%d frames", c.r.TableFrames(c.project.Chip, table)))
	if table.Name == chip.TableVCOM {
		c.states(table, line, y.to, y.from)
		c.voltage(line, y)
		return
	}
	c.height += 6
	q := c.lane(50, -1.15*c.charge, 1.15*c.charge)
	c.states(table, line, y.to, q.from)
	c.voltage(line, y)
	pixel := line.PixelSegments(0, c.length, c.resolution())
	if c.vcomSwitches {
		c.outline(pixel, y, pixelPen)
	}
	c.runningCharge(line, pixel, q)
	// The estimate knows no third pigment.
	if red := table.Name == chip.TableRed || table.Name == chip.TableRed2; !red || !usesColourRail(table) {
		c.lightness(line.Estimate(c.swing), pixel)
	}
}

func usesColourRail(table *lut.Table) bool {
	return slices.ContainsFunc(table.States, func(s lut.State) bool {
		return slices.ContainsFunc(s.Phases[:], func(p lut.Phase) bool { return p.Level == lut.VSHR && p.Frames > 0 })
	})
}

func (c *chart) states(table *lut.Table, line *lut.Timeline, top, bottom float64) {
	free := 0.0
	for i, span := range line.States {
		left, right := c.x(span.Start), c.x(span.End)
		if i%2 == 0 {
			c.box(left, top, right, bottom, shade)
		}
		c.line(pen{colour: rule, width: 0.8}, point{left, top - 12}, point{left, bottom})
		if i == len(line.States)-1 {
			c.line(pen{colour: rule, width: 0.8}, point{right, top - 12}, point{right, bottom})
			right = pageWidth - margin
		}
		// As much of the label as there is room for.
		for parts := stateLabel(span.State, table.States[span.State]); len(parts) > 0 && left >= free; parts = parts[:len(parts)-1] {
			if text := strings.Join(parts, " "); small.width(text)+2 <= right-left {
				c.text(left+2, top-3, small, text)
				free = left + small.width(text)
			}
		}
	}
}

func stateLabel(index int, s lut.State) []string {
	parts := []string{fmt.Sprintf("S%d", index)}
	add := func(applies bool, format string, args ...any) {
		if applies {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(s.Repeat > 1, "×%d", s.Repeat)
	add(s.RepeatAB > 1, "ab×%d", s.RepeatAB)
	add(s.RepeatCD > 1, "cd×%d", s.RepeatCD)
	add(s.Rate != 0, "%v", s.Rate)
	add(s.XON != lut.NoPairs, "XON")
	add(s.VCOMHigh, "high")
	return parts
}

func (c *chart) voltage(line *lut.Timeline, y axis) {
	c.valueAxis(y, "Voltage (V)", -c.volts, 0, c.volts)
	colours := map[lut.Level]color.NRGBA{lut.VSH: blue, lut.VSL: orange, lut.VSHR: purple}
	segments := line.Segments(0, c.length, c.resolution())
	for _, s := range segments {
		left, right := c.x(s.Start), c.x(s.End)
		switch {
		case s.Phase == lut.None:
			c.box(left, y.at(0), right, y.at(max(s.High, 0).Volts()), pale(blue))
			c.box(left, y.at(0), right, y.at(min(s.Low, 0).Volts()), pale(orange))
		case s.Level == lut.Float:
			c.line(floatPen, point{left, y.at(0)}, point{right, y.at(0)})
		case s.Level != lut.Ground:
			c.box(left, y.at(0), right, y.at(s.High.Volts()), colours[s.Level])
		}
	}
	if !c.vcomSwitches || line.Table == chip.TableVCOM {
		c.outline(segments, y, outputPen)
	}
}

// outline follows the segments, and goes round those that are folded.
func (c *chart) outline(segments []lut.Segment, y axis, p pen) {
	points := []point{{plotLeft, y.at(0)}}
	for _, s := range segments {
		left, right, low, high := c.x(s.Start), c.x(s.End), y.at(s.Low.Volts()), y.at(s.High.Volts())
		if low != high {
			c.line(p, point{left, high}, point{left, low}, point{right, low}, point{right, high})
		}
		points = append(points, point{left, high}, point{right, high})
	}
	c.line(p, append(points, point{points[len(points)-1].x, y.at(0)})...)
}

func (c *chart) runningCharge(line *lut.Timeline, pixel []lut.Segment, y axis) {
	tick := roundUp(c.charge / 2.2)
	c.valueAxis(y, "Charge (V·s)", -tick, 0, tick)
	points := []point{{plotLeft, y.at(0)}}
	for _, s := range pixel {
		points = append(points, point{c.x(s.End), y.at(line.Charge(s.End))})
	}
	c.line(chargePen, append(points, point{plotRight, points[len(points)-1].y})...)
	net, s := "net unknown", small
	if table := c.balance.Table(line.Table); table.Known {
		net = "net " + table.Net.String()
	}
	if slices.ContainsFunc(c.balance.Drifts, func(d lut.Drift) bool { return slices.Contains(d.Tables, line.Table) }) {
		s.colour, s.bold = vermilion, true
		c.text(plotRight+10, y.at(0)+18, s, "drifts")
	}
	c.text(plotRight+10, y.at(0)+4, s, net)
}

// lightness is a strip in the pixel's own shade.
func (c *chart) lightness(estimate lut.Estimate, pixel []lut.Segment) {
	c.height += 5
	y := c.lane(11, 0, 1)
	shadeAt := func(column int) color.NRGBA {
		at := time.Duration(float64(c.length) * (float64(column-plotLeft) + 0.5) / (plotRight - plotLeft))
		// Samples of a folded repeat would beat against the columns.
		i, _ := slices.BinarySearchFunc(pixel, at, func(s lut.Segment, at time.Duration) int { return int(min(max(s.End-at, -1), 1)) })
		if i < len(pixel) && pixel[i].Low != pixel[i].High {
			at = pixel[i].End
		}
		grey := uint8(0x10 + math.Round(estimate.At(at)*23)*10)
		return color.NRGBA{grey, grey, grey, 0xFF}
	}
	// Each shade runs to the end and the next covers it, which leaves no seams.
	var last color.NRGBA
	for column := plotLeft; column < plotRight; column++ {
		if shade := shadeAt(column); shade != last {
			c.box(float64(column), y.to, plotRight, y.from, shade)
			last = shade
		}
	}
	c.line(pen{colour: rule, width: 0.8}, point{plotLeft, y.to}, point{plotRight, y.to}, point{plotRight, y.from}, point{plotLeft, y.from}, point{plotLeft, y.to})
	c.text(plotLeft-6, y.from-1, small.ending(), "Lightness (estimate)")
	c.text(plotRight+10, y.from-1, small, fmt.Sprintf("ends near %.0f %%", 100*estimate.End()))
}
