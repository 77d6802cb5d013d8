package chip

import (
	"fmt"
	"slices"
	"strings"
)

// Mode decides which tables a range has and how a pixel chooses among them.
type Mode string

// The modes. On Solomon chips BW is display mode 2 and BWR is display mode 1,
// which black/white panels use too.
const (
	BW  Mode = "bw"  // by the pixel's old and new colour
	BWR Mode = "bwr" // by its new colour alone
)

// ParseMode reads "bw" or "bwr", in either case.
func ParseMode(text string) (Mode, error) {
	if mode := Mode(strings.ToLower(strings.TrimSpace(text))); mode == BW || mode == BWR {
		return mode, nil
	}
	return "", fmt.Errorf("unknown mode %q: use bw or bwr", text)
}

// CheckMode reports a mode that the chip does not have.
func (c *Chip) CheckMode(mode Mode) error {
	switch {
	case c.Tables[mode] != nil:
		return nil
	case mode == BWR:
		return fmt.Errorf("%s has no mode bwr: use bw", c)
	}
	return fmt.Errorf("unknown mode %q: use bw or bwr", mode)
}

// TableName says what a table drives.
type TableName string

// The tables. Those of mode BW are named old colour, then new colour, whatever
// the vendor calls them.
const (
	TableVCOM  TableName = "vcom"
	TableWW    TableName = "ww"
	TableBW    TableName = "bw"
	TableWB    TableName = "wb"
	TableBB    TableName = "bb"
	TableRed   TableName = "red"
	TableWhite TableName = "white"
	TableBlack TableName = "black"
	TableRed2  TableName = "red2" // five-table Solomon chips: pixels with both RAM bits set
)

// TableShape is the room that a chip has for one table.
type TableShape struct {
	Name     TableName
	Capacity int  // states that the register holds
	Plays    int  // states that the chip runs in this mode
	Command  byte // the register that holds it
	Index    int  // its position in that register, where the tables share one
}

// Span is the whole numbers from Min to Max, both included.
type Span struct{ Min, Max int }

// Contains reports whether n lies in the span.
func (s Span) Contains(n int) bool { return s.Min <= n && n <= s.Max }

// EmptyRule says what a chip does at a state that takes no time.
type EmptyRule int

// What follows an empty state.
const (
	EmptyUnknown EmptyRule = iota // the datasheet leaves it open
	EmptySkips
	EmptyEnds
)

// StateLimits says what one state can hold on a chip.
type StateLimits struct {
	MaxFrames  int  // in one phase
	Repeat     Span // runs of the state
	PairRepeat Span // runs of phases A+B and of C+D; {1, 1} where pairs cannot repeat
	Empty      EmptyRule

	SharedTiming bool // all tables share frame counts, repeats and rates
	OwnRate      bool // each state may have its own frame rate, the same in every table
	XONStates    int  // how many states, from the first, can switch all gates on
	XONPairs     bool // XON is set per pair of phases
	VCOMHigh     bool // a state can select the high VCOM voltage
	Float        bool // the datasheet defines the floating level
	FloatStops   bool // a state whose four levels all float stops the refresh
	SteadyVCOM   bool // the chip has no VCOM table: that of a range can only rest
	TwoPhases    bool // a state has no C and D
}

// Names of the entries of Chip.Options.
const (
	OptionVCOMHV      = "vcom_hv"
	OptionExtraStates = "extra_states"
	OptionDummyState  = "dummy_state"
	OptionVCOMStates  = "vcom_states"
	OptionRedStates   = "red_states"
	OptionEnd         = "end_option"
	OptionVGL         = "vgl_code"
	OptionXONStates   = "xon_states"
	OptionFewerStates = "fewer_states"
	OptionBWOnly      = "bw_only"
)

// Option finds one of the chip's range options.
func (c *Chip) Option(name string) (Field, bool) {
	for _, f := range c.Options {
		if f.Name == name {
			return f, true
		}
	}
	return Field{}, false
}

// Table finds the shape of one table in a mode.
func (c *Chip) Table(mode Mode, name TableName) (TableShape, bool) {
	for _, shape := range c.Tables[mode] {
		if shape.Name == name {
			return shape, true
		}
	}
	return TableShape{}, false
}

// Modes lists the chip's modes. A few black/white chips have only BW.
func (c *Chip) Modes() []Mode {
	return slices.DeleteFunc([]Mode{BW, BWR}, func(m Mode) bool { return c.Tables[m] == nil })
}
