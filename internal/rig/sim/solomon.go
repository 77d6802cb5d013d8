package sim

import (
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// Solomon commands.
const (
	ssdGates          = 0x01
	ssdGateVoltage    = 0x03
	ssdSourceVoltages = 0x04
	ssdSoftStart      = 0x0C
	ssdDeepSleep      = 0x10
	ssdEntryMode      = 0x11
	ssdSoftReset      = 0x12
	ssdDetectHV       = 0x14
	ssdDetectSupply   = 0x15
	ssdAutoProgram    = 0x17
	ssdSensor         = 0x18
	ssdTemperature    = 0x1A
	ssdReadSensor     = 0x1B
	ssdRevision       = 0x1F
	ssdActivate       = 0x20
	ssdUpdateControl  = 0x21
	ssdSequence       = 0x22
	ssdWriteBW        = 0x24
	ssdWriteRed       = 0x26
	ssdReadRAM        = 0x27
	ssdSenseVCOM      = 0x28
	ssdSenseTime      = 0x29
	ssdBurnVCOM       = 0x2A
	ssdVCOMControl    = 0x2B
	ssdVCOM           = 0x2C
	ssdReadOptions    = 0x2D
	ssdReadUserID     = 0x2E
	ssdStatus         = 0x2F
	ssdBurnImage      = 0x30
	ssdLoadImage      = 0x31
	ssdLUT            = 0x32
	ssdReadLUT        = 0x33
	ssdCRC            = 0x34
	ssdReadCRC        = 0x35
	ssdBurnOptions    = 0x36
	ssdOptions        = 0x37
	ssdUserID         = 0x38
	ssdProgramMode    = 0x39
	ssdDummyLines     = 0x3A
	ssdLineTime       = 0x3B
	ssdBorder         = 0x3C
	ssdEndOption      = 0x3F
	ssdRAMOption      = 0x41
	ssdWindowX        = 0x44
	ssdWindowY        = 0x45
	ssdCounterX       = 0x4E
	ssdCounterY       = 0x4F
	ssdAnalogBlock    = 0x74
	ssdDigitalBlock   = 0x7E
	ssdNOP            = 0x7F
)

// The steps of an update sequence (0x22), in the order in which they run.
const (
	stepClockOn = 0x80 >> iota
	stepAnalogOn
	stepSense
	stepLoad
	stepMode2
	stepDisplay
	stepAnalogOff
	stepClockOff
)

const (
	analogOnTime = 91 * time.Millisecond // as a driver's author measured it
	shortStep    = 2 * time.Millisecond  // a stand-in for every other step
)

type solomon struct {
	*Panel
	solomonVariant

	planes  [2][]byte // black/white, red
	x, y    int       // the address counter
	clockOn bool
	flags   byte // 0x2F's detection results
	crc     uint16
	loaded  int  // the slot in the LUT register, or FromRegisters
	written int  // bytes of the LUT register that the last 0x32 filled, until a load
	overrun bool // 0x32 was sent more than it holds
}

func newSolomon(p *Panel, v solomonVariant) *solomon {
	c := &solomon{Panel: p, solomonVariant: v, planes: [2][]byte{stale(v.columns * v.rows), stale(v.columns * v.rows)}}
	table := commands{
		ssdGates:          holds(append(v.yAddress(v.rows-1), 0x00)...),
		ssdGateVoltage:    zeros(1),
		ssdSourceVoltages: holds(0x41, 0xA8, 0x32),
		ssdSoftStart:      holds(0x8B, 0x9C, 0x96, 0x0F),
		ssdDeepSleep:      does(func() { c.asleep = c.register(ssdDeepSleep)[0]&0x03 != 0 }, 0),
		ssdEntryMode:      holds(0x03),
		ssdSoftReset:      does(func() { c.reset(); c.busyFor(shortStep) }),
		ssdDetectHV:       does(func() { c.detect(0x20, false) }, 0x00),
		ssdDetectSupply:   does(c.detectSupply, 0x04),
		ssdSensor:         holds(0x48),
		ssdTemperature:    holds(0x7F, 0xF0),
		ssdReadSensor:     replies(func() []byte { return c.register(ssdTemperature) }),
		ssdRevision:       replies(func() []byte { return v.revision }),
		ssdActivate:       does(c.activate),
		ssdUpdateControl:  zeros(2),
		ssdSequence:       holds(0xFF),
		ssdWriteBW:        {write: func(_ int, b byte) { *c.next(0) = b }},
		ssdWriteRed:       {write: func(_ int, b byte) { *c.next(1) = b }},
		ssdReadRAM:        {read: c.readRAM},
		ssdSenseVCOM:      does(c.senseVCOM),
		ssdSenseTime:      holds(0x49),
		ssdBurnVCOM:       does(func() { c.program(c.vcomStage) }),
		ssdVCOM:           zeros(1),
		ssdReadOptions:    replies(c.readOptions),
		ssdReadUserID:     replies(func() []byte { return c.extra(extraUserID, 10) }),
		ssdStatus:         status(func() byte { return c.flags | bit(c.showsBusy())<<2 | 0x01 }),
		ssdBurnImage:      does(func() { c.program(c.imageStage) }),
		ssdLoadImage:      does(c.loadImage),
		ssdLUT:            {defaults: make([]byte, v.block.size), write: c.writeLUT},
		ssdReadLUT:        replies(c.readLUT),
		ssdCRC:            does(c.computeCRC),
		ssdReadCRC:        replies(func() []byte { return []byte{byte(c.crc >> 8), byte(c.crc)} }),
		ssdBurnOptions:    does(func() { c.program(c.optionsStage) }),
		ssdOptions:        zeros(v.block.options),
		ssdUserID:         zeros(10),
		ssdProgramMode:    zeros(1),
		ssdBorder:         holds(0xC0),
		ssdRAMOption:      zeros(1),
		ssdWindowX:        holds(append(v.xAddress(0), v.xAddress(8*v.window[0]-1)...)...),
		ssdWindowY:        holds(append(v.yAddress(0), v.yAddress(v.window[1]-1)...)...),
		ssdCounterX:       does(func() { c.x = c.column(c.register(ssdCounterX)) }, v.xAddress(0)...),
		ssdCounterY:       does(func() { c.y = c.row(c.register(ssdCounterY)) }, v.yAddress(0)...),
		ssdNOP:            {},
	}
	if v.block.lineTimes != nil {
		table[ssdDummyLines], table[ssdLineTime] = holds(v.dummy), holds(v.block.lineTime)
	}
	for opcode, defaults := range v.block.registers {
		table[opcode] = holds(defaults...)
	}
	for _, opcode := range slices.Concat(v.block.lacks, v.lacks) {
		delete(table, opcode)
	}
	if v.block.twoRails {
		table[ssdReadLUT] = replies(func() []byte { return nil }) // only the parallel bus carries it
	}
	if v.extended {
		table[ssdAutoProgram], table[ssdRAMOption] = does(c.autoProgram, 0), holds(0x00, 0x08, 0x16)
	}
	p.learn(table)
	return c
}

func (c *solomon) reset() {
	c.resetRegisters()
	c.x, c.y, c.flags, c.crc, c.loaded, c.written = 0, 0, c.block.status, 0, FromRegisters, 0
	c.clockOn, c.driveOn, c.overrun = false, false, false
	copy(c.register(ssdOptions), c.extra(extraOptions, 10))
	copy(c.register(ssdUserID), c.extra(extraUserID, 10))
	copy(c.register(ssdVCOM), c.extra(c.vcomSlot(), 1))
}

func (c *solomon) needsClock() bool { return c.require(c.clockOn, "the clock on (22, 20)") }

func (c *solomon) needsAnalog() bool {
	return c.needsClock() && c.require(c.driveOn, "the analog supplies on (22, 20)")
}

func (c *solomon) detect(flag byte, failed bool) {
	if c.needsAnalog() {
		c.flags = c.flags&^flag | flag*bit(failed)
		c.busyFor(shortStep)
	}
}

func (c *solomon) detectSupply() {
	level := c.register(ssdDetectSupply)[0] & 0x07
	c.require(level >= 3, "a level from 3 to 7")
	c.detect(0x10, c.supply < 1900+100*chip.Millivolts(level))
}

func (c *solomon) senseVCOM() {
	if c.needsAnalog() {
		c.require(!c.wires.high(VPP), "VPP to be off")
		c.register(ssdVCOM)[0] = byte(min(max((-c.vcom+12)/25, 0x08), 0x78))
		c.busyFor(time.Duration(c.register(ssdSenseTime)[0]&0x0F+1) * time.Second)
	}
}

// writeLUT takes any length, since a host may count what 0x33 echoes to tell the
// chips apart. Where the surplus goes is unknown.
func (c *solomon) writeLUT(n int, b byte) {
	if c.loaded = FromRegisters; n < c.block.size {
		c.register(ssdLUT)[n], c.written = b, n+1
	} else {
		c.overrun = true
	}
}

func (c *solomon) readLUT() (setting []byte) {
	for _, part := range c.model.layout.bw {
		setting = append(setting, c.register(part.opcode)...)
	}
	return setting
}

func (c *solomon) readOptions() []byte {
	options := c.register(ssdOptions)
	return slices.Concat(options[:1], c.register(ssdVCOM), options[1:])
}

func (c *solomon) activate() {
	steps, busy := c.register(ssdSequence)[0], shortStep
	mode2, found := steps&stepMode2 != 0, true
	c.require(!mode2 || !c.block.twoRails, "bit 3 of 22 clear: here it is no mode, but an initial update, which is not simulated")
	c.clockOn = c.clockOn || steps&stepClockOn != 0
	if steps&stepAnalogOn != 0 && c.needsClock() && !c.driveOn {
		c.require(!c.overrun, "a reset after too long a LUT, which may have reached the voltage registers")
		c.require(!c.block.needsStartUp || c.register(ssdAnalogBlock)[0] == 0x54 && c.register(ssdDigitalBlock)[0] == 0x3B, "74 54 and 7E 3B after a reset")
		c.driveOn, busy = true, analogOnTime
	}
	if steps&stepSense != 0 && c.needsClock() && c.require(slices.Equal(c.register(ssdSensor), []byte{0x80}), "the internal sensor (18 80): there is no external one") {
		copy(c.register(ssdTemperature), []byte{byte(c.temperature >> 4), byte(c.temperature << 4)})
	}
	if steps&stepLoad != 0 && c.needsClock() {
		found = c.loadSlot(mode2)
	}
	if steps&stepDisplay != 0 && found && c.needsAnalog() {
		busy += c.display(mode2)
	}
	if steps&stepAnalogOff != 0 && c.driveOn {
		c.driveOn, busy = false, busy+c.analogOff
	}
	c.clockOn = c.clockOn && steps&stepClockOff == 0
	c.busyFor(busy)
}

func (c *solomon) display(mode2 bool) (busy time.Duration) {
	t := c.block.time(c, c.register(ssdLUT), mode2)
	// Drivers may leave off the last bytes, but a block that ends sooner is another chip's.
	c.require(c.written == 0 || c.written >= c.block.least, "a LUT that reaches its frame rate, or its last group: the one sent is too short for this chip")
	// IL3895's drivers work with a line time that its datasheet leaves out.
	c.require(!t.undefined || c.block.lineTimes != nil || c.loaded != FromRegisters, "a defined frame rate in the LUT")
	c.lastRefresh = &Refresh{c.loaded, t.frames, t.duration}
	if c.drives != nil {
		c.drives = append(c.drives, c.drive(mode2))
	}
	if slices.Equal(c.register(ssdEndOption), []byte{0x22}) {
		return t.duration + 2*t.lastFrame
	}
	return t.duration
}
