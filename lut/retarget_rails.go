package lut

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// rails gives r the source's voltages or the nearest, keeps those that are unset or off
// the scale as they are where it can, and reports whether one that drives has changed.
func (m *mover) rails(at Place, source, r *Range) (changed bool) {
	drives := r.driving()
	m.leaveGateOption(source, r)
	for _, rail := range r.Rails(m.to) {
		key, voltage := rail.Key(), *rail.Voltage
		at, was, now := at.InField(string(key)), source.Value(m.from, key), r.Value(m.to, key)
		switch {
		case m.staysUnset(source, now):
			now.mark()
			m.notef("what was left to the panel still is, so the new panel's own values apply")
			if drives[key] && *rail.Voltage != voltage {
				m.deviatef(at, "the panel's own was taken as %v, and is taken as %v on %s", voltage, *rail.Voltage, m.to)
			}
		case key == chip.KeyVSHR && !m.from.HasColourRail():
			*rail.Voltage = m.nearest(source, r, rail, false)
			m.notef("%s has no colour rail, so %s, which drives no pixel, is %v", m.from, key, now)
		case key == chip.KeyVSL && m.to.MirrorsRails():
			r.Value(m.to, chip.KeyVSH).Mirror()
			m.compare(at, was, now, drives[key])
		case was.Kind() == OffScale && m.keepsCode(was, now):
			now.SetCode(was.Code())
			if m.notef("%s keeps %v, which is off the scale of both chips", key, was); drives[key] {
				m.deviatef(at, "%v is kept, but it may not give the same voltage on %s", was, m.to)
			}
		case key == chip.KeyVCOM && !voltage.Defined():
			now.Leave()
			m.deviatef(at, "%v has no meaning on %s, so VCOM is left to the panel", was, m.to)
		default:
			*rail.Voltage = m.nearest(source, r, rail, drives[key])
			m.compare(at, was, now, drives[key])
		}
		changed = changed || drives[key] && *rail.Voltage != voltage
	}
	return changed
}

// driving tells the rails that reach a pixel or swing VCOM, in a range whose states all play.
func (r *Range) driving() map[chip.Key]bool {
	var used levelSet
	for t := range r.Tables {
		used |= levelsOf(r.Tables[t].States)
	}
	gateDrives := false
	for i, n := range livePhases(r.Tables[0].States) {
		s := &r.Tables[0].States[i]
		gateDrives = gateDrives || r.swingsHigh(s, s.Phases[n].Level)
	}
	return map[chip.Key]bool{chip.KeyVGH: gateDrives, chip.KeyVSH: used.has(VSH), chip.KeyVSL: used.has(VSL), chip.KeyVSHR: used.has(VSHR)}
}

// staysUnset reports whether the source gives neither this rail nor one that the target sends after it.
func (m *mover) staysUnset(source *Range, now Value) bool {
	later := now.sentWithOrAfter()
	return later != nil && !slices.ContainsFunc(later, func(v Value) bool {
		_, has := m.from.Slot(v.Key)
		return has && source.Value(m.from, v.Key).Kind() != Unset
	})
}

// leaveGateOption makes the negative gate rail the panel's own together with the positive one.
func (m *mover) leaveGateOption(source, r *Range) {
	if _, has := m.to.Slot(chip.OptionVGL); has && m.staysUnset(source, r.Value(m.to, chip.KeyVGH)) {
		r.Value(m.to, chip.OptionVGL).mark()
	}
}

// keepsCode reports whether both chips take a code in the same place, and neither lists it.
func (m *mover) keepsCode(was, now Value) bool {
	from, _ := m.from.Slot(was.Key)
	to, _ := m.to.Slot(now.Key)
	_, listed := now.field().meaning(was.Code())
	from.Rider, to.Rider = "", ""
	return from == to && m.from.Commands == m.to.Commands && was.field().mask() == now.field().mask() && !listed
}

func (m *mover) compare(at Place, was, now Value, drives bool) {
	switch {
	case was.String() == now.String():
	case drives, was.Key == chip.KeyVCOM, was.Kind() == OffScale, was.Kind() == Unset && was.InUse() && was.Key != chip.KeyVGH:
		m.deviatef(at, "%v becomes %v on %s", was, now, m.to)
	default:
		m.notef("%s drives no pixel, and goes from %v to %v on %s", was.Key, was, now, m.to)
	}
}

// nearest picks a rail's voltage on the target. Those before it in r are already set.
func (m *mover) nearest(source, r *Range, rail Rail, drives bool) chip.Millivolts {
	wanted, values := *rail.Voltage, rail.Scale.Values()
	if !wanted.Defined() {
		wanted = map[string]chip.Millivolts{"vgh": 20 * chip.Volt, "vsh": 15 * chip.Volt, "vsl": -15 * chip.Volt}[rail.Name]
	}
	if rail.Name == "vshr" && wanted >= 0 { // IL91874's can be negative too
		values = slices.DeleteFunc(values, func(v chip.Millivolts) bool { return v < 0 })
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
