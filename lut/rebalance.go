package lut

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

// Addition is the drive that Balanced puts before one table.
type Addition struct {
	Table   chip.TableName
	Phases  []Phase
	Rate    chip.Millihertz
	Cancels VoltSeconds
}

func (a Addition) String() string {
	parts := make([]string, len(a.Phases))
	for i, phase := range a.Phases {
		parts[i] = fmt.Sprintf("%s of %v", words.Count(phase.Frames, "frame"), phase.Level)
	}
	return fmt.Sprintf("table %s starts with %s at %v, which cancels %v", a.Table, strings.Join(parts, " and "), a.Rate, a.Cancels)
}

// Balanced returns a copy of the range that reaches the goal, PerRoundTrip or
// PerTransition, or the reason why it cannot. It adds the fewest frames that cancel
// the drift, and adds them before the waveform, so that every transition ends as it
// did. The other tables rest meanwhile, and so stay in step. A range that needs
// nothing comes back as it is, with no additions.
func (r *Range) Balanced(c *chip.Chip, goal Verdict) (Range, []Addition, error) {
	if goal != PerRoundTrip && goal != PerTransition {
		return Range{}, nil, fmt.Errorf("%q is no goal: use %s or %s", goal, PerRoundTrip, PerTransition)
	}
	k := r.clock()
	nets := r.nets(c, k)
	if slices.Contains(nets[1:], nil) || !r.Rate.Defined() {
		return Range{}, nil, r.errUndefined(c)
	}
	debts := r.debts(c, nets, k, goal)
	if len(debts) == 0 {
		return r.Clone(), nil, nil
	}
	if option := r.numberingOption(); option != "" {
		return Range{}, nil, fmt.Errorf("%s picks states by their number, so none can be put before them: set it to 0 first", option)
	}
	rates := []chip.Millihertz{r.Rate}
	for _, s := range r.longest().States {
		if s.Rate.Defined() {
			rates = append(rates, s.Rate)
		}
	}
	var firstErr error
	for _, rate := range rates {
		additions, err := r.additions(c, debts, k, rate)
		if err == nil {
			balanced, err := r.after(c, additions)
			return balanced, additions, err
		}
		if firstErr == nil {
			firstErr = err
		}
	}
	return Range{}, nil, firstErr
}

// debt is the millivolt-ticks that one table must cancel.
type debt struct {
	table      int
	net        *big.Int
	colourRail bool // it ran up on that rail too, so that rail may help to pay it
}

// loopsFor lists what must net zero for a goal.
func (r *Range) loopsFor(goal Verdict) (loops []loop) {
	if goal != PerTransition {
		return r.loops()
	}
	for t := 1; t < len(r.Tables); t++ {
		loops = append(loops, loop{t})
	}
	return loops
}

func (r *Range) debts(c *chip.Chip, nets []*big.Int, k clock, goal Verdict) (debts []debt) {
	for _, l := range r.loopsFor(goal) {
		sum := l.sum(nets)
		if r.settles(c, l, sum, k) {
			continue
		}
		// A round trip is paid for where it does not show: by driving a pixel towards
		// the colour that it already has.
		payer := l[0]
		if sum.Sign() > 0 {
			payer = l[len(l)-1]
		}
		colourRail := slices.ContainsFunc(l, func(t int) bool { return levelsOf(r.Played(c, &r.Tables[t])).has(VSHR) })
		debts = append(debts, debt{payer, sum, colourRail})
	}
	return debts
}

func (r *Range) additions(c *chip.Chip, debts []debt, k clock, rate chip.Millihertz) (additions []Addition, err error) {
	for _, d := range debts {
		t, a := &r.Tables[d.table], Addition{Table: r.Tables[d.table].Name, Rate: rate, Cancels: k.voltSeconds(d.net)}
		owed, fraction := new(big.Int).QuoRem(d.net, big.NewInt(-k.ticks(rate)), new(big.Int))
		const mostOwed = 1 << 34 // millivolt-frames: hours of drive
		if owed.CmpAbs(big.NewInt(mostOwed)) > 0 {
			return nil, fmt.Errorf("table %s nets %v, which is far more than an addition can cancel: correct its repeats", a.Table, a.Cancels)
		}
		if allowance := r.allowance(c, t, k) / k.ticks(rate); allowance > 0 {
			a.Phases = r.nearestDrive(owed.Int64(), allowance)
		}
		if a.Phases == nil && fraction.Sign() == 0 {
			a.Phases = r.exactDrive(owed.Int64(), d.colourRail)
		}
		if a.Phases == nil {
			return nil, fmt.Errorf("table %s needs to cancel %v, which no whole frames of %v and %v at %v add up to: change a rail or a rate, or correct the frame counts",
				a.Table, a.Cancels, r.VSH, r.VSL, rate)
		}
		// Ending towards the colour that the pixel starts with leaves no trace at the end.
		if startOf(a.Table) == 0 {
			slices.Reverse(a.Phases)
		}
		additions = append(additions, a)
	}
	return additions, nil
}

// nearestDrive returns frames of one main rail that miss the millivolt-frames owed by
// less than the allowance, or nil if there are none.
func (r *Range) nearestDrive(owed, allowance int64) []Phase {
	level := VSH
	if owed < 0 {
		level = VSL
	}
	rail := int64(r.Voltage(level))
	if frames := (owed + rail/2) / rail; abs(owed-frames*rail)+1 < allowance {
		return []Phase{{level, int(frames)}}
	}
	return nil
}

// exactDrive returns the fewest frames that make up the millivolt-frames owed, those
// towards black first, or nil if there are none.
func (r *Range) exactDrive(owed int64, colourRail bool) (phases []Phase) {
	if !r.VSH.Defined() || !r.VSL.Defined() {
		return nil
	}
	// Rails are multiples of 100 mV up to 18 V, so remainders recur within this many frames.
	const period = 180
	high, low, fewest := int64(r.VSH), -int64(r.VSL), int64(-1)
	for colour := int64(0); colour == 0 || colourRail && colour < period; colour++ {
		left := owed
		if colour > 0 {
			left -= colour * int64(r.VSHR)
		}
		first := max(left, 0) / high
		for dark := first; dark <= first+period; dark++ {
			if over := dark*high - left; over >= 0 && over%low == 0 {
				if total := colour + dark + over/low; fewest < 0 || total < fewest {
					fewest, phases = total, []Phase{{VSHR, int(colour)}, {VSH, int(dark)}, {VSL, int(over / low)}}
				}
				break
			}
		}
	}
	if phases != nil && r.VSHR < 0 {
		phases = append(phases[1:], phases[0])
	}
	return slices.DeleteFunc(phases, func(p Phase) bool { return p.Frames == 0 })
}

// after returns the range with the additions before it.
func (r *Range) after(c *chip.Chip, additions []Addition) (Range, error) {
	longest := 0
	for _, a := range additions {
		longest = max(longest, NewState(1, a.Phases...).Frames())
	}
	prefix := r.Clone()
	for t := range prefix.Tables {
		table := &prefix.Tables[t]
		var phases []Phase
		if i := slices.IndexFunc(additions, func(a Addition) bool { return a.Table == table.Name }); i >= 0 {
			phases = additions[i].Phases
		} else if r.TableFrames(c, &r.Tables[t]) == 0 && !c.States.SharedTiming {
			table.States = nil
			continue
		}
		s := NewState(1, append(slices.Clone(phases), Phase{Ground, longest - NewState(1, phases...).Frames()})...)
		if additions[0].Rate != r.Rate {
			s.Rate = additions[0].Rate
		}
		table.States = []State{s}
	}

	// The user's own states stay as they are, unless only repacking makes room.
	prefix, ok := prefix.packed(c)
	if ok {
		whole, played := r.Clone(), r.Clone()
		for t := range r.Tables {
			whole.Tables[t].States = slices.Concat(prefix.Tables[t].States, r.Tables[t].States)
			played.Tables[t].States = slices.Concat(prefix.Tables[t].States, r.Played(c, &r.Tables[t]))
		}
		if whole.Validate(c) == nil && whole.playsAsMuchAs(c, &played) {
			return whole, nil
		}
		if repacked, ok := played.packed(c); ok && repacked.Validate(c) == nil && repacked.playsAsMuchAs(c, &played) {
			return repacked, nil
		}
	}
	fullest := slices.MaxFunc(r.Tables, func(a, b Table) int { return len(r.Played(c, &a)) - len(r.Played(c, &b)) })
	shape, _ := c.Table(r.Mode, fullest.Name)
	return Range{}, fmt.Errorf("cancelling the drift takes %s before the waveform, and they do not fit: table %s uses %d of the %d states that %s plays; merge or remove a state",
		words.Count(longest, "frame"), fullest.Name, len(r.Played(c, &fullest)), shape.Plays, c)
}

// playsAsMuchAs reports whether the chip runs as many frames of each table as the other range lists.
func (r *Range) playsAsMuchAs(c *chip.Chip, other *Range) bool {
	for t := range r.Tables {
		if r.TableFrames(c, &r.Tables[t]) != framesOf(other.Tables[t].States) {
			return false
		}
	}
	return true
}
