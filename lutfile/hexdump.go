package lutfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

// writeHexDump writes what xxd -r reads.
func writeHexDump(image []byte) []byte {
	var out bytes.Buffer
	for address := 0; address < len(image); address += bytesPerLine {
		fmt.Fprintf(&out, "%04X: % X\n", address, image[address:min(address+bytesPerLine, len(image))])
	}
	return out.Bytes()
}

// maxDumpLines leaves room for a long log around a dump of one byte a line.
const maxDumpLines = 200_000

// readHexDump picks the bytes out of whatever a console or a tool printed. A line that is
// wrongly skipped or taken cannot pass unseen: it breaks the addresses, or the length.
func readHexDump(name string, data []byte) (dump, error) {
	text, _, err := textfile.Decode(data)
	if err != nil {
		return dump{}, named(name, err)
	}
	if bytes.Count(text, []byte("\n")) > maxDumpLines {
		return dump{}, named(name, fmt.Errorf("it has more than %d lines: keep only the dump", maxDumpLines))
	}
	problems := textfile.Problems{File: name}
	lines, skipped := dataLines(parseDumpLines(string(text), &problems))
	switch {
	case problems.Count() > 0:
		return dump{}, problems.Err()
	case lines == nil:
		return dump{}, named(name, errors.New("there are no bytes in it: a hex dump has them as pairs of hexadecimal digits, such as A5 01"))
	case slices.ContainsFunc(lines, func(l dumpLine) bool { return l.oneDigit }) && !slices.ContainsFunc(lines, func(l dumpLine) bool { return l.surelyHex }):
		return dump{}, named(name, errors.New("the numbers could be decimal: write each byte as two hexadecimal digits, or with 0x"))
	}
	var d dump
	var line int
	if d.bytes, line, err = join(lines); err != nil {
		return dump{}, textfile.At(name, line, err)
	}
	if skipped != nil {
		d.notes = []string{fmt.Sprintf("lines that are not part of the dump are skipped: %d, from line %d", len(skipped), skipped[0])}
	}
	if first := lines[0].address; strings.Trim(first, "0") != "" {
		d.notes = append(d.notes, fmt.Sprintf("the addresses start at %s, which is taken as the first byte", first))
	}
	return d, nil
}

// parseDumpLines returns the lines that are not empty, and reports data with a slip in it.
func parseDumpLines(text string, problems *textfile.Problems) (lines []dumpLine) {
	number, inComment := 0, false
	for raw := range strings.Lines(text) {
		number++
		raw, inComment = withoutComments(raw, inComment)
		line := parseDumpLine(number, raw)
		if line.err != nil && looksLikeData(raw) || errors.Is(line.err, errWordDump) {
			// More than a few are no slips: it is another kind of dump.
			if problems.Addf(number, "%w", line.err); problems.Count() == 5 || errors.Is(line.err, errWordDump) {
				break
			}
		} else if line.err != nil || line.label != "" || line.bytes != nil || line.repeat || line.address != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// withoutComments removes C's block comments. A line with an address keeps its text
// as it is, since the gutter may hold any characters.
func withoutComments(line string, inComment bool) (rest string, stillIn bool) {
	if !inComment && (!strings.Contains(line, "/*") || parseDumpLine(0, line).hasAddressedBytes()) {
		return line, false
	}
	var kept strings.Builder
	for found := true; found; inComment = inComment != found {
		if inComment {
			_, line, found = strings.Cut(line, "*/")
			continue
		}
		var before string
		before, line, found = strings.Cut(line, "/*")
		kept.WriteString(before + " ")
	}
	return kept.String(), inComment
}

func (l dumpLine) hasAddressedBytes() bool { return l.address != "" && l.bytes != nil && l.err == nil }

// looksLikeData tells a damaged line of bytes from a line of talk.
func looksLikeData(text string) bool {
	const manyBytes = 6
	pairs, digits := 0, 0
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ' ' || r == ',' || r == '\t' || r == '\n' }) {
		if word = strings.TrimPrefix(word, "0x"); isHex(word) && len(word) <= 4 {
			pairs++
		}
	}
	for _, r := range text {
		if isHex(string(r)) {
			digits++
		}
	}
	heading := strings.Contains(text, "00 01 02 03 04 05")
	return !heading && (pairs >= manyBytes && digits*3 > len(text) || digits >= 4*manyBytes && digits*10 > len(text)*9)
}

// lineShape is what the lines of one dump have in common, and the talk around it does not.
type lineShape struct {
	label     string
	addressed bool
}

func (l dumpLine) shape() lineShape { return lineShape{l.label, l.address != ""} }

// dataLines keeps the lines of the shape that holds the most bytes.
func dataLines(lines []dumpLine) (data []dumpLine, skipped []int) {
	var usual lineShape
	sizes := map[lineShape]int{}
	for _, l := range lines {
		if l.err == nil {
			if sizes[l.shape()] += len(l.bytes); sizes[l.shape()] > sizes[usual] {
				usual = l.shape()
			}
		}
	}
	if sizes[usual] == 0 {
		return nil, nil
	}
	for i, l := range lines {
		// The first line may follow an announcement or a declaration, as in "OTP: A5 01 …".
		opens := data == nil && (len(l.bytes) >= bytesPerLine/2 || l.label == declarationLabel) &&
			l.shape().addressed == usual.addressed && i+1 < len(lines) && lines[i+1].shape() == usual
		closes := data != nil && data[len(data)-1].number == l.number-1 && len(l.lone) >= 6 && len(l.lone) == len(data[0].address)
		switch {
		case closes:
			data = append(data, dumpLine{number: l.number, address: l.lone})
		case l.err == nil && (l.shape() == usual || opens || l.repeat):
			data = append(data, l)
		default:
			skipped = append(skipped, l.number)
		}
	}
	return data, skipped
}

// join puts the lines together. Their addresses may be hexadecimal, decimal or octal:
// the base is the one in which they follow on.
func join(lines []dumpLine) (data []byte, line int, err error) {
	for _, base := range []int{16, 10, 8} {
		data, failedAt, baseErr := joinInBase(lines, base)
		if baseErr == nil {
			return data, 0, nil
		}
		if failedAt > line {
			line, err = failedAt, baseErr
		}
	}
	return nil, line, err
}

func joinInBase(lines []dumpLine, base int) (data []byte, line int, err error) {
	var start uint64
	var previous []byte
	repeating := false
	for i, l := range lines {
		if l.repeat {
			repeating = true
			continue
		}
		address, err := strconv.ParseUint(cmp.Or(l.address, "0"), base, 64)
		if i == 0 {
			start = address
		}
		for repeating && len(previous) > 0 && start+uint64(len(data)) < address && len(data) <= maxDumpSize {
			data = append(data, previous...)
		}
		switch next := start + uint64(len(data)); {
		case len(data)+len(l.bytes) > maxDumpSize:
			return nil, l.number, fmt.Errorf("there are more than %d bytes, and no OTP has as many: keep only one dump", maxDumpSize)
		case repeating && l.address == "":
			return nil, l.number, errors.New("a * needs addresses, to tell how many lines it stands for: make the dump with -v")
		case l.address != "" && (err != nil || address != next):
			return nil, l.number, fmt.Errorf("the address is %s, but the bytes so far end at %0*s: a line is missing, repeated or of the wrong length",
				l.address, len(l.address), strconv.FormatUint(next, base))
		}
		data, previous, repeating = append(data, l.bytes...), l.bytes, false
	}
	if repeating {
		return nil, lines[len(lines)-1].number, errors.New("the dump ends in a *: add the last address, which says how far it goes")
	}
	return data, 0, nil
}
