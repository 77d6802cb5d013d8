package lutfile

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

var (
	projectKeys = []string{
		keyFormat, keyChip, "panel", keyName, "notes", "version", "bank", "spares", "omit_settings", "user_id", "vcom_v",
		"settings", keyRange, "layout", "image",
	}
	stateKeys = []string{"levels", "frames", "repeat", "repeat_ab", "repeat_cd", "state_hz", "xon", "vcom_h"}
)

type projectReader struct {
	*origin
	doc *textfile.Document
}

func decodeProject(name string, data []byte, o LoadOptions) (*File, error) {
	doc, err := textfile.ParseTOML(name, data, formatVersion)
	if err != nil {
		return nil, err
	}
	r := projectReader{newOrigin(&doc.Problems, lut.Place.String), doc}
	root := doc.Root
	if root.Get(keyRange) == nil && root.Get(keyChip) == nil && root.Get("panel") == nil {
		return nil, named(name, errors.New("this is not a project: it has no chip and no [[range]]"))
	}
	r.checkKeys(root, lut.InProject(""), projectKeys)
	p := r.identify(root, o)
	if p == nil {
		return nil, r.Err()
	}
	r.header(root, p)
	r.settings(root.Get("settings"), p)
	if ranges := root.Get(keyRange); ranges != nil && ranges.Kind != textfile.List {
		r.Addf(ranges.Line, "range: start each range with [[range]], in double brackets")
	} else if ranges != nil {
		for _, node := range ranges.Children {
			if doc.Is(node, keyRange, textfile.Table) {
				p.Ranges = append(p.Ranges, r.waveform(node, p.Chip, lut.InRange(len(p.Ranges)), o.Mode))
			}
		}
	}
	if r.Count() > 0 {
		r.silence(lut.InProject("")) // "no range" would follow from the mistake
	}
	if image := root.Get("image"); doc.Is(image, "image", textfile.Table) {
		doc.CheckKeys(image, []string{keyResidue})
		r.value(image, lut.InProject(keyResidue), func(text string) (err error) { p.Residue, err = parseResidue(text); return err })
	}
	return r.finish(p, codePageNotes(doc.Guessed, p))
}

// checkKeys reports unknown keys, and keeps the keys that were meant from being missed too.
func (r projectReader) checkKeys(table *textfile.Node, at lut.Place, known []string) {
	r.doc.CheckKeys(table, known)
	for _, child := range table.Children {
		if slices.Contains(known, child.Key) {
			continue
		}
		if meant, ok := textfile.Near(child.Key, known); ok && table.Get(meant) == nil {
			r.silence(at.InField(meant))
		}
	}
}

// value hands the text of a key to set, and reports whether the key is there.
func (r projectReader) value(table *textfile.Node, at lut.Place, set func(string) error) bool {
	node := table.Get(at.Field)
	if node == nil {
		return false
	}
	r.lines[at] = node.Line
	text, err := singleValue(node)
	if at.Field == keyResidue && node.Kind == textfile.List {
		var texts []string
		texts, err = listValues(node)
		text = strings.Join(texts, " ")
	}
	if err == nil {
		err = set(text)
	}
	r.fail(at, err)
	return true
}

func singleValue(node *textfile.Node) (string, error) {
	if node.Kind == textfile.Table || node.Kind == textfile.List {
		return "", fmt.Errorf("this is %s: write a single value", node.Kind)
	}
	return node.Text, nil
}

func listValues(node *textfile.Node) ([]string, error) {
	if node.Kind != textfile.List {
		return nil, fmt.Errorf("this is %s: write a list in brackets", node.Kind)
	}
	texts := make([]string, len(node.Children))
	for i, item := range node.Children {
		var err error
		if texts[i], err = singleValue(item); err != nil {
			return nil, err
		}
	}
	return texts, nil
}

// into makes a setter for value.
func into[V any](target *V, parse func(string) (V, error)) func(string) error {
	return func(text string) error { return parseInto(target, text, parse) }
}

// identify settles chip, panel and layout. Without them nothing else can be read.
func (r projectReader) identify(root *textfile.Node, o LoadOptions) *lut.Project {
	var c *chip.Chip
	var panel *chip.Panel
	atChip, atPanel := lut.InProject(keyChip), lut.InProject("panel")
	r.value(root, atChip, into(&c, chip.ByID))
	r.value(root, atPanel, into(&panel, chip.PanelByID))
	if c == nil && (r.failed[atChip] || r.failed[atPanel]) {
		return nil
	}
	if c == nil && panel != nil && (o.Chip == nil || !panel.Takes(o.Chip)) {
		c = panel.Chip
	}
	c, err := o.chipFor(c)
	if err != nil {
		r.fail(atChip, err)
		return nil
	}
	if layout := root.Get("layout"); layout != nil {
		if c = readLayout(r.doc, layout, c); c == nil {
			return nil
		}
	}
	if panel == nil && root.Get("settings") == nil {
		panel = o.Panel
	}
	return lut.NewProject(c, panel)
}

func (r projectReader) header(root *textfile.Node, p *lut.Project) {
	field := func(key string, set func(string) error) { r.value(root, lut.InProject(key), set) }
	field(keyName, func(text string) error { p.Name = text; return nil })
	field("notes", func(text string) error { p.Notes = text; return nil })
	field("version", into(&p.Version, parseVersion))
	field("bank", into(&p.Bank, parseWhole))
	field("spares", into(&p.Spares, parseWhole))
	field("omit_settings", into(&p.OmitSettings, parseFlag))
	field("user_id", into(&p.UserID, parseUserID))
	field("vcom_v", p.ParseStoredVCOM)
}

func parseVersion(text string) (uint32, error) {
	n, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		return 0, fmt.Errorf("%q is no version: write a whole number of up to four bytes, such as 1 or 0x0102", text)
	}
	return uint32(n), nil
}

func parseUserID(text string) (id [10]byte, err error) {
	data, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil || len(data) != len(id) {
		return id, fmt.Errorf("%q is no user ID: write %d bytes in hexadecimal", text, len(id))
	}
	return [10]byte(data), nil
}

func (r projectReader) settings(table *textfile.Node, p *lut.Project) {
	if !r.doc.Is(table, "settings", textfile.Table) {
		return
	}
	var known []string
	for _, setting := range p.Chip.OTP.Layout.Settings {
		known = append(known, setting.Name)
		r.value(table, lut.InProject(setting.Name), func(text string) error {
			value, err := parseWhole(text)
			p.Settings.Set(setting.Field, value)
			return err
		})
	}
	r.doc.CheckKeys(table, known)
}

// waveform reads one range. Its mode may come from the options.
func (r projectReader) waveform(table *textfile.Node, c *chip.Chip, at lut.Place, mode chip.Mode) lut.Range {
	r.lines[at] = table.Line
	fields, known := rangeFields(c), []string{keyMode, "tables"}
	for _, field := range fields {
		known = append(known, field.name)
	}
	r.checkKeys(table, at, known)
	atMode := at.InField(keyMode)
	if !r.value(table, atMode, into(&mode, chip.ParseMode)) && mode == "" {
		r.fail(atMode, fmt.Errorf(`%w: add mode = "bw" or mode = "bwr"`, ErrNeedMode))
	}
	if err := c.CheckMode(mode); mode != "" {
		r.fail(atMode, err)
	}
	waveform := lut.NewRange(c, mode)
	for _, field := range fields {
		if !r.value(table, at.InField(field.name), func(text string) error { return field.set(&waveform, text) }) && field.required {
			r.fail(at.InField(field.name), errMissing)
		}
	}
	switch tables := table.Get("tables"); {
	case tables == nil:
		r.fail(at.InField("tables"), errors.New("they are missing: add [range.tables]"))
	case r.doc.Is(tables, "tables", textfile.Table) && !r.failed[atMode]:
		for _, node := range tables.Children {
			r.table(node, c, at, &waveform)
		}
	}
	return waveform
}

func (r projectReader) table(node *textfile.Node, c *chip.Chip, inRange lut.Place, waveform *lut.Range) {
	at := inRange.InTable(chip.TableName(textfile.Brief(node.Key)))
	r.lines[at] = node.Line
	table, err := findTable(waveform, node.Key)
	switch {
	case err != nil:
		r.fail(at, err)
	case string(table.Name) != node.Key:
		r.fail(at, textfile.Unknown("key", node.Key, []string{string(table.Name)}))
	case node.Kind != textfile.List:
		r.fail(at, fmt.Errorf("this is %s: write a list of states", node.Kind))
	default:
		for i, item := range node.Children {
			r.lines[at.InState(i)] = item.Line
			table.States = append(table.States, r.state(item, c, at.InState(i)))
		}
	}
}

func (r projectReader) state(node *textfile.Node, c *chip.Chip, at lut.Place) lut.State {
	before := r.Count()
	text := stateText{Repeat: "1"}
	if node.Kind == textfile.Table {
		r.checkKeys(node, at, stateKeys)
		r.phases(node, at, &text)
	} else {
		r.fail(at, fmt.Errorf(`this is %s: write { levels = ["vsh", "vsl"], frames = [10, 10], repeat = 1 }`, node.Kind))
	}
	if r.Count() > before { // what is left would differ from the other tables' timing
		for i := range text.frames() {
			r.silence(at.InField(lut.PhaseField("level", i)))
			r.silence(at.InField(lut.PhaseField("frames", i)))
		}
		for _, key := range stateKeys {
			r.silence(at.InField(key))
		}
	}
	for i, target := range []*string{&text.Repeat, &text.RepeatAB, &text.RepeatCD, &text.Rate, &text.XON, &text.VCOMHigh} {
		r.value(node, at.InField(stateKeys[2+i]), func(value string) error { *target = value; return nil })
	}
	return text.parse(c, func(field string, err error) { r.fail(at.InField(field), err) })
}

func (r projectReader) phases(node *textfile.Node, at lut.Place, text *stateText) {
	list := func(key string, targets [4]*string) (count int, ok bool) {
		values, err := []string(nil), errMissing
		if child := node.Get(key); child != nil {
			values, err = listValues(child)
		}
		if len(values) > len(targets) {
			values, err = nil, fmt.Errorf("%d do not fit: a state has four phases", len(values))
		}
		r.fail(at.InField(key), err)
		for i, value := range values {
			*targets[i] = value
		}
		return len(values), err == nil
	}
	levels, levelsOK := list("levels", text.levels())
	frames, framesOK := list("frames", text.frames())
	if levelsOK && framesOK && levels != frames {
		r.fail(at, fmt.Errorf("%d levels but %d frame counts: give each phase both", levels, frames))
	}
}
