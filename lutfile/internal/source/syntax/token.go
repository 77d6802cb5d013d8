package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokenPunct tokenKind = iota
	tokenName
	tokenNumber
	tokenString // text is the bytes that it stands for
	tokenChar   // likewise
	tokenJunk
	tokenMacroEnd // within the preprocessor only
)

// Token is a word, literal or punctuation.
type Token struct {
	text       string
	line       int32
	column     int32
	start, end int32
	use        *Token      // the use of the macro whose body it is from
	chars      *[][2]int32 // of a string: the start and end of each byte
	file       uint16
	uses       uint8 // the length of the chain of uses
	pasted     bool  // by ##
	kind       tokenKind
	first      bool // of its line, not counting continued lines
	spaced     bool // white space precedes it
	final      bool // no macro may replace it
}

// Span is where a token stands in its text.
func (t Token) Span() (start, end int) { return int(t.start), int(t.end) }

// is matches punctuation and names, never the content of a string.
func (t Token) is(text string) bool { return t.kind <= tokenName && t.text == text }

// operators are the punctuation longer than one byte, the longest first.
var operators = []string{
	"<<=", ">>=", "...", "..=", "//=", "&^=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++", "--", "+=", "-=",
	"*=", "/=", "%=", "&=", "|=", "^=", "->", "=>", "::", ":=", "..", "##", "//", "**", "&^",
}

// annotation opens a devicetree comment that holds properties for which Zephyr has no binding.
const annotation = "/* lutstudio:"

type lexer struct {
	lang      Language
	text      string
	at        int
	line      int
	lineStart int
	next      Token // the place and flags of the token to come
	tokens    []Token
	err       error
}

// Tokenise splits text of any of the languages, and drops its comments. Its places get the index file.
func Tokenise(lang Language, file uint16, text string) ([]Token, error) {
	l := &lexer{lang: lang, text: text, line: 1, next: Token{first: true}, tokens: make([]Token, 0, min(len(text)/3, 1<<20))}
	for l.at < len(text) && l.err == nil {
		if l.skipSpace() || l.skipComment() {
			l.next.spaced = true
			continue
		}
		l.next.file, l.next.start, l.next.line, l.next.column = file, int32(l.at), int32(l.line), int32(l.at-l.lineStart)
		l.next.kind, l.next.text = l.scan()
		l.next.end = int32(l.at)
		l.tokens = append(l.tokens, l.next)
		l.next = Token{}
	}
	return l.tokens, l.err
}

func (l *lexer) rest() string { return l.text[l.at:] }

func (l *lexer) sees(prefix string) bool { return strings.HasPrefix(l.rest(), prefix) }

func (l *lexer) take(length int) string {
	text := l.rest()[:length]
	l.line += strings.Count(text, "\n")
	l.at += length
	return text
}

func (l *lexer) skipSpace() bool {
	r, size := utf8.DecodeRuneInString(l.rest())
	switch {
	case r == '\n':
		l.next.first, l.lineStart = true, l.at+1
	case r == '\\':
		after := strings.TrimLeft(l.rest()[1:], " \t")
		if !strings.HasPrefix(after, "\n") {
			return false
		}
		size = len(l.rest()) - len(after) + 1
	case !unicode.IsSpace(r) && r != '\uFEFF' && r != '\u200B':
		return false
	}
	l.take(size)
	return true
}

func (l *lexer) skipComment() bool {
	switch {
	case l.lang == Python && l.sees("#"), l.lang != Python && l.sees("//"):
		l.skipLine()
	case l.lang == Devicetree && l.sees(annotation):
		l.take(len(annotation))
	case l.lang == Devicetree && l.sees("*/"):
		l.take(2)
	case l.lang != Python && l.sees("/*"):
		l.skipBlockComment()
	default:
		return false
	}
	return true
}

// skipLine goes on past a backslash in C, as the compiler does, but not if that may
// be the second byte of a character in a code page such as GBK.
func (l *lexer) skipLine() {
	for {
		line, _, more := strings.Cut(l.rest(), "\n")
		l.take(len(line))
		if !more || l.lang != C || !strings.HasSuffix(line, `\`) || len(line) > 1 && line[len(line)-2] >= utf8.RuneSelf {
			return
		}
		l.take(1)
	}
}

func (l *lexer) skipBlockComment() {
	start := l.line
	l.take(2)
	for depth := 1; depth > 0; {
		switch {
		case l.at == len(l.text):
			l.err = ErrorAt(start, "this comment never ends: is the file cut short?")
			return
		case l.sees("*/"):
			depth--
			l.take(2)
		case l.lang == Rust && l.sees("/*"):
			depth++
			l.take(2)
		default:
			l.take(1)
		}
	}
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isWordByte(b byte) bool { return isDigit(b) || b == '_' || 'a' <= b|0x20 && b|0x20 <= 'z' }

func (l *lexer) scan() (tokenKind, string) {
	rest := l.rest()
	switch first := rest[0]; {
	case isDigit(first):
		return tokenNumber, l.take(l.numberLength())
	case first == '"' || first == '\'' || first == '`' && l.lang == Go:
		return l.scanQuoted("")
	case isWordByte(first) || first >= utf8.RuneSelf:
		return l.scanName()
	}
	for _, operator := range operators {
		if rest[0] == operator[0] && l.sees(operator) && l.hasOperator(operator) {
			return tokenPunct, l.take(len(operator))
		}
	}
	return tokenPunct, l.take(1)
}

func (l *lexer) hasOperator(operator string) bool {
	switch operator {
	case "**":
		return l.lang == Python
	case "++", "--":
		return l.lang == C || l.lang == Go
	}
	return l.lang != Devicetree
}

func (l *lexer) numberLength() int {
	rest, n := l.rest(), 1
	for ; n < len(rest); n++ {
		joins := n+1 < len(rest) && (rest[n] == '.' && isDigit(rest[n+1]) || rest[n] == '\'' && l.lang == C && isWordByte(rest[n+1]))
		if !joins && !isWordByte(rest[n]) {
			break
		}
	}
	return n
}

func (l *lexer) scanName() (tokenKind, string) {
	length := strings.IndexFunc(l.rest(), func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	switch length {
	case 0:
		_, size := utf8.DecodeRuneInString(l.rest())
		return tokenJunk, l.take(size)
	case -1:
		length = len(l.rest())
	}
	name := l.take(length)
	if l.isStringPrefix(name) {
		return l.scanQuoted(strings.ToLower(name))
	}
	return tokenName, name
}
