package lut

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// Table is the drive of one kind of pixel, or of the common electrode.
type Table struct {
	Name   chip.TableName
	States []State
}

// State is four phases, played as Repeat × (RepeatAB × (A, B), RepeatCD × (C, D)).
type State struct {
	Phases   [4]Phase
	Repeat   int
	RepeatAB int // 1 on chips whose pairs cannot repeat
	RepeatCD int
	Rate     chip.Millihertz // 0 follows the range

	// The flags act on the whole panel, so only states of the VCOM table carry them.
	XON      Pairs // all gates are on
	VCOMHigh bool  // VCOM swings to its high voltage
}

// Phase holds one level for a number of frames.
type Phase struct {
	Level  Level
	Frames int
}

// NewState returns a state that plays up to four phases repeat times.
func NewState(repeat int, phases ...Phase) State {
	s := State{Repeat: repeat, RepeatAB: 1, RepeatCD: 1}
	copy(s.Phases[:], phases)
	return s
}

// EmptyState is the state that fills the unused end of a table on c.
func EmptyState(c *chip.Chip) State {
	pairs := c.States.PairRepeat.Min
	return State{Repeat: c.States.Repeat.Min, RepeatAB: pairs, RepeatCD: pairs}
}

// Runs is how often phase 0 to 3 plays in all.
func (s State) Runs(phase int) int { return s.Repeat * s.pairRuns(phase/2) }

// Frames is the length of the state with its repeats expanded.
func (s State) Frames() int { return s.frames() }

// frames is Frames without a copy of the state, which shows in the inner loops.
func (s *State) frames() int {
	return s.Repeat * (s.RepeatAB*s.pairFrames(0) + s.RepeatCD*s.pairFrames(1))
}

func (s *State) pairRuns(pair int) int {
	if pair == 0 {
		return s.RepeatAB
	}
	return s.RepeatCD
}

func (s *State) pairFrames(pair int) int { return s.Phases[2*pair].Frames + s.Phases[2*pair+1].Frames }

func framesOf(states []State) (frames int) {
	for _, s := range states {
		frames += s.Frames()
	}
	return frames
}

// Timing is the state without its levels and flags: the part that all tables
// have in common on a chip with shared timing.
func (s State) Timing() State {
	for i := range s.Phases {
		s.Phases[i].Level = Ground
	}
	s.XON, s.VCOMHigh = NoPairs, false
	return s
}

// Level is what an output is connected to during a phase.
type Level uint8

// The levels. In the VCOM table they are added to the DC level.
const (
	Ground Level = iota
	VSH          // drives towards black
	VSL          // drives towards white
	VSHR         // the colour rail; pixel tables only
	Float        // the VCOM table, and pixel tables where there is no colour rail
)

var levelNames = []string{"gnd", "vsh", "vsl", "vshr", "float"}

// Levels lists the four levels that a table can use on most chips.
func Levels(table chip.TableName) []Level {
	if table == chip.TableVCOM {
		return []Level{Ground, VSH, VSL, Float}
	}
	return []Level{Ground, VSH, VSL, VSHR}
}

// LevelsOn lists the levels that a table can use on c, in the order of their codes.
func LevelsOn(c *chip.Chip, table chip.TableName) []Level {
	switch {
	case table == chip.TableVCOM && c.States.SteadyVCOM:
		return []Level{Ground}
	case !c.HasColourRail():
		return Levels(chip.TableVCOM)
	}
	return Levels(table)
}

func (l Level) String() string {
	if int(l) < len(levelNames) {
		return levelNames[l]
	}
	return fmt.Sprintf("level %d", l)
}

// levelAliases are the other names that the datasheets use.
var levelAliases = map[string]Level{"vss": Ground, "dc": Ground, "vdh": VSH, "vsh1": VSH, "vdl": VSL, "vdhr": VSHR, "vsh2": VSHR}

// ParseLevel reads a level's name, or a vendor's name for it, in either case.
func ParseLevel(text string) (Level, error) {
	name := strings.ToLower(strings.TrimSpace(text))
	if i := slices.Index(levelNames, name); i >= 0 {
		return Level(i), nil
	}
	if level, ok := levelAliases[name]; ok {
		return level, nil
	}
	return 0, fmt.Errorf("unknown level %q: use one of %s", text, strings.Join(levelNames, ", "))
}

// Pairs selects the halves of a state.
type Pairs uint8

// The selections. Chips that flag only whole states take NoPairs and BothPairs.
const (
	NoPairs Pairs = iota
	PairAB
	PairCD
	BothPairs
)

var pairsNames = []string{"0", "ab", "cd", "1"}

func (p Pairs) String() string {
	if p <= BothPairs {
		return pairsNames[p]
	}
	return fmt.Sprintf("pairs %d", p)
}

// ParsePairs reads 0, 1, ab or cd.
func ParsePairs(text string) (Pairs, error) {
	if i := slices.Index(pairsNames, strings.ToLower(strings.TrimSpace(text))); i >= 0 {
		return Pairs(i), nil
	}
	return 0, fmt.Errorf("%q does not select phases: use 0 (off), 1 (the whole state), ab or cd", text)
}
