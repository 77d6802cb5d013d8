package station

import (
	"fmt"
	"io"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/station/records"
)

const realTime = "stop_after = 0\n[simulator]\nreal_time = true"

// run feeds the station new serials, and returns the time until all have passed.
func (r *rig) run(units int) time.Duration {
	first := r.Status().Shift.Passed
	in, out := io.Pipe()
	var feeding sync.WaitGroup
	began := time.Now()
	feeding.Go(func() { assert.NoError(r.t, r.Feed(in)) })
	feeding.Go(func() {
		for i := range units {
			fmt.Fprintln(out, first+i)
		}
		assert.NoError(r.t, out.Close())
	})
	for passed := 0; passed < units; {
		if result := <-r.results; result.Outcome == records.Pass {
			passed++
		} else { // a host that is short of time can miss BUSY
			require.True(r.t, result.Advice == records.Retry && result.Number < 5, result.String())
			r.Scan(result.Serial)
		}
	}
	feeding.Wait()
	return time.Since(began)
}

// BenchmarkUnitOverFloor compares the time from scan to recorded result with the time on
// the wire, on BUSY and in the sequence's waits. The aim is at most 1.05.
func BenchmarkUnitOverFloor(b *testing.B) {
	for _, p := range examples.Panels() {
		b.Run(p.ID, func(b *testing.B) {
			r := newRig(b, p.ID, Sims(1)+realTime)
			var panels []*sim.Panel
			r.prepare(func(f *fixture.Fixture, _ *unit) { panels = append(panels, f.Panel()) })
			var took, floor time.Duration
			for b.Loop() {
				took += r.run(3)
			}
			for _, panel := range panels {
				floor += panel.Floor()
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(took.Seconds()/float64(len(panels)), "s/unit")
			b.ReportMetric(took.Seconds()/floor.Seconds(), "x-floor")
		})
	}
}

// BenchmarkEightFixtures compares the throughput of eight fixtures with that of one.
// The aim is at least 7.5.
func BenchmarkEightFixtures(b *testing.B) {
	const rounds = 6
	one, eight := newRig(b, UltraChipPanel, Sims(1)+realTime), newRig(b, UltraChipPanel, Sims(8)+realTime)
	var alone, together time.Duration
	for b.Loop() {
		alone += one.run(rounds)
		together += eight.run(8 * rounds)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(8*alone.Seconds()/together.Seconds(), "x-one-fixture")
}

// BenchmarkTenThousandUnits compares the live heap after 500 units with that 10,000
// later. In real time, 200 fixtures bring that down to about a minute.
func BenchmarkTenThousandUnits(b *testing.B) {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // pools empty in two steps
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / 1024
	}
	r := newRig(b, UltraChipPanel, Sims(200)+realTime)
	r.run(500)
	before := heap()
	for b.Loop() {
		r.run(10_000)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(before, "KiB-heap")
	b.ReportMetric((heap()-before)/float64(b.N), "KiB-growth")
}
