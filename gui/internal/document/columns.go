package document

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// Kind says what sort of value a column holds.
type Kind int

// The kinds of column.
const (
	KindLevel Kind = iota
	KindCount
	KindRate
	KindFlag
)

// Column is one field of a state, as text.
type Column struct {
	Name    string // as in a CSV file
	Title   string
	Kind    Kind
	Choices []string // every value, where there are few
	Get     func(lut.State) string
	set     func(*lut.State, string) error
}

// phases is how many a state has. The level and the frames of each are the first columns.
func phases(c *chip.Chip) int {
	if c.States.TwoPhases {
		return 2
	}
	return 4
}

// PhaseOf is the phase that a column belongs to, or lut.None.
func PhaseOf(c *chip.Chip, column int) int {
	if column < 2*phases(c) {
		return column / 2
	}
	return lut.None
}

// Columns lists the fields that a table's states have on a chip.
func Columns(c *chip.Chip, table chip.TableName) []Column {
	var columns []Column
	for n := range phases(c) {
		columns = append(columns, levelColumn(c, table, n),
			countColumn(lut.PhaseField("frames", n), "Frames", func(s *lut.State) *int { return &s.Phases[n].Frames }))
	}
	if pairs := c.States.PairRepeat; pairs.Min != pairs.Max {
		columns = append(columns,
			countColumn("repeat_ab", "A+B", func(s *lut.State) *int { return &s.RepeatAB }),
			countColumn("repeat_cd", "C+D", func(s *lut.State) *int { return &s.RepeatCD }))
	}
	if repeat := c.States.Repeat; repeat.Min != repeat.Max {
		columns = append(columns, countColumn("repeat", "State", func(s *lut.State) *int { return &s.Repeat }))
	}
	if c.States.OwnRate {
		columns = append(columns, rateColumn(c))
	}
	if table == chip.TableVCOM {
		if c.States.XONStates > 0 {
			columns = append(columns, xonColumn(c))
		}
		if c.States.VCOMHigh {
			columns = append(columns, vcomHighColumn())
		}
	}
	return columns
}

func columnIndex(columns []Column, name string) int {
	return slices.IndexFunc(columns, func(c Column) bool { return c.Name == name })
}

// Levels lists those to offer for a table: the ones that the chip is known to drive.
func Levels(c *chip.Chip, table chip.TableName) []lut.Level {
	return slices.DeleteFunc(lut.LevelsOn(c, table), func(l lut.Level) bool { return l == lut.Float && !c.States.Float })
}

func levelColumn(c *chip.Chip, table chip.TableName, phase int) Column {
	return Column{
		Name: lut.PhaseField("level", phase), Title: "Level", Kind: KindLevel,
		Choices: words.Texts(Levels(c, table), lut.Level.String),
		Get:     func(s lut.State) string { return s.Phases[phase].Level.String() },
		set: func(s *lut.State, text string) (err error) {
			s.Phases[phase].Level, err = lut.ParseLevel(text)
			return err
		},
	}
}

func countColumn(name, title string, of func(*lut.State) *int) Column {
	return Column{
		Name: name, Title: title, Kind: KindCount,
		Get: func(s lut.State) string { return strconv.Itoa(*of(&s)) },
		set: func(s *lut.State, text string) (err error) {
			*of(s), err = ParseCount(text)
			return err
		},
	}
}

// A spreadsheet may write 10 as 10.0 or 10,00. Three zeros could be a thousand.
var countSyntax = regexp.MustCompile(`^(\d{1,9})(?:[.,]0{1,2})?$`)

// ParseCount reads a whole decimal number that is not negative.
func ParseCount(text string) (int, error) {
	match := countSyntax.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return 0, fmt.Errorf("%q is not a count: write a whole number such as 10", text)
	}
	return strconv.Atoi(match[1])
}

func rateColumn(c *chip.Chip) Column {
	return Column{
		Name: "state_hz", Title: "Hz", Kind: KindRate,
		Choices: append([]string{""}, words.Texts(c.Rates.Values(), chip.Millihertz.Number)...),
		Get: func(s lut.State) string {
			if s.Rate == 0 {
				return ""
			}
			return s.Rate.Number()
		},
		set: func(s *lut.State, text string) (err error) {
			if s.Rate = 0; strings.TrimSpace(text) != "" {
				s.Rate, err = c.Rates.Parse(text)
			}
			return err
		},
	}
}

func xonColumn(c *chip.Chip) Column {
	column := Column{
		Name: "xon", Title: "XON", Kind: KindFlag, Choices: []string{"0", "1"},
		Get: func(s lut.State) string { return s.XON.String() },
		set: func(s *lut.State, text string) (err error) {
			if s.XON = lut.NoPairs; strings.TrimSpace(text) != "" {
				s.XON, err = lut.ParsePairs(text)
			}
			return err
		},
	}
	if c.States.XONPairs {
		column.Choices = append(column.Choices, lut.PairAB.String(), lut.PairCD.String())
	}
	return column
}

func vcomHighColumn() Column {
	return Column{
		Name: "vcom_h", Title: "VCOM_H", Kind: KindFlag, Choices: []string{"0", "1"},
		Get: func(s lut.State) string {
			if s.VCOMHigh {
				return "1"
			}
			return "0"
		},
		set: func(s *lut.State, text string) error {
			text = strings.TrimSpace(text)
			if s.VCOMHigh = text == "1"; !s.VCOMHigh && text != "0" && text != "" {
				return fmt.Errorf("%q is not a flag: use 0 or 1", text)
			}
			return nil
		},
	}
}
