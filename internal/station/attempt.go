package station

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/version"
	"github.com/lutstudio/lutstudio/otp"
)

// unit is an attempt in the hands of its fixture's goroutine.
type unit struct {
	records.Attempt
	fixture job.Fixture
	label   job.Label
	earlier []records.Attempt
	before  []byte // what the OTP held

	progress func(step string, done float64)
	ledger   *records.Ledger
	armed    atomic.Pointer[records.Attempt] // all that may be read of a unit that hangs
}

// arm records that VPP is about to rise.
func (u *unit) arm(ctx context.Context) error {
	u.armed.Store(new(u.Attempt))
	if err := u.ledger.Arm(ctx, u.Attempt, u.before); err != nil {
		return err
	}
	u.VPP = true
	return nil
}

// describe fills in what is known of an attempt before it starts.
func (s *Station) describe(sc scan) records.Attempt {
	j := s.job
	a := records.Attempt{
		Serial: sc.serial, Lot: j.Lot, Station: j.Station, Operator: j.Operator, Started: records.Now(),
		Tool: version.String(), Chip: j.Target.Chip.ID, Waveform: j.Waveform, WaveformSHA256: j.SHA256, BurnSHA256: j.Pin,
		Simulated: j.Policy.Simulated,
	}
	if sc.slot != nil {
		a.Fixture = sc.slot.Name
	}
	return a
}

// attempt takes one unit from its claim to its record.
func (s *Station) attempt(sc scan) Result {
	ctx := context.Background() // nothing but its time limit cuts a unit short
	began := time.Now()         // unlike Started, it does not follow changes of the clock
	u := &unit{Attempt: s.describe(sc), fixture: sc.slot.Fixture, label: sc.label, ledger: s.ledger}
	var err error
	if u.earlier, err = s.ledger.Claim(ctx, &u.Attempt); err != nil {
		r := s.refusal(sc, err)
		_, full := errors.AsType[*records.LimitError](err)
		if _, taken := errors.AsType[*records.TakenError](err); !taken && !full {
			r.Cause, r.Advice, r.Message = records.CauseRecords, records.Retry, "no record, no burn: "+r.Message
		}
		return r
	}
	r, before := s.watch(ctx, sc.slot, u)
	r.Ended = r.Started.Add(time.Since(began).Round(time.Millisecond))
	if r.Spooled, err = s.ledger.Finish(ctx, r.Attempt, before); err != nil {
		r.Message = fmt.Sprintf("the outcome (%s) could not be kept anywhere: %v", r.Outcome, err)
		r.Outcome, r.Cause, r.Advice, r.exit = records.Fail, records.CauseRecords, records.SetAside, otp.Suspect
		r.Stopped = "outcomes cannot be recorded"
	}
	if r.Spooled {
		r.before = before
	}
	return r
}

// watch gives a unit its time on the fixture. Every wait of a burn has a deadline,
// but a driver can still block for ever.
func (s *Station) watch(ctx context.Context, sl *slot, u *unit) (r Result, before []byte) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	claimed := u.Attempt
	u.progress = func(step string, done float64) {
		s.update(func() { sl.Step, sl.Progress = step, done })
	}
	ended := make(chan error, 1)
	s.update(func() { sl.held = true })
	s.buses.Go(func() {
		err := s.safely(ctx, u)
		s.update(func() { sl.held = false })
		ended <- err
	})
	select {
	case err := <-ended:
		return judge(u.Attempt, err), u.before
	case <-s.after(s.job.Timeout):
	}
	cancel() // first: a unit that has not begun to arm by now never can
	hung := &otp.Error{Outcome: otp.Fault, Cause: causeHung, Err: fmt.Errorf("no result within the job's %v. The OTP is unchanged", s.job.Timeout)}
	if armed := u.armed.Load(); armed != nil {
		claimed = *armed
		claimed.VPP, hung.Outcome = true, otp.Suspect
		hung.Err = fmt.Errorf("no result within the job's %v, and VPP MAY STILL BE ON: switch the fixture off before touching the panel", s.job.Timeout)
	}
	return judge(claimed, hung), nil
}

func (s *Station) update(apply func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	apply()
}

// safely keeps a panic from ending the process while another fixture has VPP on.
func (s *Station) safely(ctx context.Context, u *unit) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = u.failf(otp.CausePanic, "internal error: %v", r)
		}
	}()
	return s.sockets.process(ctx, u)
}
