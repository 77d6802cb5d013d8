package source

import (
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

// noteNames warns of tables that go to another register than their names say.
func (d *draft) noteNames() {
	var aliases words.List
	for _, command := range d.commands() {
		w := d.tables[command]
		aliases.AddIf(w.Alias != "", "%s as 0x%02X", w.Alias, command)
		a := w.Array()
		if a == nil || d.block || d.placedBy != "" || len(d.arrays) < 2 {
			continue
		}
		named, _, found := tableNamed(a.Name)
		if twin := d.tables[int(named)]; found && int(named) != command && (twin == nil || twin.Array() != a) {
			d.notef("%s is sent to register 0x%02X (line %d), though its name says 0x%02X: it is taken where it is sent",
				a.Name, command, w.Site.Line, named)
		}
	}
	if aliases != nil {
		d.notef("commands that are defined in another file are known by name: %s", strings.Join(aliases, ", "))
	}
}

// noteUnsent tells of bytes that stand in an array but never reach the chip, and of those that are assumed.
func (d *draft) noteUnsent() {
	writes := d.writes()[0]
	for _, w := range writes {
		if w.Assumed != "" && !slices.Contains(d.notes, w.Assumed) {
			d.notef("%s", w.Assumed)
		}
	}
	for _, command := range d.commands() {
		// Only in an array that holds this one table.
		data := d.tables[command].Data
		if d.fault != nil || len(data) == 0 || data[len(data)-1].Array == nil || data[len(data)-1].Index+1 != len(data) {
			continue
		}
		a := data[len(data)-1].Array
		items := a.Items()
		rest := items[min(len(data), len(items)):]
		inRest := func(v bus.Byte) bool { return v.Array == a && v.Index >= len(data) && v.Index < len(items) }
		if len(rest) < len(data) && !d.sendsAsSettings(rest) && slices.ContainsFunc(rest, func(v bus.Byte) bool { return v.N != 0 }) &&
			!slices.ContainsFunc(writes, func(w *bus.Write) bool { return slices.ContainsFunc(w.Data, inRest) }) {
			d.notef("the last %d bytes of %s (% X) are never sent, so they are left out", len(rest), a.Name, bus.Content(rest))
		}
	}
}

// sendsAsSettings reports whether the settings hold all these bytes, though from another place.
func (d *draft) sendsAsSettings(tail []bus.Byte) bool {
	sent := map[int64]int{}
	for command, w := range d.settings {
		for _, v := range w.Data {
			if v.Known() && isSetting(command) {
				sent[v.N]++
			}
		}
	}
	return !slices.ContainsFunc(tail, func(v bus.Byte) bool {
		sent[v.N]--
		return v.N != 0 && sent[v.N] < 0
	})
}

// noteOtherPaths warns of settings that the file writes twice, or differently on another path.
func (d *draft) noteOtherPaths() {
	for _, command := range slices.Sorted(maps.Keys(d.settings)) {
		w := d.settings[command]
		if !isSetting(command) || w.Alias == "" && len(w.Data) > settingSize(command) {
			continue
		}
		if earlier := d.replaced[command]; earlier != nil && !earlier.Data[0].Equals(w.Data[0]) {
			d.notef("register 0x%02X is written twice, at lines %d and %d: the last counts", command, earlier.Site.Line, w.Site.Line)
		}
		if !d.own[command] && slices.Contains(d.from.Writes, w) && slices.ContainsFunc(d.others, func(s *sighting) bool { return s.from.Name == d.from.Name && s.settings[command] == nil }) {
			d.notef("register 0x%02X (%s) is left over from other tables, so it hangs on the path through the code: on another it is not written", command, w)
		}
		for _, s := range d.others {
			if other := s.settings[command]; s.own[command] && !s.selectsOTP() && other.Data[0].Known() && bus.Content(other.Data) != bus.Content(w.Data) {
				d.notef("register 0x%02X is taken as %s; on another path through the code it is %s", command, w, other)
				break
			}
		}
	}
}

func (d *draft) noteDoubts(c *chip.Chip) {
	if d.selectsOTP() {
		d.notef("the panel setting (%s) selects the OTP waveform, so the chip ignores these tables unless it is changed", d.settings[cmdPanelSetting])
	}
	if c.Format != chip.SixByteStates || d.stated.bounded {
		return
	}
	for _, command := range d.commands() {
		const withFlags = 7*stateSize + 2
		if used := usedLength(d.tables[command]); used%stateSize != 0 && (command != cmdFirstTable || c.Places.VCOMStart == 0 && (used < withFlags-1 || used > withFlags)) {
			d.notef("the last state of register 0x%02X has no repeat, so it does not play: is a byte missing?", command)
		}
	}
}
