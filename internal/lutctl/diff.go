package lutctl

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Compare two waveforms in real units, across formats and chips",
		Long: `Compare two waveforms by range, table, state and phase. What only one of the formats
can hold is left out. The exit code is 1 if they differ.

The flags apply to both files, unless a file tells otherwise or B has a flag of its own.`,
		Example: `  lutctl diff panel.toml dump.bin
  lutctl diff panel.toml warm.json --range 3
  lutctl diff driver.c driver.c --set lut_full --set-b lut_fast`,
		Args: cobra.ExactArgs(2),
	}
	flags := cli.AddFileFlags(cmd).WithRange("compare only range `N`, counted from 0, of a file that has several")
	chipB := cmd.Flags().String("chip-b", "", "the `ID` of the chip of B")
	setB := cmd.Flags().String("set-b", "", "the `NAME` of the set in B")
	rangeB := cmd.Flags().Uint("range-b", 0, "the range `N` of B")
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		o, err := flags.LoadOptions()
		if err != nil {
			return err
		}
		a, b := &diffSide{path: args[0], options: o, only: flags.Range()}, &diffSide{path: args[1], options: o, only: flags.Range()}
		if b.options.Set = cmp.Or(*setB, o.Set); *chipB != "" {
			if b.options.Chip, err = chip.ByID(*chipB); err != nil {
				return fmt.Errorf("--chip-b: %w", err)
			}
			b.options.Panel = nil
		}
		if cmd.Flags().Changed("range-b") {
			b.only = new(int(*rangeB))
		}
		if err := loadBoth(a, b); err != nil {
			return err
		}
		differences, notes, err := compareSides(a, b)
		if err != nil {
			return err
		}
		cli.Notes(cmd, slices.Concat(a.labelledNotes(), b.labelledNotes(), notes))
		if *asJSON {
			err = cli.PrintJSON(cmd, diffJSON(differences))
		} else {
			err = diffPage(a, b, differences).print(cmd.OutOrStdout())
		}
		if err == nil && len(differences) > 0 {
			return &cli.ExitError{Code: cli.ExitBadInput}
		}
		return err
	}
	return cmd
}

// diffSide is one of the two files.
type diffSide struct {
	*lutfile.File
	path    string
	options lutfile.LoadOptions
	only    *int
	first   int // the number in the file of the project's range 0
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
	if s.Image == nil || other.Image != nil || s.options.Mode != "" || c.ID != other.Project.Chip.ID || formatOf(other.path).OneRange {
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
		return s.Project.Chip.OTP.UserIDBytes == 0
	}
	return slices.Contains(formatOf(s.path).Extensions, ".toml")
}

// holdsBounds is false for a bare block too, which has an image's extension.
func (s *diffSide) holdsBounds() bool {
	format := formatOf(s.path)
	return !format.OneRange && (!format.Image || s.Image != nil)
}

func compareSides(a, b *diffSide) (differences []lut.Difference, notes []string, err error) {
	narrowed, several := false, len(a.Project.Ranges) > 1 || len(b.Project.Ranges) > 1
	for _, s := range []*diffSide{a, b} {
		if s.only == nil || len(s.Project.Ranges) == 1 && several {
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

func diffPage(a, b *diffSide, differences []lut.Difference) *textPage {
	page := &textPage{}
	if len(differences) == 0 {
		page.line("No differences.")
		return page
	}
	for _, d := range differences {
		page.line(d.String())
	}
	if len(a.Project.Ranges) != len(b.Project.Ranges) {
		return page
	}
	effect := func(p *lut.Project, i int) string {
		return fmt.Sprintf("%s, %v", timeText(milliseconds(p.Ranges[i].Duration(p.Chip))), p.Ranges[i].Balance(p.Chip))
	}
	for i := range a.Project.Ranges {
		if before, after := effect(a.Project, i), effect(b.Project, i); before != after {
			page.line(fmt.Sprintf("In effect, range %d: %s → %s", a.first+i, before, after))
		}
	}
	return page
}

func diffJSON(differences []lut.Difference) map[string][]lut.Difference {
	return map[string][]lut.Difference{"differences": append([]lut.Difference{}, differences...)}
}
