package lut

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

// Candidate is one version of a range in a sweep. It is balanced if the range is, and the
// same arguments always give the same candidates.
type Candidate struct {
	Label   string // "A", "B" and so on
	Value   string // of what is varied, such as "400 ms"
	Range   Range
	Changes []string // how it differs from the range
}

// mostCandidates leaves room for a patch of each on a small panel.
const mostCandidates = 16

// sweep makes a candidate of each of count evenly spaced values. Those that come out alike count once.
func sweep[N ~int | ~int64](from, to N, count int, candidate func(N) (Candidate, error)) (candidates []Candidate, err error) {
	if count < 2 || count > mostCandidates {
		return nil, fmt.Errorf("a sweep has 2 to %d steps, not %d", mostCandidates, count)
	}
	for i, gaps := N(0), N(count-1); i <= gaps; i++ {
		next, err := candidate((from*(gaps-i) + to*i + gaps/2) / gaps)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(candidates, func(c Candidate) bool { return c.Value == next.Value }) {
			next.Label = string(rune('A' + len(candidates)))
			candidates = append(candidates, next)
		}
	}
	if len(candidates) < 2 {
		return nil, fmt.Errorf("every step comes out as %s: give ends that lie further apart", candidates[0].Value)
	}
	return candidates, nil
}

// SweepDuration tunes the range to up to count durations.
func (r *Range) SweepDuration(c *chip.Chip, from, to time.Duration, count int) ([]Candidate, error) {
	if min(from, to) <= 0 || max(from, to) > time.Hour {
		return nil, fmt.Errorf("%v to %v are no durations for a refresh: give some such as 200ms..800ms", from, to)
	}
	return sweep(from, to, count, func(wanted time.Duration) (Candidate, error) {
		tuned, err := r.Tune(c, wanted)
		if err != nil {
			return Candidate{}, err
		}
		if !tuned.Reached {
			return Candidate{}, fmt.Errorf("%s ms is out of reach with its order of levels and its balance kept: the nearest is %s ms",
				milliseconds(wanted), milliseconds(tuned.Duration))
		}
		return Candidate{Value: milliseconds(tuned.Duration) + " ms", Range: tuned.Range, Changes: tuned.Changes}, nil
	})
}

// SweepFrames gives phase 0 to 3 of a state up to count lengths, in one table and those that
// must keep in step with it, or with no name in all. Other phases make up the balance.
func (r *Range) SweepFrames(c *chip.Chip, table chip.TableName, state, phase, from, to, count int) ([]Candidate, error) {
	if table != "" && r.Table(table) == nil {
		return nil, fmt.Errorf("there is no table %q: use one of %s", table, joinNames(r.names(slices.Concat(r.loopsFor(PerTransition)...)), ", "))
	}
	return r.sweepPhase(c, r.index(table), [][2]int{{state, phase}}, from, to, count)
}

// SweepPulse is SweepFrames for the last phase that drives a table's pixels, which sets a grey.
func (r *Range) SweepPulse(c *chip.Chip, table chip.TableName, from, to, count int) ([]Candidate, error) {
	t := r.index(table)
	if t < 1 || r.lastDrive(c, t) == nil {
		return nil, fmt.Errorf("table %s drives no pixel, so it has no final pulse: vary a phase's frames", table)
	}
	return r.sweepPhase(c, t, r.lastDrive(c, t), from, to, count)
}

// sweepPhase varies the last of some phases of a table, or of None for all, and holds the others.
func (r *Range) sweepPhase(c *chip.Chip, table int, held [][2]int, from, to, count int) ([]Candidate, error) {
	if min(from, to) < 1 || max(from, to) > c.States.MaxFrames {
		return nil, fmt.Errorf("a phase of %s has 1 to %d frames: give ends within that", c, c.States.MaxFrames)
	}
	within := func(d *dial, phases [][2]int) bool {
		return slices.Contains(phases, [2]int{d.state, d.phase}) && (table == None || slices.Contains(d.tables, table))
	}
	varied, ties := held[len(held)-1:], r.ties(c)
	dials := r.dials(c, table == None || len(ties) == 1)
	turned := slices.DeleteFunc(slices.Clone(dials), func(d *dial) bool { return !within(d, varied) })
	switch name := fmt.Sprintf("phase %c of state %d", 'a'+varied[0][1], varied[0][0]); {
	case len(turned) == 0:
		return nil, fmt.Errorf("%s does not play: choose one that has frames", name)
	case slices.ContainsFunc(turned, func(d *dial) bool { return d.frames != turned[0].frames }):
		return nil, fmt.Errorf("%s has different lengths in different tables: name one table", name)
	}
	return sweep(from, to, count, func(frames int) (Candidate, error) {
		for _, d := range turned {
			d.frames = frames
		}
		edited, value := r.with(dials), words.Count(frames, "frame")
		balanced, added, err := edited.balancedAround(c, r.Balance(c).Verdict, func(d *dial) bool { return within(d, held) })
		if err != nil {
			return Candidate{}, fmt.Errorf("with %s, %w", value, err)
		}
		if added == nil {
			edited = balanced
		}
		changes := append(r.frameChanges(&edited), added...)
		return Candidate{Value: value, Range: balanced.evenLike(c, r), Changes: changes}, balanced.Validate(c)
	})
}

// balancedAround gets back a verdict with the held phases as they are: by other frame counts,
// if possible of no last drive, and failing that by a state that it adds and describes.
func (r *Range) balancedAround(c *chip.Chip, goal Verdict, held func(*dial) bool) (balanced Range, added []string, err error) {
	if !r.fallsShortOf(c, goal) {
		return *r, nil, nil
	}
	for _, spareFinal := range []bool{true, false} {
		for _, tied := range r.ties(c) {
			if balanced, ok := r.corrected(c, goal, tied, func(d *dial) bool { return held(d) || spareFinal && d.final }); ok {
				return balanced, nil, nil
			}
		}
	}
	balanced, additions, err := r.Balanced(c, goal)
	if err != nil {
		return balanced, nil, fmt.Errorf("no other frame counts were found that keep it balanced, and %w", err)
	}
	return balanced, words.Texts(additions, Addition.String), nil
}

// evenLike lets short tables rest to the end, where the source's were equally long and there
// is room: not every datasheet says which table ends a refresh.
func (r *Range) evenLike(c *chip.Chip, source *Range) Range {
	even := r.Clone()
	for t := range even.Tables {
		table := &even.Tables[t]
		if short := r.Frames(c) - r.TableFrames(c, table); short > 0 && source.TableFrames(c, &source.Tables[t]) == source.Frames(c) {
			table.States = append(r.Played(c, table), NewState(1, Phase{Ground, short}))
		}
	}
	if even.Validate(c) != nil {
		return *r
	}
	return even
}

// SweepRail gives a rail up to count of the voltages that the chip has, both ends included. With
// mirrored set, VSL follows VSH. Frame counts make up the balance.
func (r *Range) SweepRail(c *chip.Chip, key chip.Key, mirrored bool, from, to chip.Millivolts, count int) ([]Candidate, error) {
	at := slices.IndexFunc(r.Rails(c), func(rail Rail) bool { return rail.Key() == key })
	switch {
	case key == chip.KeyVCOM:
		return nil, errors.New("VCOM lies across every pixel, so the rest of the panel could not rest: try one VCOM at a time")
	case at < 0 || mirrored && key != chip.KeyVSH:
		return nil, fmt.Errorf("%s has no such rail: vary another", c)
	case r.Value(c, key).Kind() == Unset || mirrored && r.Value(c, chip.KeyVSL).Kind() == Unset:
		return nil, errors.New("it leaves that rail to the panel, with the others of its register: give them all first")
	case !r.Value(c, key).InUse():
		return nil, errors.New("no phase uses that rail: vary another")
	}
	voltages := slices.DeleteFunc(r.Rails(c)[at].Scale.Values(), func(v chip.Millivolts) bool { return mirrored && c.VSL.Nearest(-v) != -v })
	for _, end := range []chip.Millivolts{from, to} {
		if _, err := r.Rails(c)[at].Scale.Encode(end); err != nil {
			return nil, err
		} else if !slices.Contains(voltages, end) {
			return nil, fmt.Errorf("%s has no VSL of %v: the nearest is %v", c, -end, c.VSL.Nearest(-end))
		}
	}
	return sweep(slices.Index(voltages, from), slices.Index(voltages, to), count, func(i int) (_ Candidate, err error) {
		made := Candidate{Value: voltages[i].String(), Range: r.Clone()}
		edited := &made.Range
		if *edited.Rails(c)[at].Voltage = voltages[i]; mirrored {
			edited.VSL = -voltages[i]
		}
		edited.Value(c, key).Mirror()
		if goal := r.Balance(c).Verdict; edited.fallsShortOf(c, goal) {
			if made.Range, made.Changes, err = edited.Rebalanced(c, goal); err != nil {
				return made, fmt.Errorf("at %s, %w", made.Value, err)
			}
		}
		return made, made.Range.Validate(c)
	})
}
