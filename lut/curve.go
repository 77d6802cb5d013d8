package lut

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// Curve says how long a waveform must be at each temperature, relative to any other.
// Its points rise in temperature. Between two of them the length changes by the
// same factor with every degree, and beyond the ends it stays level.
type Curve []CurvePoint

// CurvePoint is a relative length at one temperature.
type CurvePoint struct {
	At     chip.Temperature
	Length float64
}

// DefaultCurve returns the least-squares fit to the durations of a factory waveform
// of the range's kind: a three-colour one if a red table uses the colour rail, and
// otherwise a black/white one. Each rests on a single UC8176 panel.
func DefaultCurve(c *chip.Chip, r *Range) Curve {
	if red := r.Table(chip.TableRed); red != nil && levelsOf(r.Played(c, red)).has(VSHR) {
		return Curve{{0, 5.38}, {24 * chip.Degree, 1}}
	}
	return blackWhiteCurve()
}

func blackWhiteCurve() Curve { return Curve{{-20 * chip.Degree, 4.11}, {34 * chip.Degree, 1}} }

// ParseCurve reads points such as "0:2.5,20:1.2,40:1", each °C:length. Commas or
// spaces separate them.
func ParseCurve(text string) (Curve, error) {
	var curve Curve
	for _, point := range strings.Fields(strings.ReplaceAll(text, ",", " ")) {
		degrees, number, _ := strings.Cut(point, ":")
		at, err := chip.ParseTemperature(degrees)
		if err != nil {
			return nil, fmt.Errorf("curve point %q: %w", point, err)
		}
		length, err := strconv.ParseFloat(number, 64)
		if err != nil {
			return nil, fmt.Errorf("curve point %q has no length: write °C:length, such as 0:2.5", point)
		}
		curve = append(curve, CurvePoint{at, length})
	}
	return curve, curve.check()
}

func (c Curve) check() error {
	if len(c) == 0 {
		return errors.New("the curve has no points: write them as °C:length, such as 0:2.5,25:1")
	}
	for i, point := range c {
		if !(point.Length >= 1e-6 && point.Length <= 1e6) {
			return fmt.Errorf("the curve's length at %v is %g: use a positive number, from a millionth to a million", point.At, point.Length)
		}
		if i > 0 && point.At <= c[i-1].At {
			return fmt.Errorf("the curve has %v after %v: put its points in rising order", point.At, c[i-1].At)
		}
	}
	return nil
}

// String writes the curve as ParseCurve reads it.
func (c Curve) String() string {
	points := make([]string, len(c))
	for i, point := range c {
		points[i] = point.At.Number() + ":" + strconv.FormatFloat(point.Length, 'f', -1, 64)
	}
	return strings.Join(points, ",")
}

// At is the relative length at a temperature. A curve with no points is level at 1.
func (c Curve) At(t chip.Temperature) float64 {
	for i, point := range c {
		switch {
		case t > point.At && i < len(c)-1:
		case i == 0, t >= point.At:
			return point.Length
		default:
			before := c[i-1]
			return before.Length * math.Pow(point.Length/before.Length, float64(t-before.At)/float64(point.At-before.At))
		}
	}
	return 1
}

// falseTemperatures lie above this, beyond any panel's rating: hosts write one to
// pick a special waveform.
const falseTemperatures = 60 * chip.Degree

// Typical is the temperature that stands for the range: its middle, 5 °C past its
// only bound, or 25 °C if it has none.
func (r *Range) Typical() chip.Temperature {
	const past = 5 * chip.Degree
	switch {
	case r.Above.Open() && r.UpTo.Open():
		return chip.RoomTemperature
	case r.Above.Open():
		return r.UpTo - past
	case r.UpTo.Open():
		return r.Above + past
	}
	return (r.Above + r.UpTo) / 2
}
