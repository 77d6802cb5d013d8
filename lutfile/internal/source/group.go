package source

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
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
func findDrafts(m *machine, headers []header) ([]*draft, error) {
	drafts, err := exported(m, headers)
	if err != nil {
		return nil, err
	}
	m.addUnsentLists(drafts)
	drafts = append(drafts, sentDrafts(m.traces)...)
	if len(drafts) <= maxSets {
		drafts = withoutParts(drafts)
		drafts = append(drafts, unsentDrafts(m, drafts)...)
	}
	if err := checkCount(drafts); err != nil {
		return nil, err
	}
	setups := map[bool][]*sighting{}
	for i := range m.traces {
		for _, block := range []bool{false, true} {
			if s := setupOf(&m.traces[i], block); s != nil {
				setups[block] = append(setups[block], s)
			}
		}
	}
	for _, d := range drafts {
		if m.spend(len(setups[d.block]), d.line) && d.ranges == nil {
			d.borrow(setups[d.block])
			d.noteNames()
			d.noteUnsent()
			d.noteOtherPaths()
		}
	}
	return drafts, m.err
}

// addUnsentLists makes a trace of each command list that no function is seen to use.
func (m *machine) addUnsentLists(exports []*draft) {
	used := sitesOf(exports)
	for _, t := range m.traces {
		for _, w := range t.writes {
			markSites(used, w)
		}
	}
	for _, a := range m.arrays {
		if _, _, isTable := tableNamed(a.name); isTable && a.len() <= longestTable && namesWaveform(a.name) || used[a.array.site] {
			continue
		}
		writes := m.commandList(a.value)
		if slices.ContainsFunc(writes, func(w *write) bool { return w.origin() != nil && !used[w.origin().site] }) {
			for _, w := range writes {
				w.function = a.name
			}
			m.traces = append(m.traces, trace{a.name, a.owner, writes})
		}
	}
}

// sitesOf is where the arrays of some drafts are written.
func sitesOf(drafts []*draft) map[*node]bool {
	used := map[*node]bool{}
	for _, top := range drafts {
		for _, d := range append([]*draft{top}, top.ranges...) {
			for _, w := range d.tables {
				markSites(used, w)
			}
		}
	}
	return used
}

func markSites(used map[*node]bool, w *write) {
	var last *array
	for _, v := range w.data {
		if v.array != nil && v.array != last {
			last, used[v.array.site] = v.array, true
		}
	}
}

// place is where a table is written down.
func (w *write) place() *node {
	if a := w.origin(); a != nil {
		return a.site
	}
	return w.site
}

func (s *sighting) commands() []int { return slices.Sorted(maps.Keys(s.tables)) }

func sentDrafts(traces []trace) (drafts []*draft) {
	byTables := map[string]*draft{}
	for i := range traces {
		for _, s := range sightingsOf(&traces[i]) {
			var key strings.Builder
			for _, command := range s.commands() {
				fmt.Fprintf(&key, "%d %p %s", command, s.tables[command].place(), s.tables[command].gist())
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
		return !slices.ContainsFunc(slices.Collect(maps.Values(d.tables)), func(w *write) bool {
			return w.origin() != nil || len(w.data) > 0 && w.data[0].known()
		})
	})
}

// describe names a draft after its arrays, and finds the first byte that is not known.
func (d *draft) describe() {
	d.line = 0
	var stems []string
	for _, command := range d.commands() {
		w := d.tables[command]
		line := w.site.line
		if a := w.origin(); a != nil {
			if line = a.line; a.name != "" && !slices.Contains(d.arrays, a.name) {
				_, stem, hasRole := tableNamed(a.name)
				if !hasRole {
					stem = ""
				}
				d.arrays, stems = append(d.arrays, a.name), append(stems, stem)
			}
		}
		if d.line == 0 || line < d.line {
			d.line = line
		}
		d.name = w.function
		d.checkBytes(w)
	}
	function := d.name
	if len(d.arrays) == 1 {
		d.name = d.arrays[0]
	} else if len(stems) > 1 {
		d.name = cmp.Or(stems[len(stems)-1], d.name)
	}
	d.name = cmp.Or(d.name, "lut")
	d.hints = []string{d.name, function, d.from.name}
}

func (d *draft) checkBytes(w *write) {
	if w.endsPastArray() && !d.block {
		w = &write{command: w.command, alias: w.alias, site: w.site, function: w.function,
			data: slices.DeleteFunc(slices.Clone(w.data), func(v value) bool { return v.kind == unknown && v.why == pastEnd })}
		d.tables = maps.Clone(d.tables)
		d.tables[w.command] = w
		d.notef("line %d sends more bytes to register 0x%02X than its array has: zeros are taken for the rest", w.site.line, w.command)
	}
	if i := slices.IndexFunc(w.data, func(v value) bool { return !v.isByte() }); i >= 0 && d.fault == nil {
		advice := "put the number in its place"
		switch v := w.data[i]; {
		case v.kind == unknown && v.why == undefined:
			advice = "copy its definition into the file"
		case v.kind == unknown && (v.why == atRunTime || v.why == parameter):
			advice = "nothing is run here, so put the numbers in its place, or have the driver print its tables"
		}
		d.fault = fmt.Errorf("byte %d of register 0x%02X %s: %s", i, w.command, w.data[i].explain(), advice)
	}
}

func (d *draft) notef(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

// withoutParts drops the drafts that are only a piece of another, as a helper that
// sends some of the tables gives.
func withoutParts(drafts []*draft) (kept []*draft) {
	faults := map[string]bool{} // paths that fail alike are one set
	for _, d := range drafts {
		fault := fmt.Sprint(d.line, d.fault)
		if d.fault != nil && faults[fault] {
			continue
		}
		if !slices.ContainsFunc(drafts, func(whole *draft) bool {
			return whole != d && (d.isPartOf(whole) || slices.ContainsFunc(whole.ranges, d.liesIn))
		}) {
			kept, faults[fault] = append(kept, d), true
		}
	}
	return kept
}

func (d *draft) size() (bytes int) {
	for _, w := range d.tables {
		bytes += len(w.data)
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
	for _, w := range d.tables {
		if slices.ContainsFunc(w.data, func(v value) bool { return v.kind == unknown && v.why == atRunTime && v.array != nil }) {
			return true
		}
	}
	return false
}

// liesIn reports whether all that is known of d is in whole, from the same arrays.
func (d *draft) liesIn(whole *draft) bool {
	for command, w := range d.tables {
		other := whole.tables[command]
		if other == nil || w.origin() != nil && w.place() != other.place() {
			return false
		}
		for i, v := range w.data[:min(len(w.data), len(other.data))] {
			if v.known() && other.data[i].known() && v.n != other.data[i].n {
				return false
			}
		}
	}
	return d.ranges == nil
}
