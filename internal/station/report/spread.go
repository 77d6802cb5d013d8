package report

import (
	"maps"
	"math"
	"slices"

	"github.com/lutstudio/lutstudio/internal/whole"
)

// Spread describes whole numbers. Its percentiles are by nearest rank.
type Spread struct {
	Count     int     `json:"count"`
	Min       int64   `json:"min"`
	Median    int64   `json:"median"`
	P95       int64   `json:"p95"`
	Max       int64   `json:"max"`
	Mean      float64 `json:"mean"`
	Deviation float64 `json:"deviation"` // standard, of the population
	Bins      []Bin   `json:"histogram"`
}

// Bin counts the values From ≤ v ≤ To.
type Bin struct {
	From  int64 `json:"from"`
	To    int64 `json:"to"`
	Count int   `json:"count"`
}

// counts says how often each value occurs.
type counts[V ~int32 | ~int64] map[V]int

func (c counts[V]) spread() *Spread {
	values := slices.Sorted(maps.Keys(c))
	if len(values) == 0 {
		return nil
	}
	s := &Spread{Min: int64(values[0]), Max: int64(values[len(values)-1])}
	for _, v := range values {
		s.Count += c[v]
		s.Mean += float64(v) * float64(c[v])
	}
	s.Mean /= float64(s.Count)
	below, step := 0, int64(0)
	for _, v := range values {
		if below*2 < s.Count {
			s.Median = int64(v)
		}
		if below*100 < s.Count*95 {
			s.P95 = int64(v)
		}
		below += c[v]
		s.Deviation += math.Pow(float64(v)-s.Mean, 2) * float64(c[v])
		step = whole.GCD(step, int64(v)-s.Min)
	}
	s.Deviation = math.Sqrt(s.Deviation / float64(s.Count))

	// Bins are whole steps wide, or a VCOM scale's 50 mV would fill them unevenly.
	const maxBins = 16
	step = max(step, 1)
	width := ((s.Max-s.Min)/step/maxBins + 1) * step
	for from := s.Min; from <= s.Max; from += width {
		s.Bins = append(s.Bins, Bin{From: from, To: from + width - step})
	}
	for v, n := range c {
		s.Bins[(int64(v)-s.Min)/width].Count += n
	}
	return s
}
