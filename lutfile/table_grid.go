package lutfile

import (
	"io"
	"slices"
)

// grid is a table in memory, header first. It stands between gocsv and the file,
// so that workbooks take the same path and gocsv only ever sees clean text.
type grid [][]string

func (g *grid) Write(row []string) error { *g = append(*g, slices.Clone(row)); return nil }

func (g *grid) Flush() {}

func (g *grid) Error() error { return nil }

func (g *grid) Read() ([]string, error) {
	if len(*g) == 0 {
		return nil, io.EOF
	}
	first := (*g)[0]
	*g = (*g)[1:]
	return first, nil
}

func (g *grid) ReadAll() ([][]string, error) {
	all := *g
	*g = nil
	return all, nil
}
