package sim

import (
	"maps"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// The commands that only UltraChip parts have.
const (
	opLUTOPT = 0x2A
	opGSST   = 0x65
	opPTL    = 0x90
	opPTIN   = 0x91
	opPTOUT  = 0x92
	opPWS    = 0xE3
	opLVSEL  = 0xE4
)

type ultraChipVariant struct {
	revisionD   bool // UC8151D: two banks, no PGM key, other table lengths
	sourceBytes int  // in a source coordinate
	vppSettling time.Duration
	revisionC   bool // UC8151C: no GSST, and no BUSY is listed for its sensors
}

type ultraChip struct {
	sixByte
	ultraChipVariant
}

func ultraChipModel(v ultraChipVariant) model {
	block := packed(0, all(opPLL, 1), part{opcode: opPWR, from: 1, length: 4}, all(opVDCS, 1),
		all(opLUTC, 44), all(opLUTWW, 42), all(opLUTBW, 42), all(opLUTWB, 42), all(opLUTBB, 42))
	return model{
		build:       func(p *Panel) controller { return newUltraChip(p, v) },
		writePeriod: 100 * time.Nanosecond, readPeriod: 150 * time.Nanosecond,
		imageSize: 4096, erased: 0xFF, vendor: []chip.Span{{Min: 0x0F0, Max: 0x0FF}},
		layout: layout{boundaries: 2, ranges: 15, firstBlock: 0x100, stride: 0x100, settingsKey: 0x20, bw: block, bwr: block},
	}
}

func uc8176() model {
	return ultraChipModel(ultraChipVariant{sourceBytes: 2, vppSettling: 10 * time.Millisecond})
}

// uc8151c has no published OTP map. UC8176's stands in, less GSST.
func uc8151c() model { return ultraChipModel(ultraChipVariant{revisionC: true, sourceBytes: 1}) }

// uc8151d has no published blocks. The order of its sister chips stands in.
func uc8151d() model {
	m := ultraChipModel(ultraChipVariant{revisionD: true, sourceBytes: 1, vppSettling: 10 * time.Millisecond})
	head := []part{all(opPLL, 1), {opcode: opPWR, from: 1, length: 4}, all(opVDCS, 1), all(opLUTOPT, 2)}
	block := func(tables ...part) []part { return packed(0, slices.Concat(head, tables)...) }
	m.ignoresSurplus, m.vendor = true, []chip.Span{{Min: 0xFF0, Max: 0xFFF}}
	m.layout = layout{
		boundaries: 2, ranges: 10, firstBlock: 0x20, stride: 200, settingsKey: 0x0B,
		bw:  block(all(opLUTC, 36), all(opLUTWW, 36), all(opLUTBW, 36), all(opLUTWB, 36), all(opLUTBB, 36)),
		bwr: block(all(opLUTC, 60), all(opLUTBW, 60), all(opLUTWB, 36), all(opLUTBB, 36)),
	}
	return m
}

func newUltraChip(p *Panel, v ultraChipVariant) *ultraChip {
	c := &ultraChip{sixByte{Panel: p, sram: stale(p.model.imageSize)}, v}
	c.family = c
	table, sensor := c.sharedCommands(), c.measures
	if v.revisionC {
		sensor = replies
	}
	maps.Copy(table, commands{
		opLUTC: zeros(44), opLUTWW: zeros(42), opLUTBW: zeros(42), opLUTWB: zeros(42), opLUTBB: zeros(42),
		opTSC:   sensor(c.temperatureReply),
		opLPD:   sensor(func() []byte { return c.supplyGood(3) }),
		opTRES:  zeros(v.sourceBytes + 2),
		opREV:   replies(func() []byte { return []byte{c.image()[1]} }),
		opPTL:   zeros(2*v.sourceBytes + 5),
		opPTIN:  does(func() { c.partial = true }),
		opPTOUT: does(func() { c.partial = false }),
		opAPG:   does(c.program),
		opPWS:   zeros(1),
		// Only asking for Jadard's vendor ID tells the families apart. It gets no answer.
		opJadardPreamble: ignores(), opJadardExtended: ignores(), opJadardVendor: ignores(),
	})
	if !v.revisionC {
		table[opGSST] = zeros(v.sourceBytes + 2)
	}
	if v.revisionD {
		maps.Copy(table, commands{
			opLUTC: zeros(60), opLUTWW: zeros(36), opLUTBW: zeros(60), opLUTWB: zeros(36), opLUTBB: zeros(36),
			opLUTOPT: zeros(2),
			opLPD:    sensor(func() []byte { return c.supplyGood(c.register(opLVSEL)[0]) }),
			opREV:    replies(c.revision),
			opFLG:    status(func() byte { return c.flags() | 0x10 }),
			opPGM:    does(func() { c.programming = true }),
			opLVSEL:  holds(0x03),
		})
	}
	// The datasheets restrict commands during a refresh only, and TinyGo's uc8151
	// driver sends these straight after power-on.
	for _, opcode := range []byte{opPTL, opPTIN, opPTOUT, opDTM1, opDTM2, opDSP, opDRF} {
		table[opcode].whileRamp = true
	}
	p.learn(table)
	return c
}

func (c *ultraChip) reset() {
	c.resetShared()
	var defaults []part
	for _, opcode := range []byte{opPSR, opPFS, opBTST, opTSE, opCDI, opTCON, opTRES, opGSST, opCCSET, opPWS, opLVSEL, opTSSET} {
		defaults = append(defaults, all(opcode, len(c.register(opcode)))) // no bytes for a command that the chip lacks
	}
	c.loadDefaults(packed(1, defaults...))
}

func (c *ultraChip) bank() []byte {
	size := c.model.imageSize
	if c.revisionD {
		size /= 2
	}
	for bank := range slices.Chunk(c.image(), size) {
		if bank[0] == checkCode {
			return bank
		}
	}
	return nil
}

func (c *ultraChip) revision() []byte {
	if bank := c.bank(); bank != nil {
		return []byte{bank[1], 0x0D}
	}
	return []byte{0xFF, 0x0D}
}

func (c *ultraChip) block(bank []byte, celsius int) int {
	return firstBoundary(bank[c.model.layout.boundaries:], c.model.layout.ranges, celsius)
}

func (c *ultraChip) play(bw bool) (frames, closing int) {
	states := 7
	if c.revisionD {
		states = 6
	}
	if c.revisionD && !bw { // a stand-in: the reading of EXS by which the fewest play
		states += int(c.register(opLUTOPT)[1] >> 4 & 3)
	}
	for opcode := byte(opLUTC); opcode <= opLUTBB; opcode++ {
		if bw || opcode != opLUTWW {
			count, _ := sixByteFrames(c.register(opcode), states, c.revisionD)
			frames = max(frames, count)
		}
	}
	return frames, 2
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
