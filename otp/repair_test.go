package otp_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// corrected returns a project in which one range is longer, and as well balanced.
func corrected(p *lut.Project, index, times int) *lut.Project {
	p = p.Clone()
	for _, table := range p.Ranges[index].Tables {
		for i := range table.States {
			table.States[i].Repeat *= 1 + times
		}
	}
	return p
}

func repairOf(tb testing.TB, p *lut.Project, index int) *otp.Target {
	tb.Helper()
	repair, err := targetOf(tb, p).Repair(index)
	require.NoError(tb, err)
	return repair
}

// requirePlays refreshes from OTP, and requires the block and the length of a range.
func (r *rig) requirePlays(p *lut.Project, index, block int) {
	r.tb.Helper()
	timing, err := r.Refresh(r.tb.Context(), p, p.Ranges[index].UpTo)
	require.NoError(r.tb, err)
	require.True(r.tb, timing.Fits, timing)
	played, _ := r.panel.LastRefresh()
	require.Equal(r.tb, []int{block, p.Ranges[index].Frames(p.Chip)}, []int{played.Range, played.Frames})
}

func TestRepair(t *testing.T) {
	for name, policy := range map[string]otp.Policy{"full image": simulated, "backup commands": {Simulated: true, BackupCommands: true}} {
		t.Run(name, func(t *testing.T) {
			original := projectFor(t, chipOf(t, "jd79686"))
			r := burntRig(t, original)
			want, first := r.panel.OTP(), corrected(original, 2, 1)
			plan := r.plan(repairOf(t, first, 2), policy)
			assert.Subset(t, assumptionsOf(plan), []string{chip.AssumeLateRemap, chip.AssumeSecondBurn})
			assert.Equal(t, policy.BackupCommands, slices.Contains(assumptionsOf(plan), chip.AssumeBackupCommands))

			var burns []byte
			r.bus.around = func(op operation, run func() error) error {
				if op.kind == "write" && r.panel.VPPOn() {
					burns = append(burns, op.command)
				}
				return run()
			}
			assert.Empty(t, r.mustProgram(plan.Target, policy).Notes)
			assert.Equal(t, map[bool][]byte{false: {0xA1, 0xA1, 0xEF}, true: {0xED, 0xA1, 0xEF}}[policy.BackupCommands], burns)
			got := r.panel.OTP()
			copy(want[0xB00:0xC00], plan.Target.Image[0x300:])
			want[0x046], want[0x0FB] = 0x03, got[0x0FB] // the remap, and block 10's checksum
			assert.Equal(t, want, got)
			r.requirePlays(first, 2, 10)
			require.NoError(t, r.verify(targetOf(t, first)))
			requireFailure(t, r.verify(targetOf(t, original)), otp.Suspect, otp.CauseMismatch)
			assert.Equal(t, otp.Identical, r.plan(plan.Target, policy).Verdict)

			second := corrected(original, 2, 2)
			r.mustProgram(repairOf(t, second, 2), policy)
			r.requirePlays(second, 2, 9)
			require.NoError(t, r.verify(targetOf(t, second)))
			second.Ranges[2].Backup = 2
			require.NoError(t, r.verify(targetOf(t, second)))

			err := r.plan(repairOf(t, corrected(original, 1, 1), 1), policy).Refusal()
			requireFailure(t, err, otp.Refused, otp.CauseNoRepair)
			require.ErrorContains(t, err, "--bank 1")
		})
	}
}

func TestARepairedPanelCanBeCloned(t *testing.T) {
	p := projectFor(t, chipOf(t, "jd79686"))
	r := burntRig(t, p)
	r.mustProgram(repairOf(t, corrected(p, 0, 1), 0), simulated)
	read, _, err := r.mustRead().Project("", nil)
	require.NoError(t, err)
	assert.Equal(t, 2, read.Ranges[0].Backup)
	require.NoError(t, r.verify(targetOf(t, read)))
	assert.Equal(t, r.panel.OTP(), burntRig(t, read).panel.OTP())
}

func TestAFaultySpareIsNeverMapped(t *testing.T) {
	p := projectFor(t, chipOf(t, "jd79686"))
	r := burntRig(t, p)
	r.panel.AddFault(sim.WeakBit)
	_, err := r.program(repairOf(t, corrected(p, 2, 1), 2), simulated)
	requireFailure(t, err, otp.Suspect, otp.CauseMismatch)
	r.requirePlays(p, 2, 2)
}

func TestRepairsThatCannotBeMade(t *testing.T) {
	c := chipOf(t, "jd79686")
	for want, change := range map[string]func(panel, file *lut.Project){
		"of 0 reserved": func(panel, _ *lut.Project) { panel.Spares = 0 },
		"a spare keeps both": func(_, file *lut.Project) {
			file.Ranges[2].UpTo += chip.Degree
			file.Ranges[3].Above += chip.Degree
		},
		"only 2 ranges": func(panel, _ *lut.Project) {
			panel.Ranges = panel.Ranges[:2]
			panel.Ranges[1].UpTo = chip.OpenTop
		},
		"number of states": func(panel, file *lut.Project) {
			for i := range panel.Ranges {
				panel.Ranges[i].Options = lut.Values{chip.OptionVCOMStates: 7}
			}
			for vcom := &file.Ranges[2].Tables[0]; len(vcom.States) < 9; {
				vcom.States = append(vcom.States, vcom.States[0])
			}
		},
	} {
		panel := projectFor(t, c)
		file := corrected(panel, 2, 1)
		change(panel, file)
		_, err := burntRig(t, panel).program(repairOf(t, file, 2), simulated)
		requireFailure(t, err, otp.Refused, otp.CauseNoRepair)
		require.ErrorContains(t, err, want)
	}
	_, err := newRig(t, c).program(repairOf(t, projectFor(t, c), 2), simulated)
	require.ErrorContains(t, err, "blank")
	_, err = targetOf(t, projectFor(t, c)).Repair(5)
	require.ErrorContains(t, err, "no range 5")
	_, err = targetOf(t, projectFor(t, chipOf(t, "uc8176"))).Repair(0)
	require.ErrorContains(t, err, "no spare blocks")
}

func TestTheChipFindsACorruptedBlock(t *testing.T) {
	p := projectFor(t, chipOf(t, "jd79686"))
	r := burntRig(t, p)
	assert.Empty(t, r.mustRead().ChecksumNotes())
	r.panel.Corrupt(0x4FF, 0x10)
	held := r.mustRead()
	assert.Equal(t, []int{3}, held.Checksums[0].Faulty)
	assert.Contains(t, strings.Join(held.ChecksumNotes(), "\n"), "block 3 fails its checksum: it has changed")
	assert.Equal(t, otp.Conflict, r.plan(targetOf(t, p), simulated).Verdict)

	result := r.mustProgram(repairOf(t, p, 3), simulated)
	r.requirePlays(p, 3, 10)
	require.NoError(t, r.verify(targetOf(t, p)))
	assert.NotContains(t, strings.Join(result.Notes, "\n"), "it has changed")
}

// A real chip's sum of an erased block need not be erased, as the simulator's is.
func TestAStoredChecksumThatCannotChangeIsLeftAlone(t *testing.T) {
	p := projectFor(t, chipOf(t, "jd79686"))
	r := burntRig(t, p)
	r.panel.Corrupt(0x0FB, 0xFF)
	stored, repair := r.panel.OTP()[0x0F1:0x0FC], repairOf(t, corrected(p, 2, 1), 2)
	result := r.mustProgram(repair, simulated)
	assert.Equal(t, 2, result.Pulses)
	assert.Equal(t, stored, r.panel.OTP()[0x0F1:0x0FC])
	assert.Contains(t, strings.Join(result.Notes, "\n"), "block 10 fails its checksum: it serves range 2 since a repair")
	assert.Equal(t, otp.Identical, r.plan(repair, simulated).Verdict)
}

func TestARerunFinishesARemapThatNamesTheWrongRange(t *testing.T) {
	p := projectFor(t, chipOf(t, "jd79686"))
	r, repair := burntRig(t, p), repairOf(t, corrected(p, 0, 1), 0)
	r.mustProgram(repair, simulated)
	want := r.panel.OTP()
	r.panel.Corrupt(0x046, 0x02) // one bit did not take, so range 2 has the spare
	r.mustProgram(repair, simulated)
	assert.Equal(t, want, r.panel.OTP())
}

func TestChecksumsThatAreStoredWronglyFailTheBurn(t *testing.T) {
	r, plan := plannedRig(t, "jd79686")
	r.bus.before("write", 0xEF, func(operation) { r.panel.Corrupt(0x0FB, 0x01) })
	_, err := r.Burn(t.Context(), plan, nil)
	requireFailure(t, err, otp.Suspect, otp.CauseMismatch)
	require.ErrorContains(t, err, "were stored as")
}
