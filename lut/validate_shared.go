package lut

// sharedRates is for tables that have their own frame counts, but one rate for each state.
func (v *validator) sharedRates(at Place, r *Range) {
	longest := r.longest()
	for _, t := range r.Tables {
		for i, s := range t.States {
			if r.RateOf(s) != r.RateOf(longest.States[i]) {
				v.Addf(at.InTable(t.Name).InState(i).InField("state_hz"), "differs from table %s: %s has one rate for this state of all tables, so change it in each", longest.Name, v.chip)
			}
		}
	}
}

// sharedTiming holds each table against the timing that most tables have, so that
// one edited cell is one fault, at that cell.
func (v *validator) sharedTiming(at Place, r *Range) {
	count := commonest(r.Tables, func(t Table) int { return len(t.States) })
	for _, t := range r.Tables {
		if len(t.States) != count {
			v.Addf(at.InTable(t.Name), "%d states, but the other tables have %d: %s has one timing for all tables", len(t.States), count, v.chip)
			return
		}
	}
	for i := range count {
		usual := commonest(r.Tables, func(t Table) State { return t.States[i].Timing() })
		for _, t := range r.Tables {
			if timing := t.States[i].Timing(); timing != usual {
				v.Addf(at.InTable(t.Name).InState(i).InField(differingField(timing, usual)),
					"differs from the other tables: %s has one timing for all tables, so change it in each", v.chip)
			}
		}
	}
}

func commonest[V comparable](tables []Table, of func(Table) V) V {
	var best V
	most := 0
	for _, candidate := range tables {
		value, votes := of(candidate), 0
		for _, t := range tables {
			if of(t) == value {
				votes++
			}
		}
		if votes > len(tables)/2 {
			return value
		}
		if votes > most {
			best, most = value, votes
		}
	}
	return best
}

func differingField(a, b State) string {
	for n := range a.Phases {
		if a.Phases[n] != b.Phases[n] {
			return PhaseField("frames", n)
		}
	}
	switch {
	case a.Repeat != b.Repeat:
		return "repeat"
	case a.RepeatAB != b.RepeatAB:
		return "repeat_ab"
	case a.RepeatCD != b.RepeatCD:
		return "repeat_cd"
	}
	return "state_hz"
}
