package syntax

import (
	"path/filepath"
	"regexp"
	"strings"
	"sync"
)

// Language is the syntax of a file.
type Language int

// The languages. C stands for C++ too.
const (
	C Language = iota
	Python
	Rust
	Go
	Devicetree
)

var extensions = map[string]Language{
	".h": C, ".c": C, ".cpp": C, ".ino": C, ".inl": C, ".hpp": C, ".cc": C,
	".py": Python, ".rs": Rust, ".go": Go, ".dts": Devicetree, ".dtsi": Devicetree, ".overlay": Devicetree,
}

type languageSign struct {
	lang Language
	line *regexp.Regexp
}

// languageSigns are lines that only one language has, the surest first.
var languageSigns = sync.OnceValue(func() []languageSign {
	sign := func(lang Language, line string) languageSign {
		return languageSign{lang, regexp.MustCompile(`(?m)^[ \t]*(?:` + line + `)`)}
	}
	return []languageSign{
		sign(Devicetree, `/dts-v1/|compatible = "|lut[\w-]*\s*=\s*\[\s*(?:/\*.*\*/\s*)*[[:xdigit:]]{2}\s*(?:[[:xdigit:]]{2}|\])`),
		sign(Rust, `(?:pub\S* )?(?:const|static|let) (?:mut )?\w+\s*:\s*&?(?:'static )?\[|(?:pub\S* )?fn \w+[(<]`),
		sign(Go, `package \w+$|func[ (].*\{$|(?:var )?\w+ :?= \[[\w.]*\](?:byte|uint8)\{`),
		sign(C, `#\s*(?:include\s*[<"]|define [A-Z_]|ifn?def \w+$)|(?:static|const|unsigned|uint8_t) `),
		sign(Python, `def \w+\(|import \w|from \S+ import |[\w.]+(?:: *[\w\[\]]+)? *= *(?:[\[(]|b["']|byte)`),
	}
})

// LanguageOf goes by the extension, and falls back on the content for pasted text.
func LanguageOf(name, text string) Language {
	if lang, known := extensions[strings.ToLower(filepath.Ext(name))]; known {
		return lang
	}
	for _, sign := range languageSigns() {
		if sign.line.MatchString(text) {
			return sign.lang
		}
	}
	return C
}
