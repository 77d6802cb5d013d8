package gui

import (
	"strconv"
	"time"

	"fyne.io/fyne/v2"

	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// overview has a bar for the duration of each range in the selected one's mode, so
// that a range which is out of line with its neighbours stands out.
type overview struct {
	look.Sketch
	editor *editor
	bars   []overviewBar
}

type overviewBar struct {
	index    int
	duration time.Duration // 0 where the rate is undefined
	column   look.Box
}

func newOverview(e *editor) *overview {
	o := &overview{editor: e}
	o.Extend(o, o.draw, look.Fixed(0, 104))
	return o
}

func (o *overview) draw(p *look.Pen) {
	const title, label, margin, widest = 24, 16, 5, 56
	doc := o.editor.doc
	project, longest, length := doc.Project(), time.Duration(0), ""
	o.bars = o.bars[:0]
	for i := range project.Ranges {
		if r := &project.Ranges[i]; r.Mode == doc.Range().Mode {
			duration, _ := r.Duration(project.Chip)
			o.bars = append(o.bars, overviewBar{index: i, duration: duration})
			if duration > longest {
				longest, length = duration, look.Length(project.Chip, r)
			}
		}
	}
	p.Fill(look.Box{W: p.W, H: 1}, p.Line)
	line := look.Box{X: margin, Y: 3, W: p.W - 2*margin, H: title - 4}
	p.Write(line, look.Caption, p.Muted, "DURATION BY RANGE")
	if longest > 0 {
		p.Write(line, look.Small.Right(), p.Muted, "longest "+length)
	}
	width, floor := min(line.W/float32(len(o.bars)), widest), p.H-label
	for n := range o.bars {
		bar := &o.bars[n]
		bar.column = look.Box{X: margin + float32(n)*width, Y: title, W: width, H: p.H - title}
		fill, ink := look.Mix(p.Window, p.Muted, 0.4), p.Muted
		if bar.index == doc.Selection().Range {
			fill, ink = p.Accent, p.Accent
		}
		height := max((floor-title)*float32(bar.duration)/float32(max(longest, 1)), 1)
		p.Round(look.Box{X: bar.column.X, Y: floor - height, W: width, H: height}.Inset(width/8, 0), 2, fill, nil)
		if width >= label || n%5 == 0 {
			p.Write(look.Box{X: bar.column.X, Y: floor, W: width, H: label}.Inset(-label/2, 0), look.Small.Centred(), ink, strconv.Itoa(bar.index))
		}
	}
}

func (o *overview) Tapped(event *fyne.PointEvent) {
	o.editor.leaveField()
	for _, bar := range o.bars {
		if bar.column.Holds(event.Position) {
			o.editor.doc.SelectRange(bar.index)
			return
		}
	}
}
