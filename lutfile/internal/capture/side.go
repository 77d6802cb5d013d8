package capture

import (
	"cmp"
	"math/bits"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

const (
	maxEdges = 10_000 // of RST or BUSY; a channel with more is neither

	busyLag       = 50 * time.Millisecond // within which BUSY answers a command
	shortestPulse = 5 * time.Microsecond  // anything shorter is noise
	shortestBusy  = time.Millisecond
	longestReset  = time.Second
)

// edge is a change of a channel that may be RST or BUSY.
type edge struct {
	at             time.Duration
	high           bool
	line           int
	commands, tick int // how many of each came before it
}

// sides keeps the edges of the channels beside the bus.
type sides struct {
	channels uint64
	edges    map[uint64][]edge
	clocks   int
}

func newSides(w *wiring) *sides {
	s := &sides{channels: w.of[rst] | w.of[busy], edges: map[uint64][]edge{}}
	if !w.settled[rst] || !w.settled[busy] {
		s.channels |= w.free()
	}
	return s
}

func (s *sides) record(now change, moved uint64, commands int) {
	for channel := range eachChannel(moved & s.channels) {
		edges := s.edges[channel]
		switch last := len(edges) - 1; {
		case last >= 0 && now.at-edges[last].at < shortestPulse:
			edges = edges[:last]
		case len(edges) == maxEdges:
			edges, s.channels = nil, s.channels&^channel
		default:
			edges = append(edges, edge{now.at, now.levels&channel != 0, now.line, commands, s.clocks})
		}
		s.edges[channel] = edges
	}
}

// apply gives the commands their BUSY times, and puts the resets among them.
func (s *sides) apply(c *collector, w *wiring) {
	if c.Timed {
		s.find(w, busy, func(edges []edge) bool { return answersRefreshes(c, edges) })
		s.find(w, rst, func(edges []edge) bool { return isReset(c, edges) })
		for i := range c.Commands {
			if pulse := pulseAfter(c, i, s.edges[w.of[busy]]); len(pulse) == 2 {
				c.Commands[i].Busy = pulse[1].at - pulse[0].at
			}
		}
	}
	for _, r := range []role{rst, busy} {
		if w.of[r]&^s.channels != 0 {
			c.notef("channel %s changes more than %d times, so it is not used as %s", w.list(w.of[r]), maxEdges, r)
		}
	}
	all, done := make([]Command, 0, len(c.Commands)+len(s.edges[w.of[rst]])), 0
	for _, e := range s.edges[w.of[rst]] {
		if e.high {
			all = append(all, c.Commands[done:e.commands]...)
			all, done = append(all, Command{Code: bus.HardReset, At: e.at, Line: cmp.Or(e.line, e.commands+1)}), e.commands
		}
	}
	c.Commands = append(all, c.Commands[done:]...)
}

// find gives a role to the only channel that behaves so.
func (s *sides) find(w *wiring, r role, behaves func([]edge) bool) {
	var found uint64
	for channel := range eachChannel(w.free()) {
		if !w.settled[r] && behaves(s.edges[channel]) {
			found |= channel
		}
	}
	if bits.OnesCount64(found) == 1 {
		w.guess(r, found)
	}
}

func (c *collector) mayRefresh(command Command) bool {
	return len(command.Data) == 0 && c.protocol.MayRefresh(byte(command.Code))
}

// pulseAfter returns the edge that answers a refresh, and the next if there is one. Going by
// edges serves both polarities.
func pulseAfter(c *collector, i int, edges []edge) []edge {
	command := c.Commands[i]
	if !c.mayRefresh(command) {
		return nil
	}
	first, _ := slices.BinarySearchFunc(edges, i+1, func(e edge, count int) int { return cmp.Compare(e.commands, count) })
	// Solomon's drivers send a no-op straight after the command.
	if first == len(edges) || edges[first].at-command.At > busyLag || edges[first].commands > i+2 {
		return nil
	}
	return edges[first:min(first+2, len(edges))]
}

func answersRefreshes(c *collector, edges []edge) bool {
	asked, answered := 0, 0
	for i, command := range c.Commands {
		if c.mayRefresh(command) {
			asked++
		}
		if pulse := pulseAfter(c, i, edges); len(pulse) == 1 || len(pulse) == 2 && pulse[1].at-pulse[0].at >= shortestBusy {
			answered++
		}
	}
	return 2*answered > asked
}

// isReset is true of a channel that is low only briefly, and while the clock rests. BUSY
// can be so too, but it falls straight after a command without data.
func isReset(c *collector, edges []edge) bool {
	pulses := 0
	for i, e := range edges {
		if e.high {
			continue
		}
		if i+1 == len(edges) || edges[i+1].tick != e.tick || edges[i+1].at-e.at > longestReset {
			return false
		}
		if before := c.Commands[:e.commands]; len(before) > 0 {
			if last := before[len(before)-1]; len(last.Data) == 0 && e.at-last.At < shortestBusy {
				return false
			}
		}
		pulses++
	}
	return pulses > 0
}
