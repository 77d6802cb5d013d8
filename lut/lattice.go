package lut

import "math"

// closestCombination returns the whole multiples of the rows whose sum lies near the
// target. The rows must be independent, and are used up. It is Babai's nearest plane on
// an LLL-reduced basis: not always the very nearest, but near enough to meet weighty goals exactly.
func closestCombination(rows [][]float64, target []float64) []int {
	l := lattice{rows: rows, upright: make([][]float64, len(rows)), norms: make([]float64, len(rows))}
	for i := range rows {
		l.made = append(l.made, make([]float64, len(rows)))
		l.made[i][i], l.upright[i] = 1, make([]float64, len(target))
	}
	l.reduce()
	left, sum := append([]float64(nil), target...), make([]float64, len(rows))
	for i := len(rows) - 1; i >= 0; i-- {
		times := math.Round(dot(left, l.upright[i]) / l.norms[i])
		addTimes(left, rows[i], -times)
		addTimes(sum, l.made[i], times)
	}
	multiples := make([]int, len(rows))
	for i := range sum {
		multiples[i] = int(math.Round(sum[i]))
	}
	return multiples
}

type lattice struct {
	rows    [][]float64
	made    [][]float64 // how each row is made of the original ones
	upright [][]float64 // each row less its share along those before it
	norms   []float64   // of those, squared
}

func (l *lattice) reduce() {
	// Rounding could make two rows swap for ever.
	steps := 200 * len(l.rows)
	for k := 0; k < len(l.rows); {
		for j := k - 1; j >= 0; j-- {
			if times := math.Round(dot(l.rows[k], l.upright[j]) / l.norms[j]); times != 0 {
				addTimes(l.rows[k], l.rows[j], -times)
				addTimes(l.made[k], l.made[j], -times)
			}
		}
		copy(l.upright[k], l.rows[k])
		along := 0.0
		for j := range k {
			along = dot(l.upright[k], l.upright[j]) / l.norms[j]
			addTimes(l.upright[k], l.upright[j], -along)
		}
		l.norms[k] = dot(l.upright[k], l.upright[k])
		const slack = 0.9
		if steps--; k == 0 || steps < 0 || l.norms[k] >= (slack-along*along)*l.norms[k-1] {
			k++
			continue
		}
		l.rows[k], l.rows[k-1] = l.rows[k-1], l.rows[k]
		l.made[k], l.made[k-1] = l.made[k-1], l.made[k]
		k--
	}
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

func addTimes(to, from []float64, times float64) {
	for i, x := range from {
		to[i] += times * x
	}
}
