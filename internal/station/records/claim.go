package records

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// TakenError says why a serial cannot be claimed.
type TakenError struct {
	By   Attempt // it has passed, or is running
	Gone bool    // its station shows no sign of life
}

func (e *TakenError) Error() string {
	at := fmt.Sprintf("on station %s, fixture %s, at %s", e.By.Station, e.By.Fixture, e.By.Started.Local().Format(time.DateTime))
	switch {
	case e.By.Outcome == Pass && e.By.Simulated:
		return "this serial has already passed in a simulation, " + at
	case e.By.Outcome == Pass:
		return "this serial has already passed, " + at
	case e.Gone:
		return "this serial was begun " + at + ", and that station is out of reach: " +
			"restart it or, if it is gone for good, free the serial with otpflash station JOB --release SERIAL"
	}
	return "this serial is being worked on: it was begun " + at
}

// Claim records the start of an attempt, fills in its ID, Run and Number, and returns
// the serial's earlier attempts. A serial that has passed or is running is a *TakenError,
// and a lot that has reached the ledger's Limit a *LimitError.
func (l *Ledger) Claim(ctx context.Context, a *Attempt) (earlier []Attempt, err error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for settled := false; ; {
		if earlier, err = l.store.history(ctx, a.Serial, a.Simulated); err != nil {
			return nil, l.store.failed(err)
		}
		holder := slices.IndexFunc(earlier, func(e Attempt) bool { return e.Outcome == Pass || e.Outcome == Running })
		switch {
		case holder < 0:
			if added, err := l.start(ctx, a, nextNumber(earlier)); added || err != nil {
				return earlier, err
			}
		case earlier[holder].Outcome == Running && !settled:
			// Its outcome may be in the spool, or its run may just have died.
			if err := l.settle(ctx); err != nil {
				return nil, l.store.failed(err)
			}
			settled = true
		default:
			alive, err := l.store.engine.alive(ctx, l.store.db, earlier[holder].Run)
			return nil, &TakenError{By: earlier[holder], Gone: err == nil && !alive}
		}
	}
}

func (l *Ledger) start(ctx context.Context, a *Attempt, number int) (added bool, err error) {
	started := *a
	started.ID = fmt.Sprintf("%s-%d", l.run, l.count.Add(1))
	started.Run, started.Number, started.Outcome = l.run, number, Running
	added, err = l.store.insertWithin(ctx, &started, l.Limit)
	switch _, full := errors.AsType[*LimitError](err); {
	case full:
		return false, err
	case untranslatable(err):
		return false, l.store.failed(err)
	case err != nil:
		// The row may have been written with only the reply lost. It must not stay open.
		started.Outcome, started.Cause, started.Advice, started.Ended = Fail, CauseRecords, Retry, Now()
		started.Message = "the database went away as the attempt began"
		return false, l.store.failed(errors.Join(err, l.spool.put(started, nil)))
	case added:
		*a = started
	}
	return added, nil
}

// Arm makes it durable that VPP is about to rise, with what the OTP holds.
// If it fails, there must be no burn.
func (l *Ledger) Arm(ctx context.Context, a Attempt, before []byte) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if err := l.store.putDump(ctx, before); err != nil {
		return l.store.failed(err)
	}
	a.VPP = true
	found, err := l.store.update(ctx, &a, "outcome = 'running'")
	if err == nil && !found {
		err = errors.New("the claim on this serial was released")
	}
	if err != nil {
		return l.store.failed(err)
	}
	return nil
}

// Finish records an outcome, in the spool if the database does not take it.
// It fails only if neither does.
func (l *Ledger) Finish(ctx context.Context, a Attempt, before []byte) (spooled bool, err error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	// PostgreSQL would refuse such text for ever.
	for _, text := range []*string{&a.Message, &a.OnResultError} {
		*text = strings.ToValidUTF8(strings.ReplaceAll(*text, "\x00", "\uFFFD"), "\uFFFD")
	}
	if err = l.store.finish(ctx, a, before); err == nil {
		return false, nil
	}
	if spoolErr := l.spool.put(a, before); spoolErr != nil {
		return false, l.store.failed(errors.Join(err, spoolErr))
	}
	return true, nil
}
