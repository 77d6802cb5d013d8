package station

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// commandWords are "fixture" and "resume" as a scanner that is set for the US keyboard types
// them through the Latin, French, Dvorak, Russian, Ukrainian, Greek, Hebrew and Turkish layouts.
var commandWords = strings.Fields(`fixture resume resu,e ucqygp. p.ogm. ашчегку куыгьу куігьу φιχτθρε ρεσθμε כןסאורק רקדוצק fıxture`)

// checkNoCommand refuses a line that was meant for the station, as it would be burnt as a serial.
func (s *Station) checkNoCommand(line string) error {
	if first := strings.Fields(strings.ReplaceAll(line, ";", " ")); len(first) > 0 && strings.EqualFold(first[0], "BURN") {
		return errors.New("the job is confirmed already: scan a serial")
	}
	for _, word := range commandWords {
		rest, found := strings.CutPrefix(strings.ToLower(line), word)
		if !found {
			continue
		}
		_, colon := utf8.DecodeRuneInString(rest)
		isLabel := slices.ContainsFunc(s.slots, func(sl *slot) bool {
			return strings.EqualFold(rest, sl.Name) || strings.EqualFold(rest[colon:], sl.Name)
		})
		if isLabel || !s.job.Expects(strings.Fields(line)[0]) {
			return fmt.Errorf("this looks like %s%s typed through another keyboard layout: give the scanner and this computer the same one",
				fixturePrefix, s.slots[0].Name)
		}
	}
	return nil
}
