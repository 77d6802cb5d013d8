package look

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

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

// Assumed goes before a figure that rests on the reset value of what is left to the panel.
const Assumed = "~"

// Assumes reports whether a range's times or voltages rest on a reset value.
func Assumes(c *chip.Chip, r *lut.Range) bool {
	return slices.ContainsFunc(r.Values(c), func(v lut.Value) bool {
		return slices.Contains([]chip.Key{chip.KeyRate, chip.KeyVSH, chip.KeyVSL, chip.KeyVSHR}, v.Key) && v.Kind() == lut.Unset && v.InUse()
	})
}

// NoOTP says why a chip has no OTP map, settings or burn.
func NoOTP(c *chip.Chip) string { return Sentence(c.NoOTP().Error()) + "." }

// Time writes a duration within a range, marked if the range's rate is assumed.
func Time(c *chip.Chip, r *lut.Range, d time.Duration) string {
	if r.Value(c, chip.KeyRate).Kind() == lut.Unset {
		return Assumed + Duration(d)
	}
	return Duration(d)
}

// Value writes a value as the window reckons with it: "15 V", "code 0x7F" or "15 V (assumed)".
func Value(v lut.Value) string {
	if v.Kind() == lut.Unset {
		return v.Held() + " (assumed)"
	}
	return v.Held()
}

// Number writes a value for a narrow place: "15", "0x7F", or nothing if it is unset.
func Number(v lut.Value) string {
	switch v.Kind() {
	case lut.Unset:
		return ""
	case lut.OffScale:
		return fmt.Sprintf("0x%02X", v.Code())
	}
	return v.Text()
}

// Rail is the value that a level drives, which must be VSH, VSL or VSHR.
func Rail(c *chip.Chip, r *lut.Range, level lut.Level) lut.Value {
	return r.Value(c, lut.Rail{Name: level.String()}.Key())
}

// Length is how long a range takes: in time, or in frames where its rate is undefined.
func Length(c *chip.Chip, r *lut.Range) string {
	if d, known := r.Duration(c); known {
		return Time(c, r, d)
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
func Level(c *chip.Chip, r *lut.Range, level lut.Level) string {
	name := strings.ToUpper(level.String())
	if level == lut.Ground || level == lut.Float {
		return name
	}
	return name + " " + Value(Rail(c, r, level))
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

// Sentence starts a message from the libraries with a capital.
func Sentence(text string) string {
	first, size := utf8.DecodeRuneInString(cmp.Or(text, " "))
	return string(unicode.ToUpper(first)) + text[min(size, len(text)):]
}

// ChipTitle names a chip with its other names and the first panel that has it.
func ChipTitle(c *chip.Chip) string {
	title := c.Name
	if len(c.Aliases) > 0 {
		title += " (" + strings.ToUpper(strings.Join(c.Aliases, ", ")) + ")"
	}
	for _, panel := range chip.Panels() {
		if panel.Chip.ID == c.ID {
			return title + ", as in " + strings.ToUpper(panel.ID)
		}
	}
	return title
}

// InWindow rewords the libraries' advice, which is written for the command lines, to
// name what does the same in the editor. The flags that lutstudio takes too, and the
// commands that it has no match for, stay as they are.
var InWindow = strings.NewReplacer(
	"lutctl retarget", "File > Retarget",
	"lutctl convert --base takes", "File > Import an edited table takes",
	"--base puts", "File > Import an edited table puts",
	"--bank 1 burns the file", "setting Bank to 1 under Settings burns the project",
	"--bank 0 reads", "File > Read again reads",
	"--bank 1 reads", "File > Read again reads",
	"--mode bw reads", "File > Read again, in mode bw, reads",
	"--mode sets it", "File > Read again sets it",
	"give the panel's as vcom_v, or with lutctl convert --vcom", "type the panel's into the VCOM field",
	"as vcom_v in a project, with --vcom, or under [vcom] in a station's job", "in the VCOM field",
	"Give it in the file", "Type it into the VCOM field",
	"the file gives no VCOM", "the project gives no VCOM",
	"give one with --vcom", "give one as Panel VCOM under Settings",
	"--panel gives a file without settings those of its panel", "give it under Settings",
	"export it anew with lutctl convert", "File > Export writes new source",
	", or if you read that with --mode, give it here too", "",
	"make the patch again", "write back again, to see the new diff",
	"give --panel, or gates in a project's ranges", "name the panel, or fill in Gates",
	"write it anew with lutctl convert", "File > Export writes it anew",
	"give --channels", "give the channels as",
	"--channels: ", "",
	"write one with --range", "export only one range",
).Replace
