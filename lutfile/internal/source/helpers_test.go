package source_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

func chipNamed(tb testing.TB, id string) *chip.Chip {
	tb.Helper()
	c, err := chip.ByID(id)
	require.NoError(tb, err)
	return c
}

// block153 and block227 are small waveforms for the Solomon chips, and tail their voltages.
var (
	block153 = sparse(153, map[int]byte{12: 0x80, 24: 0x40, 60: 14, 144: 0x33})
	block227 = sparse(227, map[int]byte{112: 1, 113: 0x8E, 117: 1, 168: 1, 169: 0x4E, 173: 1, 224: 3})
	tail     = []byte{0x22, 0x15, 0x3C, 0xA0, 0x2E, 0x30}
)

func sparse(size int, set map[int]byte) []byte {
	data := make([]byte, size)
	for at, b := range set {
		data[at] = b
	}
	return data
}

// tables is a small waveform for the five-register chips.
var tables = [5][]byte{{0x00, 9, 3, 0, 0, 1}, {0x10, 9, 3, 0, 0, 1}, {0x80, 9, 3, 0, 0, 1}, {0x40, 9, 3, 0, 0, 1}, {0x20, 9, 3, 0, 0, 1}}

func listed(data []byte) string {
	return strings.ReplaceAll(strings.ReplaceAll(fmt.Sprintf("% #x", data), " ", ", "), "X", "x")
}

// fill writes the test waveforms into source text: $0 to $4 are the five tables as
// lists, $x0 to $x4 as escapes, and $153, $227 and $tail the blocks.
func fill(text string) string {
	pairs := []string{"$153", listed(block153), "$227", listed(block227), "$tail", listed(tail), "$hex153", fmt.Sprintf("% x", block153)}
	for i, table := range tables {
		escaped := `\x` + strings.ReplaceAll(fmt.Sprintf("% x", table), " ", `\x`)
		pairs = append(pairs, fmt.Sprint("$", i), listed(table), fmt.Sprint("$x", i), escaped)
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

func read(tb testing.TB, name, text string, o source.Options) []source.Set {
	tb.Helper()
	sets, err := source.Read(name, fill(text), o)
	require.NoError(tb, err)
	return sets
}

// only reads a file that has one sound set, for the given chip.
func only(tb testing.TB, id, name, text string) source.Set {
	tb.Helper()
	sets := read(tb, name, text, source.Options{Chip: chipNamed(tb, id)})
	require.Len(tb, sets, 1)
	require.NoError(tb, sets[0].Err)
	return sets[0]
}

// sent is a register of a set, without the zeros at its end.
func sent(tb testing.TB, set source.Set, command byte) []byte {
	tb.Helper()
	require.NotNil(tb, set.Project, "%s: %v", set.Name, set.Err)
	regs, err := codec.EncodeRegisters(set.Project.Chip, &set.Project.Ranges[0])
	require.NoError(tb, err)
	return bytes.TrimRight(regs[command], "\x00")
}

func requireTables(tb testing.TB, set source.Set) {
	tb.Helper()
	for i, table := range tables {
		require.Equal(tb, table, sent(tb, set, byte(0x20+i)), "register 0x%02X", 0x20+i)
	}
}

func noted(set source.Set, text string) bool {
	return slices.ContainsFunc(set.Notes, func(note string) bool { return strings.Contains(note, text) })
}

func names(sets []source.Set) (list []string) {
	for _, s := range sets {
		list = append(list, s.Name)
	}
	return list
}
