package gui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/lut"
)

// levelKeys are the letters that stand for a level in a cell.
var levelKeys = map[string]lut.Level{"g": lut.Ground, "0": lut.Ground, "h": lut.VSH, "l": lut.VSL, "r": lut.VSHR, "f": lut.Float}

func (g *grid) column() document.Column { return g.columns[g.editor.doc.Selection().Column] }

// text is what the selected cell holds. An empty table has no cell.
func (g *grid) text() (text string, exists bool) {
	doc := g.editor.doc
	if len(doc.Table().States) == 0 {
		return "", false
	}
	return g.column().Get(doc.Table().States[doc.Selection().State]), true
}

func (g *grid) spot() spot {
	at := g.editor.doc.Selection()
	at.Anchor = at.State
	return spot{g, at}
}

func (g *grid) reveal(at document.Selection) {
	g.editor.doc.Select(at)
	g.editor.work.tabs.choose(statesTab)
}

func (g *grid) setTyped(text string) {
	g.typed, g.refused, g.editor.typing = &text, false, g
	g.Refresh()
}

// dropTyping leaves the selected cell with the document's value, or with the refused one.
func (g *grid) dropTyping() {
	r, refused := g.editor.refusalAt(g.spot())
	if g.typed, g.refused = nil, refused; refused {
		g.typed = &r.text
	}
	if g.editor.typing == g {
		g.editor.typing = nil
	}
}

func (g *grid) commit() {
	e, typed, here := g.editor, *g.typed, g.spot()
	text := typed
	if level, ok := levelKeys[strings.ToLower(text)]; ok && g.column().Kind == document.KindLevel {
		text = level.String()
	}
	e.forget(here)
	if err := e.doc.SetCell(text); err != nil {
		title := fmt.Sprintf("%s in %s state %d", g.column().Name, e.doc.Table().Name, here.at.State)
		e.refuse(refusal{here, title, typed, document.Reason(err)})
		e.complain(g.column().Name + ": " + document.Reason(err))
	}
	g.dropTyping()
	g.Refresh()
}

// leaveCell puts in what the selected cell shows, and reports whether it went in.
func (g *grid) leaveCell() bool {
	if g.typed != nil {
		g.commit()
	}
	return !g.refused
}

// step changes the selected cell by one count, or to the next choice.
func (g *grid) step(by int) {
	text, exists := g.text()
	if !exists {
		return
	}
	if choices := g.column().Choices; choices != nil {
		text = choices[(slices.Index(choices, text)+by+len(choices))%len(choices)]
	} else if count, err := document.ParseCount(text); err == nil {
		text = strconv.Itoa(max(count+by, 0))
	}
	g.editor.try(g.editor.doc.SetCell(text))
}

func (g *grid) TypedRune(r rune) {
	_, exists := g.text()
	switch {
	case g.editor.dragging():
	case g.typed != nil:
		g.setTyped(*g.typed + string(r))
	case r == '+', r == ' ' && g.column().Choices != nil:
		g.step(1)
	case r == '-':
		g.step(-1)
	case exists && r != ' ':
		g.setTyped(string(r))
	}
}

func (g *grid) TypedKey(key *fyne.KeyEvent) {
	doc := g.editor.doc
	text, exists := g.text()
	switch enter := key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter; {
	case g.editor.dragging():
	case key.Name == fyne.KeyF1:
		g.editor.showKeys()
	case key.Name == fyne.KeyEscape:
		g.editor.drop(g.spot())
	case key.Name == fyne.KeyBackspace && g.typed != nil:
		runes := []rune(*g.typed)
		g.setTyped(string(runes[:max(len(runes)-1, 0)]))
	case key.Name == fyne.KeyBackspace && exists:
		g.setTyped("")
	case enter && g.typed != nil:
		g.commit()
	case (enter || key.Name == fyne.KeyF2) && exists:
		g.setTyped(text)
	case key.Name == fyne.KeyInsert && g.editor.settled():
		g.editor.try(doc.InsertState())
	case key.Name == fyne.KeyDelete && g.typed == nil && g.editor.settled():
		g.editor.try(doc.DeleteStates())
	default:
		if to, moves := g.destination(key.Name); moves && g.leaveCell() {
			doc.Select(to)
		}
	}
}

// destination is where a key takes the selection.
func (g *grid) destination(key fyne.KeyName) (to document.Selection, moves bool) {
	to = g.editor.doc.Selection()
	if key == fyne.KeyTab {
		key = map[bool]fyne.KeyName{false: fyne.KeyRight, true: fyne.KeyLeft}[g.shift]
	}
	switch key {
	case fyne.KeyLeft:
		to.Column--
	case fyne.KeyRight:
		to.Column++
	case fyne.KeyHome:
		to.Column = 0
	case fyne.KeyEnd:
		to.Column = len(g.columns) - 1
	case fyne.KeyUp:
		to.State--
	case fyne.KeyDown:
		to.State++
	case fyne.KeyPageUp:
		to.Table--
	case fyne.KeyPageDown:
		to.Table++
	default:
		return to, false
	}
	if !g.shift {
		to.Anchor = to.State
	}
	return to, true
}

// AcceptsTab keeps Tab for moving along a row, and lets it leave at the row's end.
func (g *grid) AcceptsTab() bool {
	to, _ := g.destination(fyne.KeyTab)
	return to.Column >= 0 && to.Column < len(g.columns)
}

func isShift(key *fyne.KeyEvent) bool {
	return key.Name == desktop.KeyShiftLeft || key.Name == desktop.KeyShiftRight
}

func (g *grid) KeyDown(key *fyne.KeyEvent) { g.shift = g.shift || isShift(key) }
func (g *grid) KeyUp(key *fyne.KeyEvent)   { g.shift = g.shift && !isShift(key) }

func (g *grid) FocusGained() {
	g.focused = true
	g.Refresh()
}

func (g *grid) FocusLost() {
	g.focused, g.shift = false, false
	if g.editor.typing == g {
		g.commit()
	}
	g.Refresh()
}

func (g *grid) Tapped(event *fyne.PointEvent) {
	e, at := g.editor, event.Position
	e.leaveField()
	was, states := e.doc.Selection(), len(e.doc.Table().States)
	to := was.OnState(int(at.Y / gridRow))
	if g.shift {
		to.Anchor = was.Anchor
	}
	onCell := false
	for i := range g.columns {
		if g.cell(to.State, i).Holds(at) {
			to.Column, onCell = i, true
		}
	}
	if to.State > states {
		return
	}
	e.doc.Select(to)
	text, _ := g.text()
	switch {
	case to.State == states:
		e.edit((*document.Document).InsertState)()
	case at.X >= gridNumber && at.X < gridNumber+gridMute:
		e.try(e.doc.ToggleMute())
	case !onCell || to != was:
	case g.column().Choices != nil:
		box := g.cell(to.State+1, to.Column)
		e.pick(within(g, fyne.NewPos(box.X, box.Y)), g.column().Choices, "", text, func(choice string) {
			g.setTyped(choice)
			g.commit()
		})
	}
}
