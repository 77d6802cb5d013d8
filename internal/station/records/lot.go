package records

import (
	"context"
	"database/sql"
	"fmt"
)

// LimitError says that a lot has no room for another unit.
type LimitError struct {
	Lot                    string
	Limit, Passed, Running int
}

func (e *LimitError) Error() string {
	if e.Passed >= e.Limit {
		return fmt.Sprintf("lot %s is complete: its limit is %d, and %d passed", e.Lot, e.Limit, e.Passed)
	}
	return fmt.Sprintf("lot %s is at its limit of %d, with %d passed and %d under way: scan this unit again if one of those fails",
		e.Lot, e.Limit, e.Passed, e.Running)
}

// insertWithin adds an attempt only if its lot has room. One that is running holds a
// place, since it may pass. A limit of 0 is none.
func (s *Store) insertWithin(ctx context.Context, a *Attempt, limit int) (added bool, err error) {
	if limit == 0 {
		return s.insert(ctx, s.db, a)
	}
	err = s.alone(ctx, func(tx *sql.Tx) error {
		full := &LimitError{Lot: a.Lot, Limit: limit}
		err := tx.QueryRowContext(ctx, `SELECT count(*) FILTER (WHERE outcome = 'pass'), count(*) FILTER (WHERE outcome = 'running')
			FROM attempts WHERE lot = $1 AND simulated = $2 AND outcome IN ('pass', 'running')`, a.Lot, a.Simulated).Scan(&full.Passed, &full.Running)
		switch {
		case err != nil:
			return err
		case full.Passed+full.Running >= limit:
			return full
		}
		added, err = s.insert(ctx, tx, a)
		return err
	})
	return added, err
}

// Standing is what a station did before this run.
type Standing struct {
	Passed      int      // units of the lot
	Failed      []string // serials of the lot whose last attempt did not pass
	Interrupted []string // serials of any lot whose last attempt was cut short
}

// Standing looks up a station's real or simulated units.
func (l *Ledger) Standing(ctx context.Context, station, lot string, simulated bool) (st Standing, err error) {
	const (
		own  = ` FROM attempts a WHERE station = $1 AND simulated = $2 AND `
		last = ` AND NOT EXISTS (SELECT 1 FROM attempts later
			WHERE later.serial = a.serial AND later.simulated = a.simulated AND later.number > a.number) ORDER BY seq`
	)
	s := l.store
	err = s.db.QueryRowContext(ctx, `SELECT count(*)`+own+`lot = $3 AND outcome = 'pass'`, station, simulated, lot).Scan(&st.Passed)
	if err == nil {
		st.Failed, err = s.texts(ctx, `SELECT serial`+own+`lot = $3 AND outcome IN ('fail', 'interrupted', 'void')`+last, station, simulated, lot)
	}
	if err == nil {
		st.Interrupted, err = s.texts(ctx, `SELECT serial`+own+`outcome = 'interrupted'`+last, station, simulated)
	}
	if err != nil {
		return Standing{}, s.failed(err)
	}
	return st, nil
}
