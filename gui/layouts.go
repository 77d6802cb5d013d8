package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// tight stacks objects with no gaps, and gives the last one the spare height.
type tight struct{}

func (tight) MinSize(objects []fyne.CanvasObject) (size fyne.Size) {
	for _, o := range objects {
		least := o.MinSize()
		size = fyne.NewSize(max(size.Width, least.Width), size.Height+least.Height)
	}
	return size
}

func (tight) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	var y float32
	for i, o := range objects {
		height := o.MinSize().Height
		if i == len(objects)-1 {
			height = size.Height - y
		}
		o.Move(fyne.NewPos(0, y))
		o.Resize(fyne.NewSize(size.Width, height))
		y += height
	}
}

// startingSplit gives the pages under the timeline the height that they need and the
// timeline the rest, whatever the window's size, until the user moves the divider.
type startingSplit struct {
	split  *container.Split
	wanted float32 // the height of the pages
	offset float64 // as last set here
}

func (l *startingSplit) MinSize([]fyne.CanvasObject) fyne.Size { return l.split.MinSize() }

func (l *startingSplit) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	const least = 244 // for a table of seven states
	if l.split.Offset == l.offset && size.Height > least {
		l.offset = float64(1 - max(min(size.Height*0.38, l.wanted), least)/size.Height)
		l.split.Offset = l.offset
	}
	l.split.Resize(size)
}
