package otp_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/otp"
)

func TestLaterTurnsSkipTheLongReadsUntilOneFails(t *testing.T) {
	for panel, longRead := range map[string]string{"gdew042z15": "read A2", "gdey027t91": "read 33"} {
		p, err := examples.Load(panel)
		require.NoError(t, err)
		var trace strings.Builder
		f, err := fixture.Open("sim", p.Chip, fixture.Options{Trace: &trace})
		require.NoError(t, err)
		d := &otp.Device{Bus: f, Chip: p.Chip}
		for i, step := range []struct {
			turn             int
			unplugged, reads bool
		}{{0, false, true}, {1, false, false}, {2, true, false}, {2, false, true}, {0, false, true}} {
			if trace.Reset(); step.unplugged {
				f.Panel().AddFault(sim.NoPanel)
			}
			_, err := d.Try(t.Context(), otp.Trial{Project: p, Range: 3, Turn: step.turn})
			assert.Equal(t, step.unplugged, err != nil, "%s, step %d: %v", panel, i, err)
			assert.Equal(t, step.reads, strings.Contains(trace.String(), longRead), "%s, step %d", panel, i)
			f.Panel().ClearFaults()
		}
		require.NoError(t, f.Close())
	}
}
