package lut

import (
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// DefaultSwing is the volt-seconds taken to move a pixel from white to black at room
// temperature. It is a guess from the length of published partial updates.
const DefaultSwing = 4.0

// ColdFactor is how much slower than at room temperature the ink is taken to be within
// the range. It follows the default curve of black/white waveforms.
func (r *Range) ColdFactor() float64 {
	curve := blackWhiteCurve()
	return curve.At(r.Typical()) / curve.At(chip.RoomTemperature)
}

// Estimate is a rough guess at a pixel's lightness over time: the ink moves in
// proportion to volt-seconds until it meets an end stop. It shows direction, flashes
// and gross under-drive. It says nothing of true greys, ghosts, damage or a third
// pigment, so label it as an estimate wherever it is shown.
type Estimate struct {
	pixel  trace
	swing  float64
	starts []float64 // the ink's position before each stretch, then at the end: 0 is black, 1 white
}

// Estimate follows a pixel through the table, for ink that a positive swing of
// volt-seconds moves all the way. The pixel starts at the table's old colour or, in
// mode BWR, at the opposite of its new one.
func (t *Timeline) Estimate(swing float64) Estimate {
	return t.pixel.estimate(swing, startOf(t.Table))
}

func startOf(table chip.TableName) float64 {
	if table == chip.TableBW || table == chip.TableBB || table == chip.TableWhite {
		return 0
	}
	return 1
}

func (tr trace) estimate(swing, start float64) Estimate {
	e := Estimate{tr, swing, append(make([]float64, 0, len(tr)+1), start)}
	for i := range tr {
		e.starts = append(e.starts, tr[i].move(position{runs: tr[i].Repeat}, swing).of(e.starts[i]))
	}
	return e
}

// At is the estimated lightness at a time, from 0 for black to 1 for white.
func (e Estimate) At(at time.Duration) float64 {
	if at >= e.pixel.end() || len(e.pixel) == 0 {
		return e.End()
	}
	i, p := e.pixel.find(at)
	return smoothstep(e.pixel[i].move(p, e.swing).of(e.starts[i]))
}

// End is the estimated lightness after the update.
func (e Estimate) End() float64 { return smoothstep(e.starts[len(e.starts)-1]) }

func smoothstep(x float64) float64 { return x * x * (3 - 2*x) }

// move takes the ink from x to x+by, held within low..high. Any sequence of moves is
// again one, so a repeat costs no more than a single run.
type move struct{ by, low, high float64 }

func (m move) of(x float64) float64 { return min(max(x+m.by, m.low), m.high) }

func (m move) then(next move) move { return move{m.by + next.by, next.of(m.low), next.of(m.high)} }

func (m move) times(n int) move {
	if n == 0 {
		return move{0, 0, 1}
	}
	further := move{m.by * float64(n-1), m.low, m.high}
	return m.then(further)
}

func (s *stretch) move(p position, swing float64) move {
	perVoltFrame := -1 / (s.rate.Hertz() * swing)
	pair := func(pair int, first, second float64) move {
		return move{s.volts[2*pair] * first * perVoltFrame, 0, 1}.then(move{s.volts[2*pair+1] * second * perVoltFrame, 0, 1})
	}
	ab := pair(0, float64(s.Phases[0].Frames), float64(s.Phases[1].Frames))
	cd := pair(1, float64(s.Phases[2].Frames), float64(s.Phases[3].Frames))
	whole := ab.times(s.RepeatAB).then(cd.times(s.RepeatCD)).times(p.runs)
	if p == (position{runs: p.runs}) {
		return whole
	}
	return whole.
		then(ab.times(p.pairRuns[0])).then(pair(0, p.frames[0], p.frames[1])).
		then(cd.times(p.pairRuns[1])).then(pair(1, p.frames[2], p.frames[3]))
}

// lastDrive is the last voltage that is not zero, if there is one.
func (tr trace) lastDrive() float64 {
	for i := len(tr) - 1; i >= 0; i-- {
		for n := 3; n >= 0; n-- {
			if tr[i].volts[n] != 0 {
				return tr[i].volts[n]
			}
		}
	}
	return 0
}
