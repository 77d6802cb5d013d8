package lutfile

import (
	"bytes"
	"errors"
	"regexp"
	"sync"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/textfile"
)

// pattern compiles an expression on first use, to keep it out of every program's start-up.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var (
	intelHexSign = pattern(`(?m)^\s*:[[:xdigit:]]{10}`)
	projectSign  = pattern(`(?m)^\s*\[\[\s*range\s*\]\]`)
	setSign      = pattern(`^\s*\{\s*"`)
	sourceSign   = pattern(`=[^\n=]{0,40}[{\[(<]|=\s*[{\[]|#\s*define\b`)
)

// formatToRead trusts an extension as far as people do: images and tables go by
// several, and .txt or none at all may be anything.
func formatToRead(name string, data []byte) (*format, error) {
	f := formatByName(name)
	isZip := bytes.HasPrefix(data, []byte("PK\x03\x04"))
	switch {
	case len(data) == 0:
		return nil, errors.New("the file is empty")
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")):
		return nil, errors.New("this is an old .xls workbook, or one with a password: save it as .xlsx, with no password")
	case isZip && (f == nil || f == csvFormat):
		return workbookFormat, nil
	case f == rawFormat && fitsSomeChip(len(data)):
		return f, nil
	case f == workbookFormat && !isZip:
		if text, ok := asTextFile(data); ok && hasHeader(text) {
			return csvFormat, nil
		}
		return f, nil
	case f != nil && !f.Image:
		return f, nil
	}
	text, ok := asTextFile(data)
	switch {
	case !ok:
		return rawFormat, nil
	case intelHexSign().Match(text[:min(len(text), 4096)]):
		return intelHexFormat, nil
	case f == rawFormat, f == intelHexFormat:
		return hexDumpFormat, nil
	}
	return formatOfText(name, text), nil
}

func formatOfText(name string, text []byte) *format {
	switch {
	case setSign().Match(text):
		return setFormat
	case hasHeader(text):
		return csvFormat
	case projectSign().Match(text):
		return projectFormat
	case !sourceSign().Match(text):
		return hexDumpFormat
	}
	// An array of a whole OTP is a dump still, and so is one of a block with no code around it.
	if d, err := readHexDump(name, text); err == nil && (len(chipsForDump(len(d.bytes))) > 0 || d.isBlock(LoadOptions{}) && d.notes == nil) {
		return hexDumpFormat
	}
	return sourceFormat
}

func hasHeader(text []byte) bool {
	_, found := findHeader(text)
	return found
}

func fitsSomeChip(length int) bool {
	return len(chipsForDump(length)) > 0 || codec.ChipsForBlock(length) != nil
}

// asTextFile tells text from an image, whose erased bytes alone would pass for text in a code page.
func asTextFile(data []byte) (text []byte, ok bool) {
	text, guessed, err := textfile.Decode(data)
	odd := 0
	for _, b := range text {
		if b < '\t' || guessed && b > '~' {
			odd++
		}
	}
	return text, err == nil && odd*4 < len(text) && len(text)*8 > len(data)
}
