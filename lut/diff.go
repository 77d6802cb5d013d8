package lut

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/whole"
	"github.com/lutstudio/lutstudio/internal/words"
)

// Difference is one value that two projects do not share.
type Difference struct {
	// Place is in the first project, or in the second for what only that has. A
	// difference that all tables have is listed once, with no table.
	Place Place
	A, B  string // in real units
}

func (d Difference) String() string { return fmt.Sprintf("%v: %s → %s", d.Place, d.A, d.B) }

// MarshalJSON writes the place as Finding does, then a and b.
func (d Difference) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		placeJSON
		A string `json:"a"`
		B string `json:"b"`
	}{d.Place.json(), d.A, d.B})
}

const absent = "none"

// Diff compares what two projects would put into a panel: not their chips, names, notes
// or residue. Across chips it compares only the settings that both have, and tables
// that hold the same levels for the same times are equal, however they are packed.
func Diff(a, b *Project) []Difference {
	d := differ{a: a.Chip, b: b.Chip}
	d.project(a, b)
	for _, pair := range pairRanges(a.Ranges, b.Ranges) {
		switch i, j := pair[0], pair[1]; {
		case j == None:
			d.text(InRange(i), describeRange(&a.Ranges[i]), absent)
		case i == None:
			d.text(InRange(j), absent, describeRange(&b.Ranges[j]))
		default:
			d.waveform(InRange(i), &a.Ranges[i], &b.Ranges[j])
		}
	}
	return d.found
}

func describeRange(r *Range) string { return fmt.Sprintf("mode %s, %s", r.Mode, r.Bounds()) }

// pairRanges goes by order, or by mode and bounds if one list is longer.
func pairRanges(a, b []Range) (pairs [][2]int) {
	partners, taken := slices.Repeat([]int{None}, len(a)), make([]bool, len(b))
	for _, match := range []func(i, j int) bool{
		func(i, j int) bool { return len(a) == len(b) && i == j },
		func(i, j int) bool {
			return a[i].Mode == b[j].Mode && a[i].Above == b[j].Above && a[i].UpTo == b[j].UpTo
		},
		func(i, j int) bool {
			return a[i].Mode == b[j].Mode && b[j].Holds(a[i].Typical()) && a[i].Holds(b[j].Typical())
		},
		func(i, j int) bool {
			return a[i].Mode == b[j].Mode && (a[i].Above == b[j].Above || a[i].UpTo == b[j].UpTo)
		},
	} {
		for i := range a {
			for j := range b {
				if partners[i] == None && !taken[j] && match(i, j) {
					partners[i], taken[j] = j, true
				}
			}
		}
	}
	for i, j := range partners {
		pairs = append(pairs, [2]int{i, j})
	}
	for j := range b {
		if !taken[j] {
			pairs = append(pairs, [2]int{None, j})
		}
	}
	return pairs
}

type differ struct {
	a, b  *chip.Chip
	found []Difference
}

func (d *differ) text(at Place, a, b string) {
	if a != b {
		d.found = append(d.found, Difference{at, a, b})
	}
}

func (d *differ) number(at Place, a, b int) { d.text(at, strconv.Itoa(a), strconv.Itoa(b)) }

func (d *differ) project(a, b *Project) {
	d.text(InProject("version"), fmt.Sprintf("0x%02X", a.Version), fmt.Sprintf("0x%02X", b.Version))
	d.number(InProject("bank"), a.Bank, b.Bank)
	d.number(InProject("spares"), a.Spares, b.Spares)
	d.text(InProject("user_id"), fmt.Sprintf("%X", a.UserID), fmt.Sprintf("%X", b.UserID))
	d.text(InProject("vcom_v"), a.StoredVCOM(), b.StoredVCOM())
	d.text(InProject("omit_settings"), strconv.FormatBool(a.OmitSettings), strconv.FormatBool(b.OmitSettings))
	if a.OmitSettings || b.OmitSettings {
		return
	}
	for _, own := range d.a.OTP.Layout.Settings {
		_, inA := a.Settings[own.Name]
		_, inB := b.Settings[own.Name]
		if other, both := d.b.Setting(own.Name); both && (inA || inB) {
			d.text(InProject(own.Name), own.Format(a.Settings.Get(own.Field)), own.Format(b.Settings.Get(other.Field)))
		}
	}
}

func (d *differ) waveform(at Place, a, b *Range) {
	d.text(at.InField("above_c"), a.Above.String(), b.Above.String())
	d.text(at.InField("up_to_c"), a.UpTo.String(), b.UpTo.String())
	d.text(at.InField("mode"), string(a.Mode), string(b.Mode))
	for _, key := range quantityKeys {
		if key != chip.KeyVSHR || d.a.HasColourRail() && d.b.HasColourRail() {
			d.text(at.InField(string(key)), a.Value(d.a, key).String(), b.Value(d.b, key).String())
		}
	}
	if d.a.LineTimed() && d.b.LineTimed() {
		d.number(at.InField("gates"), a.Gates, b.Gates)
	}
	d.number(at.InField("backup"), a.Backup, b.Backup)
	for i, field := range slices.Concat(d.a.Options, d.b.Options) {
		if _, listed := d.a.Option(field.Name); i < len(d.a.Options) || !listed {
			d.text(at.InField(field.Name), describeOption(d.a, d.b, a, field), describeOption(d.b, d.a, b, field))
		}
	}
	d.tables(at, a, b)
}

// describeOption gives the default for a chip that lacks the option, and for an unset one beside that.
func describeOption(c, other *chip.Chip, r *Range, field chip.Field) string {
	_, has := c.Option(field.Name)
	_, otherHas := other.Option(field.Name)
	if value := r.Value(c, chip.Key(field.Name)); has && (otherHas || value.Kind() != Unset) {
		return value.String()
	}
	return field.Format(field.Default)
}

func (d *differ) tables(at Place, a, b *Range) {
	var common []Table
	var lists [][]Difference
	for t := range a.Tables {
		own, other := &a.Tables[t], b.Table(a.Tables[t].Name)
		if other == nil {
			d.text(at.InTable(own.Name), words.Count(framesOf(own.States), "frame"), absent)
			continue
		}
		table := differ{a: d.a, b: d.b}
		if d.a.ID == d.b.ID || !d.sameOutput(a, b, own, other) {
			table.states(at, a, b, own.States, other.States)
		}
		common, lists = append(common, *own), append(lists, table.found)
	}
	for _, other := range b.Tables {
		if a.Table(other.Name) == nil {
			d.text(at.InTable(other.Name), absent, words.Count(framesOf(other.States), "frame"))
		}
	}
	d.found = append(d.found, acrossTables(common, lists, func(d *Difference) *Place { return &d.Place })...)
}

// sameOutput compares levels against time. Tables too long to play out count as different.
func (d *differ) sameOutput(a, b *Range, own, other *Table) bool {
	ka, kb := int64(a.clock()), int64(b.clock())
	common := clock(ka / whole.GCD(ka, kb) * kb)
	type timed struct {
		hold
		ticks int64
	}
	output := func(c *chip.Chip, r *Range, t *Table) (all []timed, ok bool) {
		holds, ok := holdsOf([]Table{{States: tidy(r.Played(c, t))}})
		for _, h := range holds {
			rate := r.RateOf(State{Rate: h.rate})
			if !rate.Defined() {
				return nil, false
			}
			ticks := int64(h.frames) * common.ticks(rate)
			if h.frames, h.rate = 0, 0; len(all) == 0 || all[len(all)-1].hold != h {
				all = append(all, timed{hold: h})
			}
			all[len(all)-1].ticks += ticks
		}
		if last := len(all) - 1; last >= 0 && all[last].hold == (hold{}) {
			all = all[:last] // a table that has ended rests too
		}
		return all, ok
	}
	first, firstOK := output(d.a, a, own)
	second, secondOK := output(d.b, b, other)
	durationA, _ := a.Duration(d.a)
	durationB, _ := b.Duration(d.b)
	return firstOK && secondOK && slices.Equal(first, second) && abs(durationA-durationB) < 100 // nanoseconds of rounding
}

// states lines the lists up at both ends, so that one inserted state is one difference.
func (d *differ) states(at Place, a, b *Range, own, other []State) {
	for len(own) > len(other) && own[len(own)-1].Frames() == 0 {
		own = own[:len(own)-1]
	}
	for len(other) > len(own) && other[len(other)-1].Frames() == 0 {
		other = other[:len(other)-1]
	}
	for len(own) != len(other) && min(len(own), len(other)) > 0 && own[len(own)-1] == other[len(other)-1] {
		own, other = own[:len(own)-1], other[:len(other)-1]
	}
	for i := range max(len(own), len(other)) {
		switch at := at.InState(i); {
		case i >= len(other):
			d.text(at, describeState(own[i]), absent)
		case i >= len(own):
			d.text(at, absent, describeState(other[i]))
		default:
			d.state(at, a, b, own[i], other[i])
		}
	}
}

func describeState(s State) string {
	text := ""
	for _, n := range livePhases([]State{s}) {
		text += fmt.Sprintf(", %v for %s", s.Phases[n].Level, words.Count(s.Phases[n].Frames, "frame"))
		if runs := s.Runs(n); runs > 1 {
			text += fmt.Sprintf(" × %d", runs)
		}
	}
	if text == "" {
		return "an empty state"
	}
	return text[2:]
}

func (d *differ) state(at Place, a, b *Range, own, other State) {
	for n := range own.Phases {
		if own.Phases[n].Level != other.Phases[n].Level {
			d.text(at.InField(PhaseField("level", n)), a.describeLevel(own.Phases[n].Level), b.describeLevel(other.Phases[n].Level))
		}
		if own.Phases[n].Frames != other.Phases[n].Frames {
			d.text(at.InField(PhaseField("frames", n)), a.describeFrames(own, own.Phases[n].Frames), b.describeFrames(other, other.Phases[n].Frames))
		}
	}
	d.text(at.InField("repeat"), words.Count(own.Repeat, "run"), words.Count(other.Repeat, "run"))
	d.text(at.InField("repeat_ab"), words.Count(own.RepeatAB, "run"), words.Count(other.RepeatAB, "run"))
	d.text(at.InField("repeat_cd"), words.Count(own.RepeatCD, "run"), words.Count(other.RepeatCD, "run"))
	if own.Rate != 0 || other.Rate != 0 {
		d.text(at.InField("state_hz"), a.RateOf(own).String(), b.RateOf(other).String())
	}
	d.text(at.InField("xon"), own.XON.String(), other.XON.String())
	d.text(at.InField("vcom_h"), strconv.FormatBool(own.VCOMHigh), strconv.FormatBool(other.VCOMHigh))
}

func (r *Range) describeLevel(level Level) string {
	if level == Float {
		return level.String()
	}
	return fmt.Sprintf("%v (%v)", level, r.Voltage(level))
}

func (r *Range) describeFrames(s State, frames int) string {
	if rate := r.RateOf(s); rate.Defined() {
		return fmt.Sprintf("%s (%s ms)", words.Count(frames, "frame"), milliseconds(FrameTime(frames, rate)))
	}
	return words.Count(frames, "frame")
}
