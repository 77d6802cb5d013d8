package statetable

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/field"
	"github.com/lutstudio/lutstudio/lut"
)

// levelKeys are the letters that stand for a level in a cell.
var levelKeys = map[string]lut.Level{"g": lut.Ground, "0": lut.Ground, "h": lut.VSH, "l": lut.VSL, "r": lut.VSHR, "f": lut.Float}

func (t *Table) column() document.Column { return t.columns[t.doc.Selection().Column] }

// text is what the selected cell holds. An empty table has no cell.
func (t *Table) text() (text string, exists bool) {
	if len(t.doc.Table().States) == 0 {
		return "", false
	}
	return t.column().Get(t.doc.Table().States[t.doc.Selection().State]), true
}

func (t *Table) spot() field.Spot {
	at := t.doc.Selection()
	return field.Spot{Input: t, At: at.OnState(at.State)}
}

// Reveal implements field.Input.
func (t *Table) Reveal(at document.Selection) {
	t.doc.Select(at)
	t.host.OnReveal()
}

func (t *Table) setTyped(text string) {
	t.typed, t.refused, t.typing.Pending = &text, false, t
	t.Refresh()
}

// dropTyping leaves the selected cell with the document's value, or with the refused one.
func (t *Table) dropTyping() {
	r, refused := t.typing.RefusalAt(t.spot())
	if t.typed, t.refused = nil, refused; refused {
		t.typed = &r.Text
	}
	if t.typing.Pending == t {
		t.typing.Pending = nil
	}
}

// Commit implements field.Input.
func (t *Table) Commit() {
	typed, here := *t.typed, t.spot()
	text := typed
	if level, ok := levelKeys[strings.ToLower(text)]; ok && t.column().Kind == document.KindLevel {
		text = level.String()
	}
	t.typing.Forget(here)
	var err error
	if t.column().Kind == document.KindCount {
		text, err = document.Reckon(text)
	}
	if err == nil {
		err = t.doc.SetCell(text)
	}
	if err != nil {
		title := fmt.Sprintf("%s in %s state %d", t.column().Name, t.doc.Table().Name, here.At.State)
		t.typing.Refuse(field.Refusal{Spot: here, Title: title, Text: typed, Reason: document.Reason(err)})
		t.host.Try(errors.New(t.column().Name + ": " + document.Reason(err)))
	}
	t.dropTyping()
	t.Refresh()
}

// leaveCell puts in what the selected cell shows, and reports whether it went in.
func (t *Table) leaveCell() bool {
	if t.typed != nil {
		t.Commit()
	}
	return !t.refused
}

// step changes the selected cell by one count, or to the next choice.
func (t *Table) step(by int) {
	text, exists := t.text()
	if !exists {
		return
	}
	if choices := t.column().Choices; choices != nil {
		text = choices[(slices.Index(choices, text)+by+len(choices))%len(choices)]
	} else if count, err := document.ParseCount(text); err == nil {
		text = strconv.Itoa(max(count+by, 0))
	}
	t.host.Try(t.doc.SetCell(text))
}

// TypedRune implements fyne.Focusable.
func (t *Table) TypedRune(r rune) {
	_, exists := t.text()
	switch {
	case t.doc.InGesture():
	case t.typed != nil:
		t.setTyped(*t.typed + string(r))
	case r == '+', r == ' ' && t.column().Choices != nil:
		t.step(1)
	case r == '-':
		t.step(-1)
	case exists && r != ' ':
		t.setTyped(string(r))
	}
}

// TypedKey implements fyne.Focusable.
func (t *Table) TypedKey(key *fyne.KeyEvent) {
	text, exists := t.text()
	switch enter := key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter; {
	case t.doc.InGesture():
	case key.Name == fyne.KeyF1:
		t.host.OnHelp()
	case key.Name == fyne.KeyEscape:
		t.typing.Drop(t.spot())
	case key.Name == fyne.KeyBackspace && t.typed != nil:
		runes := []rune(*t.typed)
		t.setTyped(string(runes[:max(len(runes)-1, 0)]))
	case key.Name == fyne.KeyBackspace && exists:
		t.setTyped("")
	case enter && t.typed != nil:
		t.Commit()
	case (enter || key.Name == fyne.KeyF2) && exists:
		t.setTyped(text)
	case key.Name == fyne.KeyInsert:
		t.host.Edit((*document.Document).InsertState)()
	case key.Name == fyne.KeyDelete && t.typed == nil:
		t.host.Edit((*document.Document).ClearCells)()
	default:
		if to, moves := t.destination(key.Name); moves && t.leaveCell() {
			t.doc.Select(to)
		}
	}
}

// destination is where a key takes the selection.
func (t *Table) destination(key fyne.KeyName) (to document.Selection, moves bool) {
	to = t.doc.Selection()
	extends := t.shift && key != fyne.KeyTab
	if sideways := key == fyne.KeyLeft || key == fyne.KeyRight; extends && sideways && !to.Block {
		to.Block, to.AnchorColumn = true, to.Column
	}
	if key == fyne.KeyTab {
		key = map[bool]fyne.KeyName{false: fyne.KeyRight, true: fyne.KeyLeft}[t.shift]
	}
	switch key {
	case fyne.KeyLeft:
		to.Column--
	case fyne.KeyRight:
		to.Column++
	case fyne.KeyHome:
		to.Column = 0
	case fyne.KeyEnd:
		to.Column = len(t.columns) - 1
	case fyne.KeyUp, fyne.KeyDown:
		by := map[fyne.KeyName]int{fyne.KeyUp: -1, fyne.KeyDown: 1}[key]
		if next := t.rowOf(to.State) + by; extends {
			to.State += by
		} else if next >= 0 && next < len(t.rows) {
			to.Table, to.State = t.rows[next].table, t.rows[next].state
		}
	case fyne.KeyPageUp:
		to.Table--
	case fyne.KeyPageDown:
		to.Table++
	default:
		return to, false
	}
	if !extends {
		to = to.OnState(to.State)
	}
	return to, true
}

// AcceptsTab keeps Tab for moving along a row, and lets it leave at the row's end.
func (t *Table) AcceptsTab() bool {
	to, _ := t.destination(fyne.KeyTab)
	return to.Column >= 0 && to.Column < len(t.columns)
}

func isShift(key *fyne.KeyEvent) bool {
	return key.Name == desktop.KeyShiftLeft || key.Name == desktop.KeyShiftRight
}

// KeyDown implements desktop.Keyable.
func (t *Table) KeyDown(key *fyne.KeyEvent) { t.shift = t.shift || isShift(key) }

// KeyUp implements desktop.Keyable.
func (t *Table) KeyUp(key *fyne.KeyEvent) { t.shift = t.shift && !isShift(key) }

// FocusGained implements fyne.Focusable.
func (t *Table) FocusGained() {
	t.focused = true
	t.Refresh()
}

// FocusLost implements fyne.Focusable.
func (t *Table) FocusLost() {
	t.focused, t.shift = false, false
	if t.typing.Pending == t {
		t.Commit()
	}
	t.Refresh()
}
