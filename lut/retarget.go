package lut

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// Retargeted is a project moved to another chip.
type Retargeted struct {
	Project *Project
	// Deviations are the ways in which a pixel would be driven otherwise, at places of
	// the source project. With none, it gets the same voltage at every instant.
	Deviations []Deviation
	Notes      []string // what else changed, such as the gate voltage
}

// Deviation is something that the target chip cannot do as the source did.
type Deviation struct {
	Place   Place
	Message string
}

func (d Deviation) String() string { return d.Place.String() + ": " + d.Message }

// Retarget moves a project to another chip by its voltages and times, never by its
// codes, and repacks states to suit. A nil panel keeps the project's own, if that is
// built with the chip. It fails if even an inexact result does not fit.
func (p *Project) Retarget(to *chip.Chip, panel *chip.Panel) (*Retargeted, error) {
	m := mover{from: p.Chip, to: to, panel: panel}
	if panel == nil && p.Panel != nil && p.Panel.Takes(to) {
		panel = p.Panel
	}
	if panel != nil && !panel.Takes(to) {
		return nil, fmt.Errorf("%s is built with %s, not %s: correct the chip or the panel", panel, panel.Chip, to)
	}
	m.project(p, panel)
	places := m.places(p)
	if len(places) == 0 {
		return nil, Fault{InProject(""), fmt.Sprintf("no range holds a temperature that %s can tell apart: correct their bounds first", to)}
	}
	if most := m.Project.MaxRanges(); len(places) > most {
		return nil, fmt.Errorf("%d ranges do not fit: %s has room for %d; remove some, or move one range alone", len(places), to, most)
	}
	moved := map[int]Range{}
	for _, place := range places {
		r, done := moved[place.source]
		if !done {
			var err error
			if r, err = m.waveform(InRange(place.source), &p.Ranges[place.source]); err != nil {
				return nil, err
			}
			moved[place.source] = r
		}
		r = r.Clone()
		r.Above, r.UpTo = place.Above, place.UpTo
		m.Project.Ranges = append(m.Project.Ranges, r)
	}
	slices.SortStableFunc(m.Deviations, func(a, b Deviation) int { return cmp.Compare(a.Place.Range, b.Place.Range) })
	if err := m.Project.Validate(); err != nil {
		return nil, err
	}
	return &m.Retargeted, nil
}

type mover struct {
	Retargeted
	from, to *chip.Chip
	panel    *chip.Panel // only if the caller names one
}

func (m *mover) deviatef(at Place, format string, args ...any) {
	m.Deviations = append(m.Deviations, Deviation{at, fmt.Sprintf(format, args...)})
}

// notef says a thing once, however many ranges it applies to.
func (m *mover) notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(m.Notes, note) {
		m.Notes = append(m.Notes, note)
	}
}

// project carries over all but the ranges.
func (m *mover) project(p *Project, panel *chip.Panel) {
	moved := NewProject(m.to, panel)
	m.Project = moved
	moved.Name, moved.Notes = p.Name, p.Notes
	moved.Spares, moved.Bank = min(p.Spares, m.to.OTP.MaxSpares), min(p.Bank, m.to.OTP.Banks-1)
	if moved.Bank != p.Bank {
		m.notef("%s has no bank %d, so the project goes into bank %d", m.to, p.Bank, moved.Bank)
	}
	if moved.Spares != p.Spares {
		m.notef("%s has no spare blocks, so none are reserved", m.to)
	}
	if p.Panel != nil && panel == nil {
		m.notef("%s is not built with %s, so the project names no panel now", p.Panel, m.to)
	}
	if uint64(p.Version)>>(8*m.to.OTP.VersionBytes) == 0 {
		moved.Version = p.Version
	} else {
		m.notef("%s has no room for version 0x%X, which becomes 0", m.to, p.Version)
	}
	if m.to.OTP.OptionBytes > 0 {
		moved.VCOM, moved.VCOMCode = p.VCOM, p.VCOMCode
	} else if p.VCOM != 0 {
		m.notef("%s has no VCOM apart from its ranges: %s is left out", m.to, p.StoredVCOM())
	}
	if m.to.OTP.UserIDBytes > 0 {
		moved.UserID = p.UserID
	} else if p.UserID != [10]byte{} {
		m.notef("%s has no user ID: it is left out", m.to)
	}
	if panel != nil && panel != p.Panel {
		m.notef("the default settings are those of %s", panel)
		return
	}
	moved.OmitSettings = p.OmitSettings && m.to.OTP.OptionBytes == 0
	m.settings(p)
}

// settings carries over those whose values mean the same on both chips.
func (m *mover) settings(p *Project) {
	everywhere := []string{chip.SettingWidth, chip.SettingHeight, chip.SettingDataInterval, chip.SettingLUTFromRegister, "scan_up", "shift_right"}
	most := map[string]int{chip.SettingWidth: m.to.MaxWidth, chip.SettingHeight: m.to.MaxHeight}
	m.Project.Settings = nil
	var lost []string
	for _, name := range slices.Sorted(maps.Keys(p.Settings)) {
		value := p.Settings[name]
		setting, exists := m.to.Setting(name)
		own, _ := m.from.Setting(name)
		alike := m.from.Commands == m.to.Commands && own.Doc == setting.Doc && name != chip.SettingResolution
		same := m.from.ID == m.to.ID || slices.Contains(everywhere, name) || alike
		if exists && same && setting.Check(value) == nil && (value <= cmp.Or(most[name], value) || m.from.ID == m.to.ID) {
			m.Project.Settings.Set(setting.Field, value)
		} else {
			lost = append(lost, name)
		}
	}
	if lost != nil {
		m.notef("these default settings do not carry over to %s: %s", m.to, strings.Join(lost, ", "))
	}
	if _, sized := m.to.Setting(chip.SettingWidth); sized && (m.from.Commands != m.to.Commands || m.from.OTP.Size != m.to.OTP.Size) {
		m.notef("the other default settings are the reset values of %s: set them for the panel before a burn", m.to)
	}
}

// placement gives a source range its bounds on the target.
type placement struct {
	source int
	Interval
}

func (m *mover) places(p *Project) (places []placement) {
	adjoin := m.to.OTP.Selection == chip.FirstBoundary
	var mode chip.Mode
	for i, served := range p.Served() {
		r := &p.Ranges[i]
		if len(served) == 0 {
			m.notef("range %d can never be chosen, and is left out", i)
			continue
		}
		if mode = cmp.Or(mode, r.Mode); (adjoin || len(m.to.Modes()) == 1) && r.Mode != mode {
			m.deviatef(InRange(i), "it is left out, as %s has one mode for all ranges, and the first is %s: move it alone to keep it", m.to, mode)
			continue
		}
		if !adjoin && m.from.OTP.Selection == chip.LastMatch {
			served = []Interval{{r.Above, r.UpTo}}
		}
		for _, span := range served {
			held := Interval{m.bound(span.Above), m.bound(span.UpTo)}
			if held.Above >= held.UpTo {
				m.deviatef(InRange(i), "%v is left out, as %s stores whole degrees", span, m.to)
				continue
			}
			if held != span {
				m.deviatef(InRange(i), "%v becomes %v, as %s stores whole degrees", span, held, m.to)
			}
			places = append(places, placement{i, held})
		}
	}
	if adjoin && len(places) > 0 {
		return m.adjoined(places)
	}
	return places
}

// bound rounds down to what the target stores.
func (m *mover) bound(t chip.Temperature) chip.Temperature {
	if t.Open() {
		return t
	}
	return roundedDown(t, m.to.OTP.TemperatureStep)
}

// adjoined closes the gaps and opens the ends, as a table of boundaries demands.
func (m *mover) adjoined(places []placement) []placement {
	slices.SortFunc(places, func(a, b placement) int { return cmp.Compare(a.Above, b.Above) })
	first, last := &places[0], &places[len(places)-1]
	if !first.Above.Open() || !last.UpTo.Open() {
		m.notef("%s uses its first range for everything colder and its last for everything warmer, so those bounds are now open", m.to)
	}
	first.Above, last.UpTo = chip.OpenBottom, chip.OpenTop
	for i := range places[1:] {
		if gap := (Interval{places[i].UpTo, places[i+1].Above}); gap.Above < gap.UpTo {
			m.deviatef(InRange(places[i].source), "it also serves %v, which no range did, as %s leaves no gaps", gap, m.to)
			places[i].UpTo = gap.UpTo
		}
	}
	return places
}
