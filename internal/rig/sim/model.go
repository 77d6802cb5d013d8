package sim

import (
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// controller is the part of a chip that gives commands their meaning.
type controller interface {
	// reset follows the return of every register to its default.
	reset()
}

// model is what sets one chip apart.
type model struct {
	build                   func(*Panel) controller
	busyHigh                bool
	writePeriod, readPeriod time.Duration // the shortest clock periods
	readNeedsSelect         bool          // CS stays low from a command to its reply
	ignoresSurplus          bool          // of parameter bytes

	imageSize int
	extraSize int // OTP bytes outside the image
	erased    byte
	vendor    []chip.Span
	layout    layout
}

// layout is where a chip finds a range's waveform in a bank.
type layout struct {
	boundaries, ranges int
	firstBlock, stride int
	settingsKey        int
	bw, bwr            []part
}

// part is a run of a block's bytes that goes into a register.
type part struct {
	offset       int
	opcode       byte
	from, length int
}

// packed lays parts end to end from offset.
func packed(offset int, parts ...part) []part {
	for i := range parts {
		parts[i].offset = offset
		offset += parts[i].length
	}
	return parts
}

func all(opcode byte, length int) part { return part{opcode: opcode, length: length} }

func suppliedLayout(l *chip.Layout) layout {
	parts := func(mode chip.Mode) (parts []part) {
		for _, piece := range l.Block[mode] {
			if piece.Shift == 0 {
				parts = append(parts, part{piece.Offset, piece.Command, piece.From, piece.Length})
			}
		}
		return parts
	}
	return layout{l.Boundaries, l.Ranges, l.FirstBlock, l.BlockStride, l.SettingsKey, parts(chip.BW), parts(chip.BWR)}
}

var models = map[string]model{
	"uc8176":   uc8176(),
	"uc8151c":  uc8151c(),
	"uc8151d":  uc8151d(),
	"jd79686":  jd79686(),
	"ssd1680":  solomonModel(solomonVariant{columns: 22, rows: 296, lutSize: 153, slots: 36, analogOff: 141 * time.Millisecond}),
	"ssd1680a": solomonModel(solomonVariant{columns: 22, rows: 296, lutSize: 227, slots: 24, analogOff: 141 * time.Millisecond, revision: []byte{0x0D}}),
	"ssd1683":  solomonModel(solomonVariant{columns: 50, rows: 300, lutSize: 227, slots: 24, analogOff: 32 * time.Millisecond, extended: true}),
}
