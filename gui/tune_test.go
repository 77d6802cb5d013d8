package gui

import (
	"regexp"
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

func TestTypingADurationTunesTheRange(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	f := u.views.sidebar.fields["duration"]
	assert.Equal(t, "1.60 s", f.Text)
	u.fill(f, "400 ms")
	length, _ := u.doc.Range().Duration(u.doc.Chip())
	assert.Equal(t, 400*ms, length)
	assert.Equal(t, lut.PerTransition, u.doc.Range().Balance(u.doc.Chip()).Verdict)
	assert.Regexp(t, `With the last edit Range 1 now takes 400 ms\. .*white`, u.sees())
	u.tap("Undo")
	assert.False(t, u.doc.Modified())

	u.fill(f, "400")
	assert.Contains(t, u.sees(), "give one with its unit")
	u.fill(f, "1 ms")
	nearest := regexp.MustCompile(`out of reach .* the nearest is ([\d.]+ ms)`).FindStringSubmatch(u.sees())
	require.NotNil(t, nearest, u.sees())
	assert.False(t, u.doc.Modified())
	u.fill(f, nearest[1])
	assert.False(t, f.Refused())
	assert.Equal(t, nearest[1], f.Text)

	u.control(fyne.KeyM)
	u.fill(f, "1 s")
	assert.Contains(t, u.sees(), "Unmute all")
}

func TestAllRangesAreBalancedInOneStepWithThePhasesThatAreThere(t *testing.T) {
	p := simple(t, "uc8176")
	for i := range p.Ranges {
		p.Ranges[i].Table(chip.TableBlack).States[1].Phases[1].Frames = 21
	}
	u := userEditing(t, p)
	u.menu("Balance all ranges")
	for _, r := range u.doc.Project().Ranges {
		assert.Equal(t, lut.PerTransition, r.Balance(p.Chip).Verdict)
		assert.Len(t, r.Table(chip.TableBlack).States, 2)
	}
	assert.Contains(t, u.sees(), "Every range in use is balanced. Range 0, ")
	u.tap("Undo")
	assert.False(t, u.doc.Modified())

	u.fill(u.views.sidebar.fields["frame_hz"], "0x00")
	before := u.doc.Project()
	u.menu("Balance all ranges")
	assert.Contains(t, u.sees(), "range 1: it uses an undefined rate or rail")
	assert.Same(t, before, u.doc.Project())
}

func TestFindingsKeepUpWithADrag(t *testing.T) {
	u := userEditing(t, simple(t, "uc8176"))
	line := u.views.timeline
	edge := line.PointAt(white, 200*ms)
	moveTo := func(at time.Duration) {
		to := line.PointAt(white, at)
		line.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: to}, Dragged: fyne.NewDelta(to.X-edge.X, 0)})
	}
	moveTo(260 * ms)
	assert.Contains(t, u.sees(), "dc-drift")
	assert.Equal(t, u.doc.Played().Check(), u.findings)
	moveTo(200 * ms)
	assert.NotContains(t, u.sees(), "dc-drift")
	moveTo(1400 * ms)
	line.DragEnd()
	assert.Equal(t, u.doc.Played().Check(), u.findings)
	assert.True(t, slices.ContainsFunc(u.findings, func(f lut.Finding) bool { return f.Rule == lut.RuleColdTooShort }))
}
