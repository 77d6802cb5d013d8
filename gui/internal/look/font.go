package look

import (
	"sort"
	"strings"

	"fyne.io/fyne/v2"
)

// Font is a way of writing.
type Font struct {
	Size  float32
	Style fyne.TextStyle
	Align fyne.TextAlign
}

// The fonts.
var (
	Body    = Font{Size: TextSize}
	Small   = Font{Size: SmallSize}
	Mono    = Font{Size: 12, Style: fyne.TextStyle{Monospace: true}}
	Caption = Font{Size: 10, Style: fyne.TextStyle{Bold: true}}
)

// Bold is the font in bold.
func (f Font) Bold() Font { f.Style.Bold = true; return f }

// Centred is the font, centred in its box.
func (f Font) Centred() Font { f.Align = fyne.TextAlignCenter; return f }

// Right is the font, at the right of its box.
func (f Font) Right() Font { f.Align = fyne.TextAlignTrailing; return f }

// measured has the widths of the Latin-1 letters that have been seen in each font, which are nearly
// all that is written. There are too few fonts for a map to pay. Only the window's goroutine uses it.
var measured []*measuredFont

type measuredFont struct {
	Font
	advances [256]float32
}

func (f Font) advances() *[256]float32 {
	for _, m := range measured {
		if m.Size == f.Size && m.Style == f.Style {
			return &m.advances
		}
	}
	measured = append(measured, &measuredFont{Font: f})
	return f.advances()
}

// Width adds up the letters of text. That ignores kerning, but is far quicker than
// shaping each wording that is tried for a place.
func (f Font) Width(text string) (width float32) {
	known := f.advances()
	for _, letter := range text {
		if int(letter) >= len(known) {
			width += f.measure(letter)
			continue
		}
		if known[letter] == 0 {
			known[letter] = f.measure(letter)
		}
		width += known[letter]
	}
	return width
}

func (f Font) measure(letter rune) float32 {
	return fyne.MeasureText(string(letter), f.Size, f.Style).Width
}

// Fit shortens text with an ellipsis until it fits a width.
func (f Font) Fit(text string, width float32) string {
	if f.Width(text) <= width+0.5 {
		return text
	}
	runes := []rune(text)
	runes = runes[:min(len(runes), int(max(width, 0)))] // no letter is narrower than a unit
	keep := sort.Search(len(runes), func(n int) bool { return f.Width(string(runes[:n+1])+"…") > width })
	if keep == 0 {
		return ""
	}
	return string(runes[:keep]) + "…"
}

// Wrap breaks text into lines of at most a width.
func (f Font) Wrap(text string, width float32) (lines []string) {
	space, used := f.Width(" "), float32(0)
	for word := range strings.FieldsSeq(text) {
		if w := f.Width(word); lines != nil && used+space+w <= width {
			lines[len(lines)-1] += " " + word
			used += space + w
		} else {
			lines, used = append(lines, word), w
		}
	}
	return lines
}

// HexLine is the height of a line of bytes in Mono.
const HexLine = 16
