package lut

import (
	"maps"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// waveform moves one range, but for its bounds.
func (m *mover) waveform(at Place, source *Range) (Range, error) {
	if m.from.ID == m.to.ID {
		return source.Clone(), nil
	}
	r := m.tables(at, source)
	m.options(at, source, &r)
	m.flags(at, &r)
	m.knownRates(at, &r)
	goals := r.goals(unlimited(m.to))
	if !m.rails(at, source, &r) {
		// With the same rails, exact times keep the balance by themselves.
		if exact, ok := m.exactTiming(&r); ok {
			return exact, nil
		}
	}
	moved, err := m.nearestTiming(at, &r, goals)
	if err != nil {
		return Range{}, err
	}
	if was, now := source.Balance(m.from), moved.Balance(m.to); was.String() != now.String() {
		m.deviatef(at, "it was %v, and is now %v", was, now)
	}
	return moved, nil
}

// unlimited is c as if it played every state, for ranges that are yet to be packed.
func unlimited(c *chip.Chip) *chip.Chip {
	roomy := *c
	roomy.States.Empty, roomy.Tables = chip.EmptySkips, maps.Clone(c.Tables)
	for mode, shapes := range c.Tables {
		roomy.Tables[mode] = slices.Clone(shapes)
		for i := range shapes {
			roomy.Tables[mode][i].Plays = mostHolds
		}
	}
	return &roomy
}

// tables returns the states that play, in the target's tables.
func (m *mover) tables(at Place, source *Range) Range {
	r := NewRange(m.to, source.Mode)
	r.Name, r.Rate = source.Name, source.Rate
	r.VGH, r.VSH, r.VSL, r.VSHR, r.VCOM = source.VGH, source.VSH, source.VSL, source.VSHR, source.VCOM
	played := func(name chip.TableName) []State { return slices.Clone(source.Played(m.from, source.Table(name))) }
	for t := range r.Tables {
		name := r.Tables[t].Name
		if source.Table(name) == nil {
			name = chip.TableRed // other chips take both RAM bits set as red
		}
		if r.Tables[t].States = played(name); framesOf(r.Tables[t].States) < framesOf(source.Table(name).States) {
			m.notef("states that %s does not play are left out", m.from)
		}
	}
	if source.Table(chip.TableRed2) != nil && r.Table(chip.TableRed2) == nil && !slices.Equal(played(chip.TableRed2), played(chip.TableRed)) {
		if levelsOf(played(chip.TableRed2)).drives() {
			m.deviatef(at.InTable(chip.TableRed2), "%s has no such table: pixels with both RAM bits set get the red table", m.to)
		} else {
			m.notef("the idle table red2 is left out, as %s has none", m.to)
		}
	}
	return r
}

func (m *mover) options(at Place, source, r *Range) {
	for _, name := range slices.Sorted(maps.Keys(source.Options)) {
		value := source.Options[name]
		field, exists := m.to.Option(name)
		switch {
		case name == chip.OptionVCOMStates, name == chip.OptionRedStates: // already applied
		case name == chip.OptionVCOMHV && !levelsOf(r.Tables[0].States).drives(): // no effect
		case exists:
			r.Options.Set(field, value)
		case name == chip.OptionEnd:
			m.notef("%s has no %s, so the waveform ends in that chip's own way", m.to, name)
		default:
			m.deviatef(at.InField(name), "%s has no such option, so %d is left out", m.to, value)
		}
	}
}

func (m *mover) flags(at Place, r *Range) {
	vcom := r.Tables[0].States
	for i := range vcom {
		s, at := &vcom[i], at.InTable(chip.TableVCOM).InState(i)
		levels := levelsOf(vcom[i : i+1])
		if s.VCOMHigh && !m.to.States.VCOMHigh {
			if s.VCOMHigh = false; levels.drives() {
				m.deviatef(at.InField("vcom_h"), "%s has no high VCOM: it swings between the source rails", m.to)
			}
		}
		if m.to.States.Float {
			continue
		}
		if levels.has(Float) {
			m.deviatef(at, "%s cannot float VCOM: it stays at its DC level", m.to)
		}
		for n := range s.Phases {
			if s.Phases[n].Level == Float {
				s.Phases[n].Level = Ground
			}
		}
	}
}

func (m *mover) knownRates(at Place, r *Range) {
	guessed := false
	for t := range r.Tables {
		for i := range r.Tables[t].States {
			s := &r.Tables[t].States[i]
			if !r.RateOf(*s).Defined() {
				guessed = guessed || s.Frames() > 0
			}
			if s.Rate == chip.UndefinedRate {
				s.Rate = nominalRate
			}
		}
	}
	if !r.Rate.Defined() {
		r.Rate = nominalRate
	}
	if guessed {
		m.deviatef(at.InField("frame_hz"), "an undefined rate is taken as %v", nominalRate)
	}
}

// rails sets the nearest voltages, and reports whether one that drives has changed.
func (m *mover) rails(at Place, source, r *Range) (changed bool) {
	var used levelSet
	for t := range r.Tables {
		used |= levelsOf(r.Tables[t].States)
	}
	gateDrives := false
	for i, n := range livePhases(r.Tables[0].States) {
		s := &r.Tables[0].States[i]
		gateDrives = gateDrives || r.swingsHigh(s, s.Phases[n].Level)
	}
	drives := map[string]bool{"vgh": gateDrives, "vsh": used.has(VSH), "vsl": used.has(VSL), "vshr": used.has(VSHR)}
	for _, rail := range r.Rails(m.to) {
		was := *rail.Voltage
		switch *rail.Voltage = m.nearest(source, r, rail, drives[rail.Name]); {
		case *rail.Voltage == was:
		case drives[rail.Name], rail.Name == "vcom":
			changed = changed || drives[rail.Name]
			m.deviatef(at.InField(rail.Name+"_v"), "%v becomes %v on %s", was, *rail.Voltage, m.to)
		default:
			m.notef("%s_v drives no pixel, and goes from %v to %v on %s", rail.Name, was, *rail.Voltage, m.to)
		}
	}
	return changed
}

// nearest picks a rail's voltage on the target. Those before it in r are already set.
func (m *mover) nearest(source, r *Range, rail Rail, drives bool) chip.Millivolts {
	wanted, values := *rail.Voltage, rail.Scale.Values()
	switch _, err := rail.Scale.Code(wanted); {
	case wanted.Defined():
	case rail.Name == "vcom" && m.from.Family == m.to.Family && err == nil:
		return wanted
	default:
		wanted = map[string]chip.Millivolts{"vgh": 20 * chip.Volt, "vsh": 15 * chip.Volt, "vsl": -15 * chip.Volt, "vcom": placeholderVCOM}[rail.Name]
	}
	// Main rails that were equal and opposite stay so, or every table would drift.
	if (rail.Name == "vsh" || rail.Name == "vsl") && source.VSH.Defined() && source.VSL == -source.VSH {
		highs, lows := m.to.VSH.Values(), m.to.VSL.Values()
		values = slices.DeleteFunc(values, func(v chip.Millivolts) bool {
			return !slices.Contains(highs, abs(v)) || !slices.Contains(lows, -abs(v))
		})
	}
	// Likewise a colour rail that is in use follows the main rail down.
	if rail.Name == "vshr" && drives && source.VSHR.Defined() && r.VSH < source.VSH {
		wanted = wanted * r.VSH / source.VSH
	}
	if rail.Name == "vshr" && source.VSHR <= source.VSH && values[0] <= r.VSH {
		values = slices.DeleteFunc(values, func(v chip.Millivolts) bool { return v > r.VSH })
	}
	// Of two that are as near, the weaker.
	distance := func(v chip.Millivolts) int { return int(abs(v-wanted))<<15 + int(abs(v)) }
	return slices.MinFunc(values, func(a, b chip.Millivolts) int { return distance(a) - distance(b) })
}
