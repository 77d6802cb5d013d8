// Package station runs a job on its fixtures: it takes scans, burns a unit for each
// through package otp, and records every attempt.
package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/records"
)

// Station is one run of a job. Its methods may be called from any goroutine.
type Station struct {
	job     *job.Job
	ledger  *records.Ledger
	sockets *sockets
	stopped chan struct{}
	after   func(time.Duration) <-chan time.Time // times a unit; tests make it run out

	warning  atomic.Pointer[string] // the latest
	onWarn   func(string)
	notifier notifier

	answering sync.Mutex             // keeps results in order; taken before mu
	lampsDue  map[*slot]fixture.Lamp // lit outside mu, since a silent adapter must hold up no burn
	answer    func(Result)
	units     sync.WaitGroup // until a unit has its result
	buses     sync.WaitGroup // until it lets go of its fixture, which a hung one does later or never

	mu        sync.Mutex
	moved     *sync.Cond // a scan has left the queue
	slots     []*slot
	queue     []scan
	chosen    *slot // by a label that awaits its serial
	chosenAt  time.Time
	notice    string
	shift     shift
	lot       tally
	unsettled []string // serials whose last attempt was interrupted
}

// slot is a fixture and what goes on in it.
type slot struct {
	job.Fixture
	Tile
	controls controls
	failures int  // in a row
	held     bool // by a unit, perhaps a hung one
	freed    time.Time
}

// Open readies a job's records. Each result goes to answer, one at a time. What goes wrong
// beside a unit, and changes no result, goes to warn, from any goroutine.
func Open(ctx context.Context, j *job.Job, answer func(Result), warn func(string)) (*Station, error) {
	for _, dir := range []string{j.Traces, j.Simulator.Panels} {
		if err := os.MkdirAll(cmp.Or(dir, "."), 0o777); err != nil {
			return nil, err
		}
	}
	ledger, err := records.OpenLedger(ctx, j.Records, j.Spool)
	if err != nil {
		return nil, err
	}
	s := &Station{job: j, ledger: ledger, sockets: newSockets(j), stopped: make(chan struct{}), after: time.After, answer: answer, onWarn: warn}
	s.lampsDue = map[*slot]fixture.Lamp{}
	s.moved = sync.NewCond(&s.mu)
	for _, f := range j.Fixtures {
		s.slots = append(s.slots, &slot{Fixture: f})
	}
	ledger.Limit = j.Limit
	before, err := ledger.Standing(ctx, j.Station, j.Lot, j.Policy.Simulated)
	if err == nil {
		err = s.openControls()
	}
	if err != nil {
		return nil, errors.Join(err, s.closeControls(), ledger.Close())
	}
	s.lot.passed, s.unsettled = before.Passed, before.Interrupted
	for _, serial := range before.Failed {
		s.lot.add(serial, records.Fail)
	}
	return s, nil
}

func (s *Station) warn(text string) {
	s.warning.Store(&text)
	s.onWarn(text)
}

// change makes a change to the state, starts whatever can then start, and gives the
// answers that are due. A slow reader of answers holds up no unit that is under way.
func (s *Station) change(apply func() []Result) {
	s.answering.Lock()
	defer s.answering.Unlock()
	s.mu.Lock()
	results := append(apply(), s.dispatch()...)
	for _, r := range results {
		s.shift.add(r)
		if r.Outcome != records.Refused {
			s.lot.add(r.Serial, r.Outcome)
			s.unsettled = slices.DeleteFunc(s.unsettled, func(serial string) bool { return serial == r.Serial })
		}
		s.notify(r)
	}
	s.moved.Broadcast()
	s.mu.Unlock()
	for sl, lamp := range s.lampsDue {
		s.light(sl, lamp)
	}
	clear(s.lampsDue)
	for _, r := range results {
		s.answer(r)
	}
}

// dispatch starts the scans that have a free fixture, and refuses those that never will.
func (s *Station) dispatch() (refused []Result) {
	s.queue = slices.DeleteFunc(s.queue, func(sc scan) bool {
		free, err := s.slotFor(sc)
		switch {
		case err != nil:
			refused = append(refused, s.refuse(sc, err))
		case free != nil:
			s.start(free, sc)
		}
		return err != nil || free != nil
	})
	return refused
}

// slotFor returns the fixture that has been free the longest, or nil if the scan must wait.
func (s *Station) slotFor(sc scan) (free *slot, err error) {
	err = errors.New("every fixture is stopped")
	if sc.slot != nil {
		err = fmt.Errorf("fixture %[1]s is stopped: check it, then enter %[2]s%[1]s", sc.slot.Name, resumePrefix)
	}
	for _, sl := range s.slots {
		if sl.Serial == sc.serial && sl.State == Working {
			return nil, nil // how that attempt ends decides whether this one is rework
		}
		if sl.Stopped != "" || sc.slot != nil && sc.slot != sl {
			continue
		}
		if err = nil; sl.State != Working && (free == nil || sl.freed.Before(free.freed)) {
			free = sl
		}
	}
	return free, err
}

func (s *Station) start(sl *slot, sc scan) {
	sc.slot = sl
	delete(s.lampsDue, sl) // they are the unit's now
	sl.Tile = Tile{State: Working, Serial: sc.serial, Step: "claiming the serial"}
	s.units.Go(func() {
		result := s.work(sc)
		s.change(func() []Result {
			s.finish(sl, &result)
			return []Result{result}
		})
	})
}

func (s *Station) finish(sl *slot, r *Result) {
	switch {
	case r.Outcome == records.Pass:
		sl.failures = 0
	case r.Outcome == records.Fail && r.Cause != records.CauseRecords:
		sl.failures++
	}
	if r.Stopped == "" && s.job.StopAfter > 0 && sl.failures >= s.job.StopAfter {
		r.Stopped = fmt.Sprintf("failures in a row: %d", sl.failures)
	}
	sl.freed = time.Now()
	sl.Tile = Tile{State: Done, Serial: r.Serial, Result: *r, Stopped: r.Stopped}
}

// Wait returns once every scan so far has its answer, and the job's program has had them all.
func (s *Station) Wait() {
	s.units.Wait()
	s.notifier.running.Wait()
}

// Stop takes no more scans and drops those that wait. Units under way go on.
func (s *Station) Stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.shift.Dropped += len(s.queue)
	if s.queue = nil; !s.stopping() {
		close(s.stopped)
	}
	s.moved.Broadcast()
}

func (s *Station) stopping() bool {
	select {
	case <-s.stopped:
		return true
	default:
		return false
	}
}

// hungGrace is longer than any burn pulse may take, so a unit that was given up for
// its slowness alone still gets to switch VPP off before the process ends.
const hungGrace = 45 * time.Second

// Close stops the station, waits for its units and closes the records.
func (s *Station) Close() error {
	s.Stop()
	s.Wait()
	released := make(chan struct{})
	go func() {
		s.buses.Wait()
		close(released)
	}()
	var err error
	select {
	case <-released:
		err = s.closeControls()
	case <-time.After(hungGrace):
		err = errors.New("a hung fixture never let go: switch off its supply before touching it")
	}
	return errors.Join(err, s.ledger.Close())
}
