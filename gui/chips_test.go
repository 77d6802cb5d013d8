package gui

import (
	"math/rand/v2"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/lut"
)

func starter(tb testing.TB, panelID string) *lut.Project {
	tb.Helper()
	panel, err := chip.PanelByID(panelID)
	require.NoError(tb, err)
	p, err := lut.Starter(panel, nil, lut.Fast)
	require.NoError(tb, err)
	return p
}

func starterOn(tb testing.TB, c *chip.Chip) *lut.Project {
	tb.Helper()
	panels := chip.Panels()
	return starter(tb, panels[slices.IndexFunc(panels, func(p *chip.Panel) bool { return p.Chip == c })].ID)
}

func TestEveryChipShowsWhatItHas(t *testing.T) {
	u := newUser(t)
	smallest := fyne.NewSize(1280, 720)
	for _, c := range chip.All() {
		u.show(starterOn(t, c), source{name: c.ID})
		assert.Contains(t, []chip.TableName{chip.TableBW, chip.TableWhite}, u.doc.Table().Name, c)
		u.doc.SelectTable(0)
		seen := map[int]string{}
		for i, title := range tabTitles {
			u.menu(title)
			seen[i] = u.sees()
			assert.Equal(t, smallest, smallest.Max(u.window.Content().MinSize()), "%s, %s", c, title)
		}
		has := func(want bool, tab int, text string) {
			t.Helper()
			if want {
				assert.Contains(t, seen[tab], text, c)
			} else {
				assert.NotContains(t, seen[tab], text, c)
			}
		}
		has(c.HasColourRail(), statesTab, "VSHR")
		has(len(c.Modes()) > 1, statesTab, "Mode")
		has(c.LineTimed(), statesTab, "Gates")
		has(!c.States.TwoPhases, statesTab, "PHASE C")
		has(c.States.XONStates > 0, statesTab, "XON")
		has(c.Can.Read, settingsTab, "DEFAULT SETTINGS")
		has(c.OTP.OptionBytes > 0, settingsTab, "Panel VCOM")
		has(c.OTP.UserIDBytes > 0, settingsTab, "User ID")
		has(c.Can.Read, panelTab, "Program OTP")
		has(true, panelTab, "Try this range")
		for _, tab := range []int{mapTab, settingsTab, panelTab} {
			has(!c.Can.Read, tab, "neither read nor burnt, as "+c.Can.WhyNoBurn)
		}
	}
}

func TestAUserWandersOnEachLaterFormat(t *testing.T) {
	for _, id := range []string{"gdew0102t4", "gdew0154m09", "gde0213b1", "gdeh029a1", "gdeh0213b72"} {
		var seed [32]byte
		copy(seed[:], id)
		w := wanderer{userEditing(t, starter(t, id)), rand.New(rand.NewChaCha8(seed))}
		for step := range 25 {
			w.act()
			w.answer()
			require.NoError(t, w.doc.Played().Validate(), "%s, step %d", id, step)
		}
	}
}

func TestNewSearchesThePanels(t *testing.T) {
	u := newUser(t)
	u.tap("New project…")
	u.enter("kindle")
	assert.Contains(t, u.sees(), "No panel matches")
	u.retype("7.5 red")
	u.press(fyne.KeyReturn)
	assert.Contains(t, u.sees(), "Pick a panel from the list")
	u.retype("2in13")
	u.press(fyne.KeyReturn)
	assert.Equal(t, "gde0213b1", u.doc.Project().Panel.ID)
}

func TestWithNoGateCountThePanelIsAskedForAndNoTimeIsShown(t *testing.T) {
	p := starter(t, "gdeh0213b72")
	timed := p.Ranges[0].Rate
	p.Panel = nil
	p.Ranges[0].SetGates(p.Chip, 0)
	u := userEditing(t, p)
	assert.Contains(t, u.sees(), "Which panel?")
	u.tap("Not now")
	assert.NotRegexp(t, `\d m?s\b|50 Hz|Time,`, u.sees())
	u.views.sidebar.fields["frame_hz"].TypedKey(&fyne.KeyEvent{Name: fyne.KeyUp})
	u.typedKey(&fyne.KeyEvent{Name: fyne.KeyEscape})

	u.menu("Revert…") // which reads the file's notes again, and asks again
	u.tap("Not now")
	u.tap("Name the panel…")
	u.enter("2in13_V2")
	assert.Equal(t, timed, u.doc.Range().Rate)
	assert.NotContains(t, u.sees(), "gate count")

	require.NoError(t, u.doc.SetPanel("depg0290bns75a"))
	assert.Equal(t, 296, u.doc.Range().Gates, "a count that was the panel's follows it")
	u.fill(u.views.sidebar.fields["gates"], "250")
	assert.Equal(t, timed, u.doc.Range().Rate)

	rate := u.views.sidebar.fields["frame_hz"]
	u.window.Canvas().Focus(rate)
	u.press(fyne.KeyUp)
	assert.InDelta(t, 55, u.doc.Range().Rate.Hertz(), 0.2)
}

func TestEveryChipCanBeTried(t *testing.T) {
	u := newUser(t)
	for _, c := range chip.All() {
		u.show(starterOn(t, c), source{name: c.ID})
		said := ""
		u.runner.Status = func(_ lut.Severity, text string) { said += text + "\n" }
		u.menu("Try this range")
		u.waitForJob()
		assert.Contains(t, said, "Tried on the simulated panel", c)
	}
}

func TestMirroredRailsChangeTogether(t *testing.T) {
	u := userEditing(t, starter(t, "gdeh029a1"))
	u.fill(u.views.sidebar.fields["vsl_v"], "-12")
	assert.Equal(t, 12*chip.Volt, u.doc.Range().VSH)
	assert.Contains(t, u.sees(), "VSH is now 12 V. Undo")
}

func TestAStatesRateGoesToAllItsTables(t *testing.T) {
	u := userEditing(t, starter(t, "gdew0154m09"))
	u.doc.SetLinked(false)
	u.tapCell(0, "state_hz")
	u.enter("100")
	u.menu("Remove states")
	u.menu("Insert state")
	for _, table := range u.doc.Range().Tables {
		require.Len(t, table.States, 1)
		assert.Equal(t, 100*chip.Hertz, table.States[0].Rate, table.Name)
	}
}

func TestAChipWithNoVCOMTableStillLinksItsOthers(t *testing.T) {
	u := userEditing(t, starter(t, "gdew0102t4"))
	u.menu("Insert state")
	assert.Len(t, u.doc.Range().Table(chip.TableBlack).States, 2)
	u.doc.SelectTable(0)
	u.menu("Insert state")
	assert.Contains(t, u.status.text, "has no VCOM table")
	assert.Equal(t, []lut.Level{lut.Ground}, document.Levels(u.doc.Chip(), chip.TableVCOM))
}

func TestRetargetNamesThePanelToMoveTo(t *testing.T) {
	u := userEditing(t, starter(t, "gdey027t91"))
	require.False(t, u.programItem().Disabled)
	u.menu("Retarget to another chip…")
	u.choose("SSD1675B")
	u.press(fyne.KeyReturn)
	assert.Contains(t, u.sees(), "name the panel to move to")
	u.enter("2.9")
	wanderer{user: u}.answer()
	assert.Equal(t, "gdeh029d57lt", u.doc.Project().Panel.ID)
	assert.Equal(t, 296, u.doc.Range().Gates)
	assert.True(t, u.programItem().Disabled)
	u.menu("Undo")
	assert.False(t, u.programItem().Disabled)
}

func (u *user) programItem() *fyne.MenuItem {
	menus := u.window.MainMenu().Items
	items := menus[slices.IndexFunc(menus, func(m *fyne.Menu) bool { return m.Label == "Panel" })].Items
	return items[slices.IndexFunc(items, func(item *fyne.MenuItem) bool { return item.Label == "Program OTP…" })]
}
