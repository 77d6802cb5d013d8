package sim

import (
	"sync"
	"time"
)

// clock is virtual until it is told to follow real time.
type clock struct {
	mu      sync.Mutex
	virtual time.Duration // passed without sleeping
	epoch   time.Time     // when real time began; zero while virtual
	owed    time.Duration // real time that is yet to be slept
	floor   time.Duration // what a host that wastes nothing would have spent
}

// shortestSleep is about the least that an operating system sleeps. Shorter
// times are gathered until they reach it.
const shortestSleep = time.Millisecond

func (c *clock) read() (now, floor time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.epoch.IsZero() {
		return c.virtual, c.floor
	}
	return c.virtual + time.Since(c.epoch) + c.owed, c.floor
}

func (c *clock) pass(d time.Duration, needed bool) {
	var sleep time.Duration
	c.mu.Lock()
	if needed {
		c.floor += d
	}
	if c.epoch.IsZero() {
		c.virtual += d
	} else if c.owed += d; c.owed >= shortestSleep {
		sleep, c.owed = c.owed, 0
	}
	c.mu.Unlock()
	time.Sleep(sleep)
}

func (c *clock) raiseFloor(to time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.floor = max(c.floor, to)
}

// UseRealTime makes wire time, BUSY and sleeps last as long as they say.
func (p *Panel) UseRealTime() {
	p.clock.mu.Lock()
	defer p.clock.mu.Unlock()
	if p.clock.epoch.IsZero() {
		p.clock.epoch = time.Now()
	}
}

// Now is the time on the panel's clock.
func (p *Panel) Now() time.Duration {
	now, _ := p.clock.read()
	return now
}

// Floor is the least time that everything so far could have taken: wire time,
// sleeps, and the BUSY time that the host waited for beyond those.
func (p *Panel) Floor() time.Duration {
	_, floor := p.clock.read()
	return floor
}

// Sleep passes time that the protocol asks for.
func (p *Panel) Sleep(d time.Duration) {
	p.clock.pass(max(d, 0), true)
	if d >= shortestSleep {
		p.lock()() // a burn goes on while the host sleeps
	}
}

// Pause passes time between two looks at BUSY. It adds nothing to the floor.
func (p *Panel) Pause(d time.Duration) { p.clock.pass(max(d, 0), false) }

// interval is a stretch of BUSY.
type interval struct {
	from, to time.Duration
	floorTo  time.Duration // its end on the floor's scale
}

// busyFor makes the chip busy from now on.
func (p *Panel) busyFor(d time.Duration) interval {
	p.busy = p.busy[:0]
	return p.busyAfter(0, d)
}

func (p *Panel) busyAfter(delay, d time.Duration) interval {
	now, floor := p.clock.read()
	stretch := interval{now + delay, now + delay + d, floor + delay + d}
	p.busy = append(p.busy, stretch)
	return stretch
}

// showsBusy is what the pin and the status register say. Between two pulses of one
// operation they say idle.
func (p *Panel) showsBusy() bool {
	now := p.Now()
	for _, stretch := range p.busy {
		if now < stretch.to {
			return now >= stretch.from
		}
		p.clock.raiseFloor(stretch.floorTo)
	}
	return false
}

// working reports whether an operation is under way, whatever the pin says.
func (p *Panel) working() bool { return len(p.busy) > 0 && p.Now() < p.busy[len(p.busy)-1].to }

// ramping reports whether the start of the supplies is all that is under way.
func (p *Panel) ramping() bool { return p.working() && p.busy[len(p.busy)-1].to == p.rampEnd }
