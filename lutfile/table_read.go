package lutfile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

func decodeSheet(name string, s *sheet, o LoadOptions) (*File, error) {
	t := &tableReader{origin: newOrigin(&textfile.Problems{File: name}, columnLabel), options: o, notes: s.notes}
	rows, err := t.readRows(s)
	if err != nil {
		return nil, err
	}
	c := t.chip(rows)
	if c == nil {
		return nil, t.Err()
	}
	t.judgeStrays(s, c)
	p := lut.NewProject(c, o.Panel)
	if o.Base != nil {
		p = o.Base.Clone()
		p.Ranges = nil
	}
	groups := t.groupByRange(rows)
	numbers := slices.Sorted(maps.Keys(groups))
	for _, number := range numbers {
		p.Ranges = append(p.Ranges, t.waveform(p, number, groups[number]))
	}
	if t.Count() > 0 {
		t.silence(lut.InProject(""))
	}
	if last := len(numbers) - 1; last >= 0 && numbers[last] != last {
		t.notef("the ranges are not numbered 0 to %d: they are taken in their order, and numbered so", last)
	}
	t.noteAbsentColumns(c)
	t.complete(p)
	return t.finish(p, t.notes)
}

// chip settles the format and the chip. Without them nothing else can be read.
func (t *tableReader) chip(rows []*row) *chip.Chip {
	at := lut.InProject(keyFormat)
	format, _ := t.agreed(rows, at, func(text string) (string, error) {
		version, err := parseWhole(text)
		return fmt.Sprint(version), err
	})
	version, _ := parseWhole(format) // 0 if the table states none
	if err := textfile.CheckFormat(version, formatVersion); err != nil {
		t.Addf(t.lines[at], "%w", err)
		return nil
	}
	at = lut.InProject(keyChip)
	id, ok := t.agreed(rows, at, func(text string) (string, error) {
		c, err := chip.ByID(text)
		return fmt.Sprint(c), err
	})
	if id == "" && !ok {
		return nil
	}
	stated, _ := chip.ByID(id) // nil if the table names none
	c, err := t.options.chipFor(stated)
	t.fail(at, err)
	return c
}

// groupByRange takes a row with no range number to belong with the row above.
func (t *tableReader) groupByRange(rows []*row) map[int][]*row {
	groups, number := map[int][]*row{}, 0
	for _, r := range rows {
		if text := t.cell(r, keyRange); text != "" {
			n, ok := t.position(r, keyRange, text)
			if !ok {
				continue
			}
			number = n
		}
		groups[number] = append(groups[number], r)
	}
	return groups
}

// position reads the number of a range or a state.
func (t *tableReader) position(r *row, column, text string) (n int, ok bool) {
	n, err := parseWhole(text)
	if err == nil && n < 0 {
		err = fmt.Errorf("%d is below 0, where counting starts", n)
	}
	if err != nil && text != unreadable {
		t.Addf(r.line, "column %s: %w", column, err)
	}
	return n, err == nil
}

// waveform reads the rows of the range that comes next in p.
func (t *tableReader) waveform(p *lut.Project, number int, rows []*row) lut.Range {
	c, at := p.Chip, lut.InRange(len(p.Ranges))
	t.lines[at] = rows[0].line
	var base, previous *lut.Range
	if b := t.options.Base; b != nil && number < len(b.Ranges) {
		base = &b.Ranges[number]
	}
	if len(p.Ranges) > 0 && c.OTP.Selection == chip.FirstBoundary {
		previous = &p.Ranges[len(p.Ranges)-1]
	}
	r := lut.NewRange(c, t.mode(rows, at.InField(keyMode), base, previous))
	if err := c.CheckMode(r.Mode); r.Mode != "" {
		t.fail(at.InField(keyMode), err)
	}
	for _, field := range rangeFields(c) {
		text, ok := t.agreed(rows, at.InField(field.name), func(text string) (string, error) {
			scratch := lut.NewRange(c, "")
			scratch.Gates = r.Gates
			err := field.set(&scratch, text)
			return field.get(&scratch), err
		})
		switch {
		case t.has(field.name):
		case field.name == keyAbove && previous != nil:
			text = previous.UpTo.Number()
		case base != nil:
			text = field.get(base)
		}
		if text != "" {
			t.fail(at.InField(field.name), field.set(&r, text))
		} else if ok && field.required {
			t.fail(at.InField(field.name), errors.New("the value is missing: give it on the range's first row"))
		}
	}
	t.refuseForeignColumns(c, rows, at)
	if r.Tables != nil {
		t.tables(c, &r, at, rows)
	}
	return r
}

func (t *tableReader) mode(rows []*row, at lut.Place, base, previous *lut.Range) chip.Mode {
	text, ok := t.agreed(rows, at, func(text string) (string, error) {
		mode, err := chip.ParseMode(text)
		return string(mode), err
	})
	switch {
	case text != "" || !ok:
		return chip.Mode(strings.ToLower(text))
	case t.options.Mode != "":
		return t.options.Mode
	case base != nil:
		return base.Mode
	case previous != nil:
		t.failed[at] = t.failed[lut.InRange(at.Range-1).InField(keyMode)]
		return previous.Mode
	}
	t.fail(at, fmt.Errorf("%w: write bw or bwr, or give --mode", ErrNeedMode))
	return ""
}

// refuseForeignColumns reports a value for another chip's option. Those of states are left to Validate.
func (t *tableReader) refuseForeignColumns(c *chip.Chip, rows []*row, at lut.Place) {
	own := slices.Concat(columnsOf(c), stateKeys)
	for _, column := range t.columns {
		if !slices.Contains(own, column) || column == string(chip.KeyVSHR) && !c.HasColourRail() {
			t.agreed(rows, at.InField(column), func(text string) (string, error) {
				if text != "0" {
					return "", fmt.Errorf("%s has no such field: remove the value", c)
				}
				return text, nil
			})
		}
	}
}

// numbered is a row with the number of its state.
type numbered struct {
	*row
	number int
}

// tables takes a row with no table to belong with the row above, and one with no state to follow it.
func (t *tableReader) tables(c *chip.Chip, r *lut.Range, at lut.Place, rows []*row) {
	byTable, name := map[chip.TableName][]numbered{}, ""
	unknown := map[string]bool{}
	for _, row := range rows {
		if row.state.Table != "" {
			name = row.state.Table
		}
		if row.state == (stateText{Table: row.state.Table}) {
			continue
		}
		table, err := findTable(r, name)
		if err != nil {
			if name == "" {
				err = errMissing
			}
			if !unknown[name] {
				t.Addf(row.line, "column table: %w", err)
			}
			unknown[name] = true
			continue
		}
		states := byTable[table.Name]
		number, ok := 0, true
		if row.state.State != "" {
			number, ok = t.position(row, "state", row.state.State)
		} else if states != nil {
			number = states[len(states)-1].number + 1
		}
		if ok {
			byTable[table.Name] = append(states, numbered{row, number})
		}
	}
	if t.Count() > 0 { // a row may have been left out
		t.silence(at.InTable("*"))
	}
	for i := range r.Tables {
		t.states(c, &r.Tables[i], at.InTable(r.Tables[i].Name), byTable[r.Tables[i].Name])
	}
}

func (t *tableReader) states(c *chip.Chip, table *lut.Table, inTable lut.Place, rows []numbered) {
	if rows == nil {
		t.notef("%v has no rows, so it is empty", inTable)
		return
	}
	slices.SortStableFunc(rows, func(a, b numbered) int { return a.number - b.number })
	t.lines[inTable] = rows[0].line
	for i, r := range rows {
		if i > 0 && r.number == rows[i-1].number {
			t.Addf(r.line, "column state: table %s has state %d on line %d too: give each row its own number", table.Name, r.number, rows[i-1].line)
			t.silence(inTable)
			continue
		}
		at := inTable.InState(len(table.States))
		t.lines[at] = r.line
		for n, cell := range r.cells {
			if cell == unreadable {
				t.silence(at.InField(t.columns[n]))
			}
		}
		table.States = append(table.States, r.state.parse(c, func(field string, err error) { t.fail(at.InField(field), err) }))
	}
	if last := len(rows) - 1; rows[last].number != last {
		t.notef("%v: the states are not numbered 0 to %d: they are taken in their order, with no gaps", inTable, last)
	}
}

// complete sees to what a table does not hold.
func (t *tableReader) complete(p *lut.Project) {
	if base := t.options.Base; base != nil {
		if len(base.Ranges) != len(p.Ranges) {
			t.notef("the table's ranges (%d) replace all of the base's (%d)", len(p.Ranges), len(base.Ranges))
		}
		return
	}
	for _, r := range p.Ranges {
		for r.Backup != 0 && p.Spares < p.Chip.OTP.MaxSpares && !slices.Contains(p.SpareBlocks(), r.Backup) {
			p.Spares++
		}
	}
	settings := "the chip's reset values"
	if len(p.Settings) > 0 {
		settings = "those of " + p.Panel.ID
	}
	t.notef("a table holds only ranges, so the version is 0 and the default settings are %s; lutctl convert --base takes them from a project", settings)
}
