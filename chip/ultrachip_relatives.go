package chip

import "slices"

const onlyRegisters = "only its LUT registers are supported, and no dump or driver confirms its OTP"

// sourceRail is 2.4 V and 0.2 V more with each code, up to the last.
func sourceRail(last int, sign Millivolts) Scale[Millivolts] {
	return volts(6).linear(0, last, 1, sign*2400, sign*200)
}

// longTables is the table set of a chip whose registers 0x20 and 0x22 to 0x24 are all
// long, and play only the short length in mode BW.
func longTables(long, short, stateSize int) (map[Mode][]TableShape, []Register) {
	tables, registers := fiveRegisterTables(long, short), fiveRegisters(long*stateSize, long*stateSize, short*stateSize)
	for i := range 2 {
		tables[BW][3+i].Capacity, tables[BWR][2+i].Capacity, tables[BWR][2+i].Plays = long, long, long
		registers[3+i].Size = long * stateSize
	}
	return tables, registers
}

// relative is a chip with UltraChip's commands and the given reset values of PWR and PLL.
func relative(id, name string, width, height, ranges int, power []byte, pll byte, tables []Register) *Chip {
	return &Chip{
		ID: id, Name: name, Family: UltraChip, MaxWidth: width, MaxHeight: height,
		Format: SixByteStates, Commands: UltraChipCommands, Signalling: ultraChipSignalling,
		Dialect:   Dialect{SourceBytes: 2, GateBytes: 2, Interval: 0xD7},
		States:    StateLimits{MaxFrames: 255, Repeat: Span{0, 255}, PairRepeat: Span{1, 1}, Empty: EmptyEnds, Float: true},
		VSH:       sourceRail(0x3F, 1),
		VSL:       sourceRail(0x3F, -1),
		Registers: append([]Register{{0x01, "PWR", len(power), power}, {0x30, "PLL", 1, []byte{pll}}, {0x82, "VDCS", 1, []byte{0}}}, tables...),
		OTP:       OTP{TemperatureStep: Degree, Layout: Layout{Ranges: ranges}},
		slots:     slices.Concat(powerSlots[:1], []Slot{{Key: KeyVGH, Command: 0x01, Byte: 1}}, powerSlots[2:]),
	}
}

// withVCOMHV gives the chip the bit above its gate code.
func (c *Chip) withVCOMHV() { c.Options, c.slots = []Field{vcomHVOption()}, powerSlots }

// withBWOnly gives the chip the switch by which mode BWR plays only the states in a mask.
func (c *Chip) withBWOnly(at Place) {
	c.Options = []Field{{Name: OptionBWOnly, Doc: "in mode bwr, 1 always plays only the black/white states, 2 where no pixel is red", Max: 3}}
	c.Places.BWOnly = []Place{at}
}

func listed[Q Quantity](bits int, unit Q, values ...Q) (scale Scale[Q]) {
	for code, value := range values {
		scale.steps = append(scale.steps, step[Q]{Code(code), value * unit})
	}
	scale.bits = bits
	return scale
}

// uc8179 follows UC8179c C0.6, pp. 12 to 35 and 47 to 51.
func uc8179() *Chip {
	tables, registers := longTables(10, 7, 6)
	c := relative("uc8179", "UC8179", 800, 600, 12, []byte{0x07, 0x17, 0x3A, 0x3A, 0x03}, 0x06, append(registers,
		Register{0x25, "LUTBD", 42, nil}, Register{0x2A, "LUTOPT", 2, []byte{0, 0}},
		Register{0x2B, "KWOPT", 3, []byte{0, 0, 0}}, Register{0x52, "EVS", 1, []byte{0x02}}))
	c.Aliases, c.Tables, c.States.XONStates = []string{"gd7965", "il0326", "uc8179c"}, tables, 10
	c.Rates = listed(4, Hertz, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 130, 150, 200)
	c.VGH = listed(3, Volt, 9, 10, 11, 12, 17, 18, 19, 20)
	c.VSHR, c.VCOM = c.VSH, volts(7).linear(0, 0x4F, 1, -100, -50)
	c.Places = Places{
		XON:         append(bitsUp(8, 0x2A, 1), Place{0x2A, 0, 6}, Place{0x2A, 0, 7}),
		InternalVPP: []Place{{0x01, 1, 7}}, // GD7965, pp. 12 and 32
		Optional:    []byte{0x25, 0x2B, 0x52},
	}
	c.withBWOnly(Place{0x2B, 0, 0})
	c.Dialect = Dialect{Reply: Reply{Length: 7, At: 6, Mask: 0xFF, Code: 0x0C}, SourceBytes: 2, GateBytes: 2, NoDummyByte: true}
	c.Can = Abilities{Read: true, Burn: true}
	c.assumptions = []Assumption{
		{AssumeVPPFall, "VPP falls below 3 V within 1 s of being switched off, as it must before the OTP is read", false},
		{AssumeVersionOrder, "the version lies in the OTP high byte first", true},
		{AssumeBorderTable, "the border table does not change the length of a refresh, and an empty one leaves the border undriven", false},
	}
	c.OTP = OTP{
		Size: 6144, Banks: 2, Erased: 0xFF, VendorAreas: []Span{{0xBF0, 0xBFF}}, VPP: 7750,
		TemperatureStep: Degree, VersionBytes: 3, LateVersion: 0xBE0, Layout: uc8179Layout(),
		Shared: []Piece{whole(0x01F, 0x25, 42)},
	}
	return c
}

// uc8175 has two tables, chosen by the new colour, and no VCOM table (UC8175c B0.8, pp. 11 to 25).
func uc8175() *Chip {
	c := relative("uc8175", "UC8175", 80, 160, 10, []byte{0x03, 0x00, 0x26, 0x26}, 0x13, []Register{
		{0x23, "LUTW", 42, nil}, {0x24, "LUTB", 42, nil}, {0x2A, "LUTOPT", 2, []byte{0, 0}}, // IL0323 has the second byte
	})
	c.Aliases, c.States.SteadyVCOM, c.Signalling.ReadHz = []string{"il0323", "uc8175c"}, true, 5_000_000
	c.States.FloatStops = true // p. 34
	c.Dialect = Dialect{
		Reply:       Reply{Length: 3, At: 2, Mask: 0xFF, Code: 0x0E, MayLack: true}, // not in the datasheet before 0.71
		SourceBytes: 1, GateBytes: 1, Interval: 0xD2, StartUp: [][]byte{{0xD2, 0x3F}, {0x06, 0x3F}},
	}
	c.Tables = map[Mode][]TableShape{BW: {{Name: TableVCOM}, {TableWhite, 7, 7, 0x23, 0}, {TableBlack, 7, 7, 0x24, 0}}}
	c.Rates = Scale[Millihertz]{bits: 6}.linear(0, 0x27, 1, 2500, 2500).linear(0x28, 0x3F, 1, 100*Hertz, 0)
	c.VGH = listed(3, Volt, 16, 15, 14, 13, 12, 11, 11, 11)
	c.VSH, c.VSL = ultraChipRail(2400, 200), ultraChipRail(-2400, -200)
	c.VCOM = vcomDC().linear(0x3B, 0x3F, 1, -3*Volt, 0)
	c.Options = []Field{{Name: OptionXONStates, Doc: "LUTOPT: bit n turns all gates on in state n", Max: 0x7F, Hex: true}}
	c.slots = append(slices.DeleteFunc(c.slots, func(s Slot) bool { return s.Key == KeyVSHR }), Slot{Key: OptionXONStates, Command: 0x2A})
	return c.withoutOTP(onlyRegisters)
}

// il91874 looks like UC8176, but its flags come before the VCOM table, and its rates
// differ (IL91874 0.3, pp. 19 to 58).
func il91874() *Chip {
	c := relative("il91874", "IL91874", 320, 300, 15, []byte{0x03, 0x00, 0x26, 0x26, 0x03}, 0x3C, fiveRegisters(44, 42, 42))
	c.Aliases, c.Tables = []string{"ek79652", "ek79652aa"}, fiveRegisterTables(7, 7)
	// No driver keeps the booster's reset value. 0x16 ends a partial mode that the OTP may set.
	c.Dialect.StartUp, c.Dialect.Bytewise = [][]byte{{0x06, 0x07, 0x07, 0x17}, {0x16, 0x00}}, true
	c.States.Empty, c.States.XONStates, c.States.VCOMHigh = EmptyUnknown, 7, true
	c.Places = Places{XON: bitsUp(7, 0x20, 0), VCOMHigh: bitsUp(7, 0x20, 1), VCOMStart: 2}
	c.Rates, c.VGH = trimmedRates(), listed(2, Volt, 16, 15, 14, 13)
	c.VSH, c.VSL = sourceRail(0x2B, 1), sourceRail(0x2B, -1)
	c.VSHR = volts(7).linear(0, 0x2B, 1, 2400, 200).linear(0x40, 0x6B, 1, -2400, -200)
	c.VCOM = volts(7).linear(0, 0x4E, 1, -100, -50)
	c.withVCOMHV()
	return c.withoutOTP("its datasheet gives two addresses for the tables in a block, and no dump settles which is right")
}

// trimmedRates is IL91874's register 0x30: a divider, and a trim that counts up to 31 and
// then down from -1. The formula is inferred, and gives every cell of the table on p. 42.
func trimmedRates() Scale[Millihertz] {
	scale := Scale[Millihertz]{bits: 8}
	for code := range 256 {
		trim, divider := code&0x3F, 170<<(code>>6)
		if trim > 31 {
			trim = 31 - trim
		}
		if rate := Millihertz((156250*(170+3*trim) + divider/2) / divider); rate >= 20*Hertz && rate <= 200*Hertz {
			scale.steps = append(scale.steps, step[Millihertz]{Code(code), rate})
		}
	}
	return scale
}

// sevenByteRelative has SSD1680A's groups in UltraChip's registers. The datasheets call a
// count of 0 "no repeat": timings of UC8276 show that such a pair is skipped.
func sevenByteRelative(id, name string, width, height, ranges int, power []byte, pll byte, more ...Register) *Chip {
	tables, registers := longTables(8, 6, 7)
	c := relative(id, name, width, height, ranges, power, pll, append(registers, more...))
	c.Format, c.Tables = SevenByteGroups, tables
	c.States = StateLimits{MaxFrames: 63, Repeat: Span{0, 255}, PairRepeat: Span{0, 255}, XONStates: 8, XONPairs: true, Float: true}
	c.VSHR = volts(8).linear(0, 0x3F, 1, 2400, 200).linear(0x80, 0xFE, 1, 2400, 100)
	c.Places.XON = bitsUp(16, 0x2A, 1, 2)
	return c.withoutOTP(onlyRegisters)
}

// uc8253Like is UC8253c A0.6 and UC8276c A0.6, pp. 14 to 36 of each.
func uc8253Like(id, name string, width, height, ranges int, writeHz int64, code, sizeClass byte) *Chip {
	c := sevenByteRelative(id, name, width, height, ranges, []byte{0x03, 0x10, 0x3F, 0x3F, 0x0D}, 0x09, Register{0x2A, "LUTOPT", 5, []byte{0, 0, 0, 0xFF, 0}})
	c.Aliases, c.Signalling = []string{id + "c"}, Signalling{WriteHz: writeHz, ReadHz: 2_850_000} // 350 ns
	c.Dialect.Reply, c.Dialect.SizeClass = Reply{Length: 5, At: 1, Mask: 0xFF, Code: code}, sizeClass
	c.Dialect.SourceBytes = 1 + width>>8
	c.withBWOnly(Place{0x2A, 4, 0})
	c.Rates = Scale[Millihertz]{bits: 5}.linear(0, 23, 1, 5*Hertz, 5*Hertz).linear(24, 31, 1, 130*Hertz, 10*Hertz)
	c.VGH, c.VCOM = volts(4).linear(0, 10, 1, 20*Volt, -Volt), volts(7).linear(0, 0x7E, 1, -100, -100)
	return c
}

// jd79653 follows JD79653A 0.01, pp. 19 to 70.
func jd79653() *Chip {
	c := sevenByteRelative("jd79653", "JD79653A", 200, 200, 12, []byte{0x03, 0x0A, 0x39, 0x39, 0x06}, 0x3C,
		Register{0x25, "group rates", 8, slices.Repeat([]byte{0x3C}, 8)}, Register{0x26, "group count", 1, []byte{0}},
		Register{0x2A, "LUTOPT", 3, []byte{0, 0, 0}}, Register{0x31, "rate source", 1, []byte{1}})
	c.Aliases, c.Family, c.States.OwnRate = []string{"jd79653a"}, Jadard, true
	c.Dialect.Reply = Reply{Length: 3, At: 2, Mask: 0xF0, Code: 0xF0, MayLack: true} // the low nibble is not given
	c.Dialect.SourceBytes, c.Dialect.SizeClass = 1, 3
	c.Dialect.StartUp = [][]byte{{0x4D, 0x55}, {0xAA, 0x0F}, {0xE9, 0x02}, {0xB6, 0x11}, {0xF3, 0x0A}} // not in the datasheet
	for group := range 8 {
		c.Places.Rates = append(c.Places.Rates, Place{0x25, group, 0})
	}
	c.Places.OneRate, c.Places.Optional = []Place{{0x31, 0, 0}}, []byte{0x25, 0x31}
	c.Rates, c.VGH, c.VCOM = pllRates(), volts(4).linear(0, 12, 1, 10*Volt, Volt), vcomDC()
	c.VSH = volts(6).linear(0, 0x39, 1, 3600, 200).linear(0x3A, 0x3F, 1, 15*Volt, 0)
	c.VSL = volts(6).linear(0, 0x39, 1, -3600, -200).linear(0x3A, 0x3F, 1, -15*Volt, 0)
	c.withVCOMHV()
	c.Options = append(c.Options, Field{Name: OptionFewerStates, Doc: "states at the end of each table that do not play", Max: 3})
	c.slots = slices.Concat(c.slots, []Slot{{Key: OptionFewerStates, Command: 0x26}})
	return c
}
