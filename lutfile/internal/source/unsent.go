package source

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/codec"
)

// fewestTables is what makes a set, where only names speak for it.
const fewestTables = 3

// unsent sorts the arrays that nothing is seen to send into sets.
type unsent struct {
	drafts   []*draft
	open     map[string]*draft // by the stem of their names
	settings []*write          // arrays that begin with the command of a setting
	placed   map[*array]bool   // the same, for one with two names
	known    map[string]bool   // the blocks that are in a set already
}

func unsentDrafts(m *machine, sent []*draft) []*draft {
	u := &unsent{open: map[string]*draft{}, known: map[string]bool{}, placed: map[*array]bool{}}
	used := sitesOf(sent)
	for _, d := range sent {
		if w := d.tables[cmdBlock]; w != nil {
			u.known[content(w.data)] = true
		}
	}
	for _, t := range m.traces {
		for _, w := range t.writes {
			if w.command > cmdLastTable && w.command <= cmdLastBorderTable {
				markSites(used, w)
			}
		}
	}
	for _, a := range m.arrays {
		if a.len() == 0 || a.len() > 2*maxWrite || a.array.spoilt != nil && !namesWaveform(a.name) {
			continue
		}
		cells := unhexed(a.value)
		if last := cells[len(cells)-1]; last.kind != sequence && !used[a.array.site] && (last.array == nil || !used[last.array.site]) {
			u.place(a, cells)
		}
	}
	return slices.DeleteFunc(u.drafts, func(d *draft) bool { return !u.complete(d) })
}

func content(cells []value) string {
	text := make([]byte, len(cells))
	for i, v := range cells {
		text[i] = byte(v.n)
	}
	return string(text)
}

// unhexed reads a string of hexadecimal digits that has the length of a block as that block.
func unhexed(v value) []value {
	if v.array.text && codec.ChipsForBlock(v.len()/2) != nil {
		m := machine{budget: &budget{steps: baseSteps}}
		if block := m.hexValue(v.array.site, v); block.kind == sequence {
			v = block
		}
	}
	return v.cells(2 * maxWrite)
}

func (u *unsent) place(a namedArray, cells []value) {
	named, stem, hasRole := tableNamed(a.name)
	w := &write{command: leadingCommand(cells), site: a.array.site, data: cells}
	if a.array.text && !strings.Contains(content(cells), "\x00") {
		return // prose
	}
	switch {
	case w.command != unknownCommand:
		w.data = cells[1:]
		if !hasRole {
			stem = "lut"
		}
		u.add(a, w, stem, "")
	case codec.ChipsForBlock(len(cells)) != nil:
		w.command = cmdBlock
		u.add(a, w, "", "its length")
	case hasRole && len(cells) >= stateSize && len(cells) <= longestTable:
		w.command = int(named)
		u.add(a, w, stem, "their names")
	case cells[0].known() && len(cells) > 1 && settingSize(int(cells[0].n)) >= len(cells)-1:
		w.command, w.data, w.function = int(cells[0].n), cells[1:], a.name
		u.settings = append(u.settings, w)
	case namesWaveform(a.name) && len(cells) >= shortBlock && cells[0].known() && !holdsAny(a.name, "init gamma color colour"):
		d := u.start(a, a.name)
		d.fault = fmt.Errorf("nothing in the file sends these %d bytes, and no supported chip takes a table of that length: it may be another chip's", len(cells))
	}
}

func (u *unsent) start(a namedArray, name string) *draft {
	d := &draft{name: name, line: a.line, hints: []string{a.name}}
	d.tables, d.settings, d.from = map[int]*write{}, map[int]*write{}, &trace{name: a.name, owner: a.owner}
	u.drafts = append(u.drafts, d)
	return d
}

func (u *unsent) add(a namedArray, w *write, stem, placedBy string) {
	var d *draft
	key := a.owner + "." + strings.ToLower(stem)
	switch {
	case w.command == cmdBlock && (u.known[content(w.data)] || u.placed[a.array]):
		return
	case w.command == cmdBlock:
		d = u.start(a, a.name)
		d.block, u.placed[a.array] = true, true
	case u.open[key] == nil || u.open[key].tables[w.command] != nil:
		d = u.start(a, stem)
		u.open[key] = d
	default:
		d = u.open[key]
	}
	d.tables[w.command], d.arrays, d.placedBy = w, append(d.arrays, a.name), placedBy
	d.checkBytes(w)
}

// complete finishes a draft, and reports whether it is a set at all.
func (u *unsent) complete(d *draft) bool {
	if d.name == "" {
		d.name = "lut"
	}
	if !d.block && len(d.tables) > 0 && len(d.tables) < fewestTables {
		d.fault = fmt.Errorf("only %s could be placed, and a set has four or five tables: add the others, or the code that sends them",
			strings.Join(d.arrays, " and "))
		return slices.ContainsFunc(d.arrays, namesWaveform)
	}
	if d.block && d.fault != nil && !namesWaveform(d.name) {
		return false
	}
	if d.placedBy != "" {
		d.notef("the file does not show this set being sent, so it is placed by %s", d.placedBy)
		return true
	}
	setups := make([]*sighting, len(u.settings))
	for i, w := range u.settings {
		setups[i] = &sighting{settings: map[int]*write{w.command: w}, from: &trace{name: w.function, owner: d.from.owner}}
	}
	d.borrow(setups)
	return true
}
