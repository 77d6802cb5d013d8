package gui

import (
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// openTableOnly opens an SSD1680 driver that sends nothing but its table.
func (u *user) openTableOnly() {
	u.tb.Helper()
	c, err := chip.ByID("ssd1680")
	require.NoError(u.tb, err)
	u.openFile(filepath.Join("testdata", "unset-vcom.c"), lutfile.LoadOptions{Chip: c})
	require.NotNil(u.tb, u.doc, u.sees())
}

func (u *user) sends(index int) codec.Registers {
	u.tb.Helper()
	registers, err := codec.EncodeRegisters(u.doc.Chip(), &u.doc.Project().Ranges[index])
	require.NoError(u.tb, err)
	return registers
}

// sparse is a UC8176 driver that sends one table, and the power register up to VSH.
func sparse(t *testing.T) *lut.Project {
	p := simple(t, "uc8176")
	r, _, err := codec.DecodeRegisters(p.Chip, chip.BWR, codec.Registers{0x01: {0x07, 0x00, 0x26}, 0x23: {0x60, 10, 10, 0, 0, 1}})
	require.NoError(t, err)
	p.Ranges = []lut.Range{r}
	return p
}

func TestAValueIsGivenAndLeftToThePanel(t *testing.T) {
	u := newUser(t)
	u.openTableOnly()
	vcom := u.views.sidebar.fields["vcom_v"]
	assert.Contains(t, u.sees(), "VCOM, V the panel's own")
	assert.Contains(t, u.sees(), "VSH 15 V (assumed)")
	u.fill(vcom, "")
	u.press(fyne.KeyUp) // there is no next value to make up
	assert.False(t, u.doc.Modified())
	u.tap("-1.35")
	assert.Equal(t, []byte{0x36}, u.sends(0)[0x2C])
	u.fill(u.views.sidebar.fields["vsh_v"], "15 V")
	assert.Equal(t, []byte{0x41}, u.sends(0)[0x04], "the reset value is given too")
	u.tap("Settings")
	u.fill(u.views.settings.fields["end_option"], "0x22")
	assert.Equal(t, []byte{0x22}, u.sends(0)[0x3F])

	u.fill(u.views.settings.fields["end_option"], "")
	u.fill(u.views.sidebar.fields["vsh_v"], "unset")
	u.tapAt(vcom.ActionItem, fyne.NewPos(5, 5))
	u.tap("the panel's own")
	assert.Len(t, u.sends(0), 1)
	u.fill(u.views.sidebar.fields["frame_hz"], "")
	assert.Contains(t, u.sees(), "cannot be left to the panel")
}

func TestValuesThatShareARegisterAreNamedAndUndone(t *testing.T) {
	u := newUser(t)
	u.openTableOnly()
	fields := u.views.sidebar.fields
	u.fill(fields["vsl_v"], "-11")
	u.tap("Registers")
	assert.Contains(t, u.sees(), "VSL shares a register, so VSH is now 15 V (its reset value), VSHR is now 5 V (its reset value).")
	assert.Equal(t, []byte{0x41, 0xA8, 0x22}, u.sends(0)[0x04])
	u.fill(fields["vsl_v"], "")
	assert.Equal(t, []byte{0x41, 0xA8}, u.sends(0)[0x04], "the others stay given")
	assert.NotContains(t, u.sees(), "shares a register")
	u.fill(fields["vsh_v"], "")
	assert.Contains(t, u.sees(), "VSH shares a register, so VSHR is now the panel's own.")
	for _, want := range [][]byte{{0x41, 0xA8}, {0x41, 0xA8, 0x22}, nil} {
		u.tap("Undo")
		assert.Equal(t, want, u.sends(0)[0x04])
	}
	assert.False(t, u.doc.Modified())
}

func TestAnEditInAllRangesLeavesTheOtherKindsAlone(t *testing.T) {
	u, p := newUser(t), simple(t, "ssd1680")
	p.Ranges[0].Value(p.Chip, chip.KeyVCOM).Leave()
	p.Ranges[0].Value(p.Chip, chip.KeyVSHR).Leave()
	p.Ranges[warm].Value(p.Chip, chip.KeyVCOM).SetCode(0xFF)
	p.Ranges[warm].Value(p.Chip, chip.KeyVSL).SetCode(0x7E)
	path := u.open(p)
	assert.Contains(t, u.sees(), "VCOM, V 0xFF")
	assert.Contains(t, u.sees(), "VSL code 0x7E")
	u.tap("Set rate and voltages in all ranges")
	u.fill(u.views.sidebar.fields["vsh_v"], "15")
	u.fill(u.views.sidebar.fields["vgh_v"], "0x1F")
	u.control(fyne.KeyS)
	u.openFile(path, lutfile.LoadOptions{})
	for i, want := range []codec.Registers{
		{0x03: {0x1F}, 0x04: {0x41}, 0x3F: {0x22}},
		{0x03: {0x1F}, 0x04: {0x41, 0xA8, 0x7E}, 0x2C: {0xFF}, 0x3F: {0x22}},
	} {
		sent := u.sends(i)
		delete(sent, 0x32)
		assert.Equal(t, want, sent)
	}
}

func TestANewRangeOrModeKeepsThePowerRegister(t *testing.T) {
	u := userEditing(t, sparse(t))
	u.fill(u.views.sidebar.fields["mode"], "bw")
	u.tap("Add")
	for i := range 2 {
		assert.Equal(t, []byte{0x07, 0x00, 0x26}, u.sends(i)[0x01])
		assert.NotContains(t, u.sends(i), byte(0x82))
	}
}

func TestEveryViewSaysWhatIsAssumedOrNotSent(t *testing.T) {
	u := userEditing(t, sparse(t))
	line := u.views.timeline
	test.MoveMouse(u.window.Canvas(), controls.Within(line, line.PointAt(white, 300*ms)))
	u.paint()
	for _, text := range []string{
		"ms, if at 50 Hz", "20 frames at 50 Hz (assumed)", "~400 ms", "VSH 10 V VSL", "VSL -10 V (assumed) for 10 frames, ~200 ms", "~ 0 balanced", "Balanced per transition (assumed)",
	} {
		assert.Contains(t, u.sees(), text)
	}
	u.press(fyne.KeyPageUp, fyne.KeyInsert) // in a table that was not sent
	u.tap("Undo")
	u.tap("Registers")
	assert.Contains(t, u.sees(), "the rest is not sent")
	assert.Regexp(t, `0x20 \w+ not sent`, u.sees())
	u.tap("OTP map")
	assert.Contains(t, u.sees(), "Reset values stand in")
}

func TestAnImageNeedsAVCOM(t *testing.T) {
	u := newUser(t)
	u.openTableOnly()
	u.menu("Export…")
	path := filepath.Join(u.dir, "panel.bin")
	u.retype(path)
	u.press(fyne.KeyReturn)
	assert.Contains(t, u.sees(), "must hold a VCOM: type the panel's into the VCOM field")
	assert.NoFileExists(t, path)
}

func TestABurnNeedsAVCOMAndATrialComparesIt(t *testing.T) {
	u, p := newUser(t), simple(t, "ssd1680")
	p.Ranges[0].Value(p.Chip, chip.KeyVCOM).Leave()
	u.open(p)
	u.plan()
	assert.Contains(t, u.sees(), "The project gives no VCOM for range 0, and a wrong one is burnt for good: give this panel's own in the VCOM field")
	assert.NotContains(t, u.sees(), "--")
	u.waitForJob()
	u.tap("Close")
	assert.False(t, u.simulated().VPPWasOn())
	u.enter("-1") // the keyboard is in that range's field
	u.plan()
	for _, tick := range all[*modal.Check](u.front()) {
		test.Tap(tick)
	}
	u.window.Canvas().Focus(all[*modal.Prompt](u.front())[0])
	u.enter("BURN")
	u.waitForJob()
	require.Contains(t, u.sees(), "Burnt and verified")

	u.fill(u.views.sidebar.fields["vcom_v"], "-2")
	u.control(fyne.KeyT)
	u.waitForJob()
	assert.Equal(t, "VCOM: the file has -2 V, the panel -1 V", u.status.text)
	assert.Equal(t, lut.Warning, u.status.severity)
}

func TestTheStoredVCOM(t *testing.T) {
	u := userEditing(t, simple(t, "ssd1680"))
	u.tap("Settings")
	f := u.views.settings.fields["vcom_v"]
	for _, step := range [][3]string{{"0xff", "0xFF", "code 0xFF"}, {"−1.35 V", "-1.35", "-1.35 V"}, {"", "", "none"}} {
		u.fill(f, step[0])
		assert.Equal(t, step[1], f.Text)
		assert.Equal(t, step[2], u.doc.Project().StoredVCOM())
	}
}
