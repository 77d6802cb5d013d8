package document

import "github.com/lutstudio/lutstudio/lut"

// Inks are those of the selected range, stated or suggested.
func (d *Document) Inks() lut.Inks { return d.Range().InksOn(d.Chip(), d.Project().Panel) }

// SetInks states the inks of the selected range, or of every range in its mode.
func (d *Document) SetInks(inks lut.Inks, all bool) error {
	return d.edit("change inks", func(dr *draft) error {
		for i := range dr.Ranges {
			if r := &dr.Ranges[i]; i == dr.selection.Range || all && r.Mode == dr.selected().Mode {
				r.Inks = inks
			}
		}
		return dr.selected().CheckInks(dr.Chip, inks)
	})
}
