package chip

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Quantity is a physical value that a chip stores as a code.
type Quantity interface {
	Millivolts | Millihertz
	fmt.Stringer
}

// Code is what a chip is sent for a value. Only the rate of a LineTimed chip outgrows a byte.
type Code uint16

// Scale maps the codes of one register field to physical values.
type Scale[Q Quantity] struct {
	bits   int
	steps  []step[Q] // where two codes have one value, the first is the one to write
	listed byte      // above 1, the datasheet lists only the codes that are multiples of it
}

type step[Q Quantity] struct {
	code  Code
	value Q
}

// undefined is UndefinedVoltage or UndefinedRate, whichever Q needs.
const undefined = math.MinInt32

// linear adds the codes first, first+stride, … last, whose values rise by delta.
func (s Scale[Q]) linear(first, last, stride int, start, delta Q) Scale[Q] {
	s.steps = slices.Clone(s.steps)
	for code, value := first, start; code <= last; code, value = code+stride, value+delta {
		s.steps = append(s.steps, step[Q]{Code(code), value})
	}
	return s
}

// listedEvery marks the codes between multiples of n as inferred.
func (s Scale[Q]) listedEvery(n byte) Scale[Q] {
	s.listed = n
	return s
}

// Inferred reports a value whose code the datasheet does not list, although its meaning can be worked out.
func (s Scale[Q]) Inferred(value Q) bool {
	if s.listed <= 1 || value == undefined {
		return false
	}
	code, err := s.Code(value)
	return err == nil && code%s.listed != 0
}

// Mask covers the bits of a field that fits a byte, counted from bit 0.
func (s Scale[Q]) Mask() byte { return byte(s.LastCode()) }

// LastCode is the highest code that the field can hold.
func (s Scale[Q]) LastCode() Code { return 1<<s.bits - 1 }

// Value is Decode for a field that fits a byte.
func (s Scale[Q]) Value(code byte) Q { return s.Decode(Code(code)) }

// Decode reads the field in the low bits of code. A code that is off the scale gives
// UndefinedVoltage or UndefinedRate.
func (s Scale[Q]) Decode(code Code) Q {
	code &= s.LastCode()
	for _, st := range s.steps {
		if st.code == code {
			return st.value
		}
	}
	return undefined
}

// Code is Encode for a field that fits a byte.
func (s Scale[Q]) Code(value Q) (byte, error) {
	code, err := s.Encode(value)
	return byte(code), err
}

// Encode gives the undefined value the lowest code that is off the scale. A value that
// the chip cannot hold is an error that names the nearest two that it can.
func (s Scale[Q]) Encode(value Q) (Code, error) {
	if value == undefined {
		for code := range s.LastCode() + 1 {
			if s.Decode(code) == undefined {
				return code, nil
			}
		}
		return 0, errors.New("every code of this field has a value, so it cannot be undefined: give a number")
	}
	for _, st := range s.steps {
		if st.value == value {
			return st.code, nil
		}
	}
	return 0, s.offScale(value.String(), int64(value))
}

// Values lists what the chip can hold, in rising order.
func (s Scale[Q]) Values() []Q {
	values := make([]Q, len(s.steps))
	for i, st := range s.steps {
		values[i] = st.value
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// Nearest is the value that the chip can hold closest to a defined value.
func (s Scale[Q]) Nearest(value Q) Q {
	low, high := s.neighbours(int64(value))
	if int64(value)-int64(low) <= int64(high)-int64(value) {
		return low
	}
	return high
}

// Parse reads volts or hertz as Number writes them, and refuses a value that
// the chip cannot hold exactly.
func (s Scale[Q]) Parse(text string) (Q, error) {
	text = strings.TrimSpace(text)
	if strings.EqualFold(text, undefinedText) {
		_, err := s.Code(undefined)
		return undefined, err
	}
	exact, err := parseDecimal(text, 1000)
	if err != nil {
		return 0, err
	}
	below := floor(exact)
	for _, st := range s.steps {
		if exact.IsInt() && int64(st.value) == below {
			return st.value, nil
		}
	}
	unit := strings.TrimPrefix(Q(0).String(), "0")
	return 0, s.offScale(text+unit, below)
}

func (s Scale[Q]) offScale(asked string, value int64) error {
	low, high := s.neighbours(value)
	switch {
	case s.steps == nil:
		return fmt.Errorf("%s cannot be set, as no code has a known value", asked)
	case low == high:
		return fmt.Errorf("the chip cannot hold %s: its datasheet lists only %v", asked, low)
	}
	return fmt.Errorf("the chip cannot hold %s: the nearest are %v and %v", asked, low, high)
}

// neighbours returns the steps on either side of value, or the two at that end of the scale.
func (s Scale[Q]) neighbours(value int64) (low, high Q) {
	values := s.Values()
	switch len(values) {
	case 0:
		return undefined, undefined
	case 1:
		return values[0], values[0]
	}
	i := 1
	for i < len(values)-1 && int64(values[i]) <= value {
		i++
	}
	return values[i-1], values[i]
}
