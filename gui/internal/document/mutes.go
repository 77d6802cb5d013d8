package document

import (
	"math/bits"
	"slices"

	"github.com/lutstudio/lutstudio/lut"
)

// mutes has a bit for each state of each table of a range. A muted state keeps
// its time and drives nothing, so the tables stay in step on every chip.
type mutes [8]uint64

func (m *mutes) has(table, state int) bool { return m[table]>>state&1 != 0 }

func (m *mutes) set(table, state int, muted bool) {
	if m[table] &^= 1 << state; muted {
		m[table] |= 1 << state
	}
}

// grounded returns p as its mutes would play it.
func grounded(p *lut.Project, all []mutes) *lut.Project {
	if !slices.ContainsFunc(all, func(m mutes) bool { return m != mutes{} }) {
		return p
	}
	played := *p
	played.Ranges = slices.Clone(p.Ranges)
	for i := range all {
		if all[i] == (mutes{}) {
			continue
		}
		played.Ranges[i] = p.Ranges[i].Clone()
		for t, table := range played.Ranges[i].Tables {
			for n, s := range table.States {
				if all[i].has(t, n) {
					table.States[n] = s.Timing()
				}
			}
		}
	}
	return &played
}

// Muted reports whether a state of the selected range is muted.
func (d *Document) Muted(table, state int) bool {
	return d.now.mutes[d.now.selection.Range].has(table, state)
}

// MutedStates counts the state numbers that are muted in any table, over all ranges.
func (d *Document) MutedStates() (count int) {
	for _, m := range d.now.mutes {
		var states uint64
		for _, table := range m {
			states |= table
		}
		count += bits.OnesCount64(states)
	}
	return count
}

// ToggleMute mutes the selected states, or unmutes them.
func (d *Document) ToggleMute() error {
	mute, label := true, "mute states"
	if s := d.Selection(); d.Muted(s.Table, s.State) {
		mute, label = false, "unmute states"
	}
	return d.editStates(label, func(dr *draft, from, to int) {
		for _, t := range dr.timed() {
			for state := from; state < min(to, len(dr.selected().Tables[t].States)); state++ {
				dr.mutes[dr.selection.Range].set(t, state, mute)
			}
		}
	})
}

// UnmuteAll brings every muted state back.
func (d *Document) UnmuteAll() error { return d.Replace("unmute all", d.Project()) }

// GroundMuted makes the mutes part of the project: those states lose their levels.
func (d *Document) GroundMuted() error { return d.Replace("ground muted states", d.Played()) }
