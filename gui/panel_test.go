package gui

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/otp"
)

func (u *user) simulated() *sim.Panel { return u.runner.Simulators[u.doc.Chip().ID] }

func (u *user) plan() {
	u.menu("Program OTP…")
	u.waitForDialog()
}

// useFixture picks a simulated fixture that keeps its OTP in the file that it returns.
func (u *user) useFixture(settings string) (state string) {
	path := filepath.Join(u.dir, "fixture.toml")
	require.NoError(u.tb, os.WriteFile(path, []byte("transport = \"sim\"\n[sim]\nstate = \"panel.otp\"\n"+settings), 0o644))
	u.tap("Panel")
	u.window.Canvas().Focus(all[*modal.Prompt](u.views.panel.Content)[0])
	u.retype(path)
	return filepath.Join(u.dir, "panel.otp")
}

func TestProgramAndReadBack(t *testing.T) {
	for _, panel := range []string{"gdew042z15", "okra0583", "gdey027t91"} {
		t.Run(panel, func(t *testing.T) {
			u, p := newUser(t), example(t, panel)
			u.open(p)
			u.plan()
			assert.Contains(t, u.sees(), "Program the simulated panel?")
			assert.Contains(t, u.sees(), "Verdict blank")
			u.tap("Burn")
			u.enter("burn")
			assert.Contains(t, u.sees(), "Type BURN, in capitals")
			assert.False(t, u.simulated().VPPWasOn())
			u.retype("BURN")
			u.tap("Burn")
			u.waitForJob()
			assert.Contains(t, u.sees(), "Burnt and verified the simulated panel")
			assert.Empty(t, u.simulated().Breaches())
			backups, err := filepath.Glob(filepath.Join(u.dir, "lutstudio", "*.bin"))
			require.NoError(t, err)
			assert.Len(t, backups, 1)

			u.menu("Program OTP…")
			u.waitForJob()
			assert.Contains(t, u.sees(), "already identical")

			u.tap("Read OTP…")
			u.press(fyne.KeyReturn)
			u.waitForJob()
			assert.Equal(t, p.Chip.ID+" panel", u.source.name)
			require.Len(t, u.doc.Project().Ranges, len(p.Ranges))
			for i, r := range u.doc.Project().Ranges {
				assert.Equal(t, p.Ranges[i].Tables, r.Tables)
			}
		})
	}
}

func TestADeclinedPlanBurnsNothing(t *testing.T) {
	for name, decline := range map[string]func(*user){
		"cancel": func(u *user) { u.press(fyne.KeyEscape) },
		"stop":   func(u *user) { u.runner.Stop() },
	} {
		t.Run(name, func(t *testing.T) {
			u := userEditing(t, simple(t, "uc8176"))
			u.plan()
			decline(u)
			u.waitForJob()
			assert.Empty(t, u.dialogs.Open)
			assert.Contains(t, u.sees(), "The OTP is unchanged")
			assert.False(t, u.simulated().VPPWasOn())
		})
	}
}

func TestOnlyWhatTheWindowShowsIsBurnt(t *testing.T) {
	for name, meanwhile := range map[string]func(*user){
		"edit":   func(u *user) { u.fill(u.views.sidebar.fields["frame_hz"], "100") },
		"typing": func(u *user) { u.tap("States"); u.write("11") },
		"mute":   func(u *user) { u.control(fyne.KeyM) },
		"close":  func(u *user) { u.control(fyne.KeyW) },
	} {
		t.Run(name, func(t *testing.T) {
			u := userEditing(t, simple(t, "uc8176"))
			u.menu("Program OTP…")
			meanwhile(u)
			u.waitFor(func() bool { return !u.runner.Busy() || len(u.dialogs.Open) > 0 })
			assert.Contains(t, u.sees(), "the project changed while the panel was being read")
			assert.False(t, u.runner.Simulators["uc8176"].VPPWasOn())
		})
	}
}

func TestWhatIsReadWaitsForTheUser(t *testing.T) {
	u := userEditing(t, simple(t, "ssd1680a"))
	u.plan()
	u.enter("BURN")
	u.waitForJob()
	u.menu("Read OTP…")
	u.press(fyne.KeyReturn)
	u.menu("Split…")
	u.waitFor(func() bool { return strings.HasPrefix(u.status.text, "Read the simulated panel") })
	(<-u.posted)() // the job asks for the window
	require.Equal(t, "project.toml", u.source.name, "the dialog keeps its document")
	u.press(fyne.KeyEscape)

	u.tap("States")
	u.write("11")
	u.waitForJob()
	assert.Contains(t, u.sees(), "Save your changes?", "typed text is work too")
	u.tap("Discard")
	assert.Equal(t, "ssd1680a panel", u.source.name)
}

// planOverABurn burns the project, edits a frame count, and plans for the same panel.
func (u *user) planOverABurn() {
	u.plan()
	u.enter("BURN")
	u.waitForJob()
	u.tap("States")
	u.enter("11")
	u.menu("Program OTP…")
	u.waitForJob()
}

func TestAdviceNamesTheWindowsOwnControls(t *testing.T) {
	u := userEditing(t, simple(t, "uc8151d"))
	u.planOverABurn()
	assert.Contains(t, u.sees(), "setting Bank to 1 under Settings")
	assert.NotContains(t, u.sees(), "--bank")
}

func TestAConflictIsRefused(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.planOverABurn()
	assert.Contains(t, u.sees(), "Verdict conflict at")
	assert.NotContains(t, u.sees(), "BURN")
	assert.Equal(t, 1, u.simulated().Burns())
}

func TestAFailedBurnSetsThePanelAside(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.useFixture("faults = [\"weak-bit\"]\n")
	u.plan()
	u.enter("BURN")
	u.waitForJob()
	assert.Contains(t, u.sees(), "Set this panel aside")
}

func TestVPPByHand(t *testing.T) {
	u, p := newUser(t), simple(t, "uc8176")
	u.open(p)
	state := u.useFixture("vpp_by_hand = true\n")
	u.plan()
	u.enter("BURN")
	u.waitForDialog()
	assert.Contains(t, u.sees(), "Apply 7.75 V")
	u.quit()
	assert.True(t, u.runner.Busy())
	u.tap("VPP is on")
	u.waitForDialog()
	u.tap("VPP is off")
	u.waitForJob()
	assert.Equal(t, imageOf(t, p)[0x100:], []byte(read(t, state))[0x100:p.Chip.OTP.Size])
}

func TestASignalEndsAJobThatWaitsForAnAnswer(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.plan()
	require.ErrorIs(t, u.shutDown(), otp.ErrDeclined)
	assert.False(t, u.simulated().VPPWasOn())
}

func TestTryPlaysTheMutesAndLeavesTheWindowFree(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.control(fyne.KeyM)
	u.control(fyne.KeyT)
	u.enter("11") // while the job runs
	u.control(fyne.KeyT)
	assert.Contains(t, u.sees(), "The panel is in use")
	u.waitForJob()
	assert.Contains(t, u.sees(), "Tried with muted states on the simulated panel")
	assert.Equal(t, []byte{0x00, 10, 10, 0, 0, 2, 0x60, 20, 20, 0, 0, 1}, u.simulated().Register(0x23)[:12])
	assert.False(t, u.simulated().VPPWasOn())
}

func TestTheStatusSaysThatABurnWaitsForTheUser(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	u.plan()
	assert.Equal(t, "Panel: waiting for your answer", u.status.text)
	u.press(fyne.KeyEscape)
	u.waitForJob()
}

func TestAConflictInOneRangeIsRepaired(t *testing.T) {
	u := userEditing(t, example(t, "okra0583"))
	u.plan()
	u.enter("BURN")
	u.waitForJob()
	u.fill(u.views.sidebar.fields["frame_hz"], "100")
	index := u.doc.Selection().Range
	u.plan()
	assert.Contains(t, u.sees(), fmt.Sprintf("range %d differs, and a free spare can take it.", index))
	assert.NotContains(t, u.sees(), "Bank")
	u.tap("Repair range")
	u.waitForDialog()
	assert.Contains(t, u.sees(), fmt.Sprintf("burn range %d into backup 2", index))
	u.enter("BURN")
	u.waitForJob()
	assert.Empty(t, u.simulated().Breaches())
	u.menu("Program OTP…")
	u.waitForJob()
	assert.Contains(t, u.sees(), "already identical")
}
