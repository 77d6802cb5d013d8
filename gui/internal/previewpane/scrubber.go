package previewpane

import (
	"time"

	"fyne.io/fyne/v2"

	"github.com/lutstudio/lutstudio/gui/internal/look"
)

const knob = 12

// Scrubber picks the time that is shown. Unlike Fyne's slider it leaves the keyboard with the state table.
type Scrubber struct {
	look.Sketch
	pane *Pane
}

func newScrubber(p *Pane) *Scrubber {
	s := &Scrubber{pane: p}
	s.Extend(s, s.draw, look.Fixed(4*knob, 2*knob))
	return s
}

func (s *Scrubber) track() look.Box {
	size := s.Size()
	return look.Box{X: knob / 2, Y: size.Height/2 - 2, W: size.Width - 1.5*knob, H: 4}
}

func (s *Scrubber) draw(p *look.Pen) {
	track := s.track()
	p.Round(track, 2, p.Line, nil)
	if length := s.pane.length(); length > 0 {
		track.W *= float32(s.pane.at) / float32(length)
		p.Round(track, 2, p.Accent, nil)
		p.Round(look.Box{X: track.X + track.W - knob/2, Y: (p.H - knob) / 2, W: knob, H: knob}, knob/2, p.Accent, nil)
	}
}

func (s *Scrubber) seek(x float32) {
	track := s.track()
	s.pane.Stop()
	s.pane.host.Seek(time.Duration(float64(s.pane.length()) * float64(min(max((x-track.X)/track.W, 0), 1))))
}

// Tapped implements fyne.Tappable.
func (s *Scrubber) Tapped(event *fyne.PointEvent) {
	s.pane.host.OnPress()
	s.seek(event.Position.X)
}

// Dragged implements fyne.Draggable.
func (s *Scrubber) Dragged(event *fyne.DragEvent) { s.seek(event.Position.X) }

// DragEnd implements fyne.Draggable.
func (s *Scrubber) DragEnd() { s.pane.host.OnPress() }
