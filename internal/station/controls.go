package station

import (
	"errors"
	"fmt"
	"time"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/station/records"
)

// controls are a fixture's start switch and lamps; see fixture.Controls.
type controls interface {
	Started() (bool, error)
	Show(fixture.Lamp) error
	Close() error
}

const startPoll = 20 * time.Millisecond

func (s *Station) openControls() error {
	for _, sl := range s.slots {
		c, err := fixture.OpenControls(sl.Device)
		if err != nil {
			return fmt.Errorf("fixture %s: %w", sl.Name, err)
		}
		sl.controls = c
	}
	return nil
}

func (s *Station) closeControls() (err error) {
	for _, sl := range s.slots {
		if sl.controls != nil {
			err = errors.Join(err, sl.controls.Close())
		}
	}
	return err
}

// work waits for the start switch, makes the attempt, and keeps the lamps true.
func (s *Station) work(sc scan) Result {
	s.light(sc.slot, fixture.Dark) // the last result is not this panel's
	if err := s.awaitStart(sc.slot); err != nil {
		s.light(sc.slot, fixture.Fail)
		return s.refusal(sc, err)
	}
	s.light(sc.slot, fixture.Working)
	r := s.attempt(sc)
	lamp := fixture.Fail
	if r.Outcome == records.Pass {
		lamp = fixture.Pass
	}
	if r.Cause != records.Cause(causeHung) { // a lamp may hang as its bus does, and "working" keeps hands off
		s.light(sc.slot, lamp)
	}
	return r
}

// light warns of a lamp that fails, which is no reason to fail a unit.
func (s *Station) light(sl *slot, lamp fixture.Lamp) {
	if err := sl.controls.Show(lamp); err != nil {
		s.warn(fmt.Sprintf("the lamps of fixture %s may be wrong, so go by the screen: %v", sl.Name, err))
	}
}

func (s *Station) awaitStart(sl *slot) error {
	defer s.update(func() { sl.AwaitsStart = false })
	for deadline := time.After(choiceLasts); ; {
		if started, err := sl.controls.Started(); started || err != nil {
			return err
		}
		s.update(func() { sl.AwaitsStart = true })
		select {
		case <-time.After(startPoll):
		case <-s.stopped:
			return errors.New("the station was stopped before the start switch closed")
		case <-deadline:
			return fmt.Errorf("the start switch did not close within %v: scan the unit again", choiceLasts)
		}
	}
}
