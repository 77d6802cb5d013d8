package lutfile_test

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// table is a CSV file to edit. Row i is line i+1.
type table [][]string

func tableOf(t *testing.T, p *lut.Project) table {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(string(encoded(t, "p.csv", p)))).ReadAll()
	require.NoError(t, err)
	return rows
}

func (tb table) text(separator rune) string {
	var out strings.Builder
	writer := csv.NewWriter(&out)
	writer.Comma = separator
	_ = writer.WriteAll(tb)
	return out.String()
}

func (tb table) String() string { return tb.text(',') }

// each returns a copy with every cell changed. Line 1 is the header.
func (tb table) each(change func(line int, column, cell string) string) (changed table) {
	for i, row := range tb {
		changed = append(changed, slices.Clone(row))
		for n, cell := range row {
			changed[i][n] = change(i+1, tb[0][n], cell)
		}
	}
	return changed
}

// cells changes the filled cells of the columns whose names hold part.
func (tb table) cells(part string, change func(string) string) table {
	return tb.each(func(line int, column, cell string) string {
		if line > 1 && cell != "" && strings.Contains(column+"$", part) {
			return change(cell)
		}
		return cell
	})
}

func (tb table) set(line int, column, text string) table {
	return tb.each(func(l int, c, cell string) string {
		if l == line && c == column {
			return text
		}
		return cell
	})
}

func (tb table) without(columns ...string) (rest table) {
	for _, row := range tb {
		var kept []string
		for n, cell := range row {
			if !slices.Contains(columns, tb[0][n]) {
				kept = append(kept, cell)
			}
		}
		rest = append(rest, kept)
	}
	return rest
}

func suffix(text string) func(string) string { return func(cell string) string { return cell + text } }

func swap(old, replacement string) func(string) string {
	return func(cell string) string { return strings.ReplaceAll(cell, old, replacement) }
}

func TestTableColumns(t *testing.T) {
	const common = "chip,mode,range,above_c,up_to_c,frame_hz,vgh_v,vsh_v,vsl_v,vshr_v,vcom_v,table,state," +
		"level_a,frames_a,level_b,frames_b,level_c,frames_c,level_d,frames_d,repeat,xon,"
	lines := strings.Split(tableOf(t, small(t)).String(), "\n")
	assert.Equal(t, common+"vcom_h,name,vcom_hv,format,residue", lines[0])
	assert.Equal(t, "uc8176,bw,0,,10,50,16,11,-11,3,-1.05,vcom,0,gnd,20,gnd,20,gnd,0,gnd,0,2,1,0,,0,1,", lines[1])
	assert.Equal(t, common+"repeat_ab,repeat_cd,state_hz,name,end_option,format,residue", strings.Join(tableOf(t, starter(t, "gdey027t91", "ssd1680"))[0], ","))
}

func TestTablesAsSpreadsheetsSaveThem(t *testing.T) {
	clean := tableOf(t, small(t))
	text := clean.String()
	commas := clean.cells("_v$", swap(".", ","))
	headings := func(change func(string) string) string {
		return edit(t, text, strings.Join(clean[0], ","), change(strings.Join(clean[0], ",")))
	}
	reversedColumns := clean.each(func(line int, column, _ string) string {
		return clean[line-1][len(clean[0])-1-slices.Index(clean[0], column)]
	})
	reversedRows := slices.Clone(clean)
	slices.Reverse(reversedRows[1:])
	firstRowsOnly := clean.each(func(line int, column, cell string) string {
		ofRange := slices.Index(clean[0], column) < slices.Index(clean[0], "table")
		if line > 2 && line != 8 && ofRange || line > 2 && (column == "chip" || column == "mode") || line == 5 && column == "table" {
			return ""
		}
		return cell
	})
	units := clean.cells("_v$", suffix(" V")).cells("_hz", suffix("Hz")).cells("to_c", suffix(" °C")).cells("frames_", suffix(" frames")).cells("repeat", suffix("×"))
	for name, saved := range map[string]string{
		"mark and quoted header": "\uFEFF" + headings(func(h string) string { return `"` + strings.ReplaceAll(h, ",", `","`) + `"` }),
		"UTF-16 with tabs":       utf16(t, strings.ReplaceAll(clean.text('\t'), "\n", "\r\n")),
		"code page":              clean.cells("to_c", suffix(" \xB0C")).cells("_v$", swap("-", "\x96")).String(),
		"semicolons":             commas.text(';'),
		"sep line":               "sep=;\n" + commas.text(';'),
		"quoted decimal commas":  commas.String(),
		"upper case":             strings.ToUpper(text),
		"spaced header":          headings(strings.NewReplacer("_v,", " (V) , ", "_c,", " c,", "_", " ").Replace),
		"padded cells":           strings.ReplaceAll(text, ",", " ,\u00A0"),
		"column order":           reversedColumns.String(),
		"row order":              reversedRows.String(),
		"title":                  "The 4.2\" panel, mode bw; range 0\n,,,\n\n" + text,
		"empty rows":             strings.ReplaceAll(text, "\n", "\n,,,,\n\n") + "# the end\n",
		"trailing separators":    strings.ReplaceAll(text, "\n", ",,\n"),
		"remarks":                edit(t, strings.ReplaceAll(text, "\n", ",see me\n"), "see me", "Notes"),
		"10.0":                   clean.cells("frames_", suffix(".0")).cells("state", suffix(".00")).cells("xon", suffix(".0")).String(),
		"10,0":                   commas.cells("frames_", suffix(",0")).text(';'),
		"010":                    clean.cells("frames_", func(cell string) string { return "0" + cell }).String(),
		"binary noise":           clean.cells("_v$", swap("10.2", "10.199999999999999")).cells("_hz", swap("100", "1.00E+02")).String(),
		"units":                  units.String(),
		"millivolts":             clean.cells("vcom_v", swap("-1.05", "-1050 mV")).String(),
		"Unicode minus":          clean.cells("_v$", swap("-", "−")).String(),
		"true and false":         clean.cells("xon", strings.NewReplacer("1", "TRUE", "0", "FALSE").Replace).String(),
		"vendor's levels":        clean.cells("level_", strings.NewReplacer("vsh", "VDH", "vsl", "VDL").Replace).String(),
		"first rows only":        firstRowsOnly.String(),
		"unused phases empty":    strings.ReplaceAll(text, "gnd,0,", ",,"),
		"fewest columns":         clean.without("state", "above_c", "vcom_h", "name", "vcom_hv", "format", "residue").String(),
	} {
		for _, file := range []string{"p.csv", "p.txt"} {
			got, err := lutfile.Decode(file, []byte(saved), options{})
			require.NoError(t, err, name)
			assert.Equal(t, small(t).Ranges, got.Project.Ranges, name)
		}
	}
}

func TestOneMistakeInATableIsOneMessage(t *testing.T) {
	clean := tableOf(t, small(t))
	tooMany := slices.Clone(clean)
	for _, state := range "234567" {
		tooMany = append(tooMany, clean.set(5, "state", string(state))[4])
	}
	for want, tb := range map[string]table{
		"p.csv:5: column frames_a: 300 frames do not fit":                                     clean.set(5, "frames_a", "300"),
		"p.csv:5: column frames_a: -1 frames do not fit":                                      clean.set(5, "frames_a", "−1"),
		`p.csv:5: column frames_a: "1.9" is not a whole number`:                               clean.set(5, "frames_a", "1.9"),
		`p.csv:5: column frames_a: "1,000" could be thousands`:                                clean.set(5, "frames_a", "1,000"),
		`p.csv:5: column frames_a: "10 ms" is not a whole number`:                             clean.set(5, "frames_a", "10 ms"),
		"p.csv:5: column frames_a: 4294967306 is far too large":                               clean.set(5, "frames_a", "4294967306"),
		"p.csv:5: column frames_a: the value is missing":                                      clean.set(5, "frames_a", ""),
		"p.csv:5: column level_a: the value is missing":                                       clean.set(5, "level_a", ""),
		"p.csv:5: column repeat: the value is missing":                                        clean.set(5, "repeat", ""),
		"p.csv:5: column xon: this flag acts on the whole panel":                              clean.set(5, "xon", "1"),
		`p.csv:5: column table: mode bw has no table "red"`:                                   clean.set(5, "table", "red"),
		"p.csv:5: column state: table bw has state 0 on line 4 too":                           clean.set(5, "state", "0"),
		`p.csv:5: column range: "x" is not a whole number`:                                    clean.set(5, "range", "x"),
		`p.csv:2: column vsh_v: "10" disagrees with "11" on line 3`:                           clean.set(2, "vsh_v", "10"),
		`p.csv:5: column mode: "bwr" disagrees with "bw" on line 2`:                           clean.set(5, "mode", "bwr"),
		`p.csv:9: column chip: "uc8151c" disagrees with "uc8176" on line 2`:                   clean.set(9, "chip", "uc8151c"),
		`p.csv:5: column vsh_v: "NaN" is not a number`:                                        clean.set(5, "vsh_v", "NaN"),
		`p.csv:5: column up_to_c: "50 °F" is not a number`:                                    clean.set(5, "up_to_c", "50 °F"),
		"p.csv:2: column vsh_v: the chip cannot hold 11.1 V: the nearest are 10.8 V and 11 V": clean.cells("vsh_v", swap("11", "11.1")),
		"p.csv:8: column frame_hz: the value is missing":                                      clean.cells("frame_hz", swap("100", "")),
		"p.csv:18: range 0, table bw, state 7: 8 states do not fit":                           tooMany,
		"p.csv:1: column frames_b is missing":                                                 clean.without("frames_b"),
		"p.csv:1: column vsl_v is missing":                                                    clean.without("vsl_v"),
		`p.csv:1: unknown column "repaet": did you mean "repeat"?`:                            clean.set(1, "repeat", "repaet"),
		`p.csv:1: unknown column "xonn": did you mean "xon"?`:                                 clean.set(1, "xon", "xonn"),
		"p.csv:1: column xon is there twice":                                                  clean.set(1, "name", "XON"),
		"p.csv:2: the file has format 2":                                                      clean.cells("format", swap("1", "2")),
		"p.csv: column chip: the chip is not known":                                           clean.without("chip"),
		"p.csv:1: there are no rows":                                                          clean[:1],
		"p.csv: there is no header row":                                                       clean[1:],
	} {
		refused(t, "p.csv", tb.String(), options{}, want)
	}
	refused(t, "p.csv", edit(t, clean.String(), "-1.05,ww", "-1,05,ww"), options{}, "p.csv:3: the row has 29 cells, but the header has 28")
	refused(t, "p.csv", edit(t, clean.String(), ",ww,", `,"ww,`), options{}, "p.csv:3: a quoted cell is not closed")
	refused(t, "p.csv", clean.set(5, "repeat", "1.000").text(';'), options{}, "could be thousands")
	refused(t, "p.csv", clean.String()+strings.Repeat("x\n", 50_001), options{}, "more than 50000 rows")
}

func TestAllMistakesComeAtOnceOnTheirTrueLines(t *testing.T) {
	tb := tableOf(t, small(t)).set(2, "name", "two\nlines").set(3, "frames_b", "300").set(6, "level_a", "up").set(12, "vcom_v", "x")
	_, err := lutfile.Decode("p.csv", []byte("Title\n\n"+edit(t, tb.String(), "\nuc8176,bw,1", "\n\n\nuc8176,bw,1")), options{})
	require.Error(t, err)
	lines := strings.Split(err.Error(), "\n")
	require.Len(t, lines, 3)
	for i, want := range []string{"p.csv:6: column frames_b: ", "p.csv:9: column level_a: ", "p.csv:17: column vcom_v: "} {
		assert.Contains(t, lines[i], want)
	}
}

func TestOneEditedCellIsOneByte(t *testing.T) {
	image := encoded(t, "p.bin", small(t))
	image[0x010], image[0x1F0] = 0x42, 0x43 // a vendor's
	base := decoded(t, "p.bin", image, options{Chip: chipNamed(t, "uc8176")}).Project
	edited := decoded(t, "p.csv", tableOf(t, base).set(5, "frames_c", "26").String(), options{Base: base})
	image[0x15C+6+3] = 26
	assert.Equal(t, image, encoded(t, "p.bin", edited.Project))
	assert.Empty(t, edited.Notes)
	assert.Equal(t, small(t).Ranges, base.Ranges, "the base is left alone")
}

func TestABaseGivesTheColumnsThatATableLacks(t *testing.T) {
	base := small(t)
	base.Ranges[1].Name = "warm"
	tb := tableOf(t, base).without("chip", "mode", "up_to_c", "vsh_v", "name")
	file := decoded(t, "p.csv", tb.String(), options{Base: base})
	assert.Equal(t, base, file.Project)
	assert.Contains(t, notesOf(file), "no column up_to_c, vsh_v")
	refused(t, "p.csv", tableOf(t, base).String(), options{Base: starter(t, "okra0583", "jd79686")}, "the base project is for jd79686")
}

func TestATableSaysWhatItMadeOfMissingRows(t *testing.T) {
	clean := tableOf(t, small(t))
	for want, tb := range map[string]table{
		"range 0, table ww has no rows":                slices.Delete(slices.Clone(clean), 2, 3),
		"table bw: the states are not numbered 0 to 0": slices.Delete(slices.Clone(clean), 3, 4),
		"ranges (1) replace all of the base's (2)":     clean[:7],
		"the ranges are not numbered 0 to 1":           clean.cells("range", swap("1", "5")),
		"there is no column xon":                       clean.without("xon"),
	} {
		assert.Contains(t, notesOf(decoded(t, "p.csv", tb.String(), options{Base: small(t)})), want)
	}
	assert.Contains(t, notesOf(decoded(t, "p.csv", clean.String(), options{})), "default settings are the chip's reset values")
}

func TestNamesStayText(t *testing.T) {
	p := small(t)
	for _, name := range []string{"=SUM(A1)", "+1", "-10 °C", "@x", "'quoted", " padded ", "010", "1e5", "a,b;\"c\"\nd", "冷", "#1", "_x0041_"} {
		p.Ranges[0].Name = name
		for _, file := range []string{"p.csv", "p.tsv", "p.xlsx"} {
			assert.Equal(t, name, through(t, file, p, options{}).Ranges[0].Name, file)
		}
		assert.NotRegexp(t, `,"?[=+@]|,"?-10 `, string(encoded(t, "p.csv", p)))
	}
}

// BenchmarkConvert takes the largest project that any chip holds through each format and back.
func BenchmarkConvert(b *testing.B) {
	p := starter(b, "gdey027t91", "ssd1680")
	for i := range p.Ranges[0].Tables {
		table := &p.Ranges[0].Tables[i]
		table.States = slices.Repeat(table.States[:1], 12)
	}
	p.Ranges = slices.Repeat(p.Ranges, p.MaxRanges())
	for _, name := range []string{"p.toml", "p.csv", "p.xlsx", "p.bin", "p.hex"} {
		b.Run(name[2:], func(b *testing.B) {
			for b.Loop() {
				require.Len(b, through(b, name, p, options{}).Ranges, 36)
			}
		})
	}
}

func TestAHeadingIsASlipOnlyForAColumnOfTheChip(t *testing.T) {
	for _, heading := range []string{"extra", "state_ms", "red", "end", "repeats"} {
		file := decoded(t, "p.csv", tableOf(t, small(t)).set(1, "name", heading).set(2, heading, "5").String(), options{})
		assert.Equal(t, small(t).Ranges, file.Project.Ranges, heading)
		assert.Contains(t, notesOf(file), "is ignored", heading)
	}
	solomon := tableOf(t, starter(t, "gdey027t91", "ssd1680"))
	refused(t, "p.csv", solomon.set(1, "state_hz", "state_ms").String(), options{}, `did you mean "state_hz"?`)
}

func TestARowThatLostACellIsRefused(t *testing.T) {
	tb := tableOf(t, small(t)).without("vcom_h", "name", "vcom_hv", "format", "residue")
	damaged := slices.Clone(tb)
	damaged[4] = slices.Delete(slices.Clone(tb[4]), 20, 21) // frames_d, so that the repeat would take its place
	refused(t, "p.csv", damaged.String(), options{}, "p.csv:5: the row has 22 cells, but most have 23")

	ragged := strings.ReplaceAll(tb.String(), ",0\n", "\n") // xon only where it is on
	assert.Equal(t, small(t).Ranges, decoded(t, "p.csv", ragged, options{}).Project.Ranges)
}
