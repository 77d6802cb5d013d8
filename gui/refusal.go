package gui

import (
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/lut"
)

// input is a field, or the state table.
type input interface {
	commit()  // puts what was typed into the document, or else among the refusals
	refresh() // drops what was typed since
	reveal(at document.Selection)
}

// spot is where something is typed. Its selection names as much as the value depends
// on: a cell, a range, or for a value of the project the range lut.None.
type spot struct {
	input input
	at    document.Selection
}

// refusal is text that could not go into the document. It stays at its spot until it is
// mended or dropped. Till then no range or state is added, moved or removed, so the spot holds.
type refusal struct {
	spot
	title, text, reason string
}

func (e *editor) refusalAt(s spot) (r refusal, found bool) {
	if i := slices.IndexFunc(e.refusals, func(r refusal) bool { return r.spot == s }); i >= 0 {
		return e.refusals[i], true
	}
	return r, false
}

func (e *editor) refuse(r refusal) {
	e.forget(r.spot)
	e.refusals, e.typing = append(e.refusals, r), nil
	e.status.Refresh()
}

func (e *editor) forget(s spot) {
	e.refusals = slices.DeleteFunc(e.refusals, func(r refusal) bool { return r.spot == s })
	e.status.Refresh()
}

// drop shows the document's value at a spot again.
func (e *editor) drop(s spot) {
	e.forget(s)
	e.changed()
}

// label names a refusal's field from anywhere in the window.
func (r refusal) label() string {
	if r.at.Range == lut.None {
		return r.title
	}
	return fmt.Sprintf("%s of range %d", r.title, r.at.Range)
}

// finishTyping puts pending text into the document, and reports whether the document
// now has all that the user typed.
func (e *editor) finishTyping() bool {
	if e.typing != nil {
		e.typing.commit()
	}
	return len(e.refusals) == 0
}

// settled is finishTyping for an action that the user asked for: it names the field that
// stops the action, and goes to it.
func (e *editor) settled() bool {
	if e.finishTyping() {
		return true
	}
	r := e.refusals[0]
	r.input.reveal(r.at)
	e.complain(fmt.Sprintf("%s stops this. Mend it, or drop it with Escape: %s", r.label(), r.reason))
	return false
}
