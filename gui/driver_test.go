package gui

import (
	"fmt"
	"image/png"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lutfile"
)

const driverTables = `static const unsigned char lut_vcom[44] = {0x00, 0x1E, 0x1E, 0x00, 0x00, 0x01};
static const unsigned char lut_ww[42] = {0x60, 0x1E, 0x1E, 0x00, 0x00, 0x01}; // stays white
static const unsigned char lut_bw[42] = {0x60, 0x1E, 0x1E, 0x00, 0x00, 0x01};
static const unsigned char lut_wb[42] = {0x90, 0x1E, 0x1E, 0x00, 0x00, 0x01};
static const unsigned char lut_bb[42] = {0x90, 0x1E, 0x1E, 0x00, 0x00, 0x01};
`

const driverCode = `// Controller: UC8176
#include "tables.h"
void init(void) {
  command(0x00); data(0x3F);
  command(0x30); data(0x3C);
  command(0x82); data(0x12);
  command(0x20); data(lut_vcom, 44);
  command(0x21); data(lut_ww, 42);
  command(0x22); data(lut_bw, 42);
  command(0x23); data(lut_wb, 42);
  command(0x24); data(lut_bb, 42);
  command(0x12);
}
`

// put writes a file as another program would, a moment after whoever wrote it last.
func (u *user) put(name, text string) (path string) {
	path = filepath.Join(u.dir, name)
	when := time.Now()
	if before, err := os.Stat(path); err == nil {
		when = before.ModTime().Add(time.Second)
	}
	require.NoError(u.tb, os.WriteFile(path, []byte(text), 0o644))
	require.NoError(u.tb, os.Chtimes(path, when, when))
	return path
}

// userWithDriver has opened a driver, by typing its path, whose tables lie in a header.
func userWithDriver(t *testing.T) (u *user, code, tables string) {
	u = newUser(t)
	code, tables = u.put("epd.c", driverCode), u.put("tables.h", driverTables)
	u.control(fyne.KeyO)
	u.enter(code)
	require.NotNil(t, u.doc, u.sees())
	return u, code, tables
}

func (u *user) firstFrames() int { return u.states()[0].Phases[0].Frames }

func TestSaveWritesBackToTheDriverAfterItsDiff(t *testing.T) {
	u, code, tables := userWithDriver(t)
	u.enter("17")
	u.control(fyne.KeyS)
	assert.Contains(t, u.sees(), "+static const unsigned char lut_ww[42] = {0x60, 0x11, 0x1E,")
	u.press(fyne.KeyEscape)
	assert.Equal(t, driverTables, read(t, tables))

	u.control(fyne.KeyS)
	u.press(fyne.KeyReturn)
	assert.Equal(t, strings.ReplaceAll(driverTables, "0x1E, 0x1E", "0x11, 0x1E"), read(t, tables))
	assert.Equal(t, driverCode, read(t, code))
	assert.False(t, u.doc.Modified())
	u.checkDisk()
	assert.NotContains(t, u.sees(), "Reloaded")
	u.menu("Write back to the driver…")
	assert.Contains(t, u.sees(), "epd.c sends this waveform already")
}

func TestManyNotesLeaveTheDiffInView(t *testing.T) {
	u := newUser(t)
	code := u.put("epd.c", driverCode)
	u.put("tables.h", "#define T 30\n#define U 30\n"+strings.ReplaceAll(driverTables, "0x1E, 0x1E, 0x00, 0x00", "T, U, T + 0, U + 0"))
	u.drop(code)
	u.window.Resize(fyne.NewSize(1280, 600))
	u.fill(u.views.sidebar.fields["duration"], "400 ms")
	u.tapCell(0, "frames_a")
	u.enter("7")
	u.tapCell(0, "frames_b")
	u.enter("8")
	u.control(fyne.KeyS)
	require.Contains(t, u.sees(), "Note: ")
	assert.Greater(t, all[*container.Scroll](u.front())[0].Size().Height, float32(200))
}

func TestARefusedWriteBackLeavesTheDriver(t *testing.T) {
	u, code, tables := userWithDriver(t)
	u.enter("17")
	u.menu("Write back to the driver…")
	u.put("tables.h", driverTables+"// theirs\n")
	u.tap("Write back")
	assert.Contains(t, u.sees(), "it has changed since the patch was made")
	u.press(fyne.KeyEscape)

	u.fill(u.views.sidebar.fields["vsh_v"], "9") // which the driver never sends
	u.control(fyne.KeyS)
	assert.Contains(t, u.sees(), "Cannot write back to epd.c")
	assert.Contains(t, u.sees(), "0x01")
	assert.Equal(t, driverTables+"// theirs\n", read(t, tables))
	assert.Equal(t, driverCode, read(t, code))
	assert.True(t, u.doc.Modified())
}

func TestWhatADriverCannotHoldStaysUnsaved(t *testing.T) {
	u, _, tables := userWithDriver(t)
	u.enter("17")
	u.tap("Duplicate")
	u.control(fyne.KeyW)
	u.tap("Save")
	assert.Contains(t, u.sees(), "only range 1 is written")
	u.tap("Write back")
	assert.Contains(t, read(t, tables), "0x11")
	require.NotNil(t, u.doc, "it is not closed")
	assert.True(t, u.doc.Modified())
}

func TestExportKeepsOffTheDriver(t *testing.T) {
	u, code, tables := userWithDriver(t)
	u.control(fyne.KeyE)
	u.choose("Driver code")
	u.choose("C (")
	assert.Contains(t, u.sees(), "epd-export.c")
	assert.Contains(t, u.sees(), "0x1E, 0x1E", "in the preview")
	for _, name := range []string{"epd.c", "tables.h"} {
		u.retype(name)
		u.press(fyne.KeyReturn)
		assert.Contains(t, u.sees(), "would destroy the code in "+name)
	}
	assert.Equal(t, driverCode+driverTables, read(t, code)+read(t, tables))
}

func TestAPlotIsPreviewedAndExported(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.control(fyne.KeyE)
	u.choose("Plot")
	preview := all[*container.Scroll](u.front())
	picture := preview[len(preview)-1].Content.(*canvas.Image)
	require.Nil(t, picture.Image, "the window does not wait for it")
	u.waitFor(func() bool { return picture.Image != nil })
	u.press(fyne.KeyReturn)
	written, err := png.DecodeConfig(strings.NewReader(read(t, filepath.Join(u.dir, "project.png"))))
	require.NoError(t, err)
	assert.Equal(t, written.Height, picture.Image.Bounds().Dy())
}

func TestAChangeOnDiskIsFollowedButLosesNoEdit(t *testing.T) {
	u, _, _ := userWithDriver(t)
	change := func(frames string) {
		u.put("tables.h", strings.ReplaceAll(driverTables, "0x1E, 0x1E", frames+", 0x1E"))
		u.checkDisk()
	}
	change("0x05")
	assert.Equal(t, 5, u.firstFrames())
	assert.False(t, u.doc.Modified())
	change("{")
	assert.Contains(t, u.sees(), "Not reloaded")

	u.enter("17")
	change("0x06")
	u.press(fyne.KeyReturn) // of someone who was typing
	u.tap("Keep mine")
	u.checkDisk()
	assert.Empty(t, u.dialogs.Open, "it asks once")
	assert.Equal(t, 17, u.firstFrames())
	change("0x07")
	u.tap("Reload")
	assert.Equal(t, 7, u.firstFrames())

	u.enter("18")
	u.menu("Revert…")
	u.tap("Revert")
	assert.Equal(t, 7, u.firstFrames())
	assert.False(t, u.doc.Modified())
	u.tap("Undo")
	assert.Equal(t, 18, u.firstFrames())
}

func TestARewriteOfTheSameBytesIsNoChange(t *testing.T) {
	u := newUser(t)
	path := u.open(simple(t, "uc8176"))
	u.enter("11")
	u.put("project.toml", read(t, path))
	u.checkDisk()
	u.control(fyne.KeyS)
	assert.Empty(t, u.dialogs.Open)
	assert.False(t, u.doc.Modified())
}

func TestOpenTakesAPathOrAPick(t *testing.T) {
	u := newUser(t)
	u.put("capture.csv", read(t, "../lutfile/testdata/analyser-export.csv"))
	u.control(fyne.KeyO)
	u.enter(filepath.Join(u.dir, "nothing.c"))
	assert.Contains(t, u.sees(), "There is no file")
	u.retype(u.dir)
	u.press(fyne.KeyReturn)
	u.tap("capture.csv")
	u.press(fyne.KeyReturn)
	if len(u.dialogs.Open) > 0 {
		u.tap("UC8176")
		u.press(fyne.KeyReturn)
	}
	require.NotNil(t, u.doc, u.sees())
	u.menu("Write back to the driver…")
	assert.Contains(t, u.sees(), "Only what was opened from a driver")
}

// rawCapture is an analyser's export of four unnamed wires, with a second channel that moves as data does.
func rawCapture(registers codec.Registers) string {
	var text strings.Builder
	text.WriteString("Time [s],Channel 0,Channel 1,Channel 2,Channel 3,Channel 4\n")
	samples := 0
	sample := func(sck, sda, dc, cs byte) {
		fmt.Fprintf(&text, "%.6f,%d,%d,%d,%d,%d\n", float64(samples)/1e6, sck, sda, dc, cs, 1-sda)
		samples++
	}
	for _, command := range slices.Sorted(maps.Keys(registers)) {
		for i, value := range append([]byte{command}, registers[command]...) {
			dc := byte(min(i, 1))
			sample(0, 0, dc, 1)
			for bit := range 8 {
				sample(0, value>>(7-bit)&1, dc, 0)
				sample(1, value>>(7-bit)&1, dc, 0)
			}
		}
	}
	sample(0, 0, 0, 1)
	return text.String()
}

func TestACaptureAsksForTheChannelsThatItDoesNotShow(t *testing.T) {
	u, p := newUser(t), simple(t, "uc8176")
	registers, err := codec.EncodeRegisters(p.Chip, &p.Ranges[0])
	require.NoError(t, err)
	u.openFile(u.put("wires.csv", rawCapture(registers)), lutfile.LoadOptions{Chip: p.Chip, Mode: chip.BWR})
	assert.Contains(t, u.sees(), "which channel is SDA")
	u.enter("sda=D9")
	assert.Contains(t, u.sees(), `"D9" is not the name or number of one channel`)
	u.retype("sda=1, dc=2")
	u.press(fyne.KeyReturn)
	require.NotNil(t, u.doc, u.sees())
	assert.Equal(t, p.Ranges[0].Tables, u.doc.Range().Tables)
	u.menu("Revert…")
	assert.Contains(t, u.sees(), "Reverted to wires.csv")
}

func TestRetargetMovesOneRangeAlone(t *testing.T) {
	p := simple(t, "jd79686")
	p.Ranges[warm].VSH = 15 * chip.Volt
	u := userEditing(t, p)
	u.menu("Retarget to another chip…")
	u.choose("UC8176")
	u.tap("Move range 1")
	u.press(fyne.KeyReturn)
	assert.Contains(t, u.sees(), "range 1")
	u.tap("Retarget anyway")
	require.Len(t, u.doc.Project().Ranges, 1)
	assert.Equal(t, "uc8176", u.doc.Chip().ID)
}

func TestTheWholeLoop(t *testing.T) {
	u, code, tables := userWithDriver(t)
	assert.Contains(t, u.sees(), "after 1.20 s")
	white := u.previewed(10, 50)
	u.fill(u.views.sidebar.fields["duration"], "200 ms")
	assert.Contains(t, u.sees(), "after 200 ms")
	assert.Less(t, u.previewed(10, 50), white, "so short a drive leaves grey")

	u.control(fyne.KeyT)
	u.waitForJob()
	assert.Equal(t, []byte{0x60, 5, 5, 0, 0, 1}, u.simulated().Register(0x21)[:6])

	u.control(fyne.KeyS)
	u.tap("Write back")
	assert.Equal(t, strings.ReplaceAll(driverTables, "0x1E", "0x05"), read(t, tables))
	assert.Equal(t, driverCode, read(t, code))
	assert.False(t, u.doc.Modified())
}
