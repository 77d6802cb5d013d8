// Package textfile reads the files that people write by hand, however their editor
// saved them, and reports mistakes by file and line.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is the most bytes that any input file may have.
const MaxSize = 16 << 20

// ReadBytes returns a file as it is, unless it is larger than MaxSize.
func ReadBytes(path string) ([]byte, error) {
	data, err := readLimited(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err == nil {
		err = CheckSize(data, MaxSize)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return data, nil
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, MaxSize+1))
	return data, errors.Join(err, file.Close())
}

// CheckSize refuses data above a limit of whole mebibytes.
func CheckSize(data []byte, limit int) error {
	if len(data) > limit {
		return fmt.Errorf("it is larger than the limit of %d MiB: check that it is the right file", limit>>20)
	}
	return nil
}

// Read returns a file as Decode does.
func Read(path string) ([]byte, error) {
	data, err := ReadBytes(path)
	if err != nil {
		return nil, err
	}
	text, _, err := Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// ErrBinary is the error for data that is no text in any encoding.
var ErrBinary = errors.New("it is not a text file: check its name and its content")

// Decode returns data as UTF-8 with no byte-order mark and with lines that end in
// \n. Bytes that are in no Unicode encoding are read as Windows-1252, and guessed says so.
func Decode(data []byte) (text []byte, guessed bool, err error) {
	if wide := wideEncoding(data); wide != nil {
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, false, ErrBinary
		}
	}
	if guessed = !utf8.Valid(data); guessed {
		data = fromCodePage(data)
	}
	// DOS ends a file with Ctrl-Z, and a serial capture has the odd NUL.
	text = bytes.TrimRight(bytes.TrimLeft(data, byteOrderMark+"\x00"), "\x1A\x00")
	if bytes.Count(text, []byte{0}) > len(text)/100 {
		return nil, false, ErrBinary
	}
	for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
		text = bytes.ReplaceAll(text, []byte(end), []byte("\n"))
	}
	return text, guessed, nil
}

// fromCodePage leaves alone what is UTF-8 already, since one stray byte is as common as a whole code page.
func fromCodePage(data []byte) (text []byte) {
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

const byteOrderMark = "\uFEFF"

// wideEncoding tells UTF-16 and UTF-32 by their mark, or by the zero bytes of ASCII text.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	var zeros [2]int
	head := data[:min(len(data), 256)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostlyZero := func(parity int) bool { return zeros[parity] > len(head)/4 && zeros[1-parity] <= len(head)/16 }
	switch {
	case starts("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xFF\xFE"), mostlyZero(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xFE\xFF"), mostlyZero(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Lines finds the line of a byte offset.
type Lines []int

// IndexLines indexes text.
func IndexLines(text []byte) (ends Lines) {
	for offset, b := range text {
		if b == '\n' {
			ends = append(ends, offset)
		}
	}
	return ends
}

// At is the line, counted from 1, that holds the byte at offset.
func (l Lines) At(offset int) int {
	before, _ := slices.BinarySearch(l, offset)
	return before + 1
}
