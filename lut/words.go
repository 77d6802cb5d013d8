package lut

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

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

func milliseconds(d time.Duration) string { return rounded(float64(d) / float64(time.Millisecond)) }

func joinNames(names []chip.TableName, separator string) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = string(name)
	}
	return strings.Join(texts, separator)
}
