package records

import (
	"errors"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Location is where records are. It prints without its password.
type Location struct {
	path   string
	server *pgx.ConnConfig
}

var (
	connectionString = regexp.MustCompile(`(?i)://|^postgres(ql)?:|(password|pwd)\s*=`)
	// What is left of USER:PASSWORD@HOST when the scheme is mistyped or missing.
	credentials = regexp.MustCompile(`^[^.].*:.*@`)
)

// LooksLikeServer reports whether text could be a connection string, even a mistyped
// one, and so hold a password.
func LooksLikeServer(text string) bool {
	return connectionString.MatchString(text) || !filepath.IsAbs(text) && credentials.MatchString(text)
}

// ParseLocation reads a postgres:// URL, or a file's path relative to dir.
// Its errors never repeat the text.
func ParseLocation(text, dir string) (Location, error) {
	switch text = strings.TrimSpace(text); {
	case text == "":
		return Location{}, errors.New("give a file's name or a postgres:// URL")
	case LooksLikeServer(text):
		return parseServer(text)
	case filepath.IsAbs(text):
		return Location{path: text}, nil
	}
	return Location{path: filepath.Join(dir, text)}, nil
}

func parseServer(text string) (Location, error) {
	errURL := errors.New("not a usable PostgreSQL URL: write postgres://USER:PASSWORD@HOST:PORT/DATABASE, " +
		"with any @ / ? # % or space in a value percent-encoded, and check the files that its options name")
	scheme, rest, _ := strings.Cut(text, "://")
	if scheme != "postgres" && scheme != "postgresql" {
		return Location{}, errURL
	}
	// A raw delimiter in a password would make part of it the host or the database, which errors show.
	if at := strings.LastIndex(rest, "@"); at >= 0 && strings.ContainsAny(rest[:at], "@/?#") {
		return Location{}, errURL
	}
	// So would a wrong delimiter before it.
	config, err := pgx.ParseConfig(text)
	if err != nil || strings.ContainsAny(config.User+config.Database, ":;=") || strings.Contains(config.Host, "=") {
		return Location{}, errURL
	}
	return Location{server: config}, nil
}

// IsServer reports whether the records are in PostgreSQL.
func (l Location) IsServer() bool { return l.server != nil }

// IsFile reports whether path is the records' own file.
func (l Location) IsFile(path string) bool {
	own, ownErr := os.Stat(l.path)
	other, err := os.Stat(path)
	return ownErr == nil && err == nil && os.SameFile(own, other)
}

func (l Location) String() string {
	if l.server == nil {
		return l.path
	}
	u := url.URL{Scheme: "postgres", User: url.User(l.server.User), Path: "/" + l.server.Database}
	if filepath.IsAbs(l.server.Host) {
		return u.String() + "?host=" + l.server.Host
	}
	u.Host = net.JoinHostPort(l.server.Host, strconv.Itoa(int(l.server.Port)))
	return u.String()
}
