package lut

import (
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// rated is the span that the ranges must serve: the panel's, or where that is not
// known, the span that most panels are rated for.
func (p *Project) rated() Interval {
	coldest, warmest := chip.Temperature(0), 40*chip.Degree
	if p.Panel.Rated() {
		coldest, warmest = p.Panel.Coldest, p.Panel.Warmest
	}
	return Interval{coldest - p.Chip.OTP.TemperatureStep, warmest}
}

// temperatures returns what each range serves.
func (k *checker) temperatures() [][]Interval {
	p := k.project
	served := p.Served()
	for i := range p.Ranges {
		switch r := &p.Ranges[i]; {
		case len(served[i]) > 0:
		case r.Above == 0 && r.UpTo == 0:
			k.addf(RuleUnreachable, Note, InRange(i), "an unused slot (%s), so its content is not checked: leave it, or give it bounds", r.Bounds())
		case r.Above >= r.UpTo:
			k.addf(RuleUnreachable, Warning, InRange(i), "never chosen, as no temperature is within %s: correct its bounds, or remove it", r.Bounds())
		default:
			k.addf(RuleUnreachable, Warning, InRange(i), "never chosen, as other ranges take precedence for all that it holds (%s): change its bounds or its place, or remove it", r.Bounds())
		}
	}
	k.gaps()
	k.coldRanges(served)
	return served
}

func (k *checker) gaps() {
	p := k.project
	gaps, byMode := []Interval{p.rated()}, map[chip.Mode][]Interval{}
	for i := range p.Ranges {
		r := &p.Ranges[i]
		if r.Above >= r.UpTo {
			continue
		}
		if _, seen := byMode[r.Mode]; !seen {
			byMode[r.Mode] = []Interval{p.rated()}
		}
		gaps, byMode[r.Mode] = without(gaps, Interval{r.Above, r.UpTo}), without(byMode[r.Mode], Interval{r.Above, r.UpTo})
	}
	severity, whose := Warning, "most panels are"
	if p.Panel.Rated() {
		whose = p.Panel.ID + " is"
	}
	// Other chips cannot store a gap, so there it only marks what was left untuned.
	if p.Panel.Rated() && k.chip.OTP.Selection == chip.LastMatch {
		severity = Error
	}
	for _, gap := range gaps {
		k.addf(RuleTemperatureGap, severity, InProject(""), "no range serves %s, which %s rated for: widen a range, or add one", k.span(gap), whose)
	}
	for _, mode := range []chip.Mode{chip.BW, chip.BWR} {
		own := byMode[mode]
		for _, gap := range gaps {
			own = without(own, gap)
		}
		for _, gap := range own {
			k.addf(RuleTemperatureGap, Warning, InProject(""), "no range of mode %s serves %s, so an update in that mode does nothing there: widen a range, or add one", mode, k.span(gap))
		}
	}
}

// span names the first and the last reading of the sensor within i.
func (k *checker) span(i Interval) string {
	first := i.Above + k.chip.OTP.TemperatureStep
	if first >= i.UpTo {
		return i.UpTo.String()
	}
	return first.Number() + " to " + i.UpTo.String()
}

// coldRanges compares each range with the longest warmer one of its mode. Ranges
// above the rated span are left out: hosts reach those by a false temperature.
func (k *checker) coldRanges(served [][]Interval) {
	p := k.project
	durations := make([]time.Duration, len(p.Ranges))
	for i := range p.Ranges {
		switch r := &p.Ranges[i]; {
		case len(served[i]) == 0 || served[i][0].Above > falseTemperatures:
		case k.chip.States.SharedTiming:
			durations[i], _ = r.TableDuration(k.chip, &r.Tables[0])
		default:
			durations[i], _ = r.Duration(k.chip)
		}
	}
	for cold, duration := range durations {
		longest := cold
		for warm := range durations {
			if duration > 0 && durations[warm] > durations[longest] && p.Ranges[warm].Mode == p.Ranges[cold].Mode && served[warm][0].Above > served[cold][0].Above {
				longest = warm
			}
		}
		if duration < durations[longest]/3*2 {
			k.addf(RuleColdTooShort, Warning, InRange(cold), "it takes %s ms, but the warmer range %d takes %s ms, and cold ink is slower: lengthen it, or check the order of the ranges",
				milliseconds(duration), longest, milliseconds(durations[longest]))
		}
	}
}
