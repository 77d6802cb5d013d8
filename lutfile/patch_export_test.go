package lutfile

import (
	"path/filepath"

	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// Reread imports the bytes that Apply would write, without writing them.
func (p *Patch) Reread(path string, o LoadOptions) (*lut.Project, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	options := o.forSource()
	options.Edited = map[string]string{}
	for _, f := range p.files {
		after, _, err := textfile.Decode(f.after)
		if err != nil {
			return nil, err
		}
		if options.Edited[f.path] = string(after); filepath.Base(f.path) == filepath.Base(path) {
			text = after
		}
	}
	sets, err := source.Read(path, string(text), options)
	if err != nil {
		return nil, err
	}
	set, _, err := chooseSet(sets, o.Set)
	if err != nil {
		return nil, err
	}
	return set.Project, set.Err
}

// ApplyWith is Apply on a disk that may fail.
func (p *Patch) ApplyWith(write func(path string, data []byte) error) error { return p.apply(write) }
