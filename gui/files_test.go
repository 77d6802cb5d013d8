package gui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/storage"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/gui/internal/recovery"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func (u *user) drop(path string) { u.dropped(fyne.Position{}, []fyne.URI{storage.NewFileURI(path)}) }

func TestStartPage(t *testing.T) {
	u := newUser(t)
	for _, panel := range examples.Panels() {
		u.tap(strings.ToUpper(panel.ID))
		assert.Equal(t, example(t, panel.ID), u.doc.Project())
		u.control(fyne.KeyW)
	}
	u.tap("New project…")
	u.choose("GDEY027T91")
	u.press(fyne.KeyReturn)
	assert.Equal(t, "ssd1680a", u.doc.Chip().ID)
	assert.Contains(t, u.sees(), "has not been tried on glass")
}

func TestADumpAsksForItsChipAndIsNeverSavedOver(t *testing.T) {
	u := newUser(t)
	path := u.file("dump.bin", simple(t, "uc8176"))
	dump := read(t, path)
	u.drop(path)
	u.press(fyne.KeyReturn)
	require.Nil(t, u.doc, "no chip is guessed")
	assert.NotContains(t, u.sees(), "JD79686")
	u.tap("UC8176")
	u.tap("Open")
	u.enter("11")

	u.control(fyne.KeyS)
	assert.Contains(t, u.sees(), "dump.bin stays as it is")
	u.retype("dump.bin")
	u.press(fyne.KeyReturn)
	assert.Contains(t, u.sees(), "ends in .toml")
	u.retype("dump")
	u.press(fyne.KeyReturn)
	assert.Equal(t, u.doc.Project(), load(t, filepath.Join(u.dir, "dump.toml")))
	assert.Equal(t, dump, read(t, path))
}

func TestSaveAsTakesAPathAsOpenDoes(t *testing.T) {
	u, home := userEditing(t, simple(t, "uc8176")), t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	u.menu("Save as…")
	u.retype(`"~/fast.toml"`)
	u.press(fyne.KeyReturn)
	assert.FileExists(t, filepath.Join(home, "fast.toml"))
}

func TestAnImageIsReadAgainInAnotherMode(t *testing.T) {
	u := newUser(t)
	path := u.file("dump.bin", simple(t, "ssd1680"))
	u.openFile(path, lutfile.LoadOptions{Chip: simple(t, "ssd1680").Chip})
	assert.Contains(t, u.sees(), "File > Read again, in mode bw")
	u.menu("Read again in another mode or bank…")
	u.choose("bw")
	u.tap("Read")
	assert.Equal(t, chip.BW, u.doc.Range().Mode)
	assert.Equal(t, read(t, path), string(imageOf(t, u.doc.Project())))
}

func TestNotesAndNamesAreSavedAsTheyAreTyped(t *testing.T) {
	u := newUser(t)
	path := u.open(simple(t, "uc8176"))
	u.tap("Settings")
	u.fill(u.views.settings.fields["name"], "Freezer, −20 °C")
	u.fill(u.views.settings.fields["notes"], "  Batch #2")
	u.write("VCOM −1 V")
	u.control(fyne.KeyS)
	saved := load(t, path)
	assert.Equal(t, "Freezer, −20 °C", saved.Name)
	assert.Equal(t, "  Batch #2\nVCOM −1 V", saved.Notes)
}

func TestAFactoryDumpIsExportedByteForByte(t *testing.T) {
	path := corpus.Path(t, "otp/uc8176_3c_repaired.bin")
	u := newUser(t)
	u.drop(path)
	u.tap("UC8176")
	u.tap("Open")
	u.enter("1")
	u.shortcut(&fyne.ShortcutUndo{})
	u.control(fyne.KeyE)
	u.retype(filepath.Join(u.dir, "out.bin"))
	u.press(fyne.KeyReturn)
	assert.Equal(t, read(t, path), read(t, filepath.Join(u.dir, "out.bin")))
}

const twoSets = `// For UC8176, black and white.
const uint8_t lut_vcom_full[44] = {0x00, 30, 30, 0, 0, 1};
const uint8_t lut_ww_full[42] = {0x60, 30, 30, 0, 0, 1};
const uint8_t lut_bw_full[42] = {0x60, 30, 30, 0, 0, 1};
const uint8_t lut_wb_full[42] = {0x90, 30, 30, 0, 0, 1};
const uint8_t lut_bb_full[42] = {0x90, 30, 30, 0, 0, 1};

const uint8_t lut_vcom_fast[44] = {0x00, 7, 7, 0, 0, 1};
const uint8_t lut_ww_fast[42] = {0x60, 7, 7, 0, 0, 1};
const uint8_t lut_bw_fast[42] = {0x60, 7, 7, 0, 0, 1};
const uint8_t lut_wb_fast[42] = {0x90, 7, 7, 0, 0, 1};
const uint8_t lut_bb_fast[42] = {0x90, 7, 7, 0, 0, 1};
`

// answerSource picks the fast set, and answers whatever else is asked about it.
func (u *user) answerSource() {
	require.Contains(u.tb, u.sees(), "Which waveform?")
	for question, option := 0, []string{"lut_fast", "UC8176", "bw: "}; len(u.dialogs.Open) > 0; question++ {
		if strings.Contains(u.sees(), "Which mode?") {
			question = 2
		}
		u.tap(option[question])
		u.tap("Open")
	}
	assert.Equal(u.tb, 7, u.states()[0].Phases[0].Frames)
}

func TestPastedSourceWithSeveralSets(t *testing.T) {
	u := newUser(t)
	u.tap("Paste driver source…")
	u.app.Clipboard().SetContent(twoSets)
	u.shortcut(&fyne.ShortcutPaste{})
	u.tap("Open")
	u.answerSource()
}

func TestEveryFormatIsExportedAndOpened(t *testing.T) {
	u, p := newUser(t), simple(t, "uc8176")
	u.open(p)
	for _, format := range lutfile.Formats()[1:] {
		extension := format.Extensions[0]
		u.control(fyne.KeyE)
		u.retype("project" + extension)
		assert.Contains(t, u.sees(), "("+extension+")", "the format follows the name")
		u.press(fyne.KeyReturn)
		if format.OneRange {
			assert.Contains(t, u.sees(), "holds one range")
			u.tap("Only range 1")
			u.tap("Export")
		}
		u.press(fyne.KeyEscape) // the notes on what the format leaves out
		file, err := lutfile.Load(filepath.Join(u.dir, "project"+extension), lutfile.LoadOptions{Chip: p.Chip})
		require.NoError(t, err)
		assert.Equal(t, p.Ranges[warm].Tables, file.Project.Ranges[len(file.Project.Ranges)-1].Tables, format.Name)
	}
	u.shortcut(withControlShift(fyne.KeyC))
	copied, err := lutfile.Decode("copied.h", []byte(u.app.Clipboard().Content()), lutfile.LoadOptions{})
	require.NoError(t, err)
	assert.Equal(t, p.Ranges[warm].Tables, copied.Project.Ranges[0].Tables)
}

func TestABadFileLeavesWhatIsOpen(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	path := filepath.Join(u.dir, "bad.toml")
	require.NoError(t, os.WriteFile(path, []byte("chip = \"uc9999\"\n"), 0o644))
	u.drop(path)
	assert.Contains(t, u.sees(), "Cannot open bad.toml")
	assert.Equal(t, "project.toml", u.source.name)
}

func TestWorkIsNotDiscardedUnasked(t *testing.T) {
	u := newUser(t)
	path := u.open(simple(t, "uc8176"))
	other := u.file("other.toml", simple(t, "jd79686"))
	u.enter("11")
	for _, leave := range []func(){u.quit, func() { u.control(fyne.KeyW) }, func() { u.drop(other) }, func() { u.menu(examples.Panels()[0].Name) }} {
		leave()
		assert.Contains(t, u.sees(), "Save your changes?")
		u.press(fyne.KeyEscape)
		assert.True(t, u.doc.Modified())
	}
	u.drop(other)
	u.tap("Save")
	assert.Equal(t, "jd79686", u.doc.Chip().ID)
	assert.Equal(t, 11, load(t, path).Ranges[warm].Tables[white].States[0].Phases[0].Frames)
}

func TestAFailedSaveLeavesTheFileAndTheWork(t *testing.T) {
	u := newUser(t)
	path := u.open(simple(t, "uc8176"))
	u.enter("11")
	before, away := read(t, path), u.dir+"-away"
	u.keeper.Wait()
	require.NoError(t, os.Rename(u.dir, away)) // as when a drive is pulled
	u.control(fyne.KeyW)
	u.tap("Save")
	require.NoError(t, os.Rename(away, u.dir))
	assert.Contains(t, u.sees(), "Not saved")
	require.NotNil(t, u.doc, "it is not closed")
	assert.True(t, u.doc.Modified())
	assert.Equal(t, before, read(t, path))
}

func TestSavingAsksBeforeItLosesWhatOthersWrote(t *testing.T) {
	u := newUser(t)
	path := u.open(simple(t, "uc8176"))
	commented := read(t, path) + "# Tuned on the second batch.\n"
	require.NoError(t, os.WriteFile(path, []byte(commented), 0o644))
	u.control(fyne.KeyS)
	assert.Contains(t, u.sees(), "Another program has changed")
	u.press(fyne.KeyReturn, fyne.KeyEscape)

	u.drop(path)
	u.control(fyne.KeyS)
	assert.Contains(t, u.sees(), "The file has comments")
	assert.Equal(t, commented, read(t, path))
	u.tap("Overwrite")
	assert.NotContains(t, read(t, path), "second batch")
}

func TestAMuteReachesNoFileOrPanelUnnoticed(t *testing.T) {
	u, p := newUser(t), simple(t, "uc8176")
	path := u.open(p)
	u.control(fyne.KeyM)
	assert.Contains(t, u.sees(), "1 state muted")
	assert.False(t, u.doc.Modified())
	for _, label := range []string{"Save", "Save as…", "Export…", "Copy range as C", "Program OTP…"} {
		u.menu(label)
		assert.Contains(t, u.sees(), "Ground them", label)
		u.press(fyne.KeyEscape)
	}
	u.control(fyne.KeyS)
	u.tap("Unmute")
	assert.Equal(t, imageOf(t, p), imageOf(t, load(t, path)))

	u.tapAt(u.views.states, u.views.states.Cell(0, 0).Centre().SubtractXY(u.views.states.Cell(0, 0).W/2+20, 0))
	u.control(fyne.KeyS)
	u.tap("Ground them")
	assert.Equal(t, lut.NewState(2, lut.Phase{Frames: 10}, lut.Phase{Frames: 10}), load(t, path).Ranges[warm].Tables[white].States[0])
	assert.NotContains(t, u.sees(), "muted")
}

func TestRecoveredWorkKeepsItsOldCopyUntilThereIsANewOne(t *testing.T) {
	crashed := newUser(t)
	path := crashed.open(simple(t, "uc8176"))
	crashed.enter("11")
	require.NoError(t, crashed.shutDown())

	u := newUserIn(t, crashed.dir)
	u.keeper = recovery.NewKeeper(filepath.Join(path, "under a file"), func(error) {})
	u.offerRecovery(func() {})
	u.tap("Recover")
	assert.Equal(t, crashed.doc.Project(), u.doc.Project())
	orphan, err := recovery.Find(u.recoveryDir)
	require.NoError(t, err)
	require.NotNil(t, orphan)
	require.NoError(t, orphan.Release())
}

func TestRecoveryAfterACrash(t *testing.T) {
	crashed := newUser(t)
	crashed.open(simple(t, "jd79686"))
	crashed.enter("11")
	crashed.keeper.Wait()

	u, nothing := newUserIn(t, crashed.dir), 0
	u.offerRecovery(func() { nothing++ })
	assert.Equal(t, 1, nothing, "an editor that still runs keeps its work")

	require.NoError(t, crashed.shutDown())
	u.offerRecovery(func() { nothing++ })
	assert.Contains(t, u.sees(), "unsaved changes to project.toml")
	u.tap("Recover")
	assert.Equal(t, crashed.doc.Project(), u.doc.Project())
	assert.True(t, u.doc.Modified())

	u.quit()
	u.tap("Discard")
	require.NoError(t, u.shutDown())
	left, err := os.ReadDir(u.recoveryDir)
	require.NoError(t, err)
	assert.Empty(t, left)
}
