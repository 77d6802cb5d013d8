package otp_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

func TestAConflictOffersOnlyRepairsThatWork(t *testing.T) {
	for name, c := range map[string]struct {
		spares  int
		edited  []int
		also    func(*lut.Project)
		repairs []int
		says    string
		bank    bool
	}{
		"one range":    {2, []int{2}, nil, []int{2}, "range 2 differs, and a free spare can take it: run otpflash repair with the same file and options, and --range 2", false},
		"two ranges":   {2, []int{0, 2}, nil, []int{0, 2}, "--range 0, then --range 2", false},
		"three ranges": {2, []int{0, 1, 2}, nil, nil, "ranges 0, 1, 2 differ, and no repair can take them", true},
		"one spare":    {1, []int{0, 2}, nil, nil, "no repair can take them", true},
		"no spare":     {0, []int{2}, nil, nil, "range 2 differs, and no repair can take it", true},
		"new version":  {2, []int{2}, func(p *lut.Project) { p.Version = 2 }, []int{2}, "also differs in its version", true},
		"version only": {2, nil, func(p *lut.Project) { p.Version = 2 }, nil, "undone; bank 1", true},
		"new bound":    {2, []int{0}, func(p *lut.Project) { p.Ranges[0].UpTo -= chip.Degree; p.Ranges[1].Above -= chip.Degree }, nil, "no repair can take it", true},
	} {
		t.Run(name, func(t *testing.T) {
			p := projectFor(t, chipOf(t, "jd79686"))
			p.Spares = c.spares
			r := burntRig(t, p)
			for _, index := range c.edited {
				p = corrected(p, index, 1)
			}
			if p = p.Clone(); c.also != nil {
				c.also(p)
			}
			plan := r.plan(targetOf(t, p), simulated)
			requireFailure(t, plan.Refusal(), otp.Refused, otp.CauseConflict)
			require.ErrorContains(t, plan.Refusal(), c.says)
			assert.Equal(t, c.bank, strings.Contains(plan.Refusal().Error(), "--bank 1"))
			assert.Equal(t, c.repairs, plan.Repairs)
			for _, index := range plan.Repairs {
				r.mustProgram(repairOf(t, p, index), simulated)
			}
			assert.Equal(t, !c.bank, r.verify(targetOf(t, p)) == nil)
		})
	}
}
