package lutfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/export"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/files"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

var sourceExtensions = []string{".h", ".c", ".cpp", ".ino", ".inl", ".py", ".rs", ".go", ".dts", ".dtsi", ".overlay"}

// ErrNoWaveform is wrapped in the error for source that has no tables.
var ErrNoWaveform = source.ErrNone

// Set is one waveform in driver source.
type Set struct {
	Name     string       // what LoadOptions.Set takes
	Line     int          // where its first table stands
	Chips    []*chip.Chip // those that it may be for, the likeliest first; none if it is another chip's
	Mode     chip.Mode    // the likeliest; empty if there is no telling
	Disabled bool         // #if leaves it out of the build

	// Project is the set as the likeliest chip and mode play it, or nil if it
	// cannot be read. It is a guess while Err is set.
	Project *lut.Project
	Notes   []string
	// Err is why loading this set with the same options would fail. It wraps
	// ErrNeedChip or ErrNeedMode where that option would settle it.
	Err error

	// Included are the other files that were read, by their paths from the driver's folder.
	Included []string
	// File is the one of them that Line is in, or empty for the driver.
	File string

	// Busy is for how long a capture shows the chip busy at the set's first refresh, or 0.
	Busy time.Duration
}

// ListSets finds the waveforms in driver source or a capture, in the order of the file. It takes
// text in any encoding; where name has no telling extension, the content gives the
// language. A file with no waveform is an error that says why.
func ListSets(name string, data []byte, o LoadOptions) ([]Set, error) {
	data, err := digested(name, data, o)
	if err != nil {
		return nil, err
	}
	text, _, err := textfile.Decode(data)
	if err = errors.Join(err, o.check()); err != nil {
		return nil, named(name, err)
	}
	found, err := readSource(name, text, o)
	if err != nil {
		return nil, err
	}
	sets, included := make([]Set, len(found)), words.Texts(found[0].Files[1:], func(f files.File) string { return f.Name })
	for i, s := range found {
		sets[i] = Set{
			Name: s.Name, Line: s.Line, Chips: s.Chips, Mode: s.Mode, Disabled: s.Disabled != 0,
			Project: s.Project, Notes: s.Notes, Err: s.Err, Included: included, Busy: s.Busy,
		}
		if s.File > 0 {
			sets[i].File = included[s.File-1]
		}
	}
	return sets, nil
}

func (o LoadOptions) forSource() source.Options {
	return source.Options{Chip: o.Chip, Panel: o.Panel, Mode: o.Mode, Path: o.Path}
}

func readSource(name string, text []byte, o LoadOptions) ([]source.Set, error) {
	sets, err := findSets(name, text, o.forSource())
	if at, ok := errors.AsType[*syntax.LineError](err); ok {
		return nil, textfile.At(name, at.Line, errors.New(at.Text))
	} else if err != nil {
		return nil, named(name, err)
	}
	for i, s := range sets {
		if q, ok := errors.AsType[*source.Question](s.Err); ok && q.AboutMode {
			sets[i].Err = fmt.Errorf("%w: %w", ErrNeedMode, s.Err)
		} else if ok {
			sets[i].Err = fmt.Errorf("%w: %w", ErrNeedChip, s.Err)
		}
	}
	return sets, nil
}

func decodeSource(name string, data []byte, o LoadOptions) (*File, error) {
	sets, err := readSource(name, data, o)
	if err != nil {
		return nil, err
	}
	set, notes, err := chooseSet(sets, o.Set)
	switch {
	case err != nil:
		return nil, named(name, err)
	case set.Err != nil && set.File > 0:
		return nil, named(name, fmt.Errorf("%s (line %d of %s): %w", set.Name, set.Line, set.Files[set.File].Name, set.Err))
	case set.Err != nil:
		return nil, textfile.At(name, set.Line, fmt.Errorf("%s: %w", set.Name, set.Err))
	}
	return &File{Project: set.Project, Notes: append(notes, set.Notes...), setName: set.Name}, nil
}

// chooseSet takes the set that is named, or else the only one that the driver is built with.
func chooseSet(sets []source.Set, wanted string) (set source.Set, notes []string, err error) {
	if wanted != "" {
		set, err = namedSet(sets, wanted)
		return set, nil, err
	}
	built := slices.DeleteFunc(slices.Clone(sets), func(s source.Set) bool { return s.Disabled != 0 })
	ours := slices.DeleteFunc(slices.Clone(built), func(s source.Set) bool { return s.Foreign })
	switch {
	case len(sets) == 1:
		return sets[0], nil, nil
	case len(ours) == 1:
		others := slices.DeleteFunc(slices.Clone(sets), func(s source.Set) bool { return s.Name == ours[0].Name })
		return ours[0], []string{fmt.Sprintf("set %s is taken; the others are left out by #if, or fit no supported chip: %s", ours[0].Name, setNames(others))}, nil
	case !slices.ContainsFunc(sets, func(s source.Set) bool { return s.Project != nil }):
		return sets[0], nil, nil // none can be read, so say why
	}
	return set, nil, fmt.Errorf("%w: give --set with one of %s; lutctl list shows them", ErrNeedSet, setNames(sets))
}

// namedSet also takes the name of one of a set's arrays, and another case.
func namedSet(sets []source.Set, wanted string) (source.Set, error) {
	for _, matches := range []func(source.Set) bool{
		func(s source.Set) bool { return s.Name == wanted },
		func(s source.Set) bool { return strings.EqualFold(s.Name, wanted) },
		func(s source.Set) bool { return slices.Contains(s.Arrays, wanted) },
	} {
		switch found := slices.DeleteFunc(slices.Clone(sets), func(s source.Set) bool { return !matches(s) }); {
		case len(found) == 1:
			return found[0], nil
		case len(found) > 1:
			return source.Set{}, fmt.Errorf("%w of that name: give --set with one of %s", ErrNeedSet, setNames(found))
		}
	}
	return source.Set{}, fmt.Errorf("there is no set %q: use one of %s", textfile.Brief(wanted), setNames(sets))
}

func setNames(sets []source.Set) string {
	const most = 12
	names := words.Texts(sets[:min(len(sets), most)], func(s source.Set) string { return s.Name })
	if len(sets) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(sets)-most)
	}
	return strings.Join(names, ", ")
}

func encodeSource(name string, p *lut.Project) (data []byte, notes []string, err error) {
	w, err := export.New(name, p)
	if err != nil {
		return nil, nil, named(name, err)
	}
	switch syntax.LanguageOf(name, "") {
	case syntax.C:
		data = w.C()
	case syntax.Python:
		data = w.Python()
	case syntax.Rust:
		data = w.Rust()
	case syntax.Go:
		data = w.Go()
	case syntax.Devicetree:
		data, notes = w.Devicetree(extension(name) == ".dts")
	}
	kept := *p // what the header or the comments hold is not lost
	kept.Panel, kept.Name, kept.Notes = nil, "", ""
	lost := lostOfProject(&kept)
	lost.add(losesInks(p, name, p.Panel), "inks")
	return data, append(notes, lost.notes("driver source", "")...), nil
}
