package lut

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// waveform moves one range, but for its bounds.
func (m *mover) waveform(at Place, source *Range) (Range, error) {
	if otherGates := source.Gates > 0 && m.panel != nil && m.panel.Height != source.Gates; m.from.ID == m.to.ID && !otherGates {
		return source.Clone(), nil
	}
	if source.Residue != nil {
		m.notef("what the source keeps as residue, such as spare bits or a border table, is left out")
	}
	r := m.tables(at, source)
	if err := m.gates(at, source, &r); err != nil {
		return Range{}, err
	}
	m.options(at, source, &r)
	m.flags(at, &r)
	m.knownRates(at, source, &r)
	goals := r.goals(unlimited(m.to))
	var moved Range
	exact := false
	if !m.rails(at, source, &r) {
		// With the same rails, exact times keep the balance by themselves.
		moved, exact = m.exactTiming(&r)
	}
	if !exact {
		var err error
		if moved, err = m.nearestTiming(at, &r, goals); err != nil {
			return Range{}, err
		}
		if was, now := source.Balance(m.from), moved.Balance(m.to); was.String() != now.String() {
			m.deviatef(at, "it was %v, and is now %v", was, now)
		}
	}
	m.leaveRate(at, source, &moved)
	m.newOptions(&moved)
	return moved, nil
}

// unlimited is c as if it played every state, for ranges that are yet to be packed.
func unlimited(c *chip.Chip) *chip.Chip {
	roomy := *c
	roomy.States.OwnRate = c.States.OwnRate && c.States.SharedTiming // tables that are packed apart could not agree on theirs
	roomy.States.Empty, roomy.Tables = chip.EmptySkips, maps.Clone(c.Tables)
	for mode, shapes := range c.Tables {
		roomy.Tables[mode] = slices.Clone(shapes)
		for i := range shapes {
			roomy.Tables[mode][i].Plays = mostHolds
		}
	}
	return &roomy
}

func (m *mover) options(at Place, source, r *Range) {
	for _, own := range m.from.Options {
		name := own.Name
		value, given := source.Options[name]
		field, exists := m.to.Option(name)
		switch key := chip.Key(name); {
		case source.Value(m.from, key).Kind() == Unset:
			if exists {
				r.Value(m.to, key).mark()
			}
		case name == chip.OptionVGL && !exists:
			m.notef("%s has no %s, so its negative gate rail mirrors vgh_v", m.to, name)
		case !given:
		case name == chip.OptionVCOMStates, name == chip.OptionRedStates, name == chip.OptionFewerStates: // already applied
		case name == chip.OptionVCOMHV && !levelsOf(r.Tables[0].States).drives(), name == chip.OptionBWOnly && source.Mode == chip.BW: // no effect
		case name == chip.OptionBWOnly: // its mask of states is residue
			m.deviatef(at.InField(name), "it is left out, so %s plays all states", m.to)
		case exists:
			r.Options.Set(field, value)
		case name == chip.OptionEnd:
			m.notef("%s has no %s, so the waveform ends in that chip's own way", m.to, name)
		default:
			m.deviatef(at.InField(name), "%s has no such option, so %d is left out", m.to, value)
		}
	}
}

// newOptions names what the target is sent although the source has no word for it.
func (m *mover) newOptions(r *Range) {
	for _, field := range m.to.Options {
		_, had := m.from.Option(field.Name)
		if value := r.Value(m.to, chip.Key(field.Name)); !had && value.Kind() != Unset && value.Code() != 0 {
			m.notef("%s has no %s, so it is the usual %v (%s)", m.from, field.Name, value, field.Doc)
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
		if s.XON != NoPairs && m.to.States.XONStates == 0 {
			m.deviatef(at.InField("xon"), "it is left out, so %s scans its gates here", m.to)
			s.XON = NoPairs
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
	if m.to.Tables[r.Mode][0].Capacity == 0 {
		r.Tables[0].States = nil
	}
}

// gates finds the gate count that the target's rate follows from.
func (m *mover) gates(at Place, source, r *Range) error {
	switch {
	case m.from.LineTimed() && source.Gates == 0:
		return Fault{at, errNoGates(m.from).Error()}
	case !m.to.LineTimed():
	case m.panel != nil:
		r.Gates = m.panel.Height
	case source.Gates > 0 && source.Gates <= m.to.MaxHeight:
		r.Gates = source.Gates
	default:
		return Fault{at.InField("gates"), fmt.Sprintf("the frame rate of %s follows from the panel's gate count: name the panel to move to", m.to)}
	}
	return nil
}

func (m *mover) knownRates(at Place, source, r *Range) {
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
	if guessed || !source.Rate.Defined() {
		m.deviatef(at.InField("frame_hz"), "an undefined rate is taken as %v", nominalRate)
	}
}

// leaveRate keeps an unset rate so, where the moved range runs at the target's reset rate.
func (m *mover) leaveRate(at Place, source, r *Range) {
	if source.Value(m.from, chip.KeyRate).Kind() != Unset {
		return
	}
	left := r.Clone()
	rate := left.Value(m.to, chip.KeyRate)
	if rate.Leave(); rate.Kind() == Unset && left.Rate == r.Rate {
		*r = left
		return
	}
	m.deviatef(at.InField("frame_hz"), "the panel's own, taken as %v, becomes %v on %s", source.Rate, r.Rate, m.to)
}
