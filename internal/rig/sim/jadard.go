package sim

import (
	"maps"
	"math/bits"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// The commands that only JD79686 has.
const (
	opJadardPreamble = 0x08
	opXON            = 0x25
	opStateCounts    = 0x26
	opTSGS           = 0x62
	opLVD            = 0xE6
	opPowerSaving    = 0xE8
	opBurnBackup1    = 0xEB
	opReadBackup1    = 0xEC
	opBurnBackup2    = 0xED
	opReadBackup2    = 0xEE
	opBurnChecksums  = 0xEF
	opRemap          = 0xF0
	opBank           = 0xF1
	opReadChecksums  = 0xF2
	opChecksum       = 0xF3
	opJadardExtended = 0xF8
	opJadardVendor   = 0xF9
)

// A bank of JD79686 (User Guide 4.2).
const (
	jadardBank       = 0xC00
	jadardBlock      = 0x100
	jadardBlocks     = 11
	jadardRemap      = 0x046
	jadardSelector   = 0x048
	jadardChecksums  = 0x0F1
	backup1, backup2 = 9, 10 // blocks
)

// The settings pulse is documented. The others are stand-ins.
const (
	settingsPulse = 10 * time.Millisecond
	pulseGap      = 3 * time.Millisecond
	checksumTime  = 5 * time.Millisecond
	briefBusy     = 100 * time.Microsecond
)

type jadard struct {
	sixByte
	preamble, unlocked bool
	extended           byte   // the register that F8 last named
	checksums          []byte // from the last F3, or nil
	coldFlow
}

func jd79686() model {
	block := packed(9, all(opLUTC, 60), all(opLUTWW, 42), all(opLUTBW, 60), all(opLUTWB, 42), all(opLUTBB, 42))
	block = append(block, packed(0, all(opPLL, 1), part{opcode: opPWR, from: 2, length: 3}, all(opVDCS, 1))...)
	return model{
		build:       newJadard,
		writePeriod: 100 * time.Nanosecond, readPeriod: 200 * time.Nanosecond,
		imageSize: 2 * jadardBank, erased: 0xFF,
		vendor: []chip.Span{{Min: 0x060, Max: 0x0FF}, {Min: jadardBank + 0x060, Max: jadardBank + 0x0FF}},
		layout: layout{boundaries: 3, ranges: jadardBlocks, firstBlock: jadardBlock, stride: jadardBlock, settingsKey: 0x20, bw: block, bwr: block},
	}
}

func newJadard(p *Panel) controller {
	c := &jadard{sixByte: sixByte{Panel: p, sram: stale(jadardBank)}}
	c.family = c
	table := c.sharedCommands()
	maps.Copy(table, commands{
		opLUTC: zeros(60), opLUTWW: zeros(42), opLUTBW: zeros(60), opLUTWB: zeros(42), opLUTBB: zeros(42),
		opPSR:            does(c.panelSetting, 0x8F),
		opPWR:            holds(0x03, 0x00, 0x3F, 0x3F, 0x0F),
		opJadardPreamble: does(func() { c.preamble = c.register(opJadardPreamble)[0] == 0x00 }, 0),
		opDRF:            does(c.checkedRefresh),
		opPON:            does(c.restedPowerOn),
		opPOF:            does(c.powerOffToRest),
		opDSLP:           does(func() { c.require(c.driveOn, "power on (04) first"); c.deepSleep() }, 0),
		opXON:            zeros(4),
		opStateCounts:    zeros(1),
		opTSC:            c.whileMeasuring(c.temperatureReply),
		opLPD:            c.whileMeasuring(func() []byte { return c.supplyGood(c.register(opLVD)[0]) }),
		opTRES:           zeros(4),
		opTSGS:           zeros(4),
		opREV:            replies(c.version),
		opVDCS:           holds(0x1F),
		opPGM:            does(func() { c.enterProgramMode(); c.busyFor(briefBusy) }, 0),
		opAPG:            does(c.program),
		opROTP:           c.fetches(briefBusy, c.readOTP),
		opLVD:            holds(0x03),
		opPowerSaving:    zeros(1),
		opBurnBackup1:    does(func() { c.programBackup(backup1) }),
		opReadBackup1:    c.fetches(briefBusy, func() []byte { return c.readBackup(backup1) }),
		opBurnBackup2:    does(func() { c.programBackup(backup2) }),
		opReadBackup2:    c.fetches(briefBusy, func() []byte { return c.readBackup(backup2) }),
		opBurnChecksums:  does(c.programChecksums),
		opRemap:          holds(0x1F, 0x1F),
		opBank:           holds(0x03),
		opReadChecksums:  replies(c.checksumReport),
		opChecksum:       does(c.computeChecksums),
		opJadardExtended: {write: c.writeExtended},
		opJadardVendor:   replies(c.readExtended),
	})
	p.learn(table)
	return c
}

func (c *jadard) reset() {
	c.resetShared()
	c.preamble, c.unlocked, c.extended, c.checksums = false, false, 0, nil
	c.gateFloats, c.refreshedCold = false, false
	at := func(offset int, opcode byte, length int) part { return part{offset - 0x20, opcode, 0, length} }
	c.loadDefaults([]part{
		at(0x21, opPSR, 1), at(0x22, opPWR, 5), at(0x27, opPFS, 1), at(0x28, opBTST, 3), at(0x2D, opLVD, 1), at(0x33, opPLL, 1),
		at(0x34, opTSE, 1), at(0x38, opCDI, 1), at(0x39, opTCON, 1), at(0x3A, opTRES, 4), at(0x3F, opVDCS, 1),
		at(0x40, opCCSET, 1), at(0x41, opTSSET, 1), at(jadardRemap, opRemap, 2), at(0x4F, opStateCounts, 1),
	})
}

func (c *jadard) writeExtended(n int, b byte) {
	switch {
	case n == 0:
		c.extended = b
	case c.preamble && c.extended == 0x60 && b == checkCode:
		c.unlocked = true
	case c.unlocked && c.extended == 0x92:
		c.gateFloats = b == 0x00
	}
}

func (c *jadard) readExtended() []byte {
	if c.require(c.unlocked, "the unlock (08 00, F8 60 A5)") && c.extended == 0xC7 {
		return []byte{0x61}
	}
	return nil
}

func (c *jadard) whileMeasuring(reply func() []byte) *command {
	return c.measures(func() []byte {
		if !c.require(c.driveOn || c.measuring, "power on (04 or 05)") {
			return nil
		}
		return reply()
	})
}

// bank is a stand-in, as the rule is not published: bank 1 once it has its key
// and its selector says so, else bank 0.
func (c *jadard) bank() []byte {
	first, second := c.image()[:jadardBank], c.image()[jadardBank:]
	switch {
	case second[0] == checkCode && second[jadardSelector]&0x03 == 0:
		return second
	case first[0] == checkCode:
		return first
	}
	return nil
}

func (c *jadard) version() []byte {
	if bank := c.bank(); bank != nil {
		return slices.Clone(bank[1:3])
	}
	return []byte{0xFF, 0xFF}
}

// block follows the remap. Backup 1 wins if both name one range.
func (c *jadard) block(bank []byte, celsius int) int {
	remap := c.register(opRemap)
	spare2, spare1 := remap[0]&0x10 == 0, remap[1]&0x10 == 0
	ranges := jadardBlocks
	if spare1 {
		ranges = backup1
	} else if spare2 {
		ranges = backup2
	}
	n := firstBoundary(bank[c.model.layout.boundaries:], ranges, celsius)
	switch {
	case spare1 && int(remap[1]&0x0F) == n+1:
		return backup1
	case spare2 && int(remap[0]&0x0F) == n+1:
		return backup2
	}
	return n
}

func (*jadard) unpack([]byte, int) {}

func (c *jadard) stateCounts(bw bool) map[byte]int {
	states := map[byte]int{opLUTC: 7, opLUTWW: 7, opLUTBW: 7, opLUTWB: 7, opLUTBB: 7}
	if counts := int(c.register(opStateCounts)[0]); !bw {
		states[opLUTC], states[opLUTWW], states[opLUTBW] = 7+counts>>2&3, 0, 7+counts&3
	}
	return states
}

func (c *jadard) play(bw bool) (t timing, closing int) {
	frames, closing := 0, 2
	for opcode, count := range c.stateCounts(bw) {
		length, lastLevel := sixByteFrames(c.register(opcode), count)
		if frames = max(frames, length); opcode == opLUTC && lastLevel == 3 {
			closing = 0 // VCOM is left floating (User Guide 2.5.3)
		}
	}
	t.add(frames, pllFrame(c.register(opPLL)[0]))
	return t, closing
}

// sensorOffset is a sign and a size.
func (c *jadard) sensorOffset(tse byte) int { return int(tse&0x07) * (1 - int(tse&0x08)/4) }

// bankBase is where the bank lies that a bit of F1 selects: set for bank 0.
func (c *jadard) bankBase(mask byte) int {
	return jadardBank * int(bit(c.register(opBank)[0]&mask == 0))
}

func (c *jadard) blockAddress(n int) int { return c.bankBase(0x02) + (n+1)*jadardBlock }

func (c *jadard) program() {
	if !c.readyToBurn(jadardBank) {
		return
	}
	settings, base := slices.Clone(c.sram[:jadardBlock]), c.bankBase(0x01)
	settings[jadardSelector] = c.register(opBank)[0]
	// Whether the remap comes from the image or from F0 is not published, so both burn.
	for i, value := range c.register(opRemap) {
		stored := &settings[jadardRemap+i]
		c.require(*stored == value || *stored == 0xFF, "F0 and the image's bytes 0x046 and 0x047 to agree")
		*stored &= value
	}
	cells := c.hostChanges(base, settings)
	if base != 0 && c.faults[SharedSelector] {
		cells = append(cells, c.changes(jadardSelector, settings[jadardSelector])...)
	}
	blocks := c.sram[jadardBlock:]
	c.burn(false, stage{lasts: settingsPulse, cells: cells},
		stage{after: pulseGap, lasts: burnTime(len(blocks)), cells: c.hostChanges(c.blockAddress(0), blocks)})
}

// programBackup is a guess: only the command's name is published.
func (c *jadard) programBackup(block int) {
	if c.readyToBurn(jadardBlock) {
		c.burn(false, stage{lasts: burnTime(jadardBlock), cells: c.changes(c.blockAddress(block), c.sram[:jadardBlock]...)})
	}
}

func (c *jadard) readBackup(block int) []byte {
	return slices.Concat([]byte{dummyByte}, c.image()[c.blockAddress(block):][:jadardBlock])
}

// standInChecksum is not the chip's formula, which is unpublished. Any one changed
// byte changes it, and an erased block gives an erased sum.
func standInChecksum(block []byte) (sum byte) {
	for _, b := range block {
		sum = bits.RotateLeft8(sum, 1) + ^b
	}
	return ^sum
}

func (c *jadard) computeChecksums() {
	c.checksums = make([]byte, jadardBlocks)
	for n := range c.checksums {
		c.checksums[n] = standInChecksum(c.image()[c.blockAddress(n):][:jadardBlock])
	}
	c.busyFor(checksumTime)
}

func (c *jadard) checksumReport() []byte {
	if !c.require(c.checksums != nil, "checksums from F3") {
		return nil
	}
	var flags [2]byte
	for n, sum := range c.checksums {
		flags[n/8] |= bit(sum != c.image()[c.bankBase(0x02)+jadardChecksums+n]) << (n % 8)
	}
	return slices.Concat(c.checksums, flags[:])
}

func (c *jadard) programChecksums() {
	if c.require(c.programming, "program mode (A0)") && c.require(c.checksums != nil, "checksums from F3") {
		c.burn(false, stage{lasts: burnTime(jadardBlocks), cells: c.changes(c.bankBase(0x02)+jadardChecksums, c.checksums...)})
	}
}
