package source

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

// Question is an error that an option would settle.
type Question struct {
	AboutMode bool // or else about the chip
	Text      string
}

func (q *Question) Error() string { return q.Text }

func askChip(reason string, chips []*chip.Chip) error {
	flags := words.Texts(chips, func(c *chip.Chip) string { return "--chip " + c.ID })
	return &Question{Text: reason + ": give " + strings.Join(flags, " or ")}
}

func namesOf(chips []*chip.Chip) []string {
	return words.Texts(chips, func(c *chip.Chip) string { return c.Name })
}

// identify lists the chips that the set may be for, the likeliest first. It returns a
// Question unless the options, the file or the length of the block leave only one.
func (d *draft) identify(e *evidence, o Options) ([]*chip.Chip, error) {
	named, foreign := e.named(d.block)
	if d.stated.chip != nil {
		named, foreign = []*chip.Chip{d.stated.chip}, nil
	}
	fitting := d.fittingChips(e)
	if c := o.chipAmong(fitting); c != nil {
		if all := append(namesOf(named), foreign...); len(all) > 0 && !slices.Contains(namesOf(named), c.Name) {
			d.notef("the file names %s, but is read as %s: codes and layouts differ between chips", strings.Join(all, " and "), c.Name)
		}
		return []*chip.Chip{c}, nil
	}
	both := slices.DeleteFunc(slices.Clone(fitting), func(c *chip.Chip) bool { return !slices.Contains(named, c) })
	switch {
	case len(fitting) == 0:
		return nil, d.otherChip(foreign)
	case len(both) == 1 && len(foreign) == 0:
		return both, nil
	case len(both) > 0:
		return both, askChip("the file names "+d.listNamed(e, named, foreign), both)
	case len(named) > 0:
		return d.againstName(named, fitting)
	case len(foreign) > 0:
		return nil, askChip(fmt.Sprintf("the file names only %s, which is not supported; if these bytes suit another chip", strings.Join(foreign, " or ")), fitting)
	case len(fitting) == 2 && fitting[1].Mimics == fitting[0].ID:
		d.notef("the file names no chip: %s takes the same block, with the same meaning", fitting[1])
		return fitting[:1], nil
	case len(fitting) == 1 && d.block:
		d.notef("the file names no chip: of the supported ones, only %s takes a block of this length", fitting[0])
		return fitting, nil
	}
	return fitting, askChip("the file names no chip, and the same codes mean other voltages or layouts on each", fitting)
}

func (d *draft) listNamed(e *evidence, named []*chip.Chip, foreign []string) string {
	if all := append(namesOf(named), foreign...); len(all) > 2 || len(e.supported) != 2 || !strings.HasPrefix(all[0], "UC8151") || !strings.HasPrefix(all[1], "UC8151") {
		return "several chips (" + strings.Join(all, ", ") + ")"
	}
	return "UC8151 but not one revision, and the same code is 4 V more on UC8151D"
}

// againstName is for bytes that the chip which the file names cannot take.
func (d *draft) againstName(named, fitting []*chip.Chip) ([]*chip.Chip, error) {
	reason := "the file names " + strings.Join(namesOf(named), " and ")
	if !d.block {
		return fitting, askChip(reason+", but its tables do not fit that", fitting)
	}
	if d.isPaddedBlock(named[0]) {
		fitting = append([]*chip.Chip{named[0]}, fitting...)
	}
	return fitting, askChip(fmt.Sprintf("%s, but sends a block of %d bytes, which is another chip's length", reason, len(d.tables[cmdBlock].Data)), fitting)
}

func (d *draft) otherChip(foreign []string) error {
	problem := "these tables are not laid out as those of the supported chips"
	if d.block {
		problem = fmt.Sprintf("register 0x32 gets %d bytes, which no supported chip takes", len(d.tables[cmdBlock].Data))
	}
	if len(foreign) > 0 && len(foreign) <= 2 {
		return fmt.Errorf("%s: the set is for another chip, which is not supported (the file names %s)", problem, strings.Join(foreign, " or "))
	}
	return errors.New(problem + ": the set is for another chip, which is not supported")
}

// chipAmong is the chip that the options name, or nil.
func (o Options) chipAmong(fitting []*chip.Chip) *chip.Chip {
	if o.Chip != nil || o.Panel == nil {
		return o.Chip
	}
	if i := slices.IndexFunc(fitting, o.Panel.Takes); i >= 0 {
		return fitting[i]
	}
	return o.Panel.Chip
}

// fittingChips are those that can hold the set's bytes, the likeliest first.
func (d *draft) fittingChips(e *evidence) (chips []*chip.Chip) {
	chips = slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return d.misfit(c) != "" })
	width := d.width()
	unlikely := func(c *chip.Chip) (score int) {
		if (c.Commands == chip.JadardCommands) != e.unlocks {
			score++
		}
		if width > c.MaxWidth {
			score += 2
		}
		return score
	}
	slices.SortStableFunc(chips, func(a, b *chip.Chip) int { return cmp.Compare(unlikely(a), unlikely(b)) })
	return chips
}

// width is the number of sources that the resolution command sets, or 0.
func (d *draft) width() int {
	w := d.settings[cmdResolution]
	if w == nil || len(w.Data) < 4 {
		return 0
	}
	// Only chips with more than 255 sources take four bytes.
	return max(int(w.Data[0].N)<<8|int(w.Data[1].N), 0x100)
}

// isPaddedBlock is true of a short chip's block in an array as long as the longer one.
func (d *draft) isPaddedBlock(c *chip.Chip) bool {
	const rateAndTail = 3 + tailSize
	register, _ := c.Register(cmdBlock)
	data := d.tables[cmdBlock].Data
	return len(data) > register.Size+rateAndTail && codec.ChipsForBlock(len(data)) != nil &&
		strings.Trim(bus.Content(data[register.Size:len(data)-rateAndTail]), "\x00") == ""
}
