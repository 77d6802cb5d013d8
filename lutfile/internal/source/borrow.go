package source

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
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
			theirs := purposeOf(w.Function)
			if (theirs == "" || theirs == cmp.Or(purposeOf(d.hints...), "full")) && d.settings[command] == nil && isSettingOf(d.block, w) && slices.ContainsFunc(w.Data, bus.Byte.Known) {
				offers[command] = append(offers[command], s)
			}
		}
	}
	d.settings = maps.Clone(d.settings)
	taken := map[string][]string{}
	for _, command := range slices.Sorted(maps.Keys(offers)) {
		first := slices.MinFunc(offers[command], func(a, b *sighting) int { return unknowns(a.settings[command]) - unknowns(b.settings[command]) })
		differs := func(s *sighting) bool {
			w, best := s.settings[command], first.settings[command]
			return bus.Content(w.Data) != bus.Content(best.Data) && (best.Assumed == "" || w.Site != best.Site || unknowns(w) == 0)
		}
		i := slices.IndexFunc(offers[command], differs)
		switch name := first.settings[command].Function; {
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
		d.notef("the file does not show which settings go with this set: %s taken from %s", strings.Join(taken[name], ", "), cmp.Or(name, "the top of the file"))
	}
}

func unknowns(w *bus.Write) (count int) {
	for _, v := range w.Data {
		if !v.Known() {
			count++
		}
	}
	return count
}

// hasOwnTail is true of a block that nothing is seen to send, with its voltages after it.
func (d *draft) hasOwnTail() bool {
	w := d.tables[cmdBlock]
	return w != nil && len(d.from.Writes) == 0 && slices.ContainsFunc(codec.ChipsForBlock(len(w.Data)), func(c *chip.Chip) bool {
		block, _ := c.Register(cmdBlock)
		return len(w.Data) == c.OTP.Layout.BlockStride && usedLength(w) > block.Size
	})
}

func (d *draft) fittingSetups(setups []*sighting) []*sighting {
	var matching, general []*sighting
	purpose := purposeOf(d.hints...)
	for _, s := range setups {
		if s.from.Owner != d.from.Owner && s.from.Owner != "" && d.from.Owner != "" {
			continue
		}
		switch theirs := purposeOf(s.from.Name); {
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
	var control *bus.Write
	for _, s := range pool {
		if s.control == nil || purposeOf(d.hints...) == "partial" && purposeOf(s.from.Name) != "partial" {
			continue
		}
		if control != nil && (control.Data[0].N^s.control.Data[0].N)&controlMode2 != 0 {
			return
		}
		control = s.control
	}
	d.control, d.controlBorrowed = control, control != nil
}
