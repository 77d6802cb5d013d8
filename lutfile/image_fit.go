package lutfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// chipsForDump lists the chips that a length tells, with or without a dummy byte. One
// bank alone tells a chip only if its layout is published, so that it can be checked.
func chipsForDump(length int) []*chip.Chip {
	fits := func(size int) bool { return length == size || length == size+1 }
	return slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool {
		return !c.Can.Read || !fits(c.OTP.Size) && (c.OTP.Layout.Assumed || !fits(c.OTP.BankSize()))
	})
}

// image finds the chip of a dump, and makes a whole OTP of it.
func (d dump) image(o LoadOptions) (*Image, error) {
	image, err := d.fit(o)
	if err != nil && d.notes != nil { // a skipped line may be the cause
		err = fmt.Errorf("%w (%s)", err, strings.Join(d.notes, "; "))
	}
	return image, err
}

func (d dump) fit(o LoadOptions) (*Image, error) {
	length := len(d.bytes)
	fitting := chipsForDump(length)
	if len(fitting) == 0 && o.Chip == nil && o.Panel == nil {
		return nil, noSuchLength(length)
	}
	if o.Chip == nil && o.Panel == nil {
		fitting = d.tellApart(fitting)
	}
	c, err := o.chipAmong(fitting, length)
	if err != nil && d.isBlankOnAll(fitting) {
		return nil, fmt.Errorf("%w (%w)", codec.ErrBlank, err)
	}
	if err == nil {
		err = c.NoOTP()
	}
	if err == nil {
		c, err = o.withLayout(c)
	}
	if err != nil {
		return nil, err
	}
	image := &Image{Chip: c, Bytes: d.bytes, Notes: d.notes}
	if d.holes != nil {
		image.fill(d.holes)
	}
	if err := image.dropDummy(); err != nil {
		return nil, err
	}
	if err := image.placeBank(o.Bank); err != nil {
		return nil, err
	}
	if d.sparse && len(fitting) == 0 && len(image.Bytes) < c.OTP.Size && soundness(c, image.Bytes) >= decodes {
		image.notef("the file ends at 0x%03X: the rest is taken as erased", length)
		image.Bytes = padded(c, image.Bytes)
	}
	if len(image.Bytes) != c.OTP.Size {
		_, _, err := codec.DecodeImage(c, image.Bytes, codec.ImageHints{}) // it names all that is wrong
		return nil, err
	}
	return image, nil
}

// tellApart chooses between two chips of different makers whose images are equally long:
// the first, unless the bytes make more sense on the second.
func (d dump) tellApart(fitting []*chip.Chip) []*chip.Chip {
	if len(fitting) != 2 || fitting[0].Commands == fitting[1].Commands {
		return fitting
	}
	sense := func(c *chip.Chip) (score int) {
		data := d.bytes[len(d.bytes)%2:] // less any dummy byte
		if p, _, err := codec.DecodeImage(c, padded(c, data), codec.ImageHints{}); err == nil {
			if score = 1; !p.OmitSettings {
				score++
			}
		}
		return score
	}
	if sense(fitting[1]) > sense(fitting[0]) {
		return fitting[1:]
	}
	return fitting[:1]
}

func (d dump) isBlankOnAll(chips []*chip.Chip) bool {
	return !slices.ContainsFunc(chips, func(c *chip.Chip) bool { return !codec.IsBlank(c, d.bytes) })
}

func noSuchLength(length int) error {
	var sizes []string
	for _, c := range chip.All() {
		if c.Can.Read {
			sizes = append(sizes, fmt.Sprintf("%s %d", c, c.OTP.Size))
		}
	}
	return fmt.Errorf("the length is %d bytes, which is no chip's OTP (%s) and no 0x32 block: check that the file is whole; with --chip, more is checked",
		length, strings.Join(sizes, ", "))
}

func (i *Image) notef(format string, args ...any) {
	i.Notes = append(i.Notes, fmt.Sprintf(format, args...))
}

func (i *Image) fill(holes []chip.Span) {
	count := 0
	for _, hole := range holes {
		for address := hole.Min; address <= hole.Max; address++ {
			i.Bytes[address] = i.Chip.OTP.Erased
			count++
		}
	}
	i.notef("the file skips %d bytes, the first at 0x%03X: they are taken as erased", count, holes[0].Min)
}

// dropDummy removes the byte that a chip sends before its OTP. The length alone does
// not prove one, since the surplus may be at the end: the rest must read better without it.
func (i *Image) dropDummy() error {
	c := i.Chip
	for _, size := range []int{c.OTP.Size, c.OTP.BankSize()} {
		switch len(i.Bytes) {
		case size:
			if _, keyed := codec.BankInUse(c, i.Bytes); !keyed && soundness(c, i.Bytes[1:]) >= decodes {
				return fmt.Errorf("the first byte (0x%02X) is the dummy byte of the read, so the last byte is missing: read %d bytes", i.Bytes[0], size+1)
			}
			return nil
		case size + 1:
			if rest := i.Bytes[1:]; codec.IsBlank(c, rest) || soundness(c, rest) > soundness(c, i.Bytes[:size]) {
				i.notef("the first byte (0x%02X) is the dummy byte of the read, and is dropped", i.Bytes[0])
				i.Bytes = rest
			}
			return nil
		}
	}
	return nil
}

// Steps of soundness.
const (
	noImage = iota
	hasCheckCode
	decodes
)

// soundness rises with what makes sense in the start of an image.
func soundness(c *chip.Chip, data []byte) float64 {
	image := padded(c, data)
	if _, found := codec.BankInUse(c, image); !found {
		return noImage
	}
	p, _, err := codec.DecodeImage(c, image, codec.ImageHints{})
	if err != nil {
		return hasCheckCode
	}
	return decodes + definedShare(p)
}

func definedShare(p *lut.Project) float64 {
	defined, all := 0, 0
	for i := range p.Ranges {
		for _, rail := range p.Ranges[i].Rails(p.Chip) {
			if all++; rail.Voltage.Defined() {
				defined++
			}
		}
	}
	return float64(defined) / float64(all)
}

// placeBank makes a whole OTP of one bank.
func (i *Image) placeBank(wanted *int) error {
	otp, bank := &i.Chip.OTP, 0
	if wanted != nil {
		bank = *wanted
	}
	if err := checkBank(i.Chip, bank); err != nil {
		return err
	}
	if otp.Banks > 1 && len(i.Bytes) == otp.BankSize() {
		whole := padded(i.Chip, nil)
		copy(whole[bank*otp.BankSize():], i.Bytes)
		i.notef("%d bytes are one bank of %s: it is taken as bank %d, and the other as blank", len(i.Bytes), i.Chip, bank)
		i.Bytes = whole
	}
	return nil
}

// padded returns a whole OTP that starts with data.
func padded(c *chip.Chip, data []byte) []byte {
	image := otpmap.Erased(c, c.OTP.Size)
	copy(image, data)
	return image
}
