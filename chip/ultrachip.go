package chip

import "slices"

// pllRates is register 0x30 of the UltraChip and Jadard parts, code M<<3 | N.
// No formula gives it (UC8151c, UC8176c: PLL; JD79686A User Guide 3.1.21).
func pllRates() Scale[Millihertz] {
	hertz := [7][7]Millihertz{
		{29, 14, 10, 7, 6, 5, 4},
		{57, 29, 19, 14, 11, 10, 8},
		{86, 43, 29, 21, 17, 14, 12},
		{114, 57, 38, 29, 23, 19, 16},
		{150, 72, 48, 36, 29, 24, 20},
		{171, 86, 57, 43, 34, 29, 24},
		{200, 100, 67, 50, 40, 33, 29},
	}
	scale := Scale[Millihertz]{bits: 6}
	for m, row := range hertz {
		for n, rate := range row {
			scale.steps = append(scale.steps, step[Millihertz]{Code((m+1)<<3 | (n + 1)), rate * Hertz})
		}
	}
	return scale
}

func volts(bits int) Scale[Millivolts] { return Scale[Millivolts]{bits: bits} }

// ultraChipRail rises to code 0x2B; higher codes give that maximum (UC8151c: PWR).
func ultraChipRail(start, delta Millivolts) Scale[Millivolts] {
	return volts(6).linear(0, 0x2B, 1, start, delta).linear(0x2C, 0x3F, 1, start+0x2B*delta, 0)
}

func vcomDC() Scale[Millivolts] { return volts(6).linear(0, 0x3A, 1, -100, -50) }

// fiveRegisterTables is the table set of registers 0x20 to 0x24, of which 0x20
// and 0x22 may be longer than the rest. Mode BW plays only the short length.
func fiveRegisterTables(long, short int) map[Mode][]TableShape {
	return map[Mode][]TableShape{
		BW: {
			{TableVCOM, long, short, 0x20, 0},
			{TableWW, short, short, 0x21, 0},
			{TableBW, long, short, 0x22, 0},
			{TableWB, short, short, 0x23, 0},
			{TableBB, short, short, 0x24, 0},
		},
		BWR: {
			{TableVCOM, long, long, 0x20, 0},
			{TableRed, long, long, 0x22, 0},
			{TableWhite, short, short, 0x23, 0},
			{TableBlack, short, short, 0x24, 0},
		},
	}
}

func fiveRegisters(vcom, long, short int) []Register {
	return []Register{
		{0x20, "LUTC", vcom, nil},
		{0x21, "LUTWW", short, nil},
		{0x22, "LUTBW/LUTR", long, nil},
		{0x23, "LUTWB/LUTW", short, nil},
		{0x24, "LUTBB/LUTB", short, nil},
	}
}

func ultraChipRegisters(tables []Register) []Register {
	return append([]Register{
		{0x01, "PWR", 5, []byte{0x03, 0x00, 0x26, 0x26, 0x03}},
		{0x30, "PLL", 1, []byte{0x3C}},
		{0x82, "VDCS", 1, []byte{0x00}},
	}, tables...)
}

func vcomHVOption() Field {
	return Field{Name: OptionVCOMHV, Doc: "1 swings VCOM between the gate rails", Max: 1}
}

func uc8176() *Chip {
	return &Chip{
		ID: "uc8176", Aliases: []string{"il0398"}, Name: "UC8176", Family: UltraChip,
		Format: SixByteStates, Commands: UltraChipCommands, Signalling: ultraChipSignalling,
		Can: Abilities{Read: true, Burn: true}, slots: powerSlots,
		Dialect: Dialect{SourceBytes: 2, GateBytes: 2},
		States: StateLimits{
			MaxFrames: 255, Repeat: Span{0, 255}, PairRepeat: Span{1, 1},
			XONStates: 7, VCOMHigh: true, Float: true,
		},
		Tables:    fiveRegisterTables(7, 7),
		Rates:     pllRates(),
		VGH:       volts(2).linear(0, 3, 1, 16*Volt, -Volt),
		VSH:       ultraChipRail(2400, 200),
		VSL:       ultraChipRail(-2400, -200),
		VSHR:      ultraChipRail(2400, 200),
		VCOM:      vcomDC(),
		Options:   []Field{vcomHVOption()},
		Registers: ultraChipRegisters(fiveRegisters(44, 42, 42)),
		Places:    Places{XON: bitsUp(7, 0x20, 42), VCOMHigh: bitsUp(7, 0x20, 43)},
		MaxWidth:  400, MaxHeight: 300,
		OTP: OTP{
			Size: 4096, Banks: 1, Erased: 0xFF, VendorAreas: []Span{{0x0F0, 0x0FF}},
			TemperatureStep: Degree, VersionBytes: 1, Layout: uc8176Layout(9),
			VPP: 7750, ProgramKey: true,
		},
		assumptions: []Assumption{trimArea(), onTrust("UC8176")},
	}
}

// uc8151c shares its waveform registers with UC8176. Its OTP map is not
// published, so UC8176's is assumed, with its trim area.
func uc8151c() *Chip {
	c := uc8176()
	c.ID, c.Aliases, c.Name = "uc8151c", []string{"il0373"}, "UC8151C"
	c.MaxWidth, c.MaxHeight, c.Dialect.SourceBytes = 160, 296, 1
	c.OTP.DoubtfulAreas = c.OTP.VendorAreas
	c.assumptions = []Assumption{trimArea(), onTrust(c.Name)}
	c.OTP.Layout, c.OTP.DoubtfulSettings = uc8151cLayout()
	return c
}

func uc8151d() *Chip {
	c := uc8176()
	c.ID, c.Aliases, c.Name = "uc8151d", nil, "UC8151D"
	c.Revision, c.assumptions = 0x0D, nil
	c.MaxWidth, c.MaxHeight, c.Dialect.SourceBytes = 160, 296, 1
	c.Dialect.Reply = Reply{Length: 2, At: 1, Mask: 0x0F, Code: c.Revision}
	c.States.Empty, c.States.XONStates, c.States.VCOMHigh = EmptyEnds, 6, false
	c.Tables = fiveRegisterTables(10, 6) // GDEW026M01: command table
	// The same code is 4 V more than on UC8151C (UC8151d: PWR).
	c.VGH = volts(2).linear(0, 3, 1, 20*Volt, -Volt)
	c.VSH, c.VSL = ultraChipRail(6400, 200), ultraChipRail(-6400, -200)
	c.VCOM = vcomDC().linear(0x3B, 0x3F, 1, -3*Volt, 0)
	c.Options = append(c.Options,
		Field{Name: OptionExtraStates, Doc: "LUTOPT EXS: extra states in mode bwr", Max: 3},
		Field{Name: OptionDummyState, Doc: "LUTOPT DMS: position of the dummy state in mode bwr", Max: 7})
	c.Registers = append(ultraChipRegisters(fiveRegisters(60, 60, 36)), Register{0x2A, "LUTOPT", 2, []byte{0, 0}})
	c.slots = slices.Concat(powerSlots, []Slot{{Key: OptionExtraStates, Command: 0x2A, Byte: 1, Shift: 4}, {Key: OptionDummyState, Command: 0x2A, Byte: 1}})
	c.Places = Places{XON: bitsUp(6, 0x2A, 0)}
	c.OTP.Banks, c.OTP.ProgramKey = 2, false
	c.OTP.VendorAreas = []Span{{0xFF0, 0xFFF}}
	c.OTP.Layout = uc8151dLayout()
	return c
}
