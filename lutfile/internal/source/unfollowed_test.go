package source_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWhatIsNotFollowedIsNoted(t *testing.T) {
	const (
		c      = "\nconst uint8_t lut_full[153] = {$153};\n"
		python = "\nlut_full = [$153]\n"
	)
	for _, tc := range []struct{ name, text, want string }{
		{"a.c", "int f(const uint8_t *p) { return sizeof(p); }" + c, "line 1 has sizeof of a pointer"},
		{"a.c", "int f(const uint8_t p[4]) {\nreturn sizeof p; }" + c, "line 2 has sizeof of a pointer"},
		{"a.c", "int f(uint8_t *p);\nint g() { uint8_t p[4]; return sizeof(p) + sizeof(p[0]); }" + c, ""},
		{"a.py", "@halved\ndef f():\n    pass" + python, "line 1 has a decorator"},
		{"a.py", "class A:\n    @property\n    def f(self):\n        pass\n    @f.setter\n    def f(self, v):\n        pass" + python, ""},
		{"a.py", "n = 1\nprint(n := 2)" + python, "line 2 has :="},
		{"a.py", "n = 1 is True" + python, "line 1 has is True or is False"},
		{"a.py", "n = 1\nfrom other import m, n" + python, "line 2 has an import over an existing name"},
		{"a.py", "import time\nn = 1\nm = n is None" + python, ""},
	} {
		set := only(t, "ssd1680", tc.name, tc.text)
		if tc.want == "" {
			assert.False(t, noted(set, "is not followed"), "%s: %v", tc.text, set.Notes)
		} else {
			assert.True(t, noted(set, tc.want), "%s: %v", tc.text, set.Notes)
		}
	}
}

func TestNoneIsFalseButNotZero(t *testing.T) {
	set := only(t, "ssd1680", "a.py", `
zero = 0
nothing = None
lut_full = [1 if zero is None else 2, 1 if nothing == 0 else 2, 1 if nothing is None else 2, 1 if nothing else 2] + [$153][4:]
`)
	assert.Equal(t, []byte{2, 2, 1, 2}, sent(t, set, 0x32)[:4])
}
