package records

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
)

var errNotRecords = errors.New("it holds no station records")

// prepare readies the schema. Only a station may start from nothing.
func (s *Store) prepare(ctx context.Context, station bool) error {
	version, err := s.readVersion(ctx, s.db)
	switch {
	case err != nil || version == len(migrations):
		return err
	case version == 0 && !station:
		return errNotRecords
	case version == 1 && !station:
		s.table = schema1View()
		return nil
	}
	return s.migrate(ctx)
}

// migrate brings the schema up to date.
func (s *Store) migrate(ctx context.Context) error {
	s.table = attemptsTable
	return s.alone(ctx, func(tx *sql.Tx) error { return s.upgrade(ctx, tx) })
}

// alone runs work in a transaction, while no other station does.
func (s *Store) alone(ctx context.Context, work func(*sql.Tx) error) error {
	// A stricter level would hide what was written while this one waited.
	tx, err := s.db.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted})
	if err != nil {
		return err
	}
	if err = s.engine.lock(ctx, tx); err == nil {
		err = work(tx)
	}
	if err != nil {
		_ = tx.Rollback() // the first error is the one to report
		return err
	}
	return tx.Commit()
}

func (s *Store) upgrade(ctx context.Context, tx *sql.Tx) error {
	// Another station may have done the work meanwhile.
	version, err := s.readVersion(ctx, tx)
	if err != nil {
		return err
	}
	if version == 0 {
		s.id = rand.Text()
		if _, err := tx.ExecContext(ctx, `CREATE TABLE otpflash_schema (id TEXT NOT NULL, version INTEGER NOT NULL)`); err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, `INSERT INTO otpflash_schema VALUES ($1, 0)`, s.id); err != nil {
			return err
		}
	}
	for i := version; i < len(migrations); i++ {
		if _, err := tx.ExecContext(ctx, s.engine.dialect().Replace(migrations[i])); err != nil {
			return fmt.Errorf("upgrading to schema %d: %w", i+1, err)
		}
	}
	_, err = tx.ExecContext(ctx, `UPDATE otpflash_schema SET version = $1`, len(migrations))
	return err
}

// querier is a database or a transaction.
type querier interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
}

// readVersion learns the database's id too. A database without records is at version 0.
func (s *Store) readVersion(ctx context.Context, q querier) (version int, err error) {
	if found, err := s.engine.hasSchema(ctx, q); err != nil || !found {
		return 0, err
	}
	if err := q.QueryRowContext(ctx, `SELECT id, version FROM otpflash_schema`).Scan(&s.id, &version); err != nil {
		return 0, err
	}
	if version < 1 {
		return 0, errNotRecords
	}
	if version > len(migrations) {
		return 0, fmt.Errorf("a newer release wrote them (schema %d; this one knows %d): upgrade otpflash", version, len(migrations))
	}
	return version, nil
}
