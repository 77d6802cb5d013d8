package patch

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// check imports the result. It must give the tuned waveform, and every other set as it was.
func (d *driver) check(changes []Change) (notes []string, err error) {
	after, err := d.read(changes)
	if err != nil {
		return nil, err
	}
	result, err := d.result(after, changes)
	if err != nil {
		return nil, fmt.Errorf("the patched driver would not send the waveform (%w): make the change by hand", err)
	}
	for _, note := range result.Notes {
		if !slices.ContainsFunc(d.target.Notes, func(old string) bool { return withoutNumbers(old) == withoutNumbers(note) }) {
			notes = append(notes, "once patched, "+note)
		}
	}
	for i := range d.sets {
		switch set := &d.sets[i]; {
		case set == d.target || survives(set, after):
		case d.isTwin(set):
			notes = append(notes, fmt.Sprintf("the set %s is made of the same arrays, and changes too", set.Name))
		default:
			return nil, fmt.Errorf("the set %s would change too: give each set arrays and writes of its own", set.Name)
		}
	}
	return notes, nil
}

func withoutNumbers(text string) string {
	return strings.Map(func(r rune) rune {
		if '0' <= r && r <= '9' {
			return -1
		}
		return r
	}, text)
}

// stem is a set's name without the line that makes it unique, which edits may move.
func stem(set *source.Set) string {
	name, _, _ := strings.Cut(set.Name, "@")
	return name
}

// successors are the sets that may be the one that was changed: those with its name, whose tables lie where its own have moved to.
func (d *driver) successors(after []source.Set, changes []Change) (sets []*source.Set) {
	origin := d.origins(d.target)[0]
	moved := origin.start
	for _, c := range changes {
		for _, e := range c.Edits {
			if d.indexOf(c) == origin.file && e.End <= origin.start {
				moved += len(e.Text) - (e.End - e.Start)
			}
		}
	}
	for i := range after {
		set := &after[i]
		if stem(set) == stem(d.target) && (set.Disabled == 0) == (d.target.Disabled == 0) &&
			slices.ContainsFunc(d.origins(set), func(s span) bool { return s.file == origin.file && s.start == moved }) {
			sets = append(sets, set)
		}
	}
	return sets
}

func (d *driver) result(after []source.Set, changes []Change) (*source.Set, error) {
	err := fmt.Errorf("the set %s would no longer be found", d.target.Name)
	for _, set := range d.successors(after, changes) {
		if err = d.compare(set); err == nil {
			return set, nil
		}
	}
	return nil, err
}

func (d *driver) compare(set *source.Set) error {
	c := d.tuned.Chip
	switch {
	case set.Err != nil:
		return set.Err
	case set.Project.Chip.ID != c.ID || len(set.Project.Ranges) != len(d.tuned.Ranges):
		return fmt.Errorf("it would be read as another waveform, for %s", set.Project.Chip)
	}
	for i, r := range set.Project.Ranges {
		want, err := d.wanted(i)
		if err != nil {
			return err
		}
		// Through the registers, as they may hold one waveform in only one of its spellings.
		tuned, _, err := codec.DecodeRegisters(c, d.tuned.Ranges[i].Mode, want)
		if err != nil {
			return err
		}
		tuned.Above, tuned.UpTo = d.tuned.Ranges[i].Above, d.tuned.Ranges[i].UpTo
		if found := differences(c, tuned, r); found != nil {
			return fmt.Errorf("%v would be %s, not %s", found[0].Place, found[0].B, found[0].A)
		}
		got, err := codec.EncodeRegisters(c, &r)
		if err != nil {
			return err
		}
		for _, register := range c.Registers {
			a, b := got[register.Command], want[register.Command]
			if n := min(len(a), len(b)); !bytes.Equal(a[:n], b[:n]) {
				return fmt.Errorf("register 0x%02X would be % X", register.Command, a)
			}
		}
	}
	return nil
}

// survives reports whether a set is still there with the same bytes. One that has become
// the same as another is listed under that one's name.
func survives(set *source.Set, after []source.Set) bool {
	named := slices.DeleteFunc(slices.Clone(after), func(s source.Set) bool { return stem(&s) != stem(set) })
	if len(named) == 0 {
		named = after
	}
	return slices.ContainsFunc(named, func(s source.Set) bool {
		return slices.EqualFunc(slices.Concat(s.Writes...), slices.Concat(set.Writes...), func(a, b *bus.Write) bool {
			return a.Command == b.Command && bus.Content(a.Data) == bus.Content(b.Data)
		})
	})
}

func (d *driver) othersSurvive(after []source.Set) bool {
	for i := range d.sets {
		if set := &d.sets[i]; !d.isTwin(set) && !survives(set, after) {
			return false
		}
	}
	return true
}
