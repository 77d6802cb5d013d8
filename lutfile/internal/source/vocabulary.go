package source

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// purposeOf says what kind of refresh the first telling name speaks of.
func purposeOf(names ...string) string {
	for _, name := range names {
		switch {
		case syntax.HoldsAny(name, "gray grey") || syntax.HasWord(name, "4g"):
			return "grey"
		case syntax.HoldsAny(name, "part"):
			return "partial"
		case syntax.HoldsAny(name, "fast quick"):
			return "fast"
		case syntax.HoldsAny(name, "full"):
			return "full"
		}
	}
	return ""
}

// Commands that tell about a waveform. The two families use some numbers differently.
const (
	cmdPanelSetting    = 0x00
	cmdPower           = 0x01 // UltraChip, Jadard
	cmdPowerOff        = 0x02
	cmdPowerOn         = 0x04
	cmdDeepSleep       = 0x07
	cmdRefresh         = 0x12
	cmdFirstTable      = 0x20
	cmdLastTable       = 0x24
	cmdLastBorderTable = 0x2A // other chips have more tables, up to here
	cmdResolution      = 0x61
	cmdUnlock          = 0xF8 // Jadard

	cmdGateCount     = 0x01 // Solomon
	cmdSleep         = 0x10
	cmdSoftReset     = 0x12
	cmdTemperature   = 0x1A
	cmdActivate      = 0x20
	cmdUpdateControl = 0x22
	cmdBlock         = 0x32
)

// commandNames are what drivers and datasheets call the commands, for those that
// are defined in another file. Underscores and case do not count.
var commandNames = map[byte]string{
	0x00: "psr panelsetting",
	0x01: "pwr powersetting",
	0x02: "pof poweroff",
	0x03: "gatevoltage gatedrivingvoltage gatedrivingvoltagecontrol gatedrivingvoltagectrl gdv gdvctrl vgh",
	0x04: "pon poweron sourcevoltage sourcedrivingvoltage sourcedrivingvoltagecontrol sourcedrivingvoltagectrl sdv sdvctrl",
	0x12: "drf displayrefresh swreset softreset",
	0x20: "lutc lut1 lutvcom lutforvcom vcomlut masteractivate masteractivation",
	0x21: "lutww lutwhitetowhite w2wlut",
	0x22: "lutbw lutkw lutr lutblacktowhite b2wlut dispctrl2 displayupdatecontrol2 displayupdatectrl2 updatectrl2",
	0x23: "lutwb lutwk lutw lutwhitetoblack w2blut",
	0x24: "lutbb lutkk lutb lutk lutblacktoblack b2blut",
	0x2A: "lutopt",
	0x2C: "writevcom writevcomregister vcomregister vcomvoltage",
	0x30: "pll pllcontrol osc",
	0x32: "writelut writelutregister lutregister updatelut",
	0x3F: "eopt endoption writelutregisterend",
	0x61: "tres resolution resolutionsetting",
	0x82: "vdcs vcmdcsetting vcomdcsetting vcmdc vcomdc",
}

var commandsByName = sync.OnceValue(func() map[string]byte {
	commands := map[string]byte{}
	for command, names := range commandNames {
		for name := range strings.FieldsSeq(names) {
			commands[name] = command
		}
	}
	return commands
})

// commandNamed matches the end of a name, such as IL0373_PLL or Command::WriteLutRegister.
func commandNamed(name string) (command byte, found bool) {
	const longest = 5
	list := syntax.Words(name)
	for i := max(len(list)-longest, 0); i < len(list); i++ {
		if command, found = commandsByName()[strings.Join(list[i:], "")]; found {
			return command, true
		}
	}
	return 0, false
}

// tableWords are what the names of arrays call the five tables.
var tableWords = [5]string{"vcom vcomdc c dc 20 r20", "ww w2w 21 r21", "bw kw b2w r red 22 r22", "wb wk w2b w white 23 r23", "bb kk b2b b k black 24 r24"}

// transitions matches WHITE_TO_BLACK and the like, with their initials.
var transitions = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:(w)hite|(b)lack)_?(?:to|2)_?(?:(w)hite|(b)lack)`)
})

// tableNamed returns the register that an array's name speaks of, and the rest of
// the name, which the other tables of its set share.
func tableNamed(name string) (command byte, stem string, found bool) {
	var rest []string
	strength := 0
	for _, part := range strings.FieldsFunc(transitions().ReplaceAllString(spaceCapitals(name), "${1}${2}2${3}${4}"), func(r rune) bool { return r == '_' || r == '.' }) {
		word, prefix := strings.ToLower(part), ""
		if len(word) > 3 && strings.HasPrefix(word, "lut") {
			word, prefix = word[3:], part[:3]
		}
		table, suffix := tableWord(word)
		if table < 0 {
			rest = append(rest, part)
			continue
		}
		if s := sureness(word[:len(word)-len(suffix)]); s >= strength {
			command, strength = byte(cmdFirstTable+table), s
		}
		rest = append(rest, prefix, strings.TrimPrefix(suffix, "0"))
	}
	return command, strings.Join(slices.DeleteFunc(rest, func(s string) bool { return s == "" }), "_"), strength > 0
}

// sureness ranks the words of one name. Colours and bw may also describe the panel.
func sureness(word string) int {
	switch {
	case isDigit(word[len(word)-1]):
		return 4
	case len(word) == 1 || syntax.OneOf(word, "red white black"):
		return 1
	case word == "bw":
		return 2
	}
	return 3
}

func tableWord(word string) (table int, suffix string) {
	for _, bare := range []string{word, strings.TrimRight(word, "0123456789")} {
		for table, list := range tableWords {
			if syntax.OneOf(bare, list) {
				return table, word[len(bare):]
			}
		}
	}
	return -1, ""
}

// spaceCapitals turns lutWW into lut_WW, and leaves 4Gray alone.
func spaceCapitals(name string) string {
	var out strings.Builder
	for i := range len(name) {
		if i > 0 && unicode.IsUpper(rune(name[i])) && name[i] < 0x80 &&
			(unicode.IsLower(rune(name[i-1])) || i+1 < len(name) && unicode.IsUpper(rune(name[i-1])) && unicode.IsLower(rune(name[i+1]))) {
			out.WriteByte('_')
		}
		out.WriteByte(name[i])
	}
	return out.String()
}
