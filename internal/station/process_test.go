//go:build unix

package station_test

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/station"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/testkit/pgtest"
)

func eachDatabase(t *testing.T, test func(t *testing.T, where string)) {
	t.Parallel()
	t.Run("SQLite", func(t *testing.T) {
		t.Parallel()
		test(t, filepath.Join(t.TempDir(), "line.db"))
	})
	t.Run("PostgreSQL", func(t *testing.T) {
		t.Parallel()
		test(t, pgtest.New(t).Database())
	})
}

func TestKilledAtRandomMoments(t *testing.T) {
	eachDatabase(t, func(t *testing.T, where string) {
		const fixtures, kills = 3, 12
		s, random := newSite(t, where, fixtures, "real_time = true"), rand.New(rand.NewPCG(8, 8))
		p := s.start()
		p.scan("first")
		results, _ := p.end()
		require.Len(t, results, 1)
		cycle := results[0].Cycle()

		// Each round takes up new serials beside those that the last one left unfinished.
		// On a machine whose speed varies, it may take more rounds to hit a unit.
		round := 0
		for hit := false; round < kills || !hit && round < 10*kills; round++ {
			var faults []string
			if round%4 == 3 {
				faults = []string{"--sim-fault", "weak-bit"}
			}
			p := s.start(faults...)
			p.scan("first")
			p.next() // its refusal shows that the station is up
			for _, serial := range serials(round, fixtures) {
				p.scan(serial)
				time.Sleep(time.Duration(random.Float64() * 0.5 * float64(cycle)))
			}
			require.NoError(t, p.Process.Kill())
			p.rest()
			hit = s.audit()[records.Interrupted] > 0
		}

		p = s.start()
		p.scan(serials(0, round+fixtures)...)
		results, _ = p.end()
		outcomes := s.audit()
		t.Log(outcomes)
		assert.Zero(t, outcomes[records.Running])
		assert.Positive(t, outcomes[records.Interrupted])
		assert.Equal(t, 1+round+fixtures, outcomes[records.Pass], "every unit can be finished: %v", results)
	})
}

func TestKilledUnderVPP(t *testing.T) {
	t.Parallel()
	s := newSite(t, "line.db", 1, "real_time = true")
	p := s.start("--sim-fault", "hung-burn")
	p.scan("A")
	s.awaitVPP()
	assert.Equal(t, map[records.Outcome]int{records.Running: 1}, s.audit())
	require.NoError(t, p.Process.Kill())
	p.rest()
	assert.Equal(t, map[records.Outcome]int{records.Interrupted: 1}, s.audit(), "even before a restart")

	p = s.start()
	p.scan("A")
	_, code := p.end()
	assert.Zero(t, code)
	assert.Equal(t, map[records.Outcome]int{records.Interrupted: 1, records.Pass: 1}, s.audit())
}

func TestTwoStationsRaceForTheSameSerials(t *testing.T) {
	eachDatabase(t, func(t *testing.T, where string) {
		const count = 20
		sites := []site{newSite(t, where, 2, ""), newSite(t, where, 2, "")}
		racers := []*process{sites[0].start(), sites[1].start()}
		for i, p := range racers {
			p.scan(fmt.Sprint("ready", i))
			p.next()
		}
		for i, serial := range serials(0, count) {
			racers[i%2].scan(serial)
			racers[1-i%2].scan(serial)
			a, _ := racers[0].next()
			b, _ := racers[1].next()
			assert.ElementsMatch(t, []records.Outcome{records.Pass, records.Refused}, []records.Outcome{a.Outcome, b.Outcome}, serial)
		}
		for _, p := range racers {
			p.end()
		}
		assert.Len(t, append(sites[0].sawVPP(), sites[1].sawVPP()...), count+len(racers))
		assert.Len(t, station.Recorded(t, sites[0].job), count+len(racers))
	})
}

// holdBackPasses keeps a pass from being stored until the server has stopped, so that
// a test which is slow to stop it cannot be overtaken by the unit.
func holdBackPasses(t *testing.T, where string) {
	conn, err := pgx.Connect(t.Context(), where)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) }) // the server has cut it by then
	_, err = conn.Exec(t.Context(), `
		SELECT pg_advisory_lock(1);
		CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
		CREATE TRIGGER hold BEFORE UPDATE ON attempts FOR EACH ROW WHEN (NEW.outcome = 'pass') EXECUTE FUNCTION hold()`)
	require.NoError(t, err)
}

func TestPostgreSQLStopsInMidRun(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	where := server.Database()
	s := newSite(t, where, 2, "real_time = true")
	s.start().end() // makes the tables
	holdBackPasses(t, where)

	p := s.start()
	p.scan("A")
	s.awaitVPP()
	server.Stop()
	p.scan("B")
	results, code := p.end()
	require.Len(t, results, 2)
	slices.SortFunc(results, func(a, b station.Result) int { return strings.Compare(a.Serial, b.Serial) })
	assert.Equal(t, []any{"A", records.Pass, true}, []any{results[0].Serial, results[0].Outcome, results[0].Spooled})
	assert.Equal(t, []any{"B", records.Refused, records.CauseRecords}, []any{results[1].Serial, results[1].Outcome, results[1].Cause})
	assert.Equal(t, 4, code)
	assert.Contains(t, p.stderr.String(), "outcomes that wait for the database: 1")
	assert.Equal(t, []string{"A.1"}, s.sawVPP())

	_, code = s.start().end()
	assert.Equal(t, 1, code, "no station starts without its records")
	server.Start()
	_, code = s.start().end()
	assert.Zero(t, code)
	assert.Equal(t, map[records.Outcome]int{records.Pass: 1}, s.audit())
}

func TestASignalLetsTheUnitFinish(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs in real time")
	}
	t.Parallel()
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		s := newSite(t, "line.db", 1, "real_time = true")
		p := s.start()
		p.scan(serials(0, 50)...)
		s.awaitVPP()
		require.NoError(t, p.Process.Signal(signal))
		results, code := p.rest()
		assert.Equal(t, 4, code)
		assert.Contains(t, p.stderr.String(), "stopped early")
		assert.Equal(t, map[records.Outcome]int{records.Pass: len(results)}, s.audit())
	}
}

func TestALostReaderStopsTheStationButNoBurn(t *testing.T) {
	t.Parallel()
	s := newSite(t, "line.db", 2, "")
	p := s.start()
	require.NoError(t, p.out.Close())
	p.scan(serials(0, 50)...)
	_, code := p.rest()
	assert.Equal(t, 4, code)
	assert.Contains(t, p.stderr.String(), "broken pipe")
	outcomes := s.audit()
	assert.Len(t, outcomes, 1)
	assert.Less(t, outcomes[records.Pass], 10)
}

func TestAtATerminal(t *testing.T) {
	t.Parallel()
	job := station.WriteJob(t, station.UltraChipPanel, "line.db", station.Sims(2))
	// talk waits for each text and types its reply.
	talk := func(dialogue ...string) (code int) {
		cmd := command(t, "station", job)
		terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 80})
		require.NoError(t, err)
		defer time.AfterFunc(3*time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
		screen := bufio.NewReader(terminal)
		for pair := range slices.Chunk(dialogue, 2) {
			for seen := []byte{}; !bytes.HasSuffix(seen, []byte(pair[0])); {
				b, err := screen.ReadByte()
				require.NoError(t, err, "waiting for %q after %q", pair[0], seen)
				seen = append(seen, b)
			}
			_, err := terminal.WriteString(pair[1])
			require.NoError(t, err)
		}
		_, _ = io.Copy(io.Discard, screen) // it ends with an error once the process has
		_ = cmd.Wait()
		require.NoError(t, terminal.Close())
		return cmd.ProcessState.ExitCode()
	}
	assert.Equal(t, 4, talk("Type BURN", "SN1\r", "declined", ""))
	assert.Empty(t, station.Recorded(t, job))

	assert.Zero(t, talk("Type BURN", "BURN\r", "Scan a serial", "SN1\r", "\a", "\x03", "1 passed", ""))
	all := station.Recorded(t, job)
	require.Len(t, all, 1)
	assert.Equal(t, "SN1", all[0].Serial)
}
