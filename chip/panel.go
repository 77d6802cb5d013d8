package chip

import (
	"fmt"
	"slices"
	"strings"
)

// Panel is a display module, as its own specification describes it.
type Panel struct {
	ID            string
	Name          string
	Chip          *Chip
	OtherChips    []*Chip // chips that are reported in panels of this name
	Width, Height int     // sources and gates
	Red           bool    // it has a third pigment

	Coldest, Warmest Temperature    // the rated operating span
	Settings         map[string]int // default settings that differ from the chip's reset values
}

// Takes reports whether the panel is known to be built with c.
func (p *Panel) Takes(c *Chip) bool {
	return p.Chip.ID == c.ID || slices.ContainsFunc(p.OtherChips, func(o *Chip) bool { return o.ID == c.ID })
}

func (p *Panel) String() string { return p.ID }

func known(id string) *Chip {
	return chips[slices.IndexFunc(chips, func(c *Chip) bool { return c.ID == id })]
}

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
}

// Panels lists the known panels.
func Panels() []*Panel { return slices.Clone(panels) }

// PanelByID finds a panel by its id, in either case.
func PanelByID(id string) (*Panel, error) {
	ids := make([]string, len(panels))
	for i, p := range panels {
		if strings.EqualFold(p.ID, strings.TrimSpace(id)) {
			return p, nil
		}
		ids[i] = p.ID
	}
	return nil, fmt.Errorf("unknown panel %q: use one of %s", id, strings.Join(ids, ", "))
}
