package textfile_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/internal/textfile"
)

func TestEveryEncodingReadsTheSame(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":           "5 °C\nb",
		"mark":            "\xEF\xBB\xBF5 °C\nb",
		"CRLF":            "5 °C\r\nb",
		"CR":              "5 °C\rb",
		"CRLF made twice": "5 °C\r\r\nb",
		"DOS end":         "5 °C\nb\x1A",
		"Windows-1252":    "5 \xB0C\nb",
		"UTF-16 LE":       "\xFF\xFE5\x00 \x00\xB0\x00C\x00\n\x00b\x00",
		"UTF-16 BE":       "\xFE\xFF\x005\x00 \x00\xB0\x00C\x00\n\x00b",
		"UTF-16, no mark": "5\x00 \x00\xB0\x00C\x00\n\x00b\x00",
		"UTF-32":          "\xFF\xFE\x00\x005\x00\x00\x00 \x00\x00\x00\xB0\x00\x00\x00C\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00",
	} {
		text, guessed, err := textfile.Decode([]byte(data))
		require.NoError(t, err, name)
		assert.Equal(t, "5 °C\nb", string(text), name)
		assert.Equal(t, name == "Windows-1252", guessed, name)
	}
}

func TestAStrayByteLeavesTheRestAlone(t *testing.T) {
	text, _, err := textfile.Decode([]byte("kühl \xB0"))
	require.NoError(t, err)
	assert.Equal(t, "kühl °", string(text))
}

func TestReadRefusals(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	_, err := textfile.Read(path)
	require.ErrorIs(t, err, fs.ErrNotExist)

	require.NoError(t, os.WriteFile(path, []byte("\x89PNG\x00\x00\x00\x0DIHDR"), 0o600))
	_, err = textfile.Read(path)
	require.ErrorIs(t, err, textfile.ErrBinary)

	require.NoError(t, os.Truncate(path, textfile.MaxSize+1))
	_, err = textfile.Read(path)
	require.ErrorContains(t, err, "larger than the limit of 16 MiB")
}

type job struct {
	Name     string   `toml:"name"`
	SpeedHz  int      `toml:"speed_hz"`
	Fixtures []string `toml:"fixtures"`
	Pins     struct {
		Busy *uint8 `toml:"busy"`
	} `toml:"pins"`
}

func TestDecodeTOML(t *testing.T) {
	target := job{Name: "kept"}
	doc, err := textfile.DecodeTOML("j.toml", []byte("format = 1\nspeed_hz = 1_000\nfixtures = [\n'a',\n'b']\n[pins]\nbusy = 0x18"), 1, &target)
	require.NoError(t, err)
	assert.Equal(t, job{"kept", 1000, []string{"a", "b"}, target.Pins}, target)
	assert.Equal(t, new(uint8(24)), target.Pins.Busy)

	cause := errors.New("taken")
	doc.KeyErrorf("pins.reset", "missing")
	doc.KeyErrorf("fixtures.1", "%w", cause)
	require.EqualError(t, doc.Err(), "j.toml:5: fixtures.1: taken\nj.toml:6: pins.reset: missing")
	require.ErrorIs(t, doc.Err(), cause)
}

func TestTOMLMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"\nspeed = 1":             `j.toml:2: unknown key "speed": did you mean "speed_hz"?`,
		"Name = 'a'":              `j.toml:1: unknown key "Name": did you mean "name"?`,
		"[pins]\nbussy = 1":       `j.toml:2: unknown key "bussy": did you mean "busy"?`,
		"colour = 1":              `j.toml:1: unknown key "colour": use one of name, speed_hz, fixtures, pins`,
		"speed_hz = 1.5":          "j.toml:1: speed_hz: this is a decimal number: write a whole number",
		"fixtures = 'a'":          "j.toml:1: fixtures: this is text in quotes: write a list",
		"pins.busy = 300":         "j.toml:1: column 13",
		"name = 'a'\nname = 'b'":  "j.toml:2: column 1: not valid TOML",
		"name = “a”":              `j.toml:1: column 8: not valid TOML: unexpected '“' (U+201C)`,
		"format = 2\nnew_key = 1": "j.toml:1: the file has format 2, but this release reads up to format 1",
		"format = 'one'":          "j.toml:1: format is the version",
		"a = " + strings.Repeat("[", 99) + strings.Repeat("]", 99): "nested more than 32 deep",
		strings.Repeat("a.", 99) + "a = 1":                         "32 parts in a key",
		strings.Repeat("#", 5<<20):                                 "limit of 4 MiB",
	} {
		_, err := textfile.DecodeTOML("j.toml", []byte(text), 1, &job{})
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "\n")
	}
}

func TestProblemsAreCapped(t *testing.T) {
	problems := textfile.Problems{File: "f"}
	for line := range 250 {
		problems.Addf(line+1, "wrong")
	}
	lines := strings.Split(problems.Err().Error(), "\n")
	assert.Equal(t, []string{"f:200: wrong", "f: and 50 more"}, lines[199:])
}

func TestQuoteReadsBack(t *testing.T) {
	luttest.Check(t, func(t *rapid.T) {
		text := rapid.String().Draw(t, "text")
		doc, err := textfile.ParseTOML("q", []byte("a = "+textfile.Quote(text)), 1)
		require.NoError(t, err)
		require.Equal(t, text, doc.Root.Get("a").Text)
	})
}
