package lutctl

import (
	"fmt"
	"math"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// In all of these, null is a value that is undefined, or a bound that is open.
type (
	shownProject struct {
		Chip      string         `json:"chip"`
		Panel     string         `json:"panel,omitempty"`
		Name      string         `json:"name,omitempty"`
		Notes     string         `json:"notes,omitempty"`
		Version   uint32         `json:"version"`
		Bank      int            `json:"bank"`
		Spares    int            `json:"spares"`
		Settings  map[string]int `json:"settings"` // null where the OTP holds none
		UserID    string         `json:"user_id,omitempty"`
		VCOM      *float64       `json:"vcom_v,omitempty"`
		VCOMCode  byte           `json:"vcom_code,omitempty"` // where it is off the scale
		Checksums []int          `json:"checksums,omitempty"`
		Ranges    []shownRange   `json:"ranges"`
	}
	shownRange struct {
		Range    int                    `json:"range"`
		Name     string                 `json:"name,omitempty"`
		Above    *float64               `json:"above_c"`
		UpTo     *float64               `json:"up_to_c"`
		Mode     chip.Mode              `json:"mode"`
		Inks     lut.Inks               `json:"inks"`
		Rate     *float64               `json:"frame_hz"`
		Gates    int                    `json:"gates,omitempty"`
		VGH      *float64               `json:"vgh_v"`
		VSH      *float64               `json:"vsh_v"`
		VSL      *float64               `json:"vsl_v"`
		VSHR     *float64               `json:"vshr_v"`
		VCOM     *float64               `json:"vcom_v"`
		Options  map[string]int         `json:"options"`
		Unset    []chip.Key             `json:"unset"` // their keys above hold the chip's reset values
		Codes    map[chip.Key]chip.Code `json:"codes"` // of the values that are off the scale
		Backup   int                    `json:"backup"`
		Block    *int                   `json:"block"`
		Address  *int                   `json:"address"`
		Frames   int                    `json:"frames"`
		Duration *float64               `json:"duration_ms"`
		Tables   []shownTable           `json:"tables"`
	}
	shownTable struct {
		Name      chip.TableName `json:"name"`
		Frames    int            `json:"frames"`
		Duration  *float64       `json:"duration_ms"`
		States    []shownState   `json:"states"`
		Label     string         `json:"label"`
		Lightness *float64       `json:"lightness"` // an estimate, at its end; null for vcom and red ink
	}
	shownState struct {
		Levels   [4]string `json:"levels"`
		Frames   [4]int    `json:"frames"`
		Repeat   int       `json:"repeat"`
		RepeatAB int       `json:"repeat_ab"`
		RepeatCD int       `json:"repeat_cd"`
		Rate     *float64  `json:"frame_hz"`
		XON      string    `json:"xon"`
		VCOMHigh bool      `json:"vcom_h"`
		Played   bool      `json:"played"`
	}
)

func voltsOrNull(v chip.Millivolts) *float64 { return orNull(v.Volts(), v.Defined()) }

func hertzOrNull(r chip.Millihertz) *float64 { return orNull(r.Hertz(), r.Defined()) }

func (f shownFile) json() shownProject {
	p := f.Project
	shown := shownProject{Chip: p.Chip.ID, Name: p.Name, Notes: p.Notes, Version: p.Version, Bank: p.Bank, Spares: p.Spares}
	if p.Panel != nil {
		shown.Panel = p.Panel.ID
	}
	if !p.OmitSettings {
		shown.Settings = map[string]int{}
		for _, setting := range p.Chip.OTP.Layout.Settings {
			shown.Settings[setting.Name] = p.Settings.Get(setting.Field)
		}
	}
	if p.UserID != [10]byte{} {
		shown.UserID = fmt.Sprintf("% X", p.UserID)
	}
	if p.VCOM != 0 {
		shown.VCOM = voltsOrNull(p.VCOM)
	}
	if !p.VCOM.Defined() {
		shown.VCOMCode = p.VCOMCode
	}
	for _, sum := range f.checksums() {
		shown.Checksums = append(shown.Checksums, int(sum))
	}
	for _, index := range f.ranges {
		shown.Ranges = append(shown.Ranges, f.rangeJSON(index))
	}
	return shown
}

func (f shownFile) rangeJSON(index int) shownRange {
	c, r := f.Project.Chip, &f.Project.Ranges[index]
	shown := shownRange{
		Range: index, Name: r.Name, Above: orNull(r.Above.Celsius(), !r.Above.Open()), UpTo: orNull(r.UpTo.Celsius(), !r.UpTo.Open()),
		Mode: r.Mode, Inks: r.InksOn(c, f.Project.Panel), Rate: hertzOrNull(r.Rate),
		VGH: voltsOrNull(r.VGH), VSH: voltsOrNull(r.VSH), VSL: voltsOrNull(r.VSL), VSHR: voltsOrNull(r.VSHR), VCOM: voltsOrNull(r.VCOM),
		Options: map[string]int{}, Backup: r.Backup, Frames: r.Frames(c), Duration: milliseconds(r.Duration(c)),
	}
	if shown.Gates = r.Gates; !c.HasColourRail() {
		shown.VSHR = nil
	}
	if c.Can.Read {
		block, address := f.block(index)
		shown.Block, shown.Address = &block, &address
	}
	for _, option := range c.Options {
		shown.Options[option.Name] = r.Options.Get(option)
	}
	shown.Unset, shown.Codes = []chip.Key{}, map[chip.Key]chip.Code{}
	for _, value := range r.Values(c) {
		switch value.Kind() {
		case lut.Unset:
			shown.Unset = append(shown.Unset, value.Key)
		case lut.OffScale:
			shown.Codes[value.Key] = value.Code()
		}
	}
	for i := range r.Tables {
		shown.Tables = append(shown.Tables, tableJSON(c, r, shown.Inks, &r.Tables[i]))
	}
	return shown
}

func tableJSON(c *chip.Chip, r *lut.Range, inks lut.Inks, table *lut.Table) shownTable {
	shown := shownTable{table.Name, r.TableFrames(c, table), milliseconds(r.TableDuration(c, table)), []shownState{}, r.Label(c, inks, table.Name), nil}
	if table.Name != chip.TableVCOM && !inks.IsRed(table.Name) {
		shown.Lightness = new(math.Round(1000*r.Estimate(c, table, inks, r.Swing()).End()) / 1000)
	}
	played := len(r.Played(c, table))
	for i, s := range table.States {
		state := shownState{
			Repeat: s.Repeat, RepeatAB: s.RepeatAB, RepeatCD: s.RepeatCD, Rate: hertzOrNull(r.RateOf(s)),
			XON: s.XON.String(), VCOMHigh: s.VCOMHigh, Played: i < played,
		}
		for n, phase := range s.Phases {
			state.Levels[n], state.Frames[n] = phase.Level.String(), phase.Frames
		}
		shown.States = append(shown.States, state)
	}
	return shown
}
