package source

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/capture"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/eval"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/files"
)

// reads are the commands that have a reply, by the command tables of the datasheets. Left out are those that
// another chip writes with: 0x11, 0x44 and 0x7F of UltraChip and Jadard, and 0x25 of SSD1607 and SSD1608.
var reads = []byte{
	0x40, 0x43, 0x51, 0x70, 0x71, 0x72, 0x81, 0x96, 0xA2, 0xF2, 0xF9, // UltraChip and Jadard
	0x0A, 0x1B, 0x1F, 0x27, 0x2D, 0x2E, 0x2F, 0x33, 0x35, // Solomon
}

// OnTheWires is what package capture is told of the chips' commands.
var OnTheWires = capture.Protocol{
	IsRead:     func(code byte) bool { return slices.Contains(reads, code) },
	MayRefresh: func(code byte) bool { return code == cmdRefresh || code == cmdActivate },
}

// uploads reads the sets of a capture. Its commands and the writes of its trace share their indices.
type uploads struct {
	*capture.Capture
	trace   bus.Trace
	indexOf map[*bus.Write]int
	held    map[int]*bus.Write // the tables that the chip holds after the first so many writes
	passed  int
}

// ReadCapture returns a set for each upload of tables. A capture with none gives an error that says why.
func ReadCapture(name string, c *capture.Capture, o Options) (sets []Set, err error) {
	images := []int{0x10, 0x13}
	if slices.ContainsFunc(c.Commands, func(c capture.Command) bool { return c.Code == cmdBlock && len(c.Data) >= shortBlock }) {
		images = []int{0x24, 0x26}
	}
	u := &uploads{Capture: c, indexOf: map[*bus.Write]int{}, held: map[int]*bus.Write{}}
	u.trace, err = c.Trace(func(c capture.Command) bool { return len(c.Data) <= eval.MaxWrite && !slices.Contains(images, c.Code) })
	if err != nil {
		return nil, err
	}
	for i, w := range u.trace.Writes {
		// Only a reset ends a deep sleep, whether or not RST was captured.
		if u.indexOf[w] = i; w.Command == cmdDeepSleep && bus.Content(w.Data) == "\xA5" {
			w.Command = bus.HardReset
		}
	}
	drafts := sentDrafts([]bus.Trace{u.trace})
	switch {
	case len(drafts) == 0:
		return nil, u.whyNone()
	case len(drafts) > maxSets:
		return nil, fmt.Errorf("the capture holds more than %d uploads: save only a part of it", maxSets)
	}
	e := findEvidence(filepath.Base(name) + " " + c.Text)
	e.unlocks = slices.ContainsFunc(u.trace.Writes, func(w *bus.Write) bool { return w.Command == cmdUnlock })
	for i, d := range drafts {
		d.name, d.hints = fmt.Sprintf("upload%d", i+1), nil
		first, last := u.span(d)
		u.inherit(d, first)
		u.checkWhole(d, first, last)
		set := d.resolve(e, o)
		set.Name, set.Line, set.Writes, set.Files = d.name, d.line, d.writes(), files.List{{Name: name}}
		if d.block && last == len(c.Commands)-1 && set.Err == nil {
			set.Err = d.checkLastBlock(set, o)
		}
		if refresh := u.refreshOf(d, last); refresh != nil {
			set.Played = true
			set.setBusy(refresh.Busy)
		} else if set.Project != nil && last < len(c.Commands)-1 {
			set.Notes = append(set.Notes, "no refresh in the capture plays these tables")
		}
		set.Notes = append(set.Notes, c.Notes...)
		sets = append(sets, set)
	}
	return sets, nil
}

// span gives the indices of a set's first and last table.
func (u *uploads) span(d *draft) (first, last int) {
	first = len(u.Commands)
	for _, w := range d.tables {
		first, last = min(first, u.indexOf[w]), max(last, u.indexOf[w])
	}
	return first, last
}

// inherit adds the tables that the chip still holds when an upload starts. It takes the uploads in their order.
func (u *uploads) inherit(d *draft, first int) {
	for ; u.passed < first && !d.block; u.passed++ {
		if w := u.trace.Writes[u.passed]; w.Command == bus.HardReset {
			clear(u.held)
		} else if isTable(w) && w.Command != cmdBlock {
			u.held[w.Command] = w
		}
	}
	for _, command := range slices.Sorted(maps.Keys(u.held)) {
		if w := u.held[command]; d.tables[command] == nil {
			d.tables[command] = w
			d.notef("register 0x%02X is not sent again, so it is taken from line %d", command, w.Site.Line)
		}
	}
}

// checkWhole refuses a set that the capture may have spoilt or cut off. A spoilt
// command beside the tables may have been one of them.
func (u *uploads) checkWhole(d *draft, first, last int) {
	needed := words.Texts(d.writes()[0], func(w *bus.Write) string { return u.damage(u.indexOf[w]) })
	for i := max(first-1, 0); i < min(last+2, len(u.Commands)); i++ {
		needed = append(needed, u.damage(i))
		if w := u.trace.Writes[i]; !d.block && isTableCommand(w.Command) && w.Command != cmdBlock && len(u.Commands[i].Data) < stateSize {
			needed = append(needed, fmt.Sprintf("register 0x%02X gets only %s at line %d: capture the whole upload", w.Command, words.Count(len(w.Data), "byte"), w.Site.Line))
		}
	}
	if i := slices.IndexFunc(needed, func(damage string) bool { return damage != "" }); i >= 0 {
		d.fault = errors.New(needed[i])
		return
	}
	for i := first - 1; i >= 0 && u.trace.Writes[i].Command != bus.HardReset; i-- {
		if damage := u.damage(i); damage != "" {
			d.notef("a setting may be missing, as %s", damage)
			break
		}
	}
	lacks := !d.block && slices.ContainsFunc([]int{0x20, 0x22, 0x23, 0x24}, func(command int) bool { return d.tables[command] == nil })
	ends := last == len(u.Commands)-1
	switch {
	case first == 0 && lacks && (!ends || d.tables[cmdFirstTable] == nil):
		d.fault = errors.New("the capture begins within this upload: start it before the panel is reset")
	case ends && (lacks || last > first && u.Commands[last-1].Code != cmdFirstTable && len(u.Commands[last].Data) < len(u.Commands[last-1].Data)):
		d.fault = errors.New("the capture ends within this upload: let it run until the refresh is over")
	case ends:
		d.notef("the capture ends with these tables: the last may be cut short, and any setting that follows them is missing")
	}
	if !d.restarted && d.settings[cmdPanelSetting] == nil {
		d.notef("the capture shows no reset before this upload: a setting that was sent before it began counts as the panel's own")
	}
}

func (u *uploads) damage(i int) string {
	c := u.Commands[i]
	if c.Damage == "" {
		return ""
	}
	return fmt.Sprintf("command 0x%02X at line %d cannot be trusted: %s", c.Code, c.Line, c.Damage)
}

// checkLastBlock keeps a block that the end of the capture cuts short from passing as another chip's.
func (d *draft) checkLastBlock(set Set, o Options) error {
	if register, _ := set.Chips[0].Register(cmdBlock); len(d.tables[cmdBlock].Data) < register.Size {
		return errors.New("the capture ends within this upload: let it run until the refresh is over")
	}
	if o.Chip == nil && o.Panel == nil {
		return askChip("the capture ends with this block, so its length does not tell the chip", set.Chips)
	}
	return nil
}

// refreshOf returns the first refresh that plays the tables of a set, or nil.
func (u *uploads) refreshOf(d *draft, last int) *capture.Command {
	control := d.control
	for i := last + 1; i < len(u.Commands); i++ {
		switch w := u.trace.Writes[i]; {
		case w.Command == bus.HardReset, isTable(w) && (w.Command == cmdBlock) == d.block, d.block && w.Command == cmdSoftReset:
			return nil
		case d.block && w.Command == cmdUpdateControl:
			control = w
		case d.block && w.Command == cmdActivate:
			if b, known := firstByte(control); known && b&controlLoadsOTP != 0 {
				return nil
			} else if known && b&controlDisplays != 0 {
				return &u.Commands[i]
			}
		case !d.block && w.Command == cmdRefresh && d.selectsOTP():
			return nil
		case !d.block && w.Command == cmdRefresh:
			return &u.Commands[i]
		}
	}
	return nil
}

// setBusy puts the measured time beside the prediction.
func (s *Set) setBusy(measured time.Duration) {
	if s.Busy = measured; measured <= 0 {
		return
	}
	note := fmt.Sprintf("BUSY lasted %.1f ms at its first refresh", measured.Seconds()*1000)
	if s.Err == nil { // or else the chip is a guess
		if predicted, known := s.Project.Ranges[0].Duration(s.Project.Chip); known && predicted > 0 {
			note += fmt.Sprintf(", and %.1f ms is predicted (%+.1f %%)", predicted.Seconds()*1000, 100*(measured.Seconds()/predicted.Seconds()-1))
		}
	}
	s.Notes = append(s.Notes, note)
}

func (u *uploads) whyNone() error {
	if len(u.Commands) == 0 {
		return errors.New("the capture holds no commands: check the probes and the channels, and start it before the panel is reset")
	}
	found := "no waveform was found in " + words.Count(len(u.Commands), "command")
	if i := slices.IndexFunc(u.Commands, func(c capture.Command) bool { return c.Damage != "" }); i >= 0 {
		return fmt.Errorf("%s; %s", found, u.damage(i))
	}
	return errors.New(found + ": the tables were sent at another time, the chip is not supported, " +
		"or the firmware uses the waveform in the panel's OTP, which otpflash read saves")
}
