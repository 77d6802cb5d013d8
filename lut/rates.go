package lut

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// Rates is the scale of the range's frame rate, which on some chips depends on its Gates.
func (r *Range) Rates(c *chip.Chip) chip.Scale[chip.Millihertz] { return c.RatesFor(r.Gates) }

// UsualRates lists rates to choose from, in rising order: all that the chip has, or of a
// line-timed chip's hundreds those nearest to the steps of 5 Hz that its datasheet gives.
func (r *Range) UsualRates(c *chip.Chip) (rates []chip.Millihertz) {
	all := r.Rates(c).Values()
	if !c.LineTimed() || len(all) == 0 {
		return all
	}
	for nominal := 15 * chip.Hertz; nominal <= 200*chip.Hertz; nominal += 5 * chip.Hertz {
		at, _ := slices.BinarySearch(all, nominal)
		if at == len(all) || at > 0 && nominal-all[at-1] < all[at]-nominal {
			at--
		}
		rates = append(rates, all[at])
	}
	return slices.Compact(rates)
}

// SetGates gives a line-timed chip's range the gate count of its panel. The chip is sent
// the same rate code as before, so the rate follows.
func (r *Range) SetGates(c *chip.Chip, gates int) {
	rate := r.Value(c, chip.KeyRate)
	kind, code := rate.Kind(), rate.Code()
	if r.Gates = gates; kind == Unset {
		rate.Leave()
	} else {
		rate.SetCode(code)
	}
}

// errUndefined says why the range has no exact time or balance.
func (r *Range) errUndefined(c *chip.Chip) error {
	if c.LineTimed() && r.Gates == 0 {
		return errNoGates(c)
	}
	return errors.New("it uses an undefined rate or rail, so its time and balance are unknown: set them first")
}

func errNoGates(c *chip.Chip) error {
	return fmt.Errorf("the frame rate of %s follows from the panel's gate count, which is not known: name the panel, or give gates", c)
}
