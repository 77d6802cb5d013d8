package lutfile

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
)

// Record types of Intel HEX.
const (
	recordData = iota
	recordEnd
	recordSegment
	recordSegmentStart
	recordLinear
	recordLinearStart
)

const (
	bytesPerLine = 16
	maxDumpSize  = 1 << 16 // ten times the largest OTP
)

func writeIntelHex(image []byte) []byte {
	var out bytes.Buffer
	write := func(address int, kind byte, data []byte) {
		record := append([]byte{byte(len(data)), byte(address >> 8), byte(address), kind}, data...)
		fmt.Fprintf(&out, ":%X%02X\n", record, -sum(record))
	}
	for address := 0; address < len(image); address += bytesPerLine {
		write(address, recordData, image[address:min(address+bytesPerLine, len(image))])
	}
	write(0, recordEnd, nil)
	return out.Bytes()
}

func sum(data []byte) (total byte) {
	for _, b := range data {
		total += b
	}
	return total
}

type intelHexReader struct {
	memory  []byte
	written []bool
	base    int64
	ended   bool
}

func readIntelHex(name string, data []byte) (dump, error) {
	text, _, err := textfile.Decode(data)
	if err != nil {
		return dump{}, named(name, err)
	}
	var r intelHexReader
	number := 0
	for line := range strings.Lines(string(text)) {
		number++
		if line = strings.Trim(line, blanks); !isRemark(line) {
			if err := r.take(line); err != nil {
				return dump{}, textfile.At(name, number, err)
			}
		}
	}
	if !r.ended {
		return dump{}, textfile.At(name, number, errors.New("the end record :00000001FF is missing: the file is cut short"))
	}
	d := dump{bytes: r.memory, sparse: true}
	for address, written := range r.written {
		switch last := len(d.holes) - 1; {
		case written:
		case last >= 0 && d.holes[last].Max == address-1:
			d.holes[last].Max = address
		default:
			d.holes = append(d.holes, chip.Span{Min: address, Max: address})
		}
	}
	return d, nil
}

// isRemark reports a trimmed line that is empty or a comment.
func isRemark(line string) bool {
	return line == "" || line[0] == '#' || line[0] == ';' || strings.HasPrefix(line, "//")
}

func (r *intelHexReader) take(line string) error {
	const framing = 5 // length, address, type and checksum
	digits, marked := strings.CutPrefix(line, ":")
	record, err := hex.DecodeString(digits)
	switch {
	case r.ended:
		return errors.New("there is more after the end record: keep one image in a file")
	case !marked || err != nil || len(record) < framing:
		return errors.New("this is no Intel HEX record: it needs a colon, then pairs of hexadecimal digits")
	case int(record[0]) != len(record)-framing:
		return fmt.Errorf("the record announces %d bytes, but has %d: the file is damaged", record[0], len(record)-framing)
	case sum(record) != 0:
		last := len(record) - 1
		return fmt.Errorf("the checksum is 0x%02X, but the record gives 0x%02X: the file is damaged", record[last], -sum(record[:last]))
	}
	switch kind, data := record[3], record[4:len(record)-1]; {
	case kind == recordData:
		return r.store(r.base+int64(binary.BigEndian.Uint16(record[1:])), data)
	case kind == recordEnd:
		r.ended = true
	case kind == recordSegment && len(data) == 2:
		r.base = int64(binary.BigEndian.Uint16(data)) << 4
	case kind == recordLinear && len(data) == 2:
		r.base = int64(binary.BigEndian.Uint16(data)) << 16
	case kind != recordSegmentStart && kind != recordLinearStart:
		return fmt.Errorf("there is no record of type %d with %d bytes in Intel HEX: the file is damaged", kind, len(data))
	}
	return nil
}

func (r *intelHexReader) store(start int64, data []byte) error {
	if start+int64(len(data)) > maxDumpSize {
		return fmt.Errorf("address 0x%X lies beyond any OTP: an image starts at 0; is this a firmware file?", start)
	}
	for i, b := range data {
		address := int(start) + i
		for len(r.memory) <= address {
			r.memory, r.written = append(r.memory, 0), append(r.written, false)
		}
		if r.written[address] && r.memory[address] != b {
			return fmt.Errorf("address 0x%03X is given as both 0x%02X and 0x%02X: remove one record", address, r.memory[address], b)
		}
		r.memory[address], r.written[address] = b, true
	}
	return nil
}
