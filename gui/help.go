package gui

import (
	"fyne.io/fyne/v2/container"

	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/cli"
)

// keys has those that the menus do not show.
var keys = [][2]string{
	{"Arrows, Tab, Home, End", "Move in the state table; with Shift, select several states"},
	{"Page Up, Page Down", "The table before or after this one"},
	{"A number, then Enter", "Set the cell; Escape drops what was typed"},
	{"h, l, r, g or f, then Enter", "Set a level: VSH, VSL, VSHR, ground or float"},
	{"+, -, Space", "Step a count, a level or a flag"},
	{"Insert, Delete", "Add a state after the selection; remove the selected states"},
	{"Up, Down in a voltage or rate", "The next value that the chip can hold"},
	{"An empty voltage or rate", "Leave it to the panel"},
	{"Drag an edge", "Change a frame count, or a boundary between ranges"},
	{"Drag a phase up or down", "Change its level; a second click lists the levels"},
	{"Scroll; drag sideways", "Zoom and pan the timeline"},
}

func (e *editor) showKeys() {
	const line, column = 24, 204
	table := look.NewSketch(0, float32(len(keys))*line, func(p *look.Pen) {
		for i, key := range keys {
			p.Write(look.Box{X: 5, Y: float32(i) * line, W: column, H: line}, look.Body.Bold(), p.Text, key[0])
			p.Write(look.Box{X: 5 + column, Y: float32(i) * line, W: p.W - column, H: line}, look.Body, p.Text, key[1])
		}
	})
	e.ask("Keys and mouse", container.NewVBox(table, hint("The menus show the other shortcuts.")), answer{label: "OK"})
}

func (e *editor) showAbout() {
	e.tell(appName+" "+cli.Version(), "An editor for e-paper waveforms.", "",
		"Its burn sequences follow the datasheets and have run on a simulator only. The swatches are an estimate, not a measurement.")
}
