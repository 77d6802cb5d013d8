// Package lutfile reads and writes waveforms as files: projects, tables, register
// sets, OTP images and driver source. It also reads captures of a panel's bus. The format
// follows from the extension, then from the content.
//
// Functions return notes beside their result. A note tells the user of something
// that was assumed or left out, and should be shown.
package lutfile

import (
	"errors"
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// Errors that an option would settle. They come wrapped in a message for the user.
var (
	ErrNeedChip  = errors.New("the chip is not known")
	ErrNeedMode  = errors.New("the mode is not known")
	ErrNeedSet   = errors.New("the file holds several sets")
	ErrNeedRange = errors.New("the format holds one range only")
)

// LoadOptions say what a file does not. A chip, panel or mode that contradicts the
// file is an error.
type LoadOptions struct {
	Chip   *chip.Chip
	Panel  *chip.Panel // implies its chip, and gives its settings to a format that holds none
	Inks   lut.Inks    // overrule those of every range
	Mode   chip.Mode
	Bank   *int         // the bank to read of an image, where nil takes the one in use; else the bank to go into
	Set    string       // of driver source or a capture
	Base   *lut.Project // the project that a table's ranges go back into
	Layout string       // path of a file with an UltraChip OTP layout

	// Path is where the data lies on the disk. With it, the files that driver source includes
	// are read too, from its repository or else its folder. Load sets it.
	Path string

	// Channels names the wires of a capture, as in "sck=D0,sda=D1,dc=D2,cs=D3". Any that
	// it leaves out is found by its name or its behaviour.
	Channels string
}

// SaveOptions say what to write.
type SaveOptions struct {
	Range *int // only this range
}

// File is what a file held.
type File struct {
	Project *lut.Project // it passes Validate
	Image   []byte       // the whole OTP, if the file was an image
	Notes   []string

	origin  *origin
	setName string // in driver source
}

// Load reads the file at path.
func Load(path string, o LoadOptions) (*File, error) {
	data, err := ReadFile(path, o)
	if err != nil {
		return nil, err
	}
	o.Path = path
	return Decode(path, data, o)
}

// Decode reads the content of a file. Its name labels the errors and picks the
// format; where it has no known extension, as with pasted text, the content decides.
func Decode(name string, data []byte, o LoadOptions) (*File, error) {
	if err := o.check(); err != nil {
		return nil, named(name, err)
	}
	data, err := digested(name, data, o)
	if err != nil {
		return nil, err
	}
	f := captureFormat
	if !isDigest(data) {
		if err = textfile.CheckSize(data, textfile.MaxSize); err == nil {
			f, err = formatToRead(name, data)
		}
	}
	if err == nil {
		err = o.checkUse(f)
	}
	if err != nil {
		return nil, named(name, err)
	}
	file, err := f.decode(name, data, o)
	if err != nil {
		return nil, err
	}
	if err := o.apply(file); err != nil {
		return nil, named(name, err)
	}
	if err := o.settleInks(name, file); err != nil {
		return nil, named(name, err)
	}
	if file.origin == nil {
		file.origin = newOrigin(&textfile.Problems{File: name}, lut.Place.String)
	}
	return file, nil
}

// Locate puts the file's name, and any line, before each of the lut.Faults in err, such
// as a later Save may find in the unchanged project. Other errors pass through.
func (f *File) Locate(err error) error {
	faults, ok := errors.AsType[lut.Faults](err)
	if !ok || f.origin == nil {
		return err
	}
	located := f.origin.fresh()
	located.addFaults(faults)
	return located.Err()
}

// Save writes a project to path, whole or not at all.
func Save(path string, p *lut.Project, o SaveOptions) (notes []string, err error) {
	data, notes, err := Encode(path, p, o)
	if err != nil {
		return nil, err
	}
	return notes, atomicfile.WriteBytes(path, data)
}

// Encode returns the content of a file, in the format that the extension of name picks.
func Encode(name string, p *lut.Project, o SaveOptions) (data []byte, notes []string, err error) {
	f, err := formatToWrite(name)
	if err != nil {
		return nil, nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, nil, err
	}
	if o.Range != nil {
		if p, notes, err = onlyRange(p, *o.Range, f.Image); err != nil {
			return nil, nil, named(name, err)
		}
	}
	data, more, err := f.encode(name, p)
	if err != nil {
		return nil, nil, err
	}
	return data, append(notes, more...), nil
}

// onlyRange returns a copy of p with one range. In the image of a chip whose ranges
// must cover every temperature, that range has to be open.
func onlyRange(p *lut.Project, index int, forImage bool) (only *lut.Project, notes []string, err error) {
	last := len(p.Ranges) - 1
	if index < 0 || index > last {
		return nil, nil, fmt.Errorf("there is no range %d: use 0 to %d", index, last)
	}
	if last == 0 {
		return p, nil, nil
	}
	only = p.Clone()
	only.Ranges, only.Residue = only.Ranges[index:index+1], nil
	r := &only.Ranges[0]
	r.Backup = 0
	notes = []string{fmt.Sprintf("only range %d (%s) of %d is written", index, r.Bounds(), len(p.Ranges))}
	if forImage && p.Chip.OTP.Selection == chip.FirstBoundary {
		r.Above, r.UpTo = chip.OpenBottom, chip.OpenTop
		notes[0] += fmt.Sprintf(", and %s will use it at any temperature", p.Chip)
	}
	return only, notes, nil
}

func named(name string, err error) error { return textfile.At(name, 0, err) }
