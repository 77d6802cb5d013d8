package station

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/testkit/pgtest"
	"github.com/lutstudio/lutstudio/otp"
)

const (
	scanned  = "[vcom]\nsource = 'scan'\nmin_v = -2\nmax_v = -1\n"
	measured = "[vcom]\nsource = 'measure'\nmin_v = -2\nmax_v = -1\n"
)

// keep gives the panel of the latest unit, once its result is in.
func (r *rig) keep(setUp func(*sim.Panel)) func() *sim.Panel {
	var panel *sim.Panel
	r.prepare(func(f *fixture.Fixture, _ *unit) {
		if panel = f.Panel(); setUp != nil {
			setUp(panel)
		}
	})
	return func() *sim.Panel { return panel }
}

func requireVCOM(t *testing.T, panel *sim.Panel, want chip.Millivolts) {
	p, _, err := codec.DecodeImage(panel.Chip(), panel.OTP(), codec.ImageHints{})
	require.NoError(t, err)
	require.Greater(t, len(p.Ranges), 1)
	for _, r := range p.Ranges {
		require.Equal(t, want, r.VCOM)
	}
}

func TestEveryPanelGetsItsOwnVCOMAndATestRefresh(t *testing.T) {
	for _, p := range examples.Panels() {
		for line, source := range map[string]string{"SN1 -1.70V": scanned, "SN1": measured} {
			t.Run(p.ID+"/"+line, func(t *testing.T) {
				r := newRig(t, p.ID, Sims(1)+source+"[checks]\nrefresh = true")
				panel := r.keep(func(panel *sim.Panel) {
					if source == measured {
						panel.SetVCOM(-1700)
					}
				})
				result := r.scan(line)
				require.Equal(t, "pass", verdict(result), result.Message)
				requireVCOM(t, panel(), -1700)
				assert.Equal(t, new(chip.Millivolts(-1700)), result.VCOM)
				assert.NotEqual(t, result.WaveformSHA256, result.ImageSHA256)
				assert.Positive(t, result.PredictedRefresh)
				assert.GreaterOrEqual(t, result.Refresh, result.PredictedRefresh)
				assert.False(t, panel().VPPOn() || panel().DriveOn())
			})
		}
	}
}

func TestAVCOMScannedTwiceIsNoPartOfTheSerial(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1)+scanned)
	for _, line := range []string{"SN1 -1.5 -1.5", "SN1\t-1.5V\t-1.6V", "SN1;-1.5;-1.5"} {
		assert.Contains(t, r.scan(line).Message, "two VCOM values", line)
	}
	result := r.scan("SN 1 -1.5")
	assert.Equal(t, []string{"pass", "SN 1"}, []string{verdict(result), result.Serial})
}

func TestTheRecordTellsTheWholeAttempt(t *testing.T) {
	r := newRig(t, SolomonPanel, Sims(1)+"lot = 'L7'\naccept = ['erased-value']\nserial_pattern = 'ACME-2026-(?P<id>.+)'")
	var blank []byte
	panel := r.keep(func(panel *sim.Panel) {
		panel.SetTemperature(22 * chip.Degree)
		blank = panel.OTP()
	})
	result := r.scan("ACME-2026-000042")
	require.Equal(t, "pass", verdict(result), result.Message)
	const userID = 5640 + 10 // after the image and the display options
	assert.Equal(t, "000042\x00\x00\x00\x00", string(panel().State()[userID:][:10]))

	all := Recorded(t, r.path)
	require.Equal(t, []records.Attempt{result.Attempt}, all)
	a := all[0]
	assert.Equal(t, []string{"ACME-2026-000042", "L7", "north", "sim1", "op7", "ssd1680a", "waveform.toml", "project", "000042", "blank"},
		[]string{a.Serial, a.Lot, a.Station, a.Fixture, a.Operator, a.Chip, a.Waveform, a.VCOMSource, a.UserID, a.Before})
	assert.Equal(t, records.Hash(panel().OTP()), a.ImageSHA256)
	assert.Equal(t, records.Hash(blank), a.BeforeSHA256)
	assert.Equal(t, new(chip.Millivolts(-1200)), a.VCOM)
	assert.Equal(t, new(22.0), a.Celsius)
	assert.Subset(t, a.Assumptions, []string{"erased-value", "options-burn"})
	assert.Equal(t, records.Names{"erased-value"}, a.Accepted)
	assert.NotEmpty(t, a.Tool)
	assert.WithinRange(t, a.Ended, a.Started, time.Now().Add(time.Second))
	assert.True(t, a.VPP && a.Simulated)
}

func TestFailuresSayWhatToDo(t *testing.T) {
	fault := func(f sim.Fault) func(*sim.Panel) { return func(p *sim.Panel) { p.AddFault(f) } }
	for name, c := range map[string]struct {
		job   string
		setUp func(*sim.Panel)
		want  string
		vpp   bool
	}{
		"no panel":     {"", fault(sim.SDAHigh), "fail no-answer retry fault", false},
		"stuck BUSY":   {"", fault(sim.StuckBusy), "fail busy retry fault", false},
		"no VPP":       {"", fault(sim.NoVPP), "fail not-burnt retry fault", true},
		"weak bit":     {"", fault(sim.WeakBit), "fail mismatch set-aside suspect", true},
		"low supply":   {"", func(p *sim.Panel) { p.SetSupply(1900) }, "fail low-supply retry fault", false},
		"past rating":  {"", func(p *sim.Panel) { p.SetTemperature(41 * chip.Degree) }, "fail temperature retry fault", false},
		"too cold":     {"[checks]\nmin_c = 18", func(p *sim.Panel) { p.SetTemperature(17 * chip.Degree) }, "fail temperature retry fault", false},
		"odd VCOM":     {measured, func(p *sim.Panel) { p.SetVCOM(-2050) }, "fail vcom set-aside fault", false},
		"used panel":   {"", func(p *sim.Panel) { p.Corrupt(0, 0xFF) }, "fail conflict set-aside refused", false},
		"other layout": {"[checks]\nrefresh = true", func(p *sim.Panel) { p.SetLayout(0x200, 0x100) }, "fail refresh set-aside suspect", true},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, UltraChipPanel, Sims(1)+c.job)
			panel := r.keep(c.setUp)
			result := r.scan("A")
			assert.Equal(t, c.want, verdict(result), result.Message)
			assert.Equal(t, c.vpp, panel().VPPWasOn())
			assert.Equal(t, c.vpp, result.VPP)
			assert.False(t, panel().VPPOn())
			assert.Equal(t, []records.Attempt{result.Attempt}, Recorded(t, r.path))
		})
	}
}

func TestReworkFinishesTheSamePanelWithTheSameVCOM(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(2)+measured+"[checks]\nrequire_blank = true")
	r.keep(func(p *sim.Panel) {
		p.SetVCOM(-1500)
		p.AddFault(sim.Unplug)
	})
	assert.Equal(t, records.SetAside, r.scan("A").Advice)
	panel := r.keep(func(p *sim.Panel) { p.SetVCOM(-1550) })
	second := r.scan("A")
	require.Equal(t, "pass", verdict(second), second.Message)
	assert.Equal(t, "addable", second.Before)
	requireVCOM(t, panel(), -1500)

	assert.Equal(t, "refused refused", verdict(r.scan("A")))
	assert.Len(t, Recorded(t, r.path), 2)
	assert.Empty(t, r.sockets.rework)
	assert.Equal(t, Shift{Passed: 1, Refused: 1, Cycle: second.Cycle(), Gravest: otp.Suspect}, r.Status().Shift)
}

func TestAPanelLeftInTheFixture(t *testing.T) {
	for checks, want := range map[string]string{"": "pass", "[checks]\nrequire_blank = true": "fail not-blank set-aside refused"} {
		r := newRig(t, UltraChipPanel, "fixtures = ['sim:panel.otp']\n"+checks)
		panel := r.keep(nil)
		require.Equal(t, "pass", verdict(r.scan("A")))
		second := r.scan("B")
		assert.Equal(t, want, verdict(second))
		assert.Equal(t, "identical", second.Before)
		assert.NotEmpty(t, second.Message)
		assert.False(t, second.VPP || panel().VPPWasOn())
	}
}

func TestTheStartIsDurableBeforeVPP(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1))
	rising, looked := make(chan struct{}), make(chan struct{})
	r.atVPP(func(*fixture.Fixture, *unit) {
		close(rising)
		<-looked
	})
	r.Scan("A")
	<-rising
	all := Recorded(t, r.path)
	close(looked)
	require.Len(t, all, 1)
	assert.Equal(t, records.Running, all[0].Outcome)
	assert.True(t, all[0].VPP)
	assert.Equal(t, r.job.SHA256, all[0].ImageSHA256)
	assert.Equal(t, "pass", verdict(<-r.results))
}

func TestNoRecordNoBurn(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1)+"stop_after = 1")
	database := filepath.Join(filepath.Dir(r.path), "line.db")
	panel := r.keep(func(*sim.Panel) { assert.NoError(t, os.Rename(database, database+".moved")) })
	result := r.scan("A")
	assert.Equal(t, "fail records retry refused", verdict(result))
	assert.False(t, panel().VPPWasOn())
	assert.Empty(t, result.Stopped, "the fixture is not to blame")
	assert.Equal(t, "refused records retry refused", verdict(r.scan("B")))

	require.NoError(t, os.Rename(database+".moved", database))
	r.keep(nil)
	assert.Equal(t, "pass", verdict(r.scan("A")))
}

func TestPostgreSQLStopsAsVPPRises(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	r := openRig(t, WriteJob(t, UltraChipPanel, server.Database(), Sims(1)))
	rising, stopped := make(chan *sim.Panel), make(chan struct{})
	r.atVPP(func(f *fixture.Fixture, _ *unit) {
		rising <- f.Panel()
		<-stopped
	})
	r.Scan("A")
	panel := <-rising
	server.Stop()
	close(stopped)
	result := <-r.results
	assert.Equal(t, "pass", verdict(result))
	assert.True(t, result.Spooled)
	requireVCOM(t, panel, -1200)
	assert.Equal(t, "refused records retry refused", verdict(r.scan("B")))

	server.Start()
	require.Eventually(t, func() bool { return r.Status().Records.Waiting == 0 }, time.Minute, 20*time.Millisecond)
	assert.Equal(t, []records.Attempt{result.Attempt}, Recorded(t, r.path))
}
