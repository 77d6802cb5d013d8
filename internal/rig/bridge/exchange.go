package bridge

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	// patience is how long a reply may take beyond its work before the request is repeated.
	// Several repeats fit into the 2 s of silence after which an agent drops VPP.
	patience = 400 * time.Millisecond
	// giveUp is how long it is repeated for.
	giveUp = 5 * time.Second
)

var (
	errRestarted = errors.New("the board was reset, or its agent was stopped: check its USB cable and supply, and start again")
	errSilent    = errors.New("the board does not answer: check its USB cable")
	errRefused   = errors.New("the board refuses")
	errVPPLapsed = errors.New("the board heard nothing for 2 s, and switched VPP off by itself")
)

// What a board that runs Python prints once its agent is gone.
const friendlyPrompt, rawPrompt = ">>> ", "\x04>"

// call has the agent carry a request out once, which takes it at most work. The reply has size bytes.
func (l *Link) call(op byte, body []byte, work time.Duration, size int) ([]byte, error) {
	if l.restarted {
		return nil, errRestarted
	}
	if l.astray {
		// Whether the last request was carried out is unknown, and so is the next number.
		if err := l.hello(patience); err != nil {
			return nil, err
		}
	}
	l.number++
	reply, err := l.exchange(frame{l.number, op, body}, work, 2*work+giveUp)
	switch l.astray = err != nil; {
	case err != nil:
		return nil, err
	case reply.code == statusOutOfTurn:
		l.restarted = true
		return nil, errRestarted
	case reply.code == statusVPPLapsed:
		return nil, errVPPLapsed
	case reply.code == statusRefused && len(reply.body) > 0:
		return nil, fmt.Errorf("%w (%+q)", errRefused, reply.body)
	case reply.code != statusDone:
		return nil, errRefused
	case len(reply.body) != size:
		return nil, fmt.Errorf("the board's reply has %d bytes instead of %d", len(reply.body), size)
	}
	return reply.body, nil
}

// exchange repeats a request until it is answered. The agent knows a repeat by its number.
func (l *Link) exchange(request frame, work, limit time.Duration) (frame, error) {
	l.chatter = nil
	for end := time.Now().Add(limit); l.port.err == nil; work = 0 {
		l.port.send(request.line(requestMark))
		if reply, found := l.await(request, time.Now().Add(work+patience)); found {
			return reply, nil
		}
		if l.restarted {
			return frame{}, l.withChatter(errRestarted)
		}
		// A host that has stalled repeats once more, as its reply may have been damaged.
		if work == 0 && time.Now().After(end) {
			return frame{}, l.withChatter(errSilent)
		}
	}
	return frame{}, l.port.err
}

func (l *Link) await(request frame, deadline time.Time) (frame, bool) {
	for {
		line := l.port.until(deadline, "\n", friendlyPrompt, rawPrompt)
		reply, sound := parseFrame(line, replyMark)
		switch {
		case sound && reply.number == request.number:
			return reply, true
		case l.python && (bytes.HasSuffix(line, []byte(friendlyPrompt)) || bytes.HasSuffix(line, []byte(rawPrompt))):
			l.restarted = true
			return frame{}, false
		case line == nil, time.Since(deadline) > patience: // a board may chatter without end
			return frame{}, false
		case !sound:
			l.note(line)
		}
	}
}

// note keeps the last line that was no reply, such as the end of a traceback.
func (l *Link) note(line []byte) {
	if line = bytes.TrimSpace(line); len(line) > 0 && !slices.Contains([]byte{requestMark, replyMark}, line[0]) {
		l.chatter = line[:min(len(line), 100)]
	}
}

func (l *Link) withChatter(err error) error {
	if l.chatter == nil {
		return err
	}
	return fmt.Errorf("%w (it last printed %+q)", err, strings.Trim(string(l.chatter), "\x04"))
}

// greeting is numbered far from the requests whose replies may still come.
func (l *Link) greeting() frame { return frame{number: l.number ^ 0x8000, code: opHello} }

// hello learns where the agent's numbers stand.
func (l *Link) hello(limit time.Duration) error {
	reply, err := l.exchange(l.greeting(), 0, limit)
	if err != nil {
		return err
	}
	return l.greeted(reply)
}

func (l *Link) greeted(reply frame) error {
	if len(reply.body) < 4 {
		return errors.New("the board's greeting is cut short: " + getSketch)
	}
	if reply.body[0] != version {
		return fmt.Errorf("the board's sketch speaks version %d of the protocol, and this program version %d: %s", reply.body[0], version, getSketch)
	}
	l.number, l.astray = binary.BigEndian.Uint16(reply.body[2:]), false
	return nil
}
