package lutfile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/patch"
)

// Patch is the change that makes a driver send a tuned waveform.
type Patch struct {
	// Diff is a unified diff of each file that changes, in that file's own encoding and line
	// ends. It is empty if the driver sends the waveform already.
	Diff  string
	Notes []string

	files []patchedFile
}

type patchedFile struct {
	path          string
	before, after []byte
}

// NewPatch works out how the driver at path, and the files that it includes, must change for the set
// that o names to become the tuned waveform. It writes nothing. The result has been imported in memory:
// it gives that waveform, and leaves the other sets as they were, but for those that its notes name.
//
// The chip and mode are the waveform's, unless the driver contradicts them and o does not insist.
// The error wraps ErrNeedSet or ErrNeedRange where a set or one range must be chosen.
func NewPatch(path string, tuned *lut.Project, o LoadOptions) (*Patch, error) {
	if err := errors.Join(tuned.Validate(), o.check()); err != nil {
		return nil, err
	}
	data, err := textfile.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	if f, err := formatToRead(path, data); err != nil || !f.Source {
		return nil, named(path, errors.New("it is not driver source: name the driver first, and then the waveform"))
	}
	text, _, err := textfile.Decode(data)
	if err != nil {
		return nil, named(path, err)
	}
	o.Path = path
	t, err := findTarget(text, tuned, o)
	if err != nil {
		return nil, err
	}
	set := t.sets[t.index]
	changes, notes, err := patch.Make(path, t.options, t.sets, t.index, t.tuned)
	if err != nil {
		return nil, named(path, fmt.Errorf("%s cannot be patched: %w", set.Name, err))
	}
	p := &Patch{Notes: append(t.notes, notes...)}
	for _, change := range changes {
		if err := p.add(filepath.Join(filepath.Dir(path), change.Name), change); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// target is the set that a patch changes, read as the tuned waveform's chip plays it.
type target struct {
	sets    []source.Set
	index   int
	options source.Options
	tuned   *lut.Project // with the bounds of the set
	notes   words.List
}

func findTarget(text []byte, tuned *lut.Project, given LoadOptions) (t target, err error) {
	o := given
	if o.Chip, err = given.chipFor(tuned.Chip); err != nil {
		return t, err
	}
	o.Mode = tuned.Ranges[0].Mode
	if t.sets, err = readSource(o.Path, text, o); err != nil {
		return t, err
	}
	set, notes, err := chooseSet(t.sets, o.Set)
	if err != nil {
		return t, named(o.Path, err)
	}
	t.index, t.notes = slices.IndexFunc(t.sets, func(s source.Set) bool { return s.Name == set.Name }), notes
	t.options, t.tuned = o.forSource(), tuned.Clone()
	switch err = checkChip(text, set.Name, tuned.Chip, given); {
	case err != nil:
	case set.Err != nil:
		err = set.Err
	case given.Mode != set.Mode && set.Selects != "" && set.Selects != set.Mode:
		err = fmt.Errorf("the waveform is for mode %s, but the driver selects the other: tune the driver's own set, or if you read that with --mode, give it here too", set.Mode)
	default:
		err = t.matchRanges(set.Project)
	}
	if err != nil {
		return t, named(o.Path, fmt.Errorf("%s: %w", set.Name, err))
	}
	t.notes.AddIf(set.Disabled != 0, "#if leaves %s out of the build", set.Name)
	return t, nil
}

// checkChip refuses a waveform for a chip that the set, as the driver and the user tell it, is not for.
// Its codes would mean other voltages and rates there.
func checkChip(text []byte, name string, tuned *chip.Chip, given LoadOptions) error {
	sets, err := readSource(given.Path, text, given)
	if err != nil {
		return err
	}
	own, err := namedSet(sets, name)
	switch {
	case err != nil:
		return err
	case slices.ContainsFunc(own.Chips, func(c *chip.Chip) bool { return c.ID == tuned.ID }):
		return nil
	case len(own.Chips) == 0:
		return own.Err
	}
	ids := words.Texts(own.Chips, func(c *chip.Chip) string { return c.ID })
	return fmt.Errorf("it is for %s, but the waveform is for %s: carry the waveform over with lutctl retarget, or if you read the set with --chip, give it here too",
		strings.Join(ids, " or "), tuned)
}

// matchRanges refuses what no byte of a register can bring about.
func (t *target) matchRanges(held *lut.Project) error {
	tuned := t.tuned.Ranges
	if len(held.Ranges) == 1 && len(tuned) > 1 {
		return fmt.Errorf("%w, and the waveform has %d: choose one with --range", ErrNeedRange, len(tuned))
	}
	if r := held.Ranges[0]; len(held.Ranges) == 1 && r.Above.Open() && r.UpTo.Open() {
		t.notes.AddIf(tuned[0].Bounds() != r.Bounds(), "the waveform is for %s, but the set has no bounds", tuned[0].Bounds())
		tuned[0].Above, tuned[0].UpTo = r.Above, r.UpTo
	}
	if !slices.EqualFunc(held.Ranges, tuned, func(a, b lut.Range) bool { return a.Mode == b.Mode && a.Above == b.Above && a.UpTo == b.UpTo }) {
		return errors.New("the waveform has other ranges, bounds or modes, and a patch changes only bytes: export it anew with lutctl convert")
	}
	return nil
}

func (p *Patch) add(name string, change patch.Change) error {
	before, err := textfile.ReadBytes(change.Path)
	if err != nil {
		return err
	}
	after, err := change.Apply(before)
	if err != nil {
		return named(name, err)
	}
	p.files = append(p.files, patchedFile{change.Path, before, after})
	if bytes.IndexByte(before, 0) >= 0 || bytes.IndexByte(before, '\n') < 0 && bytes.IndexByte(before, '\r') >= 0 {
		p.Notes = append(p.Notes, fmt.Sprintf("the diff of %s is only to be read: patch and git cannot apply one to its encoding or line ends", name))
		before, after = []byte(change.Text), []byte(change.Result())
	}
	p.Diff += patch.Diff(diffName(name), string(before), string(after))
	return nil
}

// diffName is a path from the working folder if it lies in that, as patch and git take no other.
func diffName(path string) string {
	if folder, err := os.Getwd(); err == nil {
		if below, err := filepath.Rel(folder, path); err == nil && filepath.IsLocal(below) {
			path = below
		}
	}
	return filepath.ToSlash(path)
}

// Apply replaces each file whole. It writes none if any has changed since NewPatch read it,
// and if one cannot be written, it puts back those that were.
func (p *Patch) Apply() error { return p.apply(atomicfile.WriteBytes) }

func (p *Patch) apply(write func(path string, data []byte) error) error {
	for _, f := range p.files {
		if now, err := textfile.ReadBytes(f.path); err != nil {
			return err
		} else if !bytes.Equal(now, f.before) {
			return named(f.path, errors.New("it has changed since the patch was made: make the patch again"))
		}
	}
	for i, f := range p.files {
		if err := write(f.path, f.after); err != nil {
			for _, written := range p.files[:i] {
				if undoErr := write(written.path, written.before); undoErr != nil {
					err = errors.Join(err, fmt.Errorf("%s stays patched, so restore it before you build: %w", written.path, undoErr))
				}
			}
			return err
		}
	}
	return nil
}

// IsDriver reports whether path is source code that Save would destroy: a file with
// the extension of driver source that is neither empty nor an export.
func IsDriver(path string) bool {
	info, err := os.Stat(path)
	if f := formatByName(path); f == nil || !f.Source || err != nil || !info.Mode().IsRegular() {
		return false
	}
	text, err := textfile.Read(path)
	return err != nil || len(bytes.TrimSpace(text)) > 0 && !patch.IsExport(string(text))
}
