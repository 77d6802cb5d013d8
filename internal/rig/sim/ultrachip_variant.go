package sim

import (
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// resets has the parameters of commands after a reset.
type resets map[byte][]byte

type stateCounts struct{ bw, bwr int }

// ultraChipVariant is what sets apart the chips with UltraChip's commands.
type ultraChipVariant struct {
	tables    [5]int // bytes of 0x20 to 0x24
	registers resets // beside or in place of sharedCommands
	lacks     []byte

	states     stateCounts // that play. A black/white chip has none in bwr
	sevenBytes bool
	masksFirst bool // in the VCOM table
	emptyEnds  bool
	frame      func(code byte) time.Duration
	// choose changes the count of states, and has a bit for each of them that plays.
	choose func(c *ultraChip, bw bool, states int) (count, playing int)

	blankRevision  []byte
	version        chip.Span // of a bank, which the revision starts with
	status         byte      // bits of FLG that are always set
	instantSensors bool      // no BUSY is listed for them
	sensesPowered  bool      // the temperature needs the supplies on

	banks       int  // 0 where the OTP is not simulated
	keyless     bool // PGM has no check code
	packedOTP   bool // UC8179's
	makesVPP    bool
	vppSettling time.Duration
}

func (v ultraChipVariant) base() model {
	return model{
		build:       func(p *Panel) controller { return newUltraChip(p, v) },
		writePeriod: 100 * time.Nanosecond, readPeriod: 150 * time.Nanosecond, erased: 0xFF,
	}
}

// windows are the registers that hold coordinates, by the bytes of a source and a gate.
func windows(source, gate int, more resets) resets {
	more[opTRES], more[opGSST], more[opPTL] = make([]byte, source+gate), make([]byte, source+gate), make([]byte, 2*(source+gate)+1)
	return more
}

func uc8176Like(sourceBytes int) ultraChipVariant {
	return ultraChipVariant{
		tables: [5]int{44, 42, 42, 42, 42}, registers: windows(sourceBytes, 2, resets{}),
		states: stateCounts{7, 7}, frame: pllFrame,
		blankRevision: []byte{0xFF}, version: chip.Span{Min: 1, Max: 1},
		banks: 1, vppSettling: 10 * time.Millisecond,
	}
}

func (v ultraChipVariant) withUC8176OTP() model {
	block := packed(0, all(opPLL, 1), part{opcode: opPWR, from: 1, length: 4}, all(opVDCS, 1),
		all(opLUTC, 44), all(opLUTWW, 42), all(opLUTBW, 42), all(opLUTWB, 42), all(opLUTBB, 42))
	m := v.base()
	m.imageSize, m.vendor = 4096, []chip.Span{{Min: 0x0F0, Max: 0x0FF}}
	m.layout = layout{boundaries: 2, ranges: 15, firstBlock: 0x100, stride: 0x100, settingsKey: 0x20, bw: block, bwr: block}
	return m
}

func uc8176() model { return uc8176Like(2).withUC8176OTP() }

// uc8151c has no published OTP map. UC8176's stands in, less GSST.
func uc8151c() model {
	v := uc8176Like(1)
	v.lacks, v.instantSensors, v.vppSettling = []byte{opGSST}, true, 0
	return v.withUC8176OTP()
}

// uc8151d has no published blocks. The order of its sister chips stands in.
func uc8151d() model {
	v := uc8176Like(1)
	v.tables, v.states, v.emptyEnds = [5]int{60, 36, 60, 36, 36}, stateCounts{6, 6}, true
	v.registers[opLUTOPT], v.registers[opLVSEL] = []byte{0, 0}, []byte{0x03}
	v.blankRevision, v.status, v.banks, v.keyless = []byte{0xFF, 0x0D}, 0x10, 2, true
	v.choose = func(c *ultraChip, bw bool, states int) (int, int) { // a stand-in: the reading of EXS by which the fewest play
		return states + int(c.register(opLUTOPT)[1]>>4&3*bit(!bw)), ^0
	}
	head := []part{all(opPLL, 1), {opcode: opPWR, from: 1, length: 4}, all(opVDCS, 1), all(opLUTOPT, 2)}
	block := func(tables ...part) []part { return packed(0, slices.Concat(head, tables)...) }
	m := v.base()
	m.imageSize, m.ignoresSurplus, m.vendor = 4096, true, []chip.Span{{Min: 0xFF0, Max: 0xFFF}}
	m.layout = layout{
		boundaries: 2, ranges: 10, firstBlock: 0x20, stride: 200, settingsKey: 0x0B,
		bw:  block(all(opLUTC, 36), all(opLUTWW, 36), all(opLUTBW, 36), all(opLUTWB, 36), all(opLUTBB, 36)),
		bwr: block(all(opLUTC, 60), all(opLUTBW, 60), all(opLUTWB, 36), all(opLUTBB, 36)),
	}
	return m
}

// uc8175 follows UC8175c B0.8. Drivers add D2, and IL0323 has LUTOPT's second byte.
func uc8175() model {
	m := ultraChipVariant{
		tables: [5]int{3: 42, 4: 42}, lacks: []byte{opTSW},
		registers: windows(1, 1, resets{
			opPWR: {0x03, 0x00, 0x26, 0x26}, opBTST: {0x0F}, opLUTOPT: {0, 0}, opPLL: {0x13}, opCDI: {0xD2},
			opPWS: {0x33}, opLVSEL: {0x03}, 0xD2: {0},
		}),
		states: stateCounts{bw: 7}, emptyEnds: true, frame: uc8175Frame,
		blankRevision: []byte{0xFF, 0xFF, 0x0E},
	}.base()
	m.readPeriod = 200 * time.Nanosecond
	return m
}

// il91874 follows IL91874 0.3. That an empty state does not end a table is a stand-in.
func il91874() model {
	return ultraChipVariant{
		tables: [5]int{44, 42, 42, 42, 42}, lacks: []byte{opPTIN, opPTOUT, opPWS},
		registers: resets{opPSR: {0x07}, opBTST: {0x03, 0x00, 0x26}, opPDRF: make([]byte, 8), opTRES: make([]byte, 4)},
		states:    stateCounts{7, 7}, masksFirst: true, frame: il91874Frame,
		blankRevision: []byte{0xFF}, sensesPowered: true,
	}.base()
}

func sevenByteVariant(registers resets, revision ...byte) ultraChipVariant {
	registers[opLVSEL] = []byte{0x03}
	return ultraChipVariant{
		tables: [5]int{56, 42, 56, 56, 56}, registers: registers,
		states: stateCounts{6, 8}, sevenBytes: true, emptyEnds: true, blankRevision: revision,
	}
}

// uc8253Like follows UC8253c A0.6 and UC8276c A0.6. The picture is taken to have red in it.
func uc8253Like(code, secondPSR byte, sourceBytes int, writePeriod time.Duration, ignoresSurplus bool) model {
	v := sevenByteVariant(windows(sourceBytes, 2, resets{
		opPSR: {0x0F, secondPSR}, opPWR: {0x03, 0x10, 0x3F, 0x3F, 0x0D}, opLUTOPT: {0, 0, 0, 0xFF, 0}, opPLL: {0x09},
	}), 0xFF, code, 0xFF, 0xFF, 0xFF)
	v.frame, v.status = uc8253Frame, 0x10
	v.choose = func(c *ultraChip, bw bool, states int) (int, int) {
		if options := c.register(opLUTOPT); !bw && options[4]&1 != 0 {
			return states, int(options[3])
		}
		return states, ^0
	}
	m := v.base()
	m.writePeriod, m.readPeriod, m.ignoresSurplus = writePeriod, 350*time.Nanosecond, ignoresSurplus
	return m
}

// jd79653 follows JD79653A 0.01. Drivers add the last five commands. The low nibble of its
// code is a stand-in, and so is that each table keeps its own time where groups have rates.
func jd79653() model {
	v := sevenByteVariant(windows(1, 2, resets{
		opPSR: {0x0F, 0x09}, opPWR: {0x03, 0x0A, 0x39, 0x39, 0x06}, opBTST: {0x17, 0x17, 0x17, 0x00},
		opGroupRates: slices.Repeat([]byte{0x3C}, 8), opGroups: {0}, opLUTOPT: {0, 0, 0}, opRateSource: {1},
		0x4D: {0}, 0xAA: {0}, 0xE9: {0}, 0xB6: {0}, 0xF3: {0},
	}), 0xFF, 0xFF, 0xF0)
	v.frame, v.sensesPowered = pllFrame, true
	v.choose = func(c *ultraChip, _ bool, states int) (int, int) { return states - int(c.register(opGroups)[0]&3), ^0 }
	return v.base()
}
