package lut

import (
	"cmp"
	"iter"
	"math/big"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/whole"
)

// drive is the voltage of one level in one state. It differs from Voltage where
// VCOM swings between the gate rails (UC8151c: PWR, VCOM_HV; R20h, ST_CHV).
func (r *Range) drive(table chip.TableName, s *State, level Level) chip.Millivolts {
	if table == chip.TableVCOM && r.swingsHigh(s, level) {
		if level == VSL && r.VGH.Defined() {
			return -r.VGH
		}
		return r.VGH
	}
	return r.Voltage(level)
}

// swingsHigh reports whether a level of the VCOM table is a gate rail.
func (r *Range) swingsHigh(s *State, level Level) bool {
	return (level == VSH || level == VSL) && (s.VCOMHigh || r.Options[chip.OptionVCOMHV] == 1)
}

// livePhases yields the state and phase numbers of the phases that take time.
func livePhases(states []State) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for i := range states {
			s := &states[i]
			for n := 0; n < len(s.Phases) && s.Repeat > 0; n++ {
				if s.Phases[n].Frames > 0 && s.pairRuns(n/2) > 0 && !yield(i, n) {
					return
				}
			}
		}
	}
}

// levelSet holds the levels that something uses.
type levelSet uint8

func (set levelSet) has(level Level) bool { return set>>level&1 != 0 }

func (set levelSet) drives() bool { return set.has(VSH) || set.has(VSL) || set.has(VSHR) }

func levelsOf(states []State) (set levelSet) {
	for i, n := range livePhases(states) {
		set |= 1 << states[i].Phases[n].Level
	}
	return set
}

// clock is a rate that every defined rate of a range divides, so that each frame
// lasts a whole number of its ticks. It is in millihertz.
type clock int64

func (r *Range) clock() clock {
	common := int64(chip.Hertz)
	if r.Rate.Defined() {
		common = int64(r.Rate)
	}
	for t := range r.Tables {
		for i := range r.Tables[t].States {
			if own := int64(r.Tables[t].States[i].Rate); own > 0 && common%own != 0 {
				common *= own / whole.GCD(common, own)
			}
		}
	}
	return clock(common)
}

func (k clock) ticks(rate chip.Millihertz) int64 { return int64(k) / int64(rate) }

// voltSeconds converts millivolt-ticks.
func (k clock) voltSeconds(impulse *big.Int) VoltSeconds {
	if impulse.Sign() == 0 {
		return VoltSeconds{}
	}
	return VoltSeconds{new(big.Rat).SetFrac(impulse, big.NewInt(int64(k)))}
}

// impulse sums one table's own output in millivolt-ticks, which can outgrow an
// int64. It is not known if a phase that plays has an undefined rail or rate.
func (r *Range) impulse(c *chip.Chip, t *Table, k clock) (sum *big.Int, known bool) {
	sum = new(big.Int)
	var frames, ticks, term big.Int
	states := r.Played(c, t)
	for i := range states {
		s, rate, millivoltFrames := &states[i], cmp.Or(states[i].Rate, r.Rate), int64(0)
		for _, n := range livePhases(states[i : i+1]) {
			voltage := r.drive(t.Name, s, s.Phases[n].Level)
			if !voltage.Defined() || voltage != 0 && !rate.Defined() {
				return sum, false
			}
			millivoltFrames += int64(voltage) * int64(s.Phases[n].Frames) * int64(s.Repeat*s.pairRuns(n/2))
		}
		if millivoltFrames != 0 {
			sum.Add(sum, term.Mul(frames.SetInt64(millivoltFrames), ticks.SetInt64(k.ticks(rate))))
		}
	}
	return sum, true
}

func abs[N ~int | ~int32 | ~int64](n N) N { return max(n, -n) }
