package look

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// Duration writes a time to three or four figures.
func Duration(d time.Duration) string {
	switch seconds := d.Seconds(); {
	case seconds < 1:
		return strconv.FormatFloat(math.Round(seconds*1e4)/10, 'f', -1, 64) + " ms"
	case seconds < 1000:
		return fmt.Sprintf("%.2f s", seconds)
	default:
		return fmt.Sprintf("%.1f h", d.Hours())
	}
}

// Length is how long a range takes: in time, or in frames where its rate is undefined.
func Length(c *chip.Chip, r *lut.Range) string {
	if d, known := r.Duration(c); known {
		return Duration(d)
	}
	return words.Count(r.Frames(c), "frame")
}

// Bounds writes a range's temperatures in the letters that Fyne's own font has.
func Bounds(r *lut.Range) string {
	switch {
	case r.Above.Open() && r.UpTo.Open():
		return "any temperature"
	case r.Above.Open():
		return "up to " + r.UpTo.String()
	case r.UpTo.Open():
		return "above " + r.Above.String()
	}
	return r.Above.Number() + " to " + r.UpTo.String()
}

// Level names a level with the voltage that a range gives it.
func Level(r *lut.Range, level lut.Level) string {
	name := strings.ToUpper(level.String())
	if level == lut.Ground || level == lut.Float {
		return name
	}
	return name + " " + r.Voltage(level).String()
}

var tableMeanings = map[chip.TableName]string{
	chip.TableVCOM: "common electrode",
	chip.TableWW:   "white to white", chip.TableBW: "black to white",
	chip.TableWB: "white to black", chip.TableBB: "black to black",
	chip.TableRed: "to red", chip.TableWhite: "to white", chip.TableBlack: "to black",
	chip.TableRed2: "both RAM bits set",
}

// Meaning says what a table drives.
func Meaning(table chip.TableName) string { return tableMeanings[table] }

// Step is a round distance between ticks, of at least least: 1, 2 or 5 times a power of ten.
func Step(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}
