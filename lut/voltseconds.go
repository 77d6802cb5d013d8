package lut

import (
	"math/big"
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
