package records

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
)

// migrations take the schema from one version to the next. A released one never changes.
var migrations = []string{`
CREATE TABLE attempts (
	seq                  {sequence} PRIMARY KEY,
	id                   TEXT NOT NULL UNIQUE,
	serial               TEXT NOT NULL,
	number               INTEGER NOT NULL,
	lot                  TEXT NOT NULL,
	station              TEXT NOT NULL,
	fixture              TEXT NOT NULL,
	operator             TEXT NOT NULL,
	run                  TEXT NOT NULL,
	started_ms           BIGINT NOT NULL,
	ended_ms             BIGINT,
	tool_version         TEXT NOT NULL,
	chip                 TEXT NOT NULL,
	waveform             TEXT NOT NULL,
	waveform_sha256      TEXT NOT NULL,
	image_sha256         TEXT NOT NULL,
	vcom_mv              INTEGER,
	vcom_source          TEXT NOT NULL,
	user_id              TEXT NOT NULL,
	temperature_c        DOUBLE PRECISION,
	refresh_ms           BIGINT NOT NULL,
	predicted_refresh_ms BIGINT NOT NULL,
	before_state         TEXT NOT NULL,
	before_sha256        TEXT NOT NULL,
	before_options       TEXT NOT NULL,
	assumptions          TEXT NOT NULL,
	accepted             TEXT NOT NULL,
	simulated            BOOLEAN NOT NULL,
	vpp                  BOOLEAN NOT NULL,
	outcome              TEXT NOT NULL,
	cause                TEXT NOT NULL,
	advice               TEXT NOT NULL,
	message              TEXT NOT NULL,
	UNIQUE (serial, number)
);
CREATE INDEX attempts_running ON attempts (run) WHERE outcome = 'running';
CREATE INDEX attempts_lot ON attempts (lot);
CREATE INDEX attempts_started ON attempts (started_ms);
CREATE TABLE dumps (
	sha256 TEXT PRIMARY KEY,
	gzip   {bytes} NOT NULL
)`}

var errNotRecords = errors.New("it holds no station records")

// migrate brings the schema up to date. Only create lets it start from nothing.
func (s *Store) migrate(ctx context.Context, create bool) error {
	version, err := s.readVersion(ctx, s.db)
	switch {
	case err != nil || version == len(migrations):
		return err
	case version == 0 && !create:
		return errNotRecords
	}
	tx, err := s.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	if err := s.upgrade(ctx, tx); err != nil {
		_ = tx.Rollback() // the first error is the one to report
		return err
	}
	return tx.Commit()
}

func (s *Store) upgrade(ctx context.Context, tx *sql.Tx) error {
	if err := s.engine.lockSchema(ctx, tx); err != nil {
		return err
	}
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
		if _, err := tx.ExecContext(ctx, s.engine.types().Replace(migrations[i])); err != nil {
			return fmt.Errorf("upgrading to schema %d: %w", i+1, err)
		}
	}
	_, err = tx.ExecContext(ctx, `UPDATE otpflash_schema SET version = $1`, len(migrations))
	return err
}

// querier is a database or a transaction.
type querier interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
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
