package lut

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/lutstudio/lutstudio/chip"
)

// DeriveOptions say which ranges Derive makes, and from what.
type DeriveOptions struct {
	From    int                // the tuned range
	TunedAt *chip.Temperature  // nil is that range's Typical temperature
	UpTo    []chip.Temperature // rising bounds; one more range serves all above the last
	Curve   Curve              // nil is DefaultCurve
}

// Derive returns a copy of the project with adjoining ranges, open at both ends, that
// are the tuned one made longer or shorter along a curve. The range that holds the
// tuning temperature is the tuned one as it is. Whatever was balanced stays so exactly.
// On chips with a mode per range, ranges of the other mode and those above 60 °C are
// kept. The notes say what the user should know of the result.
func (p *Project) Derive(o DeriveOptions) (derived *Project, notes []string, err error) {
	if o.From < 0 || o.From >= len(p.Ranges) {
		return nil, nil, fmt.Errorf("there is no range %d: use 0 to %d", o.From, len(p.Ranges)-1)
	}
	c, tuned := p.Chip, &p.Ranges[o.From]
	if o.Curve == nil {
		o.Curve = DefaultCurve(c, tuned)
	}
	tunedAt := *cmp.Or(o.TunedAt, new(tuned.Typical()))
	bounds, err := adjoiningBounds(o.UpTo, c.OTP.TemperatureStep)
	if err = cmp.Or(err, o.Curve.check(), checkTuned(c, tuned, o.From)); err != nil {
		return nil, nil, err
	}

	derived = p.Clone()
	derived.Ranges = nil
	if len(bounds) > p.MaxRanges() {
		return nil, nil, fmt.Errorf("%d bounds make %d ranges, but %s has room for %d here: give fewer", len(bounds)-1, len(bounds), c, p.MaxRanges())
	}
	for i, span := range bounds {
		r := tuned.Clone()
		if r.Above, r.UpTo, r.Backup = span.Above, span.UpTo, 0; !r.Holds(tunedAt) {
			factor := o.Curve.At(r.Typical()) / o.Curve.At(tunedAt)
			var got float64
			if r, got = r.stretched(c, factor); math.Abs(got/factor-1) > 0.1 {
				notes = append(notes, fmt.Sprintf("range %d is %s times as long as the tuned one, not %s: no closer length was found that %s holds and that keeps the balance",
					i, rounded(got), rounded(factor), c))
			}
		}
		derived.Ranges = append(derived.Ranges, r)
	}
	for i := range p.Ranges {
		r := &p.Ranges[i]
		if c.OTP.Selection == chip.LastMatch && i != o.From && (r.Mode != tuned.Mode || r.Above > max(falseTemperatures, bounds[len(bounds)-1].Above)) {
			notes = append(notes, fmt.Sprintf("range %d (mode %s, %s) is kept, as range %d", i, r.Mode, r.Bounds(), len(derived.Ranges)))
			derived.Ranges = append(derived.Ranges, r.Clone())
		}
	}
	if b := tuned.Balance(c); b.Verdict == Drifting {
		notes = append(notes, fmt.Sprintf("the tuned range is %v, so the others drift too: balance it first", b))
	}
	if err := derived.Validate(); err != nil {
		return nil, nil, err
	}
	return derived, notes, nil
}

func checkTuned(c *chip.Chip, r *Range, index int) error {
	switch duration, known := r.Duration(c); {
	case !known || r.Balance(c).Verdict == BalanceUnknown:
		return Fault{InRange(index), r.errUndefined(c).Error()}
	case duration == 0:
		return Fault{InRange(index), "it takes no time, so there is nothing to derive from: choose a tuned range"}
	}
	return nil
}

func adjoiningBounds(upTo []chip.Temperature, step chip.Temperature) (bounds []Interval, err error) {
	// The datasheets write an open top as 127 °C.
	if last := len(upTo) - 1; last >= 0 && (upTo[last] == chip.Warmest || upTo[last] == chip.OpenTop) {
		upTo = upTo[:last]
	}
	if len(upTo) == 0 {
		return nil, errors.New("no temperature bounds are given: list them, such as 0,10,20,30,40")
	}
	above := chip.OpenBottom
	for _, bound := range upTo {
		switch {
		case bound <= chip.Coldest || bound >= chip.Warmest:
			return nil, fmt.Errorf("the bound %v is beyond the sensor: use -127 to 126 °C", bound)
		case bound%step != 0:
			return nil, offStep(bound, step)
		case bound <= above:
			return nil, fmt.Errorf("the bound %v follows %v: put the bounds in rising order", bound, above)
		}
		bounds, above = append(bounds, Interval{above, bound}), bound
	}
	return append(bounds, Interval{above, chip.OpenTop}), nil
}
