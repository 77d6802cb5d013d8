package chip

import "slices"

// fiveTables is what SSD1619A, SSD1675A, SSD1675B and SSD1677 share: SSD1680's tables, in
// a block of so many groups with no pair repeats, XON bits or end option. slot lists the
// registers that follow the block in a waveform setting.
func fiveTables(id, name string, groups, width, height, slots int, slot ...byte) *Chip {
	c := ssd1680()
	c.ID, c.Name, c.Format, c.MaxWidth, c.MaxHeight = id, name, FiveTableBlock, width, height
	c.States = StateLimits{MaxFrames: 255, Repeat: Span{1, 256}, PairRepeat: Span{1, 1}, Empty: EmptySkips, SharedTiming: true}
	c.Tables = ramBitTables(groups)
	c.Options, c.Places, c.assumptions = nil, Places{}, nil
	c.Rates, c.VSL = Scale[Millihertz]{}, volts(8).linear(0x1A, 0x3A, 2, -9*Volt, -500)
	c.slots = solomonSlots[:len(solomonSlots)-1]
	c.Registers = slices.DeleteFunc(c.Registers, func(r Register) bool { return r.Command == 0x3F })
	c.Registers[0].Size = 10 * groups
	c.OTP.Layout.Ranges = slots
	c.laySlot(slot...)
	return c
}

// laySlot lays out a waveform setting as the block and then the given registers.
func (c *Chip) laySlot(commands ...byte) {
	layout := &c.OTP.Layout
	pieces := []Piece{whole(0, 0x32, c.Registers[0].Size)}
	layout.BlockStride = pieces[0].Length
	for _, command := range commands {
		size := 1
		if register, has := c.Register(command); has {
			size = register.Size
		}
		pieces = append(pieces, whole(layout.BlockStride, command, size))
		layout.BlockStride += size
	}
	layout.Block = map[Mode][]Piece{BW: pieces, BWR: pieces}
	layout.Boundaries = layout.Ranges * layout.BlockStride
	c.OTP.Size = layout.Boundaries + 3*layout.Ranges
}

func (c *Chip) resetTo(command byte, reset ...byte) {
	at := slices.IndexFunc(c.Registers, func(r Register) bool { return r.Command == command })
	c.Registers[at].Size, c.Registers[at].Reset = len(reset), reset
}

// ssd1619a keeps no VCOM in its waveform settings (SSD1619A 0.10, pp. 14 to 17, 28 to 31).
func ssd1619a() *Chip {
	c := fiveTables("ssd1619a", "SSD1619A", 7, 400, 300, 25, 0x03, 0x04, 0x3A, 0x3B)
	c.Aliases = []string{"ssd1619"}
	c.timeByLines(fittedLineTimes, 0x2C, 0x0A)
	c.resetTo(0x03, 0x19) // which is off its own table
	c.sevenOptionBytes()
	return c
}

// ssd1675a follows IL3897, which has its size, its block and its drivers.
func ssd1675a() *Chip {
	c := fiveTables("ssd1675a", "SSD1675A", 7, 160, 296, 25, 0x03, 0x04, 0x3A, 0x3B)
	c.Aliases = []string{"ssd1675", "il3897"}
	c.timeByLines(fittedLineTimes, 0x30, 0x0A)
	c.resetTo(0x03, 0x19)
	c.VGH = volts(5).linear(0x03, 0x19, 1, 10*Volt, 500)
	c.VSH = volts(8).linear(0x8E, 0xCE, 1, 2400, 100).linear(0x23, 0x50, 1, 9*Volt, 200)
	c.VSHR, c.VSL = c.VSH, volts(8).linear(0x1A, 0x3E, 2, -9*Volt, -500)
	c.sevenOptionBytes()
	c.OTP.UserIDBytes = 0
	return c
}

// sevenOptionBytes is the shorter 0x37. The steps of internal VPP are not published for these chips.
func (c *Chip) sevenOptionBytes() {
	c.OTP.OptionBytes, c.OTP.VersionBytes, c.OTP.Layout.Settings = 7, 2, c.OTP.Layout.Settings[:1]
	c.Can.InternalVPP = false
	c.assumptions = []Assumption{
		{AssumeFrameRates, "a frame lasts the gates and the dummy lines, at line times that are fitted to the datasheets' tables of rates", false},
		{AssumeModeBits, "bytes 1 to 4 of 0x37, which its datasheet calls reserved, hold a bit for each slot of display mode 2, as on SSD1680", true},
	}
}

// ssd1675b follows SSD1675B 1.4, pp. 14 to 21.
func ssd1675b() *Chip {
	c := fiveTables("ssd1675b", "SSD1675B", 10, 160, 296, 36, 0x03, 0x04, 0x2C, 0x3A, 0x3B)
	c.timeByLines(fittedLineTimes, 0x30, 0x0A)
	c.VGH = volts(5).linear(0x07, 0x17, 1, 12*Volt, 500)
	return c.withoutOTP(noSequence)
}

// ssd1677 follows SSD1677 1.0, pp. 16 to 23. That gives five bytes for the rates and no
// coding: a nibble a group as on SSD1681, and 25 Hz times the code, are inferred from drivers.
func ssd1677() *Chip {
	c := fiveTables("ssd1677", "SSD1677", 10, 960, 680, 34)
	c.Registers[0].Size += 5
	c.laySlot(0x03, 0x04, 0x2C)
	c.OTP.Layout.BlockStride += 2 // reserved
	c.States.OwnRate, c.Places.Rates = true, fieldsDown(10, 4, 100)
	c.Rates = Scale[Millihertz]{bits: 4}.linear(1, 8, 1, 25*Hertz, 25*Hertz)
	c.VGH = volts(5).linear(0x07, 0x17, 1, 12*Volt, 500).linear(0, 0, 1, 20*Volt, 0)
	c.VSH = volts(8).linear(0x23, 0x4B, 1, 9*Volt, 200)
	c.VCOM = volts(8).linear(0x08, 0xA0, 1, -200, -25).listedEvery(4)
	return c.withoutOTP(noSequence)
}

// twoRails is what SSD1607, SSD1608 and IL3895 share: four tables by old and new colour
// on two mirrored rails, a VCOM that stays at its DC level, and no reading over SPI.
func twoRails(id, name string, width, height, states int) *Chip {
	c := &Chip{
		ID: id, Name: name, Family: Solomon, Commands: SolomonCommands, MaxWidth: width, MaxHeight: height,
		Signalling: Signalling{WriteHz: 4_000_000, ReadHz: 2_500_000, BusyHigh: true, OneSelect: true}, // 250 ns
		States:     StateLimits{PairRepeat: Span{1, 1}, Empty: EmptySkips, SharedTiming: true, SteadyVCOM: true},
		// Index is the pair of bits in a phase's byte, from the bottom.
		Tables:    map[Mode][]TableShape{BW: placed(solomonTables(states, TableVCOM, TableWW, TableBW, TableWB, TableBB), 4, 3, 1, 2, 0)},
		Options:   []Field{{Name: OptionVGL, Doc: "the negative gate rail: 10 is -20 V", Max: 0xF, Default: 0xA}},
		Registers: []Register{{0x32, "LUT", 30, nil}, {0x03, "VGH/VGL", 1, nil}, {0x04, "VSH/VSL", 1, nil}, {0x2C, "VCOM", 1, []byte{0}}},
		slots:     []Slot{{Key: KeyVGH, Command: 0x03}, {Key: KeyVSH, Command: 0x04}, {Key: KeyVSL, Command: 0x04}, {Key: KeyVCOM, Command: 0x2C}, {Key: OptionVGL, Command: 0x03}},
		OTP:       OTP{Selection: LastMatch, TemperatureStep: 1, Layout: Layout{Ranges: 7}},
	}
	return c.withoutOTP("it cannot be read over SPI, so neither its state nor a burn could be checked")
}

// twentyPhases is SSD1608 and SSD1607, whose datasheets agree in all but size and the
// dummy lines at reset. Neither has a table of VCOM codes: IL3895's formula is borrowed.
func twentyPhases(id, name string, width, height int, dummy byte, aliases ...string) *Chip {
	c := twoRails(id, name, width, height, 5)
	c.Aliases, c.Format = aliases, PhaseBlock
	c.States.MaxFrames, c.States.Repeat = 15, Span{1, 1}
	c.VGH, c.slots[0].Shift = volts(4).linear(0, 0xE, 1, 15*Volt, 500), 4
	c.VSH, c.VSL = volts(4).linear(0, 0xE, 1, 10*Volt, 500), volts(4).linear(0, 0xE, 1, -10*Volt, -500)
	c.VCOM = volts(8).linear(0x0F, 0xCD, 1, -200, -20).listedEvery(0xFF)
	c.resetTo(0x03, 0xEA)
	c.resetTo(0x04, 0x0A)
	c.timeByLines(listedLineTimes, dummy, 0x08)
	c.OTP.Layout.Block, c.OTP.Layout.BlockStride = map[Mode][]Piece{BW: {whole(0, 0x32, 30), whole(30, 0x04, 1)}}, 32
	return c
}

// il3895 lists one code for each of its rails and for the line time (pp. 19 to 31).
func il3895() *Chip {
	c := twoRails("il3895", "IL3895", 150, 250, 5)
	c.Aliases, c.Format = []string{"ssd1673", "ssd1673a"}, PhasePairBlock
	c.States.MaxFrames, c.States.Repeat, c.States.TwoPhases = 31, Span{1, 64}, true
	c.VGH, c.slots[4].Byte = volts(5).linear(0x10, 0x10, 1, 22*Volt, 0), 1
	c.VSH, c.VSL = volts(5).linear(0x19, 0x19, 1, 15*Volt, 0), volts(5).linear(0x19, 0x19, 1, -15*Volt, 0)
	c.VCOM = volts(8).linear(0x0F, 0x9B, 1, -200, -20).listedEvery(5)
	c.Registers[0].Size = 29
	c.resetTo(0x03, 0x10, 0x0A)
	c.resetTo(0x04, 0x19)
	c.timeByLines(il3895LineTimes, 0x06, 0x0B)
	c.resetTo(0x01, 0xF9, 0x00)
	c.Places.Gates = c.Places.Gates[:1]
	c.OTP.Layout.BlockStride = 32
	c.OTP.Layout.Block = map[Mode][]Piece{BW: {whole(0, 0x32, 29), whole(29, 0x3A, 1), whole(30, 0x04, 1), whole(31, 0x3B, 1)}}
	return c
}
