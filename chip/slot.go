package chip

// Key names one of a range's values, as files and JSON do. An option's key is its name.
type Key string

// The keys that every chip has.
const (
	KeyRate Key = "frame_hz"
	KeyVGH  Key = "vgh_v"
	KeyVSH  Key = "vsh_v"
	KeyVSL  Key = "vsl_v"
	KeyVSHR Key = "vshr_v"
	KeyVCOM Key = "vcom_v"
)

// Slot is the place of a value in a register that a driver may leave out or cut short.
type Slot struct {
	Key     Key
	Command byte
	Byte    int
	Shift   int    // of its lowest bit
	Rider   string // an option in the bit above it, which is sent with it
	Bits    int    // where a code spans several slots, lowest first: how many of its bits lie here
}

var (
	powerSlots = []Slot{
		{Key: KeyRate, Command: 0x30},
		{Key: KeyVGH, Command: 0x01, Byte: 1, Rider: OptionVCOMHV},
		{Key: KeyVSH, Command: 0x01, Byte: 2},
		{Key: KeyVSL, Command: 0x01, Byte: 3},
		{Key: KeyVSHR, Command: 0x01, Byte: 4},
		{Key: KeyVCOM, Command: 0x82},
	}
	// The rate lies in the 0x32 block, so it is always given.
	solomonSlots = []Slot{
		{Key: KeyVGH, Command: 0x03},
		{Key: KeyVSH, Command: 0x04},
		{Key: KeyVSL, Command: 0x04, Byte: 2},
		{Key: KeyVSHR, Command: 0x04, Byte: 1},
		{Key: KeyVCOM, Command: 0x2C},
		{Key: OptionEnd, Command: 0x3F},
	}
)

// Slots lists the values that a range can leave to the panel.
func (c *Chip) Slots() []Slot { return c.slots }

// Slot finds the place of a value that a range can leave to the panel.
func (c *Chip) Slot(key Key) (Slot, bool) {
	for _, s := range c.Slots() {
		if s.Key == key {
			return s, true
		}
	}
	return Slot{}, false
}
