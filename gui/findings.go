package gui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	findingLine = 15
	findingText = sidebarWidth - 52 // the width of a message
)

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
	look.Hover
	editor  *editor
	items   []findingItem
	height  float32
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
	l.OnHover = l.hover
	l.Extend(l, l.draw, func() fyne.Size { return fyne.NewSize(0, l.height) })
	return l
}

func (l *findingList) add(severity lut.Severity, title, message string, place *lut.Place) {
	var lines []string
	for paragraph := range strings.Lines(message) {
		lines = append(lines, look.Small.Wrap(paragraph, findingText)...)
	}
	box := look.Box{Y: l.height, W: sidebarWidth, H: float32(len(lines)+1)*findingLine + 8}
	l.items, l.height = append(l.items, findingItem{severity, title, lines, place, box}), box.Y+box.H
}

func (l *findingList) refresh() {
	doc := l.editor.doc
	selected := doc.Selection().Range
	l.items, l.height = nil, 0
	if n := l.editor.notice; n.project == doc.Project() {
		l.add(n.severity, "With the last edit", n.text, nil)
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
		if severity := look.Worst(findings, i); severity == "" {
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
		l.add(lut.Note, "On opening", look.InWindow(note), nil)
	}
	l.Refresh()
}

func (l *findingList) draw(p *look.Pen) {
	for i, item := range l.items {
		if i == l.hovered {
			p.Round(look.Box{Y: item.box.Y, W: p.W, H: item.box.H}, 4, p.Raised, nil)
		}
		p.Badge(6, item.box.Y+5, item.severity)
		line := look.Box{X: 26, Y: item.box.Y + 4, W: findingText + 2, H: findingLine}
		p.Write(line, look.Small.Bold(), p.Text, item.title)
		for _, text := range item.lines {
			line.Y += findingLine
			p.Write(line, look.Small, p.Muted, text)
		}
	}
}

func (l *findingList) itemAt(at fyne.Position) int {
	return slices.IndexFunc(l.items, func(item findingItem) bool { return item.place != nil && item.box.Holds(at) })
}

func (l *findingList) Tapped(event *fyne.PointEvent) {
	if i := l.itemAt(event.Position); i != lut.None {
		l.editor.views.goTo(*l.items[i].place)
	}
}

func (l *findingList) hover() {
	index := lut.None
	if l.Pointer != nil {
		index = l.itemAt(*l.Pointer)
	}
	if index != l.hovered {
		l.hovered = index
		l.Refresh()
	}
}

func (l *findingList) Cursor() desktop.Cursor {
	if l.hovered != lut.None {
		return desktop.PointerCursor
	}
	return desktop.DefaultCursor
}
