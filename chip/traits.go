package chip

// Format is how a chip's registers hold its tables.
type Format string

// The formats.
const (
	SixByteStates     Format = "six-byte states"   // four levels in a byte, four frame counts and a repeat
	SevenByteGroups   Format = "seven-byte groups" // a repeat, four phases of level and frames, and two pair repeats
	SharedTimingBlock Format = "shared-timing block"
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
}
