package records

import (
	"database/sql"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLocationPrintsNoPassword(t *testing.T) {
	for text, want := range map[string]string{
		"line1.db":         filepath.Join("jobs", "line1.db"),
		"./06:00@north.db": filepath.Join("jobs", "06:00@north.db"),
		"postgres://line:hunter2@db.example:6000/units":                "postgres://line@db.example:6000/units",
		"postgresql://line@db.example:6000/units?password=hunter2":     "postgres://line@db.example:6000/units",
		"postgres://line:hunter2%40%2F@/units?host=/sockets&port=6000": "postgres://line@/units?host=/sockets",
	} {
		where, err := ParseLocation(text, "jobs")
		require.NoError(t, err, text)
		assert.Equal(t, want, where.String())
	}
}

func TestBadLocationIsNotRepeated(t *testing.T) {
	for _, text := range []string{
		"postgres://line:a@hunter2@db.example/units",
		"postgres://line:12/hunter2@db.example/units",
		"postgres://line:12?hunter2@db.example/units",
		"postgres://line:hunter2%@db.example/units",
		"postgres://line:hunter2@db.example:port/units",
		"postgres://line:hunter2@db.example/units?sslmode=maybe",
		"postgres://line@db.example/units&password=hunter2",
		"postgres:/line:hunter2@db.example/units",
		"mysql://line:hunter2@db.example/units",
		"host=db.example password=hunter2",
		"host=db.example password = hunter2",
		"Host=db.example;Pwd=hunter2",
		"postgres//line:hunter2@db.example/units",
		"line:hunter2@db.example",
		"postgres://line%3Ahunter2@db.example/units",
		"postgres://line;hunter2@db.example/units",
		"postgres://db.example/units?user=line:hunter2",
		"postgres://line@/units?host=/sockets%20password%3Dhunter2",
	} {
		_, err := ParseLocation(text, "")
		require.Error(t, err, text)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}

func TestOtherFilesAreLeftAlone(t *testing.T) {
	dir := t.TempDir()
	text, foreign := filepath.Join(dir, "notes.txt"), filepath.Join(dir, "other.db")
	require.NoError(t, os.WriteFile(text, []byte("These are notes, and not a database of any kind."), 0o666))
	db, err := sql.Open("sqlite", foreign)
	require.NoError(t, err)
	_, err = db.Exec("CREATE TABLE stock (n INTEGER)")
	require.NoError(t, err)
	require.NoError(t, db.Close())

	for path, want := range map[string]string{text: "not a SQLite database", foreign: "another program's tables"} {
		before, err := os.ReadFile(path)
		require.NoError(t, err)
		_, err = OpenLedger(t.Context(), Location{path: path}, "")
		require.ErrorContains(t, err, want)
		after, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, before, after)
	}
	_, err = OpenLedger(t.Context(), Location{path: filepath.Join(dir, "missing", "line.db")}, "")
	require.ErrorContains(t, err, "cannot create the file")
}
