package records

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// history lists a serial's real or simulated attempts as they are stored, oldest first.
func (s *Store) history(ctx context.Context, serial string, simulated bool) (all []Attempt, err error) {
	err = s.each(ctx, Filter{Serial: serial, Simulated: &simulated}, ByUnit, 0, func(a Attempt) bool {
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
func (s *Store) insert(ctx context.Context, q querier, a *Attempt) (added bool, err error) {
	places := make([]string, len(columns))
	for i := range places {
		places[i] = fmt.Sprint("$", i+1)
	}
	return s.execIn(ctx, q, fmt.Sprintf("INSERT INTO attempts (%s) VALUES (%s) ON CONFLICT DO NOTHING",
		strings.Join(columns, ", "), strings.Join(places, ", ")), a.cells()...)
}

// keepingLater has the columns in which a later write outlives an outcome that the spool
// delivers late, or twice.
var keepingLater = map[string]string{
	"outcome":         "CASE outcome WHEN 'void' THEN outcome ELSE $%d END",
	"on_result_error": "COALESCE(NULLIF($%d, ''), on_result_error)",
}

// update rewrites an attempt, if its stored row meets the SQL condition.
func (s *Store) update(ctx context.Context, a *Attempt, condition string) (found bool, err error) {
	const key = 3                             // id, serial and number never change
	end := slices.Index(columns, "voided_ms") // the rest are Void's
	var sets []string
	for i, column := range columns[key:end] {
		sets = append(sets, column+" = "+fmt.Sprintf(cmp.Or(keepingLater[column], "$%d"), i+2))
	}
	return s.exec(ctx, fmt.Sprintf("UPDATE attempts SET %s WHERE id = $1 AND %s", strings.Join(sets, ", "), condition),
		append([]any{a.ID}, a.cells()[key:end]...)...)
}

// finish stores an outcome. Doing so twice is harmless.
func (s *Store) finish(ctx context.Context, a Attempt, before []byte) error {
	if err := s.putDump(ctx, before); err != nil {
		return err
	}
	found, err := s.update(ctx, &a, "TRUE")
	// Such text would be refused for ever. Names can hold any only in a spool of schema 1.
	for _, texts := range [][]*string{{&a.Message, &a.OnResultError}, {&a.Lot, &a.Station, &a.Fixture, &a.Operator, &a.Waveform, &a.UserID}} {
		if untranslatable(err) {
			for _, text := range texts {
				*text = escaped(*text)
			}
			found, err = s.update(ctx, &a, "TRUE")
		}
	}
	// A database restored from a backup has lost the start of the attempt.
	for err == nil && !found && a.Cause != CauseRecords {
		var history []Attempt
		if history, err = s.history(ctx, a.Serial, a.Simulated); err == nil {
			a.Number = nextNumber(history)
			found, err = s.insert(ctx, s.db, &a)
		}
	}
	return err
}

// escaped writes all but ASCII as \u codes.
func escaped(text string) string {
	quoted := strconv.QuoteToASCII(text)
	return quoted[1 : len(quoted)-1]
}

// interrupt closes the attempts that a run left open.
func (s *Store) interrupt(ctx context.Context, run string) error {
	_, err := s.exec(ctx, `UPDATE attempts SET outcome = 'interrupted' WHERE run = $1 AND outcome = 'running'`, run)
	return err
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
