package rangestrip

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// temperatureAxis runs from 0 to 1. It is linear but for long stretches with no
// bound in them, which are shortened: a range for a forced 100 °C would
// otherwise squeeze the real ones into a corner.
type temperatureAxis struct {
	celsius, shares []float64 // the same knots, both rising
}

// newTemperatureAxis covers every bound and the panel's rating, with room for the open ends.
func newTemperatureAxis(p *lut.Project) temperatureAxis {
	var marks []float64
	for i := range p.Ranges {
		for _, t := range []chip.Temperature{p.Ranges[i].Above, p.Ranges[i].UpTo} {
			if !t.Open() {
				marks = append(marks, t.Celsius())
			}
		}
	}
	if p.Panel.Rated() {
		marks = append(marks, p.Panel.Coldest.Celsius(), p.Panel.Warmest.Celsius())
	}
	if len(marks) == 0 || slices.Min(marks) == slices.Max(marks) {
		marks = append(marks, 0, 40)
	}
	slices.Sort(marks)
	marks = slices.Compact(marks)
	var gaps []float64
	for i := 1; i < len(marks); i++ {
		gaps = append(gaps, marks[i]-marks[i-1])
	}
	slices.Sort(gaps)
	usual := gaps[(len(gaps)-1)/2]
	room := max(min(usual, 10), 2)
	a := temperatureAxis{celsius: slices.Concat([]float64{marks[0] - room}, marks, []float64{marks[len(marks)-1] + room}), shares: []float64{0}}
	for i := 1; i < len(a.celsius); i++ {
		a.shares = append(a.shares, a.shares[i-1]+min(a.celsius[i]-a.celsius[i-1], 2*usual))
	}
	total := a.shares[len(a.shares)-1]
	for i := range a.shares {
		a.shares[i] /= total
	}
	return a
}

func (a temperatureAxis) share(t chip.Temperature) float64 {
	return min(max(interpolate(a.celsius, a.shares, t.Celsius()), 0), 1)
}

func (a temperatureAxis) celsiusAt(share float64) float64 {
	return interpolate(a.shares, a.celsius, share)
}

// interpolate follows a line through knots, and its end pieces beyond them.
func interpolate(from, to []float64, at float64) float64 {
	i, _ := slices.BinarySearch(from, at)
	i = min(max(i, 1), len(from)-1)
	return to[i-1] + (at-from[i-1])/(from[i]-from[i-1])*(to[i]-to[i-1])
}

// packRows puts each range in the first row of its mode that has room for it. Those
// that hold no temperature get a row apart, where no other range hides them.
func packRows(ranges []lut.Range) []int {
	rows, void := make([]int, len(ranges)), func(r *lut.Range) bool { return r.Above >= r.UpTo }
	for i := range ranges {
		clashes := func(j int) bool {
			a, b := &ranges[i], &ranges[j]
			return rows[j] == rows[i] && (a.Mode != b.Mode || void(a) != void(b) || a.Above < b.UpTo && b.Above < a.UpTo)
		}
		for j := 0; j < i; j++ {
			if clashes(j) {
				rows[i], j = rows[i]+1, -1 // and look at them all again
			}
		}
	}
	return rows
}
