package station

import (
	"bufio"
	"errors"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	readAhead   = 1024    // scans that may wait for simulated fixtures
	longestLine = 1 << 16 // bytes kept of a line
)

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
	lines := bufio.NewReader(r)
	// Only what may be a byte-order mark is decoded, since the decoder would wait for more than a short line.
	first, err := lines.Peek(1)
	if err == nil && first[0] >= 0xEF {
		lines = bufio.NewReader(transform.NewReader(lines, unicode.BOMOverride(transform.Nop)))
	}
	for err == nil && s.waitForRoom() {
		var line string
		if line, err = readLine(lines); err == nil || errors.Is(err, io.EOF) {
			s.Scan(line)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// readLine ends a line at CR or LF, since scanners are set to send either or both.
func readLine(r io.ByteReader) (string, error) {
	var line []byte
	for {
		b, err := r.ReadByte()
		switch {
		case err != nil || b == '\r' || b == '\n':
			return string(line), err
		case len(line) < longestLine:
			line = append(line, b)
		default:
			line[longestLine-1] = 0 // no serial has one, so what was cut short is refused
		}
	}
}

func (s *Station) waitForRoom() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queue) >= readAhead {
		s.moved.Wait()
	}
	return !s.stopping()
}
