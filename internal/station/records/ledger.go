package records

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
)

// Ledger writes the records of one run of a station. Its fixtures may use it at once.
type Ledger struct {
	Limit int // the most units that may pass in a lot, or 0 for any number; set it before the first claim

	store *Store
	spool spool
	run   string
	alive *flock.Flock
	count atomic.Int64

	away atomic.Bool
	stop context.CancelFunc
	loop sync.WaitGroup
}

// OpenLedger opens the records, creating them if need be, and settles what earlier runs
// on this machine left behind. The spool of a server goes under spoolDir; that of a file
// is beside it.
func OpenLedger(ctx context.Context, where Location, spoolDir string) (*Ledger, error) {
	l := &Ledger{run: rand.Text()[:16]}
	var err error
	if l.store, err = open(ctx, where, l.run); err != nil {
		return nil, err
	}
	// A write that changes nothing shows now, and not at the first unit, that they are read-only.
	if err := l.store.interrupt(ctx, l.run); err != nil {
		return nil, l.store.failed(errors.Join(fmt.Errorf("cannot write to them: %w", err), l.store.Close()))
	}
	l.spool = spool(filepath.Join(spoolDir, filepath.Base(l.store.id)))
	if file, ok := l.store.engine.(*sqlite); ok {
		l.spool = file.spool()
	}
	if l.alive, err = l.spool.enter(ctx, l.run); err == nil {
		if err = l.settle(ctx); err != nil {
			err = errors.Join(err, l.alive.Unlock())
		}
	}
	if err != nil {
		return nil, l.store.failed(errors.Join(err, l.store.Close()))
	}
	ctx, l.stop = context.WithCancel(context.WithoutCancel(ctx))
	l.loop.Go(func() { l.keepSettling(ctx) })
	return l, nil
}

// keepSettling empties the spool once the database is back. It also keeps a connection
// open, by which PostgreSQL knows that the run is alive.
func (l *Ledger) keepSettling(ctx context.Context) {
	for tick := time.Tick(time.Second); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
			l.away.Store(l.settle(ctx) != nil)
		}
	}
}

// settle delivers the spool, and marks the open attempts of dead runs as interrupted.
func (l *Ledger) settle(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return l.spool.alone(ctx, func() error {
		// The dead come first: by then, all that they spooled is there to be delivered.
		dead, err := l.deadRuns(ctx)
		if err != nil {
			return err
		}
		if err := l.spool.drain(func(a Attempt, before []byte) error { return l.store.finish(ctx, a, before) }); err != nil {
			return err
		}
		for _, run := range dead {
			if err := l.bury(ctx, run); err != nil {
				return err
			}
		}
		return l.store.engine.present()
	})
}

// deadRuns lists the runs that are proved dead. A run on another machine never is:
// it may only be cut off, with a unit in the middle of its burn.
func (l *Ledger) deadRuns(ctx context.Context) (dead []string, err error) {
	gone, err := l.store.goneRuns(ctx)
	if err != nil {
		return nil, err
	}
	local, err := l.spool.list(runSuffix)
	if err != nil {
		return nil, err
	}
	for run := range gone {
		// A file's runs are all local, even where its spool was lost.
		if !l.store.where.IsServer() && !slices.Contains(local, run) {
			local = append(local, run)
		}
	}
	for _, run := range local {
		held, err := l.spool.held(run)
		if err != nil {
			return nil, err
		}
		if !held {
			dead = append(dead, run)
		}
	}
	return dead, nil
}

func (l *Ledger) bury(ctx context.Context, run string) error {
	if err := l.store.interrupt(ctx, run); err != nil {
		return err
	}
	if err := os.Remove(l.spool.file(run + runSuffix)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Health is how the records are doing.
type Health struct {
	Away    bool // the database did not answer when it was last asked
	Waiting int  // outcomes in the spool
	Spool   string
}

// Health does not wait for the database. It may be called after Close.
func (l *Ledger) Health() Health {
	waiting, _ := l.spool.list(entrySuffix) // a spool that cannot be read shows as Away
	return Health{l.away.Load(), len(waiting), string(l.spool)}
}

// Close ends the run. What the database will not take stays in the spool for the next.
func (l *Ledger) Close() error {
	l.stop()
	l.loop.Wait()
	err := l.alive.Unlock()
	l.away.Store(l.settle(context.Background()) != nil)
	return errors.Join(err, l.store.Close())
}
