// Package whole holds the arithmetic on whole numbers that several packages share.
package whole

// GCD is the greatest common divisor, which is never negative.
func GCD[N int | int64](a, b N) N {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
