package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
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

// identify lists the chips that the set may be for, the likeliest first, and returns an error unless
// that is certain. The bytes can rule out any chip. Among the rest the options decide, then part
// numbers, then panels and folders, and last the bytes alone.
func (d *draft) identify(e *evidence, o Options) ([]*chip.Chip, error) {
	if d.stated.bounded && o.Chip != nil && o.Chip == d.stated.chip {
		return []*chip.Chip{o.Chip}, nil // we wrote it, so any bytes are meant
	}
	w := e.about(d)
	parts := d.namedParts(w)
	if o.Chip != nil || o.Panel != nil {
		return d.asGiven(e, o, parts)
	}
	named, foreign := chipsOf(parts, d.fits), slices.ContainsFunc(parts, isForeign)
	// A file for several chips need not name them all, so the one that is left over must suit the set well.
	isLeftOver := !d.block && countChips(parts) > 1 && len(named) == 1 && (d.isOddFor(named[0]) || d.isSmallFor(named[0]))
	if len(named) == 1 && !foreign && !isLeftOver {
		return named, nil
	}
	hints := d.hinted(w)
	hinted := chipsOf(hints, func(c *chip.Chip) bool { return d.fits(c) && (named == nil || slices.Contains(named, c)) })
	switch {
	case len(hinted) == 1 && !foreign && !slices.ContainsFunc(hints, isForeign):
		d.notef("the chip is taken from the name %s: --chip sets another", listed(hints))
		d.noteRuledOut(parts)
		return hinted, nil
	case named != nil:
		if isLeftOver || countChips(parts) > 2 {
			named = d.fittingChips(e)
		}
		chips := slices.Concat(hinted, without(named, hinted))
		return chips, askChip("the file names "+several(parts), chips)
	case foreign:
		return nil, namesForeign(parts)
	case hinted != nil:
		return hinted, askChip("more than one chip goes with "+listed(hints), hinted)
	case hints != nil:
		return nil, namesForeign(hints)
	}
	return d.byBytes(e, parts)
}

// byBytes is for a set that fits no chip that is named.
func (d *draft) byBytes(e *evidence, parts []mention) ([]*chip.Chip, error) {
	fitting := d.fittingChips(e)
	excused := chipsOf(parts, d.isExcusable)
	if countChips(parts) > 2 { // the name may well be another set's
		excused = nil
	}
	switch {
	case len(parts) > 0 && parts[0].word == "JD79686" && len(fitting) > 0 && fitting[0].Format == chip.SevenByteGroups:
		return nil, unsupported("the file names JD79686 but has 7-byte groups, as on the later chip of that name (JD79686B)")
	case len(fitting)+len(excused) == 0:
		return nil, d.fitsNone(parts)
	case len(fitting) == 1 && slices.ContainsFunc(parts, func(m mention) bool { return strings.HasPrefix(fitting[0].Name, m.word) }):
		return fitting, nil // the name only lacks its revision
	case len(parts) > 0:
		chips := slices.Concat(excused, fitting)
		return chips, askChip(fmt.Sprintf("the file names %s, but %s", parts[0].word, d.misfit(parts[0].chips[0])), chips)
	case len(fitting) == 2 && fitting[1].Mimics == fitting[0].ID:
		d.notef("the file names no chip: %s takes the same block, with the same meaning, and --chip %[1]s reads it for that chip", fitting[1])
		return fitting[:1], nil
	case len(fitting) == 1 && d.showsChip(fitting[0]):
		d.notef("the file names no chip: of the supported ones, only %s fits these bytes", fitting[0])
		return fitting, nil
	case len(fitting) == 1:
		return fitting, askChip("the file names no chip, and some that are not supported take such tables too; if it is the one that fits", fitting)
	}
	return fitting, askChip("the file names no chip, and the same codes mean other voltages, rates or layouts on each", fitting)
}

// asGiven takes the chip of the options, unless the bytes contradict it.
func (d *draft) asGiven(e *evidence, o Options, parts []mention) ([]*chip.Chip, error) {
	given := []*chip.Chip{o.Chip}
	if o.Chip == nil {
		given = append([]*chip.Chip{o.Panel.Chip}, o.Panel.OtherChips...)
	}
	isNamed := func(c *chip.Chip) bool {
		return chipsOf(parts, func(other *chip.Chip) bool { return other.ID == c.ID }) != nil
	}
	if named := slices.IndexFunc(given, func(c *chip.Chip) bool { return isNamed(c) && d.fits(c) }); named > 0 {
		given = given[named:]
	}
	at := slices.IndexFunc(given, d.fits)
	c := given[max(at, 0)]
	switch {
	case at >= 0 && (len(parts) == 0 || isNamed(c)):
	case at >= 0:
		d.notef("the file names %s, but is read as %s: codes and layouts differ between chips", listed(parts), c.Name)
	case d.isExcusable(c) && (isNamed(c) || d.block && !d.fitsBlock(c)):
		d.notef("the set is read as %s, though %s: check the result", c.Name, d.misfit(c))
	default:
		reason := fmt.Sprintf("the set cannot be for %s, as %s", c, d.misfit(c))
		if chips, _ := d.identify(e, Options{}); chips != nil {
			return chips, askChip(reason, chips)
		}
		return nil, errors.New(reason)
	}
	if at >= 0 && !isNamed(c) && d.isOddFor(c) {
		d.notef("the tables, resolution or power setting are not as drivers for %s have them: check the chip", c.Name)
	}
	return []*chip.Chip{c}, nil
}

func (d *draft) noteRuledOut(parts []mention) {
	if len(parts) > 0 && chipsOf(parts, d.fits) == nil {
		d.notef("the file also names %s, but %s", parts[0].word, d.misfit(parts[0].chips[0]))
	}
}

// namesForeign offers no chip: the bytes of a part that is not supported mean something else on any other.
func namesForeign(mentions []mention) error {
	foreign := slices.DeleteFunc(slices.Clone(mentions), func(m mention) bool { return !isForeign(m) })
	return &Question{Text: fmt.Sprintf("the file names %s, which is not supported: the set is for another chip, unless that name is a slip", listed(foreign))}
}

func several(parts []mention) string {
	if len(parts) == 1 && len(parts[0].chips) == 2 {
		return "UC8151 but not one revision, and the same code is 4 V more on UC8151D"
	}
	return "several chips (" + listed(parts) + ")"
}

func without(chips, others []*chip.Chip) []*chip.Chip {
	return slices.DeleteFunc(slices.Clone(chips), func(c *chip.Chip) bool { return slices.Contains(others, c) })
}
