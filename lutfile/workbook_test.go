package lutfile_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

const sheetName = "Waveform"

func workbookOf(t *testing.T, p *lut.Project) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(encoded(t, "p.xlsx", p)))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, book.Close()) })
	return book
}

func saved(t *testing.T, book *excelize.File) []byte {
	t.Helper()
	out, err := book.WriteToBuffer()
	require.NoError(t, err)
	return out.Bytes()
}

func TestWorkbookIsMadeForEditing(t *testing.T) {
	p := small(t)
	p.Ranges[0].Name = "=1+1"
	book := workbookOf(t, p)

	panes, err := book.GetPanes(sheetName)
	require.NoError(t, err)
	assert.True(t, panes.Freeze)
	assert.Equal(t, 1, panes.YSplit)

	rules, err := book.GetDataValidations(sheetName)
	require.NoError(t, err)
	lists := map[string]string{}
	for _, rule := range rules {
		lists[rule.Sqref[:2]] = rule.Formula1
	}
	for _, first := range []string{"N2", "P2", "R2", "T2"} {
		assert.Contains(t, lists[first], "gnd,vsh,vsl,vshr,float")
	}

	for cell, want := range map[string]excelize.CellType{"I2": excelize.CellTypeUnset, "Y2": excelize.CellTypeSharedString} {
		kind, err := book.GetCellType(sheetName, cell) // a number has no type
		require.NoError(t, err)
		assert.Equal(t, want, kind, cell)
	}
	name, err := book.GetCellValue(sheetName, "Y2")
	require.NoError(t, err)
	assert.Equal(t, "'=1+1", name)
}

func TestWorkbookAsPeopleLeaveIt(t *testing.T) {
	book := workbookOf(t, small(t))
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 1})
	require.NoError(t, err)
	_, err = book.NewSheet("Notes")
	require.NoError(t, err)
	for _, err := range []error{
		book.SetCellStyle(sheetName, "H2", "K12", rounded),
		book.SetCellDefault(sheetName, "H8", "10.199999999999999"),
		book.SetCellBool(sheetName, "W2", true),
		book.SetCellStr(sheetName, "O2", "020"),
		book.SetCellStr(sheetName, "AF3", "check this"),
		book.MergeCell(sheetName, "O9", "O12"),
		book.InsertRows(sheetName, 1, 2),
		book.SetCellStr(sheetName, "A1", "A title"),
		book.MoveSheet("Notes", sheetName),
	} {
		require.NoError(t, err)
	}
	assert.Equal(t, small(t).Ranges, decoded(t, "p.xlsx", saved(t, book), options{}).Project.Ranges)

	require.NoError(t, book.SetCellInt(sheetName, "O7", 300))
	refused(t, "p.xlsx", saved(t, book), options{}, "p.xlsx:7: column frames_a: 300 frames do not fit")
}

func TestWorkbookRefusals(t *testing.T) {
	book := workbookOf(t, small(t))
	require.NoError(t, book.SetCellFormula(sheetName, "D2", "-5"))
	refused(t, "p.xlsx", saved(t, book), options{}, "the formula in cell D2 has no saved result")
	refused(t, "p.xlsx", saved(t, book)[:900], options{}, "does not open as a workbook")
	refused(t, "p.xlsx", withRows(t, `<row r="20"><c r="W20" t="s"><v>999</v></c></row>`, ""), options{}, "the text of cell W20 is lost")
	refused(t, "p.xlsx", saved(t, excelize.NewFile()), options{}, "there is no header row")
}

func TestATableUnderTheOtherTablesName(t *testing.T) {
	p := small(t)
	assert.Equal(t, p.Ranges, decoded(t, "p.csv", encoded(t, "p.xlsx", p), options{}).Project.Ranges)
	assert.Equal(t, p.Ranges, decoded(t, "p.xlsx", encoded(t, "p.csv", p), options{}).Project.Ranges)
}

// repacked changes the XML of a workbook's first sheet.
func repacked(t *testing.T, data []byte, change func(sheet string) string) []byte {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	var out bytes.Buffer
	writer := zip.NewWriter(&out)
	for _, part := range archive.File {
		content, err := fs.ReadFile(archive, part.Name)
		require.NoError(t, err)
		if part.Name == "xl/worksheets/sheet1.xml" {
			content = []byte(change(string(content)))
		}
		w, err := writer.Create(part.Name)
		require.NoError(t, err)
		_, err = w.Write(content)
		require.NoError(t, err)
	}
	require.NoError(t, writer.Close())
	return out.Bytes()
}

// withRows is the small project's workbook with more rows, given as XML, and then more elements.
func withRows(t *testing.T, rows, after string) []byte {
	t.Helper()
	return repacked(t, encoded(t, "p.xlsx", small(t)), func(sheet string) string {
		return edit(t, sheet, "</sheetData>", rows+"</sheetData>"+after)
	})
}

func TestFormatsAtTheEdgeOfASheetCostLittle(t *testing.T) {
	var rows strings.Builder
	for line := 100; line < 200; line++ {
		fmt.Fprintf(&rows, `<row r="%d"><c r="XFD%[1]d" s="1"/></row>`, line)
	}
	data := withRows(t, rows.String(), "")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	file := decoded(t, "p.xlsx", data, options{})
	runtime.ReadMemStats(&after)
	assert.Equal(t, small(t).Ranges, file.Project.Ranges)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(30<<20))
}

func TestWorkbookRowsThatHoldNoState(t *testing.T) {
	for name, data := range map[string][]byte{
		"formulas that give empty text": withRows(t, `<row r="20"><c r="D20" t="str"><f>IF(1,"",5)</f><v></v></c></row>`, ""),
		"a merged # line": withRows(t, `<row r="20"><c r="A20" t="inlineStr"><is><t># the end</t></is></c></row>`,
			`<mergeCells><mergeCell ref="A20:W20"/></mergeCells>`),
	} {
		file, err := lutfile.Decode("p.xlsx", data, options{})
		require.NoError(t, err, name)
		assert.Equal(t, small(t).Ranges, file.Project.Ranges, name)
	}
}

func TestARowOfFormulasWithNoResultsIsNotTakenAsEmpty(t *testing.T) {
	refused(t, "p.xlsx", withRows(t, `<row r="20"><c r="N20"><f>N12</f><v/></c></row>`, ""), options{}, "the formula in cell N20 has no saved result")
	refused(t, "p.xlsx", withRows(t, `<row r="20"><c r="M20"/><c><f>N12</f></c></row>`, ""), options{}, "the formula in cell N20 has no saved result")
}

func TestWorkbookLimits(t *testing.T) {
	var out bytes.Buffer
	writer := zip.NewWriter(&out)
	for _, name := range []string{"a", "b"} {
		_, err := writer.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: 33 << 20})
		require.NoError(t, err)
	}
	require.NoError(t, writer.Close())
	refused(t, "p.xlsx", out.Bytes(), options{}, "larger than the limit of 64 MiB")
	refused(t, "p.xlsx", withRows(t, `<row r="2000000000"/>`, ""), options{}, "row number exceeds")
	refused(t, "p.xlsx", withRows(t, `<row r="20"><c r="IW20"><v>1</v></c></row>`, ""), options{}, "256 columns")
	for _, name := range []string{"p.xls", "p.xlsx"} {
		refused(t, name, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"+string(make([]byte, 4088)), options{}, "save it as .xlsx")
	}
}

func TestAnOpenDocumentFileIsNamed(t *testing.T) {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	require.NoError(t, archive.AddFS(fstest.MapFS{"mimetype": {Data: []byte("application/vnd.oasis.opendocument.spreadsheet")}}))
	require.NoError(t, archive.Close())
	for _, name := range []string{"p.ods", "p.xlsx"} {
		refused(t, name, file.Bytes(), options{}, "OpenDocument file (.ods), which cannot be read: save it as .xlsx")
	}
}

func TestARowOfEndlessEmptyCellsIsRefused(t *testing.T) {
	data := encoded(t, "p.xlsx", small(t))
	source, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	parts := fstest.MapFS{}
	for _, part := range source.File {
		content, err := fs.ReadFile(source, part.Name)
		require.NoError(t, err)
		parts[part.Name] = &fstest.MapFile{Data: bytes.Replace(content, []byte("</row>"), []byte(strings.Repeat("<c/>", 2_000_000)+"</row>"), 1)}
	}
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	require.NoError(t, archive.AddFS(parts))
	require.NoError(t, archive.Close())
	refused(t, "p.xlsx", file.Bytes(), options{}, "more than 50000 rows or 256 columns")
}
