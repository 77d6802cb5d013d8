package otpflash

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile"
)

// follow tries each new version of the file, until the user ends it.
func (t *trying) follow(ctx context.Context, path string) error {
	files := watched{}
	files.add(filesOf(path))
	if err := t.once(ctx, path); err != nil {
		return err
	}
	t.report.streamed = true
	t.console.printf("Watching %s. Ctrl-C ends.\n", words.Printable(path))
	t.stream(nil)
	for files.awaitSave(ctx) {
		files.add(filesOf(path))
		err := t.again(ctx, path)
		// A board that was plugged in again has to be opened again, which would empty a trace's file.
		if errors.Is(err, fixture.ErrFault) && t.conn != nil && t.conn.trace == nil {
			t.close()
			t.conn, t.panel = nil, nil
			err = t.again(ctx, path)
		}
		t.stream(err)
	}
	return nil
}

// again is once, with nothing left in the report from the turn before.
func (t *trying) again(ctx context.Context, path string) error {
	t.report.Notes, t.report.timingJSON = nil, nil
	return t.once(ctx, path)
}

// filesOf lists a file and, if it is a driver, those that it includes. Loading says what is wrong with any.
func filesOf(path string) []string {
	paths := []string{path}
	if !cli.FormatOf(path).Source {
		return paths
	}
	data, _ := os.ReadFile(path)
	if sets, err := lutfile.ListSets(path, data, lutfile.LoadOptions{Path: path}); err == nil {
		for _, name := range sets[0].Included {
			paths = append(paths, filepath.Join(filepath.Dir(path), name))
		}
	}
	return paths
}

// stream reports one turn of a watch. A bad save or a loose wire does not end it.
func (t *trying) stream(err error) {
	if err != nil {
		t.console.printf("%s: %s\n", t.cmd.Root().Name(), words.Printable(err.Error()))
	}
	if failure := failureOf(err); t.json && (err == nil || failure != nil) {
		t.report.conclude(failure)
		_ = json.NewEncoder(t.cmd.OutOrStdout()).Encode(t.report) // a reader that has gone stops no tuning
	}
}

// watched has files as they were last seen, by their paths; nil is one that was missing.
type watched map[string]os.FileInfo

func (w watched) add(paths []string) {
	for _, path := range paths {
		if _, known := w[path]; !known {
			w[path], _ = os.Stat(path)
		}
	}
}

// awaitSave returns true once a file has changed and all have then stayed the same for a
// moment. It polls, which also follows editors that save by renaming.
func (w watched) awaitSave(ctx context.Context) bool {
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for changed := false; ; {
		select {
		case <-ctx.Done():
			return false
		case <-ticker.C:
		}
		if w.look() {
			changed = true
		} else if changed {
			return true
		}
	}
}

// look reports whether a file has changed since the last look.
func (w watched) look() (changed bool) {
	for path, old := range w {
		now, err := os.Stat(path)
		if err == nil && (old == nil || !os.SameFile(old, now) || !old.ModTime().Equal(now.ModTime()) || old.Size() != now.Size()) {
			w[path], changed = now, true
		}
	}
	return changed
}
