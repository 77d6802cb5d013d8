package source

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/eval"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// draft is a set as the file gives it, before a chip is known.
type draft struct {
	sighting
	name     string
	line     int
	others   []*sighting // of the same tables on other paths
	arrays   []string    // the names of its tables
	hints    []string    // names that may speak of its purpose
	placedBy string      // what stands in for code that sends them
	notes    []string
	fault    error // why its bytes cannot be had
	disabled int   // the line of the #if branch that leaves it out

	controlBorrowed bool
	stated          stated
	ranges          []*draft // of a file that we exported
}

// findDrafts gathers the sets of a program: exported ones, then those that it sends,
// then those that only their names or lengths give away.
func (r *reader) findDrafts() ([]*draft, error) {
	drafts, err := r.exported()
	if err != nil {
		return nil, err
	}
	r.addUnsentLists(drafts)
	drafts = append(drafts, sentDrafts(r.Traces)...)
	if len(drafts) <= maxSets {
		drafts = withoutParts(drafts)
		drafts = append(drafts, r.unsentDrafts(drafts)...)
	}
	if err := checkCount(drafts); err != nil {
		return nil, err
	}
	setups := map[bool][]*sighting{}
	for i := range r.Traces {
		for _, block := range []bool{false, true} {
			if s := setupOf(&r.Traces[i], block); s != nil && suits(s.from, block) {
				setups[block] = append(setups[block], s)
			}
		}
	}
	for _, d := range drafts {
		if r.Spend(len(setups[d.block]), d.line) && d.ranges == nil {
			d.borrow(setups[d.block])
			d.noteNames()
			d.noteUnsent()
			d.noteOtherPaths()
		}
	}
	return drafts, r.Err
}

// addUnsentLists makes a trace of each command list that no function is seen to use.
func (r *reader) addUnsentLists(exports []*draft) {
	used := sitesOf(exports)
	for _, t := range r.Traces {
		for _, w := range t.Writes {
			markSites(used, w)
		}
	}
	for _, a := range r.Arrays {
		if _, _, isTable := tableNamed(a.Name); isTable && a.Len() <= longestTable && eval.NamesWaveform(a.Name) || used[a.Whole().Site] {
			continue
		}
		writes := a.Commands()
		if slices.ContainsFunc(writes, func(w *bus.Write) bool { return w.Array() != nil && !used[w.Array().Site] }) {
			for _, w := range writes {
				w.Function = a.Name
			}
			r.Traces = append(r.Traces, bus.Trace{Name: a.Name, Owner: a.Owner, Writes: writes})
		}
	}
}

// sitesOf is where the arrays of some drafts are written.
func sitesOf(drafts []*draft) map[*place.Place]bool {
	used := map[*place.Place]bool{}
	for _, top := range drafts {
		for _, d := range append([]*draft{top}, top.ranges...) {
			for _, w := range d.tables {
				markSites(used, w)
			}
		}
	}
	return used
}

func markSites(used map[*place.Place]bool, w *bus.Write) {
	var last *bus.Array
	for _, v := range w.Data {
		if v.Array != nil && v.Array != last {
			last, used[v.Array.Site] = v.Array, true
		}
	}
}

// siteOf is where a table is written down.
func siteOf(w *bus.Write) *place.Place {
	if a := w.Array(); a != nil {
		return a.Site
	}
	return w.Site
}

func (s *sighting) anyTable(is func(*bus.Write) bool) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(s.tables)), is)
}

func (s *sighting) commands() []int { return slices.Sorted(maps.Keys(s.tables)) }

func sentDrafts(traces []bus.Trace) (drafts []*draft) {
	byTables := map[string]*draft{}
	for i := range traces {
		for _, s := range sightingsOf(&traces[i]) {
			var key strings.Builder
			for _, command := range s.commands() {
				fmt.Fprintf(&key, "%d %p %s", command, siteOf(s.tables[command]), s.tables[command].Gist())
			}
			d := byTables[key.String()]
			if d == nil {
				d = &draft{sighting: *s}
				byTables[key.String()], drafts = d, append(drafts, d)
			}
			if d.others = append(d.others, s); slices.Compare(s.rank(), d.rank()) > 0 {
				d.sighting = *s
			}
		}
	}
	for _, d := range drafts {
		d.describe()
	}
	// Tables of which nothing is known are a helper's parameters.
	return slices.DeleteFunc(drafts, func(d *draft) bool {
		return !d.anyTable(func(w *bus.Write) bool { return w.Array() != nil || len(w.Data) > 0 && w.Data[0].Known() })
	})
}

// describe names a draft after its arrays, and finds the first byte that is not known.
func (d *draft) describe() {
	for _, command := range d.commands() {
		w := d.tables[command]
		line := w.Site.Line
		if a := w.Array(); a != nil {
			if line = a.Line; a.Name != "" && !slices.Contains(d.arrays, a.Name) {
				d.arrays = append(d.arrays, a.Name)
			}
		}
		if d.line == 0 || line < d.line {
			d.line = line
		}
		d.name = w.Function
		d.checkBytes(w)
	}
	function := d.name
	if len(d.arrays) == 1 {
		d.name = d.arrays[0]
	} else if len(d.arrays) > 1 {
		if _, stem, hasRole := tableNamed(d.arrays[len(d.arrays)-1]); hasRole {
			d.name = cmp.Or(stem, d.name)
		}
	}
	d.name = cmp.Or(d.name, "lut")
	d.hints = []string{d.name, function, d.from.Name}
}

func (d *draft) checkBytes(w *bus.Write) {
	if w.EndsPastArray() && !d.block {
		w = &bus.Write{Command: w.Command, Alias: w.Alias, Site: w.Site, Function: w.Function,
			Data: slices.DeleteFunc(slices.Clone(w.Data), func(v bus.Byte) bool { return v.Is(bus.PastEnd) })}
		d.tables = maps.Clone(d.tables)
		d.tables[w.Command] = w
		d.notef("line %d sends more bytes to register 0x%02X than its array has: zeros are taken for the rest", w.Site.Line, w.Command)
	}
	if i := slices.IndexFunc(w.Data, func(v bus.Byte) bool { return !v.IsByte() }); i >= 0 && d.fault == nil {
		advice := "put the number in its place"
		switch v := w.Data[i]; {
		case v.Is(bus.Undefined):
			advice = "copy its definition into the file"
		case v.Is(bus.AtRunTime) || v.Is(bus.Parameter):
			advice = "nothing is run here, so put the numbers in its place, or have the driver print its tables"
		}
		d.fault = fmt.Errorf("byte %d of register 0x%02X %s: %s", i, w.Command, w.Data[i].Explain(), advice)
	}
}

func (d *draft) notef(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

// withoutParts drops the drafts that are only a piece of another, as a helper that
// sends some of the tables gives.
func withoutParts(drafts []*draft) (kept []*draft) {
	faults := map[string]bool{}            // paths that fail alike are one set
	sharing := map[*place.Place][]*draft{} // the drafts with a table from each array
	for _, d := range drafts {
		for site := range sitesOf([]*draft{d}) {
			sharing[site] = append(sharing[site], d)
		}
	}
	for _, d := range drafts {
		wholes := drafts
		for _, w := range d.tables {
			if w.Array() != nil {
				wholes = sharing[siteOf(w)]
			}
		}
		fault := fmt.Sprint(d.line, d.fault)
		if d.fault != nil && faults[fault] {
			continue
		}
		if !slices.ContainsFunc(wholes, func(whole *draft) bool {
			return whole != d && (d.isPartOf(whole) || slices.ContainsFunc(whole.ranges, d.liesIn))
		}) {
			kept, faults[fault] = append(kept, d), true
		}
	}
	return kept
}

func (d *draft) size() (bytes int) {
	for _, w := range d.tables {
		bytes += len(w.Data)
	}
	return bytes
}

func (d *draft) isPartOf(whole *draft) bool {
	if whole.ranges != nil || !d.liesIn(whole) {
		return false
	}
	if (d.fault == nil) != (whole.fault == nil) {
		return whole.fault == nil && !d.changesAtRunTime() || d.fault == nil && len(d.tables) < len(whole.tables)
	}
	return d.size() < whole.size()
}

// changesAtRunTime is false where only the arguments of a function are unknown.
func (d *draft) changesAtRunTime() bool {
	return d.anyTable(func(w *bus.Write) bool {
		return slices.ContainsFunc(w.Data, func(v bus.Byte) bool { return v.Is(bus.AtRunTime) && v.Array != nil })
	})
}

// liesIn reports whether all that is known of d is in whole, from the same arrays.
func (d *draft) liesIn(whole *draft) bool {
	for command, w := range d.tables {
		other := whole.tables[command]
		if other == nil || w.Array() != nil && siteOf(w) != siteOf(other) {
			return false
		}
		for i, v := range w.Data[:min(len(w.Data), len(other.Data))] {
			if v.Known() && other.Data[i].Known() && v.N != other.Data[i].N {
				return false
			}
		}
	}
	return d.ranges == nil
}

const maxSets = 1000

// checkCount refuses a file with too many sets.
func checkCount(drafts []*draft) error {
	if len(drafts) <= maxSets {
		return nil
	}
	return syntax.ErrorAt(drafts[maxSets].line, "the file holds more than %d sets: %s", maxSets, syntax.TrimAdvice)
}
