package lut

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// Inks say what a range's tables are for. They decide labels, pictures and checks, and no byte.
type Inks string

// The inks.
const (
	BlackWhite    Inks = "bw"
	BlackWhiteRed Inks = "bwr"
	FourGreys     Inks = "gray4" // each table paints one grey, whatever was there before
)

// ParseInks reads "bw", "bwr" or "gray4", in either case and spelling.
func ParseInks(text string) (Inks, error) {
	inks := Inks(strings.Replace(strings.ToLower(strings.TrimSpace(text)), "grey", "gray", 1))
	if !slices.Contains([]Inks{BlackWhite, BlackWhiteRed, FourGreys}, inks) {
		return "", fmt.Errorf("unknown inks %q: use bw, bwr or gray4", text)
	}
	return inks, nil
}

// IsRed reports whether a table paints the third pigment, of which the estimate knows nothing.
func (inks Inks) IsRed(table chip.TableName) bool { return inks == BlackWhiteRed && isRed(table) }

// CheckInks reports inks that the range has no tables for.
func (r *Range) CheckInks(c *chip.Chip, inks Inks) error {
	switch _, err := ParseInks(string(inks)); {
	case err != nil:
		return err
	case inks == BlackWhiteRed && r.Table(chip.TableRed) == nil:
		return fmt.Errorf("red needs mode bwr, and this range is in mode %s: use bw or gray4", r.Mode)
	case inks == FourGreys && len(r.Tables) != 5:
		return fmt.Errorf("four greys need four tables, and %s has %d in mode %s: use other inks", c, len(r.Tables)-1, r.Mode)
	}
	return nil
}

var greyName = regexp.MustCompile(`(?i)gr[ae]y`)

// InksOn returns the range's inks or, where it states none that suit its tables, those
// that its panel, its waveform and its names suggest. The panel may be nil.
func (r *Range) InksOn(c *chip.Chip, panel *chip.Panel, names ...string) Inks {
	if r.Inks != "" && r.CheckInks(c, r.Inks) == nil {
		return r.Inks
	}
	red := r.Table(chip.TableRed)
	switch {
	case red != nil && panel != nil && panel.Red, red != nil && panel == nil && levelsOf(r.Played(c, red)).has(VSHR):
		return BlackWhiteRed
	case r.paintsGreys(c, greyName.MatchString(r.Name+" "+strings.Join(names, " "))):
		return FourGreys
	case red != nil && panel == nil && c.OTP.Selection == chip.FirstBoundary: // other chips use mode BWR for black and white too
		return BlackWhiteRed
	}
	return BlackWhite
}

// paintsGreys looks for four tables that drive hard and end apart. Where a name says grey,
// it is enough that both middle tables drive otherwise than the outer ones.
func (r *Range) paintsGreys(c *chip.Chip, named bool) bool {
	if len(r.Tables) != 5 {
		return false
	}
	const apart, hard = 0.05, 2 * DefaultSwing
	var ends []float64
	weakest := math.Inf(1)
	for t := 1; t < len(r.Tables); t++ {
		pixel := r.pixelTrace(c, &r.Tables[t])
		ends, weakest = append(ends, pixel.estimate(r.Swing(), 1).End()), min(weakest, pixel.drive(1)+pixel.drive(-1))
	}
	if slices.Sort(ends); named {
		return weakest > 0 && len(slices.CompactFunc(slices.Clone(r.Tables[1:]), func(a, b Table) bool { return slices.Equal(a.States, b.States) })) > 2
	}
	return weakest > hard && min(ends[1]-ends[0], ends[2]-ends[1], ends[3]-ends[2]) > apart
}

// Greys lists the four tables of a range from the lightest to the darkest, by the estimate.
func (r *Range) Greys(c *chip.Chip) (names []chip.TableName) {
	ends := map[chip.TableName]float64{}
	for t := 1; t < len(r.Tables); t++ {
		names = append(names, r.Tables[t].Name)
		ends[r.Tables[t].Name] = r.Estimate(c, &r.Tables[t], FourGreys, r.Swing()).End()
	}
	slices.SortStableFunc(names, func(a, b chip.TableName) int { return cmp.Compare(ends[b], ends[a]) })
	return names
}

// Label says what a table is for with the given inks. Its stored name does not change.
func (r *Range) Label(c *chip.Chip, inks Inks, table chip.TableName) string {
	switch {
	case table == chip.TableVCOM:
	case inks == FourGreys && len(r.Tables) == 5:
		return [...]string{"white", "light grey", "dark grey", "black"}[slices.Index(r.Greys(c), table)]
	case inks == BlackWhite && table == chip.TableRed2:
		return "white 2" // for pixels that have a bit in the second RAM plane
	case inks == BlackWhite && table == chip.TableRed && r.Table(chip.TableRed2) != nil:
		return "black 2"
	case inks == BlackWhite && table == chip.TableRed:
		return "unused"
	}
	return string(table)
}
