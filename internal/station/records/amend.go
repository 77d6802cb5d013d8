package records

import (
	"context"
	"fmt"
	"slices"
)

// Release frees a serial that is claimed by a station which will not come back.
func (s *Store) Release(ctx context.Context, serial string) error {
	var claims []Attempt
	err := s.each(ctx, Filter{Serial: serial}, ByUnit, 0, func(a Attempt) bool {
		if a.Outcome == Running && a.Serial == serial {
			claims = append(claims, a)
		}
		return true
	})
	if err != nil {
		return s.failed(err)
	}
	if len(claims) == 0 {
		return fmt.Errorf("no station has a claim on %q", serial)
	}
	claim := claims[0] // the real one, if a simulation has one too
	alive, err := s.engine.alive(ctx, s.db, claim.Run)
	if alive {
		return fmt.Errorf("station %s is still running and has %q on fixture %s", claim.Station, serial, claim.Fixture)
	}
	if err == nil {
		_, err = s.exec(ctx, `UPDATE attempts SET outcome = 'interrupted' WHERE id = $1 AND outcome = 'running'`, claim.ID)
	}
	if err != nil {
		return s.failed(err)
	}
	return nil
}

// Withdrawal says which pass is to be void, and who says so and why.
type Withdrawal struct {
	Serial     string
	Simulated  bool
	By, Reason string
}

// Void withdraws a pass. The attempt keeps all else, and its serial can be scanned again.
func (s *Store) Void(ctx context.Context, w Withdrawal) error {
	history, err := s.history(ctx, w.Serial, w.Simulated)
	if err != nil {
		return s.failed(err)
	}
	pass := slices.IndexFunc(history, func(a Attempt) bool { return a.Outcome == Pass && a.Serial == w.Serial })
	if pass < 0 {
		return fmt.Errorf("%q has no %s pass to withdraw: otpflash report --serial shows its attempts",
			w.Serial, map[bool]string{false: "real", true: "simulated"}[w.Simulated])
	}
	if err = s.migrate(ctx); err == nil {
		_, err = s.exec(ctx, `UPDATE attempts SET outcome = 'void', voided_ms = $2, voided_by = $3, void_reason = $4 WHERE id = $1 AND outcome = 'pass'`,
			history[pass].ID, Now().UnixMilli(), w.By, w.Reason)
	}
	if err != nil {
		return s.failed(err)
	}
	return nil
}
