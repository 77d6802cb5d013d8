// Package curveview draws how long a waveform takes at each temperature: along a curve, and in the ranges that follow it.
package curveview

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

// plan is a derivation that has not been accepted yet.
type plan struct {
	curve   lut.Curve
	tunedAt chip.Temperature
	tuned   time.Duration
	chip    *chip.Chip
	ranges  []lut.Range // they adjoin, and are open at both ends
}

// View shows a plan, or why there is none.
type View struct {
	look.Sketch
	plan plan
	err  error
}

// New returns an empty view.
func New() *View {
	v := &View{}
	v.Extend(v, v.draw, look.Fixed(0, 200))
	return v
}

// Draw shows what was derived from a tuned range.
func (v *View) Draw(tuned *lut.Range, o lut.DeriveOptions, derived *lut.Project) {
	c := derived.Chip
	v.plan, v.err = plan{curve: o.Curve, tunedAt: *cmp.Or(o.TunedAt, new(tuned.Typical())), chip: c}, nil
	if o.Curve == nil {
		v.plan.curve = lut.DefaultCurve(c, tuned)
	}
	v.plan.tuned, _ = tuned.Duration(c) // nothing is derived from a range without one
	// Any ranges after the first with an open top were kept, not derived.
	v.plan.ranges = derived.Ranges[:1+slices.IndexFunc(derived.Ranges, func(r lut.Range) bool { return r.UpTo.Open() })]
	v.Refresh()
}

// Refuse shows why nothing can be derived.
func (v *View) Refuse(err error) {
	v.err = err
	v.Refresh()
}

func (plan plan) seconds(t chip.Temperature) float64 {
	return plan.tuned.Seconds() * plan.curve.At(t) / plan.curve.At(plan.tunedAt)
}

func (v *View) draw(p *look.Pen) {
	const past, dots = 10 * chip.Degree, 140
	p.Round(look.Box{W: p.W, H: p.H}, 4, p.Surface, p.Line)
	plan := v.plan
	if v.err != nil {
		for i, text := range look.Small.Wrap(look.Sentence(v.err.Error()), p.W-24) {
			p.Write(look.Box{X: 12, Y: p.H/2 - 16 + float32(i)*16, W: p.W - 24, H: 16}, look.Small.Centred(), p.Muted, text)
		}
	}
	if v.err != nil || len(plan.ranges) == 0 {
		return
	}
	coldest, warmest := min(plan.ranges[0].UpTo, plan.tunedAt)-past, max(plan.ranges[len(plan.ranges)-1].Above, plan.tunedAt)+past
	along := func(dot int) chip.Temperature {
		return coldest + chip.Temperature(math.Round(float64(warmest-coldest)*float64(dot)/dots))
	}
	var longest float64
	for dot := range dots + 1 {
		longest = max(longest, plan.seconds(along(dot)))
	}
	for i := range plan.ranges {
		length, _ := plan.ranges[i].Duration(plan.chip)
		longest = max(longest, length.Seconds())
	}
	area := look.Box{X: 12, Y: 26, W: p.W - 24, H: p.H - 48}
	x := func(t chip.Temperature) float32 {
		return area.X + area.W*float32(min(max(t, coldest), warmest)-coldest)/float32(warmest-coldest)
	}
	y := func(seconds float64) float32 { return area.Y + area.H*float32(1-seconds/longest) }
	for i := range plan.ranges {
		r := &plan.ranges[i]
		length, _ := r.Duration(plan.chip)
		bar := look.Box{X: x(r.Above), Y: y(length.Seconds()), W: x(r.UpTo) - x(r.Above) - 1}
		bar.H = area.Y + area.H - bar.Y
		p.Fill(bar, look.Mix(p.Surface, p.Accent, 0.22))
		p.WriteFirst(look.Box{X: bar.X, Y: area.Y + area.H - 16, W: bar.W, H: 16}, look.Small.Centred(), p.Text, look.Length(plan.chip, r))
		if !r.UpTo.Open() {
			p.WriteFirst(look.Box{X: x(r.UpTo) - bar.W/2, Y: area.Y + area.H + 3, W: bar.W, H: 16}, look.Small.Centred(), p.Muted, r.UpTo.String(), r.UpTo.Number())
		}
	}
	dot := func(t chip.Temperature, radius float32) look.Box {
		return look.Box{X: x(t), Y: y(plan.seconds(t))}.Inset(-radius, -radius)
	}
	for n := range dots + 1 {
		p.Round(dot(along(n), 1), 1, p.Accent, nil)
	}
	p.Round(dot(plan.tunedAt, 4), 4, p.Text, nil)
	p.Write(look.Box{X: area.X, Y: 5, W: area.W, H: 16}, look.Small.Right(), p.Muted,
		fmt.Sprintf("The curve, through %s at %v, and the ranges that follow it", look.Duration(plan.tuned), plan.tunedAt))
}
