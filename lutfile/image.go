package lutfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// ErrNotImage is the error of LoadImage for a file that holds something else, such
// as a project or a bare 0x32 block. Load may well read it.
var ErrNotImage = errors.New("the file is not an OTP image")

// Image is the bytes of a whole OTP, which need not decode.
type Image struct {
	Chip  *chip.Chip
	Bytes []byte // of the size of the chip's OTP
	Notes []string
}

// dump is the bytes of an image file, before their chip is known.
type dump struct {
	bytes  []byte
	holes  []chip.Span // addresses that the file skips
	sparse bool        // the format may leave out erased bytes, so also those at the end
	notes  []string
}

// imageCodec is one way of writing bytes down. Errors of read name the file.
type imageCodec struct {
	read  func(name string, data []byte) (dump, error)
	write func(image []byte) []byte
}

func readRaw(_ string, data []byte) (dump, error) { return dump{bytes: slices.Clone(data)}, nil }

func writeRaw(image []byte) []byte { return image }

func imageFormat(name, extension string, image imageCodec) *format {
	return &format{
		Format: Format{Name: name, Extensions: []string{extension}, Image: true},
		decode: image.decode, encode: image.encode, image: image,
	}
}

// LoadImage reads an image file without decoding it, so it serves for an image
// whose layout is unknown. The image may be blank.
func LoadImage(path string, o LoadOptions) (*Image, error) {
	data, err := textfile.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	f, err := formatToRead(path, data)
	if err == nil && !f.Image {
		err = ErrNotImage
	}
	if err == nil {
		err = errors.Join(o.check(), o.checkUse(f))
	}
	if err != nil {
		return nil, named(path, err)
	}
	d, err := f.image.read(path, data)
	if err != nil {
		return nil, err
	}
	if d.isBlock(o) {
		return nil, named(path, fmt.Errorf("%w: %d bytes are one 0x32 block", ErrNotImage, len(d.bytes)))
	}
	image, err := d.image(o)
	if err != nil {
		return nil, named(path, err)
	}
	return image, nil
}

// SaveImage writes bytes as they are, in the image format that the extension of path picks.
func SaveImage(path string, image []byte) error {
	if !IsImage(path) {
		return fmt.Errorf("%s: the name is not that of an image: end it in .bin, .hex or .txt", path)
	}
	return atomicfile.WriteBytes(path, formatByName(path).image.write(image))
}

func (ic imageCodec) decode(name string, data []byte, o LoadOptions) (*File, error) {
	d, err := ic.read(name, data)
	if err != nil {
		return nil, err
	}
	if d.isBlock(o) {
		return d.block(name, o)
	}
	image, err := d.image(o)
	if err != nil {
		return nil, named(name, err)
	}
	p, notes, err := codec.DecodeImage(image.Chip, image.Bytes, codec.ImageHints{Mode: o.Mode, Bank: o.Bank})
	if err != nil {
		return nil, named(name, err)
	}
	return &File{Project: p, Image: image.Bytes, Notes: append(image.Notes, notes...)}, nil
}

func (ic imageCodec) encode(name string, p *lut.Project) ([]byte, []string, error) {
	image, err := codec.EncodeImage(p)
	if err != nil {
		return nil, nil, err
	}
	filled, err := filledIn(p)
	if err != nil {
		return nil, nil, err
	}
	var lost losses
	if p.Chip.OTP.OptionBytes > 0 {
		lost.add(p.Ranges[0].Gates > 0, "gate count")
		lost.add(!p.Chip.OTP.Stores(chip.BW, vcomCommand), "VCOM of the ranges")
		lost.add(slices.ContainsFunc(p.Ranges, func(r lut.Range) bool { return r.Mode == chip.BW }), "modes of the ranges")
		lost.add(p.Version != 0, "version")
		lost.add(len(p.Settings) > 0, "settings")
		lost.add(p.UserID != [10]byte{}, "user ID")
		lost.add(p.VCOM != 0, "stored VCOM")
	}
	lost.add(p.OmitSettings && p.Ranges[0].Mode == chip.BW, "mode, since the project omits the settings")
	lost.add(losesInks(p, name, nil), "inks")
	notes := append(lost.notes("this image", ": keep the project too, and burn from it"), filled...)
	if width, ok := p.Chip.Setting(chip.SettingWidth); ok && !p.OmitSettings && p.Settings.Get(width.Field) == 0 {
		notes = append(notes, "the image's default settings have a width of 0: --panel gives a file without settings those of its panel")
	}
	if p.Chip.OTP.Layout.Assumed {
		notes = append(notes, fmt.Sprintf("the OTP layout of %s is assumed, not published: --layout takes the vendor's map", p.Chip))
	}
	return ic.write(image), notes, nil
}

// filledIn tells what an image holds in place of unset values. It refuses to make up a
// VCOM, as an image is burnt as it is.
func filledIn(p *lut.Project) (notes []string, err error) {
	var faults lut.Faults
	var filled []string
	for i := range p.Ranges {
		for _, value := range p.Ranges[i].Values(p.Chip) {
			slot, _ := p.Chip.Slot(value.Key)
			switch text := fmt.Sprintf("%s %s", value.Key, value.Held()); {
			case value.Kind() != lut.Unset, !p.Chip.OTP.Stores(p.Ranges[i].Mode, slot.Command):
			case value.Key == chip.KeyVCOM:
				faults.Addf(lut.InRange(i).InField(string(value.Key)), "it is left to the panel, but an OTP image must hold a VCOM: give the panel's as vcom_v, or with lutctl convert --vcom")
			case !slices.Contains(filled, text):
				filled = append(filled, text)
			}
		}
	}
	if filled != nil {
		notes = []string{"an image cannot leave a value to the panel, so it holds the chip's reset values: " + strings.Join(filled, ", ")}
	}
	return notes, faults.Err()
}

const blockCommand, vcomCommand = 0x32, 0x2C

// isBlock is false where the options name a chip that takes none: to that chip it is a cut image.
func (d dump) isBlock(o LoadOptions) bool {
	c := o.Chip
	if c == nil && o.Panel != nil {
		c = o.Panel.Chip
	}
	return d.holes == nil && codec.ChipsForBlock(len(d.bytes)) != nil && (c == nil || c.Commands == chip.SolomonCommands)
}

// block reads a bare 0x32 block.
func (d dump) block(name string, o LoadOptions) (*File, error) {
	fitting, notes := codec.ChipsForBlock(len(d.bytes)), d.notes
	if last := fitting[len(fitting)-1]; o.Chip == nil && o.Panel == nil && last.Mimics != "" {
		fitting = fitting[:len(fitting)-1]
		notes = append(notes, fmt.Sprintf("%s takes the same block, with the same meaning: --chip %[1]s reads it for that chip", last))
	}
	c, err := o.chipAmong(fitting, len(d.bytes))
	if err != nil {
		return nil, named(name, err)
	}
	mode, only := codec.ModeOf(c, nil)
	if mode = cmp.Or(o.Mode, mode); mode == "" {
		mode = chip.BWR
		notes = append(notes, "a block does not hold its mode: it is read as bwr (display mode 1); --mode bw reads it as display mode 2")
	}
	file, err := fromRegisters(name, c, mode, codec.Registers{blockCommand: d.bytes}, o)
	if err != nil {
		return nil, err
	}
	// Where the modes have tables of different lengths, the wrong one misreads every state.
	if o.Mode == "" && !only && c.Tables[chip.BW][0].Capacity != c.Tables[chip.BWR][0].Capacity {
		return nil, named(name, fmt.Errorf("%w: a block of %d bytes has two layouts; give --mode bw (display mode 2) or --mode bwr (display mode 1)", ErrNeedMode, len(d.bytes)))
	}
	file.Notes = append(notes, file.Notes...)
	return file, nil
}
