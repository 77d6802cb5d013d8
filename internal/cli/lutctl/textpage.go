package lutctl

import (
	"bytes"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/lutstudio/lutstudio/internal/words"
)

// textPage gathers lines and rows. Rows that follow each other form a table.
type textPage struct{ text bytes.Buffer }

func (p *textPage) line(text string) {
	p.text.WriteString(strings.ReplaceAll(words.Printable(text), "\t", " ") + "\n")
}

func (p *textPage) row(cells ...string) {
	oneLine := strings.NewReplacer("\t", " ", "\n", " ")
	for _, cell := range cells {
		p.text.WriteString(oneLine.Replace(words.Printable(cell)) + "\t")
	}
	p.text.WriteByte('\n')
}

func (p *textPage) print(out io.Writer) error {
	var aligned, trimmed bytes.Buffer
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	_, _ = p.text.WriteTo(table) // a buffer cannot fail
	_ = table.Flush()
	for line := range strings.Lines(aligned.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	_, err := trimmed.WriteTo(out)
	return err
}
