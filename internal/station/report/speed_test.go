package report

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/testkit/pgtest"
)

const million = 1_000_000

// BenchmarkMillionRecords times the duplicate check, whose aim is under 5 ms, and
// watches the heap while all the records are exported.
func BenchmarkMillionRecords(b *testing.B) {
	b.Run("SQLite", func(b *testing.B) { millionRecords(b, "sqlite", filepath.Join(b.TempDir(), "line.db")) })
	b.Run("PostgreSQL", func(b *testing.B) { millionRecords(b, "pgx", pgtest.New(b).Database()) })
}

func millionRecords(b *testing.B, driver, source string) {
	where, err := records.ParseLocation(source, "")
	require.NoError(b, err)
	ledger, err := records.OpenLedger(b.Context(), where, b.TempDir())
	require.NoError(b, err)
	model := pass("model", "a", time.Second, -1500)
	model.WaveformSHA256, model.ImageSHA256, model.BeforeSHA256 = records.Hash(nil), records.Hash(nil), records.Hash(nil)
	record(b, ledger, model)
	multiply(b, driver, source)
	store, err := records.Open(b.Context(), where)
	require.NoError(b, err)

	var checks []time.Duration
	var export time.Duration
	var out heapWatcher
	for random := rand.New(rand.NewPCG(1, 2)); b.Loop(); {
		for range 1000 {
			a, began := records.Attempt{Serial: fmt.Sprint("SN", 2+random.IntN(million-1))}, time.Now()
			_, err := ledger.Claim(b.Context(), &a)
			checks = append(checks, time.Since(began))
			require.ErrorContains(b, err, "already passed")
		}
		began := time.Now()
		require.NoError(b, Write(b.Context(), &out, store, records.Filter{}, CSV))
		export += time.Since(began)
	}
	require.Equal(b, b.N*(1+million), out.lines)
	require.NoError(b, store.Close())
	require.NoError(b, ledger.Close())
	slices.Sort(checks)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(checks[len(checks)/2].Seconds()*1000, "ms-check-median")
	b.ReportMetric(checks[len(checks)*99/100].Seconds()*1000, "ms-check-p99")
	b.ReportMetric(export.Seconds()/float64(b.N), "s-export")
	b.ReportMetric(float64(out.bytes/b.N)/(1<<20), "MiB-exported")
	b.ReportMetric(float64(out.peak)/(1<<20), "MiB-peak-heap")
}

// multiply copies the one attempt in a database under other serials, until there are a million.
func multiply(b *testing.B, driver, source string) {
	db, err := sql.Open(driver, source)
	require.NoError(b, err)
	rows, err := db.Query("SELECT * FROM attempts")
	require.NoError(b, err)
	columns, err := rows.Columns()
	require.NoError(b, errors.Join(err, rows.Err(), rows.Close()))
	require.Equal(b, []string{"seq", "id", "serial"}, columns[:3])
	_, err = db.Exec(fmt.Sprintf(`WITH RECURSIVE counter(n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM counter WHERE n < %d)
		INSERT INTO attempts (id, serial, %[2]s) SELECT id || n, 'SN' || n, %[2]s FROM (SELECT * FROM attempts LIMIT 1) AS model, counter`,
		million, strings.Join(columns[3:], ", ")))
	require.NoError(b, errors.Join(err, db.Close()))
}

// heapWatcher discards what is written, and looks at the heap now and then.
type heapWatcher struct {
	writes, bytes, lines int
	peak                 uint64
}

func (w *heapWatcher) Write(data []byte) (int, error) {
	w.bytes += len(data)
	w.lines += bytes.Count(data, []byte("\n"))
	if w.writes++; w.writes%100 == 1 {
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		w.peak = max(w.peak, stats.HeapAlloc)
	}
	return len(data), nil
}
