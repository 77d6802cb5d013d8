package sim

import (
	"maps"
	"slices"
	"time"
)

// The commands that only UltraChip parts and their relatives have.
const (
	opPDRF       = 0x16
	opLUTBD      = 0x25
	opGroupRates = 0x25
	opGroups     = 0x26
	opLUTOPT     = 0x2A
	opKWOPT      = 0x2B
	opRateSource = 0x31
	opEVS        = 0x52
	opGSST       = 0x65
	opPTL        = 0x90
	opPTIN       = 0x91
	opPTOUT      = 0x92
	opPWS        = 0xE3
	opLVSEL      = 0xE4
	opTSBDRY     = 0xE7
)

type ultraChip struct {
	sixByte
	ultraChipVariant
}

func newUltraChip(p *Panel, v ultraChipVariant) *ultraChip {
	c := &ultraChip{sixByte{Panel: p, sram: stale(p.model.imageSize), monochrome: v.states.bwr == 0}, v}
	c.family = c
	table, sensor := c.sharedCommands(), c.measures
	if v.instantSensors {
		sensor = replies
	}
	maps.Copy(table, commands{
		opTSC:   sensor(c.poweredFor(c.temperatureReply)),
		opLPD:   sensor(c.supplyReply),
		opREV:   replies(c.revision),
		opFLG:   status(func() byte { return c.flags() | v.status }),
		opPTIN:  does(func() { c.partial = true }),
		opPTOUT: does(func() { c.partial = false }),
		opAPG:   does(c.program),
		opROTP:  replies(c.readCells),
		opPWS:   zeros(1),
		// Only asking for Jadard's vendor ID tells the families apart. It gets no answer.
		opJadardPreamble: ignores(), opJadardExtended: ignores(), opJadardVendor: ignores(),
	})
	for i, size := range v.tables {
		if size > 0 {
			table[opLUTC+byte(i)] = zeros(size)
		}
	}
	for opcode, reset := range v.registers {
		table[opcode] = holds(reset...)
	}
	if table[opPSR].run = c.panelSetting; v.keyless {
		table[opPGM] = does(func() { c.programming = true })
	}
	if v.makesVPP {
		table[opPWR].write = c.powerSetting
	}
	// The datasheets restrict commands during a refresh only, and TinyGo's uc8151
	// driver sends these straight after power-on.
	for _, opcode := range []byte{opPTL, opPTIN, opPTOUT, opDTM1, opDTM2, opDSP, opDRF} {
		if command := table[opcode]; command != nil {
			command.whileRamp = true
		}
	}
	for _, opcode := range v.lacks {
		delete(table, opcode)
	}
	if p.model.imageSize == 0 {
		for _, opcode := range []byte{opPGM, opAPG, opROTP} {
			delete(table, opcode)
		}
	}
	p.learn(table)
	return c
}

func (c *ultraChip) reset() {
	c.resetShared()
	if c.packedOTP {
		c.unpackDefaults()
		return
	}
	var defaults []part
	for _, opcode := range []byte{opPSR, opPFS, opBTST, opTSE, opCDI, opTCON, opTRES, opGSST, opCCSET, opPWS, opLVSEL, opTSSET} {
		defaults = append(defaults, all(opcode, len(c.register(opcode)))) // no bytes for a command that the chip lacks
	}
	c.loadDefaults(packed(1, defaults...))
}

// powerSetting takes PWR on a chip where one bit of it puts VDHR on the OTP (GD7965, pp. 12 and 32).
func (c *ultraChip) powerSetting(n int, b byte) {
	if register := c.register(opPWR); n < len(register) {
		register[n] = b
	}
	if n == 1 && b&0x80 != 0 {
		c.otp.sawVPP = true
		c.breach("command 01 switched on the chip's own programming voltage")
	}
}

func (c *ultraChip) poweredFor(reply func() []byte) func() []byte {
	return func() []byte {
		if c.sensesPowered && !c.require(c.driveOn || c.measuring, "power on (04 or 05)") {
			return nil
		}
		return reply()
	}
}

func (c *ultraChip) supplyReply() []byte {
	if level := c.register(opLVSEL); level != nil {
		return c.supplyGood(level[0])
	}
	return c.supplyGood(3)
}

func (c *ultraChip) bank() []byte {
	if c.banks == 0 {
		return nil
	}
	for bank := range slices.Chunk(c.image(), c.model.imageSize/c.banks) {
		if bank[0] == checkCode {
			return bank
		}
	}
	return nil
}

func (c *ultraChip) revision() []byte {
	reply, bank := slices.Clone(c.blankRevision), c.bank()
	if c.banks == 1 {
		bank = c.image()
	}
	if bank != nil {
		copy(reply, bank[c.version.Min:c.version.Max+1])
	}
	return reply
}

func (c *ultraChip) block(bank []byte, celsius int) int {
	return firstBoundary(bank[c.model.layout.boundaries:], c.model.layout.ranges, celsius)
}

// playing counts the states of a table, and has a bit for each of them that plays.
func (c *ultraChip) playing(bw bool) (states, playing int) {
	states, playing = c.states.bw, ^0
	if !bw {
		states = c.states.bwr
	}
	if c.choose != nil {
		return c.choose(c, bw, states)
	}
	return states, playing
}

// play times the longest table. UC8179's border table is left out, as a stand-in.
func (c *ultraChip) play(bw bool) (longest timing, closing int) {
	states, playing := c.playing(bw)
	for opcode := byte(opLUTC); opcode <= opLUTBB; opcode++ {
		if !bw && opcode == opLUTWW {
			continue
		}
		var t timing
		for n, frames := range c.frames(c.register(opcode)) {
			if n == states || frames == 0 && c.emptyEnds {
				break
			}
			t.add(frames*(playing>>n&1), c.frame(c.rateCode(n)))
		}
		if t.duration > longest.duration {
			longest = t
		}
	}
	return longest, 2
}

// frames counts each state of a table. On a chip with no third rail, one that only floats
// stops the refresh (UC8175c, p. 34).
func (c *ultraChip) frames(table []byte) (counts []int) {
	if c.sevenBytes {
		for g := range slices.Chunk(table, 7) {
			counts = append(counts, sevenByteFrames(g))
		}
		return counts
	}
	if c.masksFirst {
		table = table[len(table)%6:]
	}
	for state := range slices.Chunk(table, 6) {
		if c.monochrome && state[0] == 0xFF {
			break
		}
		frames, _ := sixByteFrames(state, 1)
		counts = append(counts, frames)
	}
	return counts
}

func (c *ultraChip) rateCode(state int) byte {
	if source := c.register(opRateSource); source != nil && source[0]&1 == 0 {
		return c.register(opGroupRates)[state]
	}
	return c.register(opPLL)[0]
}

// sensorOffset is four bits in two's complement.
func (c *ultraChip) sensorOffset(tse byte) int { return int(int8(tse<<4) >> 4) }

func (c *ultraChip) program() {
	if !c.readyToBurn(len(c.sram)) {
		return
	}
	if c.wires.high(VPP) {
		c.require(c.Now()-c.otp.vppSince >= c.vppSettling, "VPP to have been on for "+c.vppSettling.String())
	}
	c.burn(false, stage{lasts: burnTime(len(c.sram)), cells: c.hostChanges(0, c.sram)})
}

// vppFall is a stand-in for how long a fixture's VPP takes to fall below 3 V.
const vppFall = 100 * time.Millisecond

func (c *ultraChip) readCells() []byte {
	if !c.packedOTP {
		return c.readOTP()
	}
	// UC8179c, p. 37, which has no dummy byte either.
	c.require(!c.otp.sawVPP || c.Now()-c.otp.vppEnded >= vppFall, "VPP to have fallen below 3 V")
	return c.readOTP()[1:]
}
