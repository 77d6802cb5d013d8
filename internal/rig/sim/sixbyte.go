package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// The commands that UltraChip and Jadard parts share, by their datasheet names.
const (
	opPSR   = 0x00
	opPWR   = 0x01
	opPOF   = 0x02
	opPFS   = 0x03
	opPON   = 0x04
	opPMES  = 0x05
	opBTST  = 0x06
	opDSLP  = 0x07
	opDTM1  = 0x10
	opDSP   = 0x11
	opDRF   = 0x12
	opDTM2  = 0x13
	opLUTC  = 0x20
	opLUTWW = 0x21
	opLUTBW = 0x22
	opLUTWB = 0x23
	opLUTBB = 0x24
	opPLL   = 0x30
	opTSC   = 0x40
	opTSE   = 0x41
	opTSW   = 0x42
	opCDI   = 0x50
	opLPD   = 0x51
	opTCON  = 0x60
	opTRES  = 0x61
	opREV   = 0x70
	opFLG   = 0x71
	opAMV   = 0x80
	opVV    = 0x81
	opVDCS  = 0x82
	opPGM   = 0xA0
	opAPG   = 0xA1
	opROTP  = 0xA2
	opCCSET = 0xE0
	opTSSET = 0xE5

	checkCode = 0xA5
)

// Stand-ins: the datasheets do not give these times.
const (
	powerOnTime  = 80 * time.Millisecond
	powerOffTime = 20 * time.Millisecond
	sensingTime  = 2 * time.Millisecond
)

// sixByte is what the chips with UltraChip's commands have in common. The first had 6-byte states.
type sixByte struct {
	*Panel
	family     sixByteFamily
	monochrome bool // PSR has no bit for the mode

	planes      [2][]byte // of DTM1 and DTM2, while the glass is watched
	sram        []byte    // the start of DTM1's plane, which a burn takes its bytes from
	staged      int       // bytes of it sent in program mode
	programming bool
	measuring   bool // PMES has the sensor on without the booster
	partial     bool
	sensed      int // °C at the last power-on
	measured    byte
}

// sixByteFamily is what UltraChip and Jadard parts do differently.
type sixByteFamily interface {
	// bank is the one that the chip boots from, or nil.
	bank() []byte
	// block is the one that serves a temperature.
	block(bank []byte, celsius int) int
	// unpack loads what no part can: the values of a block that share their bytes.
	unpack(bank []byte, base int)
	// play times the longest table, and returns the frames that follow it.
	play(bw bool) (longest timing, closing int)
	// outputs plays one table.
	outputs(opcode byte, bw bool) []output
	sensorOffset(tse byte) int
}

func (c *sixByte) sharedCommands() commands {
	return commands{
		opPSR:   does(c.panelSetting, 0x0F),
		opPWR:   holds(0x03, 0x00, 0x26, 0x26, 0x03),
		opPOF:   does(c.powerOff),
		opPFS:   zeros(1),
		opPON:   does(c.powerOn),
		opPMES:  does(func() { c.measuring = true }),
		opBTST:  holds(0x17, 0x17, 0x17),
		opDSLP:  does(c.deepSleep, 0),
		opDTM1:  {run: func() { c.staged = 0 }, write: c.stage},
		opDSP:   replies(func() []byte { return []byte{0x00} }),
		opDRF:   does(c.refresh),
		opDTM2:  {write: func(n int, b byte) { c.keep(1, n, b) }},
		opPLL:   holds(0x3C),
		opTSE:   zeros(1),
		opTSW:   zeros(3),
		opCDI:   holds(0xD7),
		opTCON:  holds(0x22),
		opFLG:   status(c.flags),
		opAMV:   does(c.measureVCOM, 0x10),
		opVV:    replies(func() []byte { return []byte{c.measured} }),
		opVDCS:  zeros(1),
		opPGM:   does(c.enterProgramMode, 0),
		opROTP:  replies(c.readOTP),
		opCCSET: zeros(1),
		opTSSET: zeros(1),
	}
}

func (c *sixByte) resetShared() {
	c.resetRegisters()
	c.staged, c.programming, c.measuring, c.partial, c.measured = 0, false, false, false, 0
}

// loadDefaults replaces reset values from the OTP's settings, if they have their key.
func (c *sixByte) loadDefaults(parts []part) (loaded bool) {
	key, bank := c.model.layout.settingsKey, c.family.bank()
	if loaded = bank != nil && bank[key] == checkCode; loaded {
		c.load(bank, key, parts)
		c.register(opPSR)[0] |= 0x03 // the OTP holds neither the booster switch nor the reset bit
	}
	return loaded
}

// load copies parts of a bank into their registers. Addresses wrap around.
func (p *Panel) load(bank []byte, base int, parts []part) {
	for _, part := range parts {
		register := p.register(part.opcode)
		for i := range min(part.length, len(register)-part.from) {
			register[part.from+i] = bank[uint(base+part.offset+i)%uint(len(bank))]
		}
	}
}

func (c *sixByte) panelSetting() {
	if c.register(opPSR)[0]&0x01 == 0 {
		c.resetRegisters()
		c.driveOn = false
	}
}

func (c *sixByte) powerOn() {
	c.driveOn, c.sensed = c.register(opPSR)[0]&0x02 != 0, c.sensor()
	c.rampEnd = c.busyFor(powerOnTime).to
}

func (c *sixByte) powerOff() {
	c.driveOn, c.measuring = false, false
	c.busyFor(powerOffTime)
}

func (c *sixByte) deepSleep() {
	if c.require(c.register(opDSLP)[0] == checkCode, "its check code A5") {
		c.asleep, c.driveOn = true, false
	}
}

func (c *sixByte) sensor() int {
	return min(max(c.wholeDegrees()+c.family.sensorOffset(c.register(opTSE)[0]), -128), 127)
}

// temperatureReply is TSC's.
func (c *sixByte) temperatureReply() []byte { return []byte{byte(c.sensor()), 0x00} }

// measures is a sensor that holds BUSY while it works. Clocked too soon, it gives
// the measurement before.
func (c *sixByte) measures(measure func() []byte) *command {
	var earlier, latest []byte
	sensor := c.fetches(sensingTime, func() []byte {
		earlier, latest = latest, measure()
		return latest
	})
	fresh := sensor.read
	sensor.read = func(n int) (byte, bool) {
		if c.shifter.began < c.decoder.readyAt {
			return byteOf(earlier, n)
		}
		return fresh(n)
	}
	return sensor
}

func (c *sixByte) flags() byte {
	return bit(c.partial)<<6 | bit(c.driveOn)<<2 | bit(!c.driveOn)<<1 | bit(!c.showsBusy())
}

// supplyGood is LPD's reply for a threshold code: 2.2 V to 2.5 V.
func (c *sixByte) supplyGood(level byte) []byte {
	return []byte{bit(c.supply >= 2200+100*chip.Millivolts(level&3))}
}

func (c *sixByte) measureVCOM() {
	amv := c.register(opAMV)[0]
	if amv&0x01 != 0 && c.require(c.driveOn, "power on (04)") {
		c.measured = byte(min(max((-c.vcom-100+25)/50, 0), 0x3F))
		c.busyFor([...]time.Duration{3, 5, 8, 10}[amv>>4&3] * time.Second)
	}
}

func (c *sixByte) enterProgramMode() {
	if c.require(c.register(opPGM)[0] == checkCode, "its check code A5") {
		c.programming = true
	}
}

func (c *sixByte) stage(n int, b byte) {
	if c.keep(0, n, b); n < len(c.sram) {
		c.sram[n] = b
	}
	if c.programming {
		c.staged = n + 1
	}
}

// readyToBurn checks the mode and what DTM1 brought. After too few bytes the burn
// still runs, on whatever else the SRAM holds.
func (c *sixByte) readyToBurn(size int) bool {
	if c.require(c.programming, "program mode (A0)") && c.staged != size {
		c.breach("command %02X needs %d bytes from DTM1 in program mode, but had %d", c.decoder.opcode, size, c.staged)
	}
	return c.programming
}

func (c *sixByte) readOTP() []byte {
	c.require(!c.wires.high(VPP), "VPP to be off")
	return slices.Concat([]byte{dummyByte}, c.image())
}

func (c *sixByte) refresh() {
	if !c.require(c.driveOn, "power on (04)") || !c.require(!c.programming, "a reset to end program mode") {
		return
	}
	c.require(!c.wires.high(VPP), "VPP to be off")
	psr := c.register(opPSR)[0]
	bw, refresh := psr&0x10 != 0 || c.monochrome, Refresh{Range: FromRegisters}
	if psr&0x20 == 0 {
		bank := c.family.bank()
		if bank == nil {
			return
		}
		refresh.Range = c.loadRange(bank, bw)
	}
	t, closing := c.family.play(bw)
	c.require(!t.undefined || refresh.Range != FromRegisters, "a defined frame rate (30)")
	refresh.Frames, refresh.Waveform = t.frames, t.duration
	if c.lastRefresh = &refresh; c.drives != nil {
		c.drives = append(c.drives, c.drive(bw))
	}
	if lasts := t.duration + time.Duration(closing)*cmp.Or(t.lastFrame, undefinedFrame); c.ramping() {
		c.busyAfter(max(c.rampEnd-c.Now(), 0), lasts)
	} else {
		c.busyFor(lasts)
	}
}

func (c *sixByte) loadRange(bank []byte, bw bool) (block int) {
	celsius, l := c.sensed, &c.model.layout
	if c.register(opCCSET)[0]&0x02 != 0 {
		celsius = int(int8(c.register(opTSSET)[0]))
	}
	block, parts := c.family.block(bank, celsius), l.bwr
	if bw {
		parts = l.bw
	}
	c.load(bank, l.firstBlock+block*l.stride, parts)
	c.family.unpack(bank, l.firstBlock+block*l.stride)
	return block
}

// firstBoundary takes the first of some ranges whose boundary is not below celsius.
func firstBoundary(boundaries []byte, ranges, celsius int) int {
	for n, boundary := range boundaries[:ranges-1] {
		if celsius <= int(int8(boundary)) {
			return n
		}
	}
	return ranges - 1
}
