package chip

import (
	"fmt"
	"slices"
	"strings"
)

const twoInks, threeInks = false, true

// module is a panel whose specification was not read, so its rated span is not known.
// Of its settings, only the resolution is.
func module(name, inches, chipID string, width, height int, red bool, aliases ...string) *Panel {
	p := &Panel{
		ID: strings.ToLower(strings.ReplaceAll(name, " ", "-")), Aliases: aliases, Name: fmt.Sprintf(`%s, %s" black/white`, name, inches),
		Chip: known(chipID), Width: width, Height: height, Red: red,
	}
	if red {
		p.Name += "/red"
	}
	for name, pixels := range map[string]int{SettingWidth: width, SettingHeight: height} {
		if setting, has := p.Chip.Setting(name); has && setting.Default != pixels {
			if p.Settings == nil {
				p.Settings = map[string]int{}
			}
			p.Settings[name] = pixels
		}
	}
	return p
}

func known(id string) *Chip {
	return chips[slices.IndexFunc(chips, func(c *Chip) bool { return c.ID == id })]
}

// The first five follow their specifications. The others follow the drivers that serve them:
// GxEPD2's, and the samples of Good Display, Waveshare and Heltec. Left out are panels with
// several controllers, and Waveshare's names that have meant several chips (2in13d, 2in9d, 4in2b_V2).
var panels = []*Panel{
	{
		ID: "gdew042z15", Name: `GDEW042Z15, 4.2" black/white/red`, Chip: known("uc8176"),
		Width: 400, Height: 300, Red: true, Warmest: 40 * Degree,
		Settings: map[string]int{SettingWidth: 400, SettingHeight: 300, SettingDataInterval: 0x77},
	},
	{
		ID: "gdew0154t8", Name: `GDEW0154T8, 1.54" black/white`, Chip: known("uc8151c"),
		Width: 152, Height: 152, Warmest: 50 * Degree,
		Settings: map[string]int{SettingWidth: 152, SettingHeight: 152, SettingDataInterval: 0x97},
	},
	{
		ID: "gdew026m01", Name: `GDEW026M01, 2.6" black/white`, Chip: known("uc8151d"),
		Width: 152, Height: 296, Coldest: -20 * Degree, Warmest: 60 * Degree,
		Settings: map[string]int{SettingWidth: 152, SettingHeight: 296, SettingResolution: 3, SettingDataInterval: 0x97},
	},
	{
		ID: "okra0583", Name: `OKRA0583RWF686F0, 5.83" black/white/red`, Chip: known("jd79686"),
		Width: 648, Height: 480, Red: true, Warmest: 40 * Degree,
		// JD79686A User Guide 2.4.1, for a 648×480 module.
		Settings: map[string]int{
			SettingWidth: 648, SettingHeight: 480, SettingDataInterval: 0x57, "gate_source_gap": 0x04,
			"booster_a": 0x57, "booster_b": 0x63, "booster_c": 0x31, SettingVSHRCode: 0x28, SettingVCOMCode: 0x2C,
		},
	},
	{
		ID: "gdey027t91", Name: `GDEY027T91, 2.7" black/white`, Chip: known("ssd1680a"), OtherChips: []*Chip{known("ssd1680")},
		Width: 176, Height: 264, Warmest: 50 * Degree,
	},

	module("GDEW0102T4", "1.02", "uc8175", 80, 128, twoInks, "1in02", "1in02d"),

	module("GDEW0213I5F", "2.13", "uc8151c", 104, 212, twoInks),
	module("GDEW0213T5", "2.13", "uc8151c", 104, 212, twoInks),
	module("GDEW026T0", "2.6", "uc8151c", 152, 296, twoInks),
	module("GDEW029T5", "2.9", "uc8151c", 128, 296, twoInks),
	module("GDEW0154Z17", "1.54", "uc8151c", 152, 152, threeInks),
	module("GDEW0213Z16", "2.13", "uc8151c", 104, 212, threeInks),
	module("GDEW029Z10", "2.9", "uc8151c", 128, 296, threeInks),

	module("GDEW0154I9FD", "1.54", "uc8151d", 152, 152, twoInks),
	module("GDEW0154M10", "1.54", "uc8151d", 152, 152, twoInks),
	module("GDEW0154T8D", "1.54", "uc8151d", 152, 152, twoInks),
	module("GDEW0213M21", "2.13", "uc8151d", 104, 212, twoInks),
	module("GDEW0213T5D", "2.13", "uc8151d", 104, 212, twoInks),
	module("GDEW029I6FD", "2.9", "uc8151d", 128, 296, twoInks),
	module("GDEW029M06", "2.9", "uc8151d", 128, 296, twoInks),
	module("GDEW029T5D", "2.9", "uc8151d", 128, 296, twoInks),
	module("GDEH0213Z19", "2.13", "uc8151d", 104, 212, threeInks, "gdew0213z19"),
	module("GDEH029Z13", "2.9", "uc8151d", 128, 296, threeInks),

	module("GDEW042M01", "4.2", "uc8176", 400, 300, twoInks),
	module("GDEW042T2", "4.2", "uc8176", 400, 300, twoInks, "4in2"),

	module("GDEQ0583T31", "5.83", "uc8179", 648, 480, twoInks),
	module("GDEW0583T8", "5.83", "uc8179", 648, 480, twoInks, "5in83_v2"),
	module("GDEW075T7", "7.5", "uc8179", 800, 480, twoInks, "7in5_v2"),
	module("GDEY075T7", "7.5", "uc8179", 800, 480, twoInks),
	module("GDEQ0583Z31", "5.83", "uc8179", 648, 480, threeInks),
	module("GDEW0583Z83", "5.83", "uc8179", 648, 480, threeInks, "5in83b_v2"),
	module("GDEW075Z08", "7.5", "uc8179", 800, 480, threeInks, "7in5b_v2"),
	module("GDEY075Z08", "7.5", "uc8179", 800, 480, threeInks),

	module("GDEQ031T10", "3.1", "uc8253", 240, 320, twoInks),
	module("Waveshare 3in52", "3.52", "uc8253", 240, 360, twoInks, "3in52"),
	module("GDEY037T03", "3.7", "uc8253", 240, 416, twoInks),

	module("SE0420NQ04", "4.2", "uc8276", 400, 300, twoInks),
	module("GDEH042Z21", "4.2", "uc8276", 400, 300, threeInks),
	module("GDEQ042Z21", "4.2", "uc8276", 400, 300, threeInks),

	module("GDEW027W3", "2.7", "il91874", 176, 264, twoInks, "2in7"),
	module("GDEW027C44", "2.7", "il91874", 176, 264, threeInks, "2in7b"),

	module("GDEW0154M09", "1.54", "jd79653", 200, 200, twoInks),

	module("GDEH0154D27", "1.54", "ssd1607", 200, 200, twoInks),
	module("GDEP015OC1", "1.54", "ssd1607", 200, 200, twoInks, "gdeh0154oc1", "1in54"),

	module("GDEH029A1", "2.9", "ssd1608", 128, 296, twoInks, "gde029a1", "2in9"),

	module("GDE0213B1", "2.13", "il3895", 122, 250, twoInks, "gdeh0213b1", "2in13"),

	module("GDEH042Z96", "4.2", "ssd1619a", 400, 300, threeInks),

	module("GDEH0213B72", "2.13", "ssd1675a", 122, 250, twoInks, "2in13_v2"),
	module("DEPG0290BNS75A", "2.9", "ssd1675a", 128, 296, twoInks),

	module("GDEH0213B73", "2.13", "ssd1675b", 122, 250, twoInks),
	module("GDEH029D57LT", "2.9", "ssd1675b", 128, 296, twoInks),

	module("ED037TC1", "3.7", "ssd1677", 280, 480, twoInks, "3in7"),
	module("GDEM0397T81", "3.97", "ssd1677", 800, 480, twoInks),
	module("GDEQ0426T82", "4.26", "ssd1677", 800, 480, twoInks, "4in26"),
	module("GDEH075T90", "7.5", "ssd1677", 880, 528, twoInks, "7in5_hd"),
	module("GDEM102T91", "10.2", "ssd1677", 960, 640, twoInks),
	module("GDEH116T91", "11.6", "ssd1677", 960, 640, twoInks),
	module("GDEM133T91", "13.3", "ssd1677", 960, 680, twoInks, "13in3k"),
	module("GDEH075Z90", "7.5", "ssd1677", 880, 528, threeInks, "7in5b_hd"),
	module("GDEY116Z91", "11.6", "ssd1677", 960, 640, threeInks),
	module("GDEM133Z91", "13.3", "ssd1677", 960, 680, threeInks, "13in3b"),

	module("DEPG0213BN", "2.13", "ssd1680", 122, 250, twoInks, "depg0213bns800"),
	module("GDEM0213B74", "2.13", "ssd1680", 122, 250, twoInks),
	module("GDEY0213B74", "2.13", "ssd1680", 122, 250, twoInks),
	module("Waveshare 2in13 V3", "2.13", "ssd1680", 122, 250, twoInks, "2in13_v3"),
	module("DEPG0266BN", "2.66", "ssd1680", 152, 296, twoInks),
	module("GDEY0266T90", "2.66", "ssd1680", 152, 296, twoInks),
	module("Waveshare 2in66", "2.66", "ssd1680", 152, 296, twoInks, "2in66"),
	module("Waveshare 2in7 V2", "2.7", "ssd1680", 176, 264, twoInks, "2in7_v2"),
	module("DEPG0290BNS800", "2.9", "ssd1680", 128, 296, twoInks),
	module("DEPG0290BS", "2.9", "ssd1680", 128, 296, twoInks),
	module("GDEM029T94", "2.9", "ssd1680", 128, 296, twoInks, "2in9_v2"),
	module("GDEY029T94", "2.9", "ssd1680", 128, 296, twoInks),
	module("GDEH0213Z98", "2.13", "ssd1680", 122, 250, threeInks),
	module("GDEY0213Z98", "2.13", "ssd1680", 122, 250, threeInks),
	module("GDEY0266Z90", "2.66", "ssd1680", 152, 296, threeInks),
	module("GDEH029Z92", "2.9", "ssd1680", 128, 296, threeInks),
	module("GDEM029C90", "2.9", "ssd1680", 128, 296, threeInks),

	module("DEPG0150BN", "1.5", "ssd1681", 200, 200, twoInks, "depg0150bns810"),
	module("GDEH0154D67", "1.54", "ssd1681", 200, 200, twoInks, "1in54_v2"),
	module("GDEY0154D67", "1.54", "ssd1681", 200, 200, twoInks),
	module("GDEH0154Z90", "1.54", "ssd1681", 200, 200, threeInks),

	module("GDEY042T81", "4.2", "ssd1683", 400, 300, twoInks, "4in2_v2"),
	module("GYE042A87", "4.2", "ssd1683", 400, 300, twoInks),
	module("GDEY042Z98", "4.2", "ssd1683", 400, 300, threeInks),
}
