package syntax_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

func TestWhatIsNotFollowedIsNoted(t *testing.T) {
	const (
		c      = "\nconst uint8_t lut_full[153] = {1, 2};\n"
		python = "\nlut_full = [1, 2]\n"
	)
	for _, tc := range []struct{ name, text, want string }{
		{"a.c", "int f(const uint8_t *p) { return sizeof(p); }" + c, "line 1 has sizeof of a pointer"},
		{"a.c", "int f(const uint8_t p[4]) {\nreturn sizeof p; }" + c, "line 2 has sizeof of a pointer"},
		{"a.c", "int f(uint8_t *p);\nint g() { uint8_t p[4]; return sizeof(p) + sizeof(p[0]); }" + c, ""},
		{"a.c", "int f() { return sizeof(lut_full + 1); }" + c, "line 1 has sizeof of a sum or an assignment"},
		{"a.go", "package p\nfunc f() {\ndefer d.sendCommand(1)\n}", "line 3 has a deferred write"},
		{"a.go", "package p\nfunc f() {\ndefer d.mu.Unlock()\nd.sendCommand(1)\n}", ""},
		{"a.py", "@halved\ndef f():\n    pass" + python, "line 1 has a decorator"},
		{"a.py", "class A:\n    @property\n    def f(self):\n        pass\n    @f.setter\n    def f(self, v):\n        pass" + python, ""},
		{"a.py", "n = 1\nprint(n := 2)" + python, "line 2 has :="},
		{"a.py", "n = 1 is True" + python, "line 1 has is True or is False"},
		{"a.py", "n = 1\nfrom other import m, n" + python, "line 2 has an import over an existing name"},
		{"a.py", "import time\nn = 1\nm = n is None" + python, ""},
	} {
		lang := syntax.LanguageOf(tc.name, tc.text)
		tokens, err := syntax.Tokenise(lang, 0, tc.text)
		require.NoError(t, err)
		notes := strings.Join(syntax.Unfollowed(lang, tokens), "\n")
		if tc.want == "" {
			assert.Empty(t, notes, tc.text)
		} else {
			assert.Contains(t, notes, tc.want, tc.text)
		}
	}
}
