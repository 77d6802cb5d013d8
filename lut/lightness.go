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

// Swing is the volt-seconds taken to move a pixel all the way within the range.
func (r *Range) Swing() float64 { return DefaultSwing * r.ColdFactor() }

// Estimate is a rough guess at a pixel's lightness over time. Particles move in proportion
// to volt-seconds until they meet an end stop, and show along an S-shaped curve. Some are
// quicker than the rest, which is why a short pulse makes a grey. It shows direction,
// flashes, gross under-drive and the order of greys. It says nothing of their true values,
// of ghosts, damage or a third pigment, so label it as an estimate wherever it is shown.
type Estimate struct {
	pixel  trace
	swing  float64
	starts []ink // before each stretch, then at the end
}

// particles are the slow and the quick ones. The figures are fitted to keep the greys of
// two public four-grey waveforms apart.
var particles = [...]struct{ share, speed float64 }{{0.6, 1}, {0.4, 4}}

// ink is the position of each kind of particle: 0 is black, 1 white.
type ink [len(particles)]float64

func (x ink) lightness() (sum float64) {
	for i, kind := range particles {
		sum += kind.share * smoothstep(x[i])
	}
	return sum
}

// Estimate follows a pixel through the table, for ink that a positive swing of
// volt-seconds moves all the way. The pixel starts at the table's old colour or, in
// mode BWR, at the opposite of its new one.
func (t *Timeline) Estimate(swing float64) Estimate { return t.EstimateFrom(startOf(t.Table), swing) }

// EstimateFrom is Estimate for a pixel that starts black (0) or white (1).
func (t *Timeline) EstimateFrom(start, swing float64) Estimate { return t.pixel.estimate(swing, start) }

// Estimate is the estimate that plots, previews and reports show of a pixel table. The
// swing is the range's own, unless the user gives another. A grey is painted on white.
func (r *Range) Estimate(c *chip.Chip, t *Table, inks Inks, swing float64) Estimate {
	start := startOf(t.Name)
	if inks == FourGreys {
		start = 1
	} else if inks == BlackWhite && t.Name == chip.TableRed2 {
		start = 0
	}
	return r.pixelTrace(c, t).estimate(swing, start)
}

func (r *Range) pixelTrace(c *chip.Chip, t *Table) trace {
	output, _ := r.trace(c, t, nil)
	vcom, _ := r.trace(c, &r.Tables[0], nil)
	return output.minus(vcom)
}

func startOf(table chip.TableName) float64 {
	if table == chip.TableBW || table == chip.TableBB || table == chip.TableWhite {
		return 0
	}
	return 1
}

func (tr trace) estimate(swing, start float64) Estimate {
	e := Estimate{tr, swing, append(make([]ink, 0, len(tr)+1), ink{start, start})}
	for i := range tr {
		e.starts = append(e.starts, e.within(i, position{runs: tr[i].Repeat}))
	}
	return e
}

func (e Estimate) within(stretch int, p position) (x ink) {
	for i, kind := range particles {
		x[i] = e.pixel[stretch].move(p, e.swing/kind.speed).of(e.starts[stretch][i])
	}
	return x
}

// At is the estimated lightness at a time, from 0 for black to 1 for white.
func (e Estimate) At(at time.Duration) float64 {
	if at >= e.pixel.end() || len(e.pixel) == 0 {
		return e.End()
	}
	return e.within(e.pixel.find(at)).lightness()
}

// End is the estimated lightness after the update.
func (e Estimate) End() float64 { return e.starts[len(e.starts)-1].lightness() }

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

// drive sums the volt-seconds of one sign, towards black for 1 and white for -1.
func (tr trace) drive(sign float64) (sum float64) {
	for i := range tr {
		for n, volts := range tr[i].volts {
			sum += max(sign*volts, 0) * float64(tr[i].Phases[n].Frames*tr[i].Runs(n)) / tr[i].rate.Hertz()
		}
	}
	return sum
}
