package chip

import "slices"

// Selection is the rule by which a chip picks a range for a temperature.
type Selection int

// The selection rules.
const (
	// FirstBoundary takes the first range whose upper bound is not below the
	// temperature. Ranges adjoin, cover every temperature and share one mode.
	FirstBoundary Selection = iota
	// LastMatch takes the last range that holds the temperature and has the
	// wanted mode. Ranges may overlap or leave gaps.
	LastMatch
)

// OTP describes a chip's one-time-programmable memory. Its size is 0 where it cannot be read.
type OTP struct {
	Size        int    // bytes in an image, all banks together
	Banks       int    // equal parts, each with room for a whole project
	Erased      byte   // what an unburnt byte reads
	VendorAreas []Span // the chip maker's own bytes
	// DoubtfulAreas are those of VendorAreas that are known only from a sister chip.
	DoubtfulAreas []Span
	// DoubtfulSettings name the settings whose place is so unsure that only their defaults are safe.
	DoubtfulSettings []string

	Selection       Selection
	TemperatureStep Temperature
	VersionBytes    int
	LateVersion     int // its offset, high byte first, where it does not follow the check code
	OptionBytes     int // kept outside the image, with a VCOM of their own (Solomon: 0x37)
	UserIDBytes     int
	MaxSpares       int // range blocks that can be held back for repairs
	Layout          Layout
	Shared          []Piece // of registers that a bank's settings hold once, for all ranges

	VPP         Millivolts // the programming voltage
	ProgramKey  bool       // program mode is entered with the key byte 0xA5
	AutoProgram bool       // one command runs a whole burn on the chip's own voltage
}

// BankSize is the number of bytes in one bank.
func (o *OTP) BankSize() int { return o.Size / o.Banks }

// IsVendor reports whether an image address belongs to the chip's maker. Such
// bytes are never written, cloned or compared.
func (o *OTP) IsVendor(address int) bool {
	for _, area := range o.VendorAreas {
		if area.Contains(address) {
			return true
		}
	}
	return false
}

// Stores reports whether an image holds a register for each range.
func (o *OTP) Stores(mode Mode, command byte) bool {
	return slices.ContainsFunc(o.Layout.Block[mode], func(p Piece) bool { return p.Command == command })
}

// Setting finds one of the chip's default settings.
func (c *Chip) Setting(name string) (Setting, bool) {
	for _, s := range c.OTP.Layout.Settings {
		if s.Name == name {
			return s, true
		}
	}
	return Setting{}, false
}

// Names of the settings that have a meaning beyond their own chip.
const (
	SettingWidth           = "width"
	SettingHeight          = "height"
	SettingResolution      = "resolution"
	SettingLUTFromRegister = "lut_from_register"
	SettingDataInterval    = "vcom_data_interval"
	SettingVSHRCode        = "vshr_code"
	SettingVCOMCode        = "vcom_code"
	SettingSkipRed         = "skip_red"
	SettingSpareVCOM       = "spare_vcom"
)
