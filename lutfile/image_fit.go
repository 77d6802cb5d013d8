package lutfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
)

// image finds the chip of a dump, and makes a whole OTP of it.
func (d dump) image(o LoadOptions) (*Image, error) {
	length := len(d.bytes)
	// One bank alone tells its chip only where banks are known to be handed out so.
	fitting := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool {
		return !isWholeOrDummy(length, c.OTP.Size) && (c.OTP.Layout.Assumed || !isWholeOrDummy(length, c.OTP.BankSize()))
	})
	if len(fitting) == 0 && o.Chip == nil && o.Panel == nil {
		return nil, noSuchLength(length)
	}
	c, err := o.chipAmong(fitting, length)
	if err != nil && d.isBlankOnAll(fitting) {
		return nil, fmt.Errorf("%w (%w)", codec.ErrBlank, err)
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
	image.dropDummy()
	if err := image.placeBank(o.Bank); err != nil {
		return nil, err
	}
	if len(image.Bytes) != c.OTP.Size {
		_, _, err := codec.DecodeImage(c, image.Bytes, codec.ImageHints{}) // it names all that is wrong
		return nil, err
	}
	return image, nil
}

func isWholeOrDummy(length, size int) bool { return length == size || length == size+1 }

func (d dump) isBlankOnAll(chips []*chip.Chip) bool {
	return !slices.ContainsFunc(chips, func(c *chip.Chip) bool { return !codec.IsBlank(c, d.bytes) })
}

func noSuchLength(length int) error {
	var sizes []string
	for _, c := range chip.All() {
		sizes = append(sizes, fmt.Sprintf("%s %d", c, c.OTP.Size))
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
func (i *Image) dropDummy() {
	otp := &i.Chip.OTP
	for _, size := range []int{otp.Size, otp.BankSize()} {
		if len(i.Bytes) != size+1 {
			continue
		}
		rest := i.Bytes[1:]
		if codec.IsBlank(i.Chip, rest) || soundness(i.Chip, rest) > soundness(i.Chip, i.Bytes[:size]) {
			i.notef("the first byte (0x%02X) is the dummy byte of the read, and is dropped", i.Bytes[0])
			i.Bytes = rest
		}
		return
	}
}

// soundness is 0 for bytes that are no image, and rises with what makes sense in them.
func soundness(c *chip.Chip, data []byte) float64 {
	image := append(slices.Clone(data), erased(c, c.OTP.Size-len(data))...)
	if _, found := codec.BankInUse(c, image); !found {
		return 0
	}
	p, _, err := codec.DecodeImage(c, image, codec.ImageHints{})
	if err != nil {
		return 1
	}
	return 2 + definedShare(p)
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
		whole := erased(i.Chip, otp.Size)
		copy(whole[bank*otp.BankSize():], i.Bytes)
		i.notef("%d bytes are one bank of %s: it is taken as bank %d, and the other as blank", len(i.Bytes), i.Chip, bank)
		i.Bytes = whole
	}
	return nil
}

func erased(c *chip.Chip, size int) []byte { return bytes.Repeat([]byte{c.OTP.Erased}, size) }
