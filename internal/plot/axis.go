package plot

import (
	"image/color"
	"math"
	"strconv"
	"strings"
	"time"
)

// axis maps the values low..high to the positions from..to.
type axis struct{ low, high, from, to float64 }

func (a axis) at(value float64) float64 { return a.from + (value-a.low)/(a.high-a.low)*(a.to-a.from) }

// ticks returns up to about count round values within the axis.
func (a axis) ticks(count int) (ticks []float64) {
	step := roundUp((a.high - a.low) / float64(count))
	for n := math.Ceil(a.low/step - 1e-9); n*step <= a.high+step*1e-9; n++ {
		ticks = append(ticks, n*step)
	}
	return ticks
}

// roundUp returns the next of 1, 2, 5, 10, 20 and so on, for a positive value.
func roundUp(value float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(value)))
	for _, step := range []float64{1, 2, 5} {
		if value <= step*power*(1+1e-9) {
			return step * power
		}
	}
	return 10 * power
}

// number keeps four digits, with an exponent only where it would be too wide.
func number(value float64) string {
	text := strconv.FormatFloat(value, 'g', 4, 64)
	switch short, _ := strconv.ParseFloat(text, 64); {
	case short == 0:
		return "0"
	case math.Abs(short) < 1e6:
		text = strconv.FormatFloat(short, 'f', -1, 64)
	}
	return strings.Replace(text, "-", "−", 1)
}

// timeUnit suits an axis of this length.
func timeUnit(length time.Duration) (unit time.Duration, name string) {
	switch {
	case length < time.Second:
		return time.Millisecond, "ms"
	case length < 2*time.Hour:
		return time.Second, "s"
	}
	return time.Hour, "h"
}

func timeText(d time.Duration) string {
	unit, name := timeUnit(d)
	return number(float64(d)/float64(unit)) + " " + name
}

// lane adds room for a chart of the values low..high, and returns its vertical axis.
func (d *Drawing) lane(height, low, high float64) axis {
	d.height += height
	return axis{low, high, d.height, d.height - height}
}

// valueAxis draws a lane's grid lines, their values and its name.
func (d *Drawing) valueAxis(y axis, name string, ticks ...float64) {
	for _, tick := range ticks {
		colour := faint
		if tick == 0 {
			colour = rule
		}
		d.line(pen{colour: colour, width: 1}, point{plotLeft - 3, y.at(tick)}, point{plotRight, y.at(tick)})
		d.text(plotLeft-6, y.at(tick)+4, small.ending(), number(tick))
	}
	d.line(pen{colour: rule, width: 1}, point{plotLeft, y.from}, point{plotLeft, y.to})
	d.text(plotLeft-46, (y.from+y.to)/2+4, small.ending(), name)
}

// bottomAxis adds a horizontal axis under what is drawn so far.
func (d *Drawing) bottomAxis(x axis, name string) {
	d.height += 6
	d.line(pen{colour: muted, width: 1}, point{x.from, d.height}, point{x.to, d.height})
	for _, tick := range x.ticks(16) {
		d.line(pen{colour: muted, width: 1}, point{x.at(tick), d.height}, point{x.at(tick), d.height + 4})
		d.text(x.at(tick), d.height+17, small.centred(), number(tick))
	}
	d.height += 35
	d.text((x.from+x.to)/2, d.height, plain.centred(), name)
}

// key is an entry of a legend: a line if it has a pen, else a patch of colour if it has one.
type key struct {
	name  string
	patch color.NRGBA
	pen   pen
}

func (d *Drawing) legend(keys []key) {
	x := float64(pageWidth)
	for _, k := range keys {
		if x+26+small.width(k.name) > pageWidth-margin {
			x, d.height = margin, d.height+20
		}
		if k.pen.width > 0 {
			d.line(k.pen, point{x, d.height - 4}, point{x + 20, d.height - 4})
		} else if k.patch.A > 0 {
			d.box(x, d.height-9, x+20, d.height+1, k.patch)
		}
		d.text(x+26, d.height, small, k.name)
		x += 34 + small.width(k.name)
	}
	d.height += 8
}
