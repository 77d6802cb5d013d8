package sim

import (
	"cmp"
	"slices"
	"time"
)

// solomonBlock is a generation of Solomon chips: a LUT block, and the commands that go with it.
type solomonBlock struct {
	size, least int // bytes that 0x32 holds, and the fewest that make a waveform
	time        func(c *solomon, lut []byte, mode2 bool) timing
	tail        []part // the rest of a waveform setting
	reserved    int    // bytes after that

	lineTimes *[16]int // in µs, by 0x3B; nil where the block has its rates
	lineTime  byte     // 0x3B after a reset

	options   int             // bytes of 0x37
	status    byte            // the flags of 0x2F after a reset
	registers map[byte][]byte // further ones, and those with other reset values
	lacks     []byte          // commands

	wholeDegrees bool // temperatures have 8 bits, not 12
	needsStartUp bool // 0x74 and 0x7E
	twoRails     bool // and no display modes, and no reading over SPI
}

func (b *solomonBlock) boundsSize() int { return 3 - int(bit(b.wholeDegrees)) }

var (
	gateRail, sourceRails, vcomLevel = all(ssdGateVoltage, 1), all(ssdSourceVoltages, 3), all(ssdVCOM, 1)
	dummyLines, lineTime             = all(ssdDummyLines, 1), all(ssdLineTime, 1)

	// No datasheet lists these. They give the rates that those of SSD1619A and SSD1675B tabulate.
	inferredLineTimes = &[16]int{0, 0, 16, 19, 22, 26, 30, 36, 42, 50, 58, 68, 88, 118, 158, 0}

	notInIL3897   = []byte{ssdSensor, ssdReadUserID, ssdCRC, ssdReadCRC, ssdUserID, ssdProgramMode}
	notOnTwoRails = slices.Concat(notInIL3897, []byte{
		ssdDetectHV, ssdDetectSupply, ssdReadSensor, ssdRevision, ssdWriteRed, ssdReadRAM, ssdReadOptions, ssdRAMOption, ssdNOP,
		ssdBurnVCOM, ssdBurnImage, ssdLoadImage, ssdBurnOptions, // their OTP is not simulated
	})
)

// Each follows the command table and the waveform setting of its chips' datasheets.
var (
	block227 = &solomonBlock{
		size: 227, least: 225, time: time227, options: 10, wholeDegrees: true,
		tail:      []part{all(ssdEndOption, 1), gateRail, sourceRails, vcomLevel},
		registers: map[byte][]byte{ssdTemperature: {0x7F}, ssdEndOption: {0x22}},
	}
	block153 = &solomonBlock{
		size: 153, least: 145, time: time153, options: 10, tail: block227.tail,
		registers: map[byte][]byte{ssdEndOption: {0x02}, ssdVCOMControl: {0, 0}},
	}
	block105 = &solomonBlock{
		size: 105, least: 101, time: time105, options: 10, tail: []part{gateRail, sourceRails, vcomLevel}, reserved: 2,
		registers: map[byte][]byte{ssdVCOMControl: {0, 0}, ssdSoftStart: make([]byte, 5)},
		lacks:     []byte{ssdRevision},
	}
	block100 = &solomonBlock{
		size: 100, least: 99, time: timeGroups, options: 10, tail: []part{gateRail, sourceRails, vcomLevel, dummyLines, lineTime},
		lineTimes: inferredLineTimes, lineTime: 0x0A,
		registers: map[byte][]byte{ssdVCOMControl: {0, 0}, ssdAnalogBlock: {0x54}, ssdDigitalBlock: {0x3B}},
		lacks:     []byte{ssdRevision},
	}
	block70 = &solomonBlock{
		size: 70, least: 70, time: timeGroups, options: 7, tail: []part{gateRail, sourceRails, dummyLines, lineTime},
		lineTimes: inferredLineTimes, lineTime: 0x0A, status: 0x20, needsStartUp: true,
		registers: map[byte][]byte{ssdGateVoltage: {0x19}, ssdAnalogBlock: {0}, ssdDigitalBlock: {0}},
		lacks:     []byte{ssdRevision, ssdNOP},
	}
	block30 = &solomonBlock{
		size: 30, least: 30, time: time30, options: 1, twoRails: true,
		lineTimes: &[16]int{30, 34, 38, 40, 44, 46, 52, 56, 62, 68, 78, 88, 104, 125, 156, 208}, lineTime: 0x08,
		registers: map[byte][]byte{ssdGateVoltage: {0xEA}, ssdSourceVoltages: {0x0A}, ssdSoftStart: {0xCF, 0xCE, 0x8D}, ssdBorder: {0x71}},
		lacks:     append([]byte{ssdStatus}, notOnTwoRails...),
	}
	block29 = &solomonBlock{
		size: 29, least: 26, time: time29, options: 1, twoRails: true,
		lineTimes: &[16]int{0x0B: 78}, lineTime: 0x0B,
		registers: map[byte][]byte{ssdGateVoltage: {0x10, 0x0A}, ssdSourceVoltages: {0x19}, ssdBorder: {0x71}},
		lacks:     append([]byte{ssdSoftStart}, notOnTwoRails...),
	}
)

// solomonVariant is one chip of a generation.
type solomonVariant struct {
	block         *solomonBlock
	columns, rows int   // of RAM; a column is a byte
	window        []int // the same after a reset, where it is not the whole RAM
	pixelX        bool  // X addresses count pixels, in two bytes
	slots         int
	dummy         byte // 0x3A after a reset
	analogOff     time.Duration
	revision      []byte // the reply to 0x1F
	extended      bool   // SSD1683: 0x17, and a byte count for the CRC
	lacks         []byte // commands that others of its generation have
}

func solomonModel(v solomonVariant) model {
	if v.analogOff = cmp.Or(v.analogOff, 141*time.Millisecond); v.window == nil {
		v.window = []int{v.columns, v.rows}
	}
	slot := packed(0, append([]part{all(ssdLUT, v.block.size)}, v.block.tail...)...)
	last := slot[len(slot)-1]
	stride := last.offset + last.length + v.block.reserved
	m := model{
		build:    func(p *Panel) controller { return newSolomon(p, v) },
		busyHigh: true, readNeedsSelect: true,
		writePeriod: 50 * time.Nanosecond, readPeriod: 400 * time.Nanosecond,
		imageSize: v.slots * (stride + v.block.boundsSize()), extraSize: solomonExtraSize,
		layout: layout{boundaries: v.slots * stride, ranges: v.slots, stride: stride, bw: slot, bwr: slot},
	}
	if v.block.twoRails {
		m.writePeriod = 250 * time.Nanosecond
	}
	return m
}

// shortY reports that a row is one byte, as on IL3895.
func (v *solomonVariant) shortY() bool { return v.block.twoRails && v.rows <= 0x100 }

func (v *solomonVariant) xAddress(pixel int) []byte {
	if v.pixelX {
		return []byte{byte(pixel), byte(pixel >> 8)}
	}
	return []byte{byte(pixel / 8)}
}

func (v *solomonVariant) yAddress(row int) []byte {
	if v.shortY() {
		return []byte{byte(row)}
	}
	return []byte{byte(row), byte(row >> 8)}
}

func (v *solomonVariant) column(address []byte) int {
	if v.pixelX {
		return (int(address[0]) | int(address[1]&0x03)<<8) / 8
	}
	return int(address[0] & 0x3F)
}

func (v *solomonVariant) row(address []byte) int {
	switch {
	case v.shortY():
		return int(address[0])
	case v.rows > 0x200:
		return int(address[0]) | int(address[1]&0x03)<<8
	}
	return int(address[0]) | int(address[1]&0x01)<<8
}
