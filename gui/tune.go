package gui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/gui/internal/field"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/typed"
	"github.com/lutstudio/lutstudio/lut"
)

// duration ties a field to the length of the selected range.
func (e *editor) duration() field.Value {
	length := func() string { return look.Length(e.doc.Chip(), e.doc.Range()) }
	return field.Value{Get: length, Set: func(text string) error {
		if text == length() { // which is rounded
			return nil
		}
		return e.tune(strings.TrimPrefix(text, look.Assumed))
	}}
}

func (e *editor) tune(text string) error {
	wanted, err := typed.ParseDuration(text)
	switch {
	case err != nil:
		return err
	case e.doc.MutedStates() > 0:
		return errors.New("tuning would count the muted states: first use Edit > Unmute all")
	case e.cellRefused():
		return errors.New("tuning changes the tables: first mend the refused cell, or drop it with Escape")
	}
	c, r := e.doc.Chip(), e.doc.Range()
	now, _ := r.Duration(c)
	tuned, err := r.Tune(c, max(wanted.Of(now), 1))
	if err != nil {
		return err
	}
	if !tuned.Reached {
		return fmt.Errorf("%s is out of reach with the order of levels and the balance kept: the nearest is %s",
			look.Duration(wanted.Of(now)), look.Duration(tuned.Duration))
	}
	if err := e.doc.EditRange("change duration", func(r *lut.Range) { *r = tuned.Range }); err != nil {
		return err
	}
	e.report(fmt.Sprintf("Range %d now takes %s", e.doc.Selection().Range, look.Length(c, &tuned.Range)), tuned.Changes)
	return nil
}

// cellRefused reports whether a refusal stands in the state table, whose states must then stay where they are.
func (e *editor) cellRefused() bool {
	return slices.ContainsFunc(e.typing.Refusals, func(r field.Refusal) bool { return r.Input == e.views.states })
}

// report tells what a worked-out edit changed.
func (e *editor) report(summary string, changes []string) {
	if len(changes) > 0 {
		told := strings.ReplaceAll(strings.Join(changes, "\n"), "→", "to") // Fyne's own font has no arrow
		e.notice = notice{lut.Note, summary + ".\n" + told, e.doc.Project()}
		e.changed()
	}
	e.say(summary)
}

// balance cancels the selected range's drift. A range that has none is taken on
// from balance per round trip to balance per transition.
func (e *editor) balance() {
	e.settleMutes(func() {
		index, goal := e.doc.Selection().Range, lut.PerTransition
		if e.doc.Range().Balance(e.doc.Chip()).Verdict == lut.Drifting {
			goal = lut.PerRoundTrip
		}
		e.balanceRanges(fmt.Sprintf("Range %d", index), []int{index}, goal)
	})
}

// balanceAll cancels the drift of every range that the chip can choose.
func (e *editor) balanceAll() {
	e.settleMutes(func() {
		var indices []int
		for i, served := range e.doc.Project().Served() {
			if len(served) > 0 {
				indices = append(indices, i)
			}
		}
		e.balanceRanges("Every range in use", indices, lut.PerRoundTrip)
	})
}

// balanceRanges changes all of the ranges, as one step, or none.
func (e *editor) balanceRanges(subject string, indices []int, least lut.Verdict) {
	p := e.doc.Project().Clone()
	var faults lut.Faults
	var said []string
	for _, i := range indices {
		r, goal := &p.Ranges[i], least
		if r.InksOn(p.Chip, p.Panel) == lut.FourGreys {
			goal = lut.PerTransition
		}
		balanced, changes, err := r.Rebalanced(p.Chip, goal)
		if err != nil {
			faults.Addf(lut.InRange(i), "%v", err)
		}
		*r = balanced
		for _, change := range changes {
			said = append(said, fmt.Sprintf("Range %d, %s", i, change))
		}
	}
	if err := faults.Err(); err != nil {
		e.dialogs.Fail("Cannot balance, so nothing was changed", err)
	} else if e.try(e.doc.Replace("balance", p)) {
		e.report(subject+" is balanced", said)
	}
}
