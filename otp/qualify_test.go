package otp_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/otp"
)

func holding(tb testing.TB, c *chip.Chip, state []byte) *rig {
	tb.Helper()
	r := newRig(tb, c)
	require.NoError(tb, r.panel.SetOTP(state))
	return r
}

// qualify runs as on a real fixture, and requires that nothing was burnt.
func (r *rig) qualify() (*otp.Qualification, error) {
	r.tb.Helper()
	q, err := r.Qualify(r.tb.Context(), otp.QualifyOptions{Panel: luttest.PanelFor(r.Chip)})
	require.NotNil(r.tb, q, "%v", err)
	require.False(r.tb, r.panel.VPPWasOn() || r.panel.DriveOn())
	require.Zero(r.tb, r.panel.Burns())
	return q, err
}

func TestQualifyConfirmsWhatThePanelShows(t *testing.T) {
	want := map[string]string{
		"uc8176": "", "uc8151c": "otp-layout", "uc8151d": "otp-layout", "jd79686": "end-mark filler-bits checksum-store",
		"ssd1680": "chip-identity read-back", "ssd1683": "chip-identity read-back", "ssd1680a": "chip-identity read-back bw-layout",
		"ssd1619a": "chip-identity read-back mode-bits", "ssd1675a": "chip-identity read-back mode-bits",
	}
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		p := projectFor(t, c)
		r := holding(t, c, burntRig(t, p).panel.State())
		q, err := r.qualify()
		require.NoError(t, err)
		r.requireAtRest()
		assert.Equal(t, strings.Fields("erased-value "+want[c.ID]), q.Confirmed)

		path, err := q.Save(filepath.Join(t.TempDir(), "report.json"))
		require.NoError(t, err)
		loaded, err := otp.LoadQualification(path)
		require.NoError(t, err)
		open := blankPlan(t, targetOf(t, p), otp.Policy{}).Unaccepted()
		open = slices.DeleteFunc(open, func(name string) bool { return slices.Contains(q.Confirmed, name) })
		assert.Equal(t, open, blankPlan(t, targetOf(t, p), otp.Policy{Qualification: loaded}).Unaccepted())
	})
}

func TestQualifyPassesOnFactoryDumps(t *testing.T) {
	for name, ranges := range map[string]int{"bw": 8, "3c": 9} {
		q, err := holding(t, chipOf(t, "uc8176"), corpus.Read(t, "otp/uc8176_"+name+"_repaired.bin")).qualify()
		require.NoError(t, err)
		assert.Equal(t, []string{chip.AssumeErasedValue}, q.Confirmed)
		assert.Equal(t, ranges, strings.Count(q.String(), "pass  timing"))
	}
}

func TestQualifyFindsWhereAFactoryDumpsBlocksLie(t *testing.T) {
	for _, name := range []string{"bw", "3c"} {
		dump := corpus.Read(t, "otp/uc8176_"+name+"_repaired.bin")
		moved := slices.Concat(dump[:0x120], filled(0xFF, 0x1000-0x120))
		copy(moved[0x100:], filled(0xFF, 0x20))
		for n := range 9 {
			copy(moved[0x120+n*224:][:224], dump[0x100*(n+1):])
		}
		r := holding(t, chipOf(t, "uc8176"), moved)
		r.panel.SetLayout(0x120, 224)
		q, err := r.qualify()
		requireFailure(t, err, otp.Refused, otp.CauseUnqualified)
		assert.Contains(t, q.String(), "seem to start at 0x120 and repeat every 224 bytes")
	}
}

func TestQualifyFailsOnAnotherLayout(t *testing.T) {
	c := chipOf(t, "uc8151d")
	layout := c.OTP.Layout
	layout.FirstBlock, layout.BlockStride, layout.Ranges, layout.Assumed = 0x040, 208, 9, false
	vendors, err := c.WithLayout(layout)
	require.NoError(t, err)
	p := projectFor(t, c)
	p.Chip = vendors
	assert.NotContains(t, assumptionsOf(blankPlan(t, targetOf(t, p), simulated)), chip.AssumeLayout)
	panel := newPanel(t, vendors)
	require.NoError(t, panel.SetOTP(burntRig(t, p).panel.OTP()))

	q, err := plugIn(t, c, panel, false).qualify()
	requireFailure(t, err, otp.Refused, otp.CauseUnqualified)
	assert.Empty(t, q.Confirmed)
	assert.Contains(t, q.String(), "seem to start at 0x040 and repeat every 208 bytes")

	_, err = plugIn(t, vendors, panel, false).qualify()
	require.NoError(t, err)
}

func TestQualifyFailsWhenTheChipPlaysOtherBytes(t *testing.T) {
	c := chipOf(t, "uc8151c")
	image := targetOf(t, projectFor(t, c)).Image
	for _, firstBlock := range []int{0x200, 0x800, 0x101} {
		r := holding(t, c, image)
		r.panel.SetLayout(firstBlock, 0x100)
		q, err := r.qualify()
		requireFailure(t, err, otp.Refused, otp.CauseUnqualified)
		assert.Contains(t, q.String(), "fail  timing")
	}
	_, err := newRig(t, c).qualify()
	require.ErrorContains(t, err, "blank")
}

func TestQualifyNamesAChecksumFormulaThatFits(t *testing.T) {
	c := chipOf(t, "jd79686")
	image := targetOf(t, projectFor(t, c)).Image
	r := holding(t, c, image)
	r.bus.around = func(op operation, run func() error) error {
		err := run()
		if op.kind == "read" && op.command == 0xF2 {
			clear(op.data)
			for i, b := range image[0x100:0xC00] {
				op.data[i/0x100] += b
			}
		}
		return err
	}
	q, err := r.qualify()
	require.NoError(t, err)
	assert.Contains(t, q.String(), "the chip's sums fit the sum of 256 bytes\n")
	assert.NotContains(t, q.Confirmed, chip.AssumeChecksumStore)
}

func TestAQualificationCountsOnlyForWhatItSaw(t *testing.T) {
	c := chipOf(t, "uc8151d")
	target := targetOf(t, projectFor(t, c))
	good, err := holding(t, c, target.Image).qualify()
	require.NoError(t, err)
	assert.Equal(t, "2b582d40fdbb726f", good.Layout, "stored reports depend on it")
	const always = "vpp-pulse image-transfer"
	for name, tc := range map[string]struct {
		change func(*otp.Qualification)
		open   string
	}{
		"as it is":       {func(*otp.Qualification) {}, always},
		"simulated":      {func(q *otp.Qualification) { q.Simulated = true }, "erased-value " + always + " otp-layout"},
		"failed":         {func(q *otp.Qualification) { q.Passed = false }, "erased-value " + always + " otp-layout"},
		"another layout": {func(q *otp.Qualification) { q.Layout = "0" }, "erased-value " + always + " otp-layout"},
		"another mode":   {func(q *otp.Qualification) { q.Modes = []chip.Mode{chip.BWR} }, always + " otp-layout"},
		"edited":         {func(q *otp.Qualification) { q.Confirmed = append(strings.Fields(always), q.Confirmed...) }, always},
	} {
		q := *good
		tc.change(&q)
		assert.Equal(t, strings.Fields(tc.open), blankPlan(t, target, otp.Policy{Qualification: &q}).Unaccepted(), name)
	}
}

func TestFilesThatAreNoQualification(t *testing.T) {
	for content, want := range map[string]string{
		`{"format": 2, "chip": 7}`: "format 2",
		`{"chip": "uc8176"}`:       "lacks the format",
		`chip = "uc8176"`:          "not a report",
	} {
		path := filepath.Join(t.TempDir(), "report.json")
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		_, err := otp.LoadQualification(path)
		require.ErrorContains(t, err, want)
	}
}

// The file stands for those that users have stored, with their layout's fingerprint: never change it.
func TestAReportOfFormat1StillCounts(t *testing.T) {
	q, err := otp.LoadQualification("testdata/format1/qualification.json")
	require.NoError(t, err)
	c := chipOf(t, "uc8151d")
	plan, err := otp.NewPlan(targetOf(t, projectFor(t, c)), otp.Erased(c), otp.Policy{Simulated: true, Qualification: q})
	require.NoError(t, err)
	standings := map[string]otp.Standing{}
	for _, a := range plan.Assumptions {
		standings[a.Name] = a.Standing
	}
	assert.Equal(t, map[string]otp.Standing{
		"erased-value": otp.Confirmed, "otp-layout": otp.Confirmed, "vpp-pulse": otp.Open, "image-transfer": otp.Open,
	}, standings)
}
