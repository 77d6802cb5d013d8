package lutfile

import (
	"slices"
	"strconv"

	"github.com/gocarina/gocsv"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// tableOf flattens a project: a row for each state, with its range's values on every
// row, so that sorting or deleting rows loses none of them.
func tableOf(p *lut.Project) (table grid, notes []string, err error) {
	header, fields := columnsOf(p.Chip), rangeFields(p.Chip)
	if !slices.ContainsFunc(p.Ranges, func(r lut.Range) bool { return r.Inks != "" }) {
		header = slices.DeleteFunc(header, func(name string) bool { return name == keyInks })
	}
	table = grid{header}
	for i := range p.Ranges {
		r := &p.Ranges[i]
		cells := map[string]string{keyChip: p.Chip.ID, keyMode: string(r.Mode), keyRange: strconv.Itoa(i), keyFormat: strconv.Itoa(formatVersion)}
		for _, field := range fields {
			cells[field.name] = field.get(r)
		}
		cells[keyName] = protect(r.Name)
		var states grid
		if err := gocsv.MarshalCSV(stateTexts(r), &states); err != nil {
			return nil, nil, err
		}
		for _, state := range states[1:] {
			for n, column := range states[0] {
				cells[column] = state[n]
			}
			row := make([]string, len(header))
			for n, column := range header {
				row[n] = cells[column]
			}
			table = append(table, row)
		}
	}
	return table, lostOfProject(p).notes("a table", ": --base puts an edited table back into its project"), nil
}

// stateTexts gives a range with no states one empty row, to stand on.
func stateTexts(r *lut.Range) (texts []stateText) {
	for _, table := range r.Tables {
		for i, s := range table.States {
			texts = append(texts, textOfState(table.Name, i, s))
		}
	}
	if texts == nil {
		return []stateText{{}}
	}
	return texts
}

func textOfState(table chip.TableName, index int, s lut.State) stateText {
	t := stateText{
		Table: string(table), State: strconv.Itoa(index), XON: s.XON.String(), VCOMHigh: "0",
		Repeat: strconv.Itoa(s.Repeat), RepeatAB: strconv.Itoa(s.RepeatAB), RepeatCD: strconv.Itoa(s.RepeatCD),
	}
	for i, phase := range s.Phases {
		*t.levels()[i], *t.frames()[i] = phase.Level.String(), strconv.Itoa(phase.Frames)
	}
	if s.VCOMHigh {
		t.VCOMHigh = "1"
	}
	if s.Rate != 0 {
		t.Rate = s.Rate.Number()
	}
	return t
}
