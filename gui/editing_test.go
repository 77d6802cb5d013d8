package gui

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

const ms = time.Millisecond

// The bytes are worked out from the datasheets' layouts, not from the codec.
func TestEditsReachTheSavedBytes(t *testing.T) {
	for id, want := range map[string]map[int]byte{
		// Range 1 is at 0x200: VSH code, and the level and frame bytes of vcom, red, white and black.
		"uc8176": {
			0x002: 14, 0x202: 0x26,
			0x206 + 1: 12, 0x25C + 1: 12, 0x286 + 1: 12, 0x2B0 + 1: 12,
			0x206 + 8: 25, 0x25C + 8: 25, 0x286 + 8: 25, 0x2B0 + 8: 25, 0x286 + 6: 0x20,
		},
		"jd79686": {
			0x003: 14, 0x201: 0x26,
			0x209 + 1: 12, 0x26F + 1: 12, 0x2AB + 1: 12, 0x2D5 + 1: 12,
			0x209 + 8: 25, 0x26F + 8: 25, 0x2AB + 8: 25, 0x2D5 + 8: 25, 0x2AB + 6: 0x20,
		},
		// Slot 1 is at 233. A table is 56 bytes, and a phase has its level in the top two bits.
		"ssd1680a": {
			24*233 + 1: 14, 24*233 + 2: 14, 233 + 229: 0x28,
			233 + 1: 12, 233 + 56 + 1: 0x40 | 12, 233 + 112 + 1: 0x40 | 12, 233 + 168 + 1: 0x80 | 12,
			233 + 9: 25, 233 + 56 + 9: 0x80 | 25, 233 + 112 + 9: 0x80 | 25, 233 + 168 + 9: 0x40 | 25, 233 + 112 + 8: 20,
		},
		// Slot 1 is at 159. Timing is shared, and bounds count sixteenths of a degree.
		"ssd1680": {
			36*159 + 2: 14, 36*159 + 3: 14 * 16, 159 + 155: 0x28,
			159 + 60: 12, 159 + 68: 25, 159 + 12 + 1: 0x20,
		},
	} {
		t.Run(id, func(t *testing.T) {
			u, p := newUser(t), simple(t, id)
			path := u.open(p)
			line, strip := u.views.timeline, u.views.strip

			u.tapAt(line, line.PointAt(white, 100*ms))
			u.enter("12") // the tables are now 880 ms, then 400 of VSH and 400 of VSL
			drag(line, line.PointAt(white, 1680*ms), line.PointAt(white, 1780*ms))
			u.tapAt(line, line.PointAt(white, 1000*ms))
			u.tapAt(line, line.PointAt(white, 1000*ms))
			u.tap("GND")
			u.fill(u.views.sidebar.fields["vsh_v"], "10")
			drag(strip, fyne.NewPos(strip.X(10*chip.Degree)-1, 10), fyne.NewPos(strip.X(14*chip.Degree), 10))
			drag(line, line.PointAt(white, 240*ms), line.PointAt(white, 500*ms))
			u.shortcut(&fyne.ShortcutUndo{}) // the whole of that last drag
			assert.Equal(t, "*project.toml - LUT Studio", u.window.Title())
			u.control(fyne.KeyS)
			assert.Equal(t, "project.toml - LUT Studio", u.window.Title())

			u.control(fyne.KeyW)
			u.tap("project.toml")
			expected := imageOf(t, p)
			for address, b := range want {
				require.NotEqual(t, b, expected[address], "0x%03X was to change", address)
				expected[address] = b
			}
			assert.Equal(t, expected, imageOf(t, u.doc.Project()))
			assert.Equal(t, expected, imageOf(t, load(t, path)))
		})
	}
}

func TestAnEdgeFollowsThePointerInARepeat(t *testing.T) {
	u, p := newUser(t), simple(t, "ssd1680a")
	for i := range p.Ranges[warm].Tables {
		p.Ranges[warm].Tables[i].States[0].RepeatAB = 2
	}
	u.open(p)
	line := u.views.timeline
	// The third run of phase A ends at 1 s. Three runs of 4 more frames add 240 ms.
	drag(line, line.PointAt(white, time.Second), line.PointAt(white, 1240*ms))
	assert.Equal(t, 14, u.states()[0].Phases[0].Frames)

	drag(line, line.PointAt(white, 280*ms), line.PointAt(white, 3*time.Second))
	assert.Equal(t, 63, u.states()[0].Phases[0].Frames, "it stops at what the chip holds")
}

func TestDraggingAPhaseChangesItsLevelInOneTable(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	from := u.views.timeline.PointAt(white, 100*ms)
	drag(u.views.timeline, from, from.AddXY(0, 12))
	assert.Equal(t, lut.VSHR, u.states()[0].Phases[0].Level)
	assert.Equal(t, lut.VSH, u.doc.Range().Table(chip.TableRed).States[0].Phases[0].Level)
}

func TestZoomPanAndHover(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	line, canvas := u.views.timeline, u.window.Canvas()
	before := line.PointAt(white, 900*ms)
	line.Scrolled(&fyne.ScrollEvent{PointEvent: fyne.PointEvent{Position: before}, Scrolled: fyne.Delta{DY: 60}})
	assert.InDelta(t, before.X, line.PointAt(white, 900*ms).X, 1, "the time under the pointer stays")
	drag(line, before, before.AddXY(-50, 0))
	assert.InDelta(t, before.X-50, line.PointAt(white, 900*ms).X, 1)
	assert.False(t, u.doc.CanUndo())

	test.MoveMouse(canvas, controls.Within(line, line.PointAt(white, time.Second)))
	assert.Contains(t, u.sees(), "white · state 1 · phase A VSH 11 V for 20 frames, 400 ms Charge so far +2.")
	u.tap("Fit")
	assert.Equal(t, before, line.PointAt(white, 900*ms))
}

func TestLinkedTiming(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.control(fyne.KeyL)
	u.enter("30")
	assert.Equal(t, 30, u.states()[0].Phases[0].Frames)
	assert.Equal(t, 10, u.doc.Range().Tables[0].States[0].Phases[0].Frames)

	u = newUser(t)
	u.open(simple(t, "ssd1680"))
	u.control(fyne.KeyL)
	u.enter("30")
	assert.Equal(t, 30, u.doc.Range().Tables[0].States[0].Phases[0].Frames, "this chip shares timing")
	assert.True(t, u.views.linked.Disabled())
}

func TestTheStateTableFromTheKeyboard(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.press(fyne.KeyInsert, fyne.KeyHome)
	u.write("r")
	u.press(fyne.KeyTab)
	u.write("7")
	u.press(fyne.KeyEnd)
	u.write("++")
	u.shortcut(withAlt(fyne.KeyDown))
	assert.Equal(t, lut.NewState(3, lut.Phase{Level: lut.VSHR, Frames: 7}), u.states()[2])

	u.press(fyne.KeyUp, fyne.KeyPageUp, fyne.KeyPageUp, fyne.KeyEnd)
	u.write(" ")
	u.press(fyne.KeyLeft)
	u.write(" ")
	assert.True(t, u.states()[1].VCOMHigh)
	assert.Equal(t, lut.BothPairs, u.states()[1].XON)

	u.views.states.KeyDown(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	u.press(fyne.KeyUp)
	u.views.states.KeyUp(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	u.control(fyne.KeyR)
	assert.Equal(t, []lut.State{lut.NewState(3, lut.Phase{Frames: 7})}, u.states())
}

func TestCopyAndPasteThroughASpreadsheet(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.shortcut(&fyne.ShortcutCopy{})
	assert.Equal(t, "level_a\tframes_a\tlevel_b\tframes_b\tlevel_c\tframes_c\tlevel_d\tframes_d\trepeat\nvsh\t10\tvsl\t10\tgnd\t0\tgnd\t0\t2\n",
		u.app.Clipboard().Content())

	u.app.Clipboard().SetContent("5\r\n6.0\r\n")
	u.tapCell(0, "frames_b")
	u.shortcut(&fyne.ShortcutPaste{})
	assert.Equal(t, 5, u.states()[0].Phases[1].Frames)
	assert.Equal(t, 6, u.states()[1].Phases[1].Frames)
}

func TestBadInputStaysAtItsField(t *testing.T) {
	u := newUser(t)
	path := u.open(simple(t, "uc8176"))
	u.enter("300")
	assert.Same(t, u.views.states, u.typing.Refusals[0].Input)
	assert.Contains(t, u.sees(), "300 frames do not fit")
	u.press(fyne.KeyEscape)

	vsh := u.views.sidebar.fields["vsh_v"]
	u.fill(vsh, "10.1")
	assert.True(t, vsh.Refused())
	assert.Contains(t, u.sees(), "the nearest are 10 V and 10.2 V")
	u.control(fyne.KeyS)
	assert.NotContains(t, u.sees(), "Saved")
	assert.False(t, u.doc.CanUndo())

	u.retype("10.2 V") // and no Enter: saving takes what the user sees
	u.control(fyne.KeyS)
	assert.False(t, vsh.Refused())
	assert.Equal(t, chip.Millivolts(10200), load(t, path).Ranges[warm].VSH)
}

func TestTypedTextGoesToTheRangeThatItWasTypedFor(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.window.Canvas().Focus(u.views.sidebar.fields["frame_hz"])
	u.retype("100")
	u.tapRange(0)
	assert.Equal(t, 50*chip.Hertz, u.doc.Range().Rate)
	assert.Equal(t, 100*chip.Hertz, u.doc.Project().Ranges[warm].Rate)
}

func TestAValueIsPickedForAllRanges(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.tap("Set rate and voltages in all ranges")
	u.tapAt(u.views.sidebar.fields["vgh_v"].ActionItem, fyne.NewPos(5, 5))
	assert.Equal(t, "the panel's own 13 14 15 16", u.sees(), "only what the chip can do")
	u.tap("14")
	for _, r := range u.doc.Project().Ranges {
		assert.Equal(t, 14*chip.Volt, r.VGH)
	}
}

func TestRangeCommands(t *testing.T) {
	u := userEditing(t, simple(t, "jd79686"))
	u.tap("Split…")
	u.retype("5")
	u.press(fyne.KeyReturn)
	assert.Contains(t, u.sees(), "does not lie inside range 1")
	u.retype("25")
	u.press(fyne.KeyReturn)
	u.tap("Duplicate")
	u.tap("Add")
	u.tapAt(u.views.sidebar.overview, u.views.sidebar.overview.bars[1].column.Centre())
	u.tap("Delete")
	var bounds []string
	for _, r := range u.doc.Project().Ranges {
		bounds = append(bounds, r.UpTo.Number())
	}
	assert.Equal(t, []string{"25", "35", "45", ""}, bounds)
	assert.Contains(t, u.sees(), "picks range 0")
	u.window.Canvas().Focus(u.views.sensor)
	u.retype("35.5")
	assert.Contains(t, u.sees(), "picks range 2")

	u.tap("Derive…")
	u.retype("0, 30")
	u.press(fyne.KeyReturn)
	p := u.doc.Project()
	require.Len(t, p.Ranges, 3)
	cold, _ := p.Ranges[0].Duration(p.Chip)
	hot, _ := p.Ranges[2].Duration(p.Chip)
	assert.Greater(t, cold, hot)
}

func TestAFindingLeadsToItsPlaceAndOneClickBalances(t *testing.T) {
	u, p := newUser(t), simple(t, "uc8176")
	p.Ranges[0].Table(chip.TableBlack).States[1].Phases[1].Frames = 25
	u.open(p)
	u.tap("Range 0: ")
	assert.Equal(t, 0, u.doc.Selection().Range)
	u.tap("dc-drift")
	assert.Equal(t, chip.TableBlack, u.doc.Table().Name)
	assert.Contains(t, u.sees(), "+1.1 drifts")
	u.tap("Balance")
	assert.Equal(t, lut.PerTransition, u.doc.Range().Balance(p.Chip).Verdict)
	assert.NotContains(t, u.sees(), "dc-drift")
}

func TestSettingsAndBytes(t *testing.T) {
	u := userEditing(t, simple(t, "ssd1680a"))
	u.tap("Settings")
	u.fill(u.views.settings.fields["version"], "0x0102")
	u.fill(u.views.settings.fields["user_id"], "AB cd")
	u.fill(u.views.settings.fields["ping_pong"], "2")
	assert.Contains(t, u.sees(), "2 is out of range")
	u.fill(u.views.settings.fields["ping_pong"], "1")
	p := u.doc.Project()
	assert.Equal(t, uint32(258), p.Version)
	assert.Equal(t, [10]byte{0xAB, 0xCD}, p.UserID)
	assert.Equal(t, lut.Values{"ping_pong": 1}, p.Settings)

	u.tap("Registers")
	u.tap("01 94 54") // the second state of the black table
	assert.Equal(t, chip.TableBlack, u.doc.Table().Name)
	assert.Equal(t, 1, u.doc.Selection().State)
	u.tap("OTP map")
	assert.Contains(t, u.sees(), "22 of 24 range blocks free")
	assert.Contains(t, u.sees(), "Range 1 · 0x00E9 to 0x01D1 · 233 bytes")
}

func TestRetargetAsksBeforeItDeviates(t *testing.T) {
	u, p := newUser(t), simple(t, "jd79686")
	p.Ranges[warm].VSH = 15 * chip.Volt
	u.open(p)
	u.menu("Retarget to another chip…")
	u.choose("UC8176")
	u.press(fyne.KeyReturn, fyne.KeyReturn)
	assert.Contains(t, u.sees(), "Not exact on UC8176")
	assert.Equal(t, "jd79686", u.doc.Chip().ID)
	u.tap("Retarget anyway")
	assert.Equal(t, "uc8176", u.doc.Chip().ID)
	assert.Equal(t, 11*chip.Volt, u.doc.Range().VSH)
}

func TestAnEditedTableGoesBackIntoItsProject(t *testing.T) {
	u, p := newUser(t), simple(t, "uc8176")
	p.Version = 7
	u.open(p)
	edited := simple(t, "uc8176")
	edited.Ranges[0].Rate = 100 * chip.Hertz
	u.importTable(u.file("edited.csv", edited))
	assert.Equal(t, 100*chip.Hertz, u.doc.Project().Ranges[0].Rate)
	assert.Equal(t, uint32(7), u.doc.Project().Version)
}

func TestShortcutsLeaveTheDocumentAloneBehindADialog(t *testing.T) {
	u := newUser(t)
	u.openFile(u.file("p.toml", simple(t, "uc8176")), lutfile.LoadOptions{})
	u.enter("11")
	u.tap("Compare…")
	u.control(fyne.KeyI)
	u.shortcut(&fyne.ShortcutUndo{})
	u.shortcut(&fyne.ShortcutCut{})
	assert.Len(t, u.states(), 2)
	assert.Equal(t, 11, u.states()[0].Phases[0].Frames)
}

func TestTimingStartsUnlinkedIfAnyRangeIsOutOfStep(t *testing.T) {
	p := simple(t, "uc8176")
	p.Ranges[warm].Tables[white+1].States[0].Phases[0].Frames = 3
	u := userEditing(t, p)
	u.enter("11")
	assert.Equal(t, 3, u.doc.Range().Tables[white+1].States[0].Phases[0].Frames)
}
