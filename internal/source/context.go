package source

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/codec"
)

// borrow completes a set with the settings of a routine or list that has no tables,
// such as an init function. Those named for the same purpose come first, and they
// must all agree.
func (d *draft) borrow(setups []*sighting) {
	pool := d.fittingSetups(setups)
	if d.block && d.control == nil {
		d.borrowControl(pool)
	}
	if d.restarted || d.settings[cmdPanelSetting] != nil || d.hasOwnTail() {
		return
	}
	offers := map[int][]*sighting{}
	for _, s := range pool {
		for command, w := range s.settings {
			theirs := purposeOf(w.function)
			if (theirs == "" || theirs == cmp.Or(purposeOf(d.hints...), "full")) && d.settings[command] == nil && isSettingOf(d.block, w) && slices.ContainsFunc(w.data, value.known) {
				offers[command] = append(offers[command], s)
			}
		}
	}
	d.settings = maps.Clone(d.settings)
	taken := map[string][]string{}
	for _, command := range slices.Sorted(maps.Keys(offers)) {
		first := offers[command][0]
		differs := func(s *sighting) bool {
			return content(s.settings[command].data) != content(first.settings[command].data)
		}
		i := slices.IndexFunc(offers[command], differs)
		switch name := first.settings[command].function; {
		case i < 0 && isSetting(command):
			taken[name] = append(taken[name], fmt.Sprintf("0x%02X", command))
			fallthrough
		case i < 0:
			d.settings[command] = first.settings[command]
		case isSetting(command):
			d.notef("register 0x%02X is %s and %s, and the file does not show which goes with this set",
				command, first.settings[command], offers[command][i].settings[command])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(taken)) {
		d.notef("the file does not show which settings go with this set: %s taken from %s", strings.Join(taken[name], ", "), nameOrTop(name))
	}
}

// hasOwnTail is true of a block that nothing is seen to send, with its voltages after it.
func (d *draft) hasOwnTail() bool {
	w := d.tables[cmdBlock]
	return w != nil && len(d.from.writes) == 0 && codec.ChipsForBlock(len(w.data)) != nil && codec.ChipsForBlock(len(w.data)-tailSize) != nil &&
		w.used() > len(w.data)-tailSize
}

func nameOrTop(function string) string {
	if function == "" {
		return "the top of the file"
	}
	return function
}

func (d *draft) fittingSetups(setups []*sighting) []*sighting {
	var matching, general []*sighting
	purpose := purposeOf(d.hints...)
	for _, s := range setups {
		if s.from.owner != d.from.owner && s.from.owner != "" && d.from.owner != "" {
			continue
		}
		switch theirs := purposeOf(s.from.name); {
		case theirs == "":
			general = append(general, s)
		case theirs == purpose, theirs == "full" && purpose == "":
			matching = append(matching, s)
		}
	}
	complete := func(s *sighting) bool { return s.restarted || s.settings[cmdPanelSetting] != nil || d.block }
	if slices.ContainsFunc(matching, complete) {
		return matching
	}
	return append(matching, general...)
}

// borrowControl takes the update control that the fitting routines agree on.
func (d *draft) borrowControl(pool []*sighting) {
	var control *write
	for _, s := range pool {
		if s.control == nil || purposeOf(d.hints...) == "partial" && purposeOf(s.from.name) != "partial" {
			continue
		}
		if control != nil && (control.data[0].n^s.control.data[0].n)&controlMode2 != 0 {
			return
		}
		control = s.control
	}
	d.control, d.controlBorrowed = control, control != nil
}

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
