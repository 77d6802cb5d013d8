package document

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/lutstudio/lutstudio/lut"
)

// ColumnSpan gives the selected columns as slice bounds, of a table that has count.
// A run of states has all of them; one state alone has the cell under the cursor.
func (s Selection) ColumnSpan(count int) (from, to int) {
	switch {
	case s.Block:
		return min(s.Column, s.AnchorColumn), max(s.Column, s.AnchorColumn) + 1
	case s.State != s.Anchor:
		return 0, count
	}
	return s.Column, s.Column + 1
}

// ClearCells gives the selected cells what a blank state has: ground, no frames, one run.
func (d *Document) ClearCells() error {
	columns := Columns(d.Chip(), d.Table().Name)
	left, right := d.Selection().ColumnSpan(len(columns))
	return d.edit("clear cells", func(dr *draft) error {
		from, to := dr.selection.Span()
		for state := from; state < to; state++ {
			for _, column := range columns[left:right] {
				if err := dr.setCell(state, column, column.Get(lut.NewState(1))); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

const number = `\s*(0x[[:xdigit:]]+|\d+(?:\.\d+)?)\s*`

var (
	sumSyntax  = regexp.MustCompile(`^` + number + `(?:[-+*/]` + number + `)*$`)
	termSyntax = regexp.MustCompile(`([-+*/]?)` + number)
)

// Reckon works out a typed count such as 0x20 or 62*2, exactly. Other text is left for
// ParseCount. It is not for pasted cells, where 1/2 may be a date.
func Reckon(text string) (string, error) {
	sum := strings.ToLower(strings.TrimPrefix(text, "="))
	if !sumSyntax.MatchString(sum) || !strings.ContainsAny(sum, "x+-*/") {
		return text, nil
	}
	total, product := new(big.Rat), new(big.Rat)
	for _, term := range termSyntax.FindAllStringSubmatch(sum, -1) {
		value, valid := new(big.Rat).SetString(term[2])
		switch operator := term[1]; {
		case !valid, operator == "/" && value.Sign() == 0:
			return "", fmt.Errorf("%s has no value", text)
		case operator == "*":
			product.Mul(product, value)
		case operator == "/":
			product.Quo(product, value)
		default:
			total.Add(total, product)
			if product.Set(value); operator == "-" {
				product.Neg(product)
			}
		}
	}
	if total.Add(total, product); !total.IsInt() || total.Sign() < 0 {
		value, _ := total.Float64()
		return "", fmt.Errorf("%s is %.6g, but a count is a whole number from 0 up", text, value)
	}
	return total.RatString(), nil
}
