package source

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// String gives the data of a write and its line.
func (w *write) String() string {
	parts := make([]string, len(w.data))
	for i, v := range w.data {
		if parts[i] = fmt.Sprintf("%02X", v.n); !v.known() {
			parts[i] = "??"
		}
	}
	return fmt.Sprintf("%s at line %d", strings.Join(parts, " "), w.site.line)
}

// noteNames warns of tables that go to another register than their names say.
func (d *draft) noteNames() {
	var aliases []string
	for _, command := range d.commands() {
		w := d.tables[command]
		if w.alias != "" {
			aliases = append(aliases, fmt.Sprintf("%s as 0x%02X", w.alias, command))
		}
		a := w.origin()
		if a == nil || d.block || d.placedBy != "" || len(d.arrays) < 2 {
			continue
		}
		named, _, found := tableNamed(a.name)
		if twin := d.tables[int(named)]; found && int(named) != command && (twin == nil || twin.origin() != a) {
			d.notef("%s is sent to register 0x%02X (line %d), though its name says 0x%02X: it is taken where it is sent",
				a.name, command, w.site.line, named)
		}
	}
	if aliases != nil {
		d.notef("commands that are defined in another file are known by name: %s", strings.Join(aliases, ", "))
	}
}

// noteUnsent tells of bytes that stand in an array but never reach the chip.
func (d *draft) noteUnsent() {
	if d.fault != nil {
		return
	}
	sent := map[*array][]bool{}
	for _, w := range slices.Concat(slices.Collect(maps.Values(d.tables)), slices.Collect(maps.Values(d.settings))) {
		for _, v := range w.data {
			if v.array != nil && v.from < len(v.array.cells) {
				if sent[v.array] == nil {
					sent[v.array] = make([]bool, len(v.array.cells))
				}
				sent[v.array][v.from] = true
			}
		}
	}
	for _, command := range d.commands() {
		data := d.tables[command].data
		if len(data) == 0 || data[len(data)-1].array == nil {
			continue
		}
		last := data[len(data)-1]
		// Only in an array that holds this one table.
		if a := last.array; last.from+1 == len(data) && len(a.cells) > len(data) && len(a.cells) < 2*len(data) {
			rest := a.cells[len(data):]
			if slices.ContainsFunc(rest, func(v value) bool { return v.n != 0 }) && !slices.Contains(sent[a][len(data):], true) {
				d.notef("the last %d bytes of %s (% X) are never sent, so they are left out", len(rest), a.name, content(rest))
			}
		}
	}
}

// noteOtherPaths warns of settings that the file writes twice, or differently on another path.
func (d *draft) noteOtherPaths() {
	for _, command := range slices.Sorted(maps.Keys(d.settings)) {
		w := d.settings[command]
		if !isSetting(command) || w.alias == "" && len(w.data) > settingSize(command) {
			continue
		}
		if earlier := d.replaced[command]; earlier != nil && earlier.data[0].identity() != w.data[0].identity() {
			d.notef("register 0x%02X is written twice, at lines %d and %d: the last counts", command, earlier.site.line, w.site.line)
		}
		for _, s := range d.others {
			if other := s.settings[command]; s.own[command] && !s.selectsOTP() && other.data[0].known() && content(other.data) != content(w.data) {
				d.notef("register 0x%02X is taken as %s; on another path through the code it is %s", command, w, other)
				break
			}
		}
	}
}

func (d *draft) noteDoubts() {
	if d.selectsOTP() {
		d.notef("the panel setting (%s) selects the OTP waveform, so the chip ignores these tables unless it is changed", d.settings[cmdPanelSetting])
	}
	if d.block || d.stated.bounded {
		return
	}
	if !d.hasSixByteStates() {
		d.notef("these tables are not laid out in 6-byte states: they look like another chip's, so check the result")
		return
	}
	for _, command := range d.commands() {
		const withFlags = 7*stateSize + 2
		if used := d.tables[command].used(); used%stateSize != 0 && (command != cmdFirstTable || used < withFlags-1 || used > withFlags) {
			d.notef("the last state of register 0x%02X has no repeat, so it does not play: is a byte missing?", command)
		}
	}
}
