package records

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	driver "modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// sqlite is a database in a file. All its stations are on this machine and share one spool.
type sqlite struct {
	path string
	file fs.FileInfo
}

func openSQLite(ctx context.Context, path string, create bool) (*sql.DB, engine, error) {
	path, err := findFile(path, create)
	if err != nil {
		return nil, nil, err
	}
	file, err := os.Stat(path)
	if err != nil {
		return nil, nil, err
	}
	e := &sqlite{path, file}
	db, err := e.connect(ctx, "")
	if _, noLog := os.Stat(path + "-wal"); !create && noLog != nil && hasCode(err, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN) {
		// An archive in a folder that cannot be written. With no log beside it, the file is whole.
		db, err = e.connect(ctx, "&immutable=1")
	}
	if hasCode(err, sqlite3.SQLITE_NOTADB) {
		err = errors.New("it is not a SQLite database")
	}
	if err != nil {
		return nil, nil, err
	}
	if create {
		if err := useLog(ctx, db); err != nil {
			return nil, nil, errors.Join(err, db.Close())
		}
	}
	return db, e, nil
}

// findFile returns the one path that every station will agree on.
func findFile(path string, create bool) (string, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && create:
		// Closing any descriptor of a file drops the process's SQLite locks on it, hence O_EXCL.
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			err = file.Close()
		}
		if err != nil && !errors.Is(err, fs.ErrExist) {
			return "", fmt.Errorf("cannot create the file: %w", errors.Unwrap(err))
		}
	case errors.Is(err, fs.ErrNotExist):
		return "", errors.New("there is no such file: a station makes it when it starts")
	case err != nil:
		return "", err
	case !info.Mode().IsRegular():
		return "", errors.New("it is not a file")
	}
	if path, err = filepath.Abs(path); err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

func (e *sqlite) connect(ctx context.Context, options string) (*sql.DB, error) {
	name := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(e.path), "/"),
		RawQuery: fmt.Sprintf("mode=rw&_txlock=immediate&_pragma=busy_timeout(%d)&_pragma=synchronous(FULL)&_pragma=fullfsync(1)%s",
			patience.Milliseconds(), options),
	}
	db, err := sql.Open("sqlite", name.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1) // fixtures then queue here, rather than poll for SQLite's lock
	if _, err := e.hasSchema(ctx, db); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// useLog turns on write-ahead logging, so that a long report holds up no station.
func useLog(ctx context.Context, db *sql.DB) error {
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		// This is the one statement that does not wait for another process by itself.
		_, err := db.ExecContext(ctx, `PRAGMA journal_mode = WAL`)
		if !hasCode(err, sqlite3.SQLITE_BUSY) || time.Now().After(deadline) {
			return err
		}
	}
}

func hasCode(err error, codes ...int) bool {
	e, ok := errors.AsType[*driver.Error](err)
	return ok && slices.Contains(codes, e.Code()&0xFF)
}

func (*sqlite) dialect() *strings.Replacer {
	// SQLite drops a key only with its table. The legacy rename leaves a user's own views alone.
	rebuild := `CREATE TABLE rebuilt (` + strings.Replace(columnsOfSchema1, "{sequence}", "INTEGER", 1) + `);
		INSERT INTO rebuilt SELECT * FROM attempts; DROP TABLE attempts;
		PRAGMA legacy_alter_table = ON; ALTER TABLE rebuilt RENAME TO attempts; PRAGMA legacy_alter_table = OFF;` + indexesOfSchema1
	return strings.NewReplacer("{sequence}", "INTEGER", "{bytes}", "BLOB", "{mend text}", "", "{drop the key on serial and number}", rebuild)
}

func (*sqlite) explain(err error) error {
	if errors.Is(err, context.DeadlineExceeded) || hasCode(err, sqlite3.SQLITE_BUSY, sqlite3.SQLITE_INTERRUPT) {
		return errors.New("another program keeps the file locked, or its disk has stalled: close that program, or let it commit its changes")
	}
	return err
}

func (*sqlite) hasSchema(ctx context.Context, q querier) (bool, error) {
	var all, ours int
	err := q.QueryRowContext(ctx, `SELECT count(*), count(*) FILTER (WHERE name = 'otpflash_schema') FROM sqlite_schema`).Scan(&all, &ours)
	if err == nil && all > 0 && ours == 0 {
		err = fmt.Errorf("%w, but another program's tables", errNotRecords)
	}
	return ours > 0, err
}

// lock has nothing to do: every transaction starts with the write lock.
func (*sqlite) lock(context.Context, *sql.Tx) error { return nil }

// present notices a deleted file, to which SQLite would go on writing.
func (e *sqlite) present() error {
	if now, err := os.Stat(e.path); err != nil || !os.SameFile(now, e.file) {
		return errors.New("the file was moved, replaced or deleted: put it back, or restart the station")
	}
	return nil
}

func (e *sqlite) spool() spool { return spool(e.path + "-spool") }

func (e *sqlite) alive(_ context.Context, _ querier, run string) (bool, error) {
	return e.spool().held(run)
}
