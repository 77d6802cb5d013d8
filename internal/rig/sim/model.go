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
	"uc8179":   uc8179(),
	"uc8175":   uc8175(),
	"il91874":  il91874(),
	"uc8253":   uc8253Like(0x09, 0x8D, 1, 170*time.Nanosecond, true),
	"uc8276":   uc8253Like(0x07, 0x0D, 2, 100*time.Nanosecond, false),
	"jd79653":  jd79653(),
	"jd79686":  jd79686(),
	"ssd1680":  solomonModel(solomonVariant{block: block153, columns: 22, rows: 296, slots: 36}),
	"ssd1681":  solomonModel(solomonVariant{block: block153, columns: 25, rows: 200, slots: 36, window: []int{22, 296}}),
	"ssd1680a": solomonModel(solomonVariant{block: block227, columns: 22, rows: 296, slots: 24, revision: []byte{0x0D}}),
	"ssd1683":  solomonModel(solomonVariant{block: block227, columns: 50, rows: 300, slots: 24, analogOff: 32 * time.Millisecond, extended: true}),
	"ssd1619a": solomonModel(solomonVariant{block: block70, columns: 50, rows: 300, slots: 25, dummy: 0x2C}),
	"ssd1675a": solomonModel(solomonVariant{block: block70, columns: 20, rows: 296, slots: 25, dummy: 0x30, lacks: notInIL3897}),
	"ssd1675b": solomonModel(solomonVariant{block: block100, columns: 20, rows: 296, slots: 36, dummy: 0x30}),
	"ssd1677":  solomonModel(solomonVariant{block: block105, columns: 120, rows: 680, slots: 34, pixelX: true}),
	"ssd1608":  solomonModel(solomonVariant{block: block30, columns: 30, rows: 320, dummy: 0x02}),
	"ssd1607":  solomonModel(solomonVariant{block: block30, columns: 25, rows: 300, dummy: 0x16}),
	"il3895":   solomonModel(solomonVariant{block: block29, columns: 19, rows: 250, dummy: 0x06}),
}
