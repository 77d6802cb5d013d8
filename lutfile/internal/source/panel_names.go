package source

import (
	"regexp"
	"strings"
	"sync"

	"github.com/lutstudio/lutstudio/chip"
)

const longestName = 80 // of a word that is searched for panels

// squash gives the spellings of one name the same text: EPD_4in2 and epd4in2.
func squash(name string) string {
	return strings.Map(func(r rune) rune {
		if r < 0x80 && (isLetter(byte(r)) || isDigit(byte(r))) {
			return r
		}
		return -1
	}, strings.ToLower(name))
}

// panelNames has the panels that each squashed name may stand for.
var panelNames = sync.OnceValue(func() map[string][]mention {
	names := map[string][]mention{}
	goodDisplay := regexp.MustCompile(`^gde[a-z]0(\d{2,3}[a-z]\w+)$`) // whose samples shorten GDEW042T2 to 42T2
	for _, p := range chip.Panels() {
		m := mention{chips: append([]*chip.Chip{p.Chip}, p.OtherChips...), isPanel: true, panel: p}
		for _, name := range append([]string{p.ID}, p.Aliases...) {
			m.word, name = strings.ToUpper(name), squash(name)
			if isDigit(name[0]) {
				m.word = "Waveshare " + strings.ToLower(m.word)
			}
			names[name] = append(names[name], m)
			if short := goodDisplay.FindStringSubmatch(name); short != nil {
				names[short[1]] = append(names[short[1]], m)
			}
		}
	}
	for name, part := range foreignPanels {
		names[name] = append(names[name], mention{word: strings.ToUpper(name), foreign: foreignName(part), isPanel: true})
	}
	return names
})

// panelsIn finds the longest name of a panel in a word. The name may follow other
// letters, as in GxGDEW042T2, but must end where a part of the word does.
func panelsIn(word string) (found []mention) {
	if len(word) > longestName {
		return nil
	}
	parts := strings.FieldsFunc(strings.ToLower(word), func(r rune) bool { return r == '_' || r == '-' })
	squashed, longest := strings.Join(parts, ""), 0
	starts := map[int]bool{}
	for i, end := 0, 0; i < len(parts); i++ {
		starts[end] = true
		end += len(parts[i])
		if i+1 < len(parts) && isVersion(parts[i+1]) {
			continue // another version is another panel
		}
		for start := range end - longest {
			name := squashed[start:end]
			// Of the names that begin with a digit, only Waveshare's are too odd to turn up in a hash.
			if named := panelNames()[name]; named != nil && (starts[start] || isLetter(name[0]) || isLetter(squashed[start-1]) && strings.Contains(name, "in")) {
				found, longest = named, end-start
				break
			}
		}
	}
	return found
}

func isVersion(part string) bool {
	return len(part) == 2 && part[0] == 'v' && isDigit(part[1]) || part == "hd"
}
