package lutfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
)

// Limits on a table, far above the 2160 rows and 30 columns of the largest project.
const (
	maxRows      = 50_000
	maxColumns   = 256
	maxTitleRows = 100
)

var errTableTooLarge = fmt.Errorf("the table has more than %d rows or %d columns: check that it is the right file", maxRows, maxColumns)

// record is one row of a CSV file or a worksheet.
type record struct {
	line  int
	cells []string
}

// Every table has these columns, in this order.
var (
	rangeColumns = []string{keyChip, keyMode, keyRange, keyAbove, keyUpTo, keyRate, "vgh_v", "vsh_v", "vsl_v", "vshr_v", "vcom_v"}
	stateColumns = []string{"table", "state", "level_a", "frames_a", "level_b", "frames_b", "level_c", "frames_c", "level_d", "frames_d", "repeat", "xon"}
)

// familyColumns lists what a state holds on c beyond stateColumns.
func familyColumns(c *chip.Chip) (names []string) {
	if c.States.VCOMHigh {
		names = append(names, "vcom_h")
	}
	if c.States.PairRepeat.Max > 1 {
		names = append(names, "repeat_ab", "repeat_cd")
	}
	if c.States.OwnRate {
		names = append(names, "state_hz")
	}
	return names
}

// columnsOf lists the columns of a table for c.
func columnsOf(c *chip.Chip) []string {
	names := slices.Concat(rangeColumns, stateColumns, familyColumns(c))
	for _, field := range rangeFields(c) {
		if !slices.Contains(names, field.name) {
			names = append(names, field.name)
		}
	}
	return slices.Insert(names, len(names)-1, keyFormat) // the residue stays last
}

// columnIndex finds a column of any chip by the letters and digits of its heading.
type columnIndex map[string]string

func newColumnIndex() columnIndex {
	index := columnIndex{}
	for _, c := range chip.All() {
		for _, name := range columnsOf(c) {
			index[headingKey(name)] = name
			if unit := unitOf(name); unit == "v" || unit == "c" {
				index[headingKey(strings.TrimSuffix(name, unit))] = name
			}
		}
	}
	return index
}

func headingKey(heading string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= 'a' && r <= 'z', r >= '0' && r <= '9':
			return r
		case r == '℉':
			return 'f'
		}
		return -1
	}, strings.ToLower(width.Fold.String(heading)))
}

func (x columnIndex) find(heading string) string { return x[headingKey(heading)] }

// isHeader tells the header from a title above it, or from data.
func (x columnIndex) isHeader(cells []string) bool {
	known := map[string]bool{}
	for _, cell := range cells {
		if name := x.find(cell); name != "" && unitOf(name) != "v" { // vsh and vcom are values too
			known[name] = true
		}
	}
	return len(known) >= 4
}

// unitOf is the unit that a column's cells may repeat, or "" for a column of words.
func unitOf(column string) string {
	switch {
	case strings.HasPrefix(column, "level_"), slices.Contains([]string{keyChip, keyMode, keyName, keyInks, keyResidue, "table"}, column):
		return ""
	case strings.HasPrefix(column, "frames_"):
		return "frames"
	case strings.HasPrefix(column, "repeat"):
		return "runs"
	}
	if suffix := column[strings.LastIndex(column, "_")+1:]; suffix == "v" || suffix == "hz" || suffix == "c" {
		return suffix
	}
	return "count"
}

var unitSpellings = map[string][]string{
	"v":      {"v", "volt", "volts"},
	"hz":     {"hz", "fps"},
	"c":      {"c", "°c", "ºc", "˚c", "℃", "°", "degc", "øc", "¡c", "¡æ", "¡ãc"}, // the last four: DOS, Mac and GBK read as Windows-1252
	"frames": {"frame", "frames", "fr", "f"},
	"runs":   {"x", "×", "times", "runs"},
}

// blanks are what a cell may hold unseen.
const blanks = " \t\n\u00A0\u2007\u2009\u202F\u3000\u200B\u200E\u200F\u2060\uFEFF"

func isBlankRow(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, blanks) != "" })
}

// protect keeps a spreadsheet from running text as a formula, by the apostrophe
// that marks text there. The same mark keeps the spaces around a name.
func protect(text string) string {
	if text != "" && (strings.ContainsAny(text[:1], "=+-@'\r") || strings.Trim(text, blanks) != text) {
		return "'" + text
	}
	return text
}

var (
	minusSigns   = strings.NewReplacer("−", "-", "–", "-", "—", "-", "‐", "-", "‑", "-", "‒", "-")
	numberInCell = pattern(`^([+-]?) ?(\d*[.,]?\d+)(e[+-]?\d\d?)?(.*)$`)
	groupedWhole = pattern(`^[1-9]\d?\d?[.,]\d\d\d$`)
)

// cleanCell undoes what people and spreadsheets do to a cell. What it does not
// understand stays as it is, for the field's own parser to refuse. dotIsDecimal says
// that the file is not from a place where a dot groups thousands.
func cleanCell(column, cell string, dotIsDecimal bool) (string, error) {
	if text, marked := strings.CutPrefix(strings.TrimLeft(cell, blanks), "'"); marked && column == keyName {
		return text, nil
	}
	cell = strings.Trim(cell, blanks)
	if column == keyName || column == keyResidue {
		return cell, nil
	}
	if cell = strings.TrimPrefix(cell, "'"); !isASCII(cell) {
		cell = minusSigns.Replace(width.Fold.String(cell))
	}
	if text, ok := strings.CutPrefix(cell, `="`); ok { // the formula that keeps leading zeros
		cell = strings.TrimSuffix(text, `"`)
	}
	unit := unitOf(column)
	if unit == "" || strings.Trim(cell, "0123456789") == "" {
		return textfile.Brief(cell), nil
	}
	return cleanNumber(textfile.Brief(cell), unit, dotIsDecimal)
}

func cleanNumber(cell, unit string, dotIsDecimal bool) (string, error) {
	parts := numberInCell().FindStringSubmatch(strings.ToLower(cell))
	if parts == nil {
		return cell, nil
	}
	sign, digits, exponent := parts[1], parts[2], parts[3]
	switch suffix := strings.Join(strings.Fields(parts[4]), ""); {
	case suffix == "mv" && unit == "v" && exponent == "" && !groupedWhole().MatchString(digits):
		exponent = "e-3"
	case suffix != "" && !slices.Contains(unitSpellings[unit], suffix):
		return cell, nil
	}
	isCount := unit == "frames" || unit == "runs" || unit == "count"
	if isCount && exponent == "" && groupedWhole().MatchString(digits) && (!dotIsDecimal || strings.Contains(digits, ",")) {
		return "", fmt.Errorf("%q could be thousands or a decimal: write it with no separator", cell)
	}
	text := sign + strings.Replace(digits, ",", ".", 1)
	// A spreadsheet keeps 15 digits. More are the noise of its binary numbers, as in 1.1000000000000001.
	const spreadsheetDigits = 15
	if exponent != "" || len(digits) > spreadsheetDigits+1 {
		value, _ := strconv.ParseFloat(text+exponent, 64) // its syntax is matched, and its size bounded
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', spreadsheetDigits, 64), 64)
		text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	return text, nil
}
