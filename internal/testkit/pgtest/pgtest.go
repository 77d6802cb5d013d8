// Package pgtest gives a test a PostgreSQL server of its own, which it may stop.
// The server lives in a temporary folder and listens only on a Unix socket there.
package pgtest

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
)

// Password is the server's, for tests that look for it where it must not be.
const Password = "s3cret-of-the-line"

// port only names the socket.
const port = 54329

// Server is a private PostgreSQL.
type Server struct {
	t         testing.TB
	bin, dir  string
	running   bool
	databases int
}

// New starts a server for the length of a test. Where PostgreSQL is not installed it
// skips the test, or fails it if LUT_REQUIRE_POSTGRES is 1.
func New(t testing.TB) *Server {
	t.Helper()
	if testing.Short() {
		t.Skip("PostgreSQL takes seconds to start")
	}
	bin, err := findPrograms()
	if err != nil {
		if os.Getenv("LUT_REQUIRE_POSTGRES") == "1" {
			t.Fatalf("LUT_REQUIRE_POSTGRES is set, but %v", err)
		}
		t.Skipf("skipping PostgreSQL: %v", err)
	}
	s := &Server{t: t, bin: bin, dir: shortTempDir()}
	require.NoError(t, os.Mkdir(s.dir, 0o700))
	t.Cleanup(func() {
		if s.running {
			s.Stop()
		}
		require.NoError(t, os.RemoveAll(s.dir))
	})
	require.NoError(t, handOver(s.dir))
	password := filepath.Join(s.dir, "password")
	require.NoError(t, os.WriteFile(password, []byte(Password), 0o644))
	s.run("initdb", "--username=line", "--auth=scram-sha-256", "--pwfile="+password, "--encoding=UTF8", "--locale=C", "--no-sync")
	s.Start()
	return s
}

// shortTempDir is not the test's own, which may be too deep for a socket and is closed to other users.
func shortTempDir() string {
	return filepath.Join(os.TempDir(), "pg-"+rand.Text()[:10])
}

func findPrograms() (dir string, err error) {
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(found) > 0 {
		return filepath.Dir(found[len(found)-1]), nil
	}
	path, err := exec.LookPath("initdb")
	if err != nil || runtime.GOOS == "windows" {
		return "", errors.New("no server for Unix sockets is installed (on Debian: apt-get install postgresql)")
	}
	return filepath.Dir(path), nil
}

func (s *Server) run(program string, args ...string) {
	s.t.Helper()
	cmd := exec.Command(filepath.Join(s.bin, program), append([]string{"-D", filepath.Join(s.dir, "data")}, args...)...)
	cmd.Dir = s.dir
	require.NoError(s.t, unprivileged(cmd))
	out, err := cmd.CombinedOutput()
	log, _ := os.ReadFile(filepath.Join(s.dir, "log")) // there is none before the first start
	require.NoError(s.t, err, "%s\n%s", out, log)
}

// Start starts a stopped server and waits until it answers.
func (s *Server) Start() {
	s.t.Helper()
	// Only a power cut needs fsync, which a shared disk can hold up for seconds. Benchmarks pay for it.
	_, fsync := s.t.(*testing.B)
	s.run("pg_ctl", "start", "--wait", "--timeout=300", "--log", filepath.Join(s.dir, "log"),
		"-o", fmt.Sprintf("-c listen_addresses='' -c fsync=%t -k '%s' -p %d", fsync, s.dir, port))
	s.running = true
}

// Stop stops the server as a crash would.
func (s *Server) Stop() {
	s.t.Helper()
	s.run("pg_ctl", "stop", "--wait", "--timeout=300", "--mode=immediate")
	s.running = false
}

// Database makes an empty database and returns its URL.
func (s *Server) Database() string { return s.Encoded("UTF8") }

// Encoded is Database with an encoding of its own.
func (s *Server) Encoded(encoding string) string {
	s.t.Helper()
	s.databases++
	name := fmt.Sprint("line", s.databases)
	ctx := s.t.Context()
	conn, err := pgx.Connect(ctx, s.url("postgres"))
	require.NoError(s.t, err)
	_, err = conn.Exec(ctx, "CREATE DATABASE "+name+" TEMPLATE template0 ENCODING "+encoding)
	require.NoError(s.t, errors.Join(err, conn.Close(ctx)))
	return s.url(name)
}

func (s *Server) url(database string) string {
	return fmt.Sprintf("postgres://line:%s@/%s?host=%s&port=%d", Password, database, url.QueryEscape(s.dir), port)
}
