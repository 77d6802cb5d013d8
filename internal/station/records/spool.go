package records

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/lutstudio/lutstudio/internal/atomicfile"
)

// spool is a folder on the station's own disk. It has a file for each run, which the
// run keeps locked while it lives, and one for each outcome that awaits the database.
// The system drops the lock however the process ends, so a run's file that can be
// locked is proof of its death, where a silent connection is only a hint.
type spool string

const (
	runSuffix   = ".run"
	entrySuffix = ".json"
	spoolFormat = 1
)

type entry struct {
	Format  int     `json:"format"`
	Attempt Attempt `json:"attempt"`
	Before  []byte  `json:"before,omitempty"`
}

func (s spool) file(name string) string { return filepath.Join(string(s), filepath.Base(name)) }

// alone runs work while no other station of this folder does.
func (s spool) alone(ctx context.Context, work func() error) error {
	lock := flock.New(s.file("lock"), flock.SetPermissions(0o666))
	if _, err := lock.TryLockContext(ctx, 5*time.Millisecond); err != nil {
		return fmt.Errorf("locking the spool %s: %w", s, err)
	}
	return errors.Join(work(), lock.Unlock())
}

// enter makes a run's file, and locks it before another station can take the run for dead.
func (s spool) enter(ctx context.Context, run string) (*flock.Flock, error) {
	if err := os.MkdirAll(string(s), 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the spool: %w", err)
	}
	lock := flock.New(s.file(run + runSuffix))
	return lock, s.alone(ctx, func() error {
		if err := atomicfile.WriteBytes(lock.Path(), nil); err != nil {
			return err
		}
		return lock.Lock()
	})
}

// held reports whether a run of this folder is alive. It creates nothing.
func (s spool) held(run string) (bool, error) {
	lock := flock.New(s.file(run+runSuffix), flock.SetFlag(os.O_RDONLY))
	free, err := lock.TryRLock()
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return !free, errors.Join(err, lock.Unlock())
}

// list returns the names of the files with a suffix, without it.
func (s spool) list(suffix string) (names []string, err error) {
	files, err := os.ReadDir(string(s))
	for _, file := range files {
		if name, ok := strings.CutSuffix(file.Name(), suffix); ok {
			names = append(names, name)
		}
	}
	return names, err
}

func (s spool) put(a Attempt, before []byte) error {
	data, err := json.Marshal(entry{spoolFormat, a, before})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(s.file(a.ID+entrySuffix), data)
}

// drain hands every waiting outcome to deliver, and forgets those that it took.
func (s spool) drain(deliver func(Attempt, []byte) error) error {
	ids, err := s.list(entrySuffix)
	if err != nil {
		return err
	}
	for _, id := range ids {
		path := s.file(id + entrySuffix)
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		var e entry
		if json.Unmarshal(data, &e) != nil || e.Format != spoolFormat || e.Attempt.ID != id {
			return fmt.Errorf("%s is damaged or from a newer release: upgrade otpflash, or move the file away", path)
		}
		if err := deliver(e.Attempt, e.Before); err != nil {
			return err
		}
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	return nil
}
