package gui

import (
	"fmt"
	"image/color"
	"strings"

	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// statusBar has the last message on the left, and what is open on the right.
type statusBar struct {
	look.Sketch
	editor   *editor
	severity lut.Severity
	text     string
}

func newStatusBar(e *editor) *statusBar {
	s := &statusBar{editor: e}
	s.Extend(s, s.draw, look.Fixed(0, 24))
	return s
}

func (s *statusBar) set(severity lut.Severity, text string) {
	s.severity, s.text = severity, look.InWindow(text)
	s.Refresh()
}

func (s *statusBar) draw(p *look.Pen) {
	p.Fill(look.Box{W: p.W, H: 1}, p.Line)
	line := look.Box{X: 10, Y: 1, W: p.W - 20, H: p.H - 1}
	text, font, ink := s.text, look.Small, p.Text
	if doc := s.editor.doc; doc != nil {
		if s.severity == "" { // a complaint has the whole line
			line.W -= p.Write(line, look.Small.Right(), p.Muted, s.about()) + 12
		}
		pill := func(label string, fill color.RGBA) {
			box := look.Box{Y: 4, W: look.Small.Bold().Width(label) + 16, H: p.H - 7}
			box.X, line.W = line.X+line.W-box.W, line.W-box.W-12
			p.Round(box, 8, fill, nil)
			p.Write(box, look.Small.Bold().Centred(), p.OnAccent, label)
		}
		if muted := doc.MutedStates(); muted > 0 {
			pill(words.Count(muted, "state")+" muted", p.Warning)
		}
		if refusals := s.editor.typing.Refusals; len(refusals) > 0 && s.severity != lut.Error {
			label := "Refused: " + refusals[0].Label()
			if len(refusals) > 1 {
				label += fmt.Sprintf(", and %d more", len(refusals)-1)
			}
			pill(label, p.Error)
		}
		if text == "" {
			text, ink = "Drag an edge to change its frames, or a phase up or down to change its level. Scroll to zoom. F1 lists the keys.", p.Muted
		}
	}
	if s.severity != "" {
		p.Badge(line.X, (p.H-look.BadgeSize)/2+1, s.severity)
		line.X, line.W, font, ink = line.X+look.BadgeSize+6, line.W-look.BadgeSize-6, font.Bold(), p.Severity(s.severity)
	}
	p.Write(line, font, ink, text)
}

func (s *statusBar) about() string {
	doc := s.editor.doc
	p := doc.Project()
	parts := []string{look.Small.Fit(s.editor.source.name, 200)}
	if doc.Modified() {
		parts[0] += " (modified)"
	}
	if p.Panel != nil {
		parts = append(parts, strings.ToUpper(p.Panel.ID))
	}
	return strings.Join(append(parts, p.Chip.Name, words.Count(len(p.Ranges), "range")), "  ·  ")
}
