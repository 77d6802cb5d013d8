package lut

import (
	"fmt"
	"math"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

func (k *checker) rates(at Place, r *Range) {
	if k.chip.LineTimed() && r.Gates == 0 {
		k.addf(RuleUndefinedRate, Error, at.InField("frame_hz"), "%v", errNoGates(k.chip))
		return
	}
	if r.Rate.Defined() && !slices.ContainsFunc(r.longest().States, func(s State) bool { return s.Rate == chip.UndefinedRate }) {
		return
	}
	advice := "set a rate that the chip has, such as " + r.Rates(k.chip).Nearest(nominalRate).String()
	rangeRateFrames, told := 0, map[int]bool{}
	for t := range r.Tables {
		frames := 0
		for i, s := range r.Played(k.chip, &r.Tables[t]) {
			switch {
			case r.RateOf(s).Defined():
			case s.Rate == 0:
				frames += s.Frames()
			case !told[i] && s.Frames() > 0: // all tables share a state's own rate
				told[i] = true
				k.addf(RuleUndefinedRate, Error, at.InState(i).InField("state_hz"),
					"%d frames have no valid frame rate, as the code is not in the datasheet of %s: %s", s.Frames(), k.chip, advice)
			}
		}
		rangeRateFrames = max(rangeRateFrames, frames)
	}
	switch at := at.InField("frame_hz"); {
	case rangeRateFrames > 0:
		k.addf(RuleUndefinedRate, Error, at, "%d frames have no valid frame rate, as the code is not in the datasheet of %s: %s", rangeRateFrames, k.chip, advice)
	case !r.Rate.Defined():
		k.addf(RuleUndefinedRate, Note, at, "its code is not in the datasheet of %s, but no frame runs at it: before one does, %s", k.chip, advice)
	}
}

func (k *checker) colourRail(at Place, r *Range, inks Inks, sources levelSet) {
	if !k.chip.HasColourRail() {
		return
	}
	if r.VSH.Defined() && abs(r.VSHR) > r.VSH && (sources.has(VSHR) || r.Value(k.chip, chip.KeyVSHR).Kind() != Unset) {
		severity := Warning
		if sources.has(VSHR) {
			severity = Error
		}
		k.addf(RuleColourRailHigh, severity, at.InField("vshr_v"), "the colour rail, %v, is above the main rail, %v: lower it", r.VSHR, r.VSH)
	}
	threeColour := inks == BlackWhiteRed || r.Inks == "" && k.project.Panel != nil && k.project.Panel.Red
	if threeColour && sources.drives() && !sources.has(VSHR) {
		k.addf(RuleColourRailUnused, Warning, at,
			"0 frames use the colour rail, so a three-colour panel shows no colour: end the red table of mode bwr on vshr")
	}
}

// states finds those that take time on paper, but may not on the chip.
func (k *checker) states(at Place, r *Range, t *Table) {
	live := func(s State) bool { return s.Frames() > 0 }
	played := len(r.Played(k.chip, t))
	empty := None
	if k.chip.States.Empty != chip.EmptySkips {
		empty = slices.IndexFunc(t.States, func(s State) bool { return !live(s) })
	}
	if empty >= 0 {
		if next := slices.IndexFunc(t.States[empty:], live); next >= 0 {
			effect := "its datasheet does not say whether the table goes on"
			if k.chip.States.Empty == chip.EmptyEnds {
				effect = "the table ends there"
			}
			k.addf(RuleLiveAfterEmpty, Warning, at.InState(empty+next), "it follows state %d, which takes no time, and on %s %s: remove the empty state", empty, k.chip, effect)
		}
	}
	if first := slices.IndexFunc(t.States[played:], live); first >= 0 {
		k.addf(RuleIgnoredState, Warning, at.InState(played+first), "%s plays only %s of this table in mode %s, so %s never run: merge or remove states",
			k.chip, words.Count(played, "state"), r.Mode, words.Count(framesOf(t.States[played:]), "frame"))
	}
}

// lengths is for a range whose VCOM switches.
func (k *checker) lengths(at Place, r *Range) {
	vcom := r.TableFrames(k.chip, &r.Tables[0])
	for t := 1; t < len(r.Tables); t++ {
		if frames := r.TableFrames(k.chip, &r.Tables[t]); frames != vcom {
			k.addf(RuleUnequalLength, Warning, at.InTable(r.Tables[t].Name),
				"unequal lengths while VCOM switches: this table runs %s and the vcom table %d, so they may be out of step: give them the same timing",
				words.Count(frames, "frame"), vcom)
		}
	}
}

// stateRates is for a chip whose tables have their own timing, but share each state's rate.
func (k *checker) stateRates(at Place, r *Range) {
	longest := r.longest()
	if k.chip.States.SharedTiming || !slices.ContainsFunc(longest.States, func(s State) bool { return r.RateOf(s) != r.RateOf(longest.States[0]) }) {
		return
	}
	for _, t := range r.Tables {
		for i, s := range t.States {
			if frames := longest.States[i].Frames(); s.Frames() != frames {
				k.addf(RuleUnequalLength, Warning, at.InTable(t.Name).InState(i), "%s, where table %s has %d: the datasheet of %s does not say which rate applies "+
					"once tables are in different states, so times and balance may be wrong: give them the same timing", words.Count(s.Frames(), "frame"), longest.Name, frames, k.chip)
				return
			}
		}
	}
}

func (k *checker) balance(at Place, r *Range, inks Inks) {
	b := r.Balance(k.chip)
	mend := "correct the frame counts, or balance the range"
	if inks == BlackWhite && b.looksPartial() {
		mend = "if the driver keeps the old picture in the second RAM plane, this is a balanced partial update, so import it with --mode bw; otherwise " + mend
	}
	for _, d := range b.Drifts {
		k.addf(RuleDrift, Warning, at.InTable(d.Tables[0]), "%s: %s", describeDrift(r, d), mend)
		k.findings[len(k.findings)-1].NeedsAccept = r.Mode == chip.BW
	}
	if b.Verdict == PerRoundTrip {
		there, back, always := b.Table(chip.TableBW), b.Table(chip.TableWB), "always give the chip the true old image"
		if r.Table(chip.TableBW) == nil {
			there, back = b.Table(chip.TableWhite), b.Table(chip.TableBlack)
			always = "set the chip to leave unchanged pixels alone (CDI F2), and " + always
		}
		severity, advice := Note, fmt.Sprintf("%s: a wrong one costs %s V·s per update on every pixel that stays", always, rounded(math.Abs(there.Net.Float())))
		if inks == FourGreys {
			severity, advice = Warning, "greys do not follow one another in pairs, so they drift: balance the range per transition"
		}
		k.addf(RuleRoundTrip, severity, at, "balanced per round trip only (%s %v, %s %v): %s", there.Table, there.Net, back.Table, back.Net, advice)
	}
	for _, t := range b.Tables {
		drifts := slices.ContainsFunc(b.Drifts, func(d Drift) bool { return d.Tables[0] == t.Table })
		if isRed(t.Table) && t.Net.Sign() != 0 && !drifts {
			k.addf(RuleRedRemainder, Note, at.InTable(t.Table), "nets %v, under one frame of a main rail, as factory red tables do: no change is needed", t.Net)
		}
	}
}

// looksPartial reports tables of mode BWR that would balance per round trip in mode BW, where a
// five-table chip has the same four as bb, bw, wb and ww.
func (b Balance) looksPartial() bool {
	net := func(name chip.TableName) float64 { return b.Table(name).Net.Float() }
	return b.Table(chip.TableRed2).Known && net(chip.TableRed2) == 0 && net(chip.TableBlack) == 0 && net(chip.TableWhite) == -net(chip.TableRed)
}

func describeDrift(r *Range, d Drift) string {
	net := d.Net.Float()
	rail, colour := r.VSH, "black"
	if net < 0 {
		rail, colour = r.VSL, "white"
	}
	amount := signed(net) + " V·s"
	if rail.Defined() && r.Rate.Defined() {
		frames, noun := rounded(math.Abs(net/rail.Volts()*r.Rate.Hertz())), "frames"
		if frames == "1" {
			noun = "frame"
		}
		amount += " (" + frames + " " + noun + " towards " + colour + ")"
	}
	switch {
	case len(d.Tables) > 1:
		return "a round trip through " + joinNames(d.Tables, " and ") + " nets " + amount + ", so changing pixels drift by " + signed(net/2) + " V·s per update"
	case r.Mode == chip.BW:
		return "unchanged pixels drift by " + amount + " per update"
	}
	return "its pixels drift by " + amount + " per update"
}
