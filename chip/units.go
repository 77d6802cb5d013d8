package chip

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Millivolts is a voltage.
type Millivolts int32

// Millihertz is a frame rate. Solomon chips have rates such as 37.5 Hz.
type Millihertz int32

// Temperature counts sixteenths of a degree Celsius, the finest step of any chip.
type Temperature int32

// Whole units, for writing values such as 11 * chip.Volt.
const (
	Volt   Millivolts  = 1000
	Hertz  Millihertz  = 1000
	Degree Temperature = 16
)

// The whole degrees that a chip's sensor and its temperature register hold, and the
// temperature at which waveforms are tuned unless their author says otherwise.
const (
	Coldest         = -128 * Degree
	Warmest         = 127 * Degree
	RoomTemperature = 25 * Degree
)

// A code that no datasheet defines decodes to one of these. They are markers,
// not quantities: test Defined before doing arithmetic.
const (
	UndefinedVoltage Millivolts = math.MinInt32
	UndefinedRate    Millihertz = math.MinInt32
)

// The bounds of a temperature range that has no lower or no upper limit.
const (
	OpenBottom Temperature = math.MinInt32
	OpenTop    Temperature = math.MaxInt32
)

const undefinedText = "undefined"

// Defined reports whether v is a real voltage.
func (v Millivolts) Defined() bool { return v != UndefinedVoltage }

// Volts returns a defined voltage in volts.
func (v Millivolts) Volts() float64 { return float64(v) / float64(Volt) }

// Number is the exact value in volts with no unit, or "undefined".
func (v Millivolts) Number() string { return number(v.Volts(), v.Defined(), undefinedText) }

func (v Millivolts) String() string { return withUnit(v.Number(), " V", v.Defined()) }

// Defined reports whether r is a real frame rate.
func (r Millihertz) Defined() bool { return r > 0 }

// Hertz returns a defined rate in hertz.
func (r Millihertz) Hertz() float64 { return float64(r) / float64(Hertz) }

// Number is the exact value in hertz with no unit, or "undefined".
func (r Millihertz) Number() string { return number(r.Hertz(), r != UndefinedRate, undefinedText) }

func (r Millihertz) String() string { return withUnit(r.Number(), " Hz", r != UndefinedRate) }

// Open reports whether t is the missing bound of an open-ended range.
func (t Temperature) Open() bool { return t == OpenBottom || t == OpenTop }

// Celsius returns t in degrees.
func (t Temperature) Celsius() float64 { return float64(t) / float64(Degree) }

// Number is the exact value in degrees with no unit, or "" for an open bound.
func (t Temperature) Number() string { return number(t.Celsius(), !t.Open(), "") }

func (t Temperature) String() string {
	if t.Open() {
		return "open"
	}
	return t.Number() + " °C"
}

func number(value float64, exists bool, otherwise string) string {
	if !exists {
		return otherwise
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func withUnit(number, unit string, exists bool) string {
	if !exists {
		return number
	}
	return number + unit
}

// ParseTemperature reads degrees Celsius written as a plain decimal, exactly.
func ParseTemperature(text string) (Temperature, error) {
	exact, err := parseDecimal(text, int64(Degree))
	if err != nil {
		return 0, err
	}
	below := floor(exact)
	if below < -1000*int64(Degree) || below > 1000*int64(Degree) {
		return 0, fmt.Errorf("%s °C is beyond any chip's sensor: use -128 to 127", text)
	}
	if !exact.IsInt() {
		return 0, fmt.Errorf("%s °C is finer than any chip can store: the nearest are %v and %v",
			text, Temperature(below), Temperature(below+1))
	}
	return Temperature(below), nil
}

// isDecimal keeps out the exponents, fractions and other bases that big.Rat would take,
// and numbers too long to be meant.
func isDecimal(text string) bool {
	whole, fraction, _ := strings.Cut(strings.TrimLeft(text, "+-"), ".")
	return len(whole) <= 12 && len(fraction) <= 24 && strings.Trim(whole+fraction, "0123456789") == ""
}

// parseDecimal returns text × perUnit as a fraction, so that nothing is rounded.
func parseDecimal(text string, perUnit int64) (*big.Rat, error) {
	text = strings.TrimSpace(text)
	if isDecimal(text) {
		if exact, ok := new(big.Rat).SetString(text); ok {
			return exact.Mul(exact, big.NewRat(perUnit, 1)), nil
		}
	}
	return nil, fmt.Errorf("%q is not a number: write a plain decimal such as 10 or -1.5", text)
}

func floor(r *big.Rat) int64 { return new(big.Int).Div(r.Num(), r.Denom()).Int64() }
