package chip

import "slices"

func whole(offset int, command byte, length int) Piece {
	return Piece{Offset: offset, Command: command, Length: length}
}

// ultraChipBlock starts with the rate, the gate byte, three rails and VCOM.
func ultraChipBlock(rest ...Piece) []Piece {
	return append([]Piece{
		whole(0x00, 0x30, 1),
		{Offset: 0x01, Command: 0x01, From: 1, Length: 4},
		whole(0x05, 0x82, 1),
	}, rest...)
}

// uc8176Layout has its header from UC8176c (Temperature Range) and its blocks
// from two factory dumps.
func uc8176Layout(sourceBits int) Layout {
	block := ultraChipBlock(whole(0x06, 0x20, 44),
		whole(0x32, 0x21, 42), whole(0x5C, 0x22, 42), whole(0x86, 0x23, 42), whole(0xB0, 0x24, 42))
	settings, end := ultraChipSettings(0x020, sourceBits)
	return Layout{
		Ranges: 15, Boundaries: 0x002, FirstBlock: 0x100, BlockStride: 0x100,
		Block:       map[Mode][]Piece{BW: block, BWR: block},
		SettingsKey: 0x020,
		Settings:    append(settings, forcedTemperature(end)),
	}
}

// uc8151cLayout is UC8176's with one-byte source coordinates. UC8151C has no GSST
// command, so its last settings may lie three bytes sooner. Zeros in all six bytes
// are right either way, where an erased CCSET would force the temperature.
func uc8151cLayout() (layout Layout, doubtful []string) {
	layout = uc8176Layout(8)
	layout.Assumed = true
	gsst := slices.IndexFunc(layout.Settings, func(s Setting) bool { return s.Name == "first_source" })
	for i := range 2 {
		layout.Settings[gsst+i].Doc = "unused, as the chip has no GSST: keep 0"
	}
	for _, s := range layout.Settings[gsst:] {
		doubtful = append(doubtful, s.Name)
	}
	return layout, doubtful
}

// uc8151dLayout has its header from UC8151d. The blocks are not published: they
// follow the sister chips' order, and ten of them end just before 0x7F0.
func uc8151dLayout() Layout {
	lutopt := whole(0x06, 0x2A, 2)
	settings, end := ultraChipSettings(0x00B, 8)
	return Layout{
		Assumed: true,
		Ranges:  10, Boundaries: 0x002, FirstBlock: 0x020, BlockStride: 200,
		Block: map[Mode][]Piece{
			BW: ultraChipBlock(lutopt, whole(0x08, 0x20, 36),
				whole(0x2C, 0x21, 36), whole(0x50, 0x22, 36), whole(0x74, 0x23, 36), whole(0x98, 0x24, 36)),
			BWR: ultraChipBlock(lutopt, whole(0x08, 0x20, 60),
				whole(0x44, 0x22, 60), whole(0x80, 0x23, 36), whole(0xA4, 0x24, 36)),
		},
		SettingsKey: 0x00B,
		Settings:    append(settings, lowVoltageLevel(end), forcedTemperature(end+1)),
	}
}

// ultraChipSettings lists the defaults that follow the key up to PWS, and the
// offset after them (UC8176c, UC8151d: Command Default Setting).
func ultraChipSettings(key, sourceBits int) (settings []Setting, end int) {
	settings = append(panelSetting(key+1, 0), bitField("power_off_frames", key+2, 4, 2, 0, "PFS: frames before power-off, less one"))
	settings = append(settings, booster(key+3)...)
	settings = append(settings, sensor(key+6), dataInterval(key+7), gateSourceGap(key+8, 0x22))
	end = key + 9
	add := func(s Setting) {
		s.Offset = end
		settings = append(settings, s)
		end += s.Size()
	}
	add(pixels(SettingWidth, 0, sourceBits, 8, "TRES: sources"))
	add(pixels(SettingHeight, 0, 9, 1, "TRES: gates"))
	add(pixels("first_source", 0, sourceBits, 8, "GSST: first source"))
	add(pixels("first_gate", 0, 9, 1, "GSST: first gate"))
	add(cascade(0, 2))
	add(bitField("power_saving", 0, 0, 8, 0, "PWS: VCOM and source saving widths"))
	return settings, end
}

// panelSetting is PSR less its mode bit, which follows the ranges, and its two
// power bits, which stay on.
func panelSetting(offset, resolution int) []Setting {
	return []Setting{
		bitField(SettingResolution, offset, 6, 2, resolution, "PSR: resolution class"),
		bitField(SettingLUTFromRegister, offset, 5, 1, 0, "PSR: 1 ignores the waveforms in OTP"),
		bitField("scan_up", offset, 3, 1, 1, "PSR: gate scan direction"),
		bitField("shift_right", offset, 2, 1, 1, "PSR: source shift direction"),
	}
}

func booster(offset int) []Setting {
	return []Setting{
		bitField("booster_a", offset, 0, 8, 0x17, "BTST: soft start, phase A"),
		bitField("booster_b", offset+1, 0, 8, 0x17, "BTST: soft start, phase B"),
		bitField("booster_c", offset+2, 0, 6, 0x17, "BTST: soft start, phase C"),
	}
}

func sensor(offset int) Setting {
	return bitField("temperature_sensor", offset, 0, 8, 0, "TSE: sensor choice and offset")
}

func dataInterval(offset int) Setting {
	return bitField(SettingDataInterval, offset, 0, 8, 0xD7, "CDI: border, data polarity and interval")
}

func gateSourceGap(offset, reset int) Setting {
	return bitField("gate_source_gap", offset, 0, 8, reset, "TCON: gate and source non-overlap")
}

func cascade(offset, bits int) Setting {
	return bitField("cascade", offset, 0, bits, 0, "CCSET: bit 1 forces the temperature, bit 0 cascades")
}

func lowVoltageLevel(offset int) Setting {
	return bitField("low_voltage_level", offset, 0, 2, 3, "LVSEL: low-supply threshold")
}

func forcedTemperature(offset int) Setting {
	return bitField("forced_temperature", offset, 0, 8, 0, "TSSET: signed °C, used when forced")
}

// uc8179Layout follows UC8179c C0.6, pp. 47, 50 and 51. A block packs its voltages together
// with the top bits of its masks.
func uc8179Layout() Layout {
	bits := func(offset int, command byte, from int, mask byte, shift int) Piece {
		return Piece{offset, command, from, 1, mask, shift}
	}
	head := []Piece{
		bits(0, 0x30, 0, 0x0F, 4), bits(0, 0x52, 0, 0x08, 0), bits(0, 0x01, 1, 0x07, 0),
		bits(1, 0x52, 0, 0x03, 6), bits(1, 0x01, 2, 0x3F, 0),
		bits(2, 0x2A, 0, 0xC0, 0), bits(2, 0x01, 3, 0x3F, 0),
		bits(3, 0x2B, 1, 0xC0, 0), bits(3, 0x01, 4, 0x3F, 0),
		bits(4, 0x2A, 1, 0, 0), whole(5, 0x82, 1),
	}
	eighths := func(name string, offset, reset int, doc string) Setting {
		return Setting{Field{Name: name, Doc: doc, Max: 0x7F << 3, Step: 8, Default: reset}, offset, -3}
	}
	height := pixels(SettingHeight, 0x017, 10, 1, "TRES: gates")
	height.Default = 600
	return Layout{
		Ranges: 12, Boundaries: 0x001, FirstBlock: 0x049, BlockStride: 247,
		Block: map[Mode][]Piece{
			BW: slices.Concat(head, []Piece{
				whole(0x06, 0x20, 42), whole(0x30, 0x21, 42), whole(0x5A, 0x22, 42), whole(0x84, 0x23, 42), whole(0xAE, 0x24, 42),
			}),
			BWR: slices.Concat(head, []Piece{
				bits(6, 0x2B, 2, 0, 0), whole(0x07, 0x20, 60), whole(0x43, 0x22, 60), whole(0x7F, 0x23, 60), whole(0xBB, 0x24, 60),
			}),
		},
		SettingsKey: 0x00C,
		Settings: slices.Concat(panelSetting(0x00D, 0)[1:], []Setting{
			bitField("booster_a", 0x00E, 0, 8, 0x17, "BTST: BT_PHA"),
			bitField("booster_b", 0x00F, 0, 8, 0x17, "BTST: BT_PHB"),
			bitField("booster_c", 0x010, 0, 6, 0x17, "BTST: BT_PHC1"),
			bitField("booster_c2", 0x011, 0, 8, 0x17, "BTST: PHC2EN and BT_PHC2"),
			bitField(SettingSkipRed, 0x012, 0, 2, 0, "KWOPT: 1 always plays only the black/white states, 2 where no pixel is red"),
			bitField("border_and_polarity", 0x013, 0, 8, 0x31, "CDI, first byte: border and data polarity"),
			bitField("data_interval", 0x014, 0, 4, 0x07, "CDI, second byte: VCOM and data interval"),
			gateSourceGap(0x015, 0x22),
			eighths(SettingWidth, 0x016, 800, "TRES: sources"), height,
			eighths("first_source", 0x019, 0, "GSST: first source"),
			pixels("first_gate", 0x01A, 10, 1, "GSST: first gate"),
			bitField("power_saving", 0x01C, 0, 8, 0, "PWS: VCOM and source saving widths"),
			lowVoltageLevel(0x01D),
			bitField("booster_c2_below", 0x01E, 0, 8, 0, "TSBDRY: the temperature below which BT_PHC2 applies"),
		}),
	}
}
