package sim

import (
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// uc8179 follows UC8179c C0.6. The picture is taken to have red in it, and the versions to
// lie in the OTP as REV gives them.
func uc8179() model {
	registers := windows(2, 2, resets{
		opPWR: {0x07, 0x17, 0x3A, 0x3A, 0x03}, opBTST: {0x17, 0x17, 0x17, 0x17},
		opLUTBD: make([]byte, 42), opLUTOPT: {0, 0}, opKWOPT: {0, 0, 0}, opPLL: {0x06},
		opCDI: {0x31, 0x07}, opEVS: {0x02}, opLVSEL: {0x03}, opTSBDRY: {0},
	})
	registers[opTRES] = []byte{0x03, 0x20, 0x02, 0x58}
	m := ultraChipVariant{
		tables: [5]int{60, 42, 60, 60, 60}, registers: registers,
		states: stateCounts{7, 10}, emptyEnds: true, frame: uc8179Frame,
		choose: func(c *ultraChip, bw bool, states int) (int, int) {
			if options := c.register(opKWOPT); !bw && options[0]&1 != 0 {
				return states, int(options[1]>>6)<<8 | int(options[2])
			}
			return states, ^0
		},
		blankRevision: append(slices.Repeat([]byte{0xFF}, 6), 0x0C), version: chip.Span{Min: 0xBDD, Max: 0xBE2}, status: 0x10,
		banks: 2, keyless: true, packedOTP: true, makesVPP: true, vppSettling: 10 * time.Millisecond,
	}.base()
	m.imageSize, m.ignoresSurplus, m.vendor = 0x1800, true, []chip.Span{{Min: 0xBF0, Max: 0xBFF}}
	m.layout = layout{
		boundaries: 1, ranges: 12, firstBlock: 0x49, stride: 0xF7, settingsKey: 0x0C,
		bw:  packed(5, all(opVDCS, 1), all(opLUTC, 42), all(opLUTWW, 42), all(opLUTBW, 42), all(opLUTWB, 42), all(opLUTBB, 42)),
		bwr: packed(5, all(opVDCS, 1), part{opcode: opKWOPT, from: 2, length: 1}, all(opLUTC, 60), all(opLUTBW, 60), all(opLUTWB, 60), all(opLUTBB, 60)),
	}
	return m
}

// unpack loads the first five bytes of a UC8179's block, and the bank's border table (p. 51).
func (c *ultraChip) unpack(bank []byte, base int) {
	if !c.packedOTP {
		return
	}
	b := func(n int) byte { return bank[(base+n)%len(bank)] }
	power := c.register(opPWR)
	copy(power[1:], []byte{power[1]&^7 | b(0)&7, b(1) & 0x3F, b(2) & 0x3F, b(3) & 0x3F})
	c.register(opPLL)[0], c.register(opEVS)[0], c.register(opKWOPT)[1] = b(0)>>4, b(0)&8|b(1)>>6, b(3)&0xC0
	copy(c.register(opLUTOPT), []byte{b(2) & 0xC0, b(4)})
	c.load(bank, 0x1F, []part{all(opLUTBD, 42)})
}

// unpackDefaults loads a UC8179's settings, which count sources in eights (p. 50).
func (c *ultraChip) unpackDefaults() {
	eighths := func(opcode byte) part { return part{opcode: opcode, from: 1, length: 3} }
	loaded := c.loadDefaults(packed(1, all(opPSR, 1), all(opBTST, 4), all(opKWOPT, 1), all(opCDI, 2), all(opTCON, 1),
		eighths(opTRES), eighths(opGSST), all(opPWS, 1), all(opLVSEL, 1), all(opTSBDRY, 1)))
	if !loaded {
		return
	}
	c.register(opPSR)[0] &= 0x3F
	for _, r := range [][]byte{c.register(opTRES), c.register(opGSST)} {
		r[0], r[1] = r[1]>>5&3, r[1]<<3
	}
}
