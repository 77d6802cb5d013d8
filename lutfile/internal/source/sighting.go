package source

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

// sighting is the state of the registers at one point of one trace.
type sighting struct {
	block     bool // Solomon's register 0x32, not the five tables
	tables    map[int]*bus.Write
	settings  map[int]*bus.Write
	replaced  map[int]*bus.Write // settings that followed the tables, and were then written again
	own       map[int]bool       // settings written for these tables, not left over from others
	restarted bool               // the trace starts the chip afresh, so it has all the settings that there are
	control   *bus.Write         // the update control with which Solomon plays it
	from      *bus.Trace
}

// sightingsOf replays a trace and returns each set of tables in it.
func sightingsOf(t *bus.Trace) []*sighting {
	block := slices.ContainsFunc(t.Writes, func(w *bus.Write) bool { return w.Command == cmdBlock && isTable(w) })
	proven := false
	return slices.DeleteFunc(replay(t, block), func(s *sighting) bool {
		// A Solomon driver sends 0x21, 0x22 and 0x24 too. In a capture, an earlier upload has shown the family.
		proven = block || s.tables[0x20] != nil || s.tables[0x23] != nil || proven && t.Captured
		return len(s.tables) == 0 || !proven
	})
}

// setupOf returns the settings that a trace without tables has made by its first refresh.
func setupOf(t *bus.Trace, block bool) *sighting {
	has := func(command int) bool {
		return slices.ContainsFunc(t.Writes, func(w *bus.Write) bool { return w.Command == command })
	}
	sleeps := !block && (has(cmdPowerOff) || has(cmdDeepSleep)) && !has(cmdPowerOn) && !has(cmdRefresh)
	found := replay(t, block)
	if sleeps || slices.ContainsFunc(found, func(s *sighting) bool { return len(s.tables) > 0 }) {
		return nil
	}
	for _, s := range found {
		if (len(s.settings) > 0 || s.control != nil) && !s.selectsOTP() {
			return s
		}
	}
	return nil
}

// Bits of the panel setting (UC8151c: PSR) and of the update control (SSD1683: command 0x22).
const (
	psrFromRegisters = 0x20
	psrModeBW        = 0x10
	controlLoadsOTP  = 0x10
	controlMode2     = 0x08
	controlDisplays  = 0x04
)

// firstByte is the first data byte of a write, if there is one and it is known.
func firstByte(w *bus.Write) (b byte, known bool) {
	if w == nil || len(w.Data) == 0 || !w.Data[0].IsByte() {
		return 0, false
	}
	return byte(w.Data[0].N), true
}

func (s *sighting) selectsOTP() bool {
	psr, known := firstByte(s.settings[cmdPanelSetting])
	return known && psr&psrFromRegisters == 0
}

// replayer keeps the chip's registers while the writes of a trace pass.
type replayer struct {
	sighting
	held  []*bus.Write // settings since the first table: they may be meant for the next set
	found []*sighting
}

func replay(t *bus.Trace, block bool) []*sighting {
	r := &replayer{sighting: sighting{block: block, from: t, tables: map[int]*bus.Write{}, settings: map[int]*bus.Write{}, own: map[int]bool{}}}
	for i, w := range t.Writes {
		switch {
		case isProbe(w, t.Writes[i+1:]):
		case isTable(w) && (w.Command == cmdBlock) == block:
			r.table(w)
		case w.Command == bus.HardReset, block && w.Command == cmdSoftReset:
			r.finish(true)
			r.settings, r.restarted = map[int]*bus.Write{}, true
		case block && w.Command == cmdUpdateControl && len(w.Data) == 1:
			r.control = w
		case block && w.Command == cmdActivate:
			r.activate()
		case block && w.Command == cmdSleep, !block && (w.Command == cmdRefresh || w.Command == cmdDeepSleep):
			r.finish(true)
		case len(w.Data) > 0 && isSettingOf(block, w):
			r.setting(w)
		}
	}
	r.finish(true)
	return r.found
}

// isProbe is true of a constant fill of the block that is read back, as drivers do to tell which chip they have.
func isProbe(w *bus.Write, after []*bus.Write) bool {
	const cmdReadBlock, within = 0x33, 4
	return w.Command == cmdBlock && !slices.ContainsFunc(w.Data, func(v bus.Byte) bool { return !v.Equals(w.Data[0]) }) &&
		slices.ContainsFunc(after[:min(len(after), within)], func(next *bus.Write) bool { return next.Command == cmdReadBlock })
}

func (r *replayer) table(w *bus.Write) {
	if r.tables[w.Command] != nil {
		r.finish(false)
	}
	r.tables[w.Command] = w
}

func (r *replayer) setting(w *bus.Write) {
	if len(r.tables) > 0 {
		r.held = append(r.held, w)
		return
	}
	r.settings[w.Command], r.own[w.Command] = w, true
}

func (r *replayer) activate() {
	control, known := firstByte(r.control)
	switch {
	case known && control&controlLoadsOTP != 0: // which overwrites the table and its voltages
		r.control = nil
		r.finish(true)
		r.settings = map[int]*bus.Write{}
	case !known || control&controlDisplays != 0:
		r.finish(true)
	}
}

// finish files the set at hand. If it was not played but gives way to other tables,
// a setting that it already has is kept for those.
func (r *replayer) finish(played bool) {
	var next []*bus.Write
	r.replaced = map[int]*bus.Write{}
	late := map[int]bool{}
	for _, w := range r.held {
		if !played && r.own[w.Command] {
			next = append(next, w)
			continue
		}
		if late[w.Command] {
			r.replaced[w.Command] = r.settings[w.Command]
		}
		r.settings[w.Command], r.own[w.Command], late[w.Command] = w, true, true
	}
	if control, known := firstByte(r.control); !known || control&controlDisplays == 0 || control&controlLoadsOTP != 0 {
		r.control = nil
	}
	r.found = append(r.found, new(r.sighting))
	r.settings, r.own, r.tables, r.held, r.control = maps.Clone(r.settings), map[int]bool{}, map[int]*bus.Write{}, nil, nil
	for _, w := range next {
		r.setting(w)
	}
}

// rank is higher for the sighting that says more about its tables.
func (s *sighting) rank() []int {
	own, all := 0, 0
	for command, w := range s.settings {
		if slices.ContainsFunc(w.Data, bus.Byte.IsByte) && (isSetting(command) || command == cmdPanelSetting) {
			if all++; s.own[command] {
				own++
			}
		}
	}
	flag := func(b bool) int {
		if b {
			return 1
		}
		return 0
	}
	return []int{flag(!s.selectsOTP()), own, all, flag(s.control != nil), flag(s.restarted), -len(s.from.Writes)}
}

// fingerprint gives texts that equal tables, and equal settings, share.
func (s *sighting) fingerprint() (tables, settings string) {
	for _, command := range s.commands() {
		tables += fmt.Sprintf("%d %x;", command, bus.Content(s.tables[command].Data))
	}
	for _, command := range slices.Sorted(maps.Keys(s.settings)) {
		if isSetting(command) {
			settings += fmt.Sprintf("%d %x;", command, bus.Content(s.settings[command].Data))
		}
	}
	return tables, settings
}
