package records

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/pgtest"
)

// line is an empty database, which a test can take away and give back.
type line struct {
	*testing.T
	where      Location
	spool      string
	away, back func()
}

var storeTests = map[string]func(line){
	"every field comes back":                   everyField,
	"a passed serial is refused":               passedSerial,
	"rework keeps every attempt":               rework,
	"one of many claims wins":                  racingClaims,
	"stations may create the schema at once":   racingStarts,
	"a restart closes only dead runs":          restart,
	"an outcome waits for the database":        outage,
	"an outcome survives a crash in an outage": crashInOutage,
	"an outcome survives a restored backup":    restoredBackup,
	"filters":                                  filters,
	"reading creates nothing":                  readingEmpty,
	"no station starts on read-only records":   readOnly,
	"a newer schema is refused":                newerSchema,
	"an older schema is upgraded":              olderSchema,
	"schema 1 is read, then upgraded":          schema1,
	"a void pass keeps its history":            voidPass,
	"a lot's limit holds in a race":            racingForALimit,
	"release":                                  release,
}

func TestSQLite(t *testing.T) {
	for name, test := range storeTests {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "line 1?#%.db")
			test(line{
				T: t, where: Location{path: path},
				away: func() { require.NoError(t, os.Rename(path, path+".moved")) },
				back: func() { require.NoError(t, os.Rename(path+".moved", path)) },
			})
		})
	}
}

func TestPostgreSQL(t *testing.T) {
	server := pgtest.New(t)
	newLine := func(t *testing.T) line {
		where, err := ParseLocation(server.Database(), "")
		require.NoError(t, err)
		return line{T: t, where: where, spool: t.TempDir(), away: server.Stop, back: server.Start}
	}
	for name, test := range storeTests {
		t.Run(name, func(t *testing.T) { test(newLine(t)) })
	}
	t.Run("a database that is not in UTF-8", func(t *testing.T) {
		where, err := ParseLocation(server.Encoded("WIN1252"), "")
		require.NoError(t, err)
		legacyEncoding(line{T: t, where: where, spool: t.TempDir()})
	})
	t.Run("another machine's claim stands until it is released", func(t *testing.T) { otherMachine(newLine(t)) })
}

func (t line) ledger() *Ledger {
	l, err := OpenLedger(t.Context(), t.where, t.spool)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, l.Close()) })
	return l
}

// crash ends a run as a killed process would: with nothing settled.
func (t line) crash(l *Ledger) {
	l.stop()
	l.loop.Wait()
	require.NoError(t, errors.Join(l.alive.Unlock(), l.store.Close()))
}

func (t line) claim(l *Ledger, serial string) Attempt {
	a := Attempt{Serial: serial, Station: "north", Fixture: "a", Started: Now()}
	_, err := l.Claim(t.Context(), &a)
	require.NoError(t, err)
	return a
}

func (t line) finish(l *Ledger, a Attempt, outcome Outcome) (spooled bool) {
	a.Outcome, a.Ended = outcome, Now()
	spooled, err := l.Finish(t.Context(), a, nil)
	require.NoError(t, err)
	return spooled
}

func (t line) taken(l *Ledger, serial string) *TakenError {
	_, err := l.Claim(t.Context(), &Attempt{Serial: serial, Started: Now()})
	var taken *TakenError
	require.ErrorAs(t, err, &taken)
	return taken
}

func (t line) read(filter Filter, order Order, limit int) (all []Attempt) {
	s, err := Open(t.Context(), t.where)
	require.NoError(t, err)
	for a, err := range s.Attempts(t.Context(), filter, order, limit) {
		require.NoError(t, err)
		all = append(all, a)
	}
	require.NoError(t, s.Close())
	return all
}

func brief(attempts []Attempt) (lines []string) {
	for _, a := range attempts {
		lines = append(lines, fmt.Sprint(a.Serial, " ", a.Number, " ", a.Outcome))
	}
	return lines
}

// shows waits, since PostgreSQL takes a moment to drop a closed connection.
func (t line) shows(want ...string) {
	t.Helper()
	var got []string
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if got = brief(t.read(Filter{}, ByUnit, 0)); assert.ObjectsAreEqual(want, got) {
			return
		}
	}
	require.Equal(t, want, got)
}

func everyField(t line) {
	l := t.ledger()
	before := bytes.Repeat([]byte{0xFF, 0xA5}, 2048)
	a := Attempt{
		Serial: `'; DROP TABLE attempts; -- $1 é`, Lot: "lot", Station: "station", Fixture: "fixture", Operator: "operator",
		Started: time.Date(2026, 3, 1, 8, 0, 0, 123e6, time.UTC), Tool: "v1", Chip: "uc8176", Waveform: "w.toml", WaveformSHA256: "aa",
		BurnSHA256: "cc", Assumptions: Names{"one", "two"}, Accepted: Names{"two"}, Simulated: true,
	}
	_, err := l.Claim(t.Context(), &a)
	require.NoError(t, err)
	assert.Equal(t, []Attempt{a}, t.read(Filter{}, ByUnit, 0))

	a.ImageSHA256, a.VCOM, a.VCOMSource, a.UserID, a.Celsius = "bb", new(chip.Millivolts(-1550)), "scan", "id", new(23.5)
	a.Before, a.BeforeSHA256, a.BeforeOptions = "blank", Hash(before), "00 01"
	require.NoError(t, l.Arm(t.Context(), a, before))
	a.VPP = true
	assert.Equal(t, []Attempt{a}, t.read(Filter{}, ByUnit, 0))
	dump, err := l.store.Dump(t.Context(), a.BeforeSHA256)
	require.NoError(t, err)
	assert.Equal(t, before, dump)
	_, err = l.store.Dump(t.Context(), "00")
	require.ErrorContains(t, err, "no dump has the hash")

	a.Ended, a.Refresh, a.PredictedRefresh = a.Started.Add(time.Second), 1210, 1200
	a.Outcome, a.Cause, a.Advice, a.Message = Fail, "verify", SetAside, "nul \x00 and \xff"
	spooled, err := l.Finish(t.Context(), a, before)
	require.NoError(t, err)
	assert.False(t, spooled)
	a.Message = "nul \uFFFD and \uFFFD"
	assert.Equal(t, []Attempt{a}, t.read(Filter{Serial: a.Serial}, ByUnit, 0))
}

func passedSerial(t line) {
	l := t.ledger()
	t.finish(l, t.claim(l, "A"), Pass)
	require.ErrorContains(t, t.taken(t.ledger(), "A"), "already passed, on station north, fixture a")
	t.shows("A 1 pass")
}

func rework(t line) {
	l := t.ledger()
	t.finish(l, t.claim(l, "A"), Fail)
	t.finish(l, t.claim(l, "A"), Fail)
	third := Attempt{Serial: "A", Started: Now()}
	earlier, err := l.Claim(t.Context(), &third)
	require.NoError(t, err)
	assert.Equal(t, []string{"A 1 fail", "A 2 fail"}, brief(earlier))
	t.finish(l, third, Pass)
	t.shows("A 1 fail", "A 2 fail", "A 3 pass")
}

func racingClaims(t line) {
	const serials = 20
	var racers sync.WaitGroup
	for _, l := range []*Ledger{t.ledger(), t.ledger(), t.ledger()} {
		for range 2 {
			racers.Go(func() {
				for i := range serials {
					a := Attempt{Serial: fmt.Sprint(i), Started: Now()}
					_, err := l.Claim(t.Context(), &a)
					if _, taken := errors.AsType[*TakenError](err); !taken && assert.NoError(t, err) {
						a.Outcome = Pass
						_, err = l.Finish(t.Context(), a, nil)
						assert.NoError(t, err)
					}
				}
			})
		}
	}
	racers.Wait()
	all := t.read(Filter{}, ByUnit, 0)
	assert.Len(t, all, serials)
	for _, a := range all {
		assert.Equal(t, 1, a.Number)
		assert.Equal(t, Pass, a.Outcome)
	}
}

func racingStarts(t line) {
	var racers sync.WaitGroup
	ids := make([]string, 6)
	for i := range ids {
		racers.Go(func() {
			if l, err := OpenLedger(t.Context(), t.where, t.spool); assert.NoError(t, err) {
				ids[i] = l.store.id
				assert.NoError(t, l.Close())
			}
		})
	}
	racers.Wait()
	for _, id := range ids {
		assert.Equal(t, ids[0], id)
	}
}

func restart(t line) {
	dead, live := t.ledger(), t.ledger()
	live.stop() // or it would settle the dead run before the report sees it
	live.loop.Wait()
	t.claim(dead, "A")
	t.claim(live, "B")
	t.crash(dead)
	t.shows("A 1 interrupted", "B 1 running")

	restarted := t.ledger()
	t.claim(restarted, "A")
	require.ErrorContains(t, t.taken(restarted, "B"), "being worked on")
	t.shows("A 1 interrupted", "A 2 running", "B 1 running")
}

func outage(t line) {
	l := t.ledger()
	burning, waiting := t.claim(l, "A"), t.claim(l, "B")
	require.NoError(t, l.Arm(t.Context(), burning, []byte{1}))
	t.away()
	assert.True(t, t.finish(l, burning, Pass))
	assert.Equal(t, 1, l.Health().Waiting)
	armErr := l.Arm(t.Context(), waiting, []byte{1})
	_, claimErr := l.Claim(t.Context(), &Attempt{Serial: "C", Started: Now()})
	assert.Eventually(t, func() bool { return l.Health().Away }, time.Minute, 10*time.Millisecond)
	t.back()
	for _, err := range []error{armErr, claimErr} {
		require.Error(t, err)
		assert.NotContains(t, err.Error(), pgtest.Password)
	}
	require.Eventually(t, func() bool { h := l.Health(); return h.Waiting == 0 && !h.Away }, time.Minute, 10*time.Millisecond)
	t.shows("A 1 pass", "B 1 running")
}

func crashInOutage(t line) {
	l := t.ledger()
	a := t.claim(l, "A")
	t.claim(l, "B")
	t.away()
	assert.True(t, t.finish(l, a, Pass))
	t.crash(l)
	t.back()
	require.ErrorContains(t, t.taken(t.ledger(), "A"), "already passed")
	t.shows("A 1 pass", "B 1 interrupted")
}

func restoredBackup(t line) {
	l := t.ledger()
	a := t.claim(l, "A")
	_, err := l.store.exec(t.Context(), "DELETE FROM attempts")
	require.NoError(t, err)
	require.ErrorContains(t, l.Arm(t.Context(), a, nil), "released")
	t.finish(l, t.claim(l, "A"), Fail)
	t.finish(l, a, Pass)
	t.shows("A 1 fail", "A 2 pass")
}

func filters(t line) {
	l := t.ledger()
	day := func(n int) time.Time { return time.Date(2026, 3, n, 0, 0, 0, 0, time.UTC) }
	for i, serial := range []string{"C", "B", "A"} {
		_, err := l.Claim(t.Context(), &Attempt{Serial: serial, Lot: fmt.Sprint("L", i/2), Started: day(i + 1)})
		require.NoError(t, err)
	}
	serials := func(f Filter, order Order, limit int) (all string) {
		for _, a := range t.read(f, order, limit) {
			all += a.Serial
		}
		return all
	}
	assert.Equal(t, "CBA", serials(Filter{}, OldestFirst, 0))
	assert.Equal(t, "AB", serials(Filter{}, NewestFirst, 2))
	assert.Equal(t, "BC", serials(Filter{Lot: "L0"}, ByUnit, 0))
	assert.Equal(t, "B", serials(Filter{Since: day(2), Until: day(3)}, ByUnit, 0))
	assert.Equal(t, "C", serials(Filter{Lot: "L0", Serial: "C"}, ByUnit, 0))
	assert.Empty(t, serials(Filter{Serial: "%"}, ByUnit, 0))
}

func readingEmpty(t line) {
	for range 2 {
		_, err := Open(t.Context(), t.where)
		require.Error(t, err)
		assert.Regexp(t, "no such file|holds no station records", err.Error())
	}
	if !t.where.IsServer() {
		left, err := os.ReadDir(filepath.Dir(t.where.path))
		require.NoError(t, err)
		assert.Empty(t, left)
	}
}

func readOnly(t line) {
	l := t.ledger()
	t.finish(l, t.claim(l, "A"), Pass)
	t.crash(l)
	if t.where.IsServer() {
		t.where.server.RuntimeParams["default_transaction_read_only"] = "on"
	} else {
		// Unlike a file's mode, a later write version in its header binds root too.
		data, err := os.ReadFile(t.where.path)
		require.NoError(t, err)
		data[18] = 3
		require.NoError(t, os.WriteFile(t.where.path, data, 0o666))
	}
	_, err := OpenLedger(t.Context(), t.where, t.spool)
	require.Error(t, err)
	assert.Regexp(t, "cannot write to them: .*read-?only", err.Error())
	t.shows("A 1 pass")
}

func newerSchema(t line) {
	_, err := t.ledger().store.exec(t.Context(), "UPDATE otpflash_schema SET version = 99")
	require.NoError(t, err)
	_, err = Open(t.Context(), t.where)
	require.ErrorContains(t, err, "a newer release wrote them (schema 99")
	_, err = OpenLedger(t.Context(), t.where, t.spool)
	require.ErrorContains(t, err, "upgrade otpflash")
}

func olderSchema(t line) {
	l := t.ledger()
	t.finish(l, t.claim(l, "A"), Pass)
	released := migrations
	defer func() { migrations = released }()

	const step = "ALTER TABLE attempts ADD COLUMN shift TEXT"
	migrations = slices.Concat(released, []string{step, "NOT SQL"})
	_, err := Open(t.Context(), t.where)
	require.ErrorContains(t, err, fmt.Sprint("upgrading to schema ", len(migrations)))

	// The step can run again only if the failed upgrade left nothing behind.
	migrations = migrations[:len(migrations)-1]
	t.shows("A 1 pass")
	_, err = l.store.exec(t.Context(), "UPDATE attempts SET shift = 'late'")
	require.NoError(t, err)
}

func release(t line) {
	l := t.ledger()
	t.finish(l, t.claim(l, "A"), Pass)
	t.claim(l, "B")
	require.ErrorContains(t, l.store.Release(t.Context(), "A"), "no station has a claim")
	require.ErrorContains(t, l.store.Release(t.Context(), "B"), "still running")
	require.ErrorContains(t, l.store.Release(t.Context(), "C"), "no station has a claim")
	t.shows("A 1 pass", "B 1 running")
}

func otherMachine(t line) {
	gone := t.ledger()
	t.claim(gone, "A")
	t.crash(gone)
	t.shows("A 1 interrupted")

	t.spool = t.TempDir()
	l := t.ledger()
	require.ErrorContains(t, t.taken(l, "A"), "--release")
	require.NoError(t, l.store.Release(t.Context(), "A"))
	t.claim(l, "A")
	t.shows("A 1 interrupted", "A 2 running")
}
