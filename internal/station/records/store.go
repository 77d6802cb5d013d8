package records

import (
	"bytes"
	"compress/gzip"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"time"
)

// patience is how long the database may take over one step before it counts as away.
const patience = 10 * time.Second

// engine is all that differs between the databases.
type engine interface {
	// dialect fills in the braces of the migrations.
	dialect() *strings.Replacer
	// explain puts an error of the driver into words that say what to do.
	explain(err error) error
	hasSchema(ctx context.Context, q querier) (bool, error)
	// lock makes other stations wait for the same lock until tx ends.
	lock(ctx context.Context, tx *sql.Tx) error
	// present fails if what is written now would be lost without an error.
	present() error
	// alive reports whether a run is seen to be going on.
	alive(ctx context.Context, q querier, run string) (bool, error)
}

// Store is an open database of records.
type Store struct {
	db     *sql.DB
	engine engine
	where  Location
	id     string // stays with the database when its address changes
	table  string // from which attempts are read
}

const attemptsTable = "attempts"

// Open opens records that exist. It creates nothing.
func Open(ctx context.Context, where Location) (*Store, error) { return open(ctx, where, "") }

// open creates missing records if it is given a run, which is about to write some.
func open(ctx context.Context, where Location, run string) (s *Store, err error) {
	s = &Store{where: where, table: attemptsTable}
	if where.IsServer() {
		s.db, s.engine = openPostgres(where.server, run), postgres{}
	} else if s.db, s.engine, err = openSQLite(ctx, where.path, run != ""); err != nil {
		return nil, failedAt(where, &sqlite{}, err)
	}
	if err := s.prepare(ctx, run != ""); err != nil {
		return nil, s.failed(errors.Join(err, s.Close()))
	}
	return s, nil
}

// Close releases the database.
func (s *Store) Close() error { return s.db.Close() }

func (s *Store) failed(err error) error { return failedAt(s.where, s.engine, err) }

func failedAt(where Location, e engine, err error) error {
	return fmt.Errorf("records %v: %w", where, e.explain(err))
}

// Filter picks attempts. Its zero value picks all.
type Filter struct {
	Lot, Serial, Station, Fixture, Operator string

	Since, Until time.Time // Since ≤ start < Until
	Simulated    *bool
}

func (f Filter) sql() (where string, args []any) {
	where = "TRUE"
	and := func(wanted bool, test string, arg any) {
		if wanted {
			args = append(args, arg)
			where += fmt.Sprintf(" AND %s $%d", test, len(args))
		}
	}
	and(f.Lot != "", "lot =", f.Lot)
	and(f.Serial != "", "serial =", f.Serial)
	and(f.Station != "", "station =", f.Station)
	and(f.Fixture != "", "fixture =", f.Fixture)
	and(f.Operator != "", "operator =", f.Operator)
	and(f.Simulated != nil, "simulated =", f.Simulated)
	and(!f.Since.IsZero(), "started_ms >=", f.Since.UnixMilli())
	and(!f.Until.IsZero(), "started_ms <", f.Until.UnixMilli())
	return where, args
}

// Order is an order of attempts. None rests on the stations' clocks.
type Order string

// The orders.
const (
	OldestFirst Order = "seq"
	NewestFirst Order = "seq DESC"
	ByUnit      Order = "serial, simulated, number"
)

// Attempts streams the attempts that pass the filter, at most limit of them unless it
// is 0. Those left running by a station that is gone come as interrupted.
func (s *Store) Attempts(ctx context.Context, filter Filter, order Order, limit int) iter.Seq2[Attempt, error] {
	return func(yield func(Attempt, error) bool) {
		gone, err := s.goneRuns(ctx)
		if err == nil {
			err = s.each(ctx, filter, order, limit, func(a Attempt) bool {
				if a.Outcome == Running && gone[a.Run] {
					a.Outcome = Interrupted
				}
				return yield(a, nil)
			})
		}
		if err != nil {
			yield(Attempt{}, s.failed(err))
		}
	}
}

// each visits attempts as they are stored, until visit returns false.
func (s *Store) each(ctx context.Context, filter Filter, order Order, limit int, visit func(Attempt) bool) error {
	where, args := filter.sql()
	query := fmt.Sprintf("SELECT %s FROM %s WHERE %s ORDER BY %s", strings.Join(columns, ", "), s.table, where, order)
	if limit > 0 {
		query += fmt.Sprint(" LIMIT ", limit)
	}
	rows, err := s.db.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // Err reports what went wrong
	var a Attempt
	cells := a.cells()
	for rows.Next() {
		if err := rows.Scan(cells...); err != nil {
			return err
		}
		if !visit(a) {
			return nil
		}
	}
	return rows.Err()
}

// Count counts the attempts that pass the filter.
func (s *Store) Count(ctx context.Context, filter Filter) (n int, err error) {
	where, args := filter.sql()
	if err := s.db.QueryRowContext(ctx, "SELECT count(*) FROM attempts WHERE "+where, args...).Scan(&n); err != nil {
		return 0, s.failed(err)
	}
	return n, nil
}

// texts runs a query for one column.
func (s *Store) texts(ctx context.Context, query string, args ...any) (all []string, err error) {
	rows, err := s.db.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	for err == nil && rows.Next() {
		all = append(all, "")
		err = rows.Scan(&all[len(all)-1])
	}
	return all, errors.Join(err, rows.Err(), rows.Close())
}

// goneRuns finds the runs that have attempts running but show no sign of life.
func (s *Store) goneRuns(ctx context.Context) (map[string]bool, error) {
	runs, err := s.texts(ctx, `SELECT DISTINCT run FROM attempts WHERE outcome = 'running'`)
	if err != nil {
		return nil, err
	}
	gone := map[string]bool{}
	for _, run := range runs {
		alive, err := s.engine.alive(ctx, s.db, run)
		if err != nil {
			return nil, err
		}
		if !alive {
			gone[run] = true
		}
	}
	return gone, nil
}

// Dump returns what an OTP held, by an attempt's BeforeSHA256.
func (s *Store) Dump(ctx context.Context, sha256 string) ([]byte, error) {
	var packed []byte
	err := s.db.QueryRowContext(ctx, `SELECT gzip FROM dumps WHERE sha256 = $1`, strings.ToLower(sha256)).Scan(&packed)
	if errors.Is(err, sql.ErrNoRows) {
		err = fmt.Errorf("no dump has the hash %q: give an attempt's whole before_sha256", sha256)
	}
	if err != nil {
		return nil, s.failed(err)
	}
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, s.failed(err)
	}
	return io.ReadAll(reader)
}

// exec runs one statement, which is durable when it returns, and reports whether it changed a row.
func (s *Store) exec(ctx context.Context, statement string, args ...any) (changed bool, err error) {
	return s.execIn(ctx, s.db, statement, args...)
}

func (s *Store) execIn(ctx context.Context, q querier, statement string, args ...any) (changed bool, err error) {
	result, err := q.ExecContext(ctx, statement, args...)
	if err != nil {
		return false, err
	}
	rows, err := result.RowsAffected()
	return rows > 0, errors.Join(err, s.engine.present())
}
