package lut

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

func (s *stretch) drives() bool { return s.volts != [4]float64{} }

// minus returns the voltage between an output and the common electrode.
func (tr trace) minus(vcom trace) trace {
	if !slices.ContainsFunc(vcom, func(s stretch) bool { return s.drives() }) {
		return tr
	}
	for i := range vcom {
		if v := &vcom[i]; v.drives() && (i >= len(tr) || tr[i].firstFrame != v.firstFrame || tr[i].Timing() != v.Timing()) {
			return tr.unfolded().minusUnfolded(vcom.unfolded())
		}
	}
	net := make(trace, 0, len(tr))
	for i, s := range tr {
		for n := 0; n < len(s.volts) && i < len(vcom); n++ {
			s.low[n] -= vcom[i].low[n]
			s.volts[n], s.high[n] = s.low[n].Volts(), s.low[n]
		}
		net = append(net, s)
	}
	return net.placed()
}

// flat is a voltage that is held, or averaged, for a number of frames.
type flat struct {
	frames    int
	mean      float64
	low, high chip.Millivolts
	rate      chip.Millihertz
}

// unfolded plays the repeats out. Two tables that are out of step have no common
// period, so to keep the cost off the frames, a repeat of more than 64 runs is averaged.
func (tr trace) unfolded() (flats unfolded) {
	const mostRuns = 64
	for i := range tr {
		s := &tr[i]
		s.pieces(0, s.frames(), s.frames()/mostRuns, func(p piece) {
			mean, low, high, _ := s.summary(p)
			flats = append(flats, flat{p.to - p.from, mean, low, high, s.rate})
		})
	}
	return flats
}

type unfolded []flat

// minusUnfolded uses up both lists. Tables can be out of step only on chips that
// have one rate for a whole range.
func (source unfolded) minusUnfolded(vcom unfolded) trace {
	net := make(trace, 0, len(source)+len(vcom))
	for len(source) > 0 || len(vcom) > 0 {
		if len(source) == 0 {
			source = unfolded{{frames: vcom[0].frames, rate: vcom[0].rate}}
		}
		if len(vcom) == 0 {
			vcom = unfolded{{frames: source[0].frames}}
		}
		a, b := &source[0], &vcom[0]
		frames := min(a.frames, b.frames)
		s := stretch{State: NewState(1, Phase{Frames: frames}), index: None, rate: a.rate}
		s.volts[0], s.low[0], s.high[0] = a.mean-b.mean, a.low-b.high, a.high-b.low
		net = append(net, s)
		if a.frames -= frames; a.frames == 0 {
			source = source[1:]
		}
		if b.frames -= frames; b.frames == 0 {
			vcom = vcom[1:]
		}
	}
	return net.placed()
}
