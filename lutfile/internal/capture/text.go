package capture

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

// text is a file in UTF-8, or in a code page that agrees with it on ASCII.
type text struct {
	file *io.SectionReader
	head []byte // its start, as textfile decodes it
}

func headText(head []byte) []byte {
	decoded, _, _ := textfile.Decode(head) // what is no text has no lines to match
	return decoded
}

// openText streams the file as it lies, unless its encoding or its line ends need converting.
func openText(file *io.SectionReader) (*text, error) {
	if file.Size() > maxText {
		return nil, fmt.Errorf("a capture as text may have %d GiB, and this has more: %s", maxText>>30, trimAdvice)
	}
	head, err := io.ReadAll(io.NewSectionReader(file, 0, HeadSize))
	if err != nil {
		return nil, err
	}
	t := &text{file, headText(head)}
	if !bytes.Contains(head, []byte{0}) && bytes.Count(head, []byte("\r")) <= bytes.Count(head, []byte("\r\n"))+1 {
		mark := int64(len(head) - len(bytes.TrimLeft(head, "\uFEFF")))
		t.file = io.NewSectionReader(file, mark, file.Size()-mark)
		return t, nil
	}
	if file.Size() > textfile.MaxSize {
		return nil, fmt.Errorf("a capture of more than %d MiB must be UTF-8, with lines that end in LF or CRLF: save it so", textfile.MaxSize>>20)
	}
	data, err := io.ReadAll(t.reader())
	if err == nil {
		data, _, err = textfile.Decode(data)
	}
	t.file = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	return t, err
}

func (t *text) reader() io.Reader { return io.NewSectionReader(t.file, 0, t.file.Size()) }

// errStop ends a pass over a file early.
var errStop = errors.New("enough was read")

// eachLine calls visit until it fails. The line is valid only during the call.
func (t *text) eachLine(visit func(number int, line []byte) error) error {
	lines, number := bufio.NewScanner(t.reader()), 0
	lines.Buffer(make([]byte, 64<<10), longestLine)
	for lines.Scan() {
		number++
		if err := visit(number, bytes.TrimRight(lines.Bytes(), "\x1A\x00")); err != nil {
			return err
		}
	}
	return scanError(lines, number+1)
}

const longestLine = 1 << 20

func scanError(s *bufio.Scanner, line int) error {
	if errors.Is(s.Err(), bufio.ErrTooLong) {
		return errorAt(line, "the line is longer than %d MiB: check that it is the right file", longestLine>>20)
	}
	return s.Err()
}

// duration converts nanoseconds, if they are within some decades.
func duration(nanoseconds float64) (d time.Duration, ok bool) {
	return time.Duration(math.Round(nanoseconds)), math.Abs(nanoseconds) < 1<<61
}
