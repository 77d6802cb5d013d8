package otp_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

func blankPlan(tb testing.TB, target *otp.Target, policy otp.Policy) *otp.Plan {
	tb.Helper()
	plan, err := otp.NewPlan(target, otp.Erased(target.Chip), policy)
	require.NoError(tb, err)
	return plan
}

func TestTheFirstConflictIsNamed(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		r, target := newRig(t, c), targetOf(t, projectFor(t, c))
		const free = 0x5CF // in the first bank of every chip
		address := free + slices.Index(target.Image[free:], c.OTP.Erased)
		r.panel.Corrupt(address, 0x01)
		r.panel.Corrupt(address+1+slices.Index(target.Image[address+1:], c.OTP.Erased), 0x01)
		plan := r.plan(target, simulated)
		assert.Equal(t, otp.Conflict, plan.Verdict)
		assert.Equal(t, &otp.Difference{Area: "image", Address: address, Held: c.OTP.Erased ^ 1, Wanted: c.OTP.Erased}, plan.Conflict)
		_, err := r.Burn(t.Context(), plan, nil)
		requireFailure(t, err, otp.Refused, otp.CauseConflict)
		assert.False(t, r.panel.VPPWasOn())
	})
}

// Any bytes are burnt as they are, onto any part of themselves, and the maker's are left alone.
func TestARawImageIsBurntAsItIs(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		random := rand.New(rand.NewPCG(1, 1))
		for _, alreadyBurnt := range []byte{0x00, 0x24, 0xF7} {
			image, start := make([]byte, c.OTP.Size), make([]byte, c.OTP.Size)
			for address := range image {
				image[address] = byte(random.Uint32())
			}
			if c.Family == chip.Jadard {
				image[0x048], image[0xC48] = 0x03, 0x00 // as its bank register burns them
			}
			want := slices.Clone(image)
			for address, b := range image {
				start[address] = (b^c.OTP.Erased)&alreadyBurnt ^ c.OTP.Erased
				if c.OTP.IsVendor(address) {
					start[address] = c.OTP.Erased ^ alreadyBurnt*byte(address%16/15)
					want[address] = start[address]
				}
			}
			r := holding(t, c, start)
			after := r.mustProgram(imageTarget(t, c, image), simulated).After
			for bank, sums := range after.Checksums {
				copy(want[bank*0xC00+0x0F1:], sums.Sums[:])
			}
			require.True(t, slices.Equal(want, r.panel.OTP()), "onto bits %02X", alreadyBurnt)
		}
	})
}

func TestTheJadardBurnsItsOwnSelector(t *testing.T) {
	c := chipOf(t, "jd79686")
	image := targetOf(t, projectFor(t, c)).Image
	image[0x048] = 0xFF
	r, target := newRig(t, c), imageTarget(t, c, image)
	assert.Contains(t, r.plan(target, simulated).String(), "burns 0x048 from its bank register")
	r.mustProgram(target, simulated)
	assert.Equal(t, byte(0x03), r.panel.OTP()[0x048])
	require.NoError(t, r.verify(target))
}

func TestARawImageOfTheWrongLengthIsBadInput(t *testing.T) {
	_, err := otp.ImageTarget(chipOf(t, "ssd1680a"), make([]byte, 5832), "")
	require.ErrorContains(t, err, "--chip ssd1680")
}

func TestTheAssumptionsThatAPlanUses(t *testing.T) {
	for id, want := range map[string]struct{ project, raw string }{
		"uc8176":  {"image-transfer maker-area chip-identity", "image-transfer maker-area chip-identity"},
		"uc8151c": {"image-transfer otp-layout otp-settings chip-identity", "image-transfer chip-identity"},
		"uc8151d": {"image-transfer otp-layout", "image-transfer"},
		"jd79686": {"end-mark filler-bits checksum-store", "checksum-store"},
		"ssd1680": {"chip-identity read-back burn-sequence options-burn vcom-burn", "chip-identity read-back burn-sequence"},
		"ssd1680a": {
			"chip-identity read-back burn-sequence options-burn vcom-burn bw-layout", "chip-identity read-back burn-sequence",
		},
	} {
		target := targetOf(t, projectFor(t, chipOf(t, id)))
		assert.Equal(t, strings.Fields("erased-value vpp-pulse "+want.project), assumptionsOf(blankPlan(t, target, simulated)), id)
		raw := imageTarget(t, target.Chip, target.Image)
		assert.Equal(t, strings.Fields("erased-value vpp-pulse "+want.raw), assumptionsOf(blankPlan(t, raw, simulated)), id)
	}
}

func TestAssumptionsThatFollowFromAValue(t *testing.T) {
	p := projectFor(t, chipOf(t, "jd79686"))
	p.Settings["power_saving"] = 1
	p.Ranges[0].UpTo, p.Ranges[1].Above = -chip.Degree, -chip.Degree
	assert.Subset(t, assumptionsOf(blankPlan(t, targetOf(t, p), simulated)), []string{chip.AssumePowerSaving, chip.AssumeSignedBoundaries})

	p = projectFor(t, chipOf(t, "ssd1680"))
	p.Ranges[0].Rate = 150 * chip.Hertz
	names := assumptionsOf(blankPlan(t, targetOf(t, p), otp.Policy{InternalVPP: true}))
	assert.Subset(t, names, []string{chip.AssumeFrameRates, chip.AssumeInternalVPP})
	assert.NotContains(t, names, chip.AssumeVPPPulse)
}

func TestARealFixtureNeedsEachAssumptionByName(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		r, target := newRig(t, c), targetOf(t, projectFor(t, c))
		names := blankPlan(t, target, otp.Policy{}).Unaccepted()
		names = slices.DeleteFunc(names, func(name string) bool { return name == chip.AssumeSettings }) // otp-layout covers it
		require.NotEmpty(t, names)
		for i, name := range names {
			_, err := r.program(target, otp.Policy{Accept: slices.Delete(slices.Clone(names), i, i+1)})
			requireFailure(t, err, otp.Refused, otp.CauseAssumptions)
			if c.ID == "uc8151c" && name == chip.AssumeLayout {
				name += "," + chip.AssumeSettings
			}
			require.ErrorContains(t, err, "(--accept "+name+")")
		}
		require.False(t, r.panel.VPPWasOn())
		r.mustProgram(target, otp.Policy{Accept: names})
	})
}

func TestPoliciesThatMakeNoSense(t *testing.T) {
	target := targetOf(t, projectFor(t, chipOf(t, "uc8176")))
	for want, policy := range map[string]otp.Policy{
		"vpp-pulse":               {Accept: []string{"vpp-puls"}},
		`"all"`:                   {Accept: []string{"all"}},
		"its own programming":     {InternalVPP: true},
		"only to repair":          {BackupCommands: true},
		"the file is for uc8176:": {Qualification: &otp.Qualification{Chip: "uc8151c"}},
	} {
		_, err := otp.NewPlan(target, otp.Erased(target.Chip), policy)
		require.ErrorContains(t, err, want)
	}
}

func TestFindingsStopAProjectButNotARawImage(t *testing.T) {
	drifting := projectFor(t, chipOf(t, "uc8151c"))
	drifting.Ranges[1].Table(chip.TableWW).States[0].Phases[0] = lut.Phase{Level: lut.VSH, Frames: 200}
	target := targetOf(t, drifting)
	requireFailure(t, blankPlan(t, target, simulated).Refusal(), otp.Refused, otp.CauseCheck)
	assert.Equal(t, []string{"dc-drift"}, blankPlan(t, target, simulated).Unaccepted())
	require.NoError(t, blankPlan(t, target, otp.Policy{Simulated: true, Accept: []string{"dc-drift"}}).Refusal())
	require.NoError(t, blankPlan(t, imageTarget(t, target.Chip, target.Image), simulated).Refusal())

	broken := projectFor(t, target.Chip)
	broken.Ranges[1].Rate = chip.UndefinedRate
	target = targetOf(t, broken)
	requireFailure(t, blankPlan(t, target, otp.Policy{Simulated: true, Accept: []string{"dc-drift"}}).Refusal(), otp.Refused, otp.CauseCheck)
	plan := blankPlan(t, imageTarget(t, target.Chip, target.Image), simulated)
	require.NoError(t, plan.Refusal())
	assert.Contains(t, plan.String(), "undefined-rate")

	target.Image[0] = 0x12
	assert.Contains(t, blankPlan(t, imageTarget(t, target.Chip, target.Image), simulated).String(), "does not decode")
}

func TestABackupOverwritesNothing(t *testing.T) {
	p := projectFor(t, chipOf(t, "ssd1680a"))
	target, path := targetOf(t, p), filepath.Join(t.TempDir(), "before.bin")
	for range 2 {
		saved, err := blankPlan(t, target, simulated).SaveBackup(path)
		require.NoError(t, err)
		assert.Equal(t, path, saved)
	}
	saved, err := burntRig(t, p).plan(target, simulated).SaveBackup(path)
	require.NoError(t, err)
	assert.Equal(t, "before-2.bin", filepath.Base(saved))
	for file, want := range map[string]string{path: string(filled(0, 5640)), saved: string(target.Image), saved + ".options": "user ID (0x38): CA FE"} {
		data, err := os.ReadFile(file)
		require.NoError(t, err)
		assert.Contains(t, string(data), want)
	}
}

func TestOnlyTheSimulatorDoesWithoutAHome(t *testing.T) {
	temp := t.TempDir()
	for name, value := range map[string]string{"HOME": "", "XDG_STATE_HOME": "", "AppData": "", "TMPDIR": temp, "TMP": temp} {
		t.Setenv(name, value)
	}
	target := targetOf(t, projectFor(t, chipOf(t, "uc8176")))
	saved, err := blankPlan(t, target, simulated).SaveBackup("")
	require.NoError(t, err)
	assert.True(t, strings.HasPrefix(saved, temp), saved)
	_, err = blankPlan(t, target, otp.Policy{}).SaveBackup("")
	require.ErrorContains(t, err, "no folder")
}

func TestTheManualNamesEveryAssumption(t *testing.T) {
	pages := map[chip.Family]string{chip.UltraChip: "ultrachip", chip.Jadard: "jd79686", chip.Solomon: "solomon"}
	for _, c := range chip.All() {
		page, err := os.ReadFile("../docs/" + pages[c.Family] + ".md")
		require.NoError(t, err)
		for _, a := range c.Assumptions() {
			assert.Contains(t, string(page), "`"+a.Name+"`", c.ID)
		}
	}
}
