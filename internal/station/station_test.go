package station

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/station/records"
)

func TestAHungFixtureHoldsUpNoOther(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(2))
	release := make(chan struct{})
	r.atVPP(func(_ *fixture.Fixture, u *unit) {
		if u.Fixture == "sim1" {
			<-release
		}
	})
	require.NoError(t, r.Feed(strings.NewReader("A\nfixture:sim1 B\nC\nD\nE\n")))
	for _, serial := range []string{"C", "D", "E"} {
		result := <-r.results
		assert.Equal(t, []string{serial, "sim2", "pass"}, []string{result.Serial, result.Fixture, verdict(result)})
	}
	assert.Equal(t, Working, r.Status().Tiles[0].State)
	close(release)
	assert.Equal(t, []string{"A", "B"}, []string{(<-r.results).Serial, (<-r.results).Serial})
}

func TestAHungUnitIsGivenUp(t *testing.T) {
	t.Parallel()
	for _, armed := range []bool{false, true} {
		r := newRig(t, UltraChipPanel, Sims(1)+"timeout_s = 4")
		release, timeUp := make(chan struct{}), make(chan time.Time)
		r.after = func(limit time.Duration) <-chan time.Time {
			assert.Equal(t, 4*time.Second, limit)
			return timeUp
		}
		var panel *sim.Panel
		hang := func(f *fixture.Fixture, _ *unit) {
			panel = f.Panel()
			close(timeUp)
			<-release
		}
		want, action := "fail hung retry fault", "Reseat and retry"
		if r.prepare(hang); armed {
			r.atVPP(hang)
			want, action = "fail hung set-aside suspect", "Switch off: VPP on?"
		}
		result := r.scan("A")
		assert.Equal(t, want, verdict(result))
		assert.Equal(t, action, result.Action())
		assert.Contains(t, r.scan("resume:sim1").Message, "still hangs")

		close(release)
		r.buses.Wait()
		assert.Equal(t, armed, panel.VPPWasOn())
		assert.False(t, panel.VPPOn())
		assert.Equal(t, armed, result.VPP)
		assert.Equal(t, []records.Attempt{result.Attempt}, Recorded(t, r.path))
	}
}

func TestTheTimeLimitRunsByItself(t *testing.T) {
	t.Parallel()
	r := newRig(t, UltraChipPanel, Sims(1)+"timeout_s = 1")
	release := make(chan struct{})
	defer close(release)
	r.prepare(func(*fixture.Fixture, *unit) { <-release })
	result := r.scan("A")
	assert.Equal(t, "fail hung retry fault", verdict(result))
	assert.GreaterOrEqual(t, result.Cycle(), time.Second)
}

func TestAPanicStopsOneFixture(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(2))
	r.prepare(func(_ *fixture.Fixture, u *unit) {
		if u.Fixture == "sim1" {
			panic("a driver's bug")
		}
	})
	result := r.scan("A")
	assert.Equal(t, "fail panic retry fault", verdict(result))
	assert.NotEmpty(t, result.Stopped)
	assert.Equal(t, "pass", verdict(r.scan("A")))
}

func TestFailuresInARowStopAFixture(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(2))
	r.prepare(func(f *fixture.Fixture, u *unit) {
		if strings.HasPrefix(u.Serial, "bad") {
			f.Panel().AddFault(sim.NoPanel)
		}
	})
	for _, serial := range []string{"bad1", "bad2", "good", "bad3", "bad4", "good"} {
		assert.Empty(t, r.scan("fixture:sim1 "+serial).Stopped, serial)
	}
	assert.Equal(t, "failures in a row: 3", r.scan("fixture:sim1 bad5").Stopped)
	assert.Contains(t, r.scan("fixture:sim1 X").Message, "enter resume:sim1")
	for i := range 3 {
		assert.Equal(t, "sim2", r.scan(fmt.Sprint("bad", i)).Fixture)
	}
	assert.Equal(t, "every fixture is stopped", r.scan("X").Message)

	r.Scan("RESUME:Sim1")
	assert.Empty(t, r.scan("bad6").Stopped)
	assert.Equal(t, "pass", verdict(r.scan("X")))
}

func TestARealFixtureIsNeverGuessed(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(2))
	r.byHand()
	assert.Contains(t, r.scan("A").Message, "scan the fixture's label first")
	assert.Contains(t, r.scan("fixture:sim3").Message, "it has sim1, sim2")

	r.Scan("fixture:sim1")
	r.Scan("fixture:sim2")
	assert.Equal(t, "Scan a serial for fixture sim2", r.Status().Prompt)
	assert.Equal(t, Chosen, r.Status().Tiles[1].State)
	result := r.scan("A")
	assert.Equal(t, []string{"pass", "sim2"}, []string{verdict(result), result.Fixture})
	assert.Contains(t, r.scan("B").Message, "label first", "a label serves one serial")

	r.Scan("fixture:sim1")
	r.update(func() { r.chosenAt = time.Now().Add(-time.Minute) })
	assert.Contains(t, r.scan("B").Message, "label first", "a forgotten label lapses")

	r.Scan("fixture:sim1")
	r.scan("fixture:elsewhere")
	assert.Contains(t, r.scan("B").Message, "label first", "a wrong label cancels the one before")
	assert.Len(t, Recorded(t, r.path), 1)
}

func TestNoSerialWaitsForARealFixture(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(2))
	r.byHand()
	release := make(chan struct{})
	r.prepare(func(*fixture.Fixture, *unit) { <-release })
	r.Scan("fixture:sim1 A")
	assert.Contains(t, r.scan("fixture:sim1 B").Message, "still working on A")
	assert.Contains(t, r.Status().Notice, "B: ")
	assert.Contains(t, r.scan("fixture:sim2 A").Message, "still working on A")
	close(release)
	assert.Equal(t, "pass", verdict(<-r.results))
	assert.Len(t, Recorded(t, r.path), 1)
}

func TestARefusalLeavesNoOldPassStanding(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1)+`serial_pattern = 'SN\d'`)
	for i, next := range []string{"SN0", "garbage", "fixture:other SN9"} {
		r.scan(fmt.Sprint("SN", i))
		require.Equal(t, records.Pass, r.Status().Tiles[0].Result.Outcome)
		r.scan(next)
		assert.Equal(t, records.Refused, r.Status().Tiles[0].Result.Outcome, next)
	}
}

func TestFeedTakesAnyLineEnd(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1))
	require.NoError(t, r.Feed(strings.NewReader("\uFEFFA\r\n\r\n B \rC\nD")))
	r.Wait()
	var serials []string
	for _, a := range Recorded(t, r.path) {
		serials = append(serials, a.Serial)
	}
	assert.Equal(t, []string{"A", "B", "C", "D"}, serials)
	require.NoError(t, r.Feed(strings.NewReader("\xFF\xFEE\x00\r\x00\n\x00")))
	r.Wait()
	assert.Equal(t, "E", Recorded(t, r.path)[4].Serial, "UTF-16, as PowerShell writes it")
}

func TestFeedNeverBurnsPartOfALine(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1))
	padding := strings.Repeat(" ", 2*longestLine)
	require.NoError(t, r.Feed(strings.NewReader("A"+padding+"1\n"+padding+"B\nC\n")))
	for _, want := range []records.Outcome{records.Refused, records.Refused, records.Pass} {
		assert.Equal(t, want, (<-r.results).Outcome)
	}
	broken := io.MultiReader(strings.NewReader("D"), iotest.ErrReader(io.ErrClosedPipe))
	require.ErrorIs(t, r.Feed(broken), io.ErrClosedPipe)
	r.Wait()
	all := Recorded(t, r.path)
	require.Len(t, all, 1)
	assert.Equal(t, "C", all[0].Serial)
}

func TestStopFinishesTheUnitUnderWay(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1))
	release := make(chan struct{})
	r.prepare(func(*fixture.Fixture, *unit) { <-release })
	r.Scan("A")
	r.Scan("B")
	r.Stop()
	r.Scan("C")
	close(release)
	r.Wait()
	shift := r.Status().Shift
	assert.Equal(t, []int{1, 2}, []int{shift.Passed, shift.Dropped})
	assert.Len(t, Recorded(t, r.path), 1)
}

func TestAFailedHostIsNotBlamedOnTheSeating(t *testing.T) {
	r := newRig(t, UltraChipPanel, Sims(1))
	r.prepare(func(f *fixture.Fixture, _ *unit) { f.Panel().FailFrom(3) })
	result := r.scan("A")
	assert.Equal(t, "fail bus retry fault", verdict(result))
	assert.Equal(t, "Check fixture, retry", result.Action())
}
