// Package previewpane shows, beside the timeline, what the selected range might make of a picture.
package previewpane

import (
	"image"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/preview"
	"github.com/lutstudio/lutstudio/lut"
)

// Host is what the pane asks of the window.
type Host struct {
	Seek    func(time.Duration) // moves the time that the window shows, which then calls Show
	OnPress func()
	Edit    func(func(*document.Document) error) func()
	Browse  func(chosen func(path string))
	Fail    func(title string, err error)
}

// Pane is the preview. Call Update after each change to its document, and then Show.
type Pane struct {
	Content  fyne.CanvasObject
	Play     *widget.Button
	Scrubber *Scrubber

	host  Host
	doc   *document.Document
	view  *look.Sketch
	glass *glass
	inks  *widget.Button

	played  *lut.Range       // what the refresh is of
	refresh *preview.Refresh // nil if the range cannot be played
	at      time.Duration
	playing *fyne.Animation

	staged  stage
	picture image.Image // the user's, or nil
	name    string      // of its file
}

// New returns the preview of a document.
func New(doc *document.Document, host Host) *Pane {
	p := &Pane{host: host, doc: doc, glass: newGlass()}
	p.view, p.Scrubber = look.NewSketch(0, 110, p.draw), newScrubber(p)
	p.Play = controls.FlatButton("", theme.MediaPlayIcon(), p.Toggle)
	p.inks = menuButton("", p.inkItems)
	choices := container.NewGridWithColumns(2, menuButton("Picture", p.pictureItems), p.inks)
	below := container.NewVBox(container.NewBorder(nil, nil, p.Play, nil, p.Scrubber), choices)
	p.Content = container.NewBorder(nil, nil, widget.NewSeparator(), nil, container.NewBorder(nil, controls.Padded(2, 3, below), nil, nil, p.view))
	return p
}

// Update works out the refresh of the selected range, if that has changed.
func (p *Pane) Update() {
	r := p.doc.PlayedRange()
	if r == p.played || !p.Content.Visible() {
		return
	}
	p.Stop()
	inks := p.doc.Inks()
	p.played = r
	p.refresh, _ = preview.New(p.doc.Chip(), r, inks, r.Swing()) // draw says why there is none
	controls.SetEnabled(p.Play, p.length() > 0)
	if label := "Inks: " + string(inks); label != p.inks.Text {
		p.inks.SetText(label)
	}
	p.restage(inks)
}

func (p *Pane) length() time.Duration {
	if p.refresh == nil {
		return 0
	}
	return p.refresh.Length
}

// Show draws the panel as it might be at a time.
func (p *Pane) Show(at time.Duration) {
	if p.at = min(max(at, 0), p.length()); p.refresh != nil {
		p.glass.tint(p.refresh.Palette(p.at))
	}
	p.view.Refresh()
	p.Scrubber.Refresh()
}

func (p *Pane) draw(pen *look.Pen) {
	const margin, title, line = 8, 24, 14
	head := look.Box{X: margin, W: pen.W - 2*margin, H: title}
	pen.Write(head, look.Caption, pen.Muted, "PREVIEW")
	pen.Write(head, look.Small.Right(), pen.Muted, "an estimate")
	room := look.Box{X: margin, Y: title, W: head.W, H: pen.H - title - line - 4}
	if p.refresh == nil {
		for i, text := range look.Small.Wrap("A rate or rail in use is not known, so there is nothing true to show.", room.W) {
			pen.Write(look.Box{X: margin, Y: title + float32(i)*line, W: room.W, H: line}, look.Small, pen.Muted, text)
		}
		return
	}
	size := p.glass.size
	scale := min(room.W/float32(size.X), room.H/float32(size.Y))
	box := room.Inset((room.W-scale*float32(size.X))/2, (room.H-scale*float32(size.Y))/2)
	pen.Fill(box.Inset(-1, -1), pen.Muted)
	pen.Place(p.glass.raster, box)
	c := p.doc.Chip()
	when := look.Time(c, p.played, p.at) + " of " + look.Time(c, p.played, p.length())
	if p.at == p.length() {
		when = "after " + look.Time(c, p.played, p.at)
	}
	pen.Write(look.Box{X: margin, Y: box.Y + box.H + 4, W: room.W, H: line}, look.Small.Centred(), pen.Muted, when)
}

// Toggle plays the refresh in real time, or pauses it.
func (p *Pane) Toggle() {
	p.host.OnPress()
	if p.playing != nil || p.length() == 0 {
		p.Stop()
		return
	}
	from, end := p.at%p.length(), p.length()
	p.Play.SetIcon(theme.MediaPauseIcon())
	p.playing = &fyne.Animation{Duration: end - from, Curve: fyne.AnimationLinear, Tick: func(done float32) {
		if p.host.Seek(end - time.Duration(float64(end-from)*float64(1-done))); done == 1 {
			p.Stop()
		}
	}}
	p.playing.Start()
}

// Stop ends the play, if there is one.
func (p *Pane) Stop() {
	if p.playing != nil {
		p.playing.Stop()
		p.playing = nil
		p.Play.SetIcon(theme.MediaPlayIcon())
	}
}

// Beside lays the pane out to the right of another object, with a share of the width.
func (p *Pane) Beside(o fyne.CanvasObject) *fyne.Container {
	return container.New(beside{}, o, p.Content)
}

type beside struct{}

const narrowest, widest = 196, 360

func (beside) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return objects[0].MinSize().AddWidthHeight(narrowest, 0)
}

func (beside) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	width := float32(0)
	if objects[1].Visible() {
		width = min(max(float32(int(size.Width/5)), narrowest), widest)
		objects[1].Move(fyne.NewPos(size.Width-width, 0))
		objects[1].Resize(fyne.NewSize(width, size.Height))
	}
	objects[0].Resize(size.SubtractWidthHeight(width, 0))
}
