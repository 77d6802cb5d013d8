package capture

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

// isSession is true of a ZIP archive that starts as sigrok's do.
func isSession(head []byte) bool {
	const nameAt = 30
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) && len(head) > nameAt && bytes.HasPrefix(head[nameAt:], []byte("version"))
}

// session is a sigrok file: a ZIP archive with INI text and the samples, whole or in chunks.
type session struct {
	chunks []*zip.File
	size   int     // of a sample, in bytes
	mask   uint64  // the channels that have names
	period float64 // in nanoseconds
}

func openSession(file *io.SectionReader) (*recording, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, brokenSession(err)
	}
	keys, err := readMetadata(archive)
	if err != nil {
		return nil, brokenSession(err)
	}
	s := &session{period: samplePeriod(keys["samplerate"])}
	if s.chunks, err = findChunks(archive, keys["capturefile"]); err != nil {
		return nil, err
	}
	if s.size, _ = strconv.Atoi(keys["unitsize"]); s.size < 1 || s.size > maxChannels/8 {
		return nil, brokenSession(fmt.Errorf("its unitsize is %q, not 1 to %d", textfile.Brief(keys["unitsize"]), maxChannels/8))
	}
	r := &recording{timed: s.period > 0, play: s.play}
	for bit := range 8 * s.size {
		name := keys["probe"+strconv.Itoa(bit+1)]
		if r.names = append(r.names, name); name != "" {
			s.mask |= 1 << bit
		}
	}
	if !r.timed {
		s.period = 1 // which keeps the order of things
	}
	return r, nil
}

func brokenSession(cause error) error {
	return fmt.Errorf("this is no whole sigrok session (%w): save it again from PulseView or sigrok-cli", cause)
}

// readMetadata returns the keys of the first device.
func readMetadata(archive *zip.Reader) (map[string]string, error) {
	member, err := archive.Open("metadata")
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(member, 1<<20))
	keys, section := map[string]string{}, ""
	for line := range strings.Lines(string(data)) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "[") {
			section = line
		} else if key, value, found := strings.Cut(line, "="); found && section == "[device 1]" {
			keys[strings.TrimSpace(key)] = strings.TrimSpace(value)
		}
	}
	return keys, errors.Join(err, member.Close())
}

// samplePeriod is in nanoseconds, or 0 if the rate is not given. As in sigrok, mHz means MHz.
func samplePeriod(rate string) float64 {
	rate = strings.TrimSuffix(strings.ToLower(rate), "hz")
	digits := strings.TrimRight(rate, " kmg")
	hertz, err := strconv.ParseFloat(digits, 64)
	hertz *= map[string]float64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[strings.TrimSpace(rate[len(digits):])]
	if err == nil && hertz >= 1 && hertz <= 1e12 {
		return 1e9 / hertz
	}
	return 0
}

func findChunks(archive *zip.Reader, stem string) (chunks []*zip.File, err error) {
	members, total := map[string]*zip.File{}, uint64(0)
	for _, f := range archive.File {
		if stem != "" && (f.Name == stem || strings.HasPrefix(f.Name, stem+"-")) {
			members[f.Name] = f
			total += min(f.UncompressedSize64, maxSamples+1) // package zip holds a member to this size
		}
	}
	switch {
	case len(members) == 0:
		return nil, errors.New("the session has no logic samples: capture the wires as digital channels")
	case total > maxSamples:
		return nil, fmt.Errorf("a session may unpack to %d GiB, and this has more: %s", maxSamples>>30, trimAdvice)
	case len(members) == 1 && members[stem] != nil:
		return []*zip.File{members[stem]}, nil
	}
	for i := range len(members) {
		name := stem + "-" + strconv.Itoa(i+1)
		if members[name] == nil {
			return nil, brokenSession(fmt.Errorf("%s is missing", textfile.Brief(name)))
		}
		chunks = append(chunks, members[name])
	}
	return chunks, nil
}

// chunkReader joins the chunks, of which one at a time is open.
type chunkReader struct {
	left []*zip.File
	open io.ReadCloser
}

func (r *chunkReader) Read(p []byte) (n int, err error) {
	if r.open == nil {
		if len(r.left) == 0 {
			return 0, io.EOF
		}
		if r.open, err = r.left[0].Open(); err != nil {
			return 0, brokenSession(err)
		}
		r.left = r.left[1:]
	}
	if n, err = r.open.Read(p); errors.Is(err, io.EOF) {
		err, r.open = r.open.Close(), nil
	}
	if err != nil {
		err = brokenSession(err)
	}
	return n, err
}

func (s *session) play(visit func(change) error) error {
	const perRead = 32 << 10
	// The slack lets every sample be loaded as eight bytes.
	buffer, in := make([]byte, perRead*s.size+8), &chunkReader{left: s.chunks}
	var last uint64
	for first := 0; ; first += perRead {
		n, err := io.ReadFull(in, buffer[:perRead*s.size])
		if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF { // a wrapped one is a chunk that was cut short
			return err
		}
		for i, at := first, 0; at+s.size <= n; i, at = i+1, at+s.size {
			levels := binary.LittleEndian.Uint64(buffer[at:]) & s.mask
			if levels == last && i > 0 {
				continue
			}
			last = levels
			if err := visit(change{at: time.Duration(float64(i) * s.period), levels: levels}); err != nil {
				return err
			}
		}
		if n < perRead*s.size {
			return nil
		}
	}
}
