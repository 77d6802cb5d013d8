// Package listing shows a file's text, or a diff, to be read.
package listing

import (
	"image/color"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
)

const (
	margin     = 8
	lineHeight = 16
)

// row is a line, or as much of one as fits.
type row struct {
	text    []rune
	sign    rune   // the first letter of a diff's line; 0 for plain text
	changed []bool // by letter, where the line has a counterpart
}

func split(text string) (lines []row) {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", "    ").Replace(text)
	for line := range strings.Lines(text) {
		lines = append(lines, row{text: []rune(words.Printable(strings.TrimSuffix(line, "\n")))})
	}
	return lines
}

// Text shows the start of a text, with long lines cut short.
func Text(text string) fyne.CanvasObject {
	const most = 80
	rows := split(text)
	if len(rows) > most {
		rows = append(rows[:most], row{text: []rune("… and " + words.Count(len(rows)-most, "more line"))})
	}
	return show(rows)
}

// Diff shows all of a unified diff, folded to a width, and marks what changes within a line.
func Diff(diff string, width float32) fyne.CanvasObject {
	lines := split(diff)
	for i, line := range lines {
		if text := string(line.text); strings.HasPrefix(text, "--- ") || strings.HasPrefix(text, "+++ ") {
			lines[i].sign = '@'
		} else if text != "" {
			lines[i].sign = line.text[0]
		}
	}
	run := func(from int, sign rune) (length int) {
		for from+length < len(lines) && lines[from+length].sign == sign {
			length++
		}
		return length
	}
	for i := 0; i < len(lines); i++ {
		removed := run(i, '-')
		if removed == run(i+removed, '+') {
			for n := i; n < i+removed; n++ {
				mark(&lines[n], &lines[n+removed])
			}
		}
		i += removed
	}
	var rows []row
	letters := int((width - 2*margin) / letterWidth())
	for _, line := range lines {
		for from := 0; from < len(line.text); from += letters {
			rows = append(rows, row{line.text[from:min(from+letters, len(line.text))], line.sign, line.changed[min(from, len(line.changed)):]})
		}
	}
	return show(rows)
}

// mark compares two lines item by item, if they list as many.
func mark(before, after *row) {
	items := func(r *row) []string { return strings.SplitAfter(string(r.text[1:]), ",") }
	a, b := items(before), items(after)
	if len(a) != len(b) {
		return
	}
	for _, r := range []*row{before, after} {
		r.changed = []bool{false}
		for i, item := range items(r) {
			for _, letter := range item {
				r.changed = append(r.changed, a[i] != b[i] && !slices.Contains([]rune{' ', ','}, letter))
			}
		}
	}
}

// letterWidth is measured over many letters, since one alone is rounded.
func letterWidth() float32 {
	const letters = 100
	return fyne.MeasureText(strings.Repeat("0", letters), look.Mono.Size, look.Mono.Style).Width / letters
}

func show(rows []row) fyne.CanvasObject {
	return look.NewSketch(0, float32(len(rows))*lineHeight+margin, func(p *look.Pen) {
		p.Fill(look.Box{W: p.W, H: p.H}, p.Surface)
		tints, letter := map[rune]color.RGBA{'-': p.Error, '+': p.Good}, letterWidth()
		for i, r := range rows {
			box, ink := look.Box{Y: margin/2 + float32(i)*lineHeight, W: p.W, H: lineHeight}, p.Text
			if tint, changes := tints[r.sign]; changes {
				p.Fill(box, look.Mix(p.Surface, tint, 0.12))
				for n := range min(len(r.text), len(r.changed)) {
					if r.changed[n] {
						p.Fill(look.Box{X: margin + float32(n)*letter, Y: box.Y, W: letter, H: box.H}, look.Mix(p.Surface, tint, 0.38))
					}
				}
			} else if r.sign != 0 {
				ink = p.Muted
			}
			box.X, box.W = margin, p.W-margin
			width := p.Write(box, look.Mono, ink, string(r.text))
			for n, char := range r.text { // Fyne clips this font's underscore away
				if x := float32(n) * letter; char == '_' && x+letter/2 < width {
					p.Fill(look.Box{X: margin + x, Y: box.Y + lineHeight - 2, W: letter, H: 1}, ink)
				}
			}
		}
	})
}
