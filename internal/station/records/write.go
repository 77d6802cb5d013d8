package records

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"sync"
)

// history lists a serial's attempts as they are stored, oldest first.
func (s *Store) history(ctx context.Context, serial string) (all []Attempt, err error) {
	err = s.each(ctx, Filter{Serial: serial}, ByUnit, 0, func(a Attempt) bool {
		all = append(all, a)
		return true
	})
	return all, errors.Join(err, s.engine.present())
}

func nextNumber(history []Attempt) int {
	if len(history) == 0 {
		return 1
	}
	return history[len(history)-1].Number + 1
}

// insert adds an attempt, unless its serial has one of that number. That is the whole
// claim: of two stations that read the same history, one gets the next number.
func (s *Store) insert(ctx context.Context, a *Attempt) (added bool, err error) {
	places := make([]string, len(columns))
	for i := range places {
		places[i] = fmt.Sprint("$", i+1)
	}
	return s.exec(ctx, fmt.Sprintf("INSERT INTO attempts (%s) VALUES (%s) ON CONFLICT DO NOTHING",
		strings.Join(columns, ", "), strings.Join(places, ", ")), a.cells()...)
}

// update rewrites an attempt, if its stored row meets the SQL condition.
func (s *Store) update(ctx context.Context, a *Attempt, condition string) (found bool, err error) {
	const key = 3 // id, serial and number never change
	var sets []string
	for i, column := range columns[key:] {
		sets = append(sets, fmt.Sprintf("%s = $%d", column, i+2))
	}
	return s.exec(ctx, fmt.Sprintf("UPDATE attempts SET %s WHERE id = $1 AND %s", strings.Join(sets, ", "), condition),
		append([]any{a.ID}, a.cells()[key:]...)...)
}

// finish stores an outcome. Doing so twice is harmless.
func (s *Store) finish(ctx context.Context, a Attempt, before []byte) error {
	if err := s.putDump(ctx, before); err != nil {
		return err
	}
	found, err := s.update(ctx, &a, "TRUE")
	// A database restored from a backup has lost the start of the attempt.
	for err == nil && !found && a.Cause != CauseRecords {
		var history []Attempt
		if history, err = s.history(ctx, a.Serial); err == nil {
			a.Number = nextNumber(history)
			found, err = s.insert(ctx, &a)
		}
	}
	return err
}

// interrupt closes the attempts that a run left open.
func (s *Store) interrupt(ctx context.Context, run string) error {
	_, err := s.exec(ctx, `UPDATE attempts SET outcome = 'interrupted' WHERE run = $1 AND outcome = 'running'`, run)
	return err
}

// Release frees a serial that is claimed by a station which will not come back.
func (s *Store) Release(ctx context.Context, serial string) error {
	history, err := s.history(ctx, serial)
	if err != nil {
		return s.failed(err)
	}
	if len(history) == 0 || history[len(history)-1].Outcome != Running {
		return fmt.Errorf("no station has a claim on %q", serial)
	}
	last := history[len(history)-1]
	alive, err := s.engine.alive(ctx, s.db, last.Run)
	if alive {
		return fmt.Errorf("station %s is still running and has %q on fixture %s", last.Station, serial, last.Fixture)
	}
	if err == nil {
		_, err = s.exec(ctx, `UPDATE attempts SET outcome = 'interrupted' WHERE id = $1 AND outcome = 'running'`, last.ID)
	}
	if err != nil {
		return s.failed(err)
	}
	return nil
}

// Hash is the SHA-256 of an image, as the records write it.
func Hash(image []byte) string {
	sum := sha256.Sum256(image)
	return hex.EncodeToString(sum[:])
}

// A compressor takes about a megabyte, too much to make for every unit.
var compressors = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

// putDump keeps an image once, however many panels held it.
func (s *Store) putDump(ctx context.Context, image []byte) error {
	if image == nil {
		return nil
	}
	var packed bytes.Buffer
	w := compressors.Get().(*gzip.Writer)
	defer compressors.Put(w)
	w.Reset(&packed)
	_, err := w.Write(image)
	if err = errors.Join(err, w.Close()); err == nil {
		_, err = s.exec(ctx, `INSERT INTO dumps (sha256, gzip) VALUES ($1, $2) ON CONFLICT DO NOTHING`, Hash(image), packed.Bytes())
	}
	return err
}
