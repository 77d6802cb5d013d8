package lut

import (
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

// extraStates finds tables that outrun the pixel tables on a chip with LUTOPT. UC8151d
// names its count of extra states and does not say what it does, so fewer may play.
func (k *checker) extraStates(at Place, r *Range) {
	if _, has := k.chip.Option(chip.OptionExtraStates); !has || r.Mode != chip.BWR {
		return
	}
	usual, _ := k.chip.Table(r.Mode, chip.TableWhite)
	long := slices.IndexFunc(r.Tables, func(t Table) bool { return len(r.Played(k.chip, &t)) > usual.Plays })
	if long < 0 {
		return
	}
	extra := r.Options[chip.OptionExtraStates]
	cut, longest := r.Clone(), 0
	for t := range cut.Tables {
		played := r.Played(k.chip, &r.Tables[t])
		longest = max(longest, len(played))
		cut.Tables[t].States = played[:min(len(played), usual.Plays+extra)]
	}
	risk := ""
	if longest > usual.Plays+extra {
		risk = fmt.Sprintf(". If it plays %d, an update runs %s", usual.Plays+extra, words.Count(cut.Frames(k.chip), "frame"))
		if drifts := cut.Balance(k.chip).Drifts; len(drifts) > 0 {
			risk += fmt.Sprintf(", and in table %s %s", drifts[0].Tables[0], describeDrift(r, drifts[0]))
		}
	}
	k.addf(RuleExtraStates, Warning, at.InField(chip.OptionExtraStates),
		"time and balance count all %d states, but the datasheet of %s does not say how many past %d play with %s = %d%s: keep to %d states, or time the range on a panel with otpflash try",
		longest, k.chip, usual.Plays, chip.OptionExtraStates, extra, risk, usual.Plays)
}

// fewerStates finds states that time and balance count, though the chip may leave them out.
func (k *checker) fewerStates(at Place, r *Range) {
	if value := r.Options[chip.OptionBWOnly]; value != 0 && r.Mode == chip.BWR {
		k.addf(RuleIgnoredState, Warning, at.InField(chip.OptionBWOnly),
			"%d lets %s play only its black/white states, but time and balance count all, so both may be wrong: set it to 0", value, k.chip)
	}
	for t := range r.Tables {
		table := &r.Tables[t]
		if end := len(r.Played(k.chip, table)); end < len(table.States) && table.States[end].stops(k.chip) && r.TableFrames(k.chip, table) < r.Frames(k.chip) {
			k.addf(RuleIgnoredState, Warning, at.InTable(table.Name).InState(end),
				"its four levels float, so %s stops after %s, but time and balance count all %d of the other table: remove the state, or use gnd",
				k.chip, words.Count(r.TableFrames(k.chip, table), "frame"), r.Frames(k.chip))
		}
	}
}

// doubtfulSettings finds values that may not be read where they are burnt.
func (k *checker) doubtfulSettings() {
	for _, name := range k.chip.OTP.DoubtfulSettings {
		setting, _ := k.chip.Setting(name)
		if value := k.project.Settings.Get(setting.Field); value != setting.Default {
			k.addf(RuleSettings, Warning, InProject(name), "%s has no known place in the OTP of %s, so the chip may ignore it or take it for another setting: set it to %s",
				setting.Format(value), k.chip, setting.Format(setting.Default))
		}
	}
}
