package station

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"sync"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/otp"
)

// sockets opens a fixture for each unit. In between, the panel's power is off where it
// can be switched, and an adapter that was unplugged can come back.
type sockets struct {
	job *job.Job
	bus func(*fixture.Fixture, *unit) otp.Bus // tests put faults in between

	mu     sync.Mutex
	rework map[string][]byte // by serial, the simulated panels that failed after VPP
}

func newSockets(j *job.Job) *sockets {
	return &sockets{job: j, rework: map[string][]byte{}, bus: func(f *fixture.Fixture, _ *unit) otp.Bus { return f }}
}

func open(j *job.Job, place job.Fixture, trace io.Writer) (*fixture.Fixture, error) {
	return fixture.Open(place.Device, j.Target.Chip, fixture.Options{Trace: trace, RealTime: j.Simulator.RealTime, Faults: j.Simulator.Faults})
}

// CheckFixtures opens all of a job's fixtures at once, which also finds two that share a wire.
func CheckFixtures(j *job.Job) (err error) {
	for _, place := range j.Fixtures {
		f, openErr := open(j, place, nil)
		if openErr != nil {
			return fmt.Errorf("fixture %s: %w", place.Name, openErr)
		}
		defer func() { err = errors.Join(err, f.Close()) }()
	}
	return nil
}

// fileFor names a file after a serial, which may hold any character.
func fileFor(dir, serial, suffix string) string {
	return filepath.Join(dir, url.QueryEscape(serial)+suffix)
}

func (b *sockets) process(ctx context.Context, u *unit) (err error) {
	// A failure of the burn says more than one of the closing that follows it.
	closing := func(c io.Closer) {
		if closeErr := c.Close(); closeErr != nil && err == nil {
			err = u.failf(causeFixture, "the OTP is right, but %w", closeErr)
		}
	}
	var trace io.Writer
	if b.job.Traces != "" {
		file, err := os.Create(fileFor(b.job.Traces, u.Serial, fmt.Sprintf(".%d.trace", u.Number)))
		if err != nil {
			return u.failf(causeFixture, "cannot trace: %w", err)
		}
		defer closing(file)
		trace = file
	}
	f, err := open(b.job, u.fixture, trace)
	if err != nil {
		return u.failf(causeFixture, "%w", err)
	}
	defer closing(f)
	if u.fixture.Fresh {
		if err := b.plugIn(f.Panel(), u.Serial); err != nil {
			return u.failf(causeFixture, "%w", err)
		}
		defer func() { b.takeOut(f.Panel(), u, err) }()
	}
	if err := burn(ctx, b.job, b.bus(f, u), u); err != nil {
		return err
	}
	if breaches := f.Breaches(); len(breaches) > 0 {
		return u.failf(otp.CausePanic, "internal error: the simulated chip reports: %s", breaches[0])
	}
	return nil
}

// plugIn makes a new simulated panel the one that this serial had before, if any.
func (b *sockets) plugIn(panel *sim.Panel, serial string) error {
	if dir := b.job.Simulator.Panels; dir != "" {
		return panel.KeepIn(fileFor(dir, serial, ".otp"))
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if state, ok := b.rework[serial]; ok {
		return panel.SetOTP(state)
	}
	return nil
}

func (b *sockets) takeOut(panel *sim.Panel, u *unit, failure error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if failure == nil {
		delete(b.rework, u.Serial)
	} else if u.VPP && b.job.Simulator.Panels == "" {
		b.rework[u.Serial] = panel.State()
	}
}
