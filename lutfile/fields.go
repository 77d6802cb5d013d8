package lutfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// Names that are both keys of a project file and columns of a table.
const (
	keyFormat  = "format"
	keyChip    = "chip"
	keyRange   = "range"
	keyName    = "name"
	keyAbove   = "above_c"
	keyUpTo    = "up_to_c"
	keyMode    = "mode"
	keyRate    = "frame_hz"
	keyInks    = "inks"
	keyGates   = "gates"
	keyBackup  = "backup"
	keyResidue = "residue"
)

// formatVersion is that of projects, tables, register sets and layouts.
const formatVersion = 1

// rangeField is one value of a range as text. Projects and tables share these, so
// that they cannot drift apart. An empty text is a value that is left out.
type rangeField struct {
	name     string
	doc      string
	required bool
	get      func(*lut.Range) string
	set      func(*lut.Range, string) error
}

// rangeFields lists what a range holds on c, but for its mode and its tables.
func rangeFields(c *chip.Chip) []rangeField {
	fields := []rangeField{
		{
			name: keyName,
			get:  func(r *lut.Range) string { return r.Name },
			set:  func(r *lut.Range, text string) error { r.Name = text; return nil },
		},
		boundField(keyAbove, func(r *lut.Range) *chip.Temperature { return &r.Above }),
		boundField(keyUpTo, func(r *lut.Range) *chip.Temperature { return &r.UpTo }),
	}
	if c.LineTimed() { // before the rate, which depends on it
		fields = append(fields, rangeField{
			name: keyGates, doc: "of the panel: the frame rate follows from it",
			get: func(r *lut.Range) string { return strings.TrimPrefix(strconv.Itoa(r.Gates), "0") },
			set: func(r *lut.Range, text string) error { return parseInto(&r.Gates, text, parseGates) },
		})
	}
	for _, value := range new(lut.Range).Values(c) {
		fields = append(fields, valueField(c, value.Key))
	}
	fields = append(fields, rangeField{
		name: keyInks, doc: "what the tables are for: bw, bwr or gray4. It changes no byte",
		get: func(r *lut.Range) string { return string(r.Inks) },
		set: func(r *lut.Range, text string) error { return parseInto(&r.Inks, text, lut.ParseInks) },
	})
	if c.OTP.MaxSpares > 0 {
		fields = append(fields, rangeField{
			name: keyBackup, doc: "the spare block that serves this range, 1 or 2; 0 is its own block",
			get: func(r *lut.Range) string { return strconv.Itoa(r.Backup) },
			set: func(r *lut.Range, text string) (err error) { r.Backup, err = parseWhole(text); return err },
		})
	}
	return append(fields, rangeField{
		name: keyResidue,
		get:  func(r *lut.Range) string { return strings.Join(patchTexts(r.Residue), " ") },
		set:  func(r *lut.Range, text string) (err error) { r.Residue, err = parseResidue(text); return err },
	})
}

func boundField(name string, bound func(*lut.Range) *chip.Temperature) rangeField {
	return rangeField{
		name: name,
		get:  func(r *lut.Range) string { return bound(r).Number() },
		set: func(r *lut.Range, text string) (err error) {
			if !strings.EqualFold(text, "open") {
				*bound(r), err = chip.ParseTemperature(text)
			}
			return err
		},
	}
}

func valueField(c *chip.Chip, key chip.Key) rangeField {
	option, isOption := c.Option(string(key))
	return rangeField{
		name: string(key), doc: option.Doc, required: !isOption,
		get: func(r *lut.Range) string { return r.Value(c, key).Text() },
		set: func(r *lut.Range, text string) error {
			if whole, err := parseWhole(text); isOption && err == nil { // it takes 1.0 for 1
				text = strconv.Itoa(whole)
			}
			return r.Value(c, key).Parse(textfile.Brief(text))
		},
	}
}

func patchTexts(residue lut.Residue) []string {
	texts := make([]string, len(residue))
	for i, patch := range residue {
		texts[i] = patch.String()
	}
	return texts
}

// maxResidue is more bytes than the largest OTP has.
const maxResidue = 8192

func parseResidue(text string) (residue lut.Residue, err error) {
	size := 0
	for word := range strings.FieldsSeq(text) {
		patch, err := lut.ParsePatch(word)
		if err != nil {
			return nil, err
		}
		if size += len(patch.Kept); size > maxResidue {
			return nil, errors.New("the residue is larger than any OTP: restore it from the original file, or delete it")
		}
		residue = append(residue, patch)
	}
	return residue, nil
}

// parseWhole reads a whole number in decimal, where 010 and 10.0 are ten, or after 0x in hexadecimal.
func parseWhole(text string) (int, error) {
	digits, base := text, 10
	if rest, ok := strings.CutPrefix(strings.ToLower(text), "0x"); ok {
		digits, base = rest, 16
	} else if whole, fraction, _ := strings.Cut(text, "."); strings.Trim(fraction, "0") == "" {
		digits = whole
	}
	n, err := strconv.ParseInt(digits, base, 32)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is far too large", textfile.Brief(text))
	case err != nil:
		return 0, fmt.Errorf("%q is not a whole number", textfile.Brief(text))
	}
	return int(n), nil
}

func parseGates(text string) (int, error) {
	const most = 512
	gates, err := parseWhole(text)
	if err == nil && (gates < 0 || gates > most) {
		err = fmt.Errorf("%d is no gate count: give the panel's height in pixels, up to %d", gates, most)
	}
	return gates, err
}

var errMissing = errors.New("the value is missing: add it")

// stateText is one state as text. The tags are the columns of a table.
type stateText struct {
	Table    string `csv:"table"`
	State    string `csv:"state"`
	LevelA   string `csv:"level_a"`
	FramesA  string `csv:"frames_a"`
	LevelB   string `csv:"level_b"`
	FramesB  string `csv:"frames_b"`
	LevelC   string `csv:"level_c"`
	FramesC  string `csv:"frames_c"`
	LevelD   string `csv:"level_d"`
	FramesD  string `csv:"frames_d"`
	Repeat   string `csv:"repeat"`
	XON      string `csv:"xon"`
	VCOMHigh string `csv:"vcom_h"`
	RepeatAB string `csv:"repeat_ab"`
	RepeatCD string `csv:"repeat_cd"`
	Rate     string `csv:"state_hz"`
}

func (t *stateText) levels() [4]*string {
	return [4]*string{&t.LevelA, &t.LevelB, &t.LevelC, &t.LevelD}
}

func (t *stateText) frames() [4]*string {
	return [4]*string{&t.FramesA, &t.FramesB, &t.FramesC, &t.FramesD}
}

// parse reads the state, and reports each field that is wrong.
func (t *stateText) parse(c *chip.Chip, fail func(field string, err error)) lut.State {
	s := lut.NewState(1)
	for i := range s.Phases {
		level, frames := *t.levels()[i], *t.frames()[i]
		if level == "" && frames == "" {
			continue
		}
		phase := &s.Phases[i]
		fail(lut.PhaseField("frames", i), parseInto(&phase.Frames, frames, parseWhole))
		if level != "" || phase.Frames != 0 {
			fail(lut.PhaseField("level", i), parseInto(&phase.Level, level, lut.ParseLevel))
		}
	}
	fail("repeat", parseInto(&s.Repeat, t.Repeat, parseWhole))
	optional := func(field string, err error) {
		if !errors.Is(err, errMissing) {
			fail(field, err)
		}
	}
	optional("repeat_ab", parseInto(&s.RepeatAB, t.RepeatAB, parseWhole))
	optional("repeat_cd", parseInto(&s.RepeatCD, t.RepeatCD, parseWhole))
	optional("state_hz", parseInto(&s.Rate, t.Rate, c.Rates.Parse))
	optional("xon", parseInto(&s.XON, t.XON, parseXON))
	optional("vcom_h", parseInto(&s.VCOMHigh, t.VCOMHigh, parseFlag))
	return s
}

func parseInto[V any](target *V, text string, parse func(string) (V, error)) error {
	if text == "" {
		return errMissing
	}
	value, err := parse(textfile.Brief(text))
	if err == nil {
		*target = value
	}
	return err
}

func parseFlag(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	if n, err := parseWhole(text); err == nil && (n == 0 || n == 1) {
		return n == 1, nil
	}
	return false, fmt.Errorf("%q is neither on nor off: write 1 or 0", text)
}

func parseXON(text string) (lut.Pairs, error) {
	switch on, err := parseFlag(text); {
	case err != nil:
		return lut.ParsePairs(text)
	case on:
		return lut.BothPairs, nil
	}
	return lut.NoPairs, nil
}

// findTable finds a table of r by a name in any case.
func findTable(r *lut.Range, name string) (*lut.Table, error) {
	if table := r.Table(chip.TableName(strings.ToLower(name))); table != nil {
		return table, nil
	}
	names := make([]string, len(r.Tables))
	for i, table := range r.Tables {
		names[i] = string(table.Name)
	}
	return nil, fmt.Errorf("mode %s has no table %q: use one of %s", r.Mode, textfile.Brief(name), strings.Join(names, ", "))
}
