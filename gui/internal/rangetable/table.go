// Package rangetable lists the rate, the rails and the duration of every range.
package rangetable

import (
	"cmp"
	"strconv"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	rowHeight   = 22
	numberWidth = 50
)

type column struct {
	title string
	share float32 // of the width
	text  func(*chip.Chip, *lut.Range) string
}

func valueColumn(title string, key chip.Key) column {
	return column{title, 1, func(c *chip.Chip, r *lut.Range) string {
		if key == chip.KeyVSHR && !c.HasColourRail() {
			return "none"
		}
		return cmp.Or(look.Number(r.Value(c, key)), "unset")
	}}
}

var columns = []column{
	{"Temperatures", 2.4, func(_ *chip.Chip, r *lut.Range) string { return look.Bounds(r) }},
	{"Mode", 0.8, func(_ *chip.Chip, r *lut.Range) string { return string(r.Mode) }},
	valueColumn("Rate, Hz", chip.KeyRate), valueColumn("VCOM, V", chip.KeyVCOM), valueColumn("VGH, V", chip.KeyVGH),
	valueColumn("VSH, V", chip.KeyVSH), valueColumn("VSL, V", chip.KeyVSL), valueColumn("VSHR, V", chip.KeyVSHR),
	{"Duration", 1.7, look.Length},
}

// New returns the table of a document. It asks other what a range is compared with, if with
// anything, and where that differs it gives its value too.
func New(doc *document.Document, other func(index int) *document.Other) *look.Sketch {
	return look.NewSketch(0, float32(len(doc.Project().Ranges)+1)*rowHeight, func(p *look.Pen) {
		p.Fill(look.Box{W: p.W, H: p.H}, p.Surface)
		p.Fill(look.Box{W: p.W, H: rowHeight}, p.Raised)
		p.Write(look.Box{W: numberWidth, H: rowHeight}, look.Small.Centred(), p.Muted, "Range")
		for n, box := range cells(p, 0) {
			p.Write(box.Inset(5, 0), look.Small, p.Muted, columns[n].title)
		}
		for i := range doc.Project().Ranges {
			drawRow(p, doc, i, other(i))
		}
	})
}

func cells(p *look.Pen, top float32) (boxes []look.Box) {
	x, shares := float32(numberWidth), float32(0)
	for _, c := range columns {
		shares += c.share
	}
	for _, c := range columns {
		width := (p.W - numberWidth) * c.share / shares
		boxes, x = append(boxes, look.Box{X: x, Y: top, W: width, H: rowHeight}), x+width
	}
	return boxes
}

func drawRow(p *look.Pen, doc *document.Document, index int, other *document.Other) {
	top := float32(index+1) * rowHeight
	if index == doc.Selection().Range {
		p.Fill(look.Box{Y: top, W: p.W, H: rowHeight}, p.Selected())
	}
	p.Write(look.Box{Y: top, W: numberWidth, H: rowHeight}, look.Body.Bold().Centred(), p.Text, strconv.Itoa(index))
	for n, box := range cells(p, top) {
		own := columns[n].text(doc.Chip(), &doc.Project().Ranges[index])
		theirs := own
		if other != nil {
			theirs = columns[n].text(other.Chip, other.Range)
		}
		if theirs != own {
			p.Differs(box)
		}
		box = box.Inset(5, 0)
		if width := p.Write(box, look.Body, p.Text, own) + 4; theirs != own {
			box.X, box.W = box.X+width, box.W-width+4
			p.Write(box, look.Small, p.Muted, "("+theirs+")")
		}
	}
}
