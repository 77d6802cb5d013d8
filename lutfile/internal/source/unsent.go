package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/eval"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// fewestTables is what makes a set, where only names speak for it.
const fewestTables = 3

// unsent sorts the arrays that nothing is seen to send into sets.
type unsent struct {
	drafts   []*draft
	open     map[string]*draft   // by the stem of their names
	settings []*bus.Write        // arrays that begin with the command of a setting
	placed   map[*bus.Array]bool // the same, for one with two names
	known    map[string]bool     // the blocks that are in a set already

	isAlone      bool // the file has one array
	hasOtherKind bool
}

func (r *reader) unsentDrafts(sent []*draft) []*draft {
	u := &unsent{open: map[string]*draft{}, known: map[string]bool{}, placed: map[*bus.Array]bool{}}
	u.isAlone, u.hasOtherKind = len(r.Arrays) == 1 && len(r.Traces) == 0, hasOtherKind(sent, r.Arrays)
	used := sitesOf(sent)
	for _, d := range sent {
		if w := d.tables[cmdBlock]; w != nil {
			u.known[bus.Content(w.Data)] = true
		}
	}
	for _, t := range r.Traces {
		for _, w := range t.Writes {
			if w.Command > cmdLastTable && w.Command <= cmdLastBorderTable {
				markSites(used, w)
			}
		}
	}
	for _, a := range r.Arrays {
		if a.Len() == 0 || a.Len() > 2*eval.MaxWrite || a.Changes() && !eval.NamesWaveform(a.Name) {
			continue
		}
		cells := a.Bytes(a.IsText() && codec.ChipsForBlock(a.Len()/2) != nil, 2*eval.MaxWrite)
		if last := cells[len(cells)-1]; !last.Is(bus.Nested) && !used[a.Whole().Site] && (last.Array == nil || !used[last.Array.Site]) {
			u.place(a, cells)
		}
	}
	return slices.DeleteFunc(u.drafts, func(d *draft) bool { return !u.complete(d) })
}

func (u *unsent) place(a eval.Array, cells []bus.Byte) {
	named, stem, hasRole := tableNamed(a.Name)
	w := &bus.Write{Command: a.Command(), Site: a.Whole().Site, Data: cells}
	if a.IsText() && cells[0].IsByte() { // it may have been hexadecimal digits
		w.Command = int(cells[0].N)
	}
	if a.IsText() && !strings.Contains(bus.Content(cells), "\x00") {
		return // prose
	}
	switch {
	case leads(w.Command, len(cells)):
		w.Data = cells[1:]
		if !hasRole {
			stem = "lut"
		}
		u.add(a, w, stem, "")
	case u.isBlock(a, len(cells)):
		w.Command = cmdBlock
		u.add(a, w, "", "its length")
	case w.Command == cmdBlock && leads(cmdBlock, len(cells)-1) && cells[len(cells)-1].Equals(bus.Byte{}):
		w.Data, w.Assumed = cells[1:len(cells)-1], a.Name+" has one spare byte at its end, a zero, which is left out"
		u.add(a, w, "", "")
	case hasRole && len(cells) >= stateSize && len(cells) <= longestTable:
		w.Command = int(named)
		u.add(a, w, stem, "their names")
	case cells[0].Known() && len(cells) > 1 && settingSize(int(cells[0].N)) >= len(cells)-1:
		w.Command, w.Data, w.Function = int(cells[0].N), cells[1:], a.Name
		u.settings = append(u.settings, w)
	case eval.NamesWaveform(a.Name) && len(cells) >= shortBlock && codec.ChipsForBlock(len(cells)) == nil && cells[0].Known() && !syntax.HoldsAny(a.Name, noWaveforms):
		d := u.start(a, a.Name)
		d.fault = fmt.Errorf("nothing in the file sends these %d bytes, and no supported chip takes a table of that length: it may be another chip's", len(cells))
	}
}

// Lengths of blocks: from the first on, hardly any other array has one; up to the second, so may a short table.
const tellingLength, commonLength = 153, 32

// isBlock places an array by its length. A length that an icon or a key may have needs more to speak for it.
func (u *unsent) isBlock(a eval.Array, length int) bool {
	switch {
	case codec.ChipsForBlock(length) == nil:
		return false
	case length >= tellingLength:
		return true
	case syntax.HoldsAny(a.Name, noWaveforms), length <= commonLength && u.hasOtherKind:
		return false
	}
	return u.isAlone || eval.NamesWaveform(a.Name) || purposeOf(a.Name) != "" && syntax.HasWord(a.Name, "update refresh")
}

// noWaveforms are in the names of other things that are called LUTs.
const noWaveforms = "init gamma color colour"

// hasOtherKind reports whether a file has five tables or a longer block, and so is not for a chip with the shortest ones.
func hasOtherKind(sent []*draft, arrays []eval.Array) bool {
	roles := map[byte]bool{}
	for _, a := range arrays {
		if command, _, hasRole := tableNamed(a.Name); hasRole && a.Len() >= stateSize && a.Len() <= longestTable {
			roles[command] = true
		}
	}
	return len(roles) >= fewestTables || slices.ContainsFunc(sent, func(d *draft) bool { return !d.block || d.size() > commonLength })
}

func (u *unsent) start(a eval.Array, name string) *draft {
	d := &draft{name: name, line: a.Line, hints: []string{a.Name}}
	d.tables, d.settings, d.from = map[int]*bus.Write{}, map[int]*bus.Write{}, &bus.Trace{Name: a.Name, Owner: a.Owner}
	u.drafts = append(u.drafts, d)
	return d
}

func (u *unsent) add(a eval.Array, w *bus.Write, stem, placedBy string) {
	key := a.Owner + "." + strings.ToLower(stem)
	d := u.open[key]
	switch {
	case w.Command == cmdBlock && (u.known[bus.Content(w.Data)] || u.placed[a.Whole()]):
		return
	case w.Command == cmdBlock:
		d = u.start(a, a.Name)
		d.block, u.placed[a.Whole()] = true, true
	case d == nil || d.tables[w.Command] != nil:
		d = u.start(a, stem)
		u.open[key] = d
	}
	d.tables[w.Command], d.arrays, d.placedBy = w, append(d.arrays, a.Name), placedBy
	d.checkBytes(w)
}

// isWhiteAndBlack is true of UC8175's two tables, which are named by the new colour alone.
func (d *draft) isWhiteAndBlack() bool {
	return d.hasTwoTables() && !slices.ContainsFunc(d.arrays, func(name string) bool {
		return !eval.NamesWaveform(name) || syntax.HasWord(name, "w white") == syntax.HasWord(name, "b k black") || syntax.HasWord(name, "to")
	})
}

// complete finishes a draft, and reports whether it is a set at all.
func (u *unsent) complete(d *draft) bool {
	d.name = cmp.Or(d.name, "lut")
	if !d.block && len(d.tables) > 0 && len(d.tables) < fewestTables && !d.isWhiteAndBlack() {
		d.fault = fmt.Errorf("only %s could be placed, and a set has four or five tables: add the others, or the code that sends them",
			strings.Join(d.arrays, " and "))
		return slices.ContainsFunc(d.arrays, eval.NamesWaveform)
	}
	if d.block && d.fault != nil && !eval.NamesWaveform(d.name) {
		return false
	}
	if d.placedBy != "" {
		d.notef("the file does not show this set being sent, so it is placed by %s", d.placedBy)
		return true
	}
	setups := make([]*sighting, len(u.settings))
	for i, w := range u.settings {
		setups[i] = &sighting{settings: map[int]*bus.Write{w.Command: w}, from: &bus.Trace{Name: w.Function, Owner: d.from.Owner}}
	}
	d.borrow(setups)
	return true
}
