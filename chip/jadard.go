package chip

import "slices"

// jd79686 is the A generation, with 6-byte states (JD79686A User Guide 1.2).
func jd79686() *Chip {
	stateCount := func(name, table string) Field {
		return Field{Name: name, Doc: "states of the " + table + " table that mode bwr plays; 0 plays all", Min: 7, Max: 10}
	}
	return &Chip{
		ID: "jd79686", Aliases: []string{"jd79686a", "jd79686ab"}, Name: "JD79686", Family: Jadard,
		Format: SixByteStates, Commands: JadardCommands, Signalling: jadardSignalling,
		Can: Abilities{Read: true, Burn: true}, slots: powerSlots,
		States: StateLimits{
			MaxFrames: 255, Repeat: Span{0, 255}, PairRepeat: Span{1, 1},
			XONStates: 10, VCOMHigh: true, Float: true,
		},
		Tables:  fiveRegisterTables(10, 7),
		Rates:   pllRates(),
		VGH:     volts(3).linear(0, 7, 1, 20*Volt, -Volt),
		VSH:     volts(6).linear(0, 0x3F, 1, 2400, 200),
		VSL:     volts(6).linear(0, 0x3F, 1, -2400, -200),
		VSHR:    volts(7).linear(0, 0x56, 1, 2400, 100),
		VCOM:    vcomDC(),
		Dialect: Dialect{SourceBytes: 2, GateBytes: 2},
		Options: []Field{vcomHVOption(), stateCount(OptionVCOMStates, "vcom"), stateCount(OptionRedStates, "red")},
		Registers: slices.Concat([]Register{
			{0x01, "PWR", 5, []byte{0x03, 0x00, 0x3F, 0x3F, 0x0F}},
			{0x30, "OSC", 1, []byte{0x3C}},
			{0x82, "VDCS", 1, []byte{0x1F}},
		}, fiveRegisters(60, 60, 42), []Register{
			{0x25, "XON/VCOM_H", 4, []byte{0, 0, 0, 0}},
			{0x26, "state counts", 1, []byte{0}},
		}),
		Places:   Places{XON: bitsUp(10, 0x25, 1, 0), VCOMHigh: bitsUp(10, 0x25, 3, 2)},
		MaxWidth: 800, MaxHeight: 600,
		OTP: OTP{
			Size: 6144, Banks: 2, Erased: 0xFF, VendorAreas: []Span{{0x060, 0x0FF}, {0xC60, 0xCFF}},
			TemperatureStep: Degree, VersionBytes: 2, MaxSpares: 2, Layout: jd79686Layout(),
			VPP: 7500, ProgramKey: true,
		},
	}
}

// jd79686Layout follows the User Guide, 4.2.1 and 4.2.2.
func jd79686Layout() Layout {
	block := []Piece{
		whole(0x00, 0x30, 1),
		{Offset: 0x01, Command: 0x01, From: 2, Length: 3},
		whole(0x04, 0x82, 1),
		{Offset: 0x05, Command: 0x01, From: 1, Length: 1, Mask: 0x07, Shift: 4},
		{Offset: 0x05, Command: 0x25, Length: 1, Mask: 0x03},
		{Offset: 0x06, Command: 0x25, From: 1, Length: 3},
		whole(0x09, 0x20, 60), whole(0x45, 0x21, 42), whole(0x6F, 0x22, 60), whole(0xAB, 0x23, 42), whole(0xD5, 0x24, 42),
	}
	settings := slices.Concat(panelSetting(0x021, 2), []Setting{
		bitField("internal_supplies", 0x022, 0, 2, 3, "PWR: 3 makes source and gate voltages on the chip"),
		bitField("vgh_code", 0x023, 0, 3, 0, "PWR: gate rails before a range loads, 20 - n V"),
		bitField("vsh_code", 0x024, 0, 6, 0x3F, "PWR: VSH before a range loads, 2.4 + 0.2 n V"),
		bitField("vsl_code", 0x025, 0, 6, 0x3F, "PWR: VSL before a range loads, -2.4 - 0.2 n V"),
		bitField(SettingVSHRCode, 0x026, 0, 7, 0x0F, "PWR: VSHR before a range loads, 2.4 + 0.1 n V"),
		bitField("power_off_delays", 0x027, 0, 6, 0, "PFS: delays of VSH, VSL and VSHR"),
	}, booster(0x028), []Setting{
		bitField("unchanged_follow_vcom", 0x02B, 7, 1, 0, "DFV_EN: unchanged pixels follow VCOM in a partial refresh"),
		lowVoltageLevel(0x02D),
		bitField("power_saving", 0x02E, 0, 6, 0, "PWS: VCOM and source saving widths"),
		bitField("frame_rate_code", 0x033, 0, 6, 0x3C, "OSC: rate before a range loads"),
		sensor(0x034),
		bitField("sensor_attributes", 0x035, 0, 8, 0, "TSW: WATTR, for an external sensor"),
		bitField("sensor_high_byte", 0x036, 0, 8, 0, "TSW: WMSB"),
		bitField("sensor_low_byte", 0x037, 0, 8, 0, "TSW: WLSB"),
		dataInterval(0x038),
		gateSourceGap(0x039, 0),
		pixels(SettingWidth, 0x03A, 10, 8, "TRES: sources"),
		pixels(SettingHeight, 0x03C, 10, 1, "TRES: gates"),
		bitField("vcom_measurement", 0x03E, 0, 6, 0x10, "AMV: time and options of VCOM sensing"),
		bitField(SettingVCOMCode, 0x03F, 0, 6, 0x1D, "VDCS: VCOM before a range loads, -0.1 - 0.05 n V"),
		cascade(0x040, 4),
		forcedTemperature(0x041),
		pixels("first_source", 0x042, 10, 8, "TSGS: first source"),
		pixels("first_gate", 0x044, 10, 1, "TSGS: first gate"),
		bitField("gate_scan", 0x044, 4, 1, 0, "TSGS: gate scan order"),
	})
	return Layout{
		Ranges: 11, Boundaries: 0x003, FirstBlock: 0x100, BlockStride: 0x100,
		Block:       map[Mode][]Piece{BW: block, BWR: block},
		SettingsKey: 0x020, Settings: settings,
	}
}
