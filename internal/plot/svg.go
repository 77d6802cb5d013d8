package plot

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"
	"strings"
)

// SVG writes the drawing with its text as text.
func (d *Drawing) SVG(out io.Writer) error {
	w := bufio.NewWriter(out) // keeps the first error for Flush
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%.0f" viewBox="0 0 %[1]d %.0[2]f" font-family="Helvetica, Arial, sans-serif">`+"\n", pageWidth, d.height)
	fmt.Fprintf(w, "<title>%s</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n", escaped(d.title))
	for _, s := range d.shapes {
		s.svg(w)
	}
	fmt.Fprintln(w, "</svg>")
	return w.Flush()
}

func escaped(text string) string {
	var safe strings.Builder
	_ = xml.EscapeText(&safe, []byte(text)) // a Builder cannot fail
	return safe.String()
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func (b box) svg(w io.Writer) {
	fmt.Fprintf(w, `<rect x="%.2f" y="%.2f" width="%.2f" height="%.2f" fill="%s"/>`+"\n", b.left, b.top, b.right-b.left, b.bottom-b.top, hex(b.fill))
}

func (l line) svg(w io.Writer) {
	fmt.Fprintf(w, `<polyline fill="none" stroke-linejoin="round" stroke="%s" stroke-width="%g"`, hex(l.colour), l.width)
	if l.dashed {
		fmt.Fprintf(w, ` stroke-dasharray="%d %d"`, dash, dashGap)
	}
	fmt.Fprint(w, ` points="`)
	for _, p := range l.points {
		fmt.Fprintf(w, "%.1f,%.1f ", p.x, p.y)
	}
	fmt.Fprintln(w, `"/>`)
}

func (l label) svg(w io.Writer) {
	fmt.Fprintf(w, `<text x="%.1f" y="%.1f" font-size="%g" fill="%s" text-anchor="%s"`,
		l.at.x, l.at.y, l.size, hex(l.colour), [...]string{"start", "middle", "end"}[int(2*l.anchor)])
	if l.bold {
		fmt.Fprint(w, ` font-weight="bold"`)
	}
	fmt.Fprintf(w, ">%s</text>\n", escaped(l.text))
}
