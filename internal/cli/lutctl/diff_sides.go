package lutctl

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// diffSide is one of the two files.
type diffSide struct {
	*lutfile.File
	path     string
	options  lutfile.LoadOptions
	only     *int
	ownRange bool // only was given for this file alone
	first    int  // the number in the file of the project's range 0
}

func (s *diffSide) labelledNotes() (notes []string) {
	for _, note := range s.Notes {
		notes = append(notes, s.path+": "+note)
	}
	return notes
}

// loadBoth lets one file do without the flags, or take its chip from the other.
func loadBoth(a, b *diffSide) error {
	var errA, errB error
	a.File, errA = lutfile.Load(a.path, a.options)
	b.File, errB = lutfile.Load(b.path, b.options)
	switch {
	case errA != nil && errB != nil:
		return errA
	case errA != nil:
		if err := a.retry(b, errA); err != nil {
			return err
		}
	case errB != nil:
		if err := b.retry(a, errB); err != nil {
			return err
		}
	}
	a.borrowModes(b)
	b.borrowModes(a)
	return nil
}

func (s *diffSide) retry(other *diffSide, cause error) (err error) {
	if errors.Is(cause, lutfile.ErrNeedChip) {
		s.options.Chip = other.Project.Chip
		if s.File, err = lutfile.Load(s.path, s.options); err == nil {
			s.Notes = append(s.Notes, fmt.Sprintf("it is read as %s, like %s", other.Project.Chip, other.path))
		}
		return err
	}
	if s.File, err = lutfile.Load(s.path, lutfile.LoadOptions{}); err != nil {
		return cause
	}
	s.Notes = append(s.Notes, "the flags do not fit it, so it is read without them")
	return nil
}

// borrowModes gives a Solomon image, which holds no modes, those of the other file.
func (s *diffSide) borrowModes(other *diffSide) {
	c := s.Project.Chip
	if s.Image == nil || other.Image != nil || s.options.Mode != "" || c.ID != other.Project.Chip.ID || cli.FormatOf(other.path).OneRange {
		return
	}
	if options, err := codec.EncodeOptions(other.Project); err == nil {
		if p, _, err := codec.DecodeImage(c, s.Image, codec.ImageHints{Options: &options}); err == nil {
			s.Project, s.Notes = p, []string{"the modes of its ranges, which an image does not hold, are taken from " + other.path}
		}
	}
}

// holdsAll reports whether the file has the project's own fields beside its ranges.
func (s *diffSide) holdsAll() bool {
	if s.Image != nil {
		return s.Project.Chip.OTP.OptionBytes == 0
	}
	return slices.Contains(cli.FormatOf(s.path).Extensions, ".toml")
}

// holdsBounds is false for a bare block, which has an image's extension, and for
// driver source that states none.
func (s *diffSide) holdsBounds() bool {
	format, first := cli.FormatOf(s.path), &s.Project.Ranges[0]
	if s.Image != nil || !first.Above.Open() || !first.UpTo.Open() {
		return true
	}
	return !format.OneRange && !format.Image && !format.Source
}

func compareSides(a, b *diffSide) (differences []lut.Difference, notes []string, err error) {
	narrowed, several := false, len(a.Project.Ranges) > 1 || len(b.Project.Ranges) > 1
	for _, s := range []*diffSide{a, b} {
		if s.only == nil || len(s.Project.Ranges) == 1 && several && !s.ownRange {
			continue
		}
		if _, err := chosenRanges(s.path, s.Project, s.only); err != nil {
			return nil, nil, err
		}
		s.Project.Ranges, s.first, narrowed = s.Project.Ranges[*s.only:][:1], *s.only, true
	}
	if a.Project.Chip.ID != b.Project.Chip.ID {
		notes = append(notes, fmt.Sprintf("%s is for %s and %s for %s: they are compared in volts and milliseconds", a.path, a.Project.Chip, b.path, b.Project.Chip))
	}
	all, bounds := a.holdsAll() && b.holdsAll(), a.holdsBounds() && b.holdsBounds()
	if !all && (a.holdsAll() || b.holdsAll()) {
		notes = append(notes, "only the ranges are compared, as one of the formats holds no version or settings")
	}
	for _, d := range lut.Diff(a.Project, b.Project) {
		switch {
		case d.Place.Range == lut.None && all && !narrowed:
		case d.Place.Range == lut.None, !bounds && slices.Contains([]string{"above_c", "up_to_c", "backup"}, d.Place.Field):
			continue
		default:
			d.Place.Range += a.first
		}
		differences = append(differences, d)
	}
	return differences, notes, nil
}
