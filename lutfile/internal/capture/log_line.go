package capture

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var (
	// What consoles and loggers put first: [anything], a time of day, ESP-IDF's "i (123) tag:", Zephyr's "<inf> tag:".
	logPrefix               = pattern(`^(?:\s*(?:\[[^\]]*[^\]\s\da-fx,][^\]]*\]:?|\[\s*(?:\d{3,}|[a-z])\]:?|(?:\d{4}-\d\d-\d\d[ t])?\d\d:\d\d:\d\d[.,]\d+(?: ->| >)?|\d\d:\d\d:\d\d (?:->|>)?|[ewidv] \(\d+\) [^\s:]+:|<[a-z]{3}> [^\s:]+:))+`)
	logOffset               = pattern(`^\s*(?:0x)?[\da-f]+:\s`)
	colour                  = pattern(`\x1b\[[\d;]*m`)
	shortCommand, shortData = pattern(`(^|\s)c:`), pattern(`(^|\s)d:`)
	logLength               = pattern(`\b(?:len|length|size)\s*[:=]?\s*(\d+)\b|\b(\d+) bytes?\b`)
)

// entry is a line of a log, in lower case.
type entry struct {
	words    []string
	length   int // that it states for the data, or -1
	isReply  bool
	labelled bool // its first number is an offset or the like, and no byte
}

func parseEntry(line []byte) (e entry) {
	text := strings.ToLower(string(bytes.TrimSpace(line)))
	if strings.Contains(text, "\x1b") {
		text = colour().ReplaceAllString(text, "")
	}
	text = text[len(logPrefix().FindString(text)):]
	e.length, e.labelled = -1, logOffset().MatchString(text)
	if strings.Contains(text, "len") || strings.Contains(text, "size") || strings.Contains(text, "byte") {
		if m := logLength().FindStringSubmatch(text); m != nil {
			e.length, _ = strconv.Atoi(m[1] + m[2])
			text = strings.Replace(text, m[0], " ", 1)
		}
	}
	text = strings.ReplaceAll(text, "...", " … ")
	if strings.Contains(text, "c:") || strings.Contains(text, "d:") { // alone, these letters are digits
		text = shortData().ReplaceAllString(shortCommand().ReplaceAllString(text, "$1 cmd "), "$1 data ")
	}
	e.words = strings.FieldsFunc(text, func(r rune) bool { return r <= ' ' || strings.ContainsRune(",;:=.|()[]{}<>\"\u00A0", r) })
	// Up to two words, such as the driver's name, may come before a keyword.
	for i, w := range e.words[:min(len(e.words), 3)] {
		if isNumber(w) {
			break
		}
		e.isReply = e.isReply || slices.Contains([]string{"read", "reply", "rx", "miso", "recv", "received"}, w)
		if keyword := keywordOf(w); keyword != "" && (i+1 == len(e.words) || isNumber(e.words[i+1])) {
			e.words = e.words[i:]
			e.words[0] = keyword
			break
		}
	}
	return e
}

const commandWord, dataWord = "command", "data"

// keywordOf returns commandWord or dataWord for the ways to write them, such as EPD_SendCmd.
func keywordOf(w string) string {
	switch {
	case w == "write", w == "reg", strings.HasSuffix(w, "cmd"), strings.HasSuffix(w, commandWord):
		return commandWord
	case w == "dat", w == "params", w == "args", strings.HasSuffix(w, dataWord):
		return dataWord
	}
	return ""
}

func isNumber(w string) bool {
	if strings.HasPrefix(w, "0x") {
		return true
	}
	return len(w) <= 2 && strings.Trim(w, "0123456789abcdef") == "" || strings.Trim(w, "0123456789") == ""
}

func (e entry) startsWith(keyword string) bool { return len(e.words) > 0 && e.words[0] == keyword }

func (e entry) isCommand() bool {
	return e.startsWith(commandWord) && len(e.words) > 1 && isNumber(e.words[1])
}

// isLog is true of text with lines that announce commands, and that is no source code.
func isLog(head []byte) bool {
	commands, code := 0, 0
	for line := range bytes.Lines(head) {
		line = bytes.TrimSpace(line)
		line = line[:min(len(line), 200)]
		if isCode().Match(line) {
			code++
		} else if bytes.ContainsAny(line, "cCwWrR") && !isCall().Match(line) && parseEntry(line).isCommand() {
			commands++
		}
	}
	return commands >= 2 && commands > 10*code
}

var (
	isCode = pattern(`^#define|^def |\);|\};| = [{\[]$|\] = \{`)
	isCall = pattern(`^(?://|/?\*|#)|\w\(0[xX]`) // or a comment
)
