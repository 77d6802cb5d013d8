package codec

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// ErrBlank is the error for an image in which nothing has been burnt.
var ErrBlank = errors.New("the OTP is blank: it holds no waveform")

// ImageHints say what an image does not.
type ImageHints struct {
	Mode    chip.Mode // of ranges whose mode the image does not hold
	Bank    *int      // nil takes the bank in use
	Options *Options  // Solomon chips: what was read beside the image
}

// bankFormat is one way of laying a project out in an OTP bank.
type bankFormat interface {
	// modes finds the mode of every block.
	modes(c *chip.Chip, bank []byte, hints ImageHints) (modes []chip.Mode, notes []string, err error)
	// read decodes the bank into p, with decode making each range of its registers.
	read(p *lut.Project, bank []byte, modes []chip.Mode, decode rangeDecoder) error
	// write encodes a valid project into an erased bank.
	write(p *lut.Project, bank []byte) error
}

type rangeDecoder func(*chip.Chip, chip.Mode, Registers) lut.Range

func bankFormatOf(c *chip.Chip) bankFormat {
	if c.OTP.Selection == chip.LastMatch {
		return slotBank{}
	}
	return boundaryBank{}
}

// EncodeImage returns the whole OTP for a project. A bank that the project does
// not describe is erased, or as it was in the image that the project came from.
func EncodeImage(p *lut.Project) ([]byte, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if err := p.Chip.NoOTP(); err != nil {
		return nil, err
	}
	c, format := p.Chip, bankFormatOf(p.Chip)
	image := otpmap.Erased(c, c.OTP.Size)
	bank, areas := otpmap.Bank(c, image, p.Bank), map[string][]byte{}
	if err := format.write(p, bank); err != nil {
		return nil, err
	}
	for n := range c.OTP.Banks {
		areas[bankArea(n)] = otpmap.Bank(c, image, n)
	}
	modes := make([]chip.Mode, c.OTP.Layout.Ranges)
	for i := range modes {
		modes[i] = p.Ranges[min(i, len(p.Ranges)-1)].Mode
	}
	type meaning struct {
		project lut.Project
		mode    chip.Mode
		broken  bool
	}
	restore(p.Residue, areas, func() meaning {
		m := meaning{project: lut.Project{Chip: c}, mode: statedMode(c, bank)}
		m.broken = format.read(&m.project, bank, modes, readRange) != nil
		return m
	})
	return image, nil
}

// DecodeImage reads a project from a whole OTP. It returns ErrBlank for a blank one.
func DecodeImage(c *chip.Chip, image []byte, hints ImageHints) (p *lut.Project, notes []string, err error) {
	if err := c.NoOTP(); err != nil {
		return nil, nil, err
	}
	if err := c.CheckMode(hints.Mode); err != nil && hints.Mode != "" {
		return nil, nil, err
	}
	if len(image) != c.OTP.Size {
		return nil, nil, wrongSize(c, image)
	}
	if IsBlank(c, image) {
		return nil, nil, ErrBlank
	}
	p = &lut.Project{Chip: c}
	if p.Bank, notes, err = chooseBank(c, image, hints.Bank); err != nil {
		return nil, nil, err
	}
	format, bank := bankFormatOf(c), otpmap.Bank(c, image, p.Bank)
	modes, modeNotes, err := format.modes(c, bank, hints)
	if err != nil {
		return nil, nil, err
	}
	if err := format.read(p, bank, modes, decodeRange); err != nil {
		return nil, nil, fmt.Errorf("not a valid %s image: %w", c, err)
	}
	plain := otpmap.Erased(c, c.OTP.Size)
	if err := format.write(p, otpmap.Bank(c, plain, p.Bank)); err != nil {
		return nil, nil, err
	}
	for n := range c.OTP.Banks {
		p.Residue = append(p.Residue, residueOf(bankArea(n), otpmap.Bank(c, plain, n), otpmap.Bank(c, image, n))...)
	}
	if hints.Options != nil && c.OTP.OptionBytes > 0 {
		decodeOptions(p, *hints.Options)
	}
	if layout := &c.OTP.Layout; layout.Assumed {
		notes = append(notes, fmt.Sprintf("the OTP layout of %s is assumed, not published: the ranges may be misread", c))
	}
	return p, append(notes, modeNotes...), nil
}

// IsBlank reports whether nothing is burnt in an image, the maker's areas aside.
func IsBlank(c *chip.Chip, image []byte) bool {
	for address, b := range image {
		if b != c.OTP.Erased && !c.OTP.IsVendor(address) {
			return false
		}
	}
	return true
}

// chipsForImage lists the chips whose OTP has this size.
func chipsForImage(size int) []*chip.Chip {
	return slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return c.OTP.Size != size || !c.Can.Read })
}

func wrongSize(c *chip.Chip, image []byte) error {
	problem := fmt.Sprintf("the length is %d bytes, but the OTP of %s has %d", len(image), c, c.OTP.Size)
	if others := append(chipsForImage(len(image)), ChipsForBlock(len(image))...); len(others) > 0 {
		return fmt.Errorf("%s: that length is for %s", problem, chipFlags(others))
	}
	problems := []string{problem}
	if c.OTP.Selection == chip.FirstBoundary && len(image) >= c.OTP.Layout.Boundaries+c.OTP.Layout.Ranges {
		_, more := readHeader(c, image, c.OTP.Layout.Ranges)
		problems = append(problems, more...)
	}
	return fmt.Errorf("not a valid %s image: %s: %s", c, strings.Join(problems, "; "), readAgain)
}

const readAgain = "check the chip, or read the panel again"

// bankArea names residue by its own bank, so that it stays there when a project moves.
func bankArea(bank int) string { return fmt.Sprintf("bank%d", bank) }

// BankInUse returns the bank of a whole image that the chip loads, if any. UC8151D
// prefers bank 0 (UC8151d: Temperature Range). JD79686's rule is not published:
// bank 1 is assumed, since it is the one burnt last.
func BankInUse(c *chip.Chip, image []byte) (bank int, found bool) {
	if c.OTP.Selection == chip.LastMatch {
		return 0, true
	}
	keyed := keyedBanks(c, image)
	switch {
	case keyed == nil:
		return 0, false
	case c.Commands == chip.JadardCommands:
		return keyed[len(keyed)-1], true
	}
	return keyed[0], true
}

func keyedBanks(c *chip.Chip, image []byte) (banks []int) {
	for bank := range c.OTP.Banks {
		if start := bank * c.OTP.BankSize(); start < len(image) && image[start] == otpmap.CheckCode {
			banks = append(banks, bank)
		}
	}
	return banks
}

func chooseBank(c *chip.Chip, image []byte, wanted *int) (bank int, notes []string, err error) {
	if wanted == nil {
		bank, _ = BankInUse(c, image)
		if len(keyedBanks(c, image)) > 1 {
			notes = []string{fmt.Sprintf("both banks are programmed: this is bank %d; --bank %d reads the other", bank, 1-bank)}
		}
		return bank, notes, nil
	}
	if bank = *wanted; bank < 0 || bank >= c.OTP.Banks {
		return 0, nil, fmt.Errorf("%s has no bank %d: its last is bank %d", c, bank, c.OTP.Banks-1)
	}
	if !otpmap.Used(c, image, bank) {
		return 0, nil, fmt.Errorf("bank %d: %w", bank, ErrBlank)
	}
	return bank, nil, nil
}
