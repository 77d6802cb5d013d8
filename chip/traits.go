package chip

import "fmt"

// Format is how a chip's registers hold its tables.
type Format string

// The formats.
const (
	SixByteStates   Format = "six-byte states"   // four levels in a byte, four frame counts and a repeat
	SevenByteGroups Format = "seven-byte groups" // a repeat, four phases of level and frames, and two pair repeats
	// In the blocks, all tables share one timing.
	SharedTimingBlock Format = "shared-timing block" // five tables, with pair repeats
	FiveTableBlock    Format = "five-table block"    // the same without them
	PhaseBlock        Format = "phase block"         // a byte a phase, with a level for each of four tables
	PhasePairBlock    Format = "phase-pair block"    // the same, in pairs that repeat
)

// CommandSet is the commands by which a chip is identified, refreshed, read and burnt.
type CommandSet string

// The command sets.
const (
	UltraChipCommands CommandSet = "UltraChip"
	JadardCommands    CommandSet = "Jadard" // UltraChip's, behind an unlock, with banks, checksums and spares
	SolomonCommands   CommandSet = "Solomon"
)

// Signalling is how a chip's serial bus behaves.
type Signalling struct {
	WriteHz, ReadHz int64 // the fastest clocks
	BusyHigh        bool
	OneSelect       bool // CS must stay low from a command to the end of its reply
}

// Each follows its datasheets' serial timing. The least periods are 100 and 150 ns
// (UltraChip), 100 and 200 ns (JD79686), and 50 and 400 ns (Solomon; GDEY027T91, 6.3.2).
var (
	ultraChipSignalling = Signalling{WriteHz: 10_000_000, ReadHz: 6_600_000}
	jadardSignalling    = Signalling{WriteHz: 10_000_000, ReadHz: 5_000_000}
	solomonSignalling   = Signalling{WriteHz: 20_000_000, ReadHz: 2_500_000, BusyHigh: true, OneSelect: true}
)

// Abilities say what can be done with a chip beyond trying a waveform from its registers.
type Abilities struct {
	Read, Burn  bool // its OTP
	InternalVPP bool // it can make its own programming voltage

	WhyNoBurn string // as a clause, such as "its burn sequence is not published"
}

const noSequence = "its datasheet publishes no burn sequence"

// withoutOTP keeps of the OTP only what a host needs to choose among ranges as the chip
// would, and the order of the bytes that follow a block in drivers' arrays.
func (c *Chip) withoutOTP(why string) *Chip {
	otp := &c.OTP
	*otp = OTP{
		Banks: 1, Selection: otp.Selection, TemperatureStep: otp.TemperatureStep,
		Layout: Layout{Ranges: otp.Layout.Ranges, BlockStride: otp.Layout.BlockStride, Block: otp.Layout.Block},
	}
	c.Can = Abilities{WhyNoBurn: why}
	return c
}

// NoOTP is the error for reading or burning the OTP of a chip, or nil where that can be done.
func (c *Chip) NoOTP() error {
	if c.Can.Read {
		return nil
	}
	return fmt.Errorf("the OTP of %s is neither read nor burnt, as %s: use its waveform from the registers", c, c.Can.WhyNoBurn)
}

// HasColourRail reports whether the chip has a third source rail. Without one, the
// fourth level of a pixel table floats.
func (c *Chip) HasColourRail() bool { return c.VSHR.steps != nil }

// MirrorsRails reports whether one code sets both VSH and VSL, equal and opposite.
func (c *Chip) MirrorsRails() bool {
	high, _ := c.Slot(KeyVSH)
	low, _ := c.Slot(KeyVSL)
	return high.Command == low.Command && high.Byte == low.Byte
}
