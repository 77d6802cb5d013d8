// Package lutfile reads and writes waveforms as files: projects, tables, register
// sets, OTP images and driver source. The format follows from the extension, then
// from the content.
//
// Functions return notes beside their result. A note tells the user of something
// that was assumed or left out, and should be shown.
package lutfile

import (
	"errors"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Errors that an option would settle. They come wrapped in a message for the user.
var (
	ErrNeedChip  = errors.New("the chip is not known")
	ErrNeedMode  = errors.New("the mode is not known")
	ErrNeedSet   = errors.New("the file holds several sets")
	ErrNeedRange = errors.New("the format holds one range only")
)

// LoadOptions say what a file does not.
type LoadOptions struct {
	Chip   *chip.Chip
	Panel  *chip.Panel
	Mode   chip.Mode
	Bank   *int         // of an image; nil takes the bank in use
	Set    string       // of driver source
	Base   *lut.Project // the project that a table's ranges go back into
	Layout string       // path of a file with an UltraChip OTP layout
}

// SaveOptions say what to write.
type SaveOptions struct {
	Range *int // only this range
}
