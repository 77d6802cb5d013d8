package field

import (
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/lut"
)

// Typing is all that the user has typed which the document does not hold.
type Typing struct {
	Doc        *document.Document
	Pending    Input // the field or cell whose text has not been offered to Doc yet
	Refusals   []Refusal
	OnRefusals func() // runs when they change
	Reset      func() // refreshes every input
}

// Input is a field, or the state table.
type Input interface {
	Commit() // puts what was typed into the document, or else among the refusals
	Reveal(at document.Selection)
}

// Spot is where something is typed. Its selection names as much as the value depends
// on: a cell, a range, or for a value of the project the range lut.None.
type Spot struct {
	Input Input
	At    document.Selection
}

// Refusal is text that could not go into the document. It stays at its spot until it is
// mended or dropped. Till then no range or state is added, moved or removed, so the spot holds.
type Refusal struct {
	Spot
	Title, Text, Reason string
}

// RefusalAt finds the refusal at a spot.
func (t *Typing) RefusalAt(s Spot) (r Refusal, found bool) {
	if i := slices.IndexFunc(t.Refusals, func(r Refusal) bool { return r.Spot == s }); i >= 0 {
		return t.Refusals[i], true
	}
	return r, false
}

// Refuse keeps text at its spot, in place of what was refused there before.
func (t *Typing) Refuse(r Refusal) {
	t.Forget(r.Spot)
	t.Refusals, t.Pending = append(t.Refusals, r), nil
	t.OnRefusals()
}

// Forget removes the refusal at a spot, if there is one.
func (t *Typing) Forget(s Spot) {
	t.Refusals = slices.DeleteFunc(t.Refusals, func(r Refusal) bool { return r.Spot == s })
	t.OnRefusals()
}

// Drop shows the document's value at a spot again.
func (t *Typing) Drop(s Spot) {
	t.Forget(s)
	t.Reset()
}

// Label names a refusal's field from anywhere in the window.
func (r Refusal) Label() string {
	if r.At.Range == lut.None {
		return r.Title
	}
	return fmt.Sprintf("%s of range %d", r.Title, r.At.Range)
}

// Finish puts pending text into the document, and reports whether the document
// now has all that the user typed.
func (t *Typing) Finish() bool {
	if t.Pending != nil {
		t.Pending.Commit()
	}
	return len(t.Refusals) == 0
}
