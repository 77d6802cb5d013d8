// Package typed reads the options that a user types, alike as flags and in the editor's forms.
package typed

import (
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Field is some text, and what its user calls the place where it was typed.
type Field struct{ Name, Text string }

// DeriveOptions reads bounds, a curve and a tuning temperature. The last two may be empty.
func DeriveOptions(upTo, curve, tunedAt Field) (o lut.DeriveOptions, err error) {
	for text := range strings.FieldsSeq(strings.ReplaceAll(upTo.Text, ",", " ")) {
		bound, err := chip.ParseTemperature(text)
		if err != nil {
			return o, fmt.Errorf("%s: %w", upTo.Name, err)
		}
		o.UpTo = append(o.UpTo, bound)
	}
	if curve.Text != "" {
		if o.Curve, err = lut.ParseCurve(curve.Text); err != nil {
			return o, fmt.Errorf("%s: %w", curve.Name, err)
		}
	}
	if tunedAt.Text != "" {
		o.TunedAt = new(chip.Temperature)
		if *o.TunedAt, err = chip.ParseTemperature(tunedAt.Text); err != nil {
			return o, fmt.Errorf("%s: %w", tunedAt.Name, err)
		}
	}
	return o, nil
}
