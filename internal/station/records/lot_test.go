package records

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5/stdlib"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// asReleased makes records of schema 1, and stores attempts as the first release did.
func (t line) asReleased(attempts ...Attempt) *sql.DB {
	all := migrations
	migrations = all[:1]
	s, err := open(t.Context(), t.where, "first")
	migrations = all
	require.NoError(t, err)
	if t.where.IsServer() { // with no client_encoding
		require.NoError(t, s.Close())
		s.db = stdlib.OpenDB(*t.where.server)
	}
	t.Cleanup(func() { assert.NoError(t, s.Close()) })
	const count = 32
	places := make([]string, count)
	for i := range places {
		places[i] = fmt.Sprint("$", i+1)
	}
	for i, a := range attempts {
		a.ID, a.Started = fmt.Sprint("first-", i), Now()
		_, err := s.exec(t.Context(), fmt.Sprintf("INSERT INTO attempts (%s) VALUES (%s)",
			strings.Join(columns[:count], ", "), strings.Join(places, ", ")), a.cells()[:count]...)
		require.NoError(t, err)
	}
	return s.db
}

func schema1(t line) {
	db := t.asReleased(
		Attempt{Serial: "A", Number: 1, Simulated: true, Outcome: Pass},
		Attempt{Serial: "B", Number: 1, Simulated: true, Outcome: Fail},
		Attempt{Serial: "B", Number: 2, Outcome: Fail},
		Attempt{Serial: "B", Number: 3, Outcome: Pass, Operator: "Müller"})
	_, err := db.ExecContext(t.Context(), "CREATE VIEW own AS SELECT serial FROM attempts")
	require.NoError(t, err)
	ask := func(query string) (n int) {
		require.NoError(t, db.QueryRowContext(t.Context(), query).Scan(&n))
		return n
	}
	before := t.read(Filter{}, ByUnit, 0)
	assert.Equal(t, []string{"A 1 pass", "B 1 fail", "B 2 pass", "B 1 fail"}, brief(before))
	assert.Equal(t, 1, ask("SELECT version FROM otpflash_schema"), "a report locks out no older station")

	l := t.ledger()
	assert.Equal(t, 2, ask("SELECT version FROM otpflash_schema"))
	assert.Equal(t, 4, ask("SELECT count(*) FROM own"))
	assert.Equal(t, before, t.read(Filter{}, ByUnit, 0))
	assert.Equal(t, 1, t.claim(l, "A").Number, "a simulated pass blocks no real unit")
	require.ErrorContains(t, t.taken(l, "B"), "already passed")
	_, err = l.Claim(t.Context(), &Attempt{Serial: "A", Simulated: true, Started: Now()})
	require.ErrorContains(t, err, "already passed in a simulation")
}

func legacyEncoding(t line) {
	db := t.asReleased(Attempt{Serial: "Ä", Number: 1, Outcome: Pass, Operator: "Müller"})
	l := t.ledger()
	require.ErrorContains(t, t.taken(l, "Ä"), "already passed")
	a := Attempt{Serial: "B", Operator: "Müller", Started: Now()}
	_, err := l.Claim(t.Context(), &a)
	require.NoError(t, err)
	a.Message = "1 → 0"
	assert.False(t, t.finish(l, a, Fail))
	assert.Equal(t, `1 \u2192 0`, t.read(Filter{Serial: "B"}, ByUnit, 0)[0].Message)
	var right int
	require.NoError(t, db.QueryRowContext(t.Context(), "SELECT count(*) FROM attempts WHERE operator = 'M' || chr(252) || 'ller'").Scan(&right))
	assert.Equal(t, 2, right)

	_, err = l.Claim(t.Context(), &Attempt{Serial: "C", Operator: "王", Started: Now()})
	require.ErrorContains(t, err, "use a UTF8 database")
	assert.Zero(t, l.Health().Waiting)
}

func voidPass(t line) {
	l := t.ledger()
	a := t.claim(l, "A")
	w := Withdrawal{Serial: "A", By: "17", Reason: "cracked"}
	require.ErrorContains(t, l.store.Void(t.Context(), w), "no real pass")
	a.OnResultError = "no paper"
	t.finish(l, a, Pass)
	require.ErrorContains(t, l.store.Void(t.Context(), Withdrawal{Serial: "A", Simulated: true}), "no simulated pass")
	require.NoError(t, l.store.Void(t.Context(), w))
	a.OnResultError = ""
	t.finish(l, a, Pass) // as a spool that delivers late
	t.finish(l, t.claim(l, "A"), Pass)
	t.shows("A 1 void", "A 2 pass")
	void := t.read(Filter{}, ByUnit, 0)[0]
	assert.Equal(t, []string{"17", "cracked", "no paper"}, []string{void.VoidedBy, void.VoidReason, void.OnResultError})
	assert.False(t, void.Voided.IsZero())
}

func racingForALimit(t line) {
	const lots, limit = 10, 2
	var racers sync.WaitGroup
	for racer, l := range []*Ledger{t.ledger(), t.ledger(), t.ledger(), t.ledger()} {
		l.Limit = limit
		racers.Go(func() {
			for lot := range lots {
				a := Attempt{Serial: fmt.Sprint(racer, "-", lot), Lot: fmt.Sprint(lot), Started: Now()}
				_, err := l.Claim(t.Context(), &a)
				if _, full := errors.AsType[*LimitError](err); !full && assert.NoError(t, err) {
					a.Outcome = Pass
					_, err = l.Finish(t.Context(), a, nil)
					assert.NoError(t, err)
				}
			}
		})
	}
	racers.Wait()
	for lot := range lots {
		assert.Len(t, t.read(Filter{Lot: fmt.Sprint(lot)}, ByUnit, 0), limit)
	}
}

func TestALockedFileIsNamedAsSuch(t *testing.T) {
	path := filepath.Join(t.TempDir(), "line.db")
	l := line{T: t, where: Location{path: path}}.ledger()
	other, err := sql.Open("sqlite", path+"?_txlock=immediate")
	require.NoError(t, err)
	tx, err := other.BeginTx(context.Background(), nil)
	require.NoError(t, err)
	_, err = l.store.db.ExecContext(t.Context(), "PRAGMA busy_timeout = 1")
	require.NoError(t, err)
	_, err = l.Claim(t.Context(), &Attempt{Serial: "A", Started: Now()})
	require.NoError(t, errors.Join(tx.Rollback(), other.Close()))
	require.ErrorContains(t, err, "another program keeps the file locked")
	require.ErrorContains(t, l.store.failed(context.DeadlineExceeded), "another program keeps the file locked")
}
