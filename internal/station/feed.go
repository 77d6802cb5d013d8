package station

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// readAhead is how many scans may wait for simulated fixtures.
const readAhead = 1024

// Feed scans each line of r. It returns at the end of r, or when the station is stopped.
func (s *Station) Feed(r io.Reader) error {
	ended := make(chan error, 1)
	go func() { ended <- s.readScans(r) }() // a read cannot be called off
	select {
	case err := <-ended:
		return err
	case <-s.stopped:
		return nil
	}
}

func (s *Station) readScans(r io.Reader) error {
	buffered := bufio.NewReader(r)
	r = buffered
	// Only what may be a byte-order mark is decoded, since the decoder would wait for more than a short line.
	if first, err := buffered.Peek(1); err == nil && first[0] >= 0xEF {
		r = transform.NewReader(r, unicode.BOMOverride(transform.Nop))
	} else if errors.Is(err, io.EOF) {
		return nil // a terminal says so only once
	}
	lines := bufio.NewScanner(r)
	lines.Split(splitScans)
	for s.waitForRoom() && lines.Scan() {
		s.Scan(lines.Text())
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return errors.New("standard input has a line of over 64 kB: give one serial a line")
	}
	return lines.Err()
}

// splitScans ends a line at CR or LF, since scanners are set to send either or both.
func splitScans(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 {
		return end + 1, data[:end], nil
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

func (s *Station) waitForRoom() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queue) >= readAhead {
		s.moved.Wait()
	}
	return !s.stopping()
}
