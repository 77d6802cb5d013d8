package lut

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// packed returns the range with the same output in every frame, in states that c
// holds. The range may have more states, frames and repeats than that, and tables that
// are out of step; all of its states count as played. It is not ok if no way was found.
func (r *Range) packed(c *chip.Chip) (packed Range, ok bool) {
	packed = r.Clone()
	size := 1
	if c.States.SharedTiming {
		size = len(r.Tables)
	}
	for tables := range slices.Chunk(packed.Tables, size) {
		shape, _ := c.Table(r.Mode, tables[0].Name)
		if !(packer{c.States, shape.Plays}).repack(tables) {
			return packed, false
		}
	}
	return packed, true
}

// packer arranges the states of tables that share their timing.
type packer struct {
	chip.StateLimits
	room int
}

// row is one state in each of those tables.
type row []State

// repack keeps the states that fit as they are, if that leaves room for the rest.
func (p packer) repack(tables []Table) bool {
	for t := range tables {
		tables[t].States = tidy(tables[t].States)
	}
	rows, ok := p.stateByState(tables)
	if !ok {
		if rows, ok = p.pack(tables, 0); !ok {
			return false
		}
	}
	for t := range tables {
		tables[t].States = nil
		for _, row := range rows {
			tables[t].States = append(tables[t].States, row[t])
		}
	}
	return true
}

// tidy drops what takes no time, which not every chip can skip.
func tidy(states []State) (live []State) {
	for _, s := range states {
		if s.Frames() == 0 {
			continue
		}
		if s.RepeatAB == 0 || s.pairFrames(0) == 0 {
			s.Phases[0], s.Phases[1], s.RepeatAB = Phase{}, Phase{}, 1
		}
		if s.RepeatCD == 0 || s.pairFrames(1) == 0 {
			s.Phases[2], s.Phases[3], s.RepeatCD = Phase{}, Phase{}, 1
		}
		live = append(live, s)
	}
	return live
}

func (p packer) stateByState(tables []Table) (rows []row, ok bool) {
	longest := slices.MaxFunc(tables, func(a, b Table) int { return len(a.States) - len(b.States) })
	for i, lead := range longest.States {
		states, alone := make(row, len(tables)), make([]Table, len(tables))
		for t := range tables {
			if states[t] = lead.Timing(); i < len(tables[t].States) {
				states[t] = tables[t].States[i]
			}
			if states[t].Timing() != lead.Timing() {
				return nil, false
			}
			alone[t].States = states[t : t+1]
		}
		more := []row{states}
		if !p.holds(states[0], len(rows)) {
			if more, ok = p.pack(alone, len(rows)); !ok {
				return nil, false
			}
		}
		rows = append(rows, more...)
	}
	return rows, len(rows) <= p.room
}

func (p packer) holds(s State, index int) bool {
	return !slices.ContainsFunc(s.Phases[:], func(phase Phase) bool { return phase.Frames > p.MaxFrames }) &&
		(!p.TwoPhases || s.Phases[2] == Phase{} && s.Phases[3] == Phase{}) &&
		p.Repeat.Contains(s.Repeat) && p.PairRepeat.Contains(s.RepeatAB) && p.PairRepeat.Contains(s.RepeatCD) &&
		(s.XON == NoPairs || index < p.XONStates && (p.XONPairs || s.XON == BothPairs))
}

// pack finds few states for the tables' output, the first of them at the given index.
// Joining equal neighbours saves phases but can hide a repeat, and so can either way
// of cutting a long hold, so it tries each.
func (p packer) pack(tables []Table, index int) (best []row, ok bool) {
	holds, ok := holdsOf(tables)
	if !ok {
		return nil, false
	}
	var variants [][]hold
	for _, holds := range [][]hold{holds, joined(holds)} {
		for _, evenly := range []bool{false, true} {
			phases, fits := cut(holds, p.MaxFrames, evenly)
			if fits && !slices.ContainsFunc(variants, func(v []hold) bool { return slices.Equal(v, phases) }) {
				variants = append(variants, phases)
			}
		}
	}
	ok = false
	for _, phases := range variants {
		if rows, found := p.fewestStates(phases, len(tables), index); found && (!ok || len(rows) < len(best)) {
			best, ok = rows, true
		}
	}
	return best, ok
}

// pattern is a state over a list of phases: two pairs, each of up to two phases and
// its runs, and the runs of the whole.
type pattern struct {
	before        *pattern
	start, repeat int
	pairs         [2]struct{ phases, runs int }
}

func (s *pattern) length() int {
	return s.pairs[0].phases*s.pairs[0].runs + s.pairs[1].phases*s.pairs[1].runs
}

func (s *pattern) end() int { return s.start + s.repeat*s.length() }

// fewestStates searches breadth first, one state a step.
func (p packer) fewestStates(phases []hold, tables, index int) (rows []row, found bool) {
	reached, seen := []*pattern{{}}, map[int]bool{}
	for ; ; index++ {
		var next []*pattern
		for _, last := range reached {
			if last.end() == len(phases) {
				for s := last; s.before != nil; s = s.before {
					rows = append(rows, s.row(phases, tables))
				}
				slices.Reverse(rows)
				return rows, true
			}
			for _, s := range p.patterns(phases, last, index) {
				if !seen[s.end()] {
					seen[s.end()], next = true, append(next, s)
				}
			}
		}
		// Those far behind seldom catch up, and long repeats would make thousands of them.
		const mostKept = 24
		slices.SortStableFunc(next, func(a, b *pattern) int { return b.end() - a.end() })
		if reached = next[:min(len(next), mostKept)]; index >= p.room || next == nil {
			return nil, false
		}
	}
}

// patterns lists the states that could follow another, the plainest first.
func (p packer) patterns(phases []hold, before *pattern, index int) (patterns []*pattern) {
	start := before.end()
	pairs := func(at int) (choices []struct{ phases, runs int }) {
		for size := min(2, len(phases)-at); size > 0; size-- {
			if size == 2 && phases[at].flags != phases[at+1].flags {
				continue
			}
			for _, runs := range slices.Compact([]int{1, recurrences(phases[at:], size, p.PairRepeat.Max)}) {
				choices = append(choices, struct{ phases, runs int }{size, runs})
			}
		}
		return choices
	}
	for _, ab := range pairs(start) {
		for _, cd := range append(pairs(start+ab.phases*ab.runs), struct{ phases, runs int }{0, 1}) {
			if p.TwoPhases && cd.phases > 0 {
				continue
			}
			s := pattern{before: before, start: start, repeat: 1}
			s.pairs[0], s.pairs[1] = ab, cd
			first, last := phases[start].flags, phases[start+s.length()-1].flags
			if first.rate != last.rate || first.vcomHigh != last.vcomHigh || first.xon != last.xon && !p.XONPairs ||
				(first.xon || last.xon) && index >= p.XONStates {
				continue
			}
			repeated := s
			repeated.repeat = recurrences(phases[start:], s.length(), p.Repeat.Max)
			patterns = append(patterns, &s, &repeated)
		}
	}
	return patterns
}

// recurrences counts how often the first size phases come in a row, up to most.
func recurrences(phases []hold, size, most int) int {
	runs := 1
	for runs < most && (runs+1)*size <= len(phases) && slices.Equal(phases[:size], phases[runs*size:][:size]) {
		runs++
	}
	return runs
}

func (s *pattern) row(phases []hold, tables int) row {
	states, first := make(row, tables), phases[s.start]
	for t := range states {
		states[t] = State{Repeat: s.repeat, RepeatAB: s.pairs[0].runs, RepeatCD: s.pairs[1].runs, Rate: first.rate}
	}
	at := s.start
	for i, pair := range s.pairs {
		for n, phase := range phases[at:][:pair.phases] {
			for t := range states {
				states[t].Phases[2*i+n] = Phase{phase.levels[t], phase.frames}
			}
		}
		// An unused second pair goes with the first.
		if phases[at+min(pair.phases, 1)-1].xon {
			states[0].XON |= PairAB << i
		}
		at += pair.phases * pair.runs
	}
	states[0].VCOMHigh = first.vcomHigh
	return states
}
