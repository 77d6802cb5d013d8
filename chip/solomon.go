package chip

// solomonRates is FR: whole multiples of 25 Hz, then the rates between them
// (SSD1680A 6.6). SSD1683 stops at 125 Hz (its Table 6-7).
func solomonRates(lastWhole, lastHalf int) Scale[Millihertz] {
	return Scale[Millihertz]{bits: 4}.
		linear(0x1, lastWhole, 1, 25*Hertz, 25*Hertz).
		linear(0x9, lastHalf, 1, 37500, 25*Hertz)
}

// solomon is what the three chips share, for a 0x32 block of the given size and
// range-table entries of boundsSize bytes (each datasheet, 6.7 to 6.11).
func solomon(blockSize, slots, boundsSize int, endOption byte) *Chip {
	source := volts(8).linear(0x8E, 0xCE, 1, 2400, 100).linear(0x23, 0x4B, 1, 9*Volt, 200)
	slot := []Piece{
		whole(0, 0x32, blockSize), whole(blockSize, 0x3F, 1), whole(blockSize+1, 0x03, 1),
		whole(blockSize+2, 0x04, 3), whole(blockSize+5, 0x2C, 1),
	}
	stride := blockSize + 6
	return &Chip{
		Family: Solomon, Commands: SolomonCommands, Signalling: solomonSignalling,
		Can: Abilities{Read: true, Burn: true, InternalVPP: true}, slots: solomonSlots,
		Rates: solomonRates(0x8, 0xF),
		VGH:   volts(5).linear(0x03, 0x17, 1, 10*Volt, 500).linear(0, 0, 1, 20*Volt, 0),
		VSH:   source,
		VSL:   volts(8).linear(0x0A, 0x3A, 2, -5*Volt, -500),
		VSHR:  source,
		// The datasheets list every fourth code. Drivers send those between, and IL3897's lists some.
		VCOM: volts(8).linear(0x08, 0x78, 1, -200, -25).listedEvery(4),
		Options: []Field{{
			Name: OptionEnd, Doc: "EOPT: 0x22 discharges after the waveform, 0x07 keeps the last level",
			Max: 0xFF, Default: 0x22, Hex: true,
		}},
		Registers: []Register{
			{0x32, "LUT", blockSize, nil},
			{0x3F, "EOPT", 1, []byte{endOption}},
			{0x03, "VGH", 1, []byte{0x00}},
			{0x04, "VSH1/VSH2/VSL", 3, []byte{0x41, 0xA8, 0x32}},
			{0x2C, "VCOM", 1, []byte{0x00}},
		},
		MaxWidth: 176, MaxHeight: 296,
		OTP: OTP{
			Size: slots * (stride + boundsSize), Banks: 1, Erased: 0x00,
			Selection: LastMatch, TemperatureStep: Degree, VersionBytes: 4, OptionBytes: 10, UserIDBytes: 10,
			Layout: Layout{
				Ranges: slots, Boundaries: slots * stride, BlockStride: stride,
				Block: map[Mode][]Piece{BW: slot, BWR: slot},
				Settings: []Setting{
					bitField(SettingSpareVCOM, 0, 7, 1, 0, "1 uses the spare VCOM slot"),
					bitField("ping_pong", 5, 6, 1, 0, "1 swaps the RAM planes after a mode bw update"),
				},
			},
			VPP: 7500,
		},
	}
}

func solomonTables(states int, names ...TableName) []TableShape {
	shapes := make([]TableShape, len(names))
	for i, name := range names {
		shapes[i] = TableShape{name, states, states, 0x32, i}
	}
	return shapes
}

// placed gives the tables their positions in the block.
func placed(shapes []TableShape, positions ...int) []TableShape {
	for i, position := range positions {
		shapes[i].Index = position
	}
	return shapes
}

// ramBitTables are numbered by the pixel's RAM bits, red<<1 | bw, with VCOM last.
func ramBitTables(states int) map[Mode][]TableShape {
	return map[Mode][]TableShape{
		BW:  placed(solomonTables(states, TableVCOM, TableWW, TableBW, TableWB, TableBB), 4, 3, 1, 2, 0),
		BWR: placed(solomonTables(states, TableVCOM, TableRed, TableWhite, TableBlack, TableRed2), 4, 2, 1, 0, 3),
	}
}

func ssd1680() *Chip {
	c := solomon(153, 36, 3, 0x02)
	c.ID, c.Name, c.Format = "ssd1680", "SSD1680", SharedTimingBlock
	c.States = StateLimits{
		MaxFrames: 255, Repeat: Span{1, 256}, PairRepeat: Span{1, 256}, Empty: EmptySkips,
		SharedTiming: true, OwnRate: true, XONStates: 12, XONPairs: true,
	}
	c.Tables, c.Places = ramBitTables(12), Places{Rates: fieldsDown(12, 4, 144), XON: fieldsDown(24, 1, 150)}
	c.OTP.TemperatureStep = 1
	c.assumptions = []Assumption{{AssumeFrameRates, "frame rates above 125 Hz, and those between the multiples of 25 Hz, have the codes of SSD1680A", false}}
	return c
}

// ssd1681 has SSD1680's block and scales (SSD1681 0.13, pp. 14 to 21).
func ssd1681() *Chip {
	c := ssd1680()
	c.ID, c.Name, c.Mimics, c.MaxWidth, c.MaxHeight = "ssd1681", "SSD1681", c.ID, 200, 200
	return c.withoutOTP("its image is larger than the RAM that would stage it, and its datasheet does not say where the rest goes")
}

// ssd1680a's datasheet draws mode BWR only; mode BW is taken from SSD1683 (Fig. 6-7),
// which names its tables new colour first, so its "LUTBW" is our wb.
func ssd1680a() *Chip {
	c := solomon(227, 24, 2, 0x22)
	c.ID, c.Name, c.Format, c.Revision = "ssd1680a", "SSD1680A", SevenByteGroups, 0x0D
	c.assumptions = []Assumption{{AssumeBWLayout, "mode bw has five tables of six states, as on SSD1683", true}}
	c.States = StateLimits{
		MaxFrames: 63, Repeat: Span{0, 255}, PairRepeat: Span{0, 255}, Empty: EmptySkips,
		XONStates: 8, XONPairs: true, Float: true,
	}
	c.Tables = map[Mode][]TableShape{
		BW:  placed(solomonTables(6, TableVCOM, TableWW, TableBW, TableWB, TableBB), 0, 1, 3, 2, 4),
		BWR: solomonTables(8, TableVCOM, TableRed, TableWhite, TableBlack),
	}
	c.Places = Places{Rates: []Place{{0x32, 224, 0}}, XON: bitsUp(16, 0x32, 225, 226)}
	return c
}

func ssd1683() *Chip {
	c := ssd1680a()
	c.ID, c.Name, c.Revision = "ssd1683", "SSD1683", 0
	c.OTP.AutoProgram, c.assumptions = true, nil
	c.MaxWidth, c.MaxHeight = 400, 300
	c.Rates = solomonRates(0x5, 0xC)
	c.VSH = volts(8).linear(0x21, 0x4B, 1, 8600, 200)
	c.VSHR = c.VSH.linear(0x8E, 0xCC, 1, 2400, 100)
	return c
}
