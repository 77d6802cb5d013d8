package gui

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile"
)

// reading is a file on its way in. It asks the user for whatever the file does not say.
type reading struct {
	editor *editor
	name   string
	data   []byte
	done   func(opened)
}

// opened is a file that has been read, with the answers that it took.
type opened struct {
	*lutfile.File
	reading reading
	options lutfile.LoadOptions
}

// origin completes the source of a document that is made from the file.
func (f opened) origin(from source) source {
	if from.notes = f.Notes; isProjectFile(from.path) {
		return from
	}
	from.reread = func(mode chip.Mode, bank *int) {
		r, o := f.reading, f.options
		o.Mode, o.Bank = mode, bank
		r.done = func(again opened) { r.editor.adopt(again.Project, again.origin(from)) }
		r.decode(o)
	}
	return from
}

func (r reading) decode(o lutfile.LoadOptions) {
	file, err := lutfile.Decode(r.name, r.data, o)
	switch {
	case err == nil:
		r.done(opened{file, r, o})
	case errors.Is(err, lutfile.ErrNeedSet) && o.Set == "":
		r.askSet(o)
	case errors.Is(err, lutfile.ErrNeedChip) && o.Chip == nil:
		r.askChip(o, err)
	case errors.Is(err, lutfile.ErrNeedMode) && o.Mode == "":
		modes := []chip.Mode{chip.BW, chip.BWR}
		r.editor.choose("Which mode?", r.name+" does not say how a pixel chooses its table.",
			[]string{"bw: by its old and new colour (Solomon display mode 2)", "bwr: by its new colour alone (Solomon display mode 1)"},
			func(i int) { o.Mode = modes[i]; r.decode(o) })
	default:
		r.editor.fail("Cannot open "+r.name, err)
	}
}

func (r reading) askSet(o lutfile.LoadOptions) {
	sets, err := lutfile.ListSets(r.name, r.data, o)
	if err != nil {
		r.editor.fail("Cannot open "+r.name, err)
		return
	}
	options := make([]string, len(sets))
	for i, set := range sets {
		options[i] = fmt.Sprintf("%s, line %d", set.Name, set.Line)
		if p := set.Project; p != nil {
			options[i] += fmt.Sprintf(": %s on %s, %s", look.Length(p.Chip, &p.Ranges[0]), p.Chip.Name, p.Ranges[0].Balance(p.Chip).Verdict)
		}
		if set.Disabled {
			options[i] += " (left out by #if)"
		}
	}
	r.editor.choose("Which waveform?", r.name+" holds several.", options, func(i int) { o.Set = sets[i].Name; r.decode(o) })
}

// askChip offers the chips that can read the file.
func (r reading) askChip(o lutfile.LoadOptions, cause error) {
	var chips []*chip.Chip
	var options []string
	for _, c := range chip.All() {
		trial := o
		trial.Chip = c
		switch file, err := lutfile.Decode(r.name, r.data, trial); {
		case err == nil: // the wrong chip tends to give itself away in the findings
			p := file.Project
			summary := words.Count(len(p.Ranges), "range") + ", " + cmp.Or(tally(p.Check()), "no findings")
			chips, options = append(chips, c), append(options, chipTitle(c)+": "+summary)
		case errors.Is(err, lutfile.ErrNeedMode), errors.Is(err, lutfile.ErrNeedSet):
			chips, options = append(chips, c), append(options, chipTitle(c))
		}
	}
	if chips == nil {
		r.editor.fail("Cannot open "+r.name, cause)
		return
	}
	r.editor.choose("Which chip?", r.name+" does not name its chip, and the same bytes can mean other voltages on another one. These can read it:",
		options, func(i int) { o.Chip = chips[i]; r.decode(o) })
}

func chipTitles(chips []*chip.Chip) (titles []string) {
	for _, c := range chips {
		titles = append(titles, chipTitle(c))
	}
	return titles
}

// chipTitle names a chip with its other names and the panels that have it.
func chipTitle(c *chip.Chip) string {
	title := c.Name
	if len(c.Aliases) > 0 {
		title += " (" + strings.ToUpper(strings.Join(c.Aliases, ", ")) + ")"
	}
	for _, panel := range chip.Panels() {
		if panel.Chip.ID == c.ID {
			title += ", as in " + strings.ToUpper(panel.ID)
		}
	}
	return title
}
