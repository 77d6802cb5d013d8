package lut

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// VoltSeconds is voltage summed over time, held exactly. Positive is towards
// black. The zero value is 0 V·s.
type VoltSeconds struct {
	exact *big.Rat // nil is zero; never changed once set
}

// Sign is -1, 0 or 1.
func (q VoltSeconds) Sign() int {
	if q.exact == nil {
		return 0
	}
	return q.exact.Sign()
}

// Add returns the exact sum.
func (q VoltSeconds) Add(other VoltSeconds) VoltSeconds {
	switch {
	case other.Sign() == 0:
		return q
	case q.Sign() == 0:
		return other
	}
	return VoltSeconds{new(big.Rat).Add(q.exact, other.exact)}
}

// Float is the nearest float64, for drawing and printing.
func (q VoltSeconds) Float() float64 {
	if q.exact == nil {
		return 0
	}
	value, _ := q.exact.Float64()
	return value
}

// String gives the sign and about three digits, such as "+0.44 V·s". Only an
// exact zero reads "0 V·s".
func (q VoltSeconds) String() string { return signed(q.Float()) + " V·s" }

func signed(value float64) string {
	if value > 0 {
		return "+" + rounded(value)
	}
	return rounded(value)
}

// rounded keeps three significant digits, or all of the whole part, and no exponent.
func rounded(value float64) string {
	if value == 0 {
		return "0"
	}
	decimals := max(2-int(math.Floor(math.Log10(math.Abs(value)))), 0)
	text := strconv.FormatFloat(value, 'f', decimals, 64)
	if decimals > 0 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}
