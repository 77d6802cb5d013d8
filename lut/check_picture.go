package lut

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// leastDrive is an eighth of a swing. The shortest public partial updates have twice that.
const leastDrive = DefaultSwing / 8

var colourNames = map[bool]string{true: "white", false: "black"}

// transitions finds tables that will not bring a pixel to their colour.
func (k *checker) transitions(at Place, r *Range, vcomDrives bool) {
	var vcom trace
	if vcomDrives {
		vcom, _ = r.trace(k.chip, &r.Tables[0], nil)
	}
	for t := 1; t < len(r.Tables); t++ {
		name := r.Tables[t].Name
		var exact bool
		if k.scratch, exact = r.trace(k.chip, &r.Tables[t], k.scratch); exact && !isRed(name) {
			k.transition(at.InTable(name), r, k.scratch.minus(vcom))
		}
	}
}

// transition reports a wrong direction where the last drive and the estimated end both miss
// the colour. Either alone is normal: vendors end on small pulses back, and fast updates fall short.
func (k *checker) transition(at Place, r *Range, pixel trace) {
	last, white := pixel.lastDrive(), endsWhite(at.Table)
	if last != 0 && last < 0 != white {
		if end := pixel.estimate(r.Swing(), startOf(at.Table)).End(); end > 0.5 != white {
			k.addf(RuleWrongDirection, Warning, at,
				"it should end %s, but its last drive is %s V, towards %s, and it ends at an estimated lightness of %.0f %%: swap its levels or the tables, or set the inks to gray4 if it is a grey",
				colourNames[white], signed(last), colourNames[!white], 100*end)
			return
		}
	}
	towards := pixel.drive(1)
	if white {
		towards = pixel.drive(-1)
	}
	if turns := at.Table != chip.TableWW && at.Table != chip.TableBB; turns && towards < leastDrive {
		k.addf(ruleUnderDrive, Warning, at, "%s V·s towards %s cannot turn a pixel, which takes about %s V·s: give it more frames, or a lower rate",
			rounded(towards), colourNames[white], rounded(r.Swing()))
	}
}

func endsWhite(name chip.TableName) bool {
	return name == chip.TableWW || name == chip.TableBW || name == chip.TableWhite
}

// allGatesOn finds XON where pixels should be driven apart: every row then gets the levels of one.
func (k *checker) allGatesOn(at Place, r *Range, inks Inks) {
	vcom := r.Played(k.chip, &r.Tables[0])
	for i, n := range livePhases(vcom) {
		if vcom[i].XON&(PairAB<<(n/2)) == 0 {
			continue
		}
		var levels []Level
		for _, t := range r.Tables[1:] {
			if inks == BlackWhite && isRed(t.Name) {
				continue
			}
			level := Ground
			if i < len(t.States) && t.States[i].Phases[n].Frames > 0 {
				level = t.States[i].Phases[n].Level
			}
			levels = append(levels, level)
		}
		if len(slices.Compact(levels)) > 1 {
			k.addf(ruleXONSmears, Warning, at.InTable(chip.TableVCOM).InState(i).InField("xon"),
				"all gates are on while the pixel tables differ, in phase %c, so every row gets the same drive and the picture smears: clear xon, or give the tables the same levels there", 'A'+n)
			return
		}
	}
}
