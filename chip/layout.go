package chip

import (
	"cmp"
	"fmt"
	"slices"
)

// Layout says where things lie in one OTP bank.
type Layout struct {
	Assumed bool // no datasheet or dump confirms it
	Custom  bool // supplied through WithLayout

	Ranges      int // how many it has room for
	Boundaries  int // offset of the temperature table
	FirstBlock  int // offset of range 0
	BlockStride int
	Block       map[Mode][]Piece

	SettingsKey int // offset of the key that turns the settings on; the panel setting follows it
	Settings    []Setting
}

// Piece is a run of register bytes inside a range's block.
type Piece struct {
	Offset  int // in the block
	Command byte
	From    int // first byte of the register
	Length  int
	Mask    byte // for a piece of one byte, the register's bits that it keeps; 0 keeps all
	Shift   int  // how far those bits move left in the block
}

// BlockAddress is the offset in the bank of block n.
func (l *Layout) BlockAddress(n int) int { return l.FirstBlock + n*l.BlockStride }

// WithLayout returns a copy of an UltraChip controller that uses another OTP
// layout, for someone who has the vendor's map.
func (c *Chip) WithLayout(layout Layout) (*Chip, error) {
	if err := c.NoOTP(); err != nil {
		return nil, err
	}
	if c.Commands != UltraChipCommands || c.OTP.Shared != nil {
		return nil, fmt.Errorf("the OTP layout of %s is published: only those of UC8151C, UC8151D and UC8176 can be replaced", c)
	}
	changed := *c
	layout.Custom = true
	changed.OTP.Layout = layout
	if !layout.Assumed {
		changed.OTP.DoubtfulSettings = nil
	}
	if changed.checkBank() != nil { // the supplied map outranks what is borrowed from a sister chip
		changed.OTP.VendorAreas = slices.DeleteFunc(slices.Clone(c.OTP.VendorAreas), func(area Span) bool { return slices.Contains(c.OTP.DoubtfulAreas, area) })
		changed.OTP.DoubtfulAreas = nil
	}
	if err := cmp.Or(changed.checkBlock(BW), changed.checkBlock(BWR), changed.checkBank()); err != nil {
		return nil, err
	}
	return &changed, nil
}

// claims finds parts of a layout that overlap or do not fit.
type claims struct {
	size   int
	owners map[int]string // by bit
}

func (c *claims) take(name string, offset, length int, mask byte) error {
	if offset < 0 || length < 0 || length > c.size || offset > c.size-length {
		return fmt.Errorf("%s (%d bytes at 0x%03X) does not fit in %d bytes", name, length, offset, c.size)
	}
	for bit := offset * 8; bit < (offset+length)*8; bit++ {
		if mask>>(bit%8)&1 == 0 {
			continue
		}
		if other, taken := c.owners[bit]; taken {
			return fmt.Errorf("%s overlaps %s at 0x%03X", name, other, bit/8)
		}
		c.owners[bit] = name
	}
	return nil
}

func (c *Chip) checkBlock(mode Mode) error {
	layout := &c.OTP.Layout
	block := claims{min(layout.BlockStride, c.OTP.BankSize()), map[int]string{}}
	placed := map[byte]*claims{}
	for _, piece := range layout.Block[mode] {
		name := fmt.Sprintf("register 0x%02X of mode %s", piece.Command, mode)
		register, ok := c.Register(piece.Command)
		if !ok {
			return fmt.Errorf("%s is no part of a waveform on %s", name, c)
		}
		mask := cmp.Or(piece.Mask, 0xFF)
		if piece.Mask != 0 && piece.Length != 1 {
			return fmt.Errorf("%s has a mask, so its length must be 1", name)
		}
		if piece.Shift < 0 || piece.Shift > 7 || int(mask)<<piece.Shift > 0xFF {
			return fmt.Errorf("%s is shifted out of its byte", name)
		}
		if placed[piece.Command] == nil {
			placed[piece.Command] = &claims{register.Size, map[int]string{}}
		}
		if err := placed[piece.Command].take(name, piece.From, piece.Length, mask); err != nil {
			return err
		}
		if err := block.take(name, piece.Offset, piece.Length, mask<<piece.Shift); err != nil {
			return err
		}
	}
	for _, shape := range c.Tables[mode] {
		if placed[shape.Command] == nil {
			return fmt.Errorf("mode %s has no place for table %s (register 0x%02X)", mode, shape.Name, shape.Command)
		}
	}
	return nil
}

func (c *Chip) checkBank() error {
	layout := &c.OTP.Layout
	if layout.Ranges < 1 || layout.Ranges > 0xFF {
		return fmt.Errorf("a layout has 1 to 255 ranges, not %d", layout.Ranges)
	}
	bank := claims{c.OTP.BankSize(), map[int]string{}}
	errs := []error{
		bank.take("the check code", 0, 1, 0xFF),
		bank.take("the version", max(c.OTP.LateVersion, 1), c.OTP.VersionBytes, 0xFF),
		bank.take("the boundary table", layout.Boundaries, layout.Ranges-1, 0xFF),
		bank.take("the settings key", layout.SettingsKey, 1, 0xFF),
		bank.take("the mode and power bits", layout.SettingsKey+1, 1, 0x13),
	}
	for _, area := range c.OTP.VendorAreas {
		if lastBank := c.OTP.Size - bank.size; area.Min >= lastBank { // which has every area that the others have
			errs = append(errs, bank.take("the maker's area", area.Min-lastBank, area.Max-area.Min+1, 0xFF))
		}
	}
	for _, s := range layout.Settings {
		for i := range s.Size() {
			errs = append(errs, bank.take("setting "+s.Name, s.Offset+i, 1, byte(s.Mask()>>(8*(s.Size()-1-i)))))
		}
	}
	for n := range layout.Ranges {
		errs = append(errs, bank.take(fmt.Sprintf("range %d", n), layout.BlockAddress(n), layout.BlockStride, 0xFF))
	}
	return cmp.Or(errs...)
}
