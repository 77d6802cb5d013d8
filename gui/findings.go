package gui

import (
	"fmt"
	"image/color"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	badgeSize   = 13
	findingLine = 15
	findingText = sidebarWidth - 52 // the width of a message
)

// worst is the gravest severity among a range's findings, or "" if there are only notes.
func worst(findings lut.Findings, index int) (severity lut.Severity) {
	for _, f := range findings {
		if f.Place.Range == index && f.Severity != lut.Note && severity != lut.Error {
			severity = f.Severity
		}
	}
	return severity
}

func severityColour(p *look.Palette, severity lut.Severity) color.RGBA {
	switch severity {
	case lut.Error:
		return p.Error
	case lut.Warning:
		return p.Warning
	case lut.Note:
		return p.Muted
	}
	return p.Good
}

// drawBadge shows a severity by shape and sign as well as by colour.
func drawBadge(p *look.Pen, at fyne.Position, severity lut.Severity) {
	box, ink := look.Box{X: at.X, Y: at.Y, W: badgeSize, H: badgeSize}, severityColour(p.Palette, severity)
	switch severity {
	case lut.Error:
		p.Round(box, 2, ink, nil)
		p.Write(box, look.Caption.Centred(), p.OnAccent, "×")
	case lut.Warning:
		p.Round(box, badgeSize/2.0, ink, nil)
		p.Write(box, look.Caption.Centred(), p.OnAccent, "!")
	case lut.Note:
		p.Round(box, badgeSize/2.0, color.Transparent, ink)
		p.Write(box, look.Caption.Centred(), ink, "i")
	default:
		p.Write(box.Inset(-2, 0), look.Caption.Centred(), ink, "ok")
	}
}

// tally counts findings in words, such as "1 error, 2 warnings".
func tally(findings lut.Findings) string {
	var parts []string
	for _, severity := range []lut.Severity{lut.Error, lut.Warning, lut.Note} {
		if n := len(findings.Of(severity)); n > 0 {
			parts = append(parts, words.Count(n, string(severity)))
		}
	}
	return strings.Join(parts, ", ")
}

// findingList has the findings of the project and of the selected range in full,
// a summary of the other ranges, and the notes from reading the file.
type findingList struct {
	look.Sketch
	editor  *editor
	items   []findingItem
	hovered int
}

type findingItem struct {
	severity lut.Severity
	title    string
	lines    []string
	place    *lut.Place // where a click leads
	box      look.Box
}

func newFindingList(e *editor) *findingList {
	l := &findingList{editor: e, hovered: lut.None}
	l.Draw = l.draw
	l.Least = func() fyne.Size { return fyne.NewSize(0, l.height()) }
	l.ExtendBaseWidget(l)
	return l
}

func (l *findingList) height() float32 {
	if len(l.items) == 0 {
		return 0
	}
	last := l.items[len(l.items)-1].box
	return last.Y + last.H
}

func (l *findingList) add(severity lut.Severity, title, message string, place *lut.Place) {
	lines := look.Small.Wrap(message, findingText)
	box := look.Box{Y: l.height(), W: sidebarWidth, H: float32(len(lines)+1)*findingLine + 8}
	l.items = append(l.items, findingItem{severity, title, lines, place, box})
}

func (l *findingList) refresh() {
	doc := l.editor.doc
	selected := doc.Selection().Range
	l.items = nil
	if n := l.editor.notice; n.project == doc.Project() {
		l.add(lut.Warning, "With the last edit", n.text, nil)
	}
	noticed := len(l.items)
	others := make([]lut.Findings, len(doc.Project().Ranges))
	for _, f := range l.editor.findings {
		if f.Place.Range != lut.None && f.Place.Range != selected {
			others[f.Place.Range] = append(others[f.Place.Range], f)
			continue
		}
		title, short := string(f.Rule), f.Place
		if short.Range = lut.None; short != lut.InRange(lut.None) {
			title += " · " + short.String()
		}
		l.add(f.Severity, title, f.Message, &f.Place)
	}
	if len(l.items) == noticed {
		l.add("", fmt.Sprintf("Range %d passes every check", selected), "", nil)
	}
	var notes lut.Findings
	for i, findings := range others {
		if severity := worst(findings, i); severity == "" {
			notes = append(notes, findings...)
		} else {
			gravest := findings.Of(severity)[0]
			l.add(severity, fmt.Sprintf("Range %d: %s", i, tally(findings)), string(gravest.Rule), &gravest.Place)
		}
	}
	if notes != nil {
		l.add(lut.Note, "Other ranges: "+tally(notes), "", &notes[0].Place)
	}
	for _, note := range l.editor.source.notes {
		l.add(lut.Note, "On opening", inWindow(note), nil)
	}
	l.Refresh()
}

func (l *findingList) draw(p *look.Pen) {
	for i, item := range l.items {
		if i == l.hovered {
			p.Round(look.Box{Y: item.box.Y, W: p.W, H: item.box.H}, 4, p.Raised, nil)
		}
		drawBadge(p, fyne.NewPos(6, item.box.Y+5), item.severity)
		line := look.Box{X: 26, Y: item.box.Y + 4, W: findingText + 2, H: findingLine}
		p.Write(line, look.Small.Bold(), p.Text, item.title)
		for _, text := range item.lines {
			line.Y += findingLine
			p.Write(line, look.Small, p.Muted, text)
		}
	}
}

func (l *findingList) itemAt(at fyne.Position) int {
	for i, item := range l.items {
		if item.place != nil && item.box.Holds(at) {
			return i
		}
	}
	return lut.None
}

func (l *findingList) Tapped(event *fyne.PointEvent) {
	if i := l.itemAt(event.Position); i != lut.None {
		l.editor.work.goTo(*l.items[i].place)
	}
}

func (l *findingList) hover(index int) {
	if index != l.hovered {
		l.hovered = index
		l.Refresh()
	}
}

func (l *findingList) MouseIn(event *desktop.MouseEvent)    { l.MouseMoved(event) }
func (l *findingList) MouseMoved(event *desktop.MouseEvent) { l.hover(l.itemAt(event.Position)) }
func (l *findingList) MouseOut()                            { l.hover(lut.None) }

func (l *findingList) Cursor() desktop.Cursor {
	if l.hovered != lut.None {
		return desktop.PointerCursor
	}
	return desktop.DefaultCursor
}
