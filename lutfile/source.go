package lutfile

import (
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

var sourceExtensions = []string{".h", ".c", ".cpp", ".ino", ".inl", ".py", ".rs", ".go", ".dts", ".dtsi", ".overlay"}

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
}

// ListSets finds the waveforms in driver source, in the order of the file.
func ListSets(name string, _ []byte, _ LoadOptions) ([]Set, error) {
	return nil, fmt.Errorf("%s: driver source cannot be read yet", name)
}

func decodeSource(name string, data []byte, o LoadOptions) (*File, error) {
	_, err := ListSets(name, data, o)
	return nil, err
}

func encodeSource(name string, _ *lut.Project) ([]byte, []string, error) {
	return nil, nil, fmt.Errorf("%s: driver source cannot be written yet", name)
}
