package lutfile_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/lutstudio/lutstudio/lut"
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
	refused(t, "p.xlsx", saved(t, excelize.NewFile()), options{}, "there is no header row")
}

func TestATableUnderTheOtherTablesName(t *testing.T) {
	p := small(t)
	assert.Equal(t, p.Ranges, decoded(t, "p.csv", encoded(t, "p.xlsx", p), options{}).Project.Ranges)
	assert.Equal(t, p.Ranges, decoded(t, "p.xlsx", encoded(t, "p.csv", p), options{}).Project.Ranges)
}
