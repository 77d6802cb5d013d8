// Package recovery keeps a copy of unsaved work on disk, and finds the copies that
// an editor left behind when it crashed.
//
// Each running editor holds a lock beside its copy. The system frees a lock when
// its process ends, so a copy whose lock can be taken has no editor any more.
package recovery

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

const (
	format      = 1
	copySuffix  = ".json"
	lockSuffix  = ".lock"
	projectName = "recovered.toml"
)

// record is the content of a copy.
type record struct {
	Format  int       `json:"format"`
	Name    string    `json:"name"`
	Time    time.Time `json:"time"`
	Project string    `json:"project"` // the text of a project file
}

// Keeper writes one editor's copy, in the background.
type Keeper struct {
	base   string // the path of its files, less their suffixes
	lock   *flock.Flock
	failed func(error)

	mu      sync.Mutex
	next    *work // what the writer has yet to see
	writing bool
	done    sync.WaitGroup
	err     error // of the last write; the writer's until done
}

type work struct {
	name    string
	project *lut.Project
}

// NewKeeper returns a keeper whose files go in dir. It calls failed, from another
// goroutine, when it cannot write.
func NewKeeper(dir string, failed func(error)) *Keeper {
	base := filepath.Join(dir, rand.Text())
	return &Keeper{base: base, lock: flock.New(base + lockSuffix), failed: failed}
}

// Keep makes the copy hold p, which must not change afterwards. A nil p removes
// the copy. It returns at once, and of calls in quick succession the last counts.
func (k *Keeper) Keep(name string, p *lut.Project) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.next = (&work{name, p}); !k.writing {
		k.writing = true
		k.done.Go(k.drain)
	}
}

func (k *Keeper) drain() {
	for {
		k.mu.Lock()
		next := k.next
		k.next, k.writing = nil, next != nil
		k.mu.Unlock()
		if next == nil {
			return
		}
		if k.err = k.write(next); k.err != nil {
			k.failed(k.err)
		}
	}
}

func (k *Keeper) write(w *work) error {
	if w.project == nil {
		if !k.lock.Locked() {
			return nil
		}
		return remove(k.base, k.lock)
	}
	if err := os.MkdirAll(filepath.Dir(k.base), 0o700); err != nil {
		return err
	}
	if _, err := k.lock.TryLock(); err != nil { // nobody else knows its name yet
		return err
	}
	text, _, err := lutfile.Encode(projectName, w.project, lutfile.SaveOptions{})
	if err != nil {
		return err
	}
	data, err := json.Marshal(record{format, w.name, time.Now(), string(text)})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(k.base+copySuffix, data)
}

// Wait returns once nothing is left to write, and reports whether the copy is as the
// last Keep asked.
func (k *Keeper) Wait() (kept bool) {
	k.done.Wait()
	return k.err == nil
}

// Close finishes writing and lets go. A copy that is still there can be recovered.
func (k *Keeper) Close() error {
	k.Wait()
	return k.lock.Unlock()
}

func remove(base string, lock *flock.Flock) error {
	gone := func(path string) error {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	return errors.Join(gone(base+copySuffix), lock.Unlock(), gone(base+lockSuffix))
}

// Orphan is unsaved work whose editor is gone. It is the finder's until it is
// discarded or released.
type Orphan struct {
	Name    string
	Time    time.Time
	Project *lut.Project

	base string
	lock *flock.Flock
}

// Find returns one orphan in dir, or nil. Copies that cannot be read stay where
// they are, and are named in the error.
func Find(dir string) (*Orphan, error) {
	entries, _ := os.ReadDir(dir) // a folder that is not there holds none
	var unread error
	for _, entry := range entries {
		base, isCopy := strings.CutSuffix(filepath.Join(dir, entry.Name()), copySuffix)
		if !isCopy {
			continue
		}
		o := &Orphan{base: base, lock: flock.New(base + lockSuffix)}
		if locked, _ := o.lock.TryLock(); !locked {
			continue
		}
		err := o.read()
		if err == nil {
			return o, unread
		}
		unread = errors.Join(unread, fmt.Errorf("%s: %w", base+copySuffix, err), o.Release())
	}
	return nil, unread
}

func (o *Orphan) read() error {
	data, err := os.ReadFile(o.base + copySuffix)
	if err != nil {
		return err
	}
	var r record
	if err := json.Unmarshal(data, &r); err != nil {
		return err
	}
	if r.Format > format {
		return errors.New("a newer LUT Studio wrote it: recover it with that one")
	}
	file, err := lutfile.Decode(projectName, []byte(r.Project), lutfile.LoadOptions{})
	if err != nil {
		return err
	}
	o.Name, o.Time, o.Project = r.Name, r.Time, file.Project
	return nil
}

// Discard deletes the orphan.
func (o *Orphan) Discard() error { return remove(o.base, o.lock) }

// Release leaves the orphan for another time.
func (o *Orphan) Release() error { return o.lock.Unlock() }
