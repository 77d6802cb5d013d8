package plot

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

var meanings = map[chip.TableName]string{
	chip.TableVCOM: "above its DC level", chip.TableWW: "white stays", chip.TableBW: "black to white",
	chip.TableWB: "white to black", chip.TableBB: "black stays", chip.TableWhite: "to white",
	chip.TableBlack: "to black", chip.TableRed: "red bit set", chip.TableRed2: "both bits set",
}

func (c *chart) table(table *lut.Table, line *lut.Timeline) {
	label, meaning := c.r.Label(c.project.Chip, c.inks, table.Name), meanings[table.Name]
	if c.inks == lut.FourGreys && table.Name != chip.TableVCOM {
		meaning = "table " + string(table.Name)
	} else if label != string(table.Name) {
		meaning = "second RAM bit set"
	}
	c.height += 30
	y := c.lane(84, -1.1*c.volts, 1.1*c.volts)
	c.text(margin, y.to+2, style{size: 15, colour: ink, bold: true}, label)
	c.text(margin, y.to+17, small, meaning)
	c.text(plotRight+10, y.at(0)+4, small, fmt.Sprintf("%d frames", c.r.TableFrames(c.project.Chip, table)))
	if table.Name == chip.TableVCOM || c.inFrames {
		c.states(table, line, y.to, y.from)
		c.voltage(line, y)
		return
	}
	c.height += 12
	q := c.lane(56, -1.15*c.charge, 1.15*c.charge)
	c.states(table, line, y.to, q.from)
	c.voltage(line, y)
	pixel := line.PixelSegments(0, c.length, c.resolution())
	if c.vcomSwitches {
		c.outline(pixel, y, pixelPen)
	}
	c.runningCharge(line, pixel, q)
	if !c.inks.IsRed(table.Name) {
		c.lightness(c.r.Estimate(c.project.Chip, table, c.inks, c.swing), pixel)
	}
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
	parts := words.List{fmt.Sprintf("S%d", index)}
	parts.AddIf(s.Repeat > 1, "×%d", s.Repeat)
	parts.AddIf(s.RepeatAB > 1, "ab×%d", s.RepeatAB)
	parts.AddIf(s.RepeatCD > 1, "cd×%d", s.RepeatCD)
	parts.AddIf(s.Rate != 0, "%v", s.Rate)
	parts.AddIf(s.XON != lut.NoPairs, "XON")
	parts.AddIf(s.VCOMHigh, "high")
	return parts
}

func (c *chart) voltage(line *lut.Timeline, y axis) {
	ticks := []float64{-c.volts, 0, c.volts}
	if rail := c.r.VSH; rail.Defined() && rail.Volts() > 0.3*c.volts && rail.Volts() < 0.7*c.volts {
		ticks = append(ticks, -rail.Volts(), rail.Volts())
	}
	c.valueAxis(y, "Voltage (V)", ticks...)
	colours := map[lut.Level]color.NRGBA{lut.VSH: blue, lut.VSL: orange, lut.VSHR: purple}
	segments := seamless(line.Segments(0, c.length, c.resolution()))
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

// seamless joins neighbours that look alike, as two boxes would show a hairline between them.
func seamless(segments []lut.Segment) (joined []lut.Segment) {
	for _, s := range segments {
		if last := len(joined) - 1; last >= 0 && s.Low == joined[last].Low && s.High == joined[last].High &&
			s.Level == joined[last].Level && (s.Phase == lut.None) == (joined[last].Phase == lut.None) {
			joined[last].End = s.End
		} else {
			joined = append(joined, s)
		}
	}
	return joined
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
	c.valueAxis(y, "Charge (V·s)", -c.charge, 0, c.charge)
	points := []point{{plotLeft, y.at(0)}}
	for _, s := range pixel {
		points = append(points, point{c.x(s.End), y.at(line.Charge(s.End))})
	}
	c.line(chargePen, append(points, point{plotRight, points[len(points)-1].y})...)
	net, s := "net unknown", small
	if table := c.balance.Table(line.Table); table.Known {
		net = "net " + table.Net.String()
	}
	for _, drift := range c.balance.Drifts {
		if slices.Contains(drift.Tables, line.Table) {
			s.colour, s.bold = vermilion, true
			c.text(plotRight+10, y.at(0)+18, s, [...]string{1: "drifts", 2: "round trip drifts"}[len(drift.Tables)])
		}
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
		i, _ := slices.BinarySearchFunc(pixel, at, func(s lut.Segment, at time.Duration) int { return cmp.Compare(s.End, at) })
		if i < len(pixel) && pixel[i].Low != pixel[i].High {
			at = pixel[i].End
		}
		grey := uint8(0x10 + math.Round(estimate.At(at)*46)*5)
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
