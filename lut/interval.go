package lut

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// Interval is the temperatures Above < t ≤ UpTo.
type Interval struct{ Above, UpTo chip.Temperature }

// String describes the interval as Range.Bounds does.
func (i Interval) String() string { return (&Range{Above: i.Above, UpTo: i.UpTo}).Bounds() }

func (i Interval) overlaps(other Interval) bool {
	return max(i.Above, other.Above) < min(i.UpTo, other.UpTo)
}

// without cuts one interval out of a rising list.
func without(list []Interval, cut Interval) []Interval {
	if !slices.ContainsFunc(list, cut.overlaps) {
		return list
	}
	var rest []Interval
	for _, i := range list {
		for _, part := range []Interval{{i.Above, min(i.UpTo, cut.Above)}, {max(i.Above, cut.UpTo), i.UpTo}} {
			if part.Above < part.UpTo {
				rest = append(rest, part)
			}
		}
	}
	return rest
}

// Served returns, for each range, the temperatures at which RangeAt chooses it,
// coldest first. A range with none can never be chosen.
func (p *Project) Served() [][]Interval {
	served := make([][]Interval, len(p.Ranges))
	for i := range p.Ranges {
		r := &p.Ranges[i]
		// No sensor reads beyond a signed byte of degrees.
		if sensed := (Interval{chip.Coldest - 1, chip.Warmest + chip.Degree - p.Chip.OTP.TemperatureStep}); sensed.overlaps(Interval{r.Above, r.UpTo}) {
			served[i] = []Interval{{r.Above, r.UpTo}}
		}
		for j := range p.Ranges {
			other := &p.Ranges[j]
			wins := j < i
			if p.Chip.OTP.Selection == chip.LastMatch {
				wins = j > i && other.Mode == r.Mode
			}
			if wins {
				served[i] = without(served[i], Interval{other.Above, other.UpTo})
			}
		}
	}
	return served
}

func roundedDown(t, step chip.Temperature) chip.Temperature { return t - (t%step+step)%step }
